"""Two-sided quotes (3.3)."""

import pytest

from protocol.model.price import from_decimal as at
from protocol.venue.parameters import FX_COLLEAGUE
from protocol.venue.refusals import Refusal
from tests.protocol.venue.floor import BUY, SELL, kinds


def test_a_quote_is_acknowledged_once_for_each_side(dealer):
    bid, offer = dealer.quote()
    assert (kinds([bid, offer]), bid.side, offer.side, bid.client_order_id) == ("00", BUY, SELL, offer.client_order_id)
    assert bid.order_id != offer.order_id


@pytest.mark.parametrize(("offer", "code"), [("18.48", Refusal.CROSSED_QUOTE), ("18.51005", Refusal.OFF_TICK)])
def test_one_bad_side_refuses_both_in_one_report_and_leaves_the_old_quote(ring, dealer, offer, code):
    dealer.quote()
    before = ring.depth()
    (refusal,) = dealer.quote("18.48", offer)
    assert (refusal.execution_type, refusal.reject_code, ring.depth()) == ("8", code, before)


def test_a_second_quote_updates_the_first_and_never_trades_with_it(ring, dealer):
    dealer.quote()
    assert kinds(dealer.quote("18.6", "18.7")) == "55"
    assert kinds(dealer.quote("18.1", "18.2")) == "55"
    assert ring.depth() == [[(10, at("18.1"))], [(10, at("18.2"))]]


def test_a_smaller_side_keeps_its_priority_and_a_larger_one_loses_it(ring, dealer):
    dealer.quote()
    ring.other(BUY, 1, "18.49")
    ring.other(SELL, 1, "18.51")
    dealer.quote(sizes=(9, 11))
    assert [[quantity for quantity, _ in side] for side in ring.depth()] == [[9, 1], [1, 11]]


def test_a_filled_side_leaves_the_other_and_an_update_brings_it_back(ring, dealer):
    dealer.quote()
    ring.other(SELL, 10, "18.49")
    ring.other(BUY, 4, "18.51")
    assert kinds(dealer.reports()) == "FF"
    assert [(report.execution_type, report.leaves_quantity) for report in dealer.quote()] == [("0", 10), ("5", 10)]


def test_a_cancel_ignores_its_side_and_takes_every_side_that_is_left(ring, dealer):
    bid, _ = dealer.quote()
    assert kinds(dealer.cancel(bid, side=SELL)) == "44"
    bid, _ = dealer.quote()
    ring.other(BUY, 10, "18.51")
    assert kinds(dealer.cancel(bid, order_id="", orig_client_order_id=bid.client_order_id)) == "F4"
    assert dealer.cancel(bid)[0].reject_code == Refusal.ORDER_IS_CLOSED


def test_a_side_of_a_quote_cannot_be_amended_as_an_order(dealer):
    assert dealer.amend(dealer.quote()[0])[0].reject_code == Refusal.NOT_AMENDABLE


@pytest.mark.parametrize(("sub_type", "left"), [(0, [True, True]), (3, [False])])
def test_orders_and_quotes_each_need_their_own_mass_cancel(ring, dealer, sub_type, left):
    dealer.quote()
    dealer.buy(1, "18")
    dealer.mass_cancel(order_sub_type=sub_type)
    assert [order.is_quote for order in ring.truth.orders() if order.leaves] == left


def test_each_client_of_a_firm_has_its_own_quote(ring, dealer):
    dealer.quote()
    assert kinds(ring.dealer(FX_COLLEAGUE).quote()) == "00"


def test_a_quote_expires_with_the_day(ring, dealer):
    dealer.quote()
    ring.wait(14 * 3600, step=7 * 3600)
    assert ring.depth() == [[], []]


def test_a_quote_expires_on_a_disconnect_if_it_asks_to(ring, dealer):
    dealer.quote(cancel_on_disconnect=1)
    ring.type("fx-cut")
    assert ring.depth() == [[], []]
