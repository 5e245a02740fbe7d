"""NUTRON's auto quote, in which the exchange bids and offers for us (10.1). These names are stored in journals."""

from msgspec import Struct

from protocol.model.event import Happened, Heard
from protocol.model.price import Price
from protocol.model.terms import Side


class Formula(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """How the exchange gets from the share's book to our orders. Rates, fees and percentages are times `SCALE`."""

    total: int
    """Contracts, after which it stops."""
    most: int
    least: int = 1
    buy_rate: Price = 0
    sell_rate: Price = 0
    dividend: Price = 0
    trade_fee: Price = 0
    contract_fee: Price = 0
    percent: Price = 0
    factor: Price = 0
    """The percentage of the share's own quantity that is quoted."""
    step: int = 0
    """How far it steps back once a level has traded."""
    rebids: int = 0


class StartAutoQuote(Happened, frozen=True, kw_only=True, tag="auto quote"):
    client_id: str
    gateway: str
    instrument: str
    sides: tuple[Side, ...]
    account: str
    formula: Formula


class StopAutoQuote(Happened, frozen=True, kw_only=True, tag="auto quote stop"):
    client_id: str
    gateway: str
    instrument: str
    account: str


class AutoQuoteTaken(Heard, frozen=True, kw_only=True, tag="auto quote taken"):
    """The exchange acknowledges neither. It has answered a later message on the same connection, and not refused."""

    client_id: str


AutoQuoteRequest = StartAutoQuote | StopAutoQuote
