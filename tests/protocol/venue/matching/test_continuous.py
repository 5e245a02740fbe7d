"""Continuous trading, as a dealer meets it through the gateway."""

import pytest

from protocol.mitch import messages
from protocol.model.price import price
from protocol.native.codes import NOT_WORKING, CrossType, OrderStatus, OrderType, Peg, TimeInForce
from protocol.native.fields import feed_id
from protocol.venue.refusals import Refusal
from tests.protocol.venue.floor import PLAIN, STOCKED, kinds


def fills_of(order, reports):
    own = [report for report in reports if report.order_id == order.order_id and report.executed_quantity]
    return [(report.executed_quantity, report.executed_price) for report in own]


def queue(floor):
    return [order.public_id for order in floor.truth.book("BBB").bids]


def pegged(peg=Peg.MID, minimum=1000, **fields):
    return {
        "order_type": OrderType.PEGGED,
        "order_sub_type": peg,
        "display_quantity": 0,
        "minimum_quantity": minimum,
    } | fields


@pytest.fixture
def spread(dealer):
    dealer.buy(100, 1000)
    dealer.sell(100, 1003)


def test_the_best_price_trades_first_and_then_the_oldest(dealer):
    [low], [older], [newer] = dealer.buy(100, 999), dealer.buy(100, 1000), dealer.buy(100, 1000)
    reports = dealer.sell(250, 990)
    assert [each.order_id for each in reports[1::2]] == [older.order_id, newer.order_id, low.order_id]
    assert fills_of(reports[0], reports) == [(100, price(1000)), (100, price(1000)), (50, price(999))]


def test_a_fill_says_who_took_liquidity(dealer):
    dealer.buy()
    _, passive, aggressor = dealer.sell()
    assert (passive.indicator_flags, passive.liquidity_indicator, passive.type_of_trade) == (0, 1, 0)
    assert (aggressor.indicator_flags, aggressor.liquidity_indicator, aggressor.type_of_trade) == (1, 2, 2)
    assert passive.execution_id != aggressor.execution_id


@pytest.mark.parametrize("terms", [{"order_type": OrderType.MARKET}, {"time_in_force": TimeInForce.IOC}])
def test_what_is_left_of_an_immediate_order_expires(dealer, terms):
    dealer.sell(60)
    reports = dealer.buy(100, **terms)
    assert (kinds(reports), reports[-1].leaves_quantity) == ("0FFC", 0)


def test_fill_or_kill_takes_all_or_nothing_and_counts_an_icebergs_reserve(dealer):
    dealer.sell(100, display_quantity=40)
    assert kinds(dealer.buy(101, time_in_force=TimeInForce.FOK)) == "0C"
    assert dealer.buy(100, time_in_force=TimeInForce.FOK)[-1].order_status == OrderStatus.FILLED


def test_an_iceberg_refills_at_the_back_under_a_new_public_id(floor, dealer):
    [iceberg], [behind] = dealer.buy(1000, display_quantity=100), dealer.buy()
    _, refilled, _ = dealer.sell(100)
    assert refilled.order_id == iceberg.order_id == iceberg.public_order_id != refilled.public_order_id
    assert (refilled.display_quantity, refilled.leaves_quantity) == (100, 900)
    assert queue(floor) == [feed_id(behind.order_id), feed_id(refilled.public_order_id)]


def test_a_share_without_icebergs_refuses_one(dealer):
    [refused] = dealer.buy(1000, display_quantity=100, security_id=PLAIN.id)
    assert (refused.order_status, refused.reject_code) == (OrderStatus.REJECTED, 1105)


def test_a_stop_is_parked_until_a_trade_reaches_it(floor, dealer):
    [stop] = dealer.buy(50, order_type=OrderType.STOP, stop_price=price(1001))
    dealer.sell(200, 1001)
    assert (stop.working_indicator, queue(floor)) == (NOT_WORKING, [])
    assert kinds(each for each in dealer.buy(10, 1001) if each.order_id == stop.order_id) == "LF"


def test_a_stop_that_is_already_reached_works_at_once(floor, dealer):
    dealer.buy()
    dealer.sell()
    [stop] = dealer.buy(50, 995, order_type=OrderType.STOP_LIMIT, stop_price=price(1000))
    assert (stop.working_indicator, queue(floor)) == (1, [feed_id(stop.order_id)])


@pytest.mark.parametrize(("quantity", "cents", "first"), [(50, 1000, True), (150, 1000, False)])
def test_an_amend_keeps_its_place_only_if_it_asks_for_no_more(floor, dealer, quantity, cents, first):
    [order], _ = dealer.buy(), dealer.buy()
    assert kinds(dealer.amend(order, quantity, cents)) == "5"
    assert (queue(floor)[0] == feed_id(order.order_id)) is first
    assert bool(floor.published()[-1].flags & messages.PRIORITY_RETAINED) is first


def test_a_new_price_goes_to_the_back_of_its_queue(floor, dealer):
    [order], [other] = dealer.buy(100, 999), dealer.buy()
    dealer.amend(order, 100, 1000)
    assert queue(floor) == [feed_id(other.order_id), feed_id(order.order_id)]


def test_an_amend_that_trades_is_deleted_and_added_under_the_same_id(floor, dealer):
    [order], _ = dealer.buy(100, 999), dealer.sell(30, 1000)
    floor.published()
    assert kinds(dealer.amend(order, 100, 1000)) == "5FF"
    deleted, *_, added = floor.published()
    assert deleted == messages.OrderDeleted(order_id=feed_id(order.order_id))
    assert (added.order_id, added.quantity) == (deleted.order_id, 70)


def test_an_amends_quantity_is_the_total_and_must_leave_something(dealer):
    [order], _ = dealer.buy(1000), dealer.sell(400)
    assert dealer.amend(order, 700)[0].leaves_quantity == 300
    assert dealer.amend(order, 400)[0].reject_code == Refusal.NOTHING_WOULD_REMAIN


@pytest.mark.usefixtures("spread")
class TestPegs:
    def test_a_mid_peg_trades_unseen_at_the_mid(self, floor, dealer):
        floor.published()
        [order] = dealer.buy(5000, **pegged())
        assert floor.published() == []
        assert fills_of(order, dealer.sell(2000, 1000)) == [(2000, price(2003) // 2)]
        assert isinstance(floor.published()[0], messages.Trade)

    def test_a_peg_is_passed_over_by_less_than_its_minimum(self, dealer):
        [order] = dealer.buy(5000, **pegged())
        assert fills_of(order, dealer.sell(999, 1000)) == []

    def test_a_visible_order_goes_before_a_peg_at_its_price(self, dealer):
        [order] = dealer.buy(5000, **pegged(Peg.BID))
        assert fills_of(order, dealer.sell(1100, 1000)) == [(1000, price(1000))]

    def test_pegs_meet_once_the_mid_is_within_the_hard_limit(self, dealer):
        [order] = dealer.buy(5000, **pegged(order_type=OrderType.PEGGED_LIMIT, stop_price=price(1001)))
        assert kinds(dealer.sell(5000, **pegged())) == "0"
        assert fills_of(order, dealer.sell(100, 1002)) == [(5000, price(1001))]

    def test_a_remainder_below_the_minimum_expires(self, dealer):
        dealer.buy(1500, **pegged())
        assert kinds(dealer.sell(1000, 1000)) == "0FFC"

    def test_a_hidden_order_amended_to_nothing_is_closed_without_a_fill(self, floor, dealer):
        [order], _ = dealer.buy(5000, **pegged()), dealer.sell(2000, 1000)
        [closed] = dealer.amend(order, 2000, order_type=OrderType.PEGGED, display_quantity=0, minimum_quantity=1000)
        assert (kinds([closed]), closed.order_status, closed.executed_quantity) == ("F", OrderStatus.FILLED, 0)
        assert len(floor.truth.fills()) == 2


@pytest.mark.parametrize(
    ("terms", "refusal"),
    [
        (pegged(minimum=999), Refusal.BELOW_MINIMUM_RESERVE),
        (pegged(minimum=6000), Refusal.BELOW_OWN_MINIMUM),
        (pegged(Peg.OFFER), Refusal.PEGGED_TO_THE_FAR_SIDE),
        (pegged(time_in_force=TimeInForce.ATC), Refusal.TIME_IN_FORCE_DOES_NOT_SUIT),
        (pegged(order_quantity=10_000_001), Refusal.ABOVE_MAXIMUM_SIZE),
        ({"limit_price": price(1000) + 1}, Refusal.OFF_TICK),
    ],
)
def test_the_engine_refuses_with_an_execution_report(dealer, terms, refusal):
    [report] = dealer.buy(5000, **terms)
    assert (kinds([report]), report.reject_code) == ("8", refusal)


def test_a_cross_fills_both_sides_and_leaves_the_market_alone(floor, dealer):
    before = floor.truth.book("AAA")
    reports = dealer.cross(1000, buy_side_client_order_id="B", sell_side_client_order_id="S")
    assert (kinds(reports), [each.client_order_id for each in reports]) == ("00FF", ["B", "S", "B", "S"])
    assert floor.truth.book("AAA") == before
    assert [(each.instrument_id, each.flags) for each in floor.published()] == [(STOCKED.id, messages.CROSS_TRADE)]


def test_a_cross_outside_the_spread_is_refused_or_moved_to_the_mid(dealer):
    assert [each.reject_code for each in dealer.cross(1005)] == [Refusal.CROSS_OUTSIDE_THE_SPREAD] * 2
    assert dealer.cross(1005, cross_type=CrossType.ADJUSTABLE)[-1].executed_price == price(2001) // 2


def test_a_cross_id_serves_once_a_day(dealer):
    dealer.cross(1000, cross_id="X")
    assert dealer.cross(1000, cross_id="X")[0].reject_code == Refusal.REPEATED_CROSS_ID
