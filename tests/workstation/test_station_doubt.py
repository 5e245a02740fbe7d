"""A request with no answer is in doubt, is never sent again, and is settled by recovery."""

import pytest

from protocol.model.price import price
from protocol.model.terms import Side
from protocol.venue.listings import SHARES
from protocol.venue.parameters import Parameters
from tests.protocol.desk.agreement import blotter, notices, record
from tests.protocol.native.wire import sent, text_at
from tests.world import World


@pytest.fixture
def world():
    return World(listings=SHARES[:1]).ready()


def wait(world):
    pass


def cut(world):
    world.faults.cut_gateway()


WHAT_FOLLOWS = pytest.mark.parametrize("then", [wait, cut, World.restart])


def test_silence_is_doubt_and_never_a_rejection(world):
    world.faults.silence_gateway()
    world.faults.interrupt_recovery(60)
    order = world.do("buy 100 NPN @ 351190")
    world.run(30)
    assert order.state == "in doubt"
    assert "In doubt: order 1" in notices(world)
    assert "in doubt" in world.submit("amend 1 50").review.refusal
    assert len(sent(world, b"D")) == 1


def test_an_order_with_no_trace_is_cancelled_by_its_client_id_and_then_never_arrived(world):
    world.faults.swallow_next_request()
    order = world.do("buy 100 NPN @ 351190")
    world.until(lambda: not order.live)
    (new,), (cancel,) = sent(world, b"D"), sent(world, b"F")
    assert (text_at(cancel, 24, 20), text_at(cancel, 44, 12)) == (text_at(new, 4, 20), "")
    assert (order.state, order.reason) == ("rejected", "never arrived")
    assert "never arrived" in notices(world)


@WHAT_FOLLOWS
@pytest.mark.parametrize("fault", ["swallow_next_request", "lose_next_answer"])
@pytest.mark.parametrize(
    "line",
    [
        "buy 200 NPN @ 351201",
        "amend 1 70 @ 351191",
        "amend 1 @ 351201",
        "cancel 1",
        "cancel all",
        "cross 5 NPN @ 351200 buyer 1 seller 2",
    ],
)
def test_a_lost_request_or_answer_is_settled_and_nothing_is_doubled(world, line, fault, then):
    world.do("buy 100 NPN @ 351190")
    getattr(world.faults, fault)()
    world.do(line)
    then(world)
    world.run(8, tick=0.25)
    assert blotter(world) == record(world)
    assert [order.pending for order in world.desk.blotter.orders.values() if order.pending] == []
    assert world.desk.blotter.orders[1].terms.price == world.truth.orders()[0].price
    assert world.truth.conduct.repeated_client_order_ids == 0
    assert len(world.truth.orders()) <= len(world.desk.blotter.orders)


@WHAT_FOLLOWS
def test_a_cancel_that_never_arrived_is_made_good(world, then):
    world.do("buy 100 NPN @ 351190")
    world.faults.swallow_next_request()
    world.do("cancel 1")
    then(world)
    world.run(8, tick=0.25)
    assert world.desk.blotter.orders[1].state == "cancelled"


@WHAT_FOLLOWS
def test_a_lost_fill_is_recovered_though_a_later_order_was_answered(world, then):
    world.faults.lose_next_answer()
    world.do("buy 100 NPN @ 351201")
    world.do("buy 7 NPN @ 351190")
    then(world)
    world.run(12, tick=0.25)
    assert blotter(world) == record(world)


LATER_NEWS = {
    "the rest fills": lambda faults: faults.place_order("NPN", Side.SELL, 75, price(351_201)),
    "it is corrected": lambda faults: faults.correct_last_fill(price=price(351_200)),
    "it is busted": lambda faults: faults.bust_last_fill(),
    "the exchange cancels the rest": lambda faults: faults.cancel_order(),
}


@pytest.mark.parametrize("happen", LATER_NEWS.values(), ids=list(LATER_NEWS))
def test_a_lost_fill_is_recovered_though_later_news_of_the_same_order_arrived(world, happen):
    world.faults.lose_next_answer()
    world.do("buy 200 NPN @ 351201")
    happen(world.faults)
    world.run(12, tick=0.25)
    assert blotter(world) == record(world)


def test_the_workstation_dying_between_commit_and_send_sends_nothing_later(world):
    world.wires.flush = lambda: None
    world.submit("buy 100 NPN @ 351190")
    world.restart()
    world.run(2)
    order = world.desk.blotter.orders[1]
    assert (order.state, order.reason, sent(world, b"D")) == ("rejected", "never arrived", [])


def test_what_happened_while_away_is_in_the_blotter_before_trading_opens(world):
    world.do("buy 200 NPN @ 351201")
    world.wires.cut()
    world.faults.place_order("NPN", Side.SELL, 50, price(351_201))
    world.start()
    world.until(lambda: world.station.can_trade("equities"))
    assert world.desk.blotter.orders[1].filled == 175
    assert blotter(world) == record(world)


def test_recovery_goes_page_by_page_until_nothing_is_left():
    world = World(listings=SHARES[:1], parameters=Parameters(recovery_page=4))
    for quantity in range(1, 11):
        world.faults.place_order("NPN", Side.BUY, quantity, price(351_190))
    world.ready()
    assert blotter(world) == record(world)
    assert world.truth.conduct.recovery_requests == 3 + 1


def test_no_order_is_taken_until_recovery_ends_but_a_cancel_is(world):
    world.do("buy 100 NPN @ 351190")
    world.faults.interrupt_recovery(20)
    world.faults.cut_gateway()
    world.run(3)
    assert "recovering" in world.submit("buy 5 NPN @ 351190").review.refusal
    world.do("cancel 1")
    assert world.truth.orders()[0].leaves == 0
    world.ready()
    assert blotter(world) == record(world)


def test_an_order_is_refused_while_the_link_is_down_and_a_cancel_waits_for_it(world):
    order = world.do("buy 100 NPN @ 351190")
    world.faults.take_gateway_down(20)
    world.step()
    assert not world.submit("buy 5 NPN @ 351190").done
    world.do("cancel 1")
    world.run(10, tick=0.25)
    assert (order.state, order.pending) == ("working", "cancel")
    world.ready()
    assert (order.state, len(sent(world, b"D"))) == ("cancelled", 1)
