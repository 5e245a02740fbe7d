"""Which row of a ladder a price is on, where a row stands for several ticks.

Bids are rounded down to a row and offers up. So the two never meet on a row unless they do in the book, and a row's
own price is the least aggressive of those that it holds, on either side.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from operator import itemgetter

from protocol.desk.reader import is_number
from protocol.desk.wishes import InputError
from protocol.model.book import Book, Depth
from protocol.model.price import Price, spaced
from protocol.model.terms import Side
from protocol.model.ticks import Ticks

STEPS = (1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000)
MOST = STEPS[-1]

_EVERY_LEVEL = 1 << 30
_price_of, _quantity_of, _orders_of = itemgetter(0), itemgetter(1), itemgetter(2)


def read_ticks(text: str) -> int:
    """Raises InputError."""
    digits = text.strip()
    if not is_number(digits) or not 1 <= int(digits) <= MOST:
        raise InputError(f"A row stands for a whole number of ticks from 1 to {spaced(MOST)}, as in: ticks 25")
    return int(digits)


class Grouping:
    def __init__(self, ticks: Ticks, count: int, book: Book) -> None:
        self.is_plain = count == 1
        self.grid = ticks if self.is_plain else Ticks(tuple((start, tick * count) for start, tick in ticks.bands))
        """The rows' prices. Each is on a tick."""
        self._book = book

    def row(self, price: Price, side: Side | None = None) -> Price:
        """What has no side, such as a trade, is on the nearest row."""
        if self.is_plain:
            return price
        below, above = self._around(price)
        if side is None:
            return below if price - below <= above - price else above
        return below if self._rounds_down(side) else above

    def occupied(self) -> set[Price]:
        """The rows that hold orders."""
        if self.is_plain:
            return self._book.prices()
        return {self.row(price, side) for side in Side for price in self._book.half(side).prices()}

    def depth(self, side: Side, rows: Sequence[Price]) -> list[Depth | None]:
        book = self._book
        if self.is_plain:
            return [book.at(side, row) for row in rows]
        levels = book.half(side).best(_EVERY_LEVEL, highest_first=False)
        found: list[Depth | None] = []
        for row in rows:
            if self._rounds_down(side):
                start, end = (bisect_left(levels, edge, key=_price_of) for edge in (row, self.grid.step(row, 1)))
            else:
                start, end = (bisect_right(levels, edge, key=_price_of) for edge in (self.grid.step(row, -1), row))
            held = levels[start:end]
            orders = sum(map(_orders_of, held)) if book.top_orders is None else book.top_orders.get(side)
            found.append(Depth(row, sum(map(_quantity_of, held)), orders) if held else None)
        return found

    def volumes(self, rows: Sequence[Price]) -> list[int]:
        traded = self._book.tape.traded
        if self.is_plain:
            return [traded.get(row, 0) for row in rows]
        prices, found = sorted(traded), []
        for row in rows:
            start, end = (bisect_right(prices, (row + self.grid.step(row, way)) // 2) for way in (-1, 1))
            found.append(sum(map(traded.__getitem__, prices[start:end])))
        return found

    def _rounds_down(self, side: Side) -> bool:
        return (side is Side.BUY) != self._book.inverse

    def _around(self, price: Price) -> tuple[Price, Price]:
        if len(self.grid.bands) > 1:
            return self.grid.floor(price), self.grid.ceiling(price)
        step = self.grid.bands[0][1]
        return price - price % step, price + -price % step
