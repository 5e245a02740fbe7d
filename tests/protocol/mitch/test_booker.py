"""The book is equal to a plain one on any bytes at all. test_compiled.py runs this uncompiled too.

The plain book reads the packets for itself, at the offsets that the specification gives (8.9).
"""

from collections import Counter, defaultdict
from random import Random
from struct import pack, unpack_from

import pytest

from protocol.mitch import booker
from protocol.mitch.books import Books
from protocol.model.terms import Side
from tests.queues import in_queue

SHORTEST = {"A": 35, "F": 44, "D": 15, "U": 28, "E": 51, "C": 64, "P": 63, "T": 7}
SIDES = {b"B": Side.BUY, b"S": Side.SELL}


class PlainBooks:
    """Every order in one dict, oldest first."""

    def __init__(self):
        self.orders, self.trades, self.doubted, self.others = {}, defaultdict(list), set(), []
        self.seconds = 0

    def apply(self, unit, shortest):
        at = 8
        for index in range(unit[2]):
            length = int.from_bytes(unit[at : at + 2], "little")
            message = unit[at : at + length]
            if length < 3 or len(message) < length or length < shortest(message[2]) or self.read(message) is False:
                return index
            at += length
        return unit[2]

    def read(self, message):
        match chr(message[2]):
            case "A":
                return self.add(*unpack_from("<7xQcII2xqB", message))
            case "F":
                return self.add(*unpack_from("<7xQcIIq11xB", message))
            case "D":
                self.orders.pop(*unpack_from("<7xQ", message), None)
            case "U":
                self.modify(*unpack_from("<7xQIqB", message))
            case "E":
                self.execute(*unpack_from("<7xQIQ", message))
            case "C":
                self.execute_at(*unpack_from("<7xQIIQcq", message))
            case "T":
                (self.seconds,) = unpack_from("<3xI", message)
            case "P" if message[33:35] == b"\1\0" and message[67:75] in (b"", b" " * 8):
                quantity, instrument, price, trade = unpack_from("<7xII2xqQ", message)
                self.trades[instrument].append((self.seconds, price, quantity, trade, "hidden", None))
            case _:
                self.others.append(message)
        return True

    def add(self, id, side, quantity, instrument, price, flags):
        if side not in SIDES:
            return False
        self.orders.pop(id, None)
        if quantity and not flags & 0x20:
            self.orders[id] = [instrument, SIDES[side], None if flags & 0x10 else price, quantity]
        return True

    def modify(self, id, quantity, price, flags):
        if order := self.orders.get(id):
            price = None if order[2] is None else price
            if price != order[2] or not flags & 1:
                self.orders[id] = self.orders.pop(id)
            order[2] = price
            self.leave(id, quantity)

    def execute(self, id, quantity, trade):
        if order := self.orders.get(id):
            instrument, side, price, left = order
            self.trades[instrument].append((self.seconds, price or 0, quantity, trade, "visible", side.other))
            self.doubted |= {instrument} if quantity > left else set()
            self.leave(id, left - quantity)

    def execute_at(self, id, quantity, left, trade, prints, price):
        if order := self.orders.get(id):
            self.trades[order[0]] += [(self.seconds, price, quantity, trade, "visible", None)] * (prints == b"Y")
            self.leave(id, left)

    def leave(self, id, quantity):
        self.orders[id][3] = quantity
        if quantity <= 0:
            del self.orders[id]


class Flow:
    """Ids that repeat or share a bucket, prices that wander, the ends of every range, and damage."""

    def __init__(self, seed):
        self.random, self.ids, self.middle = Random(seed), [0], 0
        self.stride = self.random.choice([1, 256, 1 << 32, 1 << 50])

    def rarely(self, usual, *others):
        return self.random.choice(others) if self.random.random() < 0.03 else usual

    def message(self):
        random = self.random
        kind = random.choices("AFDUECPT?", [40, 3, 18, 8, 14, 3, 12, 1, 1])[0]
        id = random.choice(self.ids[-random.choice([5, 50, 5000]) :])
        if kind in "AF":
            id = self.rarely(len(self.ids) * self.stride, id, 2**64 - 1, 2**63, 2**64 - 113, random.getrandbits(64))
            self.ids.append(id)
        self.middle += random.choice([-1, 0, 0, 1])
        price = self.rarely((self.middle + random.randint(-9, 9)) * 10**8, 2**63 - 1, -(2**63), 0, -113)
        size, side = self.rarely(random.randint(1, 9), 0, 2**32 - 1), self.rarely(random.choice([b"B", b"S"]), b"b")
        instrument, flags = self.rarely(1, 0, 2, 2**32 - 1), self.rarely(0, 0x10, 0x20, 0x30, 1)
        trade = random.getrandbits(64)
        body = {
            "A": pack("<4xQcII2xqB", id, side, size, instrument, price, flags),
            "F": pack("<4xQcIIq11xB", id, side, size, instrument, price, flags),
            "D": pack("<4xQ", id),
            "U": pack("<4xQIqB", id, size, price, random.getrandbits(1)),
            "E": pack("<4xQIQ24x", id, self.rarely(1, size), trade),
            "C": pack("<4xQIIQcq24x", id, 1, size, trade, random.choice([b"Y", b"N"]), price),
            "P": pack("<4xII2xqQBB28x", size, instrument, price, trade, self.rarely(1, 2), self.rarely(0, 2)),
            "T": pack("<I", self.rarely(random.randrange(86_400), 2**32 - 1)),
            "?": b"",
        }[kind] + self.rarely(b"", b" " * 12, b"XJSECANC    ", b" " * 6, b" " * 300)
        return pack("<Hc", len(body) + 3, kind.encode()) + body

    def unit(self):
        random, count = self.random, self.random.randint(0, 9)
        unit = bytearray(pack("<HBcI", 0, count, b"1", 1) + b"".join(self.message() for _ in range(count)))
        for _ in range(self.rarely(0, 1, 3, 20)):
            unit[random.randrange(len(unit))] = random.getrandbits(8)
        return bytes(unit[: self.rarely(len(unit), random.randint(8, len(unit)))])


def assert_equal(books, plain):
    assert {each[0] for each in plain.orders.values()} | {key for key, made in plain.trades.items() if made} <= {*books}
    for instrument, book in books.items():
        assert book.trusted == (instrument not in plain.doubted)
        for side in Side:
            own = [(id, at, size) for id, (*half, at, size) in plain.orders.items() if half == [instrument, side]]
            priced = sorted((each for each in own if each[1] is not None), key=lambda each: -side.sign * each[1])
            assert in_queue(book, side) == priced
            assert in_queue(book, side, at_market=True) == [each for each in own if each[1] is None]
            ahead, orders = Counter(), Counter()
            for id, at, size in priced:
                orders[at] += 1
                assert book.place_of(id) == (at, size, ahead[at], orders[at])
                ahead[at] += size
            assert book.depth(side, 10**6) == [(at, ahead[at], orders[at]) for at in ahead]
        trades, traded = plain.trades[instrument], Counter()
        assert [(t.seconds, t.price, t.quantity, t.trade_id, t.kind, t.aggressor) for t in book.tape] == trades[-2000:]
        for _, at, size, *_ in trades:
            traded[at] += size
        assert book.tape.traded == traded


@pytest.mark.parametrize(("seed", "units"), [*((seed, 300) for seed in range(8)), (8, 3500)])
def test_books_and_tapes_equal_plain_ones_on_hostile_packets(seed, units):
    flow, plain, others = Flow(seed), PlainBooks(), []
    books = Books(lambda message, sequence: others.append(message))
    books.whole = True
    # The rarer kinds have their lengths pinned where their layouts are.
    lengths = booker.shortest_by_kind()
    for count in range(1, units + 1):
        unit = flow.unit()
        assert books.apply(unit, 1) == plain.apply(unit, lambda kind: SHORTEST.get(chr(kind), lengths[kind]))
        if count in (100, 200, units):
            assert_equal(books, plain)
        if count == 200:
            books[1].clear_orders()
            plain.orders = {id: order for id, order in plain.orders.items() if order[0] != 1}
    assert others == plain.others
    assert units < 1000 or len(plain.trades[1]) > 2000, "the tape should have wrapped round"
