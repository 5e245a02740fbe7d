"""The Blotter: the day's orders, fills and positions, and the life of the selected order."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar, NamedTuple

from textual.geometry import Size
from textual.widget import Widget

from protocol.desk import audit
from protocol.desk import wishes as w
from protocol.desk.orders import Fill, Order
from protocol.desk.positions import Position
from protocol.model.day import SAST
from protocol.model.events import Request
from protocol.model.price import rand, spaced
from screens import columns
from screens.actions import Scope
from screens.depth import profit_ink
from screens.parts import Bench
from screens.prompt import Prompt
from screens.stage import CANCEL_WAIT
from screens.table_page import TablePage
from widgets.canvas import Canvas
from widgets.lines import Line, boxed, wrapped
from widgets.table import Table

_ROWS_A_SECOND = 25_000
"""Sorting and filtering take time by the row, so a long list is refreshed less often than a short one."""


class _Tab(NamedTuple):
    name: str
    table: Table[Any]
    items: Callable[[], Iterable[Any]]
    words: Callable[[Any], tuple[str, ...]]
    """What a filter can match."""


class BlotterPage(TablePage):
    scope = Scope.BLOTTER
    name_on_tab = "F3 Blotter"
    key_hints: ClassVar = (("a", "amend"), ("c", "cancel"), ("/", "filter"), ("o", "sort"), ("Tab", "table"))

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        dealing, blotter = bench.dealing, bench.dealing.desk.blotter
        self._tabs = (
            _Tab("orders", Table(columns.for_orders(dealing, wide=True)), self._orders, self._order_words),
            _Tab("fills", Table(columns.for_fills(dealing)), lambda: reversed(blotter.fills), self._fill_words),
            _Tab(
                "positions",
                Table(columns.for_positions(dealing)),
                lambda: blotter.positions.values(),
                self._position_words,
            ),
        )
        self._tab = self._tabs[0]
        self.table = self._tab.table
        self._filter = ""
        self._live_only = False
        self._listed_revision = -1
        self._list_again_at = 0.0
        self._life_of: Order | None = None
        self._life_back = 0
        self._list, self._life = Canvas(id="list"), Canvas(id="life")

    def compose(self) -> Iterator[Widget]:
        yield self._list
        yield self._life

    def fit(self, terminal: Size) -> None:
        self._life.resize_to(None, max(terminal.height // 4, 5))

    def turn_to(self, name: str) -> None:
        self._tab = next(tab for tab in self._tabs if tab.name == name)
        self.table = self._tab.table
        self.relist()

    def relist(self) -> None:
        items, wanted = list(self._tab.items()), self._filter.lower().split()
        for word in wanted:
            items = [item for item in items if any(each.startswith(word) for each in self._tab.words(item))]
        if self.table.descending and not self.table.sorted_by:
            items.reverse()
        self.table.set_items(items)
        self._listed_revision = self.bench.dealing.desk.revision

    def draw(self, now: float) -> None:
        if self.bench.dealing.desk.revision != self._listed_revision and now >= self._list_again_at:
            self.relist()
            costly = self._filter or self.table.sorted_by
            self._list_again_at = now + len(self.bench.dealing.desk.blotter.orders) / _ROWS_A_SECOND / (
                1 if costly else 10
            )
        width, height = self._list.size
        title = tuple(
            span
            for tab in self._tabs
            for span in ((" ", ""), (f" {tab.name.title()} ", "badge" if tab is self._tab else "muted"))
        )[1:]
        narrowed = [
            "live" if self._live_only and self._tab.name == "orders" else "",
            self._filter and f"“{self._filter}”",
        ]
        corner = (
            (
                " · ".join([*filter(None, narrowed), spaced(len(self.table.items))]),
                "caution" if any(narrowed) else "muted",
            ),
        )
        empty = (
            "Nothing matches. Press / and Enter to clear the filter."
            if self._filter
            else f"No {self._tab.name} yet today."
        )
        body = self.table.draw(width - 2, height - 2, empty)
        self._list.show(boxed(body, width, height, ink="active", title=title, corner=corner))
        self._life.show(self._draw_totals() if self._tab.name == "positions" else self._draw_life())

    def do_next_table(self) -> None:
        self.turn_to(self._tabs[(self._tabs.index(self._tab) + 1) % len(self._tabs)].name)

    def do_previous_table(self) -> None:
        self.turn_to(self._tabs[self._tabs.index(self._tab) - 1].name)

    def do_sort(self) -> None:
        self.table.sort_by_next()
        self.relist()

    def do_reverse(self) -> None:
        self.table.descending ^= True
        self.relist()

    def do_live(self) -> None:
        self._live_only ^= True
        self.turn_to("orders")

    def do_filter(self) -> None:
        def narrow(text: str) -> None:
            self._filter = text.strip()
            self.relist()

        self.bench.open(Prompt("Filter by symbol, side, state, account or ref", "", narrow))

    def do_earlier(self) -> None:
        self._life_back += 1

    def do_later(self) -> None:
        self._life_back -= 1

    def do_change(self) -> None:
        self.bench.open_line(f"amend {self._chosen().number} ")

    def do_pull(self) -> None:
        self.bench.stage.offer(w.Cancel((self._chosen().number,)), wait=CANCEL_WAIT)

    def do_pull_all(self) -> None:
        numbers = tuple(item.number for item in self.table.items if isinstance(item, Order) and item.live)
        if not numbers:
            raise w.InputError("No live order is listed.")
        self.bench.stage.offer(w.Cancel(numbers) if self._filter else w.CancelAll())

    def _chosen(self) -> Order:
        order = self.table.selected
        if not isinstance(order, Order):
            raise w.InputError("Select an order first, in the Orders table.")
        return order

    def _orders(self) -> Iterable[Order]:
        blotter = self.bench.dealing.desk.blotter
        return reversed((blotter.live if self._live_only else blotter.orders).values())

    def _symbol(self, key: str) -> str:
        return self.bench.dealing.desk.market[key].symbol.lower()

    def _order_words(self, order: Order) -> tuple[str, ...]:
        terms = order.terms
        named = (self._symbol(terms.instrument), terms.account.lower(), terms.reference.lower())
        return (*named, terms.side, *order.state.split())

    def _fill_words(self, fill: Fill) -> tuple[str, ...]:
        terms = fill.order.terms
        return self._symbol(terms.instrument), fill.account.lower(), terms.reference.lower(), terms.side, fill.status

    def _position_words(self, position: Position) -> tuple[str, ...]:
        stands = "long" if position.quantity > 0 else "short" if position.quantity else "flat"
        return self._symbol(position.instrument), position.account.lower(), stands

    def _draw_life(self) -> list[Line]:
        (width, height), selected = self._life.size, self.table.selected
        order = selected.order if isinstance(selected, Fill) else selected
        if not isinstance(order, Order):
            return boxed([], width, height, title=(("The life of the selected order", "muted"),))
        if order is not self._life_of:
            self._life_of, self._life_back = order, 0
        rows = max(height - 2, 1)
        lines: list[Line] = []
        for at, event in order.history[-rows - max(self._life_back, 0) - 1 :]:
            ours = isinstance(event, Request)
            stamp = f" {at.astimezone(SAST):%H:%M:%S.%f}"[:-3] + (" → " if ours else " ← ")
            text = audit.in_words(event, self.bench.dealing.desk.market, ids=False)
            for index, line in enumerate(wrapped([(text, "asked" if ours else "")], width - 3 - len(stamp))):
                lines.append(((" " * len(stamp) if index else stamp, "muted"), *line))
        self._life_back = max(min(self._life_back, len(lines) - rows), 0)
        top = max(len(lines) - rows - self._life_back, 0)
        return boxed(
            lines[top:],
            width,
            height,
            title=((f"Order {order.number}", ""),),
            corner=(("Shift+Up for earlier", "muted"),) if top else (),
            footer=((" · ".join(filter(None, (order.order_id, order.client_id))), "muted"),),
        )

    def _draw_totals(self) -> list[Line]:
        desk, (width, height) = self.bench.dealing.desk, self._life.size
        source = desk.blotter.positions.source
        basis = f"Opening positions from {source}, and today's fills."
        if not source:
            basis = "Today's fills only. To start from what was held overnight, enter: positions FILE"
        profit = desk.profit()
        lines = [
            (("Today's P&L ", "muted"), (rand(profit, signed=True), profit_ink(profit)), (", before costs.", "muted")),
            *wrapped([(basis, "")], width - 4),
        ]
        return boxed([((" ", ""), *line) for line in lines], width, height, title=(("All accounts", ""),))
