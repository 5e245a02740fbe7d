"""Everything that happens to a desk. The desk is the replay of these, and so is the audit trail.

They are stored as tagged JSON: a tag or a field's name is permanent, and a new field needs a default.
"""

from datetime import date
from enum import StrEnum
from typing import TypeAlias

from msgspec import Struct

from protocol.model.after_trade import Certificate as Certificate
from protocol.model.after_trade import Deal as Deal
from protocol.model.after_trade import Instructed as Instructed
from protocol.model.after_trade import Leg as Leg
from protocol.model.after_trade import LegEnded as LegEnded
from protocol.model.after_trade import PlanDropped as PlanDropped
from protocol.model.after_trade import PlanHalted as PlanHalted
from protocol.model.after_trade import Planned as Planned
from protocol.model.after_trade import PlanResumed as PlanResumed
from protocol.model.after_trade import Portion as Portion
from protocol.model.after_trade import Progress as Progress
from protocol.model.after_trade import StepDone as StepDone
from protocol.model.after_trade import StepFailed as StepFailed
from protocol.model.after_trade import Tendered as Tendered
from protocol.model.after_trade import TenderFlagged as TenderFlagged
from protocol.model.after_trade import TenderWithdrawn as TenderWithdrawn
from protocol.model.after_trade import Voided as Voided
from protocol.model.auto_quote import AutoQuoteRequest, AutoQuoteTaken
from protocol.model.definitions import Definition
from protocol.model.event import Happened, Heard
from protocol.model.instrument import Instrument, gateway_of
from protocol.model.price import Price
from protocol.model.rfq import RfqLapsed, RfqReport, RfqRequest
from protocol.model.tasks import Task
from protocol.model.terms import Side, Terms


class State(StrEnum):
    SENT = "sent"
    IN_DOUBT = "in doubt"
    WORKING = "working"
    PARKED = "parked"
    SUSPENDED = "suspended"
    FILLED = "filled"
    CANCELLED = "cancelled"
    EXPIRED = "expired"
    REJECTED = "rejected"


class Happening(StrEnum):
    """What a report says became of an order."""

    ACCEPTED = "accepted"
    TRIGGERED = "triggered"
    SUSPENDED = "suspended"
    AMENDED = "amended"
    RESTATED = "restated"
    RENUMBERED = "renumbered"
    TRADED = "traded"
    CORRECTED = "corrected"
    BUSTED = "busted"
    CANCELLED = "cancelled"
    EXPIRED = "expired"
    REJECTED = "rejected"


class Part(StrEnum):
    """Which part of a strategy's trade a fill is."""

    STRATEGY = "strategy"
    LEG = "leg"


class Reach(StrEnum):
    """What a mass cancel's instrument stands for."""

    ITSELF = "instrument"
    UNDERLYING = "underlying"
    SEGMENT = "segment"


# What is asked of the exchange. `order` is always the short number.


class NewOrder(Happened, frozen=True, tag="new order"):
    client_id: str
    order: int
    terms: Terms


class NewCross(Happened, frozen=True, tag="new cross"):
    client_id: str
    buy: NewOrder
    sell: NewOrder
    adjustable: bool = False


class AmendOrder(Happened, frozen=True, tag="amend"):
    client_id: str
    order: int
    terms: Terms
    order_id: str
    original_id: str
    first_id: str = ""
    public_id: int | None = None
    changed: tuple[str, ...] = ()
    """The fields of the terms that differ."""
    leaves: int = 0
    """What is to be left working, and then what was."""
    left: int = 0


class CancelOrder(Happened, frozen=True, tag="cancel"):
    client_id: str
    order: int
    instrument: str
    side: Side
    order_id: str
    original_id: str
    first_id: str = ""
    public_id: int | None = None
    held: bool = False
    fx_auction: bool = False


class MassCancel(Happened, frozen=True, tag="mass cancel"):
    """Cancels this logon's own orders or the whole firm's, in one book. Quotes need one of their own."""

    client_id: str
    gateway: str
    instrument: str | None
    orders: tuple[int, ...]
    reach: Reach = Reach.ITSELF
    segment: str = ""
    underlying_id: int = 0
    firm: bool = False
    quotes: bool = False
    fx_auction: bool = False


class NewQuote(Happened, frozen=True, tag="quote"):
    """Its sides have ids of their own, which the exchange never sees."""

    client_id: str
    bid: NewOrder | AmendOrder
    offer: NewOrder | AmendOrder

    def side(self, side: Side) -> NewOrder | AmendOrder:
        return self.bid if side is Side.BUY else self.offer


def side_id(client_id: str, side: Side) -> str:
    return f"{client_id}/{side}"


def wire_id(client_id: str) -> str:
    return client_id.partition("/")[0]


class CreateInstrument(Happened, frozen=True, tag="create instrument"):
    client_id: str
    gateway: str
    definition: Definition


class StepSent(Happened, frozen=True, kw_only=True, tag="step"):
    """One try at one step of a plan. The client id is its reference at the exchange."""

    client_id: str
    gateway: str
    plan: int
    chain: int
    step: int
    task: Task
    subject: int = 0
    subjects: tuple[str, ...] = ()
    """The deals or the leg that it is done to, by id. `subject` is the first one's short number."""
    future_price: Price = 0
    """For a message that repeats a deal in an option."""


ForNoOrder: TypeAlias = CreateInstrument | StepSent | RfqRequest | AutoQuoteRequest
Request: TypeAlias = NewOrder | NewCross | AmendOrder | CancelOrder | MassCancel | NewQuote | ForNoOrder


def gateway_for(request: Request) -> str:
    if isinstance(request, (NewOrder, AmendOrder)):
        return gateway_of(request.terms.instrument)
    if isinstance(request, MassCancel | ForNoOrder):
        return request.gateway
    if isinstance(request, NewQuote):
        return gateway_for(request.bid)
    if isinstance(request, CancelOrder):
        return gateway_of(request.instrument)
    return gateway_of(request.buy.terms.instrument)


def orders_in(request: Request) -> tuple[int, ...]:
    if isinstance(request, MassCancel):
        return request.orders
    if isinstance(request, ForNoOrder):
        return ()
    if isinstance(request, NewQuote):
        return request.bid.order, request.offer.order
    return (request.buy.order, request.sell.order) if isinstance(request, NewCross) else (request.order,)


def client_ids(request: Request) -> tuple[str, ...]:
    """Every id by which an answer may name this request."""
    if isinstance(request, NewCross):
        return request.client_id, request.buy.client_id, request.sell.client_id
    return (request.client_id,)


# What the exchange says.


class OrderReport(Heard, frozen=True, kw_only=True, tag="report"):
    happening: Happening
    state: State
    client_id: str
    order_id: str
    public_id: int | None = None
    instrument: str
    side: Side
    account: str
    leaves: int
    execution_id: str = ""
    quantity: int = 0
    price: Price = 0
    reason: str = ""
    by_exchange: bool = False
    from_tables: bool = False
    """Worked out from the exchange's tables, so its state and limit are the whole truth, and its position
    comes from a deal."""
    limit: Price | None = None
    part: Part | None = None
    premium: Price = 0
    """What an option's fill cost, whether its price is that or a volatility."""
    fx_auction: bool = False


class Refusal(Heard, frozen=True, kw_only=True, tag="refusal"):
    client_id: str
    reason: str
    unknown_order: bool = False
    """The exchange looked for the order and has none."""
    passing: bool = False
    """The cause may not last, so a cancel is still owed."""


class MassCancelAnswer(Heard, frozen=True, kw_only=True, tag="mass cancel answer"):
    client_id: str
    accepted: bool
    reason: str = ""


class InstrumentCreated(Heard, frozen=True, kw_only=True, tag="instrument created"):
    client_id: str
    instrument_id: int


class Announcement(Heard, frozen=True, kw_only=True, tag="announcement"):
    headline: str
    text: str = ""
    routine: bool = False
    """The exchange gave it low priority, so it need not stay until seen."""


Report: TypeAlias = (
    OrderReport | Refusal | MassCancelAnswer | InstrumentCreated | Announcement | RfqReport | AutoQuoteTaken
)


# What the workstation finds out or decides for itself.


class Started(Happened, frozen=True, tag="started"):
    pass


class DayBegun(Happened, frozen=True, tag="day begun"):
    day: date


class InstrumentNoted(Happened, frozen=True, tag="instrument"):
    instrument: Instrument


class Marked(Happened, frozen=True, tag="mark"):
    instrument: str
    price: Price


class Adopted(Happened, frozen=True, tag="adopted"):
    """An order that was first met in a report gets a short number."""

    order: int
    order_id: str
    instrument: str
    side: Side
    account: str
    certificate: int = 0
    deliver_today: bool = False
    rfq: int = 0
    """The RFQ in which it traded."""


class Sighted(Happened, frozen=True, tag="sighted"):
    """The feed shows what no report says about an order."""

    order: int
    price: Price
    shown: int
    at_zero: bool = False
    """Its limit is zero, as a spread's may be. Otherwise a price of zero is that of a market order."""

    @property
    def limit(self) -> Price | None:
        return self.price if self.price or self.at_zero else None


class Doubted(Happened, frozen=True, tag="in doubt"):
    """A request may or may not have reached the exchange."""

    client_id: str


class Dropped(Happened, frozen=True, tag="dropped"):
    """A request was never sent, and never will be."""

    client_id: str
    reason: str
    withdrawn: bool = False
    """By the dealer's own cancel."""


class Recovered(Happened, frozen=True, tag="recovered"):
    """Everything that the gateway has said today is in the journal."""

    gateway: str
    suspicions: int = 0
    """How many of the day's signs of a missing report this recovery has looked into."""


class Killed(Happened, frozen=True, tag="killed"):
    reason: str = ""


class Resumed(Happened, frozen=True, tag="resumed"):
    pass


class LimitsChanged(Happened, frozen=True, tag="limits"):
    limits: dict[str, str]
    """Every limit in force, by its key in the settings."""
    changes: tuple[str, ...] = ()


class OpeningPosition(Struct, frozen=True):
    account: str
    instrument: str
    quantity: int
    average: Price


class PositionsOpened(Happened, frozen=True, tag="opening positions"):
    """Replaces any opening positions loaded earlier in the day."""

    source: str
    positions: tuple[OpeningPosition, ...]


class PositionStated(Happened, frozen=True, tag="position"):
    """The exchange's own word on a position."""

    account: str
    instrument: str
    opening: int
    difference: int
    """By how much it differs from the opening position and the deals: a break."""
    price: Price


class QuotaSpent(Happened, frozen=True, tag="quota"):
    link: str
    quota: str


class Noted(Happened, frozen=True, tag="note"):
    """Something about a link or the machine, for the audit trail. If urgent, for the dealer too."""

    source: str
    text: str
    urgent: bool = False


class NoticesSeen(Happened, frozen=True, tag="seen"):
    count: int


Event: TypeAlias = (
    Request
    | Report
    | Started
    | DayBegun
    | InstrumentNoted
    | Marked
    | Adopted
    | Sighted
    | Doubted
    | Dropped
    | Recovered
    | Killed
    | Resumed
    | LimitsChanged
    | PositionsOpened
    | PositionStated
    | Deal
    | Leg
    | LegEnded
    | Voided
    | Certificate
    | Tendered
    | TenderFlagged
    | TenderWithdrawn
    | Progress
    | RfqLapsed
    | QuotaSpent
    | Noted
    | NoticesSeen
)
