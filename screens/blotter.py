"""The Blotter: the day's orders, fills, positions and groups, and the life of the selected order."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from operator import attrgetter
from typing import Any, ClassVar, NamedTuple

from textual.geometry import Size
from textual.widget import Widget

from protocol.desk import flatten, groups
from protocol.desk import wishes as w
from protocol.desk.groups import Group
from protocol.desk.orders import LIVE, Fill, Order
from protocol.desk.positions import Position
from protocol.model.day import SAST
from protocol.model.price import rand, spaced
from protocol.model.terms import Side
from protocol.model.text import plural
from screens import columns, life
from screens.actions import Scope
from screens.depth import profit_ink
from screens.listing import listing
from screens.parts import Bench
from screens.prompt import Prompt
from screens.stage import CANCEL_WAIT
from screens.table_page import TablePage
from widgets.canvas import Canvas
from widgets.captions import retold
from widgets.keys import Key
from widgets.lines import Line, boxed, wrapped
from widgets.table import Table

_fill_facts = attrgetter("instrument", "side", "account", "order.terms.reference", "status")


def _order_facts(order: Order) -> tuple[str, ...]:
    terms = order.terms
    sort = "held" if terms.held else "quote" if terms.quote else ""
    return terms.instrument, terms.side, terms.account, terms.reference, order.state, sort


def _position_facts(position: Position) -> tuple[str, ...]:
    stands = "long" if position.quantity > 0 else "short" if position.quantity else "flat"
    return position.instrument, position.account, stands, "break" if position.difference else ""


def _group_facts(group: Group) -> tuple[str, ...]:
    return group.key.instrument, group.key.side or "", group.name


class _Tab(NamedTuple):
    name: str
    table: Table[Any]
    items: Callable[[], Iterable[Any]]
    facts: Callable[[Any], tuple[str, ...]]
    """What a filter can match: the instrument's key, and then any words."""


class BlotterPage(TablePage):
    scope = Scope.BLOTTER
    name_on_tab = "F3 Blotter"
    key_hints: ClassVar = (
        ("a", "amend"),
        ("c", "cancel"),
        ("/", "filter"),
        ("Tab", "table"),
        ("h", "hold"),
        ("r", "release"),
        ("o", "sort"),
    )
    harmless_letters: ClassVar = ("o", "O", "l")

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        dealing, blotter = bench.dealing, bench.dealing.desk.blotter
        orders = Table(columns.for_orders(dealing))
        fills, positions = Table(columns.for_fills(dealing)), Table(columns.for_positions(dealing))
        grouped = Table(columns.for_groups(dealing), identity=attrgetter("key"))
        self._tabs = (
            _Tab("orders", orders, lambda: reversed(blotter.orders.values()), _order_facts),
            _Tab("fills", fills, lambda: reversed(blotter.fills), _fill_facts),
            _Tab("positions", positions, lambda: blotter.positions.values(), _position_facts),
            _Tab("groups", grouped, self._groups, _group_facts),
        )
        self._tab = self._tabs[0]
        self.table = self._tab.table
        self._filter = ""
        self._live_only = False
        self._sums = groups.Groups(dealing.desk)
        self._is_adding_up = False
        self._opened: Group | None = None
        """The group whose orders alone are listed."""
        self._listed_revision = -1
        self._spared: object = None
        self._listing: Iterator[list[Any] | None] | None = None
        self._life_of: Order | None = None
        self._life_back = 0
        self._list, self._life = Canvas(id="list"), Canvas(id="life")

    def compose(self) -> Iterator[Widget]:
        yield self._list
        yield self._life

    def fit(self, terminal: Size) -> None:
        self._life.resize_to(None, max(terminal.height // 4, 5))

    def hints(self) -> tuple[tuple[str, str], ...]:
        if self._tab.name == "groups":
            return ("Enter", "orders"), *self.key_hints[1:4], self.key_hints[-1]
        if self._tab.name == "positions":
            return ("F", "flatten"), *self.key_hints[2:4], self.key_hints[-1]
        return (("Esc", "groups"), *self.key_hints) if self._opened else self.key_hints

    @property
    def takes_escape(self) -> bool:
        return self._opened is not None

    def takes(self, key: Key) -> bool:
        if key.name != "escape" or not self._opened:
            return False
        self.turn_to("groups")
        return True

    @property
    def tab_name(self) -> str:
        return self._tab.name

    def turn_to(self, name: str, opened: Group | None = None) -> None:
        self._opened = opened
        self._tab = next(tab for tab in self._tabs if tab.name == name)
        self.table = self._tab.table
        # On a long day the sums take some frames to catch up, and until then none is shown.
        self._is_adding_up = name == "groups" and any(True for _ in self._sums.catch_up())
        self.relist()

    def relist(self) -> None:
        """All at once, since the next key may act on what is listed."""
        self._listing = None
        self.table.set_items(next(items for items in self._list_afresh(spare=None) if items is not None))
        if self._tab.name == "groups":
            self._listed_revision = -1

    def draw(self, now: float) -> None:
        self._keep_up()
        width, height = self._list.size
        title = tuple(
            span
            for tab in self._tabs
            for span in ((" ", ""), (f" {tab.name.title()} ", "badge" if tab is self._tab else "muted"))
        )[1:]
        narrowed = ["live"] * (self._live_only and self._tab.name == "orders")
        empty = "No order is live. Press l to list them all." if narrowed else f"No {self._tab.name} yet today."
        if self._tab.name == "groups":
            empty = "No order has a ref yet. Give some the same one, as in: buy 500 NPN @ 351230 ref PENSION7"
        if self._opened:
            narrowed.append(self._title_of(self._opened))
        if self._filter:
            narrowed.append(f"“{self._filter}”")
            empty = "Nothing matches. Press / and Enter to clear the filter."
        if self._is_adding_up:
            empty = "Adding up the day's orders…"
        corner = ((" · ".join([*narrowed, spaced(len(self.table.items))]), "caution" if narrowed else "muted"),)
        body = self.table.draw(width - 2, height - 2, empty)
        self._list.show(boxed(body, width, height, ink="active", title=title, corner=corner))
        beneath = {"positions": self._draw_totals, "groups": self._draw_ref}.get(self._tab.name, self._draw_life)
        self._life.show(beneath())

    def do_next_table(self) -> None:
        self.turn_to(self._tabs[(self._tabs.index(self._tab) + 1) % len(self._tabs)].name)

    def do_previous_table(self) -> None:
        self.turn_to(self._tabs[self._tabs.index(self._tab) - 1].name)

    def do_sort(self) -> None:
        self.table.sort_by_next()
        self.relist()
        self.do_top()

    def do_reverse(self) -> None:
        self.table.descending ^= True
        self.relist()
        self.do_top()

    def do_live(self) -> None:
        self._live_only ^= True
        self.turn_to("orders", self._opened)

    def do_open_group(self) -> None:
        if isinstance(group := self.table.selected, Group):
            # All of its orders are listed, whatever filter found it.
            self._filter = ""
            self.turn_to("orders", group)

    def do_flatten(self) -> None:
        desk, position = self.bench.dealing.desk, self.table.selected
        if not isinstance(position, Position):
            raise w.InputError("Select a position first, in the Positions table.")
        self.bench.stage.offer(flatten.closing(desk, desk.market[position.instrument], account=position.account))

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
        order = self._chosen()
        symbol = self.bench.dealing.desk.market[order.terms.instrument].symbol
        self.bench.open_line(f"quote {symbol} " if order.terms.quote else f"amend {order.number} ")

    def do_pull(self) -> None:
        if isinstance(group := self.table.selected, Group):
            self._pull_groups([group], self._title_of(group))
        else:
            self.bench.stage.offer(w.Cancel((self._chosen().number,)), wait=CANCEL_WAIT)

    def do_withhold(self) -> None:
        self.bench.stage.offer(self._holding(held=True))

    def do_resubmit(self) -> None:
        self.bench.stage.offer(self._holding(held=False))

    def do_pull_all(self) -> None:
        if self._tab.name == "groups":
            self._pull_groups(self.table.items, "of every group that is listed")
            return
        numbers = tuple(item.number for item in self.table.items if isinstance(item, Order) and item.live)
        if not numbers:
            raise w.InputError("No live order is listed.")
        ref = self._opened.name if self._opened else ""
        self.bench.stage.offer(w.Cancel(numbers, ref) if self._filter or ref else w.CancelAll())

    def _pull_groups(self, chosen: Iterable[Group], which: str) -> None:
        numbers = groups.live_numbers(self.bench.dealing.desk, {group.key for group in chosen})
        if not numbers:
            raise w.InputError("No order there is live.")
        ref = self.bench.dealing.desk.blotter.orders[numbers[0]].terms.reference
        self.bench.stage.offer(w.Cancel(numbers, ref), note=which)

    def _groups(self) -> Iterator[Group]:
        """Newest first. A ref of several parts is headed by its whole."""
        for whole in () if self._is_adding_up else reversed(self._sums.wholes.values()):
            if len(whole.parts) > 1:
                yield whole
            yield from whole.parts

    def _title_of(self, group: Group) -> str:
        _, key, side = group.key
        return f"ref {group.name}" + (f", {side} {self.bench.dealing.desk.market[key].symbol}" if key else "")

    def _keep_up(self) -> None:
        if self._listing is None and self.bench.dealing.desk.revision != self._listed_revision:
            self._listing = self._catch_up(spare=self.table.selected)
        if self._listing and (items := next(self._listing)) is not None:
            self._listing = None
            selected = self.table.selected
            if selected is self._spared or isinstance(selected, Group) or selected in items:
                self.table.set_items(items)
            else:
                # The dealer has since moved to a row that this list drops, so it is made again to spare that one.
                self._listed_revision = -1

    def _catch_up(self, spare: object) -> Iterator[list[Any] | None]:
        revision = self.bench.dealing.desk.revision
        if self._tab.name == "groups":
            yield from self._sums.catch_up()
            self._is_adding_up = False
        listed = self._list_afresh(spare)
        self._listed_revision = revision
        yield from listed

    def _list_afresh(self, spare: object) -> Iterator[list[Any] | None]:
        """`spare` stays listed though it no longer fits, or a `c` meant for it would cancel the order beneath."""
        desk, table, facts = self.bench.dealing.desk, self.table, self._tab.facts
        self._listed_revision, self._spared = desk.revision, spare
        opened = self._opened
        wanted, live_only = self._filter.lower().split(), self._live_only and self._tab.name == "orders"

        @cache
        def fits(facts: tuple[str, ...]) -> bool:
            words = " ".join((facts[0] and desk.market[facts[0]].symbol, *facts[1:])).lower().split()
            return all(any(word.startswith(each) for word in words) for each in wanted)

        def keep(item: Any) -> bool:
            if opened and not opened.key.holds(item):
                return False
            return item is spare or ((not live_only or item.state in LIVE) and (not wanted or fits(facts(item))))

        key = table.sorted_by.sort_key if table.sorted_by else None
        is_narrowed = wanted or live_only or opened
        return listing(list(self._tab.items()), keep if is_narrowed else None, key, descending=table.descending)

    def _chosen(self) -> Order:
        order = self.table.selected
        if not isinstance(order, Order):
            raise w.InputError("Select an order first, in the Orders table.")
        return order

    def _holding(self, *, held: bool) -> w.Amend:
        order = self._chosen()
        instrument = self.bench.dealing.desk.market[order.terms.instrument]
        if not instrument.can_hold:
            raise w.InputError(f"An order in {instrument.symbol} cannot be held. Cancel it and send another.")
        return w.Amend(order.number, {"held": held})

    def _draw_life(self) -> list[Line]:
        (width, height), selected = self._life.size, self.table.selected
        order = selected.order if isinstance(selected, Fill) else selected
        if not isinstance(order, Order):
            return boxed([], width, height, title=(("The life of the selected order", "muted"),))
        if order is not self._life_of:
            self._life_of, self._life_back = order, 0
        rows = max(height - 2, 1)
        lines: list[Line] = []
        for at, ours, text in life.latest(self.bench.dealing.desk, order, rows + max(self._life_back, 0) + 1):
            stamp = f" {at.astimezone(SAST):%H:%M:%S.%f}"[:-3] + (" → " if ours else " ← ")
            for index, line in enumerate(wrapped([(text, "asked" if ours else "")], width - 3 - len(stamp))):
                lines.append(((" " * len(stamp) if index else stamp, "muted"), *line))
        self._life_back = max(min(self._life_back, len(lines) - rows), 0)
        top = max(len(lines) - rows - self._life_back, 0)
        return boxed(
            lines[top:],
            width,
            height,
            title=((f"Order {order.number}", ""),),
            corner=((retold("Shift+Up for earlier"), "muted"),) if top else (),
            footer=((" · ".join(filter(None, (order.order_id, order.client_id))), "muted"),),
        )

    def _draw_ref(self) -> list[Line]:
        (width, height), group = self._life.size, self.table.selected
        if group is None or group.key.ref not in self._sums.wholes:
            return boxed([], width, height, title=(("The whole of the selected ref", "muted"),))
        whole = self._sums.wholes[group.key.ref]
        bought, sold = (rand(whole.value(self.bench.dealing.desk.market, side)) for side in Side)
        done = [("Bought ", "muted"), (bought, "bid"), (", sold ", "muted"), (sold, "offer")]
        lines = [
            ((f"{plural(whole.orders, 'order')}, {spaced(whole.live)} live.", ""),),
            *wrapped([*done, (", before costs.", "muted")], width - 4),
        ]
        return boxed([((" ", ""), *line) for line in lines], width, height, title=((f"Ref {whole.name}", ""),))

    def _draw_totals(self) -> list[Line]:
        desk, (width, height) = self.bench.dealing.desk, self._life.size
        source = desk.blotter.positions.source
        basis = f"Opening positions from {source}, and today's fills."
        if not source:
            basis = "Today's fills only. To start from what was held overnight, enter: positions FILE"
        positions = desk.blotter.positions.values()
        if any(position.stated for position in positions):
            basis = f"Contracts are as the exchange states them. Shares: {basis[0].lower()}{basis[1:]}"
        breaks = sum(bool(position.difference) for position in positions)
        warning = f"{plural(breaks, 'break')}: the exchange's position differs from the deals. Its figure is shown."
        profit = desk.profit()
        lines = [
            (("Today's P&L ", "muted"), (rand(profit, signed=True), profit_ink(profit)), (", before costs.", "muted")),
            *(wrapped([(warning, "caution strong")], width - 4) if breaks else ()),
            *wrapped([(basis, "")], width - 4),
        ]
        return boxed([((" ", ""), *line) for line in lines], width, height, title=(("All accounts", ""),))
