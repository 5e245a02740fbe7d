"""A trade as the market saw it."""

from enum import StrEnum

from msgspec import Struct

from protocol.model.price import Price
from protocol.model.terms import Side


class TradeKind(StrEnum):
    VISIBLE = "visible"
    HIDDEN = "hidden"
    AUCTION = "auction"
    CROSS = "cross"
    LEG = "leg"
    NEGOTIATED = "negotiated"
    OFF_BOOK = "off book"


PRICE_FORMING = frozenset({TradeKind.VISIBLE, TradeKind.HIDDEN, TradeKind.AUCTION})


class Print(Struct, frozen=True, gc=False):
    """One line of time and sales."""

    seconds: int
    """Since midnight, SAST."""
    price: Price
    quantity: int
    trade_id: int
    kind: TradeKind
    aggressor: Side | None = None
