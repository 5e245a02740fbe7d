"""Spreads, their legs and implied orders (3.6)."""

import pytest

from protocol.mitch import messages
from protocol.model.instrument import Phase
from protocol.model.price import from_decimal as at
from protocol.venue.refusals import Refusal
from tests.protocol.venue.derivatives.ring import (
    FAR,
    NEAR,
    SPREAD,
    only,
)
from tests.protocol.venue.floor import BUY, SELL, kinds


def traded(ring, reports):
    symbols = {book.instrument_id: book.symbol for book in ring.truth.books()}
    return [
        (
            each.multi_leg_reporting_type,
            symbols[each.security_id],
            each.side,
            each.executed_quantity,
            each.executed_price,
        )
        for each in reports
        if each.execution_type == "F"
    ]


@pytest.fixture
def legs(ring):
    """They imply an offer of 5 at -0.14."""
    ring.other(SELL, 5, "18.51")
    ring.other(BUY, 20, "18.65", FAR)


@pytest.mark.parametrize("price", ["-0.15", "0", "0.02", "-30"])
def test_a_fill_brings_a_report_for_the_strategy_and_one_for_each_leg(ring, dealer, price):
    ring.other(BUY, 10, price, SPREAD)
    reports = dealer.sell(10, price, SPREAD)
    whole, near, far = traded(ring, reports)
    assert (whole, near[:4], far[:4]) == ((3, SPREAD, SELL, 10, at(price)), (2, NEAR, SELL, 10), (2, FAR, BUY, 10))
    assert near[4] - far[4] == at(price)
    assert min(near[4], far[4]) > 0
    assert len({(report.client_order_id, report.order_id) for report in reports}) == 1
    assert len({report.execution_id for report in reports}) == 4
    assert [trade.flags for trade in only(messages.Trade, ring.published())] == [1, 1]


def test_the_legs_imply_an_anonymous_order_that_follows_them(ring, legs):
    assert ring.depth(SPREAD) == [[], [(5, at("-0.14"))]]
    assert [added.flags for added in ring.published() if added.instrument_id == ring.id(SPREAD)] == [0]
    ring.other(BUY, 2, "18.66", FAR)
    assert ring.depth(SPREAD) == [[], [(2, at("-0.15"))]]
    ring.faults.change_phase(FAR, Phase.HALTED)
    assert ring.depth(SPREAD) == [[], []]


def test_an_implied_order_trades_through_to_the_legs_level_after_level(ring, dealer, legs):
    ring.other(SELL, 9, "18.52")
    assert traded(ring, dealer.buy(8, "0", SPREAD)) == [
        (3, SPREAD, BUY, 5, at("-0.14")),
        (2, NEAR, BUY, 5, at("18.51")),
        (2, FAR, SELL, 5, at("18.65")),
        (3, SPREAD, BUY, 3, at("-0.13")),
        (2, NEAR, BUY, 3, at("18.52")),
        (2, FAR, SELL, 3, at("18.65")),
    ]
    assert (ring.depth(NEAR), ring.depth(FAR)) == ([[], [(6, at("18.52"))]], [[(12, at("18.65"))], []])


def test_a_resting_spread_order_trades_when_the_legs_come_to_imply_better(ring, dealer):
    dealer.buy(10, "-0.1", SPREAD)
    ring.other(SELL, 5, "18.51")
    ring.other(BUY, 20, "18.65", FAR)
    assert [fill[3:] for fill in traded(ring, dealer.reports())] == [(5, at(p)) for p in ("-0.14", "18.51", "18.65")]
    assert [each.price for each in only(messages.OrderExecutedWithPrice, ring.published())] == [at("-0.14")]


def test_an_implied_order_that_is_wholly_the_clients_is_reported_under_its_client_order_id(ring, dealer):
    dealer.sell(5, "18.51")
    base, implied = dealer.buy(5, "18.65", FAR)
    assert (implied.client_order_id, implied.security_id) == (base.client_order_id, ring.id(SPREAD))
    assert dealer.cancel(implied)[0].reject_code == Refusal.IMPLIED_ORDER
    ring.other(BUY, 2, "-0.14", SPREAD)
    assert [fill[:3] for fill in traded(ring, dealer.reports())] == [(3, SPREAD, SELL), (1, NEAR, SELL), (1, FAR, BUY)]
    assert [(each.execution_type, each.order_id) for each in dealer.cancel(base)] == [
        ("4", base.order_id),
        ("C", implied.order_id),
    ]


def test_an_implied_order_that_is_shared_is_reported_to_nobody(ring, dealer):
    ring.other(SELL, 5, "18.51")
    assert kinds(dealer.buy(5, "18.65", FAR)) == "0"


def test_a_bust_takes_the_strategy_and_both_legs_and_a_correction_is_declined(ring, dealer, legs):
    fills = dealer.buy(8, "-0.14", SPREAD)[1:]
    assert ring.type("fx-correct-quantity 1").startswith("error")
    ring.type("fx-bust")
    reports = dealer.reports()
    assert kinds(reports) == "HDHH"
    assert {each.execution_id for each in reports if each.execution_type == "H"} == {
        each.execution_id for each in fills
    }
    assert len(only(messages.TradeBreak, ring.published())) == 3
    assert [(order.quantity, order.filled) for order in ring.truth.orders()] == [(3, 0)]


def test_an_auction_in_a_spread_trades_its_legs_too(ring, dealer):
    ring.faults.change_phase(SPREAD, Phase.INTRADAY_AUCTION)
    dealer.buy(4, "0", SPREAD)
    ring.other(SELL, 9, "0", SPREAD)
    ring.faults.change_phase(SPREAD, Phase.TRADING)
    assert [(fill[0], fill[3]) for fill in traded(ring, dealer.reports())] == [(3, 4), (2, 4), (2, 4)]
