"""The workspace over a replay: the same pages, with a transport line and its keys."""

from collections.abc import Callable, Iterator
from datetime import time

from textual.widget import Widget

from protocol.desk import wishes as w
from protocol.desk.dealing import Dealing
from protocol.model.book import Book, Lag
from screens.actions import Action, Scope
from screens.host import Host, Verb
from screens.keymap import Keymap
from screens.replay import bar, times
from screens.replay.transport import CANNOT_SEND, Standing, Transport
from screens.risk.profit import DayProfit
from screens.workspace import Workspace
from widgets.canvas import Canvas
from widgets.keys import Key

_SKIP, _LEAP = 10.0, 60.0
_HINTS = (("p", "pause"), ("j", "next order"), ("i", "step"), ("@", "seek"), (")", "faster"), ("(", "slower"))
_DEALS = ("stage buy", "stage sell", "lift", "hit", "flatten", "pull", "pull all", "ticket", "arm", "kill", "resume")
"""The desk would refuse these anyway, but only after the screen had asked for a quantity or the like."""


class _WithTransport(Keymap):
    def available(self, scope: Scope) -> list[Action]:
        return [*(action for action in self.actions if action.scope is Scope.REPLAY), *super().available(scope)]


class ReplayWorkspace(Workspace, inherit_bindings=False):
    badge = "REPLAY"

    def __init__(self, transport: Transport, dealing: Dealing, host: Host) -> None:
        keys = _WithTransport({(action.scope, action.verb): action.keys for action in host.keys.actions})
        super().__init__(dealing, host._replace(keys=keys, rings_for=()))
        self._host = self._host._replace(verbs={"seek": Verb("Go to a time, or by so much", self._seek, times.USAGE)})
        self._transport = transport
        self._line = Canvas(id="transport")
        self._desk, self._arrivals = dealing.desk, 0
        self._shown: Standing | None = None

    def compose(self) -> Iterator[Widget]:
        for widget in super().compose():
            if widget.id == "status":
                yield self._line
            yield widget

    def press(self, key: Key) -> None:
        self._keep_up()
        super().press(key)
        self._keep_up()

    def method_for(self, action: Action) -> Callable[[], None]:
        if action.verb in _DEALS:
            raise w.InputError(CANNOT_SEND)
        if action.scope is not Scope.REPLAY:
            return super().method_for(action)
        method: Callable[[], None] = getattr(self, f"do_{action.verb.replace(' ', '_')}")
        return method

    def do_pause(self) -> None:
        self._transport.play_or_pause()

    def do_step(self) -> None:
        self._transport.step_packet()

    def do_next_change(self) -> None:
        pane = self.pages.trade.panes[self.pages.trade.active]
        if pane is None:
            raise w.InputError("There is no instrument on the ladder. Press F2, then / to choose one.")
        self._transport.step_to_change(pane.key)

    def do_slower(self) -> None:
        self._transport.change_speed(-1)

    def do_faster(self) -> None:
        self._transport.change_speed(1)

    def do_skip_back(self) -> None:
        self._transport.skip(-_SKIP)

    def do_skip_on(self) -> None:
        self._transport.skip(_SKIP)

    def do_leap_back(self) -> None:
        self._transport.skip(-_LEAP)

    def do_leap_on(self) -> None:
        self._transport.skip(_LEAP)

    def do_seek(self) -> None:
        self._open_line("seek ")

    def do_rewind(self) -> None:
        self._transport.seek_start()

    def do_wind_on(self) -> None:
        self._transport.seek_end()

    def do_next_order(self) -> None:
        self._transport.seek_dealing(forward=True)

    def do_previous_order(self) -> None:
        self._transport.seek_dealing(forward=False)

    def do_quit(self) -> None:
        """The orders that look live are history, so there is nothing to ask."""
        self._host.leave(False)

    def _hints(self) -> tuple[tuple[str, str], ...]:
        return _HINTS

    def _route(self, key: Key) -> None:
        """The guards against words and held keys are for orders. These keys are meant to be held down."""
        keys = self._host.keys
        action = keys.bound_to(key.name, self.page.scope) or keys.bound_to(key.name, Scope.REPLAY)
        if self.dialog or self._too_small:
            super()._route(key)
        elif key.name == "escape" and self._transport.standing.seeking:
            self._transport.interrupt()
        elif action and action.scope is Scope.REPLAY:
            self.stage.staged = self.stage.message = None
            self.stage.stands_alone()
            self._run(action)
        else:
            super()._route(key)

    def _seek(self, text: str) -> None:
        place = times.read_seek(text)
        if isinstance(place, time):
            self._transport.seek(place)
        else:
            self._transport.skip(place)

    def _next_frame(self) -> None:
        if self._transport.standing == self._shown and self._desk is self._dealing.desk:
            super()._next_frame()
        elif not self._host.key_waits():
            self.draw()

    def _draw(self) -> None:
        self._keep_up()
        super()._draw()
        if not self._host.backed_up():
            self._shown = self._transport.standing
            self._line.show([bar.draw(self._shown, self.size.width)])

    def _keep_up(self) -> None:
        if self._desk is not self._dealing.desk:
            self._begin_again()
        if self._arrivals != (arrivals := self._transport.standing.arrivals):
            self._arrivals = arrivals
            self._find_the_market()
        if remark := self._transport.take_remark():
            self.stage.say(remark, "caution" if self._transport.standing.ending else "muted")

    def _begin_again(self) -> None:
        """A seek has gone back, and nothing that was read from the later desk may stay on the screen."""
        self._desk = desk = self._dealing.desk
        self._profit, self._last_whole = DayProfit(desk), None
        if self.dialog and not self.dialog.in_strip:
            self._dialog = None
        for pane in filter(None, self.pages.trade.panes):
            pane.book = desk.market.books.get(pane.key) or Book(0, Lag())
        self.pages.begin_again(self._profit)

    def _find_the_market(self) -> None:
        """A ladder stays put for as long as the market is near its cursor."""
        for pane in filter(None, self.pages.trade.panes):
            instrument = self._desk.market[pane.key]
            market = pane.market_price(instrument)
            if market is None or pane.cursor is None:
                pane.settled = False
            elif abs(pane.rows_between(pane.cursor, market, instrument)) > pane.rows // 2:
                pane.centre(instrument)
