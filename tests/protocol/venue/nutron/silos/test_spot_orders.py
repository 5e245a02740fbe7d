"""Spot contracts, their orders and their depth."""

import pytest

from protocol.model.price import price
from protocol.model.terms import Side
from protocol.nutron.inputs import orders, requests, spot
from protocol.venue.nutron.parameters import COLLEAGUE
from tests.protocol.venue.nutron.pit import MAIZE, Pit, codes, displays, row, story
from tests.protocol.venue.nutron.silos.depot import FIRST, Depot


def test_a_new_combination_is_listed_before_anything_refers_to_it():
    pit = Pit(shuffles_updates=True)
    jan, ann = Depot(pit), Depot(pit, COLLEAGUE)
    assert jan.subscribe("B00000WMAZ") == []
    heard = jan.bid(3, -5)
    assert (heard[0].content.contract, row(heard, 121).premium) == (FIRST, price(-5))
    assert [(each.contract, each.global_sequence_number) for each in displays(heard)] == [
        (FIRST, pit.truth.global_numbers()[1])
    ]
    assert story(ann.hear()) == "+120 +125"
    assert story(jan.bid(1, 0, contract=FIRST, location_code="")).count("120") == 0


@pytest.mark.parametrize(
    ("changes", "refused"),
    [
        ({"premium": "1.20"}, (126, 68)),
        ({"order_type": 4}, (126, 25)),
        ({"order_type": 1}, (126, 47)),
        ({"principal": "ABC999"}, (126, 26)),
        ({"buy_or_sell": "S"}, (126, 1000)),
        ({"location_code": "NIGEL"}, (125, 1000)),
        ({"instrument_name": "ALSI"}, (125, 42)),
        ({"contract": MAIZE}, (125, 13)),
        ({"contract": FIRST}, (125, 13)),
    ],
)
def test_a_refused_order_lists_no_contract(jan, changes, refused):
    assert (codes(jan.bid(**{"quantity": 1, "premium": 5} | changes)), jan.download(120)) == ([refused], [])


def test_an_offer_needs_a_free_verified_certificate_of_its_own_grain_and_principal(jan):
    held = jan.certificate()
    unfit = [jan.certificate(status="N"), jan.certificate(account="ABC101"), jan.certificate("WMAZ REITZ WM2")]
    assert [codes(jan.offer(each, 1, 40))[0][1] for each in unfit] == [1000, 33, 73]
    assert codes(jan.offer(held, 11, 40)) == [(126, 1000)]
    jan.amend(spot.WithdrawSpotOrder, row(jan.offer(held, 1, 40), 121), suspend_or_delete="S")
    assert codes(jan.offer(held, 1, 40)) == [(126, 1000)]


def test_a_trade_comes_off_the_certificate_and_a_bust_puts_it_back(pit, jan):
    assert story(jan.offer(jan.certificate(), 6, 40)) == "+120 +121 +125"
    pit.fault("grain-spot buy 4 wmaz reitz 45")
    heard = jan.hear()
    assert story(heard) == "+122 ~69 +123 ~121 ~125"
    assert (row(heard, 69).quantity_remaining, row(heard, 121).quantity, row(heard, 123).dealt_premium) == (
        6,
        2,
        price(40),
    )
    position = row(heard, 125)
    assert (position.sold, position.remaining_offers, position.quantity_remaining) == (4, 2, 6)
    assert [jan.download(each) for each in (121, 122, 123, 125)] == [
        [row(heard, each)] for each in (121, 122, 123, 125)
    ]
    assert [jan.download(each) for each in (5, 7, 8, 9, 64)] == [[]] * 5
    assert FIRST not in [each.contract for each in jan.download(1)]
    pit.fault("grain-bust")
    assert row(jan.hear(), 69).quantity_remaining == 10


def test_an_offer_keeps_its_certificate_through_every_change(pit, jan):
    held = jan.certificate()
    order = row(jan.offer(held, 6, 40), 121)
    assert codes(jan.amend(spot.EditSpotOrder, order, quantity=11)) == [(125, 1000)]
    assert codes(jan.amend(spot.EditSpotOrder, order, principal="ABC101")) == [(125, 33)]
    for layout, changes in (
        (spot.ReduceSpotOrder, {"quantity": 5}),
        (spot.EditSpotOrder, {"must_deliver_today": True}),
        (spot.EditSpotOrderByReference, {"order_value": 0}),
        (spot.WithdrawSpotOrder, {"suspend_or_delete": "S"}),
        (spot.EditSuspendedSpotOrder, {"quantity": 10}),
        (spot.ResubmitSpotOrder, {}),
    ):
        order = row(jan.amend(layout, order, **changes), 121)
    assert (order.silo_receipt_number, order.state, order.quantity) == (held.certificate_number, "A", 10)
    assert (order.premium, order.must_deliver_today) == (0, True)
    assert codes(jan.amend(spot.DeleteSuspendedSpotOrder, order)) == [(125, 83)]
    assert story(jan.amend(orders.CancelOrderByReference, order)) == "-121 ~125"


def test_messages_for_futures_leave_spot_orders_alone_but_a_lost_connection_does_not(pit):
    jan = Depot(pit, delete_orders_on_lost_connection=True)
    order = row(jan.bid(1, 5), 121)
    assert jan.send(orders.CancelAllOrders(cancel_flag=4)) == []
    assert codes(jan.amend(orders.WithdrawOrder, order, suspend_or_delete="D")) == [(125, 73)]
    pit.fault("grain-cut")
    assert pit.truth.orders(spot=True)[0].leaves == 0


def test_a_spot_order_times_out(jan):
    jan.bid(1, 5, order_timeout=3)
    assert story(jan.after(3)) == "-121 ~125"


def test_a_subscription_is_by_product_and_shows_empty_books_too(pit, jan):
    pit.faults.stock_spot_purchase("WMAZ", 1, 0)
    pit.fault("grain-spot sell 2 wmaz delmas 60")
    jan.hear()
    assert [len(each.depth) for each in displays(jan.subscribe("B00000WMAZ", "B00000WEAT"))] == [0, 1]
    assert codes(jan.subscribe(FIRST) + jan.subscribe("B00000ALSI")) == [(125, 73)] * 2
    jan.bid(1, 60, location_code="DELMAS")
    assert len(jan.send(requests.DailyTrendRequest(contract="B00002WMAZ"))[0].content.trades) == 1
    jan.send(requests.Unsubscribe.of(["B00000WMAZ"]))
    assert displays(jan.bid(1, 5) + jan.bid(1, 5, location_code="BETHAL")) == []


def test_order_faults_befall_spot_orders(pit, jan):
    pit.faults.swallow_next_order_message()
    pit.faults.refuse_next_order_message()
    pit.faults.lose_next_order_updates()
    swallowed, refused, unreported, _ = (jan.bid(1, 5, user_reference="SAME00001") for _ in range(4))
    assert (swallowed, codes(refused), story(unreported)) == ([], [(125, 1000)], "+120")
    assert pit.truth.conduct.repeated_references == 1
    pit.fault("grain-fail")
    assert codes(jan.bid(1, 5)) == [(125, 130)]
    pit.fault("grain-recover lose-orders")
    jan.hear()
    assert jan.download(121) == []


def test_another_terminal_offers_the_oldest_free_certificate(pit, jan):
    jan.offer(jan.certificate(), 1, 70)
    free = jan.certificate(account="ABC103")
    pit.faults.place_spot_order(FIRST, Side.SELL, 2, price(50))
    order = row(jan.hear(), 121)
    assert (order.principal, order.silo_receipt_number) == ("ABC103", free.certificate_number)
