"""A page of several views, with their names along the top."""

from collections.abc import Iterator, Sequence
from typing import Generic, TypeVar

from textual.widget import Widget

from screens.parts import Bench
from screens.prompt import Prompt
from screens.table_page import TablePage
from screens.views.view import View
from widgets.canvas import Canvas
from widgets.keys import Key
from widgets.lines import Line, fitted
from widgets.tabs import tabs

Shown = TypeVar("Shown", bound=View)


class ViewPage(TablePage, Generic[Shown]):
    def __init__(self, bench: Bench, views: Sequence[Shown]) -> None:
        super().__init__(bench)
        self._views = list(views)
        self.view = views[0]
        self.table = self.view.table
        self._canvas = Canvas()

    def compose(self) -> Iterator[Widget]:
        yield self._canvas

    def takes(self, key: Key) -> bool:
        self.table = self.view.table
        return False

    def do_next_view(self) -> None:
        self._turn_to(self._views[(self._place() + 1) % len(self._views)])

    def do_previous_view(self) -> None:
        self._turn_to(self._views[self._place() - 1])

    def do_filter(self) -> None:
        self.bench.open(Prompt(f"Search by {self.view.filters_by}", self.view.filter, self.view.narrow, live=True))

    def do_change(self) -> None:
        self.view.change()

    def do_remove(self) -> None:
        self.view.remove()

    def _turn_to(self, view: Shown) -> None:
        view.relist()
        self.view, self.table = view, view.table

    def _place(self) -> int:
        """By name, since a view may stand in for the one that opened it."""
        return [view.name for view in self._views].index(self.view.name)

    def _tabs(self, width: int) -> Line:
        names = tabs([view.name for view in self._views], self._place(), width)
        has_room = sum(len(view.name) + 2 for view in self._views) <= width
        return fitted([(" " * (has_room and width >= 80), ""), *names], width)
