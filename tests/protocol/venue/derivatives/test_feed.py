"""What the derivatives feed says of instruments and their figures."""

import pytest

from protocol.mitch import messages
from protocol.mitch.admin import SnapshotType
from protocol.model.price import from_decimal as at
from protocol.venue.derivatives.listings import LISTINGS
from protocol.venue.exchange import Exchange
from protocol.venue.places import FxLine, FxService
from tests.protocol.venue.derivatives.ring import (
    BOND,
    CALL,
    EURO,
    IN_VOLATILITY,
    INDEX,
    NEAR,
    SPREAD,
    Ring,
    only,
)
from tests.protocol.venue.floor import MORNING, SELL


@pytest.fixture(scope="module")
def opening():
    return Ring(LISTINGS).published()


@pytest.fixture(scope="module")
def listed(opening):
    return {entry.symbol: entry for entry in only(messages.SymbolDirectory, opening)}


def test_a_future_gives_its_underlying_its_expiry_its_multiplier_and_its_books(listed):
    future = listed[NEAR]
    assert (future.underlying, future.expiration_date, future.contract_multiplier) == ("USDZAR", "20270315", at("1000"))
    assert (future.instrument_sub_category, future.sub_book, listed["USDZAR"].sub_book) == ("Future", 0b11000011, 0)
    assert (listed[INDEX].contract_multiplier, listed[BOND].flags) == (at("10"), 1)


def test_every_pair_of_months_has_a_spread_with_the_near_leg_first(listed):
    spreads = [entry for entry in listed.values() if entry.leg_1_symbol]
    assert len(spreads) == 9
    for spread in spreads:
        near, far = listed[spread.leg_1_symbol], listed[spread.leg_2_symbol]
        assert near.expiration_date < far.expiration_date
        assert spread.previous_close_price == near.previous_close_price - far.previous_close_price


def test_the_sub_category_says_which_options_are_priced_in_volatility(listed):
    options = [listed[CALL], listed[IN_VOLATILITY]]
    assert [(each.option_type, each.strike_price, each.instrument_sub_category) for each in options] == [
        ("C", at("18.5"), "Option"),
        ("P", at("20"), "Volatility Option"),
    ]


def test_an_option_has_open_interest_volatility_and_greeks_before_it_trades(opening, listed):
    figures = {each.instrument_id: each for each in only(messages.ExtendedStatistics, opening)}
    put = figures[listed[IN_VOLATILITY].instrument_id]
    # At the money, 63 days, 12.5%: 20 x (2 N(0.02597) - 1), discounted at 7%.
    assert put.theoretical_price == pytest.approx(at("0.4093"), abs=at("0.0001"))
    assert (put.volatility, round(put.delta / 1e8, 2)) == (at("0.125"), -0.48)
    assert min(put.gamma, put.vega, -put.theta, put.open_interest) > 0


def test_an_options_fill_gives_both_its_premium_and_its_volatility(ring, dealer):
    ring.trade("20", EURO)
    ring.other(SELL, 1, "0.125", IN_VOLATILITY)
    fill = dealer.buy(1, "0.125", IN_VOLATILITY)[1]
    assert (fill.volatility, round(fill.last_opt_px / 1e8, 4)) == (at("0.125"), 0.4093)
    executed = only(messages.OrderExecuted, ring.published())[-1]
    assert (executed.last_opt_px, executed.underlying_reference_price) == (fill.last_opt_px, at("20"))
    ring.trade("18.5")
    ring.other(SELL, 1, "0.3786", CALL)
    fill = dealer.buy(1, "0.3786", CALL)[1]
    assert (fill.last_opt_px, round(fill.volatility / 1e8, 3)) == (at("0.3786"), 0.125)


def test_a_spreads_high_may_be_zero_and_only_the_huge_negative_clears_it(ring):
    ring.trade("0", SPREAD)
    ring.wait(1)
    assert only(messages.ExtendedStatistics, ring.published())[0].high_price == 0
    assert at("-92233720367.54775808") == messages.CLEARED


def test_the_feed_has_groups_replay_and_snapshots_of_its_own(ring, dealer):
    dealer.buy(anonymity=1)
    groups = {(line, chr(unit[3])) for line, unit in ring.exchange.take_datagrams()}
    assert groups == {(FxLine.A, "3"), (FxLine.B, "4")}
    replay = ring.visitor(FxService.REPLAY)
    assert [replay.replay(1, 1, group)[0].status for group in "13"] == ["I", "A"]
    replay.connection.disconnect(ring.now)
    snapshots = ring.visitor(FxService.SNAPSHOTS)
    assert "USDZAR" in [
        each.symbol for each in only(messages.SymbolDirectory, snapshots.snapshot(SnapshotType.INSTRUMENT))
    ]
    assert only(messages.AddAttributedOrder, snapshots.snapshot(SnapshotType.ORDER_BOOK, segment="ZAFX"))


def test_an_exchange_without_derivatives_says_so(ring):
    ring.exchange = Exchange(1, MORNING, listings=())
    assert ring.type("fx-cut") == "error: this exchange lists no currencies"
