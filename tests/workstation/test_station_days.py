"""The day is the exchange's: what carries over, what starts again, and what cannot be known."""

from datetime import date, datetime, timedelta, timezone

import pytest

from protocol.desk import grammar
from protocol.desk.parting import what_leaving_means
from protocol.desk.tables import TABLES
from protocol.desk.wishes import LoadPositions
from protocol.model.day import SAST
from protocol.model.price import price
from protocol.model.terms import Side
from protocol.venue.exchange import Service
from protocol.venue.listings import SHARES
from protocol.venue.parameters import Parameters
from tests.protocol.desk.agreement import blotter, notices, record
from tests.protocol.native.wire import number_at, sent, text_at
from tests.world import World

DAY = 86_400


def a_world(**options):
    # Slow heartbeats let the exchange pass a night quickly.
    return World(listings=SHARES[:1], parameters=Parameters(feed_heartbeat=4), **options).ready()


@pytest.fixture
def world():
    return a_world()


def morning_after(world):
    """The workstation is started again on the next day, and has not yet heard anything."""
    world.wires.cut()
    world.clock.elapsed += DAY
    world.exchange.tick(world.clock.now())
    world.start()


def asked_from(world):
    return {each[4]: number_at(each, 5) for each in sent(world, b"M", Service.GATEWAY_RECOVERY)}


def test_short_numbers_go_on_and_client_ids_stay_new_across_a_restart(world):
    world.do("buy 1 NPN @ 351190")
    world.do("amend 1 2")
    assert world.restart().do("buy 3 NPN @ 351190").number == 2
    world.restart().do("cancel 1")
    assert world.truth.conduct.repeated_client_order_ids == 0
    assert blotter(world) == record(world)


def test_two_journals_started_in_the_same_second_share_no_client_id():
    first, second = (a_world().do("buy 1 NPN @ 351190").client_id for _ in range(2))
    assert first != second


def test_a_live_order_keeps_its_number_overnight_and_the_new_days_count_skips_it(world):
    for line in ("buy 1 NPN @ 351201", "buy 2 NPN @ 351190 gtc", "buy 3 NPN @ 351190 gtd 2027-01-13"):
        world.do(line)
    world.restart(away=DAY)
    assert [world.do(f"buy {quantity} NPN @ 351180").number for quantity in (4, 5)] == [1, 4]
    world.restart()
    assert {n: order.terms.quantity for n, order in world.desk.blotter.orders.items()} == {1: 4, 2: 2, 3: 3, 4: 5}


def test_only_what_is_still_live_is_warned_of_as_an_own_order_overnight(world):
    def rivals():
        review = world.station.review(grammar.parse("sell 1 NPN @ 351180", world.desk)[0])
        return [caution.text for caution in review.cautions if "own order" in caution.text]

    for line in ("buy 1 NPN @ 351190", "buy 2 NPN @ 351190 gtc", "buy 3 NPN @ 351190 gtc", "sell 4 NPN @ 351290 gtc"):
        world.do(line)
    assert rivals() == ["It could trade with your own order 1."]
    world.do("cancel 2")
    morning_after(world)
    world.ready()
    assert rivals() == ["It could trade with your own order 3."]
    world.do("cancel 3")
    assert rivals() == []


def test_a_new_day_recovers_from_one_and_starts_with_no_fills_positions_or_quota_spent(world):
    world.do("buy 1 NPN @ 351201")
    assert asked_from(world.restart())[1] > 1
    world.restart(away=DAY)
    assert asked_from(world) == {1: 1, 2: 1}
    assert (TABLES["fills"].rows(world.desk), TABLES["positions"].rows(world.desk)) == ([], [])
    assert world.gateway.spent("recovery requests") == 2
    assert world.do("buy 1 NPN @ 351201").state == "filled"


def test_quotas_survive_a_restart(world):
    world.restart().restart()
    conduct = world.truth.conduct
    assert world.gateway.spent("recovery requests") == conduct.recovery_requests == 6
    assert world.feed.spent("snapshot logins") == conduct.snapshot_logins >= 3
    assert world.feed.spent("snapshot requests") == conduct.snapshot_requests


def test_a_carried_order_cannot_be_amended_until_it_is_found_on_the_feed(world):
    world.do("buy 100 NPN @ 351190 gtc")
    morning_after(world)
    world.faults.silence_lines(6)
    world.run(4)
    order = world.desk.blotter.orders[1]
    assert order.unconfirmed
    assert "earlier day" in world.submit("amend 1 50!").review.refusal
    world.ready().step()
    assert not order.unconfirmed
    assert world.do("amend 1 50").leaves == 50


def test_an_unconfirmed_order_can_be_cancelled(world):
    world.do("buy 100 NPN @ 351190 gtc")
    morning_after(world)
    world.faults.silence_lines(30)
    world.until(lambda: world.station.can_trade("equities"))
    assert world.do("cancel 1").state == "cancelled"


def test_what_a_carried_order_filled_unseen_still_counts_towards_its_total(world):
    world.do("buy 1000 NPN @ 351201 gtc")
    world.wires.cut()
    world.faults.place_order("NPN", Side.SELL, 275, price(351_201))
    world.restart(away=DAY).step()
    order = world.desk.blotter.orders[1]
    assert (order.filled, order.leaves) == (400, 600)
    assert "400 are filled" in world.submit("amend 1 400").review.refusal
    assert world.do("amend 1 700").leaves == 300


def test_a_carried_order_that_ended_unseen_does_not_stay_live_for_ever(world):
    world.do("buy 200 NPN @ 351201 gtc")
    world.wires.cut()
    world.faults.place_order("NPN", Side.SELL, 75, price(351_201))
    world.restart(away=DAY).step()
    assert world.desk.blotter.orders[1].unconfirmed
    world.do("kill")
    world.run(5)
    assert world.desk.blotter.live == {}


def test_a_day_order_left_working_is_owned_up_to_next_morning_and_not_taken_for_a_strangers(world):
    world.do("buy 100 NPN @ 351190")
    world.restart(away=DAY)
    assert world.desk.blotter.live == {}
    assert "not in this blotter" in notices(world)
    assert "not sent from here" not in notices(world)


def test_a_kill_outlasts_the_night(world):
    world.do("kill")
    world.restart(away=DAY).restart(away=DAY).restart()
    assert "resume" in world.submit("buy 1 NPN @ 351190").review.refusal


@pytest.mark.parametrize("hours", [-8, 13], ids=["Los Angeles", "Auckland"])
def test_the_day_turns_at_midnight_in_johannesburg_whatever_the_clocks_zone(world, hours):
    world.clock.start = world.clock.start.astimezone(timezone(timedelta(hours=hours)))
    world.restart(away=(datetime(2027, 1, 12, 23, 59, 50, tzinfo=SAST) - world.clock.now()).total_seconds())
    assert world.do("buy 1 NPN @ 351201").number == 1
    assert world.do("buy 2 NPN @ 351190 gtd 2027-01-13").number == 2
    assert text_at(sent(world, b"D")[-1], 57, 17) == "20270113"
    assert world.desk.day == date(2027, 1, 12)
    world.run(20, tick=0.25)
    world.ready()
    assert world.desk.day == date(2027, 1, 13)
    assert "has passed" in world.submit("buy 3 NPN @ 351190 gtd 2027-01-12").review.refusal
    assert world.do("buy 3 NPN @ 351190").number == 1


def test_opening_positions_survive_a_restart_and_say_where_they_came_from(world, tmp_path):
    path = tmp_path / "open.csv"
    path.write_text("account,symbol,quantity,average\n1001,NPN,50,350000\n")
    assert world.desk.blotter.positions.source == ""
    world.station.attend(LoadPositions(str(path)))
    world.restart().do("sell 10 NPN @ 351200")
    (row,) = TABLES["positions"].rows(world.desk)
    assert (row["quantity"], row["realised"], world.desk.blotter.positions.source) == (40, "120.00", "open.csv")


@pytest.mark.parametrize(
    ("gateway", "words", "state"),
    [
        ("", "lost to the blotter unless Highveld logs on again today", "working"),
        ("cancel_on_disconnect = true", "should remove 1 order", "expired"),
    ],
)
def test_quitting_says_what_becomes_of_working_orders_and_it_is_so(gateway, words, state):
    world = a_world(gateway=gateway)
    assert what_leaving_means(world.station) == []
    world.do("buy 100 NPN @ 351190")
    (said,) = what_leaving_means(world.station)
    assert words in said
    world.station.leave()
    world.until(lambda: world.station.has_left, seconds=3)
    assert len(sent(world, b"5")) == 1
    assert world.restart().desk.blotter.orders[1].state == state
