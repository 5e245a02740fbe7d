"""What the exchange itself has said about a firm's margin. A link fetches it on demand, and it is not journalled."""

from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple

from protocol.model.price import Amount, Price

RAND = "ZAR"


class Statement(StrEnum):
    """Each is fetched, and may be withheld, apart from the others."""

    SUMMARY = "the nightly account summary"
    ADDITIONAL = "additional margin"
    INTRADAY = "the intraday call"


class Summary(NamedTuple):
    """One account at a nightly run, in one currency."""

    account: str
    day: date | None
    margin: Amount
    previous: Amount
    mark_to_market: Amount
    currency: str = RAND


class Additional(NamedTuple):
    """Margin that the exchange has called for on top of the initial margin."""

    account: str
    day: date | None
    margin: Amount
    previous: Amount


class CalledDeal(NamedTuple):
    """A deal as an intraday call counts it."""

    account: str
    instrument: str
    signed: int
    price: Price
    is_earlier: bool = False
    """Dated before today, so it stands for a position that was brought forward."""


class Call(NamedTuple):
    """An intraday margin call."""

    at: datetime
    prices: dict[str, Price]
    """By instrument."""
    deals: tuple[CalledDeal, ...]


class Clearing:
    def __init__(self, member: str) -> None:
        self.is_clearing_member = len(member) == 5 and member.endswith("C")
        """Its code says so (NUTRON 6.8)."""
        self.is_wanted = False
        self.is_linked = False
        """Whether the link is logged on, so that a change would be heard."""
        self.fetched: set[Statement] = set()
        """Those that have come at least once. One that has come may hold nothing."""
        self.withheld: dict[Statement, str] = {}
        """Those that failed when last asked for, each with the reason. What came before is kept."""
        self.summaries: list[Summary] = []
        self.additional: list[Additional] = []
        self.announced: datetime | None = None
        """When today's latest intraday call was announced."""
        self.call: Call | None = None
        """The latest that has been fetched, which may be an earlier one."""
        self.revision = 0
