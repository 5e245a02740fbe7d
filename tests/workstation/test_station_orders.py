"""Whatever happens to an order or its reports, the blotter ends equal to the exchange's record."""

import pytest

from protocol.desk.tables import TABLES
from protocol.model.instrument import Phase
from protocol.model.price import price
from protocol.model.terms import Side
from protocol.venue.listings import SHARES
from tests.protocol.desk.agreement import blotter, notices, record
from tests.protocol.native.wire import number_at, sent, text_at
from tests.world import World

# NPN opens 351200 bid and 351201 offered, with 125 shares at the offer.


@pytest.fixture
def world():
    return World(listings=SHARES[:2]).ready()


def part_filled(world):
    """An order for 1000 that stands alone at the best bid, with 400 filled."""
    world.do("buy 125 NPN @ 351201")
    order = world.do("buy 1000 NPN @ 351201")
    world.faults.place_order("NPN", Side.SELL, 400, price(351_201))
    world.step()
    assert (order.filled, order.leaves) == (400, 600)
    return order


def test_an_order_is_only_sent_until_the_exchange_answers(world):
    order = world.desk.blotter.orders[world.submit("buy 100 NPN @ 351190").orders[0]]
    assert order.state == "sent"
    world.step()
    assert order.state == "working"
    assert blotter(world) == record(world)


def test_an_amend_gives_the_new_total_and_not_the_remainder(world):
    order = part_filled(world)
    outcome = world.submit(f"amend {order.number} 700")
    world.step()
    assert "700 total, 400 filled, 300 working" in outcome.review.words
    assert [number_at(amend, 107) for amend in sent(world, b"G")] == [700]
    assert (order.terms.quantity, order.filled, order.leaves) == (700, 400, 300)
    assert blotter(world) == record(world)


@pytest.mark.parametrize("total", [400, 399])
def test_an_amend_to_no_more_than_is_filled_is_refused_saying_how_many_are(world, total):
    order = part_filled(world)
    assert "400 are filled" in world.submit(f"amend {order.number} {total}").review.refusal
    assert sent(world, b"G") == []


def test_an_amend_of_the_price_alone_repeats_the_total(world):
    order = part_filled(world)
    world.do(f"amend {order.number} @ 351190")
    assert [number_at(amend, 107) for amend in sent(world, b"G")] == [1000]
    assert order.leaves == 600


def test_one_amend_is_in_flight_and_the_latest_wish_replaces_any_that_waits(world):
    order = world.do("buy 100 NPN @ 351190")
    for cents in (351_191, 351_192, 351_193):
        assert world.submit(f"amend 1 @ {cents}").done
    assert (len(sent(world, b"G")), order.terms.price, order.pending) == (1, price(351_190), "amend")
    world.step()
    assert [number_at(amend, 119, 8) for amend in sent(world, b"G")] == [price(351_191), price(351_193)]
    assert (order.terms.price, order.pending) == (price(351_193), None)


def test_an_amend_waits_for_the_orders_acknowledgement_and_then_names_its_order_id(world):
    world.submit("buy 100 NPN @ 351190")
    world.submit("amend 1 50")
    assert sent(world, b"G") == []
    world.step()
    assert [text_at(amend, 44, 12) for amend in sent(world, b"G")] == [world.truth.orders()[0].order_id]


def test_a_cancel_discards_the_amend_that_waits(world):
    order = world.do("buy 100 NPN @ 351190")
    for line in ("amend 1 200", "amend 1 300", "cancel 1"):
        world.submit(line)
    world.run(1)
    assert (len(sent(world, b"G")), order.state) == (1, "cancelled")


def test_an_amend_that_has_waited_two_seconds_is_dropped_and_shown_as_such(world):
    world.do("buy 100 NPN @ 351190")
    world.faults.swallow_next_request()
    world.submit("amend 1 200")
    world.submit("amend 1 300")
    world.run(2.2)
    assert "The amend was not sent" in notices(world)
    world.run(10)
    assert len(sent(world, b"G")) == 1
    assert blotter(world) == record(world)


@pytest.mark.parametrize("line", ["amend 1 50 @ 351191", "cancel 1"])
def test_a_refused_change_leaves_the_order_working_as_it_was(world, line):
    order = world.do("buy 100 NPN @ 351190")
    world.faults.refuse_next_change()
    world.do(line)
    assert (order.state, order.terms.price, order.leaves, order.pending) == ("working", price(351_190), 100, None)
    assert "was refused" in notices(world)


def test_a_repeated_fill_counts_once_even_after_a_restart(world):
    world.do("buy 10 NPN @ 351201")
    world.faults.repeat_last_fill()
    world.step()
    world.restart().faults.repeat_last_fill()
    world.step()
    assert [fill.quantity for fill in world.desk.blotter.fills] == [10]
    assert blotter(world) == record(world)


@pytest.mark.parametrize("line", ["buy 100 NPN @ 351201", "buy 200 NPN @ 351201", "buy 200 NPN @ 351201 ioc"])
def test_a_fill_before_its_acknowledgement_comes_out_right(world, line):
    world.faults.fill_before_acknowledgement()
    assert world.do(line).filled > 0
    assert blotter(world) == record(world)


@pytest.mark.parametrize(("traded", "state"), [(250, "cancelled"), (600, "filled")])
def test_a_fill_that_crosses_a_cancel_is_counted(world, traded, state):
    order = part_filled(world)
    world.faults.place_order("NPN", Side.SELL, traded, price(351_201))
    world.do(f"cancel {order.number}")
    assert (order.state, order.filled, order.pending) == (state, 400 + traded, None)
    assert blotter(world) == record(world)


def test_an_order_first_met_in_a_report_is_adopted_priced_from_the_feed_and_cancellable(world):
    world.faults.place_order("NPN", Side.SELL, 300, price(351_210))
    world.step()
    order = world.desk.blotter.orders[1]
    assert (order.state, order.leaves, order.terms.price) == ("working", 300, price(351_210))
    assert "not sent from here" in notices(world)
    assert not world.submit("amend 1 200").done
    world.do("cancel 1")
    assert order.state == "cancelled"
    assert blotter(world) == record(world)


UNASKED = {
    "a bust": (lambda faults: faults.bust_last_fill(), "cancelled fill"),
    "a corrected price": (lambda faults: faults.correct_last_fill(price=price(351_195)), "corrected fill"),
    "a corrected quantity": (lambda faults: faults.correct_last_fill(quantity=25), "corrected fill"),
    "a restatement": (lambda faults: faults.restate_order(price(351_180)), "order 1"),
    "a cancel": (lambda faults: faults.cancel_order(), "Cancelled by the exchange"),
}


@pytest.mark.parametrize(("happen", "words"), UNASKED.values(), ids=list(UNASKED))
def test_what_the_dealer_did_not_ask_for_is_booked_and_its_notice_stays_until_seen(world, happen, words):
    world.do("buy 200 NPN @ 351201")
    assert notices(world) == ""
    happen(world.faults)
    world.step()
    assert blotter(world) == record(world)
    assert words in notices(world.restart())
    world.station.see_notices(len(world.desk.unseen))
    world.step()
    assert notices(world.restart()) == ""
    assert blotter(world) == record(world)


def test_an_expiry_raises_a_notice_but_the_rest_of_an_ioc_does_not(world):
    world.do("buy 200 NPN @ 351201 ioc")
    order = world.do("buy 100 NPN @ 351190 gtt 10:42:03")
    assert notices(world) == ""
    world.run(3)
    assert order.state == "expired"
    assert "Expired: order 2" in notices(world)


def test_a_bust_of_a_filled_order_takes_the_position_back(world):
    world.do("buy 100 NPN @ 351201")
    world.faults.bust_last_fill()
    world.step()
    assert blotter(world)["positions"] == {}
    assert blotter(world)["fills"] == record(world)["fills"]
    assert world.desk.blotter.orders[1].state == "cancelled"


def test_after_a_restatement_an_amend_keeps_the_exchanges_price(world):
    world.do("buy 100 NPN @ 351190")
    world.faults.restate_order(price(351_180))
    world.step()
    world.do("amend 1 50")
    assert world.truth.orders()[0].price == price(351_180)


def test_a_restated_price_that_the_feed_cannot_show_is_never_guessed(world):
    world.do("buy 100 NPN @ 351190")
    world.faults.silence_lines(30)
    world.faults.restate_order(price(351_180))
    world.step()
    world.submit("amend 1 50!")
    world.step()
    assert world.truth.orders()[0].price == price(351_180)


def test_a_stop_is_parked_through_an_amend_until_it_is_elected(world):
    stop = world.do("buy 50 NPN @ 351210 stop 351205")
    world.do("amend 1 stop 351201")
    assert stop.state == "parked"
    world.do("buy 10 NPN @ 351201")
    assert stop.state == "filled"
    assert blotter(world) == record(world)


def test_a_cross_is_two_orders_each_with_its_own_account(world):
    world.do("cross 500 NPN @ 351200 buyer 1001 seller 1002")
    assert blotter(world)["positions"] == {("1001", 1042): 500, ("1002", 1042): -500}
    assert blotter(world) == record(world)


def test_a_refused_cross_ends_both_its_orders(world):
    world.do("cross 500 NPN @ 351100 buyer 1001 seller 1002")
    assert [order.state for order in world.desk.blotter.orders.values()] == ["rejected", "rejected"]


def test_cents_stay_cents_across_a_restart_with_no_link_up(world):
    world.do("cross 10 NPN @ 351200 buyer 1001 seller 1002")
    world.faults.correct_last_fill(price=price(351_230))
    world.step()
    world.start()
    rows = {row["account"]: row for row in TABLES["fills"].rows(world.desk)}
    assert (rows["1002"]["symbol"], rows["1002"]["unit"], rows["1002"]["value"]) == ("NPN", "cents", "35123.00")


def test_ten_bought_at_351230_and_sold_at_351330_after_a_restart_realise_ten_rand(world):
    world.do("buy 10 NPN @ 351201")
    world.faults.correct_last_fill(price=price(351_230))
    world.step()
    world.restart().do("sell 10 NPN @ 351200")
    world.faults.correct_last_fill(price=price(351_330))
    world.step()
    assert [row["realised"] for row in TABLES["positions"].rows(world.desk)] == ["10.00"]
    world.start()
    assert [row["realised"] for row in TABLES["positions"].rows(world.desk)] == ["10.00"]


def test_an_auction_order_is_parked_then_works_then_expires_with_its_auction(world):
    order = world.do("buy 100 NPN @ 351190 gfa")
    states = [order.state]
    for phase in (Phase.VOLATILITY_AUCTION, Phase.TRADING):
        world.faults.change_phase("NPN", phase)
        world.step()
        states.append(order.state)
    assert states == ["parked", "working", "expired"]


def true_ahead(world, order):
    (own,) = (each for each in world.truth.orders() if each.order_id == order.order_id)
    queue = [each for each in world.truth.book("NPN").bids if each.price == own.price]
    return sum(each.quantity for each in queue[: [each.public_id for each in queue].index(own.public_id)])


def ahead(world, order):
    return TABLES["orders"].row(world.desk, order)["ahead"]


def test_ahead_is_exact_through_amends_that_keep_and_lose_priority(world):
    order = world.do("buy 100 NPN @ 351200")
    world.do("buy 30 NPN @ 351200")
    seen = [ahead(world, order)]
    for line in ("amend 1 60", "sell 38 NPN @ 351200!", "amend 1 90", "amend 1 @ 351199"):
        world.do(line)
        assert ahead(world, order) == true_ahead(world, order)
        seen.append(ahead(world, order))
    assert seen == [238, 238, 200, 230, 371]


def test_an_icebergs_refill_goes_to_the_back_and_ahead_follows_its_new_public_id(world):
    iceberg = world.do("buy 1000 NPN @ 351200 show 100")
    world.do("buy 30 NPN @ 351200")
    world.do("sell 338 NPN @ 351200!")
    assert (iceberg.filled, ahead(world, iceberg), true_ahead(world, iceberg)) == (100, 30, 30)


def test_ahead_is_unknown_while_the_book_is_stale(world):
    order = world.do("buy 100 NPN @ 351200")
    world.faults.silence_lines(8)
    world.run(6)
    assert ahead(world, order) is None
    world.ready()
    assert ahead(world, order) == 238
