"""A deal's price as the double that it is on the wire, where an average keeps all its decimals (4.14)."""

import struct
from collections.abc import Sequence
from fractions import Fraction

from protocol.model.price import Price
from protocol.nutron.fields import Double, Exact
from protocol.venue.nutron.deal import Deal

_WIRE = Double()
_DOUBLE = struct.Struct("<d")


def same_price(one: Price, other: Price) -> bool:
    return _WIRE.write(one) == _WIRE.write(other)


def average_price(deals: Sequence[Deal]) -> Exact:
    value = sum(Fraction(_DOUBLE.unpack(_WIRE.write(deal.price))[0]) * deal.quantity for deal in deals)
    raw = _DOUBLE.pack(float(value / sum(deal.quantity for deal in deals)))
    return Exact(_WIRE.read(raw), raw)
