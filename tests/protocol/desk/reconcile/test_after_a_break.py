"""What NUTRON's tables settle after a disconnection or a restart."""

import pytest

from protocol.model.price import price
from protocol.model.terms import Side
from protocol.nutron import outputs
from protocol.nutron.compression import compress
from protocol.nutron.framing import frame, split
from tests.protocol.desk.reconcile.steps import AFTER_A_BREAK, BUY, MAY, figures, hit, reconnect, restart
from tests.protocol.nutron.grain import Grain, carrying, is_download, is_update
from tests.world import MORNING
from workstation.store.journal import Journal


@AFTER_A_BREAK
def test_an_order_whose_answer_was_lost_is_found_and_never_sent_again(either, resume):
    either.hold_answers()
    either.do(BUY)
    hit(either, 4)
    resume(either)
    either.settle().assert_agrees()
    assert (figures(either.desk.blotter.orders[1]), len(either.sent())) == (("working", 10, 4, 6), 1)


@AFTER_A_BREAK
def test_an_order_that_filled_unseen_is_filled_and_not_taken_for_one_that_never_arrived(either, resume):
    hit(either, 10)
    either.hold_answers()
    either.do(BUY)
    resume(either)
    either.settle().assert_agrees()
    assert (figures(either.desk.blotter.orders[1]), len(either.sent())) == (("filled", 10, 10, 0), 1)


@pytest.mark.parametrize("resume", [reconnect, restart, lambda world: world.settle(6)])
def test_an_order_with_no_trace_is_cancelled_by_reference_and_then_never_arrived(either, resume):
    either.faults.swallow_next_order_message()
    either.do(BUY)
    resume(either)
    either.settle(2).assert_agrees()
    assert either.rows("orders", "state", "reason") == [("rejected", "never arrived")]
    assert [whole[27] for whole in either.sent()] == [56, 162]


@AFTER_A_BREAK
@pytest.mark.parametrize(("change", "total", "at"), [("@ 3589", 10, 3589), ("6", 6, 3590), ("12", 12, 3590)])
def test_an_amend_whose_answer_was_lost_is_read_from_the_table(either, resume, change, total, at):
    either.do(BUY)
    either.hold_answers()
    either.do(f"amend 1 {change}")
    resume(either)
    either.settle().assert_agrees()
    assert either.rows("orders", "quantity", "price") == [(total, str(at))]
    assert ("never arrived" in either.notices, len(either.sent())) == (False, 2)


@pytest.mark.parametrize("line", ["amend 1 @ 3589", "amend 1 6", "hold 1"])
def test_a_change_that_never_arrived_is_given_up_with_a_notice(either, line):
    order = either.do(BUY)
    either.faults.swallow_next_order_message()
    either.do(line)
    hit(either, 4)
    either.settle(7).assert_agrees()
    assert (figures(order), order.terms.price, len(either.sent())) == (("working", 10, 4, 6), price(3590), 2)
    assert "never arrived" in either.notices


@pytest.mark.parametrize("line", ["cancel 1", "cancel all", "kill"])
def test_a_cancel_that_never_arrived_is_sent_again(either, line):
    order = either.do(BUY)
    either.faults.swallow_next_order_message()
    either.do(line)
    either.settle(8).assert_agrees()
    assert order.state == "cancelled"


def test_while_the_link_is_down_orders_are_refused_and_a_cancel_waits(world):
    order = world.do(BUY)
    world.faults.take_down(3)
    world.step()
    assert "nothing was sent" in world.refusal("buy 1 WEAT MAR27 @ 4090 !")
    world.do("cancel 1")
    world.ready().settle().assert_agrees()
    assert (order.state, len(world.sent(56))) == ("cancelled", 1)


def test_all_that_happened_while_the_workstation_was_away_is_found():
    world = Grain(records_in_a_set=2, piece_size=40).ready()
    for size in range(1, 8):
        world.do(f"buy {size} {MAY} @ {3591 - size}")
    world.do("hold 6")
    world.wires.cut()
    hit(world, 4, "3580")
    world.faults.delete_order()
    world.faults.place_order("WEAT", Side.SELL, 3, price(4110))
    world.restart(away=20).settle().assert_agrees()
    states = ["filled", "filled", "working", "working", "working", "suspended", "cancelled", "working"]
    assert [state for (state,) in world.rows("orders", "state")] == states
    assert any(request.re_request for request in world.messages(36))


def test_with_a_new_journal_the_days_orders_are_adopted_and_kill_ends_them(either):
    for line in (BUY, "buy 1 WEAT MAR27 @ 4090", "hold 2", "sell 1 WEAT MAR27 @ 4100.40"):
        either.do(line)
    hit(either, 4)
    either.journal = Journal(None)
    either.restart().settle().assert_agrees()
    assert sorted(either.rows("orders", "state", "quantity", "filled")) == [
        ("filled", 1, 1),
        ("suspended", 1, 0),
        ("working", 10, 4),
    ]
    either.do("kill")
    either.settle(2).assert_agrees()
    assert either.desk.blotter.live == {}


def test_an_order_whose_shard_failed_before_its_answer_stays_in_doubt_until_the_shard_is_back(either):
    either.tamper_once(is_update, lambda whole: frame(split(whole)[0], outputs.ServerHeartbeat()))
    order = either.do(BUY)
    either.faults.fail_shard(1)
    either.tamper = lambda whole: carrying(whole, compress(b"")) if is_download(whole, 5) else whole
    either.settle(8).let_go()
    assert order.state == "in doubt"
    either.faults.recover_shard(1)
    either.settle(3).assert_agrees()
    assert len(either.sent(56)) == 1


@pytest.mark.parametrize("resume", [restart, reconnect])
def test_a_kill_while_the_link_is_down_is_carried_out_at_the_next_logon(either, resume):
    for line in (BUY, "buy 1 WEAT MAR27 @ 4090", "hold 2"):
        either.do(line)
    either.faults.take_down(2)
    either.step()
    either.do("kill")
    resume(either)
    either.settle(2).assert_agrees()
    assert either.rows("orders", "state") == [("cancelled",)] * 2


def test_a_restart_with_nothing_new_records_no_report(world):
    world.do(BUY)
    hit(world, 4)
    before = len(world.settle().desk.blotter.orders[1].history)
    world.restart().settle().assert_agrees()
    assert (len(world.desk.blotter.orders[1].history), world.notices) == (before, "")


@pytest.mark.parametrize("data_set", [5, 7, 8, 9])
@pytest.mark.parametrize("quantity", [4, 20])
def test_a_fill_that_crosses_a_download_is_neither_lost_nor_doubled(data_set, quantity):
    world = Grain(records_in_a_set=1).ready()
    world.do(BUY)
    world.do(f"buy 5 {MAY} @ 3589")
    hit(world, 1)
    world.settle().cut()
    world.holds = lambda whole: is_download(whole, data_set)
    world.until(lambda: world.wires.downstream)
    assert "recovering" in world.refusal("buy 1 WEAT MAR27 @ 4090 !")
    hit(world, quantity, "3589")
    world.let_go()
    world.ready().settle().assert_agrees()
    assert ("exchange now has" in world.notices, "Cancelled" in world.notices) == (False, False)


def test_an_order_sent_during_a_download_is_not_taken_for_gone(world):
    world.settle(1.5).tamper_once(is_update, lambda whole: b"")
    world.holds = lambda whole: is_download(whole, 7)
    world.do(BUY)
    world.until(lambda: world.wires.downstream)
    second = world.do(f"buy 5 {MAY} @ 3589")
    world.let_go()
    world.settle(2).assert_agrees()
    assert (second.state, len(world.sent())) == ("working", 2)


def test_cancel_on_disconnect_takes_the_working_order_and_spares_the_held_one():
    world = Grain(more="cancel_on_disconnect = true").ready()
    for line in (BUY, "buy 1 WEAT MAR27 @ 4090", "hold 2"):
        world.do(line)
    reconnect(world)
    world.settle().assert_agrees()
    assert world.rows("orders", "state") == [("cancelled",), ("suspended",)]


def test_a_position_is_carried_over_midnight_once_and_no_order_is():
    world = Grain(start=MORNING.replace(hour=23, minute=59, second=55)).ready()
    world.do(BUY)
    hit(world, 4)
    world.settle(7).ready().settle()
    assert (world.rows("positions", "quantity", "break"), world.desk.blotter.live) == ([(4, 0)], {})
    assert world.rows("fills", "quantity") == []
