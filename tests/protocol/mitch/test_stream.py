"""Lines A and B become one sequence: each message is applied once, in order, or the books say STALE."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from protocol.mitch import messages as m
from protocol.mitch import stream as stream_module
from protocol.mitch.picture import Picture
from protocol.mitch.recording import Recording
from protocol.mitch.stream import Stream
from protocol.model.terms import Side
from tests.protocol.mitch.script import NPN, A, B, add, delete, execute, levels, listing, status, top, unit

# Applied twice, skipped or out of order, these leave another book.
DAY = [
    message.encode()
    for order in range(1, 7)
    for message in (add(order, 100 * order), execute(order, order), execute(order, 10))
]


def book_after(count):
    total = sum((100 * (n // 3 + 1), -(n // 3 + 1), -10)[n % 3] for n in range(count))
    return [(50, total)] if total else []


def two_lines():
    stream = Stream(Picture("equities"))
    return stream, [stream.add_line(), stream.add_line()]


@st.composite
def packets(draw, line):
    cuts = sorted({0, len(DAY), *draw(st.lists(st.integers(1, len(DAY) - 1), max_size=8))})
    return [(line, start, stop) for start, stop in pairwise(cuts)]


@given(packets(A), packets(B), st.data())
def test_whatever_is_lost_repeated_or_reordered_a_book_is_right_or_stale(on_a, on_b, data):
    stream, lines = two_lines()
    heard = set()
    for line, start, stop in data.draw(st.lists(st.sampled_from(on_a + on_b), max_size=8)):
        stream.receive(lines[line], unit(start + 1, *DAY[start:stop], line=line))
        heard |= set(range(start, stop))
        whole = len(heard) == max(heard) + 1
        assert stream.books[NPN].stale != whole
        assert not whole or levels(stream.books[NPN]) == book_after(len(heard))


@given(packets(A), packets(B), st.data())
def test_one_whole_line_makes_up_for_any_loss_on_the_other(on_a, on_b, data):
    stream, lines = two_lines()
    waiting = [[each for each in on_a if data.draw(st.booleans())], on_b]
    while any(waiting):
        line, start, stop = waiting[data.draw(st.sampled_from([n for n in (A, B) if waiting[n]]))].pop(0)
        stream.receive(lines[line], unit(start + 1, *DAY[start:stop], line=line))
    assert (levels(stream.books[NPN]), stream.books[NPN].stale) == (book_after(len(DAY)), False)
    assert stream.restarts == 0


@given(st.integers(0, len(unit(4, *DAY[3:9])) - 1))
def test_a_packet_cut_off_anywhere_is_a_loss_that_the_other_line_mends(length):
    stream, lines = two_lines()
    stream.receive(lines[A], unit(1, *DAY[:3]))
    stream.receive(lines[A], unit(4, *DAY[3:9])[:length])
    stream.receive(lines[A], unit(10))
    assert stream.books[NPN].stale
    stream.receive(lines[B], unit(4, *DAY[3:9], line=B))
    assert (levels(stream.books[NPN]), stream.books[NPN].stale) == (book_after(9), False)


@pytest.mark.parametrize(
    "bad",
    [add(2, side="X").encode(), b"\x00\x00A", b"\x05\x00Axx", b"\xff\xffD", execute(1, 101).encode()],
    ids=["no such side", "length zero", "too short", "too long", "more traded than was there"],
)
def test_a_message_that_makes_no_sense_leaves_the_book_stale(bad):
    stream, lines = two_lines()
    stream.receive(lines[A], unit(1, add(1)))
    stream.receive(lines[A], unit(2, bad, add(3)))
    assert stream.books[NPN].stale


SAMPLES = [
    each.encode()
    for each in (
        *(add(1), add(2, flags=0x10), delete(1), execute(1, 5), listing(), status("T"), top("B", 50, 5)),
        m.OrderModified(order_id=1, new_quantity=5, new_price=1),
        m.OrderBookClear(instrument_id=NPN),
        m.TradeBreak(trade_id=1, trade_type="T"),
        m.Trade(executed_quantity=1, instrument_id=NPN, price=1, trade_id=1),
    )
]
DAMAGE = st.lists(st.tuples(st.integers(0, 120), st.integers(0, 255)), max_size=2)


@given(st.lists(st.tuples(st.lists(st.sampled_from(SAMPLES), max_size=5), DAMAGE), min_size=3, max_size=10))
def test_damaged_packets_never_raise_and_never_leave_an_empty_level(plan):
    stream, lines = two_lines()
    for messages, damage in plan:
        packet = bytearray(unit(stream.next or 1, *messages))
        for offset, byte in damage:
            packet[offset % len(packet)] = byte
        stream.receive(lines[A], bytes(packet))
    for book in stream.books.values():
        assert all(level.orders != 0 and level.quantity > 0 for side in Side for level in book.depth(side, 99))


def test_what_waits_behind_a_gap_is_bounded_and_what_was_let_go_counts_as_lost(monkeypatch):
    monkeypatch.setattr(stream_module, "HELD_BYTES", 500)
    stream, lines = two_lines()
    for number in (1, *range(3, 100)):
        stream.receive(lines[A], unit(number, add(number)))
    assert stream.held_bytes <= 500
    stream.receive(lines[B], unit(2, add(2), line=B))
    assert stream.books[NPN].stale
    assert stream.missing().start == 3


def recorded(*units):
    recording = Recording()
    for each in units:
        recording.receive(each)
    return recording.finish().books[NPN], recording.remarks


def test_a_capture_of_both_lines_is_whole_if_between_them_nothing_is_lacking():
    book, remarks = recorded(unit(1, *DAY[:2]), unit(6, *DAY[5:9]), unit(1, *DAY[:6], line=B))
    assert (levels(book), book.stale, remarks) == (book_after(9), False, [])


@pytest.mark.parametrize(
    ("units", "lacks"),
    [
        ([unit(1, add(1)), unit(4, add(4))], "2 to 3"),
        ([unit(5, add(1))], "1 to 4"),
        ([unit(1, add(1)), unit(3)], "2 to 2"),
    ],
    ids=["in the middle", "at the start", "at the end"],
)
def test_a_capture_with_a_gap_says_so_and_its_books_are_stale(units, lacks):
    book, (remark,) = recorded(*units)
    assert book.stale
    assert lacks in remark


def test_a_restart_in_a_capture_replaces_the_book():
    book, _ = recorded(unit(1, *DAY), unit(1, m.OrderBookClear(instrument_id=NPN), add(9, 7)))
    assert (levels(book), book.stale) == ([(50, 7)], False)
