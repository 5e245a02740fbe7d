"""What the engine tells an order's owner, and what it tells the market.

Each is delivered as it happens, so a listener finds the order or the book just as the event left it.
"""

from enum import Enum, StrEnum, auto
from typing import TypeAlias

from msgspec import Struct

from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.venue.matching.book import Book
from protocol.venue.matching.order import Order
from protocol.venue.matching.tape import Trade
from protocol.venue.refusals import Refusal


class Role(Enum):
    """The part that an order played in a trade."""

    PASSIVE = auto()
    AGGRESSOR = auto()
    AUCTION = auto()
    CROSS = auto()


class FillStatus(StrEnum):
    GOOD = "good"
    CORRECTED = "corrected"
    CANCELLED = "cancelled"


class Fill(Struct, eq=False, kw_only=True):
    id: int
    order: Order
    trade: Trade
    role: Role
    account: str
    quantity: int
    price: Price
    status: FillStatus = FillStatus.GOOD
    leg_side: Side | None = None
    """Given where this is one leg of what a strategy's order traded, and so takes nothing off the order."""

    @property
    def side(self) -> Side:
        return self.leg_side or self.order.terms.side


class Outcome(Enum):
    ACCEPTED = auto()
    REJECTED = auto()
    WOKEN = auto()
    SUSPENDED = auto()
    AMENDED = auto()
    REPRICED = auto()
    """Amended, with a new limit or stop price."""
    AMENDED_TO_NOTHING = auto()
    RESTATED = auto()
    FILLED = auto()
    FILL_CORRECTED = auto()
    FILL_BUSTED = auto()
    CANCELLED = auto()
    EXPIRED = auto()


class Report(Struct, frozen=True, kw_only=True):
    id: int
    """The fill's own, where there is a fill."""
    outcome: Outcome
    order: Order
    fill: Fill | None = None
    refusal: Refusal | None = None
    by_operations: bool = False


class Added(Struct, frozen=True):
    order: Order


class Removed(Struct, frozen=True):
    order: Order


class Modified(Struct, frozen=True):
    order: Order
    kept_priority: bool


class Executed(Struct, frozen=True):
    """Some of what an order displayed has traded."""

    order: Order
    quantity: int
    trade: Trade


class Printed(Struct, frozen=True):
    book: Book
    trade: Trade


class Broken(Struct, frozen=True):
    book: Book
    trade: Trade


class PhaseChanged(Struct, frozen=True):
    book: Book


class Indicated(Struct, frozen=True):
    book: Book


class ClosingPriceSet(Struct, frozen=True):
    book: Book


class Listed(Struct, frozen=True):
    book: Book


class Valued(Struct, frozen=True):
    """The open interest or the valuation is new."""

    book: Book


class FxAuctionCalled(Struct, frozen=True):
    """It has opened or closed."""

    book: Book


_OfOrder: TypeAlias = Added | Removed | Modified | Executed
_OfBook: TypeAlias = PhaseChanged | Indicated | ClosingPriceSet | Listed | Valued | FxAuctionCalled
Change: TypeAlias = _OfOrder | _OfBook | Printed | Broken
