"""What the views of the Risk screen share."""

from collections.abc import Iterable, Sequence
from typing import Generic, TypeVar

from screens.parts import Bench
from screens.views.view import Keys, View
from widgets.lines import Line, Span, wrapped
from widgets.table import Table

Row = TypeVar("Row")

WORKING = "Working it out…"


class RiskView(View, Generic[Row]):
    def __init__(self, bench: Bench, table: Table[Row]) -> None:
        super().__init__(bench)
        self._table = table
        self._listed: tuple[object, str] = (None, "")

    @property
    def table(self) -> Table[Row]:
        return self._table

    @property
    def keys(self) -> Keys:
        return ("Tab", "view"), ("/", "search")

    def _fits(self, *texts: str) -> bool:
        if not self.filter:
            return True
        text = " ".join(texts).casefold()
        return all(word in text for word in self.filter.casefold().split())

    def _is_new(self, source: object) -> bool:
        """Whether the rows must be listed again."""
        (before, sought), self._listed = self._listed, (source, self.filter)
        return source is not before or sought != self.filter

    def _searched(self) -> Line:
        return ((f"“{self.filter}”  ", "caution"),) if self.filter else ()

    def _empty(self, source: object, otherwise: str) -> str:
        if source is None:
            return WORKING
        return "Nothing matches. Press / and Esc to clear the search." if self.filter else otherwise

    def _over(self, notes: Sequence[Line], width: int, height: int, empty: str) -> list[Line]:
        """The inside of a box: the table, and notes at the foot. The notes take no more than half."""
        notes = notes[: height // 2]
        rows = self._table.draw(width, height - len(notes), empty)
        return [*rows, *[()] * (height - len(notes) - len(rows)), *notes]


def paragraphs(sentences: Iterable[Span], width: int) -> list[Line]:
    """For the inside of a box that is this wide."""
    return [((" ", ""), *line) for each in sentences if each[0] for line in wrapped([each], width - 4)]
