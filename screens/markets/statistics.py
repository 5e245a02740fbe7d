"""What traded in the currency market: in all, and by contract over the day, the week and the month."""

from collections.abc import Iterable, Sequence

from protocol.model.almanac import Period, Turnover
from protocol.model.price import spaced
from screens.figures import whole_rand
from screens.markets.published import Published
from widgets.lines import Line, Span
from widgets.table import Column

TOTALS = "totals"


def _count(title: str, field: str, need: int = 0) -> Column[Turnover]:
    def cell(row: Turnover) -> Span:
        number = getattr(row, field)
        return "" if number is None else spaced(number), "" if number else "muted"

    return Column(title, 6, cell, right=True, need=need)


def _money(title: str, field: str, need: int = 0) -> Column[Turnover]:
    def cell(row: Turnover) -> Span:
        amount = getattr(row, field)
        return whole_rand(amount), "" if amount else "muted"

    return Column(title, 12, cell, right=True, need=need)


_SHARED = (
    _count("deals", "deals", need=1),
    _count("contracts", "contracts"),
    _money("value", "value"),
    _count("open int", "open_interest"),
)
_OF_TOTALS = (
    Column[Turnover]("the day's", 13, lambda row: (row.name, "strong")),
    *_SHARED,
    _money("margin held", "margin", need=2),
)
_OF_CONTRACTS = (
    Column[Turnover]("contract", 20, lambda row: (row.name, "strong")),
    *_SHARED,
    _money("premium", "premium", need=2),
    _money("delta value", "delta_value", need=3),
)


class Statistics(Published):
    name = "Statistics"
    holds = "Currency statistics"

    @property
    def groups(self) -> Sequence[str]:
        return TOTALS, *Period

    def source(self) -> Iterable[Turnover]:
        almanac = self.market.almanac
        return almanac.totals() if self.group == TOTALS else almanac.statistics(Period(self.group))

    def words(self, row: Turnover) -> str:
        return row.name

    def draw(self, width: int, height: int) -> list[Line]:
        self.table.columns = _OF_TOTALS if self.group == TOTALS else _OF_CONTRACTS
        return super().draw(width, height)
