"""A view of lists from the daily files. A long one is read and searched a slice each frame."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, ClassVar

from protocol.model.price import spaced
from screens import daily_files
from screens.markets.view import View
from screens.parts import Bench
from screens.prompt import Prompt
from widgets.lines import Line
from widgets.table import Table

_SLICE = 250


class Published(View):
    has_detail = False
    holds: ClassVar[str]
    """What the files would give, for when there are none."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.table = Table[Any]([])
        self._sought = ""
        self._reading: tuple[object, str] | None = None
        self._unread: Iterator[Any] | None = None
        self._every: list[tuple[str, Any]] = []
        self._kept: list[Any] = []

    @abstractmethod
    def source(self) -> Iterable[Any]:
        """The rows of the group in view."""

    @abstractmethod
    def words(self, row: Any) -> str:
        """What a search looks in."""

    @property
    def empty(self) -> str:
        if self.market.almanac.day is None:
            return f"{self.holds} come from the daily files, and none are in use."
        if self._unread:
            return "Reading…"
        return "Nothing matches. Press / and Esc to clear the search." if self._sought else "The files hold none."

    @property
    def remark(self) -> Line:
        if self.market.almanac.day is None:
            return ()
        sought = f"“{self._sought}” · " * bool(self._sought)
        return (sought, "caution"), (spaced(len(self._kept)) + " so far" * bool(self._unread), "muted")

    @property
    def footnote(self) -> Line:
        almanac = self.market.almanac
        return ((daily_files.HOW_TO_GET, "") if almanac.day is None else daily_files.dated(almanac, self.market.day),)

    def rows(self) -> Sequence[Any]:
        return self._kept

    def search(self) -> None:
        self.bench.open(Prompt("Search by name", self._sought, self.narrow, live=True))

    def narrow(self, text: str) -> None:
        self._sought = text.strip()
        self._kept = self._fitting(self._every)
        self.table.set_items(())
        self.table.set_items(self._kept)

    def detail(self, width: int, height: int) -> list[Line]:
        return []

    def turn_to(self, group: str) -> None:
        self.group = group
        self.refresh()

    def refresh(self) -> None:
        self.group = self.group or self.groups[0]
        if self._reading != (self.market.almanac, self.group):
            self._reading, self._unread, self._every = (self.market.almanac, self.group), iter(self.source()), []
            self.narrow(self._sought)
        if self._unread:
            read = [(self.words(row).casefold(), row) for row in islice(self._unread, _SLICE)]
            self._every += read
            # The table holds this very list, and rows are only added at its end.
            self._kept += self._fitting(read)
            self._unread = self._unread if len(read) == _SLICE else None

    def _fitting(self, rows: list[tuple[str, Any]]) -> list[Any]:
        for word in self._sought.casefold().split():
            rows = [each for each in rows if word in each[0]]
        return [row for _, row in rows]
