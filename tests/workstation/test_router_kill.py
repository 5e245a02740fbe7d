"""A kill cancels everything, whatever stands in its way, and blocks new orders until `resume`."""

import pytest

from protocol.model.instrument import Phase
from protocol.model.price import price
from protocol.model.terms import Side
from protocol.venue.listings import SHARES
from tests.protocol.desk.agreement import blotter, record
from tests.protocol.native.wire import sent
from tests.world import World

CLIENT, CLIENT_AND_INSTRUMENT = 7, 9


@pytest.fixture
def world():
    world = World(listings=SHARES[:2]).ready()
    for line in ("buy 100 NPN @ 351190", "sell 100 NPN @ 351210 gtc", "buy 100 SOL @ 11900 stop 11890"):
        world.do(line)
    return world


def at_the_exchange(world):
    return sum(order.leaves > 0 for order in world.truth.orders())


def live(world):
    return sorted(world.desk.blotter.live)


def test_a_kill_sends_a_client_scope_mass_cancel_and_orders_stay_live_until_confirmed(world):
    world.submit("kill")
    assert [each[24] for each in sent(world, b"q")] == [CLIENT]
    assert live(world) == [1, 2, 3]
    world.step()
    assert (live(world), at_the_exchange(world)) == ([], 0)


def test_a_kill_blocks_orders_across_a_restart_until_resume(world):
    world.do("kill")
    world.restart()
    for line in ("buy 1 NPN @ 351190!", "cross 5 NPN @ 351200 buyer 1 seller 2!"):
        assert "resume" in world.submit(line).review.refusal
    world.do("resume")
    assert world.restart().do("buy 1 NPN @ 351190").state == "working"
    world.run(5)
    assert live(world) == [4]


OBSTACLES = {
    "the mass cancel is lost": lambda faults: faults.swallow_next_request(),
    "its answers are lost": lambda faults: faults.lose_next_answer(),
    "the link is half open": lambda faults: faults.silence_gateway(),
    "the link has just been cut": lambda faults: faults.cut_gateway(),
    "the gateway is down": lambda faults: faults.take_gateway_down(8),
    "recovery is unavailable": lambda faults: (faults.interrupt_recovery(8), faults.cut_gateway()),
    "a share is halted": lambda faults: faults.change_phase("NPN", Phase.HALTED),
    "the feed is silent": lambda faults: faults.silence_lines(12),
}


@pytest.mark.parametrize("restart", [False, True], ids=["running", "restarted"])
@pytest.mark.parametrize("obstruct", OBSTACLES.values(), ids=list(OBSTACLES))
def test_a_kill_goes_on_until_nothing_is_live(world, obstruct, restart):
    obstruct(world.faults)
    world.submit("kill")
    if restart:
        world.restart()
    world.until(lambda: not live(world))
    assert at_the_exchange(world) == 0
    assert blotter(world) == record(world)


def test_what_a_suspended_partition_will_not_cancel_stays_live_and_goes_when_it_resumes(world):
    world.faults.suspend_partition()
    world.do("kill")
    world.run(40, tick=0.25)
    assert (live(world), at_the_exchange(world)) == ([1, 2, 3], 3)
    assert len(sent(world, b"F")) < 30
    world.faults.resume_partition()
    world.run(1)
    assert (live(world), at_the_exchange(world)) == ([], 0)


def test_a_change_of_phase_brings_the_next_try_forward(world):
    world.faults.change_phase("NPN", Phase.START_OF_TRADING)
    world.step()
    world.do("cancel 1")
    world.do("cancel 3")
    for _ in range(6):
        world.faults.refuse_next_change()
    world.do("kill")
    world.until(lambda: len(sent(world, b"F")) == 2 + 6)
    assert live(world) == [2]
    world.faults.change_phase("SOL", Phase.OPENING_AUCTION)
    world.run(1.1)
    assert live(world) == []


def test_a_kill_reaches_an_order_in_doubt(world):
    world.faults.lose_next_answer()
    world.do("buy 7 NPN @ 351180")
    world.do("kill")
    world.run(1)
    assert (live(world), at_the_exchange(world)) == ([], 0)


def test_an_order_that_turns_up_after_the_kill_is_cancelled_too(world):
    world.do("kill")
    world.run(2)
    world.faults.place_order("NPN", Side.BUY, 5, price(351_180))
    world.run(1)
    assert (live(world), at_the_exchange(world)) == ([], 0)


def test_a_kill_takes_back_what_is_still_queued(world):
    for quantity in range(1, 121):
        world.submit(f"buy {quantity} NPN @ 351180")
    gone = len(sent(world, b"D"))
    assert gone < 120
    world.do("kill")
    world.run(3)
    assert (len(sent(world, b"D")), live(world), at_the_exchange(world)) == (gone, [], 0)


def test_an_order_sent_after_resume_is_not_swept_by_the_kill_before_it(world):
    world.faults.silence_lines(8)
    world.run(6)
    world.do("kill")
    world.do("resume")
    order = world.do("buy 1 NPN @ 351190!")
    world.ready().run(2)
    assert order.state == "working"


@pytest.mark.parametrize("line", ["kill", "cancel all", "cancel NPN"])
def test_no_mass_cancel_is_sent_in_start_of_trading(world, line):
    world.faults.change_phase("NPN", Phase.START_OF_TRADING)
    world.step()
    world.do(line)
    world.run(2)
    assert sent(world, b"q") == []
    assert live(world) == ([3] if line == "cancel NPN" else [])


def test_a_workstation_that_starts_killed_learns_the_phase_before_any_mass_cancel(world):
    world.do("kill")
    world.faults.change_phase("NPN", Phase.START_OF_TRADING)
    world.restart().run(2)
    assert sent(world, b"q") == []


def test_a_stale_feed_may_be_hiding_start_of_trading_so_orders_are_cancelled_singly(world):
    world.faults.silence_lines(30)
    world.faults.change_phase("NPN", Phase.START_OF_TRADING)
    world.run(6)
    world.do("kill")
    assert (sent(world, b"q"), live(world)) == ([], [])


@pytest.mark.parametrize(
    ("line", "left", "scopes"),
    [
        ("cancel 2", [1, 3], []),
        ("cancel NPN buys", [2, 3], []),
        ("cancel NPN sells", [1, 3], []),
        ("cancel all buys", [2], []),
        ("cancel NPN", [3], [CLIENT_AND_INSTRUMENT]),
        ("cancel all", [], [CLIENT]),
    ],
)
def test_a_cancel_removes_what_it_names_and_nothing_else(world, line, left, scopes):
    world.do(line)
    world.run(2)
    assert (live(world), [each[24] for each in sent(world, b"q")]) == (left, scopes)
    assert blotter(world) == record(world)
