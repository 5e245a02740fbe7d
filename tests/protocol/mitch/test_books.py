"""Order-by-order books, held against a plain list of orders."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from protocol.mitch import messages as m
from protocol.model.price import price
from protocol.model.terms import Side
from tests.protocol.mitch.script import NPN, SOL, add, delete, execute, levels, listing, picture_of, unit

MARKET, BULLETIN_BOARD, KEEPS_PRIORITY, INVERSE = 0x10, 0x20, 0x01, 0x01


def modify(order, quantity, at, flags=0):
    return m.OrderModified(order_id=order, new_quantity=quantity, new_price=price(at), flags=flags)


def execute_at(order, quantity, left, at, printable="Y"):
    return m.OrderExecutedWithPrice(
        order_id=order,
        executed_quantity=quantity,
        display_quantity=left,
        trade_id=1,
        printable=printable,
        price=price(at),
    )


class PlainBook:
    """Every order in one list, oldest first. Each method changes it and gives the message that says so."""

    def __init__(self):
        self.orders = []
        self.made = 0

    def add(self, instrument, side, at, quantity, flags):
        self.made += 1
        at = 0 if flags == MARKET else at
        order = {"id": self.made, "instrument": instrument, "side": side, "at": at, "quantity": quantity}
        self.orders.append(order | {"flags": flags})
        return add(self.made, quantity, at, side=side, instrument=instrument, flags=flags)

    def change(self, action, order, at, quantity):
        less = min(quantity, order["quantity"])
        if action == "reduce":
            order["quantity"] = less
            return modify(order["id"], less, order["at"], KEEPS_PRIORITY)
        if action == "requeue":
            self.orders.remove(order)
            self.orders.append(order)
            order |= {"at": order["at"] and at, "quantity": quantity}
            return modify(order["id"], quantity, order["at"])
        order["quantity"] -= order["quantity"] if action == "delete" else less
        if not order["quantity"]:
            self.orders.remove(order)
        if action == "delete":
            return delete(order["id"])
        if action == "execute":
            return execute(order["id"], less)
        return execute_at(order["id"], less, order["quantity"], at)

    def queue(self, instrument, side, flags=0):
        return [o for o in self.orders if (o["instrument"], o["side"], o["flags"]) == (instrument, side, flags)]


STEPS = st.tuples(
    st.sampled_from(["add", "add", "add", "reduce", "requeue", "delete", "execute", "execute at"]),
    st.integers(0, 30),
    st.sampled_from([NPN, SOL]),
    st.sampled_from("BS"),
    st.integers(49, 51),
    st.integers(1, 5),
    st.sampled_from([0, 0, 0, MARKET, BULLETIN_BOARD]),
)


@given(st.lists(STEPS, min_size=10, max_size=40))
def test_levels_queues_and_market_orders_equal_a_plain_books(steps):
    plain, messages = PlainBook(), []
    for action, which, instrument, side, at, quantity, flags in steps:
        if action == "add" or not plain.orders:
            messages.append(plain.add(instrument, side, at, quantity, flags))
        else:
            messages.append(plain.change(action, plain.orders[which % len(plain.orders)], at, quantity))
    books = picture_of(listing(), listing(SOL, "SOL", flags=INVERSE), *messages).books

    for instrument in (NPN, SOL):
        book = books[instrument]
        for side, letter in ((Side.BUY, "B"), (Side.SELL, "S")):
            queue = plain.queue(instrument, letter)
            prices = sorted({o["at"] for o in queue}, reverse=(letter == "B") == (instrument == NPN))
            at_each = [[o for o in queue if o["at"] == at] for at in prices]
            assert book.depth(side, 10) == [
                (price(level[0]["at"]), sum(o["quantity"] for o in level), len(level)) for level in at_each
            ]
            assert book.best(side) == (price(prices[0]) if prices else None)
            assert book.market_orders(side) == sum(o["quantity"] for o in plain.queue(instrument, letter, MARKET))
            for level in at_each:
                for rank, order in enumerate(level):
                    assert book.place_of(order["id"]).ahead == sum(o["quantity"] for o in level[:rank])
    resting = {id for id in range(plain.made + 1) if books.booker.instrument_of(id)}
    assert resting == {o["id"] for o in plain.orders if o["flags"] != BULLETIN_BOARD}


@pytest.mark.parametrize(
    ("message", "ahead"),
    [
        (execute(1, 40), 260),
        (execute(2, 200), 100),
        (execute(4, 150), 300),
        (execute(4, 400), 300),
        (delete(4), 300),
        (delete(1), 200),
        (modify(1, 60, 50, KEEPS_PRIORITY), 260),
        (modify(1, 500, 50), 200),
        (modify(3, 300, 50), 700),
        (add(5, 999), 300),
        (execute_at(2, 10, 50, 51), 150),
    ],
)
def test_ahead_falls_only_for_orders_that_really_were_ahead(message, ahead):
    book = picture_of(add(1, 100), add(2, 200), add(3, 300), add(4, 400), message).books[NPN]
    assert book.place_of(3).ahead == ahead


def test_an_amend_that_trades_is_a_deletion_and_then_the_same_id_again():
    book = picture_of(add(1), add(2, at=51), delete(1), add(1, 30, at=51)).books[NPN]
    assert (levels(book), book.place_of(1).ahead) == ([(51, 130)], 100)


def test_an_order_is_not_found_in_another_instruments_book():
    assert picture_of(add(1), listing(SOL, "SOL")).books[SOL].place_of(1) is None


@pytest.mark.parametrize(("flags", "expected"), [(0x01, [(50, 70)]), (BULLETIN_BOARD, [])])
def test_an_attributed_order_is_booked_like_any_other(flags, expected):
    named = m.AddAttributedOrder(
        order_id=1, side="S", quantity=70, instrument_id=NPN, price=price(50), attribution="FIRM", flags=flags
    )
    assert levels(picture_of(named).books[NPN], Side.SELL) == expected


def test_a_book_may_be_crossed_and_a_price_may_be_zero_or_less():
    book = picture_of(add(1, at=0), add(2, at=-3), add(3, at=-5, side="S")).books[NPN]
    assert (levels(book), levels(book, Side.SELL)) == ([(0, 100), (-3, 100)], [(-5, 100)])


@pytest.mark.parametrize(("sub_book", "left"), [(1, []), (2, [(50, 100)]), (9, [(50, 100)])])
def test_a_clear_empties_only_the_regular_book_that_it_names(sub_book, left):
    clear = m.OrderBookClear(instrument_id=NPN, sub_book=sub_book)
    books = picture_of(add(1), add(2, instrument=SOL), clear).books
    assert (levels(books[NPN]), levels(books[SOL])) == (left, [(50, 100)])


def longer(message, extra):
    raw = message.encode() + b" " * extra
    return len(raw).to_bytes(2, "little") + raw[2:]


def test_longer_messages_and_unknown_types_are_stepped_over():
    books = picture_of().books
    packet = unit(1, longer(add(1), 10), b"\x09\x00\x69future", longer(execute(1, 30), 4), b"\x03\x00\xfe", add(2, 5))
    assert books.apply(packet, 1) == 5
    assert levels(books[NPN]) == [(50, 75)]


@pytest.mark.parametrize(
    "message", [add(2), delete(1), execute(1, 5), modify(1, 5, 50, KEEPS_PRIORITY), execute_at(1, 5, 95, 50, "N")]
)
def test_every_change_to_a_book_tells_the_screen_to_redraw(message):
    picture = picture_of(add(1))
    before = picture.books[NPN].revision
    assert picture_of(message, picture=picture).books[NPN].revision > before
