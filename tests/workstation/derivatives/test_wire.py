"""From the order line to the bytes, at the offsets of section 6.7."""

import struct

import pytest

from protocol.venue.derivatives.listings import SMALL
from tests.workstation.derivatives.room import NEAR, SPREAD, Room


def prices(frame, *offsets):
    return tuple(struct.unpack_from("<q", frame, offset)[0] for offset in offsets)


@pytest.mark.parametrize(
    ("words", "order_type", "limit_stop_and_offset"),
    [
        ("@ 18.49", 2, (1_849_000_000, 0, 0)),
        ("market", 1, (0, 0, 0)),
        ("mtl", 5, (0, 0, 0)),
        ("stop 18.6", 3, (0, 1_860_000_000, 0)),
        ("@ 18.61 stop 18.6", 4, (1_861_000_000, 1_860_000_000, 0)),
        ("touch 18.4", 6, (0, 1_840_000_000, 0)),
        ("stop 18.6 trail 0.1", 3, (0, 1_860_000_000, 10_000_000)),
        ("@ 18.61 stop 18.6 trail 0.1", 4, (1_861_000_000, 1_860_000_000, 10_000_000)),
    ],
)
def test_each_order_type(room, words, order_type, limit_stop_and_offset):
    frame = room.sent(f"buy 5 {NEAR} {words}")
    assert (frame[3:4], len(frame), frame[55]) == (b"D", 125, order_type)
    assert prices(frame, 87, 95, 107) == limit_stop_and_offset
    assert struct.unpack_from("<ii", frame, 75) == (5, 5)
    assert room.orders()[0][0] in ("working", "parked", "filled")


def test_a_named_order_and_one_for_the_fx_auction(room):
    assert tuple(room.sent(f"buy 5 {NEAR} @ 18.49 named for AB12")[105:107]) == (1, 1)
    room.faults.hold_fx_auction("USDZAR-MAR27", 60)
    assert tuple(room.sent(f"buy 5 {NEAR} @ 18.48 fx")[105:107]) == (51, 0)
    assert room.book(NEAR).in_fx_auction
    assert room.sent("cancel 2")[78] == 51
    assert room.table("orders", "state", "account") == [("working", "AB12"), ("cancelled", "1001")]


@pytest.mark.parametrize(("price", "on_the_wire"), [("0", 0), ("-0.14", -14_000_000)])
def test_a_spread_at_zero_or_less_is_a_limit_order(price, on_the_wire):
    room = Room(SMALL, more="[limits.instruments.USDZAR]\nprice_band_ticks = 2000")
    frame = room.sent(f"sell 4 {SPREAD} @ {price}")
    assert (frame[55], *prices(frame, 87)) == (2, on_the_wire)
    assert room.orders() == [("working", 4, price)]


def test_a_quote(room):
    frame = room.sent(f"quote {NEAR} 10 @ 18.49 / 12 @ 18.51 named")
    assert (frame[3:4], len(frame)) == (b"S", 82)
    assert struct.unpack_from("<qiqi3B", frame, 55) == (1_849_000_000, 10, 1_851_000_000, 12, 0, 1, 1)


@pytest.mark.parametrize(
    ("scope", "request_type", "security_id", "segment"),
    [
        ("all", 7, 0, b""),
        (NEAR, 9, 2001, b""),
        ("underlying USDZAR", 14, 2000, b""),
        ("segment ZAFX", 15, 0, b"ZAFX"),
        ("firm all", 8, 0, b""),
        (f"firm {NEAR}", 3, 2001, b""),
        ("firm underlying USDZAR", 22, 2000, b""),
        ("firm segment ZAFX", 4, 0, b"ZAFX"),
    ],
)
def test_each_scope_of_a_mass_cancel(room, scope, request_type, security_id, segment):
    room.do(f"buy 5 {NEAR} @ 18.49")
    frame = room.sent(f"cancel {scope}")
    assert struct.unpack_from("<Bi6s", frame, 24) == (request_type, security_id, segment.ljust(6, b"\0"))
    assert room.orders()[0][0] == "cancelled"
    assert not room.desk.unseen


def test_a_request_for_an_instrument(room):
    frame = room.sent(f"create call {NEAR} strike 18.75 expiry 2027-02-10 @ 0.12")
    assert (frame[3:4], len(frame)) == (b"O", 81)
    assert struct.unpack_from("<Bq8sB5s", frame, 14) == (2, 1_875_000_000, b"20270210", 1, b"2001\0")
    assert prices(frame, 57) == (12_000_000,)
