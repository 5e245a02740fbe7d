import struct

import pytest

from protocol.desk import tables
from protocol.desk.parting import what_leaving_means
from protocol.desk.rules import Concern
from protocol.desk.wishes import InputError
from protocol.model.auto_quote import StopAutoQuote
from protocol.model.terms import Side
from protocol.nutron.loading import Loading
from protocol.venue.nutron.listings import FEW_CONTRACTS, SINGLE_STOCKS
from tests.world import World

START = "autoquote SOLQ MAR27 both total=30 most=10 buy_rate=6.5 sell_rate=8 step=5 rebids=1"


@pytest.fixture
def world():
    return World(contracts=(*FEW_CONTRACTS, *SINGLE_STOCKS), shares=False).ready()


def start(world, line=START):
    world.do(f"{line} !")
    world.run(3)


def states(world):
    return [row["state"] for row in tables.TABLES["autoquotes"].rows(world.desk)]


def working(world):
    return sorted((order.terms.side, order.leaves) for order in world.desk.blotter.live.values())


def test_the_message_is_laid_out_as_section_10_1_says(world):
    line = f"{START} least=2 dividend=1.5 trade_fee=3 percent=0.1 factor=50 contract_fee=0.25 for ABC101"
    (request,) = world.submit(f"{line} !").requests
    body = world.wires.sent[-1][1][-127:]
    assert body[20:29] == b"D\x06ABC101\0"
    assert body[29:39] == b"\x09" + request.client_id.encode()
    assert struct.unpack("<9d3h", body[49:]) == (6.5, 8, 1.5, 3, 0.1, 50, 0.25, 10, 2, 5, 1, 30)


def test_it_asks_first_and_then_its_orders_are_in_the_blotter(world):
    assert [each.concern for each in world.submit(START).review.cautions] == [Concern.UNATTENDED]
    start(world)
    assert (states(world), working(world)) == (["running"], [(Side.BUY, 10), (Side.SELL, 10)])
    assert "SOLQ MAR27" in what_leaving_means(world.station)[-1]


def test_a_fill_and_the_rebid_behind_it_are_both_counted(world):
    start(world, START.replace("6.5", "30").replace("=8", "=31").replace("step=5", "step=600"))
    world.run(6)
    assert [each.quantity for each in world.desk.blotter.positions.values() if "SOLQ" in each.instrument] == [10]
    assert working(world) == [(Side.BUY, 10), (Side.SELL, 10)]


@pytest.mark.parametrize("line", ["autoquote SOLQ MAR27 stop", "autoquote stop", "quote pull", "cancel all", "kill"])
def test_whatever_pulls_its_orders_stops_it_too(world, line):
    start(world)
    world.do(line)
    assert states(world) == ["stopping"]
    world.run(4)
    assert (states(world), working(world)) == ([], [])


def test_a_stop_spares_the_dealers_own_orders(world):
    start(world)
    world.do("buy 1 SOLQ MAR27 @ 118")
    world.do("autoquote SOLQ MAR27 stop")
    world.run(4)
    assert working(world) == [(Side.BUY, 1)]


def test_a_stop_that_the_link_lost_is_sent_again_after_a_restart(world):
    start(world)
    world.wires.cut()
    world.submit("kill")
    world.restart(away=2)
    world.run(12)
    assert (states(world), working(world)) == ([], [])


def test_a_refused_start_is_not_running(world):
    start(world, f"{START} for ABC999")
    assert states(world) == []
    assert "was not started" in world.desk.unseen[-1].text


def test_all_that_it_may_deal_counts_against_the_position_limit():
    world = World(contracts=SINGLE_STOCKS, shares=False, more="[limits.instruments.SOLQ]\nmax_position = 45").ready()
    assert "position limit" in world.submit(START.replace("30", "46")).review.refusal
    start(world)
    assert "position limit" in world.submit("buy 16 SOLQ MAR27 @ 118").review.refusal
    assert world.submit(START.replace("30", "45")).review.refusal is None
    assert world.submit("buy 15 SOLQ MAR27 @ 118").review.refusal is None


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("autoquote WMAZ MAR27 bid total=3 most=1", "The shares that have one are: SOL."),
        ("autoquote SOLQ MAR27 bid total=3 most=4", "no less than `most`"),
        ("autoquote SOLQ MAR27 both total=3 most=1 buy_rate=9 sell_rate=8", "Swap them"),
    ],
)
def test_a_formula_that_cannot_be_meant_is_refused(world, line, words):
    assert words in world.submit(line).review.refusal


def test_a_mistyped_line_names_its_fault(world):
    for rest, words in [
        ("bid most=1", "needs total="),
        ("bid total=3 most=1 divident=1", "Did you mean dividend"),
        ("bid total=3 most=1 buy_rate=6,5", "a point for any decimals"),
        ("bid total=40000 most=1", "from 0 to 32767"),
        ("bid total=3 total=4", "given twice"),
        ("", "bid, offer, both or stop"),
    ]:
        with pytest.raises(InputError, match=words):
            world.submit(f"autoquote SOLQ MAR27 {rest}")


@pytest.mark.parametrize("line", ["kill", "autoquote stop", "autoquote SOLQ MAR27 offer total=1 most=1 sell_rate=9 !"])
def test_orders_that_come_back_show_that_a_message_was_lost(world, line):
    start(world)
    world.exchange.commodities.faults.swallow_next_order_message()
    world.do(line)
    world.run(12)
    assert (states(world), working(world)) == ([], [])
    assert any("still running" in notice.text for notice in world.desk.unseen)


def test_orders_that_cross_a_stop_are_cancelled(world):
    world.submit(f"{START} !")
    world.submit("autoquote stop")
    world.run(5)
    assert (states(world), working(world), len(world.desk.blotter.orders)) == ([], [], 2)


def test_cancelling_one_of_its_orders_stops_it(world):
    start(world)
    world.do("cancel 1")
    world.run(4)
    assert (states(world), working(world), world.desk.unseen) == ([], [], [])


def test_a_stop_is_sent_once_however_long_a_download_takes(world, monkeypatch):
    start(world)
    with monkeypatch.context() as patch:
        patch.setattr(Loading, "may_search", lambda *_: False)
        world.do("autoquote stop")
        world.run(12, tick=0.2)
        assert states(world) == ["stopping"]
    world.run(3)
    stops = [entry for entry in world.journal.replay() if isinstance(entry.event, StopAutoQuote)]
    assert (states(world), len(stops)) == ([], 1)
