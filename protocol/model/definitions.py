"""An instrument that a dealer asks the exchange to create (Native 3.7). These names are stored in journals."""

from datetime import date
from enum import StrEnum

from msgspec import Struct

from protocol.model.price import Price


class Sort(StrEnum):
    FUTURE = "future"
    """One that expires on any day."""
    CALL = "call"
    PUT = "put"
    DELTA = "delta"
    """An option with its hedge in the future."""
    FORWARD = "forward"
    """A forward-forward."""


class Definition(Struct, frozen=True, kw_only=True, omit_defaults=True):
    sort: Sort
    source: str
    """The future that it follows or, for a delta option, the option. By key."""
    expiry: date | None = None
    far: date | None = None
    strike: Price | None = None
    price: Price | None = None
    """About where it will trade. The exchange sets its price bands from this."""
    months: tuple[int, int] = (0, 0)
