"""A derivative that the practice exchange lists, or the underlying that it is written on."""

from datetime import date
from enum import StrEnum

from protocol.model.price import Price
from protocol.venue.listings import Listing


class Kind(StrEnum):
    """As the feed's Instrument Sub Category has it."""

    UNDERLYING = "Underlying"
    FUTURE = "Future"
    ANYDAY_FUTURE = "Anyday Future"
    INDEX_FUTURE = "Index Future"
    RATE_FUTURE = "Interest Rate Future"
    OPTION = "Option"
    VOLATILITY_OPTION = "Volatility Option"
    SPREAD = "Calendar Spread"
    FORWARD_FORWARD = "Forward Forward"
    DELTA_OPTION = "Delta Option"
    DELTA_VOLATILITY_OPTION = "Delta Volatility Option"


FUTURES = (Kind.FUTURE, Kind.ANYDAY_FUTURE, Kind.INDEX_FUTURE, Kind.RATE_FUTURE)
OPTIONS = (Kind.OPTION, Kind.VOLATILITY_OPTION)


class Contract(Listing, frozen=True, kw_only=True):
    kind: Kind
    underlying: str = ""
    expiry: date | None = None
    multiplier: int = 0
    strike: Price = 0
    right: str = ""
    """C for a call, P for a put."""
    future: "Contract | None" = None
    """What an option is written on."""
    volatility: float = 0
    """What the made-up traders think an option's is."""
    legs: "tuple[Contract, ...]" = ()
    """A buyer buys the first. A spread's price is the first's less the second's."""

    @property
    def in_volatility(self) -> bool:
        return self.kind in (Kind.VOLATILITY_OPTION, Kind.DELTA_VOLATILITY_OPTION)

    @property
    def is_spread(self) -> bool:
        return self.kind in (Kind.SPREAD, Kind.FORWARD_FORWARD)

    @property
    def open_interest(self) -> int:
        """At the previous close. The id scatters it, so that it is the same whatever the seed."""
        return self.usual_size * (20 + self.id * 7919 % 881)

    @property
    def has_fx_auction(self) -> bool:
        return self.kind is Kind.FUTURE
