"""Orders on the Enhanced gateway (3.2)."""

import pytest

from protocol.model.instrument import Phase
from protocol.model.price import from_decimal as at
from protocol.model.terms import Side
from protocol.native import admin, codes, enhanced
from protocol.native.codes import MassCancelType, OrderType
from protocol.venue.derivatives.listings import USDZAR
from protocol.venue.parameters import DEALER
from protocol.venue.places import FxService
from protocol.venue.refusals import Refusal
from tests.protocol.venue.derivatives.ring import (
    BOND,
    CALL,
    EURO,
    FAR,
    INDEX,
    NEAR,
    only,
)
from tests.protocol.venue.floor import BUY, EMPTY, SELL, Dealer, kinds


def test_an_order_is_reported_by_partition_2_with_its_account_and_its_note_for_clearing(ring, dealer):
    ring.other(SELL, 4, "18.5")
    new, fill = dealer.buy(secondary_trade_report_id="GIVE UP")
    assert (new.partition_id, new.account, new.multi_leg_reporting_type) == (2, "ABC123", 0)
    assert (fill.executed_quantity, fill.multi_leg_reporting_type, fill.secondary_trade_report_id) == (4, 1, "GIVE UP")
    assert dealer.amend(new, secondary_trade_report_id="KEEP")[0].secondary_trade_report_id == "KEEP"
    assert kinds(dealer.cancel(new)) == "4"
    assert type(dealer.cancel(new)[0]) is enhanced.OrderCancelReject


@pytest.mark.parametrize(
    ("fields", "answer", "code"),
    [
        ({"display_quantity": 5}, admin.Reject, 1105),
        ({"order_type": 50}, admin.Reject, 9901),
        ({"time_in_force": 50}, admin.Reject, 9901),
        ({"anonymity": 2}, admin.Reject, 9901),
        ({"security_id": EMPTY.id}, admin.Reject, 9901),
        ({"security_id": USDZAR.id}, admin.BusinessReject, 9000),
        ({"time_in_force": 51}, enhanced.ExecutionReport, Refusal.TIME_IN_FORCE_DOES_NOT_SUIT),
        ({"limit_price": 0}, enhanced.ExecutionReport, 1204),
        ({"limit_price": at("18.50005")}, enhanced.ExecutionReport, Refusal.OFF_TICK),
        ({"order_type": 3, "stop_price": at("19"), "trailing_offset": -1}, enhanced.ExecutionReport, 2031),
        ({"order_book": 51}, enhanced.ExecutionReport, Refusal.NO_FX_AUCTION),
    ],
)
def test_what_does_not_apply_to_derivatives_is_refused(dealer, fields, answer, code):
    (refusal,) = dealer.buy(**fields)
    assert (type(refusal), refusal.reject_code) == (answer, code)


def test_the_basic_gateway_rejects_what_is_for_derivatives_only(ring):
    shares = Dealer(ring)
    shares.log_on(DEALER)
    answers = shares.buy(security_id=ring.id(NEAR)) + shares.buy(order_type=5) + shares.mass_cancel(14, security_id=1)
    assert [type(answer) for answer in answers] == [admin.Reject] * 3


def test_market_to_limit_sweeps_and_rests_at_its_last_price(ring, dealer):
    ring.other(SELL, 2, "18.5")
    ring.other(SELL, 3, "18.6")
    reports = dealer.buy(10, "0", order_type=OrderType.MARKET_TO_LIMIT)
    assert (kinds(reports), ring.depth()) == ("0FF", [[(5, at("18.6"))], []])
    dealer.amend(reports[0], 8, "0", order_type=OrderType.MARKET_TO_LIMIT)
    assert ring.depth() == [[(3, at("18.6"))], []]


def test_market_to_limit_expires_if_nothing_trades(dealer):
    assert kinds(dealer.buy(order_type=OrderType.MARKET_TO_LIMIT)) == "0C"


@pytest.mark.parametrize(("kind", "stop", "away"), [(OrderType.STOP, "18.6", "18.4"), (6, "18.4", "18.6")])
def test_a_buy_stop_wakes_on_a_rise_and_a_market_if_touched_on_a_fall(ring, dealer, kind, stop, away):
    ring.trade("18.5")
    ring.other(SELL, 10, "19")
    assert dealer.buy(order_type=kind, stop_price=at(stop))[0].working_indicator == codes.NOT_WORKING
    ring.trade(away)
    assert dealer.reports() == []
    ring.trade(stop)
    assert kinds(dealer.reports()) == "LF"


@pytest.mark.parametrize(("stop", "limit", "rests_at"), [("18.4", "18.35", "18.55"), ("0", "0", "18.6")])
def test_a_trailing_stop_limit_follows_the_market_up_and_never_down(ring, dealer, stop, limit, rests_at):
    ring.trade("18.5")
    dealer.sell(10, limit, order_type=OrderType.STOP_LIMIT, stop_price=at(stop), trailing_offset=at("0.1"))
    for price in ("18.7", "18.61"):
        ring.trade(price)
    assert dealer.reports() == []
    ring.trade("18.6")
    assert (kinds(dealer.reports()), ring.depth()) == ("L", [[], [(10, at(rests_at))]])


def test_a_named_order_is_attributed_on_the_feed(ring, dealer):
    dealer.buy(anonymity=1)
    assert [added.attribution for added in ring.published()] == ["PRAC"]


def test_in_an_inverse_book_the_lowest_yield_is_the_best_bid(ring, dealer):
    for price in ("9.2", "9.15"):
        ring.other(BUY, 5, price, BOND)
    assert kinds(dealer.sell(10, "9.1", BOND)) == "0"
    assert [fill.executed_price for fill in dealer.sell(10, "9.2", BOND)[1:]] == [at("9.15"), at("9.2")]


def test_an_inverse_book_uncrosses_the_right_way_up(ring, dealer):
    ring.faults.change_phase(BOND, Phase.INTRADAY_AUCTION)
    ring.other(SELL, 5, "9.2", BOND)
    dealer.buy(10, "9.1", BOND)
    ring.faults.change_phase(BOND, Phase.TRADING)
    assert [(fill.executed_quantity, fill.executed_price) for fill in dealer.reports()] == [(5, at("9.1"))]


def test_an_fx_auction_has_a_book_of_its_own_and_publishes_only_its_result(ring, dealer):
    ring.other(SELL, 5, "18.4")
    ring.published()
    assert ring.type(f"fx-auction {NEAR} 1").startswith("ok")
    assert dealer.buy(10, "18.6", order_book=51)[0].order_book == 51
    dealer.buy(10, "18.3", order_book=51)
    assert dealer.buy(order_book=51, time_in_force=1)[0].reject_code == Refusal.NOT_FOR_THE_FX_AUCTION
    ring.wait(1)
    opened, trade, closed = ring.published()
    assert (opened.trading_status, opened.book_type, trade.sub_book, closed.trading_status) == ("Z", 51, 51, "c")
    assert (kinds(dealer.reports()), ring.depth()) == ("FC", [[], [(5, at("18.4"))]])


@pytest.mark.parametrize(
    ("scope", "fields", "left"),
    [
        (MassCancelType.CLIENT, {}, {FAR}),
        (MassCancelType.FIRM, {}, set()),
        (MassCancelType.CLIENT_INSTRUMENT, {"security_id": USDZAR.id + 1}, {FAR, CALL, EURO, INDEX}),
        (MassCancelType.FIRM_INSTRUMENT, {"security_id": USDZAR.id + 2}, {NEAR, CALL, EURO, INDEX}),
        (MassCancelType.CLIENT_SEGMENT, {"segment": "ZAFX"}, {FAR, INDEX}),
        (MassCancelType.FIRM_SEGMENT, {"segment": "ZAFX"}, {INDEX}),
        (MassCancelType.CLIENT_UNDERLYING, {"security_id": USDZAR.id}, {FAR, EURO, INDEX}),
        (MassCancelType.FIRM_UNDERLYING, {"security_id": USDZAR.id}, {EURO, INDEX}),
        (MassCancelType.FIRM_UNDERLYING, {"security_id": USDZAR.id + 1}, {NEAR, FAR, EURO, INDEX}),
        (MassCancelType.FIRM, {"order_book": 51}, {NEAR, FAR, CALL, EURO, INDEX}),
    ],
)
def test_a_mass_cancel_reaches_its_scope_and_no_further(ring, dealer, scope, fields, left):
    for symbol in (NEAR, CALL, EURO, INDEX):
        dealer.buy(1, "1", symbol)
    ring.faults.place_for_colleague(FAR, Side.BUY, 1, at("1"))
    dealer.mass_cancel(scope, **fields)
    assert {book.symbol for book in ring.truth.books() if book.bids} == left


def test_partition_1_refuses_a_mass_cancel_by_underlying_and_partition_2_accepts_it(dealer):
    reports = dealer.mass_cancel(MassCancelType.FIRM_UNDERLYING, security_id=USDZAR.id)
    assert [(report.partition_id, report.status) for report in reports] == [(1, 0), (2, 7)]


def test_a_lost_answer_is_recovered_from_partition_2(ring, dealer):
    ring.type("fx-lose-answer")
    assert dealer.buy() == []
    recovered = ring.dealer(service=FxService.GATEWAY_RECOVERY).missed(partition=2)
    assert kinds(only(enhanced.ExecutionReport, recovered)) == "0"
