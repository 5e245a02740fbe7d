"""A basket's review table: each row with its refusal, its warning or its order, and the Enter that releases them."""

from collections.abc import Callable
from functools import partial
from math import ceil

from protocol.desk import words
from protocol.desk.baskets.basket import Basket, Step
from protocol.desk.baskets.check import Row
from protocol.desk.baskets.written import Source
from protocol.desk.dealing import Dealing
from protocol.desk.wishes import Load
from protocol.model.events import State
from protocol.model.price import rand, spaced
from protocol.model.terms import Side
from protocol.model.text import plural, printable
from screens.file_reading import Reading
from screens.parts import Bench, Dialog
from screens.stage import IDLE, KEY_REPEAT, PAUSE
from widgets.keys import Key
from widgets.lines import Line, Span, bar, boxed, fitted, hints, wrapped
from widgets.table import Column, Table

SEEN_AFTER = 0.25
"""An Enter that comes sooner than this after the verdict was drawn was not an answer to it."""

_LATEST = 2.0
"""As for any request that has had to wait."""
_WIDEST = 132
_DETAIL = 3


def load(bench: Bench, command: Load, failed: Callable[[str], None]) -> None:
    def show(source: Source) -> None:
        bench.open(BasketTable(bench, bench.dealing.open_basket(source)))

    bench.open(Reading(command.path or "the paste", partial(bench.dealing.read_basket, command), show, failed))


def progress(dealing: Dealing, basket: Basket, width: int) -> Line:
    """One line, which is also shown under every page while the table is closed."""
    if basket.busy:
        done, whole, text = basket.check.done, len(basket.rows), f"{basket.state}:"
    else:
        done, whole, text = basket.released, len(basket.check.to_send), "sent"
    figure = f" {basket.source.name} {text} {spaced(done)} of {spaced(whole)}"
    wait = ceil((basket.waits_until - dealing.now()).total_seconds()) if basket.waits_until else 0
    waiting = f" · {wait} s for max_orders_a_minute" * (wait > 0)
    stop = (("  ", ""), *hints(("Esc", "stop"))) if basket.under_way else ()
    return fitted([*bar(done, whole, width // 6), (figure, "strong"), (waiting, "caution"), *stop], width)


class BasketTable(Dialog):
    outlasts_a_kill = True

    def __init__(self, bench: Bench, basket: Basket) -> None:
        self._bench = bench
        self._basket = basket
        self._last = Key("", bench.monotonic())
        self._shown_at: float | None = None
        """When the dealer was first shown that it is ready."""
        self._due: float | None = None
        self._was_away = False
        self._pointed: object = None
        self._account: tuple[object, str] = (None, "")
        self._table = Table[Row](
            [
                Column("row", 3, lambda row: (str(row.number), "muted"), right=True),
                Column("order", 20, self._order),
                Column("account", 7, lambda row: (row.terms.account if row.terms else "", ""), need=1),
                Column("lasts", 5, lambda row: (row.terms.time_in_force if row.terms else "", "muted"), need=2),
                Column("value", 5, lambda row: ("" if row.value is None else rand(row.value), ""), right=True),
                Column("", 12, self._fate),
            ]
        )
        self._table.set_items(basket.rows)
        if basket.state is Step.CHECKED:
            # It has been brought back, and its warnings may be hours old.
            basket.check_again()

    def press(self, key: Key) -> None:
        last, self._last, self._due = self._last, key, None
        moves = {"up": -1, "down": 1, "home": -len(self._basket.rows), "end": len(self._basket.rows)}
        if key.name == "enter":
            self._enter(key, last)
        elif key.name in moves:
            self._table.move(moves[key.name])
        elif key.name in ("pageup", "pagedown"):
            self._table.turn(1 if key.name == "pagedown" else -1)
        elif key.name == "tab":
            self._next_problem(self._table.selected)
        elif key.name == "ctrl+r":
            self._check_again()
        elif key.name == ":":
            self._bench.open_line("")

    def paste(self, text: str) -> None:
        self._shown_at = self._due = None

    def escape(self) -> None:
        self._due, self.closed = None, not self._basket.under_way
        self._basket.stop("You pressed Esc.")

    def look_away(self) -> None:
        self._due, self._was_away = None, True

    def poll(self) -> None:
        now = self._bench.monotonic()
        if now - self._last.time > IDLE and self._shown_at is not None and now - self._shown_at > IDLE:
            self.look_away()
        if self._due is not None and now >= self._due and not self._bench.key_waits():
            # A terminal that was backed up holds back the frames, and with them this Enter.
            is_late = now - self._due > _LATEST
            self._due = self._shown_at = None
            if self._was_away or is_late:
                self._check_again()
            else:
                self._basket.release()

    def draw(self, width: int, height: int) -> list[Line]:
        basket, width = self._basket, min(width, _WIDEST)
        if basket.state is Step.CHECKED and self._pointed is not basket.check:
            self._pointed = basket.check
            self._next_problem(None)
        if not self._is_ready:
            self._shown_at = None
        elif self._shown_at is None:
            self._shown_at = self._bench.monotonic()
        inner, row = width - 4, self._table.selected
        above = [*self._verdict(inner)[:6], ()]
        detail = wrapped(self._detail(row), inner)[:_DETAIL] if row else []
        below = [(("─" * inner, "edge"),), *detail, *[()] * (_DETAIL - len(detail))]
        # It leaves the strip in view, where a kill counts what is still live.
        room = max(min(height - 6 - len(above) - len(below), len(basket.rows) + 1), 2)
        rows = self._table.draw(width - 2, room, "")
        above, below = ([((" ", ""), *line) for line in lines] for lines in (above, below))
        body = [*above, *rows, *[()] * (room - len(rows)), *below]
        title = (("Basket ", "key"), (basket.source.name, "strong"), (f" · {basket.source.title}", "muted"))
        corner = ((plural(len(basket.rows), "row"), "muted"),)
        return boxed(body, width, len(body) + 2, ink="active", title=title, corner=corner, footer=self._keys())

    @property
    def _is_ready(self) -> bool:
        return self._basket.state is Step.CHECKED and not self._basket.refusal

    def _enter(self, key: Key, last: Key) -> None:
        """It waits to see whether another follows, as one does when the key is held down."""
        is_held = last.name == "enter" and key.time - last.time < KEY_REPEAT
        ends_a_line = last.is_printable and key.time - last.time < PAUSE
        is_seen = self._shown_at is not None and key.time - self._shown_at >= SEEN_AFTER
        if is_seen and not (is_held or ends_a_line):
            self._due = key.time + KEY_REPEAT

    def _check_again(self) -> None:
        self._was_away, self._shown_at = False, None
        self._basket.check_again()

    def _next_problem(self, after: Row | None) -> None:
        rows = self._basket.check.refused or self._basket.check.warned
        if rows:
            row = next((each for each in rows if after and each.number > after.number), rows[0])
            self._table.go_to(self._basket.rows.index(row))

    def _keys(self) -> Line:
        basket = self._basket
        if basket.under_way:
            return hints(("Esc", "stop the rest"), ("F2", "trade meanwhile"))
        enter = "check again" if self._was_away else f"release {plural(len(basket.check.to_send), 'order')}"
        has_problems = basket.state is Step.CHECKED and bool(basket.check.refused or basket.check.warned)
        again = "check the rest" if basket.state is Step.STOPPED else "check again"
        return hints(
            *[("Enter", enter)] * self._is_ready,
            *[("Tab", "next problem")] * has_problems,
            *[("^R", again)] * (basket.state in (Step.CHECKED, Step.STOPPED) and not self._is_ready),
            ("Esc", "close"),
        )

    def _verdict(self, width: int) -> list[Line]:
        basket, check = self._basket, self._basket.check
        if basket.busy or basket.under_way:
            return [progress(self._bench.dealing, basket, width), ()]
        if basket.state is Step.RELEASED:
            return [(("Released: ", "gain"), (self._who_went(), "strong")), ()]
        if basket.state is Step.STOPPED:
            why = wrapped([(" STOPPED ", "alarm"), (f" {basket.why}", "")], width)[:3]
            return [*why, *wrapped([(self._who_went(), "strong")], width)]
        buys, sells = (check.values[side] for side in Side)
        totals = [("buys ", "muted"), (rand(buys), "bid"), ("  sells ", "muted"), (rand(sells), "offer")]
        totals += [("  together ", "muted"), (rand(buys + sells), "strong")]
        warned = f" {plural(len(check.warned), 'row')} with a warning." * bool(check.warned)
        said = [("Ready: ", "gain"), (f"{plural(len(check.to_send), 'order')}.", "strong"), (warned, "caution")]
        if basket.refusal:
            said = [(" REFUSED ", "alarm"), (f" {basket.refusal}", "")]
        cautions = " ".join(filter(None, [basket.why, *basket.warnings]))
        more = wrapped([(cautions, "caution")], width) if cautions else []
        return [*wrapped(said, width), *(wrapped(totals, width) if check.to_send else ()), *more]

    def _who_went(self) -> str:
        """It visits every row, so it is not worked out for each frame."""
        state = (self._basket.check, self._bench.dealing.desk.revision)
        if self._account[0] != state:
            self._account = (state, self._basket.account())
        return self._account[1]

    def _order(self, row: Row) -> Span:
        if row.terms is None:
            line = printable(row.written.line)
            return line if len(line) <= 34 else f"{line[:33]}…", "muted"
        instrument = self._bench.dealing.desk.market[row.terms.instrument]
        return words.headline(row.terms, instrument), "bid" if row.terms.side is Side.BUY else "offer"

    def _fate(self, row: Row) -> Span:
        if order := row.order:
            if not self._basket.went(row):
                return f"✗ {order.state} #{order.number}: {order.reason}", "loss"
            if order.state in (State.SENT, State.IN_DOUBT):
                return f"? {order.state} #{order.number}", "caution"
            return f"✓ {'went before, ' * row.went_before}{order.state} #{order.number}", "gain"
        if row.refusal:
            return f"✗ {row.refusal}", "loss"
        if self._basket.state is Step.STOPPED:
            return "– not sent", "caution"
        return (f"! {row.cautions[0].text}", "caution") if row.cautions else ("", "")

    def _detail(self, row: Row) -> list[Span]:
        warnings = "".join(f"{each.text} " for each in row.cautions)
        problem = row.refusal or (row.order.reason if row.order and not self._basket.went(row) else "")
        rest = " · ".join(words.particulars(row.terms)) if row.terms else printable(row.written.line)
        return [
            (f"Row {row.number}: ", "strong"),
            (problem and f"{problem} ", "loss"),
            (warnings, "caution"),
            (rest, ""),
        ]
