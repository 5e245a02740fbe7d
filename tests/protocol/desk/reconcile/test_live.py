"""Orders, fills and positions as read from NUTRON's tables, however the exchange chooses to tell of them."""

from datetime import time
from itertools import repeat

import pytest
from msgspec.structs import replace

from protocol.model.events import Marked
from protocol.model.price import price
from protocol.model.terms import Side
from protocol.nutron import outputs
from protocol.nutron.datasets.trading import ActiveOrder, CompletedOrder, Deal, Position
from protocol.nutron.framing import frame, split
from tests.protocol.desk.reconcile.steps import BUY, MAY, figures, hit
from tests.protocol.nutron.grain import MANNERS, Grain, is_update, message_in
from workstation.store.records import rebuild


def test_an_order_is_filled_in_parts_and_never_looks_cancelled(anyhow):
    order = anyhow.do(BUY)
    for quantity, expected in ((3, ("working", 10, 3, 7)), (3, ("working", 10, 6, 4)), (4, ("filled", 10, 10, 0))):
        hit(anyhow, quantity)
        anyhow.settle().assert_agrees()
        assert figures(order) == expected
    assert (anyhow.notices, len(anyhow.desk.blotter.orders)) == ("", 1)


@pytest.mark.parametrize("seed", range(4))
def test_updates_that_trickle_in_shuffled_raise_no_false_notice(seed):
    world = Grain(seed=seed, **MANNERS["awkward"]).ready()
    order = world.do(BUY)
    world.hold_answers()
    hit(world, 4)
    world.step()
    while world.wires.downstream:
        world.holds = lambda whole, first=world.wires.downstream[0][1]: whole is not first
        world.step(0.02)
        assert order.state == "working"
    world.let_go()
    world.settle().assert_agrees()
    assert (figures(order), world.notices) == (("working", 10, 4, 6), "")


def test_an_order_that_trades_at_once_is_filled_though_it_never_had_a_row(anyhow):
    hit(anyhow, 4, "3589")
    hit(anyhow, 6)
    order = anyhow.do(f"{BUY} !")
    assert (figures(order), order.average) == (("filled", 10, 10, 0), price(35896) // 10)
    anyhow.settle().assert_agrees()


def test_an_order_that_trades_in_part_on_entry_rests_with_the_remainder(anyhow):
    hit(anyhow, 4)
    order = anyhow.do(BUY)
    anyhow.settle().assert_agrees()
    assert (figures(order), anyhow.notices) == (("working", 10, 4, 6), "")


def test_what_a_take_or_kill_leaves_has_expired(anyhow):
    hit(anyhow, 4)
    order = anyhow.do(f"{BUY} ioc")
    anyhow.settle().assert_agrees()
    assert (figures(order), anyhow.notices) == (("expired", 10, 4, 0), "")


def test_an_iceberg_counts_its_hidden_part_to_the_end(anyhow):
    order = anyhow.do(f"{BUY} iceberg 3")
    hit(anyhow, 4)
    anyhow.settle().assert_agrees()
    assert figures(order) == ("working", 10, 4, 6)
    hit(anyhow, 6)
    anyhow.settle().assert_agrees()
    assert (figures(order), anyhow.notices) == (("filled", 10, 10, 0), "")


def test_every_kind_of_change_works_on_an_order_that_has_been_filled_in_part(anyhow):
    order = anyhow.do(BUY)
    hit(anyhow, 2)
    for line, state, total, at in (
        ("amend 1 @ 3589", "working", 10, 3589),
        ("amend 1 7", "working", 7, 3589),
        ("amend 1 12", "working", 12, 3589),
        ("hold 1", "suspended", 12, 3589),
        ("amend 1 9 @ 3588", "suspended", 9, 3588),
        ("release 1", "working", 9, 3588),
    ):
        anyhow.settle().do(line)
        anyhow.settle().assert_agrees()
        assert (figures(order), order.terms.price) == ((state, total, 2, total - 2), price(at))
    anyhow.do("cancel 1")
    anyhow.settle().assert_agrees()
    assert (figures(order), anyhow.notices, len(anyhow.desk.blotter.orders)) == (("cancelled", 9, 2, 0), "", 1)


@pytest.mark.parametrize(
    ("offered", "change", "expected"),
    [
        (10, "@ 3595", ("filled", 10, 10, 0)),
        (4, "@ 3595", ("working", 10, 4, 6)),
        (12, "12 @ 3595", ("filled", 12, 12, 0)),
    ],
)
def test_an_amend_may_trade(anyhow, offered, change, expected):
    order = anyhow.do(BUY)
    hit(anyhow, offered, "3595")
    anyhow.settle().do(f"amend 1 {change}")
    anyhow.settle().assert_agrees()
    assert (figures(order), order.terms.price, anyhow.notices) == (expected, price(3595), "")


def test_a_price_amend_that_crosses_a_fill_adds_nothing_to_the_order(anyhow):
    order = anyhow.do(BUY)
    hit(anyhow, 4)
    anyhow.do("amend 1 @ 3589")
    anyhow.settle().assert_agrees()
    assert (figures(order), order.terms.price) == (("working", 10, 4, 6), price(3589))


def test_a_quantity_amend_that_crosses_a_fill_shows_the_larger_total_with_a_notice(anyhow):
    order = anyhow.do(BUY)
    hit(anyhow, 4)
    anyhow.do("amend 1 12")
    anyhow.settle().assert_agrees()
    assert figures(order) == ("working", 16, 4, 12)
    assert "12 left" in anyhow.notices


def test_a_cancel_that_crosses_the_last_fill_leaves_the_order_filled(anyhow):
    order = anyhow.do(BUY)
    hit(anyhow, 10)
    anyhow.do("cancel 1")
    anyhow.settle(2).assert_agrees()
    assert figures(order) == ("filled", 10, 10, 0)


@pytest.mark.parametrize("lines", [("hold 1", "cancel 1"), ("hold 1", "kill"), ("amend 1 12", "cancel 1")])
def test_a_cancel_that_follows_a_change_before_its_answer_still_ends_the_order(anyhow, lines):
    order = anyhow.do(BUY)
    for line in lines:
        assert anyhow.submit(line).done
    anyhow.settle(4).assert_agrees()
    assert order.state == "cancelled"


@pytest.mark.parametrize("line", ["cancel 1", "kill"])
def test_a_cancel_that_follows_a_release_before_its_answer_still_ends_the_order(anyhow, line):
    order = anyhow.do(BUY)
    anyhow.do("hold 1")
    assert anyhow.settle().submit("release 1").done
    assert anyhow.submit(line).done
    anyhow.settle(4).assert_agrees()
    assert order.state == "cancelled"


def test_an_order_can_be_cancelled_before_it_is_acknowledged(anyhow):
    anyhow.submit(BUY)
    order = anyhow.do("cancel 1")
    anyhow.settle(1).assert_agrees()
    assert (order.state, anyhow.notices) == ("cancelled", "")


def test_one_amend_is_in_flight_and_the_latest_wish_follows_it(anyhow):
    order = anyhow.do(BUY)
    for at in (3589, 3588, 3587):
        anyhow.submit(f"amend 1 @ {at}")
    anyhow.settle(1).assert_agrees()
    assert [each.order_value for each in anyhow.messages(172)] == [price(3589), price(3587)]
    assert order.terms.price == price(3587)


def test_a_refused_amend_leaves_the_order_as_it_was_and_says_why(anyhow):
    order = anyhow.do(BUY)
    anyhow.do("amend 1 @ 3400")
    anyhow.settle().assert_agrees()
    assert (figures(order), order.terms.price) == (("working", 10, 0, 10), price(3590))
    assert "was refused: the price is outside the daily limits (22" in anyhow.notices


def test_a_rejection_is_matched_by_its_reference_alone(world):
    world.faults.swallow_next_order_message()
    order = world.do(BUY)
    world.tell(outputs.OrderRejection(number=8, user_reference=order.first_id, text="Margin"))
    assert (order.state, order.reason) == (
        "rejected",
        "it needs more margin than the dealer's limit allows (8: Margin)",
    )


def test_an_error_that_names_no_request_rejects_no_order(world):
    world.faults.swallow_next_order_message()
    order = world.do(BUY)
    world.tell(outputs.Notice(number=22, is_error=True, text="Price"))
    assert order.state == "sent"
    assert "outside the daily limits" in world.notices


def test_kill_ends_working_held_and_parked_orders_and_those_of_another_terminal(anyhow):
    for line in (BUY, "buy 1 WEAT MAR27 @ 4090", "hold 2", "buy 2 WMAZ MAR27 @ 3580 atc"):
        anyhow.do(line)
    anyhow.faults.place_order("WMAZ", Side.SELL, 2, price(3600))
    anyhow.settle().do("kill")
    anyhow.settle(2).assert_agrees()
    assert anyhow.rows("orders", "state") == [("cancelled",)] * 4


@pytest.mark.parametrize("line", ["cancel all", f"cancel {MAY}", f"cancel {MAY} buys"])
def test_cancelling_many_takes_held_and_unacknowledged_orders_too(anyhow, line):
    for each in (BUY, f"buy 1 {MAY} @ 3589", "hold 2"):
        anyhow.do(each)
    anyhow.submit(f"buy 2 {MAY} @ 3588")
    anyhow.do(line)
    anyhow.settle(2).assert_agrees()
    assert (anyhow.rows("orders", "state"), anyhow.notices) == ([("cancelled",)] * 3, "")


def test_cancelling_one_contract_spares_the_others_and_raises_no_doubt(anyhow):
    for line in (BUY, "buy 1 WMAZ MAR27 @ 3580", f"cancel {MAY}"):
        anyhow.do(line)
    anyhow.settle(6).assert_agrees()
    assert (anyhow.rows("orders", "state"), anyhow.notices) == ([("cancelled",), ("working",)], "")


def test_an_order_that_times_out_has_expired(either):
    order = either.do(f"{BUY} gtt 10:42:03")
    either.settle(4).assert_agrees()
    assert order.state == "expired"
    assert "Expired" in either.notices


def test_an_order_deleted_from_elsewhere_raises_a_notice(anyhow):
    order = anyhow.do(BUY)
    anyhow.faults.delete_order()
    anyhow.settle().assert_agrees()
    assert order.state == "cancelled"
    assert "Cancelled by the exchange" in anyhow.notices


@pytest.mark.parametrize("quantity", [4, 10])
def test_a_bust_takes_the_fill_out_of_the_position(either, quantity):
    hit(either, quantity)
    either.do(BUY)
    either.settle()
    while either.truth.fills():
        either.faults.bust_last_fill()
    either.settle(4).assert_agrees()
    assert either.rows("fills", "status") == [("cancelled",)]
    assert "The exchange cancelled fill" in either.notices


def test_every_update_sent_twice_counts_once(anyhow):
    anyhow.tamper = lambda whole: whole * 2 if is_update(whole) else whole
    order = anyhow.do(BUY)
    hit(anyhow, 4)
    anyhow.settle().assert_agrees()
    assert figures(order) == ("working", 10, 4, 6)


@pytest.mark.parametrize("data_set", [5, 7, 8, 9])
def test_a_lost_update_is_made_good_by_a_download(either, data_set):
    order = either.do(BUY)
    either.tamper_once(lambda whole: is_update(whole, data_set), lambda whole: b"")
    hit(either, 4)
    either.settle(3).assert_agrees()
    assert figures(order) == ("working", 10, 4, 6)


@pytest.mark.parametrize("late", [5, 7])
@pytest.mark.parametrize(("quantity", "state"), [(4, "working"), (6, "working"), (10, "filled")])
def test_the_rows_of_one_fill_add_up_though_they_come_a_second_apart(world, late, quantity, state):
    order, kept = world.do(BUY), []
    world.settle().tamper_once(
        lambda whole: is_update(whole, late),
        lambda whole: kept.append(whole) or frame(split(whole)[0], outputs.ServerHeartbeat()),
    )
    hit(world, quantity)
    world.settle(1).tell(message_in(kept[0]))
    world.settle(4).assert_agrees()
    assert figures(order) == (state, 10, quantity, 10 - quantity)


@pytest.mark.parametrize(
    ("line", "state", "leaves", "at"),
    [
        ("amend 1 @ 3581", "working", 5, 3581),
        ("amend 1 3", "working", 3, 3580),
        ("amend 1 8", "working", 8, 3580),
        ("hold 1", "suspended", 5, 3580),
    ],
)
def test_another_terminals_order_can_be_changed_and_then_cancelled(anyhow, line, state, leaves, at):
    anyhow.faults.place_order(MAY, Side.BUY, 5, price(3580))
    order = anyhow.settle().do(line)
    anyhow.settle().assert_agrees()
    assert (order.state, order.leaves, order.terms.price) == (state, leaves, price(at))
    anyhow.do("cancel 1")
    anyhow.settle().assert_agrees()
    assert anyhow.rows("orders", "state") == [("cancelled",)]


def test_an_order_in_a_contract_that_is_not_listed_is_shown_and_can_be_cancelled(world):
    world.do(BUY)
    row = replace(world.last_row(ActiveOrder), sequence_number=77, contract="FZR21 BEAN", user_reference="ELSEWHERE")
    world.tell_row(row)
    assert world.settle().rows("orders", "leaves") == [(10,), (10,)]
    world.do("cancel 2")
    assert [(each.contract, each.order_sequence) for each in world.messages(8)] == [("FZR21 BEAN", 77)]


def test_at_the_close_a_parked_order_trades_and_nothing_stays_live(either):
    hit(either, 4)
    parked = either.do(f"{BUY} atc")
    either.do("buy 1 WEAT MAR27 @ 4090")
    either.faults.change_closing_time(time(10, 42, 2))
    either.settle(3).assert_agrees()
    assert (figures(parked), either.desk.blotter.live) == (("expired", 10, 4, 0), {})


def test_two_orders_of_another_terminal_under_one_reference_are_two_orders(world, monkeypatch):
    monkeypatch.setattr(world.faults, "_placed", repeat(1))
    world.faults.place_order(MAY, Side.BUY, 2, price(3580))
    world.settle().faults.place_order(MAY, Side.BUY, 3, price(3570))
    assert world.settle(2).rows("orders", "price", "leaves") == [("3580", 2), ("3570", 3)]


def test_a_second_row_that_a_download_does_not_bear_out_is_no_second_order(world):
    world.faults.place_order(MAY, Side.BUY, 2, price(3580))
    row = world.settle().last_row(ActiveOrder)
    world.tell_row(replace(row, sequence_number=row.sequence_number + 50))
    assert world.settle(2).rows("orders", "price", "leaves") == [("3580", 2)]


def test_an_allocation_moves_the_position_and_is_never_a_fill(world):
    order = world.do(BUY)
    hit(world, 4)
    world.settle()
    fill, deal, position = map(world.last_row, (CompletedOrder, Deal, Position))
    world.tell_row(replace(fill, sequence_number=900, origin="L", principal="ABC101"))
    world.tell_row(deal, action=1)
    world.tell_row(replace(deal, sequence_number=901, origin="L", principal="ABC101"))
    world.tell_row(replace(position, close_position=0), action=3)
    world.tell_row(replace(position, sequence_number=902, principal="ABC101"))
    assert figures(order) == ("working", 10, 4, 6)
    assert world.settle().rows("fills", "quantity") == [(4,)]
    assert world.rows("positions", "account", "quantity", "break") == [("PRAC", 0, 0), ("ABC101", 4, 0)]


def test_the_position_is_the_exchanges_and_a_difference_from_the_deals_is_a_break(world):
    world.do(BUY)
    hit(world, 4)
    world.tell_row(replace(world.settle().last_row(Position), close_position=price(7)), action=3)
    assert world.settle().rows("positions", "quantity", "break") == [(7, 3)]


def test_an_old_update_that_comes_again_does_not_bring_an_order_back_for_good(world):
    order = world.do(BUY)
    row = world.settle().last_row(ActiveOrder)
    world.do("cancel 1")
    world.settle().tell_row(row)
    world.settle(3).assert_agrees()
    assert not order.live


def test_a_day_order_that_goes_at_the_close_has_expired(world):
    order = world.do(BUY)
    world.faults.change_closing_time(time(10, 42, 2))
    world.settle(4)
    assert order.state == "expired"


def test_the_journal_marks_a_position_only_at_a_price_that_has_traded(world):
    world.do(BUY)
    hit(world, 4)
    assert rebuild(world.settings, world.settle().journal.replay()).profit() == world.desk.profit()
    world.settle(6).restart().settle(6)
    marks = {(each.instrument, each.price) for _, _, each in world.journal.replay() if isinstance(each, Marked)}
    assert marks <= {(key, book.last.price) for key, book in world.desk.market.books.items() if book.last}
    assert rebuild(world.settings, world.journal.replay()).profit() == world.desk.profit()


def test_another_terminals_order_that_trades_on_entry_is_not_called_filled_too_soon(world):
    world.faults.place_order("WMAZ MAR27", Side.SELL, 500, price(3500))
    (order,) = world.settle().desk.blotter.orders.values()
    assert order.live
    assert order.filled
    assert "is filled" not in world.notices
    assert "now has" not in world.notices
