"""`highveld book`: the books at the end of a capture, right or marked stale."""

import pytest

from protocol.mitch import messages as m
from protocol.mitch.framing import pack_unit
from protocol.model.price import price


def add(order, side, quantity, cents):
    return m.AddOrder(order_id=order, side=side, quantity=quantity, instrument_id=1042, price=price(cents))


DAY = [
    m.SymbolDirectory(instrument_id=1042, symbol="NPN", segment="ZA01"),
    m.SymbolStatus(instrument_id=1042, trading_status="T"),
    add(1, "B", 500, 351_230),
    add(2, "B", 450, 351_230),
    add(3, "B", 70, 351_220),
    add(4, "S", 30, 351_240),
    m.OrderExecuted(order_id=1, executed_quantity=50, trade_id=1),
    m.OrderDeleted(order_id=4),
]
AT_THE_END = {
    "symbol": "NPN",
    "instrument_id": 1042,
    "status": "trading",
    "stale": False,
    "bids": [{"price": "351230", "quantity": 900, "orders": 2}, {"price": "351220", "quantity": 70, "orders": 1}],
    "offers": [],
}


def units(messages=DAY, group="1"):
    return [pack_unit([message.encode()], group, number) for number, message in enumerate(messages, 1)]


A, B = units(), units(group="2")


@pytest.fixture
def book(highveld, tmp_path):
    def run(frames, *flags):
        (tmp_path / "day.bin").write_bytes(b"".join(frames))
        return highveld("book", tmp_path / "day.bin", *flags)

    return run


@pytest.mark.parametrize(
    "frames",
    [
        pytest.param(A, id="in order"),
        pytest.param([unit for unit in A for _ in range(2)], id="each twice"),
        pytest.param([*A[:3], A[4], A[3], *A[5:]], id="reordered"),
        pytest.param([*A[:3], *B[:6], *A[4:], B[7]], id="two lines that each lose one"),
        pytest.param([*A[:4], pack_unit([message.encode() for message in DAY[2:]], "2", 3)], id="cut differently"),
        pytest.param([*A, pack_unit([], "1", 9)], id="a heartbeat"),
    ],
)
def test_each_message_counts_once(book, frames):
    ran = book(frames)
    assert (ran.status, ran.rows, ran.err) == (0, [AT_THE_END], "")


@pytest.mark.parametrize(
    ("frames", "lacking"),
    [([*A[:3], *A[5:]], "4 to 5"), ([*A[:7], pack_unit([], "1", 9)], "8 to 8"), (A[2:], "1 to 2")],
    ids=["middle", "end", "start"],
)
def test_a_gap_is_named_and_the_books_are_stale(book, frames, lacking):
    ran = book(frames)
    assert (ran.status, ran.column("stale")) == (0, [True])
    assert f"lacks messages {lacking}" in ran.err


def test_after_a_restart_a_book_is_stale_until_it_is_cleared_and_sent_again(book):
    assert book([*A, *units([m.Time(seconds=1)])]).column("stale") == [True]
    (row,) = book([*A, *units([m.OrderBookClear(instrument_id=1042), add(9, "S", 5, 351_300)])]).rows
    assert (row["stale"], row["bids"], row["offers"]) == (False, [], [{"price": "351300", "quantity": 5, "orders": 1}])


def test_ten_levels_are_printed_unless_depth_says_otherwise(book):
    deep = units([add(order, "S", 1, 351_300 - order) for order in range(1, 13)])
    assert len(book(deep).rows[0]["offers"]) == 10
    assert [level["price"] for level in book(deep, "--depth", 2).rows[0]["offers"]] == ["351288", "351289"]


def test_a_cut_off_capture_gives_the_books_so_far_and_fails(book):
    ran = book([*A, A[2][:11]])
    assert (ran.status, ran.column("bids")) == (1, [AT_THE_END["bids"]])
    assert "cut off 11 bytes into a unit" in ran.err


def test_a_malformed_message_fails_and_leaves_the_books_stale(book):
    ran = book([*A, pack_unit([b"\x04\x00A\x00"], "1", 9)])
    assert (ran.status, ran.column("stale")) == (1, [True])
    assert "malformed" in ran.err


def test_an_empty_capture_says_so(book):
    ran = book([])
    assert (ran.status, ran.out) == (0, "")
    assert "holds no books" in ran.err


def test_a_file_that_is_no_capture_fails(book):
    ran = book([b"buy 500 NPN @ 351230\n"])
    assert (ran.status, ran.out) == (1, "")
    assert "MITCH capture" in ran.err
