"""Each workflow of section 3.3, from the order line to the practice exchange and back."""

from datetime import timedelta

import pytest

from protocol.desk.wishes import InputError
from protocol.model.terms import Side
from tests.workstation.derivatives.room import FAR, NEAR

INSIDE = f"quote {NEAR} 10 @ 18.4999 / 12 @ 18.5001"


@pytest.fixture
def quoted(room):
    room.do(INSIDE)
    return room


def test_submitting_a_quote_makes_two_principal_orders(quoted):
    assert quoted.orders() == [("working", 10, "18.4999"), ("working", 12, "18.5001")]
    assert set(quoted.table("orders", "capacity", "quote")) == {("principal", True)}


def test_a_rejected_quote_rejects_both_sides(room):
    room.faults.suspend_partition(2)
    room.submit(INSIDE)
    room.run(0.2)
    assert [state for state, *_ in room.orders()] == ["rejected", "rejected"]


def test_updating_a_quote_amends_both_sides(quoted):
    quoted.do(f"quote {NEAR} wider 2")
    quoted.do(f"quote {NEAR} down")
    assert quoted.orders() == [("working", 10, "18.4996"), ("working", 12, "18.5002")]


def test_one_side_is_executed_and_the_other_stays(quoted):
    quoted.another(Side.SELL, 10, NEAR, "18.4999")
    assert quoted.orders() == [("filled", 0, "18.4999"), ("working", 12, "18.5001")]
    with pytest.raises(InputError, match="One side of your quote"):
        quoted.submit(f"quote {NEAR} up")


def test_moving_a_quote_does_not_put_back_what_has_been_filled(quoted):
    quoted.another(Side.SELL, 4, NEAR, "18.4999")
    quoted.do(f"quote {NEAR} down")
    assert [order.leaves for order in quoted.truth.orders()] == [6, 12]
    assert quoted.table("orders", "quantity", "filled") == [(10, 4), (12, 0)]


def test_cancelling_a_single_quote_takes_both_sides(quoted):
    quoted.do("cancel 2")
    assert [state for state, *_ in quoted.orders()] == ["cancelled", "cancelled"]
    assert not quoted.desk.unseen


def test_cancelling_a_quote_whose_other_side_was_executed(quoted):
    quoted.another(Side.BUY, 12, NEAR, "18.5001")
    quoted.do("cancel 1")
    assert [state for state, *_ in quoted.orders()] == ["cancelled", "filled"]


@pytest.mark.parametrize(("line", "left"), [("quote pull", [3]), (f"quote {NEAR} pull", [3, 4, 5]), ("kill", [])])
def test_mass_cancelling_quotes(quoted, line, left):
    quoted.do(f"buy 1 {NEAR} @ 18.49")
    quoted.do(f"quote {FAR} 1 @ 18.64 / 1 @ 18.66")
    quoted.do(line)
    assert list(quoted.desk.blotter.live) == left


def test_a_quote_expires_at_the_end_of_the_day(quoted):
    quoted.restart(away=timedelta(days=1).total_seconds())
    assert not quoted.desk.blotter.live


def test_a_quote_that_would_trade_with_itself_is_refused_and_yields_are_the_other_way_up(wide_room):
    assert "must be below its offer" in wide_room.submit(f"quote {NEAR} 1 @ 18.51 / 1 @ 18.49").review.refusal
    assert "must be above its offer" in wide_room.submit("quote R2030 MAR27 1 @ 9.1 / 1 @ 9.15").review.refusal
    wide_room.do("quote R2030 MAR27 1 @ 9.15 / 1 @ 9.1")
    wide_room.do("quote R2030 MAR27 wider")
    assert [price for *_, price in wide_room.orders()] == ["9.155", "9.095"]


def test_a_quote_needs_no_spaces_and_cancel_quotes_pulls_it(room):
    room.do(f"quote {NEAR}/JUN27 10@-0.16/12@-0.14")
    assert room.orders() == [("working", 10, "-0.16"), ("working", 12, "-0.14")]
    room.do("cancel quotes")
    assert not room.desk.blotter.live
