"""Auctions, halts and the times in force that wait for them or for the clock."""

from datetime import timedelta

import pytest

from protocol.mitch import messages
from protocol.model.instrument import Phase
from protocol.model.price import price
from protocol.native import admin
from protocol.native.codes import NOT_WORKING, OrderType, TimeInForce
from protocol.native.fields import expire_date, expire_time
from protocol.venue.refusals import Refusal
from tests.protocol.venue.floor import MORNING, Floor, kinds, sequence_of


@pytest.fixture
def enter(floor, dealer):
    def enter(phase):
        floor.faults.change_phase("BBB", phase)
        return dealer.reports()

    return enter


def test_an_auction_trades_the_most_that_it_can_at_one_price(floor, dealer, enter):
    enter(Phase.INTRADAY_AUCTION)
    dealer.buy(300, 1002)
    dealer.buy(200, 1000)
    dealer.sell(250, 999)
    dealer.sell(200, 1000)
    info = floor.published()[-1]
    assert (info.price, info.paired_quantity, info.auction_type) == (price(1000), 450, "K")

    fills = enter(Phase.TRADING)
    assert {(each.executed_price, each.liquidity_indicator) for each in fills} == {(price(1000), 4)}
    published = floor.published()
    assert [each.printable for each in published[:4]] == ["N"] * 4
    assert (type(published[4]), published[4].quantity) == (messages.AuctionTrade, 450)


def test_an_auction_without_a_price_says_so(floor, enter):
    enter(Phase.OPENING_AUCTION)
    assert floor.published()[-1].imbalance_direction == "O"


def test_a_market_order_rests_in_an_auction_goes_first_and_then_expires(floor, dealer, enter):
    enter(Phase.VOLATILITY_AUCTION)
    dealer.buy(100, 1010)
    [order] = dealer.buy(100, order_type=OrderType.MARKET)
    added = floor.published()[-1]
    assert (added.price, added.flags) == (0, messages.MARKET_ORDER)
    dealer.sell(60, 1000)
    assert kinds(each for each in enter(Phase.TRADING) if each.order_id == order.order_id) == "FC"


@pytest.mark.parametrize(
    ("time_in_force", "phase"),
    [
        (TimeInForce.GFA, Phase.VOLATILITY_AUCTION),
        (TimeInForce.GFX, Phase.INTRADAY_AUCTION),
        (TimeInForce.ATC, Phase.CLOSING_AUCTION),
        (TimeInForce.CPX, Phase.CLOSING_PRICE_CROSS),
        (TimeInForce.GDX, Phase.VOLUME_AUCTION),
    ],
)
def test_an_order_is_parked_until_its_phase_works_in_it_and_expires_with_it(dealer, enter, time_in_force, phase):
    terms = {"time_in_force": time_in_force} | ({"display_quantity": 0} if phase is Phase.VOLUME_AUCTION else {})
    [order] = dealer.buy(100, 990, **terms)
    assert order.working_indicator == NOT_WORKING
    reports = enter(phase) + dealer.sell(60, 990, **terms) + enter(Phase.TRADING)
    assert kinds(each for each in reports if each.order_id == order.order_id) == "LFC"


def test_an_order_sleeps_through_an_auction_that_is_not_its_own(dealer, enter):
    dealer.buy(time_in_force=TimeInForce.ATC)
    assert enter(Phase.INTRADAY_AUCTION) + enter(Phase.TRADING) == []


def test_at_the_open_is_taken_only_in_the_opening_auction(dealer, enter):
    assert dealer.buy(time_in_force=TimeInForce.OPG)[0].reject_code == Refusal.NOT_IN_THIS_PHASE
    enter(Phase.OPENING_AUCTION)
    assert kinds(dealer.buy(time_in_force=TimeInForce.OPG) + enter(Phase.TRADING)) == "0C"


def test_the_closing_price_cross_trades_at_the_close_whatever_the_limits(dealer, enter):
    enter(Phase.CLOSING_PRICE_CROSS)
    dealer.buy(100, 1005)
    assert kinds(dealer.sell(10, 995, time_in_force=TimeInForce.IOC)) == "0C"
    assert dealer.sell(10, 980)[-1].executed_price == price(990)


def test_a_halt_takes_cancels_only(dealer, enter):
    [order] = dealer.buy()
    enter(Phase.HALTED)
    assert [dealer.buy()[0].reject_code, dealer.amend(order, 50)[0].reject_code] == [Refusal.NOT_IN_THIS_PHASE] * 2
    assert kinds(dealer.cancel(order)) == "4"


def test_a_halt_suspends_an_auctions_orders_until_the_next(dealer, enter):
    enter(Phase.INTRADAY_AUCTION)
    dealer.buy(time_in_force=TimeInForce.GFA)
    assert kinds(enter(Phase.HALTED) + enter(Phase.TRADING) + enter(Phase.CLOSING_AUCTION)) == "9L"


def test_a_book_that_a_halt_left_crossed_is_uncrossed_before_trading(dealer, enter):
    enter(Phase.INTRADAY_AUCTION)
    dealer.buy()
    dealer.sell()
    assert (enter(Phase.HALTED), kinds(enter(Phase.TRADING))) == ([], "FF")


def test_good_till_time_expires_at_its_latest_time(floor, dealer):
    def until(seconds):
        return {"time_in_force": TimeInForce.GTT, "expire_time": expire_time(MORNING + timedelta(seconds=seconds))}

    [order] = dealer.buy(**until(2))
    dealer.amend(order, **until(4))
    floor.wait(3.75, dealer)
    assert dealer.reports() == []
    floor.wait(0.25, dealer)
    assert kinds(dealer.reports()) == "C"
    assert dealer.buy(**until(3))[0].reject_code == Refusal.BAD_EXPIRY


@pytest.mark.parametrize(("days", "kind"), [(-1, "8"), (0, "0"), (90, "0"), (91, "8")])
def test_good_till_date_reaches_ninety_days(dealer, days, kind):
    day = expire_date(MORNING.date() + timedelta(days=days))
    assert kinds(dealer.buy(time_in_force=TimeInForce.GTD, expire_time=day)) == kind


def test_midnight_expires_day_orders_and_starts_the_numbers_again():
    floor = Floor(now=MORNING.replace(hour=23, minute=59, second=58))
    dealer = floor.dealer()
    [day], [lasting] = dealer.buy(), dealer.buy(time_in_force=TimeInForce.GTC, cancel_on_disconnect=1)
    highest = max(dealer.buy(cents=900, time_in_force=TimeInForce.IOC)[-1].sequence_number for _ in range(3))
    floor.wait(3)
    assert (dealer.reports(), dealer.connection.closed) == ([admin.Logout(reason="End of day")], True)

    dealer = floor.dealer()
    _, expired, _ = floor.recovery().missed()
    assert (expired.order_id, kinds([expired])) == (day.order_id, "C")
    assert expired.sequence_number < highest
    assert kinds(dealer.cancel(lasting)) == "4"
    floor.packets()
    floor.wait(6)
    assert sequence_of(floor.packets()[0]) == 1
