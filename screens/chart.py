"""The chart of an instrument's day: price, volume and the dealer's own fills."""

from collections import defaultdict
from collections.abc import Sequence

from protocol.desk.orders import Fill
from protocol.model.bars import Bar, summed
from protocol.model.day import second_of_day
from protocol.model.instrument import Instrument
from protocol.model.price import divide, rounded, spaced
from protocol.model.terms import Side
from screens import spot
from screens.figures import written
from screens.parts import Bench, Dialog
from screens.search import Search
from screens.strip import LEAST_ROWS
from widgets import candles
from widgets.candles import Candle
from widgets.keys import Key
from widgets.lines import Line, Span, boxed, hints, inked

_STRETCHES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 300, 600, 900, 1800, 3600)
"""The seconds that one candle may span."""
_MOVES = {"left": -1, "right": 1, "pageup": -10, "pagedown": 10, "home": -86_400, "end": 86_400}
_REDRAW_EVERY = 0.5


class Chart(Dialog):
    def __init__(self, bench: Bench, instrument: Instrument) -> None:
        self._bench = bench
        self._instrument = instrument
        self._chosen: int | None = None
        """The stretch that the dealer has zoomed to. With none, the whole day is fitted."""
        self._cursor: int | None = None
        """A second of the day. With none, the cursor follows the market."""
        self._stretch, self._day = 1, range(1)
        self._drawn: tuple[object, list[Line]] = (None, [])
        bench.dealing.watch(instrument.key)

    def press(self, key: Key) -> None:
        self._drawn = (None, [])
        if key.name in _MOVES:
            second = (self._day[-1] if self._cursor is None else self._cursor) + _MOVES[key.name] * self._stretch
            self._cursor = None if second >= self._day[-1] else max(second, self._day[0])
        elif key.name in ("+", "-"):
            place = _STRETCHES.index(self._stretch) + (1 if key.name == "-" else -1)
            self._chosen = self._stretch = _STRETCHES[max(min(place, len(_STRETCHES) - 1), 0)]
        elif key.name == " ":
            self._chosen = self._cursor = None
        elif key.name == "/":
            market = self._bench.dealing.desk.market
            self._bench.open(Search(market, lambda chosen: self._bench.open(Chart(self._bench, chosen)), "chart it"))
        elif key.is_letter:
            # The letter that opened it was the start of a word, such as `gfi`.
            self.closed = True
            self._bench.stage.mistake_for_word()

    def paste(self, text: str) -> None:
        """There is nothing to fill in."""

    def draw(self, width: int, height: int) -> list[Line]:
        """A busy share trades in every frame, and drawing its whole day that often would hold up the keys."""
        dealing = self._bench.dealing
        book, made = spot.book_of(dealing, self._instrument.key), dealing.desk.blotter.fills
        height -= 2 * LEAST_ROWS  # It is centred, and must leave the notices in view.
        moment = dealing.now().timestamp() // _REDRAW_EVERY
        state = (moment, len(made), book.stale, width, height)
        if state != self._drawn[0]:
            # The first has strategies and NUTRON's fills, and the second has the legs.
            every = dict.fromkeys([*made, *made.in_positions])
            fills = [fill for fill in every if fill.instrument == self._instrument.key and fill.standing]
            body = self._body(book.tape.bars(), book.tape.resolution, fills, (width - 2, height - 2))
            name = f"{self._instrument.symbol} {self._instrument.name}".strip()
            lines = boxed(
                [inked(line, "stale") for line in body] if book.stale else body,
                width,
                height,
                ink="active",
                title=(("Chart ", "key"), (name, "strong")),
                corner=((" STALE ", "alarm"),) if book.stale else ((f"{_in_words(self._stretch)} a candle", "muted"),),
                footer=hints(("← →", "read"), ("+ -", "zoom"), ("Space", "all day"), ("/", "another"), ("Esc", "back")),
            )
            self._drawn = (state, lines)
        return self._drawn[1]

    def _body(self, bars: list[Bar], finest: int, fills: Sequence[Fill], size: tuple[int, int]) -> list[Line]:
        seconds = [*(each for bar in bars for each in (bar.first, bar.last)), *map(_second_of, fills)]
        if not seconds:
            return [((" No trades seen yet today.", "muted"),)]
        decimals, (width, height) = self._instrument.decimals, size
        prices = [*(price for bar in bars for price in (bar.low, bar.high)), *(fill.price for fill in fills)]
        margin = candles.margin_for((min(prices), max(prices)), decimals)
        room, self._day = width - margin - 1, range(min(seconds), max(seconds) + 1)
        fitting = (each for each in _STRETCHES if self._day[-1] // each - self._day[0] // each < room)
        self._stretch = stretch = max(self._chosen or next(fitting, _STRETCHES[-1]), finest)
        sums, ours = summed(bars, stretch), defaultdict(list)
        for fill in fills:
            ours[_second_of(fill) // stretch].append(fill)
        first, last = self._day[0] // stretch, self._day[-1] // stretch
        cursor = last if self._cursor is None else max(min(self._cursor // stretch, last), first)
        start = max(min(cursor - room // 2, last - room + 1), first)
        places = range(start, min(start + room, last + 1))
        shown = [
            Candle(_time(place * stretch, stretch), sums.get(place), [(each.side, each.price) for each in ours[place]])
            for place in places
        ]
        reading = self._reading(shown[cursor - start], ours[cursor])
        if not any(each.bar or each.fills for each in shown):
            return [reading]
        return [reading, *candles.draw(shown, cursor - start, decimals, margin, (width, height - 1))]

    def _reading(self, candle: Candle, fills: Sequence[Fill]) -> Line:
        spans: list[Span] = [(f" {candle.label}", "strong")]
        for side, did, ink in ((Side.BUY, "bought", "bid"), (Side.SELL, "sold", "offer")):
            if quantity := sum(fill.quantity for fill in fills if fill.side is side):
                average = divide(sum(fill.quantity * fill.price for fill in fills if fill.side is side), quantity)
                at = written(rounded(average, self._instrument.decimals + 2), self._instrument)
                spans.append((f"  {did} {spaced(quantity)} @ {at}", f"{ink} strong"))
        if (bar := candle.bar) is None:
            return (*spans, ("  no trades", "muted"))
        for name, price in (("O", bar.open), ("H", bar.high), ("L", bar.low), ("C", bar.close)):
            spans += [(f"  {name} ", "muted"), (written(price, self._instrument), "")]
        return (*spans, ("  vol ", "muted"), (spaced(bar.volume), ""))


def _second_of(fill: Fill) -> int:
    return second_of_day(fill.time)


def _time(second: int, stretch: int) -> str:
    return f"{second // 3600:02d}:{second // 60 % 60:02d}" + f":{second % 60:02d}" * (stretch < 60)


def _in_words(seconds: int) -> str:
    return f"{seconds} s" if seconds < 60 else f"{seconds // 60} min"
