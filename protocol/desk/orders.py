"""One order: what the exchange last said about it and, apart from that, what is pending."""

from datetime import datetime
from enum import StrEnum

from msgspec import Struct

from protocol.model.events import AmendOrder, CancelOrder, Event, MassCancel, OrderReport, State
from protocol.model.instrument import gateway_of
from protocol.model.price import Price, divide
from protocol.model.terms import Side, Terms

UNHEARD = frozenset({State.SENT, State.IN_DOUBT})
LIVE = UNHEARD | {State.WORKING, State.PARKED, State.SUSPENDED}


class FillStatus(StrEnum):
    GOOD = "good"
    CORRECTED = "corrected"
    CANCELLED = "cancelled"


class Order(Struct, kw_only=True, eq=False):
    number: int
    time: datetime
    terms: Terms
    """As first sent, or as the exchange last confirmed."""
    client_id: str = ""
    """Of the latest request that the exchange accepted."""
    first_id: str = ""
    order_id: str = ""
    public_id: int | None = None
    partition: int = 0
    state: State = State.SENT
    leaves: int = 0
    traded: int = 0
    cost: int = 0
    """Price times quantity, over what has traded."""
    unseen: int = 0
    """Filled on an earlier day while the workstation was away, at prices that are lost."""
    reason: str = ""
    latest: OrderReport | None = None
    history: list[tuple[datetime, Event]] = []

    amend: AmendOrder | None = None
    cancel: CancelOrder | MassCancel | None = None
    must_cancel: bool = False
    """A cancel is owed, and is sent again until the order has ended."""
    cancel_asked: bool = False
    untraced: bool = False
    """A complete recovery found no sign of it."""

    rfq: int = 0
    """The RFQ whose deal this stands for."""
    adopted: bool = False
    carried: bool = False
    unconfirmed: bool = False
    price_from_feed: bool = False
    """No report gives an order's price, so after a change by the exchange only the feed knows it."""
    price_uncertain: bool = False
    """It was restated, and the feed has not shown a new price. The old one may only mean that the feed lags."""
    resized: bool = False
    """The exchange has changed its total since the dealer last gave one."""
    amended_at: int = 0
    """The sequence number of the report that confirmed its latest amend."""
    searched_for: bool = False
    """Its reports once did not add up, and a recovery was asked for."""
    past_ids: frozenset[str] = frozenset()
    """Those that a side of a quote had, if the exchange gave it a new one with an update."""
    presumed_dead: bool = False
    """Ended by inference, not by a report, so any report overrules it."""

    @property
    def gateway(self) -> str:
        return gateway_of(self.terms.instrument)

    @property
    def live(self) -> bool:
        return self.state in LIVE

    @property
    def filled(self) -> int:
        return self.traded + self.unseen

    @property
    def most_to_trade(self) -> int:
        """Counting an amend in flight as accepted where it adds, and as refused where it takes away."""
        return max(self.leaves, self.amend.terms.quantity - self.filled if self.amend else 0)

    @property
    def average(self) -> Price | None:
        return divide(self.cost, self.traded) if self.traded else None

    @property
    def pending(self) -> str | None:
        return "cancel" if self.cancel or self.must_cancel else "amend" if self.amend else None


class Fill(Struct, kw_only=True, eq=False):
    order: Order
    time: datetime
    account: str
    quantity: int
    price: Price
    execution_id: str
    status: FillStatus = FillStatus.GOOD
    in_position: bool = True
    instrument: str
    side: Side
    """With the instrument, it is the order's own, unless this is a leg of a strategy."""
    premium: Price = 0
    """What it cost, where its price is a volatility."""

    @property
    def standing(self) -> int:
        """The quantity that still counts."""
        return 0 if self.status is FillStatus.CANCELLED else self.quantity

    @property
    def signed(self) -> int:
        return self.standing * self.side.sign

    @property
    def paid(self) -> Price:
        return self.premium or self.price
