"""What the exchange's daily files say, in the desk's own terms. None of it is journalled."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, time, timedelta
from enum import StrEnum
from typing import NamedTuple

from protocol.model.instrument import Instrument
from protocol.model.margin import Requirement
from protocol.model.price import Amount, Price
from protocol.model.terms import OrderType, TimeInForce
from protocol.model.ticks import Band

_SATURDAY = 5


class Rules(NamedTuple):
    """One table of trading parameters, which is usually a segment's. Where the files are silent, nothing is barred."""

    name: str = ""
    ticks: tuple[Band, ...] = ()
    irregular: int = 0
    """A price with just this many decimals need not be on the tick."""
    lot: int = 1
    least: int = 1
    most: int | None = None
    longest_life: int | None = None
    """In calendar days."""
    barred: frozenset[OrderType | TimeInForce] = frozenset()
    icebergs: bool = True
    market_orders_in_auction: bool = True


class CalendarDay(NamedTuple):
    name: str
    trades: bool
    closes_early: bool = False


class Calendar(NamedTuple):
    days: Mapping[date, CalendarDay] = {}
    """Only those that are out of the ordinary."""
    early_end: time | None = None

    def trades_on(self, day: date) -> bool:
        return self.days[day].trades if day in self.days else day.weekday() < _SATURDAY

    def trading_day(self, start: date, step: int) -> date:
        """The first after `start`, or with a step of -1 the last before it."""
        day = start + timedelta(days=step)
        while not self.trades_on(day):
            day += timedelta(days=step)
        return day


class Marker(NamedTuple):
    """An ex-marker or an annotation."""

    code: str
    meaning: str
    first: date | None = None
    last: date | None = None


class Warrant(NamedTuple):
    style: str
    """Such as "American call"."""
    underlying: str
    strike: Price | None
    expiry: date | None
    cover_ratio: str
    barrier: Price | None
    stop_loss: Price | None


class ShareFacts(NamedTuple):
    rules: Rules = Rules()
    calendar: Calendar = Calendar()
    currency: str = ""
    least_hidden: int = 0
    markers: tuple[Marker, ...] = ()
    sectors: tuple[str, ...] = ()
    warrant: Warrant | None = None

    def markers_on(self, day: date) -> list[Marker]:
        return [each for each in self.markers if (each.first or day) <= day <= (each.last or day)]


class ContractFacts(NamedTuple):
    settlement: Price | None
    """Of an option, the premium."""
    volatility: Price | None
    """In percent."""
    open_interest: int | None
    spot: Price | None


class Index(NamedTuple):
    code: str
    short_name: str
    name: str


class Period(StrEnum):
    DAY = "day"
    WEEK = "week"
    MONTH = "month"


class Turnover(NamedTuple):
    """What traded in one contract, in one type of contract, or in the whole market."""

    name: str
    deals: int | None
    contracts: int | None
    value: Amount | None
    open_interest: int | None
    premium: Amount | None = None
    delta_value: Amount | None = None
    margin: Amount | None = None
    """On deposit, for the whole market."""


class Fixing(NamedTuple):
    """An interest rate in percent, an index level, or an exchange rate."""

    name: str
    value: Price
    kind: str
    """Which of the day's publications it is from."""
    day: date


class Almanac:
    """With no files, as here, nothing is known and nothing is barred."""

    day: date | None = None
    """The evening when the files were published."""
    contents: Mapping[str, int] = {}
    """How many rows there are of each kind."""
    about: Mapping[str, str] = {}
    """What each kind holds, if its name is only a code."""
    calendar = Calendar()
    """The main market's."""
    indices: Sequence[Index] = ()

    def is_current(self, today: date) -> bool:
        return self.day is not None and self.day >= self.calendar.trading_day(today, -1)

    def complete(self, instrument: Instrument, today: date) -> Instrument:
        """An instrument from a feed, with what the files add."""
        return instrument

    def share(self, instrument: Instrument) -> ShareFacts:
        return ShareFacts()

    def contract(self, instrument: Instrument) -> ContractFacts | None:
        return None

    def requirement(self, instrument: Instrument) -> Requirement | None:
        return None

    def statistics(self, period: Period) -> Iterable[Turnover]:
        """Of each currency contract that traded. There may be many, so each is decoded as it is taken."""
        return ()

    def totals(self) -> Sequence[Turnover]:
        """Of the currency market for the day: each type of contract, and then the whole."""
        return ()

    def rates(self) -> Sequence[Fixing]:
        """The latest that was published of each."""
        return ()

    def close_outs(self) -> Sequence[Fixing]:
        """Close-out prices, and the rand's spot rates."""
        return ()
