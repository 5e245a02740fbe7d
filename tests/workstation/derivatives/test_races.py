"""Requests that cross fills, and reports that a recovery brings out of their order."""

import pytest

from protocol.desk.wishes import InputError
from protocol.model.price import from_decimal
from protocol.model.terms import Side
from tests.workstation.derivatives.room import FAR, NEAR, SPREAD

INSIDE = f"quote {NEAR} 10 @ 18.4999 / 12 @ 18.5001"
WIDE = f"quote {NEAR} 3 @ 18.4990 / 4 @ 18.5010"
WIDER = f"quote {NEAR} 5 @ 18.4980 / 6 @ 18.5020"


@pytest.fixture
def quoted(room):
    room.do(INSIDE)
    return room


def hit_unheard(room, side, quantity, price):
    """Its report is on the way until the world next steps."""
    room.faults.place_for_another_member("USDZAR-MAR27", side, quantity, from_decimal(price))


def hear_only(room, output):
    """Give the workstation what the exchange had said by then, and nothing later."""
    (channel,) = (channel for channel in room.wires.open if channel.address == room.fx.profile.primary.real_time)
    channel.received(output, room.clock.monotonic())
    room.station.step()


def said_so_far(room):
    return b"".join(connection.take_output() for connection in room.wires.open.values())


def live_at_the_exchange(room):
    return [(order.side, order.leaves) for order in room.truth.orders() if order.leaves]


def test_a_side_that_two_updates_put_back_is_one_order(quoted):
    hit_unheard(quoted, Side.SELL, 10, "18.4999")
    fill = said_so_far(quoted)
    quoted.submit(WIDE)
    hear_only(quoted, fill)
    quoted.do(WIDER)

    assert quoted.orders() == [("working", 5, "18.498"), ("working", 6, "18.502"), ("cancelled", 0, "18.498")]
    assert quoted.desk.blotter.orders[3].reason == "it went on as order 1"


@pytest.mark.parametrize("line", ["quote pull", "cancel all", "cancel 1"])
def test_a_pull_reaches_a_filled_quote_that_an_update_is_putting_back(quoted, line):
    hit_unheard(quoted, Side.SELL, 10, "18.4999")
    hit_unheard(quoted, Side.BUY, 12, "18.5001")
    fills = said_so_far(quoted)
    quoted.submit(WIDE)
    hear_only(quoted, fills)
    quoted.do(line)
    quoted.run(1)

    assert live_at_the_exchange(quoted) == []
    assert quoted.table("orders", "state", "filled") == [("cancelled", 10), ("cancelled", 12)]


@pytest.mark.parametrize("line", ["quote pull", "cancel 1", "cancel 2"])
def test_a_quote_pulled_before_its_lost_answer_is_recovered_ends_cancelled(room, line):
    room.faults.lose_next_answer()
    room.do(INSIDE)
    room.do(line)
    room.run(7)

    assert room.orders() == [("cancelled", 0, "18.4999"), ("cancelled", 0, "18.5001")]


def test_late_word_of_a_sides_earlier_id_leaves_it_working(room):
    room.faults.lose_next_answer()
    room.do(f"quote {NEAR} 1 @ 18.5002 / 12 @ 18.5009 !")
    room.do(WIDE)
    room.run(7)
    room.another(Side.SELL, 5000, NEAR, "18.4990")

    assert room.table("orders", "state", "filled", "leaves") == [("filled", 4, 0), ("working", 0, 4)]
    assert room.desk.blotter.orders[1].order_id == room.truth.orders()[-1].order_id


def test_a_quote_is_refused_while_the_last_is_being_pulled(quoted):
    quoted.submit("quote pull")
    assert "still being pulled" in quoted.submit(WIDE).review.refusal


def test_a_refused_cancel_does_not_pull_the_next_update(quoted):
    quoted.do(f"quote {NEAR} down")
    quoted.another(Side.BUY, 12, NEAR, "18.5000")
    quoted.faults.refuse_next_change()
    quoted.do("cancel 1")
    quoted.do(WIDE)
    quoted.run(1)

    assert live_at_the_exchange(quoted) == [(Side.BUY, 3), (Side.SELL, 4)]


def test_an_implied_order_that_has_gone_is_not_brought_back_by_a_recovery(room):
    room.do(f"buy 5 {NEAR} @ 18.5")
    room.faults.lose_next_answer()
    room.do(f"sell 5 {FAR} @ 18.65")
    room.do("cancel 1")
    room.run(7)

    assert room.desk.blotter.strategies.implied == {}
    assert room.orders() == [("cancelled", 0, "18.5"), ("working", 5, "18.65")]


def test_a_fill_of_one_side_does_not_hide_the_lost_answer_for_the_other(room):
    room.faults.lose_next_answer()
    room.do(f"quote {NEAR} 1 @ 18.5002 / 12 @ 18.5003 !")
    room.another(Side.BUY, 5000, NEAR, "18.5003")
    room.run(7)

    assert room.positions() == {NEAR: -11}


@pytest.mark.parametrize("is_update", [False, True])
def test_a_lost_fill_of_a_quote_is_recovered_though_both_sides_have_been_heard_of(room, is_update):
    if is_update:
        room.do(WIDE)
    room.another(Side.SELL, 2, NEAR, "18.4999")
    room.faults.lose_next_answer()
    room.do(f"{INSIDE} !")
    room.another(Side.SELL, 1, NEAR, "18.4999")
    room.another(Side.BUY, 1, NEAR, "18.5001")

    assert room.table("orders", "filled", "leaves") == [(3, 7), (1, 11)]


def test_orders_in_two_instruments_first_heard_of_under_one_mass_cancel_both_end(room):
    for line in (f"buy 5 {NEAR} @ 18.49", f"buy 5 {FAR} @ 18.64"):
        room.faults.lose_next_answer()
        room.do(line)
    room.do("cancel all")
    room.run(7)

    assert room.table("orders", "state", "pending") == [("cancelled", None)] * 2


def test_a_quote_whose_sides_seem_to_be_for_two_accounts_is_not_moved(quoted):
    quoted.faults.lose_next_answer()
    quoted.do(f"{INSIDE} for 1002")
    quoted.another(Side.SELL, 1, NEAR, "18.4999")
    quoted.faults.suspend_partition()
    quoted.do(WIDE)

    with pytest.raises(InputError, match="account of your quote"):
        quoted.submit(f"quote {NEAR} up")


def test_a_spread_order_restated_to_zero_keeps_a_limit(room):
    order = room.do(f"sell 5 {SPREAD} @ -0.14 !")
    room.faults.restate_order(0)
    room.run(1)

    assert order.terms.price == 0


def test_a_corrected_option_is_held_at_its_corrected_premium(room):
    room.do(f"buy 2 {NEAR} 18.5 C market !")
    room.faults.correct_last_fill(price=from_decimal("0.4"))
    room.step()

    (position,) = room.desk.blotter.positions.values()
    assert position.average == from_decimal("0.4")
