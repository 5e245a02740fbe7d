"""An order as the exchange holds it."""

from datetime import datetime
from enum import StrEnum

from msgspec import Struct

from protocol.model.price import Price
from protocol.model.terms import Terms


class OrderState(StrEnum):
    WORKING = "working"
    PARKED = "parked"
    SUSPENDED = "suspended"
    FILLED = "filled"
    CANCELLED = "cancelled"
    EXPIRED = "expired"
    REJECTED = "rejected"


class Order(Struct, eq=False, kw_only=True):
    id: int
    public_id: int
    """What the feed calls it. An iceberg takes a new one at each refill."""
    instrument_id: int
    terms: Terms
    entered: datetime
    owner: str
    """Who is told what becomes of it. Nobody owns a made-up trader's order."""
    label: str
    """The owner's name for the latest request that was accepted."""
    leaves: int
    """Zero once the order is closed, for whatever reason."""
    state: OrderState = OrderState.WORKING
    filled: int = 0
    shown: int = 0
    """What the book displays. Zero while the order is not in a queue."""
    elected: bool = False
    """Whether a stop order's price has been reached."""
    sense: int = 1
    """Its book's."""
    if_touched: bool = False
    """Whether the stop price is reached by a move in its favour, and not by one against it."""
    to_limit: bool = False
    """Whether what a market order cannot trade stays at the price of its last fill."""
    trail: Price = 0
    """How far the stop price keeps behind the last trade."""
    attribution: str = ""
    """The firm that the feed names."""
    in_fx_auction: bool = False
    bases: "tuple[Order, ...]" = ()
    """The orders in a spread's two legs that imply this one."""

    @property
    def sign(self) -> int:
        """Positive if a higher price is a keener one."""
        return self.terms.side.sign * self.sense

    @property
    def peak(self) -> int:
        """What it displays on joining a queue."""
        return min(self.terms.show or self.leaves, self.leaves)

    @property
    def awaits_election(self) -> bool:
        return self.terms.stop is not None and not self.elected

    def accepts(self, price: Price) -> bool:
        limit = self.terms.price
        return limit is None or (limit - price) * self.sign >= 0
