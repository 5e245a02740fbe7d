"""A table that draws only the rows in view, and whose selection follows its item as rows come and go."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from widgets.captions import retold
from widgets.lines import Line, Span, fitted, inked, width_of

Item = TypeVar("Item")


class Column(NamedTuple, Generic[Item]):
    title: str
    width: int
    """The least. A column grows to fit what is in view, so that no number is cut."""
    cell: Callable[[Item], Span]
    sort_key: Callable[[Item], Any] | None = None
    right: bool = False
    need: int = 0
    """Where there is no room for every column, those with the highest go first, together. Zero always stays."""


class Table(Generic[Item]):
    def __init__(
        self,
        columns: Sequence[Column[Item]],
        *,
        selectable: bool = True,
        identity: Callable[[Item], object] | None = None,
        heading: Callable[[Item, int], Line | None] = lambda item, width: None,
    ) -> None:
        """`identity` recognises an item that has changed. One that has a `heading` is drawn as that, with no cells."""
        self._identity = identity
        self._heading = heading
        self.columns = columns
        self.items: Sequence[Item] = ()
        self.sorted_by: Column[Item] | None = None
        self.descending = False
        self._selectable = selectable
        self._index = self._top = 0
        self._page = 1
        self._centre = False

    @property
    def selected(self) -> Item | None:
        return self.items[self._index] if self.items else None

    def set_items(self, items: Sequence[Item]) -> None:
        """They are shown as they come. Whoever lists them sorts them as `sorted_by` and `descending` say."""
        selected, self.items = self.selected, items
        if not self._selectable:
            return
        try:
            index = 0 if selected is None else self._find(selected)
        except ValueError:
            index = max(min(self._index, len(items) - 1), 0)
        if self._top:
            self._top += index - self._index
        self._index = index

    def move(self, rows: int) -> None:
        self._index = max(min(self._index + rows, len(self.items) - 1), 0)

    def go_to(self, index: int, *, centred: bool = False) -> None:
        self.move(index - self._index)
        self._centre |= centred

    def turn(self, pages: int) -> None:
        self.move(pages * self._page)

    def sort_by_next(self) -> None:
        choices = [None, *(column for column in self.columns if column.sort_key)]
        self.sorted_by = choices[(choices.index(self.sorted_by) + 1) % len(choices)]

    def draw(self, width: int, height: int, empty: str, *, focused: bool = True) -> list[Line]:
        """A table that does not have the keys shows no selection."""
        self._page = rows = max(height - 1, 1)
        if self._centre:
            self._top, self._centre = self._index - rows // 2, False
        self._top = max(min(self._top, self._index, len(self.items) - rows), self._index - rows + 1, 0)
        visible = self.items[self._top : self._top + rows]
        headings = [self._heading(item, width - 1) for item in visible]
        pairs = list(zip(visible, headings, strict=True))
        cells = [[("", "") if heading else column.cell(item) for item, heading in pairs] for column in self.columns]
        arrow = "▾" if self.descending else "▴"
        titles = [column.title + arrow * (column is self.sorted_by) for column in self.columns]
        widths = {
            index: max(column.width, len(titles[index]), *(width_of([cell]) for cell in cells[index]))
            for index, column in enumerate(self.columns)
        }
        last = len(self.columns) - 1
        widths[last] = self.columns[last].width if not self.columns[last].right else widths[last]
        for need in sorted({column.need for column in self.columns} - {0}, reverse=True):
            if sum(widths.values()) + 2 * len(widths) > width:
                widths = {index: room for index, room in widths.items() if self.columns[index].need != need}

        def line(spans: Sequence[Span], pointer: str) -> Line:
            parts: list[Span] = [(pointer, "key")]
            for index, room in widths.items():
                text, ink = spans[index]
                padding = " " * (room - width_of([spans[index]]))
                parts.append((padding + text if self.columns[index].right else text + padding, ink))
                parts.append(("  ", ""))
            return fitted(parts[:-1], width)

        lines = [line([(title, "muted") for title in titles], " ")]
        for offset, spans in enumerate(zip(*cells, strict=True)):
            chosen = focused and self._selectable and self._top + offset == self._index
            pointer, heading = "▸" if chosen else " ", headings[offset]
            drawn = fitted(((pointer, "key"), *heading), width) if heading else line(spans, pointer)
            lines.append(inked(drawn, "selected") if chosen else drawn)
        return lines if visible else [*lines, ((f" {retold(empty)}", "muted"),)]

    def _find(self, item: Item) -> int:
        if self._identity is None:
            return self.items.index(item)
        return list(map(self._identity, self.items)).index(self._identity(item))
