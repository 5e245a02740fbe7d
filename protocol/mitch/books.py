"""The hot path: MITCH bytes go straight into order-by-order books, with no object for each message."""

from collections.abc import Callable

from protocol.layout import layout_of
from protocol.mitch import messages as m
from protocol.mitch.framing import MESSAGE_HEADER, UNIT_HEADER
from protocol.model.book import Book, Lag, Level, Print, TradeKind, new_level
from protocol.model.terms import Side

_BUY, _SELL = b"B", b"S"


def _shortest_by_kind() -> list[int]:
    shortest = [MESSAGE_HEADER.size] * 256
    for record in reversed(m.CATALOGUE.records):
        shortest[record.kind] = layout_of(record).shortest
    return shortest


_SHORTEST = _shortest_by_kind()
_ADD_FIELDS = ("order_id", "side", "quantity", "instrument_id", "price", "flags")
_read_add = layout_of(m.AddOrder).reader(*_ADD_FIELDS).unpack_from
_read_attributed = layout_of(m.AddAttributedOrder).reader(*_ADD_FIELDS).unpack_from
_read_delete = layout_of(m.OrderDeleted).reader("order_id").unpack_from
_read_modify = layout_of(m.OrderModified).reader("order_id", "new_quantity", "new_price", "flags").unpack_from
_read_execute = layout_of(m.OrderExecuted).reader("order_id", "executed_quantity", "trade_id").unpack_from
_read_execute_at = (
    layout_of(m.OrderExecutedWithPrice)
    .reader("order_id", "executed_quantity", "display_quantity", "trade_id", "printable", "price")
    .unpack_from
)
_read_time = layout_of(m.Time).reader("seconds").unpack_from

_ADD, _DELETE, _EXECUTE = m.AddOrder.kind, m.OrderDeleted.kind, m.OrderExecuted.kind
_ATTRIBUTED, _MODIFY, _EXECUTE_AT = (
    m.AddAttributedOrder.kind,
    m.OrderModified.kind,
    m.OrderExecutedWithPrice.kind,
)
_TIME = m.Time.kind
_FIRST_MESSAGE = UNIT_HEADER.size
_NOT_PLAIN = m.MARKET_ORDER | m.BULLETIN_BOARD


class Books(dict[int, Book]):
    """Every book of one feed, by instrument id. `other` gets each message that is not about an order."""

    def __init__(self, other: Callable[[bytes, int], None]) -> None:
        super().__init__()
        self.lag = Lag()
        self.orders: dict[int, Level] = {}
        self.seconds = 0
        self.whole = False
        """Whether nothing has been missed, so that a book met for the first time really is empty."""
        self.in_question = False
        """Some book has turned out to be incomplete, and only a snapshot can mend it."""
        self._other = other

    def __missing__(self, instrument_id: int) -> Book:
        book = self[instrument_id] = Book(instrument_id, self.lag, self.orders)
        book.trusted = self.whole
        return book

    def distrust(self) -> None:
        self.whole = False
        for book in self.values():
            book.trusted = False

    def apply(self, unit: bytes, first: int, skip: int = 0) -> int:
        """Apply a unit whose first message is number `first`, less the `skip` already applied.

        Returns how many of its messages are now behind us: fewer than all, if one is malformed.
        """
        orders, size, at, shortest = self.orders, len(unit), _FIRST_MESSAGE, _SHORTEST
        for index in range(unit[2]):
            try:
                kind = unit[at + 2]
            except IndexError:
                return index
            length = unit[at] + unit[at + 1] * 256 if unit[at + 1] else unit[at]
            if length < shortest[kind] or at + length > size:
                return index
            if index < skip:
                pass
            elif kind == _ADD:
                order, side, quantity, instrument, price, flags = _read_add(unit, at)
                book = self[instrument]
                half = book.bids if side == _BUY else book.offers if side == _SELL else None
                if half is not None and quantity and not flags and order not in orders:
                    level = half.get(price)
                    if level is None:
                        level = half[price] = Level()
                        level.book, level.half, level.price = book, half, price
                    level[order] = quantity
                    orders[order] = level
                    book.revision += 1
                elif not self._add(order, side, quantity, instrument, price, flags):
                    return index
            elif kind == _DELETE:
                (order,) = _read_delete(unit, at)
                left = orders.pop(order, None)
                if left is not None:
                    del left[order]
                    if not left:
                        del left.half[left.price]
                    left.book.revision += 1
            elif kind == _EXECUTE:
                self._execute(*_read_execute(unit, at))
            elif kind == _ATTRIBUTED:
                if not self._add(*_read_attributed(unit, at)):
                    return index
            elif kind == _MODIFY:
                self._modify(*_read_modify(unit, at))
            elif kind == _EXECUTE_AT:
                self._execute_at(*_read_execute_at(unit, at))
            elif kind == _TIME:
                (self.seconds,) = _read_time(unit, at)
            else:
                self._other(unit[at : at + length], first + index)
            at += length
        return unit[2]

    def _add(self, order: int, side: bytes, quantity: int, instrument: int, price: int, flags: int) -> bool:
        """Any order at all, where `apply` has inlined only the usual kind. False if it is malformed."""
        if side not in (_BUY, _SELL):
            return False
        book = self[instrument]
        half = book.bids if side == _BUY else book.offers
        if order in self.orders:
            self._remove(order)
        if flags & _NOT_PLAIN:
            half, price = (book.market_bids if side == _BUY else book.market_offers), 0
        if quantity and not flags & m.BULLETIN_BOARD:
            level = self.orders[order] = half.get(price) or new_level(book, half, price)
            level[order] = quantity
            book.revision += 1
        return True

    def _remove(self, order: int) -> None:
        level = self.orders.pop(order)
        del level[order]
        if not level:
            del level.half[level.price]
        level.book.revision += 1

    def _leave(self, level: Level, order: int, quantity: int) -> None:
        """An order that is left with nothing goes, with no Order Deleted (5.2.5)."""
        if quantity > 0:
            level[order] = quantity
            level.book.revision += 1
        else:
            self._remove(order)

    def _execute(self, order: int, quantity: int, trade_id: int) -> None:
        level = self.orders.get(order)
        if level is None:
            return
        book = level.book
        aggressor = Side.SELL if level.half is book.bids else Side.BUY
        book.record(Print(self.seconds, level.price, quantity, trade_id, TradeKind.VISIBLE, aggressor))
        if quantity > level[order]:
            # More has traded than we knew of, so something about this book was missed.
            book.trusted, self.in_question = False, True
        self._leave(level, order, level[order] - quantity)

    def _execute_at(self, order: int, quantity: int, shown: int, trade: int, printable: bytes, price: int) -> None:
        level = self.orders.get(order)
        if level is None:
            return
        if printable == b"Y":
            level.book.record(Print(self.seconds, price, quantity, trade, TradeKind.VISIBLE))
        self._leave(level, order, shown)

    def _modify(self, order: int, quantity: int, price: int, flags: int) -> None:
        level = self.orders.get(order)
        if level is None:
            return
        book, half = level.book, level.half
        if half is book.market_bids or half is book.market_offers:
            price = 0
        if not quantity or (price == level.price and flags & m.PRIORITY_RETAINED):
            self._leave(level, order, quantity)
            return
        self._remove(order)
        level = self.orders[order] = half.get(price) or new_level(book, half, price)
        level[order] = quantity
