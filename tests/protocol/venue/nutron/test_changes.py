"""Suspending, resubmitting, editing and deleting one order."""

import pytest

from protocol.model.price import price
from protocol.nutron.inputs import orders
from protocol.venue.matching.order import OrderState
from tests.protocol.venue.nutron.pit import EMPTY, MAIZE, codes, row, rows, story

ON_ACTIVE = [
    orders.WithdrawOrder,
    orders.ReduceOrder,
    orders.EditOrder,
    orders.EditOrderByReference,
    orders.CancelOrderByReference,
    orders.EditPrice,
    orders.EditPriceByReference,
]


@pytest.fixture
def order(jan, ann):
    """Jan's bid for 10 at 3600, of which 4 have traded, with Ann's bid for 1 behind it."""
    jan.buy(10, 3600)
    ann.sell(4, 3600)
    ann.buy(1, 3600)
    return row(jan.hear())


@pytest.fixture
def suspended(jan, order):
    return row(jan.change(orders.WithdrawOrder, order, suspend_or_delete="S"))


def quantities(pit):
    return [quantity for _, quantity in pit.queue(EMPTY)]


@pytest.mark.parametrize("layout", [orders.WithdrawOrder, orders.CancelOrderByReference])
def test_an_active_order_is_deleted_once(pit, jan, order, layout):
    assert (story(jan.change(layout, order, suspend_or_delete="D")), quantities(pit)) == ("-5", [1])
    (again,) = jan.change(layout, order, suspend_or_delete="D")
    assert (codes([again]), again.header.user_number) == ([(125, 74)], jan.user_number)


def test_a_reduction_keeps_its_place_and_must_lower_the_remainder(pit, jan, order):
    assert codes(jan.change(orders.ReduceOrder, order, quantity=6)) == [(125, 1000)]
    assert codes(jan.change(orders.ReduceOrder, order, quantity=0)) == [(125, 71)]
    assert (story(jan.change(orders.ReduceOrder, order, quantity=5)), quantities(pit)) == ("~5", [5, 1])


@pytest.mark.parametrize("layout", [orders.EditOrder, orders.EditOrderByReference])
def test_an_edit_is_a_new_row_at_the_back_with_the_quantity_as_its_remainder(pit, jan, order, layout):
    heard = jan.change(layout, order, quantity=8, principal="ABC102")
    old, new = rows(heard)
    assert (story(heard), old, quantities(pit)) == ("-5 +5", order, [1, 8])
    assert new.sequence_number > old.sequence_number
    assert (new.user_reference, new.principal) == (order.user_reference, "ABC102")
    assert [(each.filled, each.leaves) for each in pit.truth.orders() if each.dealer == "JAN"] == [(4, 8)]


@pytest.mark.parametrize("layout", [orders.EditPrice, orders.EditPriceByReference])
def test_a_new_price_keeps_the_row_and_may_trade(jan, ann, order, layout):
    ann.sell(2, 3605)
    heard = jan.change(layout, order, order_value=price(3605))
    assert story(heard) == "~5 +7 +8 ~9 ~5"
    assert [(each.sequence_number, each.rate, each.quantity) for each in rows(heard)] == [
        (order.sequence_number, price(3605), 6),
        (order.sequence_number, price(3605), 4),
    ]


@pytest.mark.parametrize("layout", [orders.EditOrder, orders.EditPrice])
def test_a_refused_edit_leaves_the_order_as_it_was(pit, jan, order, layout):
    assert codes(jan.change(layout, order, order_value=price(9000))) == [(125, 22)]
    assert (jan.download(5), quantities(pit)) == ([order], [6, 1])


def test_a_suspended_order_leaves_the_book_is_edited_and_comes_back(pit, jan, suspended):
    assert (suspended.state, suspended.quantity, quantities(pit)) == ("S", 6, [1])
    edited = row(jan.change(orders.EditSuspendedOrder, suspended, quantity=9, order_value=price(3601)))
    assert (edited.state, edited.quantity, quantities(pit)) == ("S", 9, [1])
    back = row(jan.change(orders.ResubmitOrder, edited))
    assert (back.state, back.sequence_number) == ("A", suspended.sequence_number)
    assert pit.queue(EMPTY)[0] == (price(3601), 9)


def test_message_15_deletes_only_a_suspended_order(pit, jan, order):
    assert codes(jan.change(orders.DeleteSuspendedOrder, order)) == [(125, 83)]
    jan.change(orders.WithdrawOrder, order, suspend_or_delete="S")
    assert story(jan.change(orders.DeleteSuspendedOrder, order)) == "-5"
    assert codes(jan.change(orders.DeleteSuspendedOrder, order)) == [(125, 87)]
    assert pit.truth.orders()[0].state is OrderState.CANCELLED


@pytest.mark.parametrize("layout", ON_ACTIVE)
def test_a_message_for_an_active_order_does_not_find_a_suspended_one(jan, suspended, layout):
    assert codes(jan.change(layout, suspended, suspend_or_delete="D")) == [(125, 74)]


@pytest.mark.parametrize("layout", [orders.ResubmitOrder, orders.EditSuspendedOrder])
def test_a_message_for_a_suspended_order_does_not_find_an_active_one(jan, order, layout):
    assert codes(jan.change(layout, order)) == [(125, 74)]


def test_an_order_is_found_only_by_its_dealer_in_its_contract_and_on_its_side(jan, ann, order):
    for client, changes in ((ann, {}), (jan, {"contract": MAIZE}), (jan, {"buy_or_sell": "S"})):
        assert codes(client.change(orders.WithdrawOrder, order, suspend_or_delete="D", **changes)) == [(125, 74)]
