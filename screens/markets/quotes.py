"""Columns of quotes, for any row that can name an instrument. A figure from a stale book is dimmed."""

from collections.abc import Callable, Iterable
from typing import Generic, TypeAlias, TypeVar

from protocol.desk.market import Market
from protocol.model.book import Book
from protocol.model.instrument import Instrument
from protocol.model.price import decimal, rounded, spaced
from protocol.model.terms import Side
from screens import figures
from screens.figures import written
from widgets.lines import Span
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


def open_interest(book: Book, instrument: Instrument) -> Span:
    return _count(book.statistics.open_interest)


def volatility(book: Book, instrument: Instrument) -> Span:
    percent = book.statistics.volatility
    return "" if percent is None else f"{decimal(rounded(percent, 1), 1)}%", "muted"


def _count(number: int | None) -> Span:
    return "" if number is None else spaced(number), ""
