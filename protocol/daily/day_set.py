"""One day's files, read and checked: the rows of each layout."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, Generic, NamedTuple, TypeVar

from protocol.daily.fields import Row

R = TypeVar("R", bound=Row)


class Problem(NamedTuple):
    """Something ambiguous or damaged. Any part but the file and the reason may be empty."""

    file: str
    line: int
    field: str
    value: str
    reason: str

    def __str__(self) -> str:
        place = [self.file, *[f"line {self.line}"] * bool(self.line), *[self.field] * bool(self.field)]
        value = f' "{self.value}"' if self.value else ""
        return f"{', '.join(place)}{value}: {self.reason}"


class Numbered(list[R]):
    """Rows that remember where they stood, so that a fault found later can name its line."""

    def __init__(self, rows: Sequence[R], file: str, lines: Sequence[int], *, is_whole: bool) -> None:
        super().__init__(rows)
        self.file, self.lines, self.is_whole = file, lines, is_whole


class Table(Generic[R]):
    """The rows of one layout. A subclass may keep them as they came, and decode only what is asked for."""

    origin: Numbered[R] | None = None

    def __init__(self, rows: Sequence[R] = ()) -> None:
        self._rows = rows
        self.origin = rows if isinstance(rows, Numbered) else None
        self._by_id = {getattr(row, "instrument_id", None): row for row in rows}

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[R]:
        return iter(self._rows)

    def of(self, instrument_id: int) -> R | None:
        return self._by_id.get(instrument_id)

    def values(self, instrument_id: int, *names: str) -> tuple[Any, ...] | None:
        """Some fields of one instrument's row, where the whole row would cost too much."""
        row = self.of(instrument_id)
        return None if row is None else tuple(getattr(row, name) for name in names)


class DaySet:
    def __init__(self) -> None:
        self.tables: dict[type[Row], Table[Any]] = {}
        """Only of the layouts that were found."""
        self.problems: list[Problem] = []
        self.day: date | None = None
        """The evening when it was published."""

    def __getitem__(self, layout: type[R]) -> Table[R]:
        return self.tables.get(layout) or Table()
