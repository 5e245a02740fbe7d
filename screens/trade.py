"""The Trade screen: ladders, with the newest orders and the tape beneath them."""

from collections.abc import Iterator
from itertools import islice

from textual.containers import Horizontal
from textual.geometry import Size
from textual.widget import Widget

from protocol.desk import wishes as w
from protocol.model.terms import Side
from screens import columns, depth, implied
from screens.pane import Pane
from screens.parts import Bench
from screens.quoting import QuotingPage
from widgets import ladder, tape
from widgets.canvas import Canvas
from widgets.lines import boxed, wrapped
from widgets.table import Table

_TAPE_FROM_WIDTH = 110


class TradePage(QuotingPage):
    name_on_tab = "F2 Trade"

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._canvases = [Canvas(classes="ladder") for _ in range(self.most_ladders)]
        self._drawn: dict[Canvas, object] = {}
        self._ladders = Horizontal(*self._canvases, id="ladders")
        self._orders, self._tape = Canvas(id="orders"), Canvas(id="tape")
        self._table = Table(columns.for_orders(bench.dealing), selectable=False)

    def compose(self) -> Iterator[Widget]:
        yield self._ladders
        yield Horizontal(self._orders, self._tape, id="lower")

    def begin_again(self) -> None:
        """On another desk. Each ladder keeps its instrument."""
        self._table = Table(columns.for_orders(self.bench.dealing), selectable=False)
        self._drawn.clear()

    def fit(self, terminal: Size) -> None:
        self._shown = max(min(terminal.width // ladder.NARROWEST, self.most_ladders), 1)
        if self.active >= self._shown:
            self._activate(self._shown - 1)
        for index, canvas in enumerate(self._canvases):
            canvas.display = index < self._shown
        self._tape.display = terminal.width >= _TAPE_FROM_WIDTH
        # The height is fixed, so that a long message takes its room from the orders and no price moves.
        self._ladders.styles.height = height = terminal.height - 4 - max(terminal.height // 4 - 1, 4)
        self._rows = max(height - ladder.CHROME, 1)

    def draw(self, now: float) -> None:
        self._draw_orders()
        self.draw_market()

    def draw_market(self) -> None:
        self._fill_panes()
        for index, canvas in enumerate(self._canvases[: self._shown]):
            self._draw_ladder(canvas, self.panes[index], active=index == self.active)
            if self.bench.key_waits():
                # It may be an order. Another frame follows it at once.
                return
        pane = self.panes[self.active]
        state = pane and (pane.key, pane.book.tape, pane.book.tape.revision, pane.book.stale, self._instrument(pane))
        if self._tape.display and self._changed(self._tape, state):
            width, height = self._tape.size
            symbol, decimals = (self._instrument(pane).symbol, self._instrument(pane).decimals) if pane else ("", 0)
            trades = pane.book.tape.latest(height - 2) if pane else ()
            self._tape.show(tape.draw(symbol, decimals, trades, width, height, stale=bool(pane and pane.book.stale)))

    def _changed(self, canvas: Canvas, state: object) -> bool:
        state = (state, canvas.size)
        changed, self._drawn[canvas] = self._drawn.get(canvas) != state, state
        return changed

    def _draw_ladder(self, canvas: Canvas, pane: Pane | None, *, active: bool) -> None:
        dealing, stage, (width, height) = self.bench.dealing, self.bench.stage, canvas.size
        if pane is None:
            search = stage.keys.label_of("search", self.scope)
            text = (
                f"Press {search} to put an instrument here." if dealing.desk.market.books else "Waiting for the feed."
            )
            if left := self._memory.awaited.get(self._canvases.index(canvas)):
                text = f"Waiting for {left.instrument.symbol} to be listed. Press {search} for another."
            body = [((" ", ""), *line) for line in wrapped([(text, "muted")], width - 4)]
            canvas.show(boxed([(), *body], width, height, ink="active" if active else "edge"))
            return
        wish = stage.staged.wish if stage.staged else None
        sides = (wish.terms,) if isinstance(wish, w.Place) else wish if isinstance(wish, w.Quote) else ()
        staged = [terms for terms in sides if terms.instrument == pane.key]
        armed = self.armed and active
        book = pane.book
        shown = (pane, self._instrument(pane), book, book.revision, book.stale)
        made = [implied.level(dealing.desk.market, pane.key, side) for side in Side]
        state = (shown, made, dealing.desk.revision, stage.key, staged, active, armed)
        if not self._changed(canvas, state):
            return
        described = depth.describe(dealing, pane, staged, active=active, armed=armed)
        lines = None if self.bench.key_waits() else ladder.draw(described, width, height)
        if lines is None or self.bench.key_waits():
            del self._drawn[canvas]
        else:
            canvas.show(lines)

    def _draw_orders(self) -> None:
        blotter, (width, height) = self.bench.dealing.desk.blotter, self._orders.size
        live = list(islice(reversed(blotter.live.values()), height))
        ended = (order for order in reversed(blotter.orders.values()) if not order.live)
        self._table.set_items([*live, *islice(ended, height - len(live))])
        empty = "No orders yet today."
        if not self._tape.display:
            self._orders.show(self._table.draw(width, height, empty))
            return
        count = ((f"{len(blotter.live)} live", "muted"),) if blotter.live else ()
        body = self._table.draw(width - 2, height - 2, empty)
        self._orders.show(boxed(body, width, height, title=(("Orders", "muted"),), corner=count))
