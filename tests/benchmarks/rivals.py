"""Two other Python order books, fed from the same bytes as quickly as plain Python can feed them."""

from collections import defaultdict
from importlib.util import find_spec
from struct import Struct

_ADD, _DELETE, _EXECUTE = (Struct(f"<7x{fields}").unpack_from for fields in ("QBII2xq", "Q", "QI"))


def nautilus(packets):
    from nautilus_trader.model.book import OrderBook
    from nautilus_trader.model.data import BookOrder
    from nautilus_trader.model.enums import BookType, OrderSide
    from nautilus_trader.model.identifiers import InstrumentId
    from nautilus_trader.model.objects import FIXED_SCALAR

    books, orders, one, new_order = {}, {}, int(FIXED_SCALAR), BookOrder.from_raw
    sides, finer = {0x42: OrderSide.BUY, 0x53: OrderSide.SELL}, one // 10**8
    for packet in packets:
        at = 8
        for _ in range(packet[2]):
            kind = packet[at + 2]
            if kind == 0x41:
                id, side, quantity, instrument, limit = _ADD(packet, at)
                book = books.get(instrument)
                if book is None:
                    book = books[instrument] = OrderBook(InstrumentId.from_str(f"{instrument}.JSE"), BookType.L3_MBO)
                order = new_order(sides[side], limit * finer, 0, quantity * one, 0, id)
                book.add(order, 0)
                orders[id] = book, order, side, limit, quantity
            elif kind == 0x44:
                book, order, *_ = orders.pop(_DELETE(packet, at)[0])
                book.delete(order, 0)
            else:
                id, taken = _EXECUTE(packet, at)
                book, order, side, limit, quantity = orders.pop(id)
                if quantity > taken:
                    order = new_order(sides[side], limit * finer, 0, (quantity - taken) * one, 0, id)
                    book.update(order, 0)
                    orders[id] = book, order, side, limit, quantity - taken
                else:
                    book.delete(order, 0)
            at += packet[at]
    return sum(round(level.size()) for book in books.values() for level in (*book.bids(), *book.asks()))


def order_book(packets):
    """It sorts prices, and leaves the orders at each to a dict."""
    from order_book import OrderBook

    books, orders = defaultdict(OrderBook), {}
    for packet in packets:
        at = 8
        for _ in range(packet[2]):
            kind = packet[at + 2]
            if kind == 0x41:
                id, side, quantity, instrument, limit = _ADD(packet, at)
                half = books[instrument].bids if side == 0x42 else books[instrument].asks
                if limit in half:
                    level = half[limit]
                else:
                    level = half[limit] = {}
                level[id] = quantity
                orders[id] = half, limit, level
            else:
                id, taken = (*_DELETE(packet, at), 2**32) if kind == 0x44 else _EXECUTE(packet, at)
                half, limit, level = orders[id]
                if level[id] > taken:
                    level[id] -= taken
                else:
                    del level[id], orders[id]
                    if not level:
                        del half[limit]
            at += packet[at]
    halves = (half.to_dict() for book in books.values() for half in (book.bids, book.asks))
    return sum(sum(level.values()) for half in halves for level in half.values())


def installed():
    known = {"nautilus_trader": nautilus, "order-book": order_book}
    return {name: build for name, build in known.items() if find_spec(name.replace("-", "_"))}
