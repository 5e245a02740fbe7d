"""The Markets screen: watchlists, curves, option chains, spreads, news, statistics and rates. It sends no order."""

from collections.abc import Callable, Iterator, Sequence
from typing import ClassVar

from textual.geometry import Size
from textual.widget import Widget

from protocol.desk.wishes import InputError, Show
from protocol.model.almanac import Period
from protocol.model.instrument import Instrument
from screens.actions import Scope
from screens.chart import Chart
from screens.markets.close_out import CloseOuts
from screens.markets.futures import Futures
from screens.markets.news import News
from screens.markets.options import Options
from screens.markets.rates import GROUPS, Rates
from screens.markets.spreads import Spreads
from screens.markets.statistics import TOTALS, Statistics
from screens.markets.view import View
from screens.markets.watching import Watching
from screens.parts import Bench
from screens.table_page import TablePage
from screens.watchlists import WatchlistStore
from widgets.canvas import Canvas
from widgets.keys import Key
from widgets.lines import Line, boxed, spread, width_of
from widgets.tabs import tabs

_DWELL = 0.3
"""A row's trades are fetched once the selection has rested this long, and not for each row that it passes."""


class MarketsPage(TablePage):
    scope = Scope.MARKETS
    name_on_tab = "F6 Markets"
    key_hints: ClassVar = (("Tab", "view"), ("Enter", "ladder"), ("/", "search"), ("←→", "list"), ("+", "watch"))

    def __init__(self, bench: Bench, store: WatchlistStore, to_ladder: Callable[[str], None]) -> None:
        super().__init__(bench)
        self._to_ladder = to_ladder
        self._watching, self._news = Watching(bench, store), News(bench)
        self._statistics, self._rates = Statistics(bench), Rates(bench)
        quoted = (self._watching, Futures(bench), Options(bench), Spreads(bench))
        self._views = (*quoted, self._news, CloseOuts(bench), self._statistics, self._rates)
        self.view: View = self._watching
        self.table = self.view.table
        self._resting: tuple[str, float] = ("", 0.0)
        self._list, self._detail = Canvas(id="quotes"), Canvas(id="detail")

    @property
    def watchlist(self) -> str:
        """The one that is open."""
        return self._watching.group

    @watchlist.setter
    def watchlist(self, name: str) -> None:
        self._watching.group = name

    def compose(self) -> Iterator[Widget]:
        yield self._list
        yield self._detail

    def fit(self, terminal: Size) -> None:
        self._detail.resize_to(None, max(terminal.height // 3, 6))

    def reload(self) -> None:
        self._watching.watchlists.reload()
        self.view.refresh()

    def show(self, command: Show) -> None:
        """A period among the words chooses it, and other words alone are sought in the day's contracts."""
        words = command.containing.lower().split()
        if command.table in GROUPS:
            self._turn_to(self._rates)
            self._rates.turn_to(GROUPS[command.table])
            self._rates.narrow(" ".join(words))
            return
        period = next((each for each in Period if each in words), Period.DAY if words else TOTALS)
        self._turn_to(self._statistics)
        self._statistics.turn_to(period)
        self._statistics.narrow(" ".join(word for word in words if word != period))

    def hints(self) -> tuple[tuple[str, str], ...]:
        return self.key_hints if self.view.has_detail else (("Tab", "view"), ("←→", "list"), ("/", "search"))

    def takes(self, key: Key) -> bool:
        # Keys may come faster than frames, and each must act on what the one before it left.
        self.view.refresh()
        return False

    def draw(self, now: float) -> None:
        view, (width, height) = self.view, self._list.size
        view.refresh()
        self._fetch_trades(now)
        body = []
        if view.groups or view.remark:
            remark = (*view.remark, (" ", ""))
            body.append(spread(_choices(view.groups, view.group, width - 3 - width_of(remark)), remark, width - 2))
        body += view.draw(width - 2, height - 2 - len(body))
        corner = ((f" {warning} ", "alarm"),) if (warning := view.warning) else ()
        room = width - 4 - (width_of(corner) + 2 if corner else 0)
        title = tabs([each.name for each in self._views], self._views.index(view), room)
        self._list.show(boxed(body, width, height, ink="active", title=title, corner=corner, footer=view.footnote))
        self._detail.show(view.detail(*self._detail.size))

    def do_next_view(self) -> None:
        self._turn_to(self._views[(self._views.index(self.view) + 1) % len(self._views)])

    def do_previous_view(self) -> None:
        self._turn_to(self._views[self._views.index(self.view) - 1])

    def do_next_list(self) -> None:
        self._step(1)

    def do_previous_list(self) -> None:
        self._step(-1)

    def do_ladder(self) -> None:
        self._to_ladder(self._chosen().key)

    def do_chart(self) -> None:
        self.bench.open(Chart(self.bench, self._chosen()))

    def do_search(self) -> None:
        self.view.search()

    def do_across(self) -> None:
        self.view.step_across()

    def do_watch(self) -> None:
        if self.view is self._watching:
            self.do_search()
        else:
            self._watching.add(self._chosen())

    def do_unwatch(self) -> None:
        self._watchlist().remove()

    def do_raise(self) -> None:
        self._shift(-1)

    def do_lower(self) -> None:
        self._shift(1)

    def do_new_watchlist(self) -> None:
        self._turn_to(self._watching)
        self._watching.create()

    def do_rename_watchlist(self) -> None:
        self._watchlist().rename()

    def do_delete_watchlist(self) -> None:
        self._watchlist().delete()

    def _turn_to(self, view: View) -> None:
        self.view, self.table = view, view.table
        self._detail.display = view.has_detail
        view.refresh()

    def _step(self, by: int) -> None:
        if groups := self.view.groups:
            self.view.turn_to(groups[(groups.index(self.view.group) + by) % len(groups)])

    def _shift(self, rows: int) -> None:
        if self.view is self._news:
            self._news.scroll(rows)
        else:
            self._watchlist().move(rows)

    def _watchlist(self) -> Watching:
        if self.view is not self._watching:
            raise InputError("That changes a watchlist. Press Tab until one is in view.")
        return self._watching

    def _chosen(self) -> Instrument:
        instrument = self.view.instrument
        if instrument is None:
            raise InputError("No listed instrument is selected.")
        return instrument

    def _fetch_trades(self, now: float) -> None:
        instrument = self.view.instrument
        key = instrument.key if instrument else ""
        if key != self._resting[0]:
            self._resting = (key, now)
        elif key and now - self._resting[1] >= _DWELL:
            self._resting = (key, float("inf"))
            self.bench.dealing.watch(key)


def _choices(groups: Sequence[str], current: str, width: int) -> Line:
    """From as far to the left as still leaves the current one in view."""
    spans = [(f" ▸{name}", "key") if name == current else (f"  {name}", "muted") for name in groups]
    at = groups.index(current) if groups else 0
    first = at
    while first and width_of(spans[first - 1 : at + 1]) + 3 <= width:
        first -= 1
    return *([(" …", "muted")] if first else []), *spans[first:]
