"""The hot path: MITCH bytes go straight into order-by-order books, with no object for each message. Compiled."""

from collections.abc import Callable
from typing import Final, final

from librt.strings import read_i64_le, read_u16_le, read_u32_le
from librt.vecs import vec
from mypy_extensions import i64

from protocol.layout import layout_of
from protocol.mitch import messages as m
from protocol.mitch.framing import MESSAGE_HEADER, UNIT_HEADER
from protocol.model import tape
from protocol.model.book import Book
from protocol.model.half import AT_MARKET, OFFERS
from protocol.model.queues import Queues
from protocol.model.words64 import signed


def shortest_by_kind() -> vec[i64]:
    shortest = vec[i64]([MESSAGE_HEADER.size] * 256)
    for record in reversed(m.CATALOGUE.records):
        shortest[record.kind] = layout_of(record).shortest
    return shortest


_ADD: Final[i64] = m.AddOrder.kind
_ATTRIBUTED: Final[i64] = m.AddAttributedOrder.kind
_DELETE: Final[i64] = m.OrderDeleted.kind
_MODIFY: Final[i64] = m.OrderModified.kind
_EXECUTE: Final[i64] = m.OrderExecuted.kind
_EXECUTE_AT: Final[i64] = m.OrderExecutedWithPrice.kind
_TRADE: Final[i64] = m.Trade.kind
_TIME: Final[i64] = m.Time.kind

# The order's id, and in an add its side, quantity and instrument, stand in one place in every message that has them.
_ORDER: Final[i64] = layout_of(m.AddOrder).offset("order_id")
_SIDE: Final[i64] = layout_of(m.AddOrder).offset("side")
_QUANTITY: Final[i64] = layout_of(m.AddOrder).offset("quantity")
_INSTRUMENT: Final[i64] = layout_of(m.AddOrder).offset("instrument_id")
_ADD_PRICE: Final[i64] = layout_of(m.AddOrder).offset("price")
_ADD_FLAGS: Final[i64] = layout_of(m.AddOrder).offset("flags")
_ATTRIBUTED_PRICE: Final[i64] = layout_of(m.AddAttributedOrder).offset("price")
_ATTRIBUTED_FLAGS: Final[i64] = layout_of(m.AddAttributedOrder).offset("flags")
_NEW_QUANTITY: Final[i64] = layout_of(m.OrderModified).offset("new_quantity")
_NEW_PRICE: Final[i64] = layout_of(m.OrderModified).offset("new_price")
_NEW_FLAGS: Final[i64] = layout_of(m.OrderModified).offset("flags")
_EXECUTED: Final[i64] = layout_of(m.OrderExecuted).offset("executed_quantity")
_EXECUTED_ID: Final[i64] = layout_of(m.OrderExecuted).offset("trade_id")
_PRICED_LEFT: Final[i64] = layout_of(m.OrderExecutedWithPrice).offset("display_quantity")
_PRICED_ID: Final[i64] = layout_of(m.OrderExecutedWithPrice).offset("trade_id")
_PRICED_PRINTS: Final[i64] = layout_of(m.OrderExecutedWithPrice).offset("printable")
_PRICED_AT: Final[i64] = layout_of(m.OrderExecutedWithPrice).offset("price")
_TRADE_QUANTITY: Final[i64] = layout_of(m.Trade).offset("executed_quantity")
_TRADE_INSTRUMENT: Final[i64] = layout_of(m.Trade).offset("instrument_id")
_TRADE_PRICE: Final[i64] = layout_of(m.Trade).offset("price")
_TRADE_ID: Final[i64] = layout_of(m.Trade).offset("trade_id")
_TRADE_SUB_BOOK: Final[i64] = layout_of(m.Trade).offset("sub_book")
_TRADE_FLAGS: Final[i64] = layout_of(m.Trade).offset("flags")
_TRADE_CANCELS: Final[i64] = layout_of(m.Trade).offset("cancellation_flag")
_SECONDS: Final[i64] = layout_of(m.Time).offset("seconds")

_FIRST_MESSAGE: Final[i64] = UNIT_HEADER.size
_REGULAR: Final[i64] = m.REGULAR
_MARKET_ORDER: Final[i64] = m.MARKET_ORDER
_BULLETIN_BOARD: Final[i64] = m.BULLETIN_BOARD
_PRIORITY_RETAINED: Final[i64] = m.PRIORITY_RETAINED
_BUY: Final = 0x42
_SELL: Final = 0x53
"""B and S, of which only the second is odd."""
_YES: Final = 0x59
_NO_FLAGS: Final[i64] = read_i64_le(b" " * 8, 0)


@final
class Booker:
    def __init__(
        self,
        queues: Queues,
        book_of: Callable[[int], Book],
        tape_of: Callable[[int], tape.Tape],
        doubt: Callable[[int], None],
        other: Callable[[bytes, int], None],
    ) -> None:
        """`doubt` is told of an instrument whose book proves incomplete. `other` gets the rarer kinds of message."""
        self._queues = queues
        self.seconds: i64 = 0
        self.top_only = False
        """The feed has no orders, so none of its trades is known to be hidden."""
        self._book_of, self._tape_of, self._doubt, self._other = book_of, tape_of, doubt, other
        self._shortest = shortest_by_kind()
        self._tapes: dict[int, tape.Tape] = {}

    def apply(self, unit: bytes, first: i64, skip: i64 = 0) -> i64:
        """Apply a unit whose first message is number `first`, less the `skip` already applied.

        Returns how many of its messages are now behind us: fewer than all, if one is malformed.
        """
        size: i64 = len(unit)
        count: i64 = unit[2]
        at = _FIRST_MESSAGE
        for index in range(count):
            if at + 3 > size:
                return index
            length, kind = i64(read_u16_le(unit, at)), i64(unit[at + 2])
            if length < self._shortest[kind] or at + length > size:
                return index
            if index < skip:
                pass
            elif kind == _ADD:
                if not self._add(unit, at, read_i64_le(unit, at + _ADD_PRICE), unit[at + _ADD_FLAGS]):
                    return index
            elif kind == _DELETE:
                self._queues.delete(read_i64_le(unit, at + _ORDER))
            elif kind == _EXECUTE:
                self._execute(unit, at)
            elif kind == _MODIFY:
                self._modify(unit, at)
            elif kind == _ATTRIBUTED:
                if not self._add(unit, at, read_i64_le(unit, at + _ATTRIBUTED_PRICE), unit[at + _ATTRIBUTED_FLAGS]):
                    return index
            elif kind == _EXECUTE_AT:
                self._execute_at(unit, at)
            elif kind == _TIME:
                self.seconds = i64(read_u32_le(unit, at + _SECONDS))
            elif kind == _TRADE and _is_plain_trade(unit, at, length):
                self._trade(unit, at)
            else:
                self._other(unit[at : at + length], first + index)
            at += length
        return count

    def instrument_of(self, order_id: int) -> int | None:
        order = self._queues.find_order(signed(order_id))
        return self._queues.half_of(self._queues.level_of(order)) // 4 if order else None

    def tape_for(self, instrument: int) -> tape.Tape:
        """To write on. Only such tapes are searched by `tapes_with`."""
        found = self._tapes.get(instrument)
        if found is None:
            found = self._tapes[instrument] = self._tape_of(instrument)
        return found

    def tapes_with(self, trade_id: int) -> list[tape.Tape]:
        wanted = signed(trade_id)
        return [each for each in self._tapes.values() if each.has(wanted)]

    def forget_tapes(self) -> None:
        self._tapes.clear()

    def _add(self, unit: bytes, at: i64, price: i64, flags: i64) -> bool:
        """False if it is malformed."""
        # Buys and sells come at random, so a branch on which this is would be mispredicted half the time.
        side: i64 = unit[at + _SIDE]
        if (side - _BUY) * (side - _SELL):
            return False
        half = 4 * i64(read_u32_le(unit, at + _INSTRUMENT)) + OFFERS * (side & 1)
        id, quantity = read_i64_le(unit, at + _ORDER), i64(read_u32_le(unit, at + _QUANTITY))
        if flags & _MARKET_ORDER:
            half, price = half + AT_MARKET, 0
        level = self._queues.find_level(half, price) or self._level(half, price)
        if quantity and not flags & _BULLETIN_BOARD:
            self._queues.add(id, level, quantity)
        else:
            self._queues.delete(id)
        return True

    def _execute(self, unit: bytes, at: i64) -> None:
        """An order that is left with nothing goes, with no Order Deleted (5.2.5)."""
        queues = self._queues
        order = queues.find_order(read_i64_le(unit, at + _ORDER))
        if not order:
            return
        level, quantity = queues.level_of(order), i64(read_u32_le(unit, at + _EXECUTED))
        half, left = queues.half_of(level), queues.quantity(order) - quantity
        sort = tape.BOUGHT if half & OFFERS else tape.SOLD
        trade_id = read_i64_le(unit, at + _EXECUTED_ID)
        self.tape_for(half // 4).note(self.seconds, queues.price_of(level), quantity, trade_id, sort)
        queues.resize(order, left)
        if left < 0:
            # More has traded than we knew of, so something about this book was missed.
            self._doubt(half // 4)

    def _execute_at(self, unit: bytes, at: i64) -> None:
        queues = self._queues
        order = queues.find_order(read_i64_le(unit, at + _ORDER))
        if not order:
            return
        if unit[at + _PRICED_PRINTS] == _YES:
            price, quantity = read_i64_le(unit, at + _PRICED_AT), i64(read_u32_le(unit, at + _EXECUTED))
            its_tape = self.tape_for(queues.half_of(queues.level_of(order)) // 4)
            its_tape.note(self.seconds, price, quantity, read_i64_le(unit, at + _PRICED_ID), tape.VISIBLE)
        queues.resize(order, i64(read_u32_le(unit, at + _PRICED_LEFT)))

    def _modify(self, unit: bytes, at: i64) -> None:
        queues, id = self._queues, read_i64_le(unit, at + _ORDER)
        order = queues.find_order(id)
        if not order:
            return
        level, quantity = queues.level_of(order), i64(read_u32_le(unit, at + _NEW_QUANTITY))
        half = queues.half_of(level)
        price = 0 if half & AT_MARKET else read_i64_le(unit, at + _NEW_PRICE)
        if not quantity or (price == queues.price_of(level) and i64(unit[at + _NEW_FLAGS]) & _PRIORITY_RETAINED):
            queues.resize(order, quantity)
        else:
            queues.add(id, queues.find_level(half, price) or self._level(half, price), quantity)

    def _trade(self, unit: bytes, at: i64) -> None:
        self.tape_for(i64(read_u32_le(unit, at + _TRADE_INSTRUMENT))).note(
            self.seconds,
            read_i64_le(unit, at + _TRADE_PRICE),
            i64(read_u32_le(unit, at + _TRADE_QUANTITY)),
            read_i64_le(unit, at + _TRADE_ID),
            tape.VISIBLE if self.top_only else tape.HIDDEN,
        )

    def _level(self, half: i64, price: i64) -> i64:
        return self._book_of(half // 4).halves[half % 4].level(price)


def _is_plain_trade(unit: bytes, at: i64, length: i64) -> bool:
    """In the regular book, and neither a leg, a cross, nor word that an earlier trade is cancelled or amended."""
    if unit[at + _TRADE_SUB_BOOK] != _REGULAR or unit[at + _TRADE_FLAGS]:
        return False
    has_flags = length >= _TRADE_CANCELS + 8
    return read_i64_le(unit, at + _TRADE_CANCELS) == _NO_FLAGS if has_flags else length <= _TRADE_CANCELS
