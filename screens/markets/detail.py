"""The panel under a table of quotes: a chart, and the selected instrument's terms and day."""

from collections.abc import Callable, Iterable

from protocol.desk.almanac_rows import about
from protocol.desk.market import Market
from protocol.model.book import Book
from protocol.model.instrument import Instrument
from protocol.model.price import decimal, spaced
from protocol.model.trades import PRICE_FORMING
from screens import daily_files, figures
from screens.figures import written
from screens.markets import quotes
from widgets import chart
from widgets.lines import Line, beside, boxed, inked, wrapped
from widgets.tape import time_of

_FACTS_WIDTH = 38
_FILES_APART_FROM = 116
_LABEL, _SHORT_LABEL = 14, 7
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
        market, book = self._market, self._market.books[instrument.key]
        title = ((instrument.symbol, "strong"), (f" {instrument.name}".rstrip(), ""))
        filed = _share(market, instrument, _SHORT_LABEL) if width >= _FILES_APART_FROM else []
        facts = _facts(market, instrument, book, with_files=not filed)
        right = framed(title, facts, _FACTS_WIDTH, height, stale=book.stale)
        if filed:
            source = (("From the ", "muted"), daily_files.dated(market.almanac, market.day))
            right = beside(right, boxed(filed, _FACTS_WIDTH, height, title=source))
        room = width - _FACTS_WIDTH * (1 + bool(filed))
        return beside(picture(room, height) if picture else self._trades(instrument, book, room, height), right)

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


def _facts(market: Market, instrument: Instrument, book: Book, *, with_files: bool) -> list[Line]:
    """The most needed first, as a small terminal has room for only a few."""
    day, size, reference = book.statistics, figures.contract_size(instrument), market.reference(instrument.key)
    tick = instrument.ticks.at(reference.price) if reference else instrument.tick
    contract = market.almanac.contract(instrument)
    settlement = contract and contract.settlement
    facts = {
        "priced in": f"{instrument.unit}, tick {decimal(tick, instrument.decimals)}",
        "contract": size + (f", {instrument.expiry:%d %b %Y}" if instrument.expiry else ""),
        "daily limits": figures.daily_limits(instrument),
        "day's range": " to ".join(written(price, instrument) for price in (day.low, day.high) if price is not None),
        "settlement": "" if settlement is None else f"*{written(settlement, instrument)}",
        "last close": "" if settlement == instrument.previous_close else written(instrument.previous_close, instrument),
        "open": written(day.open, instrument),
        "open interest": quotes.open_interest(market)(book, instrument)[0],
        "volatility": quotes.volatility(market)(book, instrument)[0],
        "spot": f"*{written(contract.spot, instrument)}" if contract and contract.spot else "",
        "volume": quotes.volume(book, instrument)[0],
        "ISIN": instrument.isin,
    }
    lines = _labelled(facts.items(), _LABEL)
    return [*lines[:1], *_share(market, instrument, _LABEL), *lines[1:]] if with_files else lines


def _share(market: Market, instrument: Instrument, label: int) -> list[Line]:
    """What the daily files say of a share. Nothing where they do not list it."""
    facts = market.almanac.share(instrument)
    rules, pairs = facts.rules, [(each.code, each.meaning or "marked") for each in facts.markers_on(market.day)]
    markers = [inked(line, "caution") for line in _labelled(pairs, label)]
    sizes = f"{spaced(rules.least)} " + ("or more" if rules.most is None else f"to {spaced(rules.most)}")
    terms = {
        "terms": about(market.almanac, instrument) if facts.warrant else "",
        "sector": ", ".join(facts.sectors),
        "lot": spaced(instrument.lot) if rules.name else "",
        "size": sizes if rules.name else "",
    }
    return markers + _labelled(terms.items(), label)


def _labelled(facts: Iterable[tuple[str, str]], label: int) -> list[Line]:
    return [
        ((f" {'' if index else name:{label}}", "muted"), *line)
        for name, value in facts
        if value
        for index, line in enumerate(wrapped([(value, "")], _FACTS_WIDTH - label - 3))
    ]
