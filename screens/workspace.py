"""The whole screen, and the one owner of every key.

Nothing here has Textual's focus or bindings. Each key is handled to the end before the next is looked at, so
what is typed at any speed does exactly what it would do typed slowly.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from textual import events
from textual.widget import Widget

from protocol.desk import wishes as w
from protocol.desk.dealing import Dealing
from screens import status
from screens.actions import Action, Scope
from screens.bell import Bell
from screens.host import Host, Verb
from screens.pages import Pages
from screens.palette import Palette
from screens.parts import Bench, Dialog, Page
from screens.phrases import ALERT_PHRASES, DEAL_PHRASES, DERIVATIVE_PHRASES, PHRASES, RFQ_PHRASES, SILO_PHRASES, Phrase
from screens.quit import Quit, under_way
from screens.risk.profit import DayProfit
from screens.stage import Stage
from screens.strip import Strip
from widgets.canvas import Canvas, Easel
from widgets.captions import renaming
from widgets.keys import Key
from widgets.lines import Line, width_of, wrapped

if TYPE_CHECKING:
    from protocol.desk.baskets.basket import Basket

FRAME = 1 / 20
SMALLEST = (72, 20)

_WHOLE_FRAMES = 4
"""A second, at the least."""

LOADED_LATER = (
    *("order_line", "ticket", "blotter", "system", "help", "deals.page", "markets.page"),
    *("silos.page", "silos.spot_page", "rfq.page", "risk.page"),
)
"""The modules of `screens` that the first frame does without. Each takes a few milliseconds to load."""

_LOAD_EVERY = 0.1
_NO_PASTE = "A paste does nothing here. Press : to paste an order line, or / a symbol."


class Workspace(Easel, inherit_bindings=False):
    AUTO_FOCUS = ""
    badge = ""
    """In the header, in place of PRACTICE."""

    def __init__(self, dealing: Dealing, host: Host) -> None:
        super().__init__()
        self.stage = Stage(dealing, host.keys)
        self._dialog: Dialog | None = None
        self._dealing = dealing
        self._host = host
        self._bench = Bench(
            dealing,
            self.stage,
            self._open,
            self._open_line,
            partial(self._open_line, only_stages=True),
            host.key_waits,
            host.monotonic,
        )
        self._profit = DayProfit(dealing.desk)
        self.pages = Pages(self._bench, self._profit, host, lambda: self.call_after_refresh(self.draw), self._place)
        self._faults = [Phrase(name, verb.does, verb.usage, f"{name} ") for name, verb in host.verbs.items()]
        self._strip = Strip(dealing, self.stage)
        self._bell = Bell(dealing.desk.occasions, host.rings_for)
        self._history: list[str] = []
        self._canvases = {name: Canvas(id=name) for name in ("header", "strip", "status", "dialog", "too-small")}
        self.overlays = (self._canvases["too-small"], self._canvases["dialog"])
        self._too_small = False
        self._draw_soon = False
        self._last_whole: object = None
        self._killed_at = float("-inf")
        self.stage.on_word = lambda: self.pages.ladders.heard_word()

    @property
    def dialog(self) -> Dialog | None:
        """One may close between keys, when what it staged has gone."""
        return None if self._dialog is None or self._dialog.closed else self._dialog

    @property
    def page(self) -> Page:
        return self.pages.current

    def compose(self) -> Iterator[Widget]:
        yield self._canvases["header"]
        yield from self.pages
        yield from (self._canvases[name] for name in ("strip", "status", "too-small", "dialog"))

    def on_mount(self) -> None:
        self.pages.do_trade()
        self.set_interval(FRAME, self._next_frame)

    def on_screen_resume(self, event: events.ScreenResume) -> None:
        """Textual would style everything again, and paint it blank at each of three layouts, before the first frame."""
        event.refresh_styles = False
        self._measure()
        self.pages.trade.fit(self.app.size)
        unpainted = ExitStack()
        unpainted.enter_context(self.app.batch_update())
        self.call_later(self._draw_first, unpainted)

    def on_resize(self) -> None:
        self._measure()
        for page in self.pages:
            page.fit(self.size)
        if self._too_small:
            self.look_away("the terminal is too small")
            self._dialog = None
        self.call_after_refresh(self.draw)

    def press(self, key: Key) -> None:
        self.pages.ladders.watch_arming(key.time)
        if self._host.backed_up():
            self.pages.ladders.disarm("the terminal is not keeping up")
        if key.name in self._host.keys.kill:
            self.stage.staged = None
        self.stage.hear(key)
        try:
            self._route(key)
        except w.InputError as error:
            self.stage.refuse(str(error))
        if self.stage.staged and self.stage.staged.due is not None:
            self.set_timer(max(self.stage.staged.due - self._host.monotonic(), 0) + 0.001, self._settle_in_turn)
        self._after_input()

    def paste(self, text: str) -> None:
        """A paste can fill a field. It is never a key, so it never sends."""
        try:
            if self.dialog:
                self.dialog.paste(text)
            else:
                self.stage.staged = self.stage.message = None
                self.pages.ladders.disarm()
                if self.page is self.pages.trade and not self._too_small and len(text.strip().splitlines()) > 1:
                    from screens import basket

                    basket.load(self._bench, w.Load(pasted=text), self.stage.refuse)
                elif self._too_small or not self.page.paste(text):
                    self.stage.say(_NO_PASTE, "caution")
        except w.InputError as error:
            self.stage.refuse(str(error))
        self._after_input()

    def look_away(self, why: str) -> None:
        """The dealer may not be watching, so nothing stays one key from being sent."""
        self.pages.ladders.disarm(why)
        if self.dialog:
            self.dialog.look_away()
        if self.stage.staged and self.stage.staged.due is None:
            self.stage.discard()

    def draw(self) -> None:
        with self.frame():
            self._draw()

    def _next_frame(self) -> None:
        """On Trade, only the market is drawn in every frame. The rest waits for a key, the desk or the clock."""
        if self._host.key_waits():
            return
        if self._bell.is_due(self._host.monotonic()):
            self.app.bell()
        state = (self._dealing.desk.revision, int(self._dealing.now().timestamp() * _WHOLE_FRAMES))
        is_timed = self.pages.trade.armed or (self.stage.staged and self.stage.staged.due is not None)
        is_plain = self.page is self.pages.trade and not (self.dialog or is_timed)
        if state != self._last_whole or not is_plain or self._too_small or self._host.backed_up():
            self._last_whole = state
            self.draw()
            return
        self._profit.carry_on(self._host.monotonic())
        with self.frame():
            self.pages.trade.draw_market()

    def _draw(self) -> None:
        self._draw_soon = False
        now = self._host.monotonic()
        self.pages.ladders.watch_arming(now)
        self.stage.expire(now)
        if self.stage.staged and self.stage.staged.due is not None and now >= self.stage.staged.due:
            self._settle_in_turn()
        if self._host.backed_up():
            self.pages.ladders.disarm("the terminal is not keeping up")
            return
        if self.dialog:
            self.dialog.poll()
        (width, height), canvases, keys = self.size, self._canvases, self._host.keys
        self._draw_dialog()
        canvases["too-small"].display = self._too_small
        if self._too_small:
            text = (
                f"The terminal is too small: {width}×{height}. Make it 80×24 or larger. "
                f"Until then only {keys.label_of('kill')} (kill) and {keys.label_of('quit')} (quit) work."
            )
            canvases["too-small"].show([] if self.dialog else wrapped([(text, "caution")], width))
            return
        links = self._dealing.links()
        prompt = self.dialog.draw(width - 2, height) if self.dialog and self.dialog.in_strip else None
        releasing = self._basket_progress(width - 2)
        taken = bool(self.dialog or releasing) or self.pages.ladders.armed or self.page.takes_escape
        on_ladder = self.page is self.pages.trade
        with renaming(keys.renamed(self.page.scope)):
            strip = self._strip.draw(prompt, links, width - 2, escape_is_taken=taken, on_ladder=on_ladder)
        strip = [*releasing, *strip]
        canvases["strip"].resize_to(None, len(strip))
        canvases["strip"].show(strip)
        self.page.hosted = self.dialog if self.dialog and self.dialog.in_page else None
        self._profit.keep_up(now)
        # A dialog's own keys are never remapped, whatever the same keys do on its page.
        with renaming(keys.renamed(Scope.EVERYWHERE if self.page.hosted else self.page.scope)):
            header = status.header(self._dealing, self.pages.tabs, self.page.name_on_tab, width, self.badge)
            canvases["header"].show([header])
            bar = status.status_bar(self._dealing, links, self._profit.count, self._hints(), width)
            canvases["status"].show([bar])
            self.page.draw(now)

    def method_for(self, action: Action) -> Callable[[], None]:
        name = f"do_{action.verb.replace(' ', '_')}"
        doer = self.page if action.scope is not Scope.EVERYWHERE else self if hasattr(self, name) else self.pages
        method: Callable[[], None] = getattr(doer, name)
        return method

    def do_line(self) -> None:
        self._open_line("")

    def do_kill(self) -> None:
        self.pages.ladders.disarm()
        # A held key would otherwise fill the throttle with sweeps.
        if not self._dealing.desk.killed or self.stage.key.time - self._killed_at > 1:
            self._killed_at = self.stage.key.time
            self._dealing.submit(w.Kill())

    def do_resume(self) -> None:
        self.stage.offer(w.Resume(), wait=0)

    def do_dismiss(self) -> None:
        basket = self._releasing
        if basket or self.pages.ladders.armed:
            self.pages.ladders.disarm("b and s stage again")
            if basket:
                basket.stop("You pressed Esc.")
        elif self._dealing.desk.unseen:
            self._dealing.see_notices(1)

    def do_dismiss_all(self) -> None:
        if self._dealing.desk.unseen:
            self._dealing.see_notices(len(self._dealing.desk.unseen))

    def do_basket(self) -> None:
        from screens.basket import BasketTable

        if self._dealing.basket is None:
            raise w.InputError("No basket is loaded. Enter load FILE, or paste several orders.")
        self._open(BasketTable(self._bench, self._dealing.basket))

    def do_help(self) -> None:
        from screens.help import Help

        self._open(Help(self.page.scope, self._faults, self._host.keys))

    def do_palette(self) -> None:
        def start(phrase: Phrase) -> None:
            self._open_line(phrase.opens, f"{phrase.does}: {phrase.example}")

        phrases = [*PHRASES, *DERIVATIVE_PHRASES, *DEAL_PHRASES, *SILO_PHRASES, *RFQ_PHRASES, *self._faults]
        phrases += ALERT_PHRASES
        self._open(Palette(self._host.keys, self.page.scope, self._run, phrases, start))

    def do_theme_dark(self) -> None:
        self.app.theme = "dark"

    def do_theme_light(self) -> None:
        self.app.theme = "light"

    def do_theme_contrast(self) -> None:
        self.app.theme = "contrast"

    def do_quit(self) -> None:
        if self._dealing.basket:
            self._dealing.basket.stop("You asked to quit.")
        desk = self._dealing.desk
        if desk.blotter.live or desk.rfqs.at_risk or desk.auto_quotes.running or under_way(desk):
            self._open(Quit(self._dealing, self._host.leave))
        else:
            self._host.leave(False)

    @property
    def _releasing(self) -> "Basket | None":
        basket = self._dealing.basket
        return basket if basket and basket.under_way else None

    def _measure(self) -> None:
        """Textual works its size out afresh at each asking, which Enter should not wait for."""
        self._too_small = self.size.width < SMALLEST[0] or self.size.height < SMALLEST[1]

    def _hints(self) -> tuple[tuple[str, str], ...]:
        return self.page.hints()

    def _route(self, key: Key) -> None:
        keys = self._host.keys
        if self.dialog and key.name not in keys.over_any_dialog:
            if key.name in ("escape", "ctrl+c"):
                self.dialog.escape()
            else:
                self.dialog.press(key)
            return
        if not (self.dialog and self.dialog.outlasts_a_kill and key.name in keys.kill):
            self._dialog = None
        if self._too_small and key.name not in keys.when_too_small:
            return
        if key.name != "enter":
            self.stage.message = None
        stops_a_basket = key.name == "escape" and self._releasing
        if self.stage.takes(key) or (not stops_a_basket and self.page.takes(key)):
            return
        if self.stage.in_word and not keys.is_harmless(key.name, self.page.scope, self.page.harmless_letters):
            self.stage.mistake_for_word()
        elif action := keys.bound_to(key.name, self.page.scope):
            self._run(action)
        elif key.name == "ctrl+c":
            self.stage.say("To quit, press Ctrl+Q.")
        elif key.is_printable and not key.name.isdigit():
            self.stage.mistake_for_word()

    def _run(self, action: Action, rest: str = "") -> None:
        self.method_for(action)()

    def _open(self, dialog: Dialog) -> None:
        self.pages.ladders.disarm()
        self._dialog = dialog

    def _open_line(self, text: str, example: str = "", *, only_stages: bool = False) -> None:
        from screens.order_line import OrderLine

        verbs = {
            action.verb: Verb(action.does, partial(self._run, action))
            for action in self._host.keys.available(self.page.scope)
        }
        verbs["chart"] = Verb("Chart a day's price and volume, with your fills", self._chart, "chart NPN")
        verbs |= self.page.verbs()
        verbs |= self._host.verbs
        line = OrderLine(self._bench, self._history, verbs, self.pages.show, text, example, only_stages=only_stages)
        self._open(line)

    def _chart(self, name: str) -> None:
        from screens.chart import Chart

        if name:
            self._open(Chart(self._bench, self._dealing.desk.market.find(name)))
        elif hasattr(self.page, "do_chart"):
            self.page.do_chart()
        else:
            raise w.InputError("Name an instrument, as in: chart NPN")

    def _draw_first(self, unpainted: ExitStack) -> None:
        with unpainted:
            self.draw()
        self.call_later(self._host.drawn)
        self._load_ahead(LOADED_LATER)

    def _load_ahead(self, modules: tuple[str, ...]) -> None:
        """One at a time, so that the first key to want one need not; and never while an order is a key away."""

        def load() -> None:
            if self.stage.staged or self.dialog or self.pages.ladders.armed:
                self._load_ahead(modules)
            else:
                import_module(f"screens.{modules[0]}")
                self._load_ahead(modules[1:])

        if modules:
            self.set_timer(_LOAD_EVERY, load)

    def _place(self, page: Page) -> None:
        page.fit(self.size)
        self.mount(page, after=self.pages.trade)

    def _settle_in_turn(self) -> None:
        """Through the app's own queue, so that any key that had already arrived is heard first."""
        self.app.call_later(self.stage.settle, self._host.monotonic())

    def _after_input(self) -> None:
        if not self._draw_soon:
            self._draw_soon = True
            self.call_later(self.draw)

    def _basket_progress(self, width: int) -> list[Line]:
        basket = self._releasing
        if basket is None:
            return []
        from screens.basket import BasketTable, progress

        return [] if isinstance(self.dialog, BasketTable) else [progress(self._dealing, basket, width)]

    def _draw_dialog(self) -> None:
        canvas, dialog = self._canvases["dialog"], self.dialog
        canvas.display = dialog is not None and not dialog.in_strip and not dialog.in_page
        if dialog and canvas.display:
            # It leaves the header in view, where the kill switch shows.
            lines = dialog.draw(self.size.width, self.size.height - (0 if self._too_small else 2))
            canvas.resize_to(width_of(lines[0]), len(lines))
            canvas.show(lines)
