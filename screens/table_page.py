"""A page whose rows are a table's."""

from typing import Any

from screens.parts import Page
from widgets.table import Table


class TablePage(Page):
    table: Table[Any]

    def do_up(self) -> None:
        self.table.move(-1)

    def do_down(self) -> None:
        self.table.move(1)

    def do_page_up(self) -> None:
        self.table.turn(-1)

    def do_page_down(self) -> None:
        self.table.turn(1)

    def do_top(self) -> None:
        self.table.move(-len(self.table.items))

    def do_bottom(self) -> None:
        self.table.move(len(self.table.items))
