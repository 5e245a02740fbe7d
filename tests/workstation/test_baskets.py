"""A basket is checked whole, released under the throttle, and never sends a row twice."""

import pytest

from protocol.desk import rules
from protocol.desk.baskets.basket import Step
from protocol.desk.limits import LimitBook, Limits, Scope
from protocol.desk.wishes import InputError, Load
from protocol.model.events import Dropped
from protocol.model.price import price
from protocol.venue.nutron.listings import CONTRACTS
from tests.world import World

TIGHT = LimitBook({Scope(): Limits(max_position=9)})


def bids(count):
    return [f"buy 1 NPN @ {351_100 - row}" for row in range(count)]


def loaded(world, lines, name=""):
    basket = world.station.open_basket(world.station.read_basket(Load(name=name, pasted="\n".join(lines))))
    world.step()
    return basket


def release(world, basket, until=None):
    basket.release()
    world.until(until or (lambda: not basket.under_way), 200)


def prices(world):
    return [order.terms.price for order in world.desk.blotter.orders.values()]


@pytest.fixture
def world():
    return World().ready()


def test_each_row_is_checked_as_if_the_earlier_ones_were_working_and_one_refusal_holds_all():
    world = World(more="[limits]\nmax_position = 250").ready()
    world.do("buy 50 NPN @ 351000")
    lines = ["buy 100 NPN @ 351100", "buy 100 NPN @ 351101 for 1002", "buy 1 NPN @ 351102", "cancel all"]
    basket = loaded(world, [*lines, "buy 5 SOL @ 11800 for TOO-LONG-AN-ACCOUNT"])
    assert [row.number for row in basket.check.refused] == [3, 4, 5]
    assert "the desk could be long 251 NPN" in basket.rows[2].refusal
    assert "Only new orders" in basket.rows[3].refusal
    release(world, basket)
    assert len(prices(world)) == 1


def test_a_row_is_warned_of_the_rows_and_orders_that_it_could_meet(world):
    world.do("sell 5 SOL @ 11900")
    lines = ["buy 1 NPN @ 351000", "buy 1 NPN @ 351100", "buy 1 NPN @ 351100", "sell 1 NPN @ 351050"]
    basket = loaded(world, [*lines, "buy 5 SOL @ 11900"])
    said = [row.cautions[-1].text for row in basket.check.warned]
    assert said == ["This repeats row 2.", "It could trade with row 2.", "It could trade with your own order 1."]


def test_buys_and_sells_together_are_held_to_the_basket_limit():
    world = World(more="[limits]\nmax_basket_value = 500_000").ready()
    basket = loaded(world, ["buy 100 NPN @ 351100", "sell 100 NPN @ 351300"])
    assert "R702 400.00 are above the basket limit of R500 000.00" in basket.refusal


def test_a_price_in_rand_is_not_taken_for_cents_however_wide_the_band():
    world = World(more="[limits]\nprice_band_percent = 100").ready()
    basket = loaded(world, ["side,qty,symbol,price", "sell,1,NPN,3513", "sell,1,NPN,R3513", "sell,1,NPN ioc,351300"])
    assert "could be cents or R3 513.00" in basket.rows[0].refusal
    assert basket.rows[1].terms.price == price(351_300)
    assert "no instrument NPN IOC" in basket.rows[2].refusal


def test_no_row_visits_the_live_orders(monkeypatch):
    world = World(more="[limits]\nmax_position = 5000").ready()
    monkeypatch.delattr(rules, "exposure")
    basket = world.station.open_basket(world.station.read_basket(Load(pasted="\n".join(bids(300)))))
    world.station.step()
    assert 0 < basket.check.done < 300
    world.step()
    assert (basket.state, basket.refusal) == (Step.CHECKED, "")


def test_release_keeps_under_both_rates_and_leaves_room_for_the_dealer():
    world = World(more="[limits]\nmax_orders_a_minute = 100").ready()
    basket = loaded(world, bids(110))
    release(world, basket, lambda: len(prices(world)) >= 75)
    assert len(prices(world)) == 75
    assert world.do("cancel 1").state == "cancelled"
    world.until(lambda: basket.waits_until)
    assert world.do("buy 1 SOL @ 11800").number == 91
    world.run(62, tick=1)
    assert basket.state is Step.RELEASED
    assert [row.order.terms.price for row in basket.rows] == [price(351_100 - row) for row in range(110)]
    assert {row.order.terms.reference for row in basket.rows} == {basket.source.name}
    assert not any(isinstance(entry.event, Dropped) for entry in world.journal.replay())


def test_a_basket_may_span_markets():
    world = World(contracts=CONTRACTS[:1]).ready()
    basket = loaded(world, ["side\tqty\tsymbol\tprice", "buy\t2\tWMAZ MAR27\t3 590,00", "buy\t1\tNPN\t351100"])
    release(world, basket)
    assert [row.order.state for row in basket.rows] == ["working", "working"]


def test_what_changed_since_the_review_releases_nothing(world):
    basket = loaded(world, bids(3))
    world.do("kill")
    release(world, basket)
    assert (len(prices(world)), len(basket.check.refused)) == (0, 3)


@pytest.mark.parametrize(
    ("mishap", "why"),
    [
        (lambda world: (world.submit("kill"), world.submit("resume")), "kill switch"),
        (lambda world: world.submit("cancel all"), "You cancelled"),
        (lambda world: world.faults.cut_gateway(), "no longer ready"),
        (lambda world: world.station.stop_trading(), "closing"),
        (lambda world: world.station.recorder.set_limits(TIGHT), "Row 10 was refused"),
    ],
)
def test_trouble_stops_the_rest_and_says_which_rows_went(mishap, why):
    world = World(more="[limits]\nmax_orders_a_minute = 10").ready()
    basket = loaded(world, bids(12))
    release(world, basket, lambda: basket.waits_until)
    mishap(world)
    world.run(62, tick=2)
    assert (basket.state, len(prices(world))) == (Step.STOPPED, 9)
    assert why in basket.why
    assert any("9 of 12 went: rows 1-9. Not sent: rows 10-12." in each.text for each in world.desk.unseen)


def test_a_rejected_row_stops_the_rest_and_alone_may_go_again(world):
    basket = loaded(world, bids(3))
    world.faults.suspend_partition()
    world.step()
    release(world, basket)
    assert (basket.state, basket.account()) == (Step.STOPPED, "0 of 3 went.")
    world.faults.resume_partition()
    world.run(3)
    basket.check_again()
    world.step()
    assert len(basket.check.to_send) == 3


def test_after_a_crash_the_same_rows_send_only_the_rest(world):
    lines = [*bids(4), *bids(4)]
    basket = loaded(world, lines)
    basket.release()
    while len(prices(world)) < 6:
        world.station.step()
    world.restart()
    world.do("amend 1 @ 351000")
    again = loaded(world, lines)
    assert "6 rows went before" in again.warnings[0]
    release(world, again)
    assert [row.order.number for row in again.rows] == list(range(1, 9))
    assert "gone already" in loaded(world, lines).refusal
    assert "repeats order" in loaded(world, lines, name="MORE").rows[0].cautions[0].text


def test_a_second_basket_waits_for_the_first(world):
    loaded(world, bids(2)).release()
    with pytest.raises(InputError, match="still being released"):
        loaded(world, bids(3))


@pytest.mark.parametrize(
    ("line", "stops"),
    [
        ("cancel ref fund", True),
        ("cancel NPN", True),
        ("cancel NPN buys", True),
        ("cancel SOL", False),
        ("cancel 1", False),
    ],
)
def test_no_row_follows_a_cancel_of_its_group_or_its_instrument(line, stops):
    world = World(more="[limits]\nmax_orders_a_minute = 3").ready()
    basket = loaded(world, bids(5), name="FUND")
    release(world, basket, lambda: basket.waits_until)
    world.do(line)
    world.run(62, tick=2)
    assert (basket.was_stopped, len(prices(world))) == (stops, 3 if stops else 5)


def test_a_row_that_was_shown_as_gone_is_not_released_unseen(world):
    world.faults.suspend_partition()
    world.step()
    world.submit(f"{bids(1)[0]} ref FUND")
    basket = world.station.open_basket(world.station.read_basket(Load(name="FUND", pasted="\n".join(bids(2)))))
    world.station.step()
    assert len(basket.check.to_send) == 1
    world.step()
    world.faults.resume_partition()
    world.run(3)
    release(world, basket)
    assert (len(prices(world)), len(basket.check.to_send)) == (1, 2)
    assert "Row 1 did not go after all" in basket.why
