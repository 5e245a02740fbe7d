"""The panel under a table of quotes: a chart, and the selected instrument's terms and day."""

from collections.abc import Callable

from protocol.desk.market import Market
from protocol.model.book import PRICE_FORMING, Book
from protocol.model.instrument import Instrument
from protocol.model.price import decimal
from screens import figures
from screens.figures import written
from screens.markets import quotes
from widgets import chart
from widgets.lines import Line, boxed, inked
from widgets.tape import time_of

_FACTS_WIDTH = 38
_LABEL = 14
_STALE: Line = ((" STALE ", "alarm"),)


def framed(title: Line, body: list[Line], width: int, height: int, *, stale: bool) -> list[Line]:
    body = [inked(line, "stale") for line in body] if stale else body
    return boxed(body, width, height, title=title, corner=_STALE if stale else ())


class Detail:
    def __init__(self, market: Market) -> None:
        self._market = market
        self._charted: tuple[object, list[Line]] = (None, [])

    def draw(
        self,
        instrument: Instrument | None,
        width: int,
        height: int,
        picture: Callable[[int, int], list[Line]] | None = None,
    ) -> list[Line]:
        """`picture` takes the place of the chart of the day's trades."""
        if instrument is None:
            return boxed([], width, height, title=(("The selected instrument", "muted"),))
        book, room = self._market.books[instrument.key], width - _FACTS_WIDTH
        left = picture(room, height) if picture else self._trades(instrument, book, room, height)
        title = ((instrument.symbol, "strong"), (f" {instrument.name}".rstrip(), ""))
        right = framed(title, _facts(instrument, book), _FACTS_WIDTH, height, stale=book.stale)
        return [(*one, *other) for one, other in zip(left, right, strict=True)]

    def _trades(self, instrument: Instrument, book: Book, width: int, height: int) -> list[Line]:
        state = (instrument, len(book.tape), book.tape[-1] if book.tape else None, book.stale, width, height)
        if state != self._charted[0]:
            trades = sorted((each for each in book.tape if each.kind in PRICE_FORMING), key=lambda each: each.seconds)
            body: list[Line] = [((" No trades seen yet.", "muted"),)]
            if trades:
                ends = [(each.seconds, time_of(each)) for each in (trades[0], trades[-1])]
                points = [(each.seconds, each.price) for each in trades]
                body = chart.draw(points, ends, instrument.decimals, (width - 2, height - 2))
            title = (("Trades ", "muted"), (instrument.symbol, ""))
            self._charted = (state, framed(title, body, width, height, stale=book.stale))
        return self._charted[1]


def _facts(instrument: Instrument, book: Book) -> list[Line]:
    """The most needed first, as a small terminal has room for only a few."""
    day, size = book.statistics, figures.contract_size(instrument)
    facts = {
        "priced in": f"{instrument.unit}, tick {decimal(instrument.tick, instrument.decimals)}",
        "contract": size + (f", {instrument.expiry:%d %b %Y}" if instrument.expiry else ""),
        "daily limits": figures.daily_limits(instrument),
        "day's range": " to ".join(written(price, instrument) for price in (day.low, day.high) if price is not None),
        "last close": written(instrument.previous_close, instrument),
        "open": written(day.open, instrument),
        "open interest": quotes.open_interest(book, instrument)[0],
        "volatility": quotes.volatility(book, instrument)[0],
        "volume": quotes.volume(book, instrument)[0],
        "ISIN": instrument.isin,
    }
    return [((f" {name:{_LABEL}}", "muted"), (value, "")) for name, value in facts.items() if value]
