"""What the Markets screen expects of each of its views."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from protocol.model.instrument import Instrument
from screens.parts import Bench
from widgets.lines import Line
from widgets.table import Table


class View(ABC):
    name: ClassVar[str]
    has_detail: ClassVar[bool] = True
    table: Table[Any]

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.market = bench.dealing.desk.market
        self.group = ""
        """The one of `groups` that is in view."""
        self._listings_seen = -1

    @property
    def groups(self) -> Sequence[str]:
        """What Left and Right choose between."""
        return ()

    @property
    def instrument(self) -> Instrument | None:
        """The one that is selected, if it is listed."""
        return None

    @property
    @abstractmethod
    def empty(self) -> str:
        """What to say where there are no rows."""

    @property
    def warning(self) -> str:
        """Why what is shown cannot be relied on."""
        return ""

    @property
    def remark(self) -> Line:
        """Stands to the right of the groups."""
        return ()

    @property
    def footnote(self) -> Line:
        """Where figures come from that are not the feed's."""
        return ()

    @abstractmethod
    def rows(self) -> Sequence[Any]:
        """Those of the group in view."""

    @abstractmethod
    def search(self) -> None: ...

    @abstractmethod
    def detail(self, width: int, height: int) -> list[Line]:
        """The panel under the table."""

    def draw(self, width: int, height: int) -> list[Line]:
        return self.table.draw(width, height, self.empty)

    def step_across(self) -> None:  # noqa: B027 - most rows hold one instrument
        """Select the next instrument in the selected row."""

    def refresh(self) -> None:
        groups = self.groups
        if self.group not in groups:
            self.group = groups[0] if groups else ""
        rows = self.rows()
        if rows != self.table.items:
            self.table.set_items(rows)

    def turn_to(self, group: str) -> None:
        self.group = group
        self.table.set_items(())
        self.refresh()

    def _has_new_listings(self) -> bool:
        """Since this was last asked. A long list counts only once it has all come."""
        is_new = self._listings_seen != len(self.market.listed) and not self.market.filling
        self._listings_seen = len(self.market.listed) if is_new else self._listings_seen
        return is_new

    def select(self, row: object) -> None:
        self.refresh()
        if row in self.table.items:
            self.table.move(-len(self.table.items))
            self.table.move(self.table.items.index(row))
