"""A view of one of `show`'s tables for silos, over the selected row's figures in full."""

from collections.abc import Callable, Iterable
from typing import ClassVar

from protocol.desk.desk import Desk
from protocol.desk.tables import Row
from screens.silos import standing
from screens.silos.view import SiloView
from screens.views.record_view import RecordView
from widgets.lines import Line, Span, boxed, wrapped


class Records(RecordView, SiloView):
    title: ClassVar[str]
    none: ClassVar[str]
    """What is said when there are known to be no rows."""
    source: ClassVar[Callable[[Desk], Iterable[Row]]]
    fact_rows: ClassVar = 0
    """Fixed, so that the list keeps its height as the selection moves."""

    def rows(self) -> Iterable[Row]:
        return list(type(self).source(self.desk))

    def draw(self, width: int, height: int) -> list[Line]:
        below = self.fact_rows + 2 + (width < 100) if self.fact_rows else 0
        above = super().draw(width, height - below)
        facts = self._facts(self._table.selected) if below and self._table.selected else []
        said = [((" ", ""), *line) for spans in facts for line in wrapped(spans, width - 4)]
        return [*above, *boxed(said, width, below)] if below else above

    def _facts(self, row: Row) -> list[list[Span]]:
        return []

    def _title(self) -> Line:
        return ((self.title, "strong"),)

    def _version(self) -> object:
        return [granary.revision for granary in standing.granaries(self.desk).values()]

    def _empty(self) -> str:
        if standing.doubt(self.bench.dealing, self.data_sets):
            return "Not known."
        return super()._empty() if self.filter else self.none


def figures(*pairs: tuple[str, object]) -> list[Span]:
    """`location R12.00   grade R0.00`, less those that are not known."""
    known = ((name, value) for name, value in pairs if value not in (None, ""))
    return [span for name, value in known for span in ((f"{name} ", "muted"), (f"{value}   ", ""))]
