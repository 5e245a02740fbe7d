"""Interest rates, currency close-out prices and spot rates, and the list of indices."""

from collections.abc import Iterable, Sequence

from protocol.model.almanac import Fixing, Index
from protocol.model.price import decimal
from screens.markets.published import Published
from widgets.lines import Line, Span
from widgets.table import Column

GROUPS = {"rates": "interest rates", "closeouts": "close-out and spot", "indices": "indices"}
"""By the table of `show`."""

_PLACES = 4


def _value(fixing: Fixing) -> Span:
    """The points line up, and no decimal is added that was not published."""
    text = decimal(fixing.value, 2)
    return text + " " * (_PLACES - len(text.partition(".")[2])), ""


_OF_FIXINGS = (
    Column[Fixing]("name", 12, lambda row: (row.name, "strong")),
    Column[Fixing]("value  ", 10, _value, right=True),
    Column[Fixing]("published", 10, lambda row: (row.kind, "muted")),
    Column[Fixing]("on", 10, lambda row: (str(row.day), "muted")),
)
_OF_INDICES = (
    Column[Index]("code", 6, lambda row: (row.code, "strong")),
    Column[Index]("short name", 16, lambda row: (row.short_name, "")),
    Column[Index]("name", 30, lambda row: (row.name, "")),
)


class Rates(Published):
    name = "Rates"
    holds = "Rates, prices and indices"

    @property
    def groups(self) -> Sequence[str]:
        return list(GROUPS.values())

    def source(self) -> Iterable[Fixing | Index]:
        almanac = self.market.almanac
        if self.group == GROUPS["indices"]:
            return almanac.indices
        return almanac.rates() if self.group == GROUPS["rates"] else almanac.close_outs()

    def words(self, row: Fixing | Index) -> str:
        return " ".join(row) if isinstance(row, Index) else f"{row.name} {row.kind}"

    def draw(self, width: int, height: int) -> list[Line]:
        self.table.columns = _OF_INDICES if self.group == GROUPS["indices"] else _OF_FIXINGS
        return super().draw(width, height)
