"""The events of private requests for quote. They are stored as tagged JSON, so tags and names are permanent."""

from datetime import datetime
from enum import StrEnum
from typing import TypeAlias

from msgspec import Struct

from protocol.model.event import Happened, Heard
from protocol.model.price import Price
from protocol.model.terms import Side


class Level(Struct, frozen=True, omit_defaults=True):
    """One side of a quote. The side is the market maker's, so a bid is a buy."""

    side: Side
    quantity: int
    price: Price
    id: str = ""


class Verdict(StrEnum):
    """How the exchange says that a quote, or a whole negotiation, has ended."""

    EXPIRED = "expired"
    TIMED_OUT = "timed out"
    CANCELLED = "cancelled"
    WITHDRAWN = "withdrawn"
    ENDED = "ended"
    DONE = "done"
    COVER = "cover"
    TIED = "tied"
    TIED_COVER = "tied cover"
    DONE_AWAY = "done away"
    CONTRA_SIDE = "contra side"


class Execution(StrEnum):
    TRADED = "traded"
    CORRECTED = "corrected"
    BUSTED = "busted"
    RESTATED = "restated"


class Subject(StrEnum):
    """What a refusal is of, as far as its message shows."""

    ACCEPTANCE = "acceptance"
    RFQ = "rfq"
    QUOTE = "quote"


# What is asked of the exchange.


class _Asked(Happened, frozen=True, kw_only=True):
    client_id: str
    gateway: str
    rfq: int
    """The short number."""
    instrument: str
    rfq_id: str = ""


class AskForQuotes(_Asked, frozen=True, kw_only=True, tag="rfq ask"):
    side: Side | None
    """None asks for both."""
    quantity: int
    account: str
    expires: datetime
    makers: tuple[str, ...] = ()


class AcceptQuote(_Asked, frozen=True, kw_only=True, tag="rfq accept"):
    quote: int
    quote_id: str
    side: Side
    """The requester's."""
    quantity: int
    price: Price


class CancelRfq(_Asked, frozen=True, kw_only=True, tag="rfq cancel"):
    side: Side | None = None


class MakeQuote(_Asked, frozen=True, kw_only=True, tag="rfq quote"):
    levels: tuple[Level, ...]
    account: str
    expires: datetime
    minimum: int = 0
    leg_price: Price | None = None
    """Of a strategy's first leg."""


class WithdrawQuote(_Asked, frozen=True, kw_only=True, tag="rfq withdraw"):
    original_id: str
    quote_id: str
    side: Side


class DeclineRfq(_Asked, frozen=True, kw_only=True, tag="rfq decline"):
    pass


class SweepQuotes(Happened, frozen=True, kw_only=True, tag="rfq sweep"):
    """Withdraws every quote that this logon has made on an RFQ."""

    client_id: str
    gateway: str


RfqStep: TypeAlias = AskForQuotes | AcceptQuote | CancelRfq | MakeQuote | WithdrawQuote | DeclineRfq
RfqRequest: TypeAlias = RfqStep | SweepQuotes
RfqTrade: TypeAlias = AskForQuotes | AcceptQuote | MakeQuote
"""These go only once they are saved, and on a link that is ready."""
RfqPull: TypeAlias = CancelRfq | WithdrawQuote | DeclineRfq | SweepQuotes
"""These go as cancels do."""


# What the exchange says.


class _Told(Heard, frozen=True, kw_only=True):
    rfq_id: str
    rfq: int = 0
    """The short number, if the desk had one when this came."""
    client_id: str = ""
    """Of the request that this answers. Most messages name none, so the desk works it out before it is stored."""


class RfqOpened(_Told, frozen=True, kw_only=True, tag="rfq opened"):
    expires: datetime | None = None
    makers: tuple[str, ...] = ()


class RfqRefused(_Told, frozen=True, kw_only=True, tag="rfq refused"):
    subject: Subject
    reason: str


class RfqRejected(_Told, frozen=True, kw_only=True, tag="rfq rejected"):
    """The exchange's refusal of an RFQ or of a decline, or else word that a market maker has declined."""

    reason: str
    makers: tuple[str, ...] = ()


class RfqReceived(_Told, frozen=True, kw_only=True, tag="rfq received"):
    instrument: str
    side: Side | None
    """The requester's."""
    quantity: int
    """Zero where it is not given."""
    expires: datetime | None = None
    requester: str = ""
    special: str = ""
    """The kind of trade, where it is not a regular one."""


class QuoteReceived(_Told, frozen=True, kw_only=True, tag="rfq quote received"):
    levels: tuple[Level, ...]
    expires: datetime | None = None
    minimum: int = 0
    maker: str = ""
    leg_price: Price | None = None


class QuoteAcknowledged(_Told, frozen=True, kw_only=True, tag="rfq quote acknowledged"):
    """Of a quote, or of its withdrawal."""

    bid_id: str = ""
    offer_id: str = ""


class RfqConcluded(_Told, frozen=True, kw_only=True, tag="rfq concluded"):
    verdict: Verdict
    quote_ids: tuple[str, ...] = ()


class RfqExecuted(_Told, frozen=True, kw_only=True, tag="rfq executed"):
    execution: Execution
    execution_id: str
    order_id: str
    instrument: str
    side: Side
    quantity: int
    price: Price
    account: str
    leaves: int = 0
    counterparty: str = ""
    is_leg: bool = False
    is_strategy: bool = False


RfqReport: TypeAlias = (
    RfqOpened | RfqRefused | RfqRejected | RfqReceived | QuoteReceived | QuoteAcknowledged | RfqConcluded | RfqExecuted
)


# What the workstation finds out for itself.


class RfqLapsed(Happened, frozen=True, tag="rfq lapsed"):
    """Its time has passed. The exchange does not say so to everyone (Native 3.4.1)."""

    rfq: int


RfqEvent: TypeAlias = RfqRequest | RfqReport | RfqLapsed
