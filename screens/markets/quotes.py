"""Columns of quotes, for any row that can name an instrument. A figure from a stale book is dimmed."""

from collections.abc import Callable, Iterable
from typing import Generic, TypeAlias, TypeVar

from protocol.desk.market import Market
from protocol.model.book import Book
from protocol.model.instrument import Instrument, Unit
from protocol.model.price import Price, decimal, rounded, spaced
from protocol.model.terms import Side
from screens import daily_files, figures
from screens.figures import written
from widgets.lines import Line, Span
from widgets.table import Column

Row = TypeVar("Row")
Figure: TypeAlias = Callable[[Book, Instrument], Span]

STALE: Span = ("STALE", "loss strong")
"""Not a badge, whose letters would vanish into a selected row."""

_INKS = {Side.BUY: "bid", Side.SELL: "offer"}


class Quotes(Generic[Row]):
    def __init__(self, market: Market, key_of: Callable[[Row], str | None]) -> None:
        self._market = market
        self._key_of = key_of

    def column(self, title: str, width: int, figure: Figure, need: int = 0) -> Column[Row]:
        def cell(row: Row) -> Span:
            key = self._key_of(row)
            if key is None:
                return "", ""
            book = self._market.books[key]
            text, ink = figure(book, self._market[key])
            return text, "stale" if book.stale else ink

        return Column(title, width, cell, right=True, need=need)

    def state(self) -> Column[Row]:
        def cell(row: Row) -> Span:
            key = self._key_of(row)
            if key is None:
                return "not listed", "muted"
            return state(self._market.books[key], self._market[key])

        return Column("state", 10, cell)

    def touch(self) -> list[Column[Row]]:
        return [
            self.column("size", 5, size(Side.BUY), need=3),
            self.column("bid", 7, best(Side.BUY)),
            self.column("offer", 7, best(Side.SELL)),
            self.column("size", 5, size(Side.SELL), need=3),
            self.column("last", 7, last),
            self.column("change", 6, figures.change, need=1),
            self.column("volume", 6, volume, need=2),
        ]


def stale_among(market: Market, keys: Iterable[str | None]) -> str:
    books = [market.books[key] for key in keys if key is not None]
    stale = sum(book.stale for book in books)
    return "" if not stale else "STALE" if stale == len(books) else f"{stale} STALE"


def state(book: Book, instrument: Instrument) -> Span:
    return STALE if book.stale else figures.state(book, instrument)


def best(side: Side) -> Figure:
    return lambda book, instrument: (written(book.best(side), instrument), _INKS[side])


def size(side: Side) -> Figure:
    return lambda book, _: ("".join(spaced(level.quantity) for level in book.depth(side, 1)), "muted")


def last(book: Book, instrument: Instrument) -> Span:
    return written(book.last.price if book.last else None, instrument), "strong"


def close(book: Book, instrument: Instrument) -> Span:
    return written(instrument.previous_close, instrument), "muted"


def volume(book: Book, instrument: Instrument) -> Span:
    return _count(book.statistics.volume)


def open_interest(market: Market) -> Figure:
    def figure(book: Book, instrument: Instrument) -> Span:
        live = book.statistics.open_interest
        facts = market.almanac.contract(instrument) if live is None else None
        return _filed(_count(facts.open_interest)[0]) if facts else _count(live)

    return figure


def volatility(market: Market) -> Figure:
    def figure(book: Book, instrument: Instrument) -> Span:
        live = book.statistics.volatility
        facts = market.almanac.contract(instrument) if live is None else None
        return _filed(_percent(facts.volatility)) if facts else (_percent(live), "muted")

    return figure


def last_or_settlement(book: Book, instrument: Instrument) -> Span:
    """An option that is priced in volatility settles at a premium, so its close stands for that."""
    if book.last or instrument.settlement is None:
        return last(book, instrument)
    price = instrument.previous_close if instrument.unit is Unit.VOLATILITY else instrument.settlement
    return _filed(written(price, instrument))


def footnote(market: Market, instrument: Instrument | None) -> Line:
    """What the star means, wherever it may appear."""
    if instrument is None or market.almanac.contract(instrument) is None:
        return ()
    return ("* from the ", "muted"), daily_files.dated(market.almanac, market.day)


def _filed(text: str) -> Span:
    return text and f"*{text}", "muted"


def _percent(percent: Price | None) -> str:
    return "" if percent is None else f"{decimal(rounded(percent, 1), 1)}%"


def _count(number: int | None) -> Span:
    return "" if number is None else spaced(number), ""
