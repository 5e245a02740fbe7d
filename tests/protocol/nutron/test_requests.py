"""The bytes of every order message, held against the tables in NUTRON 7.3 and packed here without our encoder."""

import struct

import pytest

from protocol.model.price import price
from protocol.model.terms import Side
from tests.protocol.nutron.grain import Grain, text
from tests.protocol.venue.nutron.pit import LISTINGS


def integer(value):
    return struct.pack("<i", value)


def double(value):
    return struct.pack("<d", value)


MAIZE, JAN, PRAC, NO_REFERENCE = text("FHR23 WMAZ", 20), text("JAN", 4), text("PRAC", 6), bytes(10)


def insert(order, *, contract=MAIZE, side=b"B", at=3590.0, quantity=5, total=0, kind=0, timeout=0, **party):
    first = contract + side + double(at) + integer(quantity) + integer(total) + text(party.get("account", "PRAC"), 8)
    first += bytes([kind]) + reference(order) + JAN + integer(timeout) + PRAC + integer(0) + bytes(4 + 4 + 12)
    first += party.get("capacity", b"A") + NO_REFERENCE
    assert len(first) == 105
    return b"\x01" + first + bytes(10 * 58)


def reference(order):
    return text(order.first_id, 10)


def last(world):
    """The type and the body of the latest order message."""
    whole = world.sent()[-1]
    return whole[27], whole[38:]


def sequence(world):
    return integer([order.sequence for order in world.truth.orders() if order.dealer == "JAN"][-1])


@pytest.fixture
def world():
    return Grain().ready()


@pytest.fixture
def order(world):
    return world.do("buy 5 WMAZ MAR27 @ 3590")


def test_a_frame_has_its_check_byte_and_names_the_dealer_twice(world, order):
    whole = world.sent()[-1]
    assert whole[:4] == bytes([0xFF, 0xD0, 0x02, 0xD0 ^ 0x02])
    assert whole[4:18] == integer(len(world.said)) + PRAC + JAN
    assert whole[22:38] == bytes([2, 10, 42, 0, 0, 56]) + PRAC + JAN


def test_each_request_has_a_user_number_and_each_order_a_reference_of_its_own(world):
    placed = [world.do(f"buy {size} WMAZ MAR27 @ 3590") for size in (1, 2, 3)]
    world.restart()
    placed.append(world.do("buy 4 WMAZ MAR27 @ 3590"))
    world.do("cancel 1")
    references = {order.first_id for order in placed}
    assert len({whole[18:22] for whole in world.sent()}) == 5
    assert len(references) == 4
    assert all(len(each) == 9 and each.isalnum() and each == each.upper() for each in references)


@pytest.mark.parametrize(
    ("line", "fields"),
    [
        ("buy 5 WMAZ MAR27 @ 3590", {}),
        ("sell 5 wmaz mar27 @ R3599.80", {"side": b"S", "at": 3599.8}),
        ("buy 5 WMAZ MAR27 @ 3590 for abc101 principal", {"account": "ABC101", "capacity": b"P"}),
        ("buy 5 WMAZ MAR27 @ 3590 ioc", {"kind": 1}),
        ("buy 5 WMAZ MAR27 @ 3590 fok", {"kind": 2}),
        ("buy 20 WMAZ MAR27 @ 3590 iceberg 5", {"kind": 4, "total": 20}),
        ("buy 5 WMAZ MAR27 @ 3590 follow", {"kind": 8}),
        ("buy 5 WMAZ MAR27 best", {"kind": 16, "at": 0.0}),
        ("buy 5 WMAZ MAR27 @ 3590 aon", {"kind": 32}),
        ("buy 5 WMAZ MAR27 @ 3590 atc", {"kind": 128}),
        ("buy 5 WEAT MAR27 @ 4100.40", {"contract": text("FHR23 WEAT", 20), "at": 4100.40}),
    ],
)
def test_56_inserts_one_order_of_each_type(world, line, fields):
    order = world.do(line)
    assert last(world) == (56, insert(order, **fields))
    world.settle().assert_agrees()


@pytest.mark.parametrize(
    ("line", "contract", "at"),
    [
        ("buy 5 WMAZ MAR27 3600 C @ 110", "YHR23 WMAZ3600.000C", 110.0),
        ("buy 5 WMAZ MAR27/MAY27 @ 0", "ZHRKR WMAZ", 0.0),
        ("buy 5 WMAZ MAR27/MAY27 @ -1.20", "ZHRKR WMAZ", -1.2),
    ],
)
def test_56_names_an_option_or_a_spread_as_the_exchange_does(line, contract, at):
    world = Grain(LISTINGS).ready()
    order = world.do(line)
    assert last(world) == (56, insert(order, contract=text(contract, 20), at=at))


def test_56_gives_a_time_limit_as_whole_seconds_that_do_not_outlast_it(world):
    world.step(1.5 - world.clock.elapsed)
    order = world.do("buy 5 WMAZ MAR27 @ 3590 gtt 10:45")
    assert last(world) == (56, insert(order, timeout=178))


def test_172_changes_a_price_by_reference(world, order):
    world.do("amend 1 @ 3590.40")
    assert last(world) == (172, MAIZE + double(3590.40) + reference(order))


def test_104_reduces_to_what_is_to_remain(world):
    world.do("buy 9 WMAZ MAY27 @ 3590")
    world.colleague("sell", 2, "WMAZ MAY27", "3590")
    world.settle().do("amend 1 6")
    assert last(world) == (104, sequence(world) + text("FKR21 WMAZ", 20) + integer(4) + b"B")


@pytest.mark.parametrize(
    ("change", "at", "quantity", "account"),
    [("8", 3590.0, 8, "PRAC"), ("3 @ 3589", 3589.0, 3, "PRAC"), ("for ABC101", 3590.0, 5, "ABC101")],
)
def test_161_makes_any_other_change_by_reference(world, order, change, at, quantity, account):
    world.do(f"amend 1 {change}")
    terms = MAIZE + b"B" + double(at) + integer(quantity) + text(account, 7)
    assert last(world) == (161, terms + JAN + PRAC + reference(order) + NO_REFERENCE)


def test_171_and_160_name_another_terminals_order_by_its_number(world):
    label = world.faults.place_order("WMAZ", Side.BUY, 5, price(3590))
    number = sequence(world)
    world.settle().do("amend 1 @ 3591")
    assert last(world) == (171, MAIZE + double(3591.0) + number)
    world.settle().do("amend 1 8")
    terms = MAIZE + b"B" + double(3591.0) + integer(8) + text("PRAC", 7)
    assert last(world) == (160, terms + text(label, 10) + JAN + PRAC + number + NO_REFERENCE)


def test_8_holds_118_edits_27_releases_and_15_deletes(world, order):
    number = sequence(world)
    world.do("hold 1")
    assert last(world) == (8, number + MAIZE + b"BS")
    world.do("amend 1 3 @ 3589")
    terms = MAIZE + b"B" + double(3589.0) + integer(3) + text("PRAC", 8)
    assert last(world) == (118, terms + reference(order) + JAN + PRAC + number + NO_REFERENCE)
    world.do("release 1")
    assert last(world) == (27, number + MAIZE)
    world.do("hold 1")
    world.do("cancel 1")
    assert last(world) == (15, number + MAIZE)
    assert order.state == "cancelled"


def test_162_cancels_by_reference(world, order):
    world.do("cancel 1")
    assert last(world) == (162, MAIZE + b"B" + JAN + PRAC + reference(order))


def test_8_deletes_another_terminals_order_by_its_number(world):
    world.faults.place_order("WMAZ", Side.SELL, 2, price(3600))
    world.settle().do("cancel 1")
    assert last(world) == (8, sequence(world) + MAIZE + b"SD")


def test_85_cancels_each_side_of_one_contract(world, order):
    world.do("cancel WMAZ MAR27")
    assert [whole[38:] for whole in world.sent(85)] == [MAIZE + b"\x01\x00B", MAIZE + b"\x01\x00S"]


@pytest.mark.parametrize("line", ["cancel all", "kill"])
def test_85_cancels_the_whole_market(world, order, line):
    world.do(line)
    assert [whole[38:] for whole in world.sent(85)] == [bytes(20) + b"\x04\x00\x00"]
    assert order.state == "cancelled"


def test_no_more_than_fifty_requests_go_in_a_second_and_a_cancel_goes_first(world):
    for _ in range(60):
        world.do("buy 1 WMAZ MAY27 @ 3590 !")
    world.do("cancel 1")
    assert len(world.sent()) == 50
    world.settle(1.5)
    assert [whole[27] for whole in world.sent()[50:]] == [162, *[56] * 10]
    world.assert_agrees()
