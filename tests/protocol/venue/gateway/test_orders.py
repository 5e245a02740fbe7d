"""Naming orders, refusing requests and cancelling in bulk."""

from itertools import pairwise

import pytest

from protocol.model.instrument import Phase
from protocol.native import admin, basic
from protocol.native.codes import MassCancelType, OrderType, TimeInForce
from protocol.venue.parameters import COLLEAGUE
from protocol.venue.refusals import Refusal
from tests.protocol.venue.floor import EMPTY, PLAIN, SELL, STOCKED, kinds


def test_sequence_numbers_rise_with_gaps(dealer):
    steps = {b - a for a, b in pairwise(dealer.buy()[0].sequence_number for _ in range(20))}
    assert min(steps) >= 1
    assert max(steps) > 1


def test_an_unknown_instrument_is_refused_by_partition_zero(dealer):
    [order], [new] = dealer.buy(), dealer.buy(security_id=99)
    [cancel] = dealer.cancel(order, security_id=99)
    assert (type(new), new.partition_id, new.reject_code) == (admin.BusinessReject, 0, 9000)
    assert (type(cancel), cancel.partition_id, cancel.reject_code) == (basic.OrderCancelReject, 0, 9000)


def test_an_unknown_order_is_refused_without_an_order_id(dealer):
    [order] = dealer.buy()
    [reject] = dealer.cancel(order, order_id="", orig_client_order_id="NEVER")
    assert (reject.order_id, reject.reject_code) == ("", 2000)


def test_a_closed_order_is_not_an_unknown_one(dealer):
    [order], _ = dealer.buy(), dealer.sell()
    [reject] = dealer.cancel(order, order_id="", orig_client_order_id=order.client_order_id)
    assert (reject.order_id, reject.reject_code) == (order.order_id, Refusal.ORDER_IS_CLOSED)


def test_an_order_answers_to_its_latest_accepted_client_id(dealer):
    [order] = dealer.buy(client_order_id="FIRST")
    dealer.amend(order, 200, client_order_id="SECOND")
    dealer.amend(order, 200, client_order_id="REFUSED", side=SELL)
    assert dealer.sell(10)[1].client_order_id == "SECOND"
    assert dealer.cancel(order, order_id="", orig_client_order_id="FIRST")[0].reject_code == 2000
    assert kinds(dealer.cancel(order, order_id="", orig_client_order_id="SECOND")) == "4"


def test_an_order_sent_twice_is_two_orders_and_the_id_names_the_later(floor, dealer):
    [_], [later] = dealer.buy(client_order_id="SAME"), dealer.buy(client_order_id="SAME")
    dealer.cancel(later, order_id="", orig_client_order_id="SAME")
    assert [order.state for order in floor.truth.orders()] == ["working", "cancelled"]
    assert floor.truth.conduct.repeated_client_order_ids == 1


def test_an_amend_cannot_change_the_type_or_the_time_in_force_and_day_changes_nothing(dealer):
    [order] = dealer.buy(time_in_force=TimeInForce.GTC)
    assert dealer.amend(order, order_type=OrderType.MARKET)[0].reject_code == Refusal.NOT_AMENDABLE
    assert dealer.amend(order, time_in_force=TimeInForce.IOC)[0].reject_code == Refusal.NOT_AMENDABLE
    assert dealer.amend(order, account="1002", time_in_force=TimeInForce.DAY)[0].account == "1002"


def test_a_colleagues_cancel_is_reported_to_both(floor, dealer):
    [order] = dealer.buy()
    assert kinds(floor.dealer(COLLEAGUE).cancel(order) + dealer.reports()) == "44"


@pytest.mark.parametrize(
    ("scope", "cancelled"),
    [
        (MassCancelType.CLIENT_INSTRUMENT, [1]),
        (MassCancelType.CLIENT_SEGMENT, [1, 2]),
        (MassCancelType.CLIENT, [0, 1, 2]),
        (MassCancelType.FIRM_INSTRUMENT, [1, 4]),
        (MassCancelType.FIRM_SEGMENT, [1, 2, 4, 5]),
        (MassCancelType.FIRM, [0, 1, 2, 3, 4, 5]),
    ],
)
def test_a_mass_cancel_reaches_its_scope_and_no_further(floor, dealer, scope, cancelled):
    for member in (dealer, floor.dealer(COLLEAGUE)):
        for listing in (STOCKED, EMPTY, PLAIN):
            member.buy(cents=900, security_id=listing.id)
    dealer.mass_cancel(scope, security_id=EMPTY.id, segment=EMPTY.segment)
    assert [at for at, order in enumerate(floor.truth.orders()) if order.state == "cancelled"] == cancelled


def test_each_partition_answers_a_mass_cancel_and_parked_orders_go_too(dealer):
    dealer.buy(time_in_force=TimeInForce.ATC)
    first, cancelled, second = dealer.mass_cancel()
    assert [(each.partition_id, each.status) for each in (first, second)] == [(1, 7), (2, 7)]
    assert (kinds([cancelled]), cancelled.client_order_id) == ("4", first.client_order_id)


def test_a_mass_cancel_in_start_of_trading_leaves_its_orders_to_be_cancelled_singly(floor, dealer):
    [order] = dealer.buy()
    floor.faults.change_phase("BBB", Phase.START_OF_TRADING)
    assert dealer.mass_cancel()[0].status == 0
    floor.faults.change_phase("BBB", Phase.TRADING)
    assert dealer.mass_cancel()[1].reject_code == Refusal.CANCEL_SINGLY
    assert kinds(dealer.cancel(order)) == "4"
    assert floor.truth.conduct.mass_cancels_in_start_of_trading == 1
