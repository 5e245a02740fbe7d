"""One order: what the exchange last said about it and, apart from that, what is pending."""

from collections.abc import Mapping
from datetime import datetime
from enum import StrEnum

from msgspec import Struct

from protocol.model.events import AmendOrder, CancelOrder, Event, Happening, MassCancel, OrderReport, State
from protocol.model.instrument import gateway_of
from protocol.model.price import Price, divide
from protocol.model.terms import Terms

_UNHEARD = frozenset({State.SENT, State.IN_DOUBT})
LIVE = _UNHEARD | {State.WORKING, State.PARKED, State.SUSPENDED}

BELIEVED_IN: Mapping[Happening, frozenset[State]] = {
    # A parked order that wakes may be accepted once more. An acknowledgement never undoes a later report.
    Happening.ACCEPTED: _UNHEARD | {State.PARKED, State.SUSPENDED},
    Happening.TRIGGERED: LIVE,
    Happening.SUSPENDED: LIVE,
    # The report of an amend does not say whether the order is still parked (Native 3.21).
    Happening.AMENDED: _UNHEARD,
    Happening.RESTATED: _UNHEARD,
    # A fill that crosses a cancel is counted, and the order stays cancelled.
    Happening.TRADED: LIVE,
    # Taking a fill back is the only thing that can change an order that has ended.
    Happening.CORRECTED: frozenset(State),
    Happening.BUSTED: frozenset(State),
    Happening.CANCELLED: LIVE | {State.FILLED},
    Happening.EXPIRED: LIVE,
    Happening.REJECTED: LIVE,
}
"""The state table: the states in which a report's own status is believed. In any other, the state stays."""


def next_state(state: State, report: OrderReport) -> State:
    ends_it = state in LIVE and report.state not in LIVE
    return report.state if ends_it or state in BELIEVED_IN[report.happening] else state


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
    untraced: bool = False
    """A complete recovery found no sign of it."""

    adopted: bool = False
    carried: bool = False
    unconfirmed: bool = False
    price_from_feed: bool = False
    """No report gives an order's price, so after a change by the exchange only the feed knows it."""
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

    @property
    def standing(self) -> int:
        """The quantity that still counts."""
        return 0 if self.status is FillStatus.CANCELLED else self.quantity
