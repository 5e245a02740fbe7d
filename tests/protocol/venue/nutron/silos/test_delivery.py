"""Notices, the delivery run, and what is stocked."""

from datetime import timedelta

import pytest

from protocol.model.price import price
from protocol.model.terms import Side
from protocol.nutron.datasets.silos import AllocationNotice, DeliveryNotice
from protocol.venue.nutron.listings import CONTRACTS, FEW_CONTRACTS
from tests.protocol.venue.nutron.pit import MAIZE, Pit, row, story
from tests.protocol.venue.nutron.post_trade.office import assert_balanced, refusal
from tests.protocol.venue.nutron.silos.depot import Depot

DATED = 86, 87, 90, 91, 126


@pytest.mark.parametrize(
    ("side", "quantity", "numbers", "code"),
    [
        (Side.SELL, 10, "700002", 109),
        (Side.BUY, 10, "700001", 110),
        (Side.SELL, 30, "700001 700002", 111),
        (Side.SELL, 9, "700001", 112),
    ],
)
def test_a_notice_needs_a_short_position_as_large_in_the_same_product(pit, jan, side, quantity, numbers, code):
    jan.stock(quantity, side=side)
    jan.certificate(number=700001)
    jan.certificate("WEAT", number=700002)
    assert f"with {code}:" in pit.type(f"grain-lodge {numbers}")
    assert jan.hear() == []


def test_a_lodged_certificate_is_delivered_and_closes_the_short(pit, jan):
    jan.stock(12, side=Side.SELL)
    jan.certificate("WMAZ REITZ WM2 ZM", number=700001, paid=pit.now.date() - timedelta(days=10))
    jan.certificate(number=700002)
    pit.fault("grain-lodge 700001")
    heard = jan.hear()
    assert story(heard) == "+87 +91 ~69"
    assert (row(heard, 69).status, row(heard, 69).delivery_notice_sequence) == (
        "R",
        row(heard, 91).delivery_notice_sequence,
    )
    assert (row(heard, 87).total_discount, row(heard, 87).vat) == (price(709) // 2, price(485_775))
    assert "with 112:" in pit.type("grain-lodge 700002")
    pit.fault("grain-delivery-run")
    heard = jan.hear()
    assert (row(heard, 69).status, row(heard, 8).exchange_reference, jan.held()) == (
        "D",
        "DELIVERY",
        {("PRAC", MAIZE): -2},
    )
    assert refusal(jan.split(row(heard, 8), 1)) == 1000


def test_the_run_splits_what_was_partly_sold_and_takes_what_must_be_delivered(pit, jan):
    jan.offer(jan.certificate(number=700001), 4, 40)
    pit.fault("grain-spot buy 4 wmaz 40")
    jan.offer(jan.certificate(number=700002), 10, 90, must_deliver_today=True)
    pit.fault("grain-delivery-run")
    jan.hear()
    assert [(each.status, each.quantity, each.remaining) for each in pit.truth.certificates()] == [
        ("V", 6, 6),
        ("D", 10, 0),
    ]
    assert [
        (each.original_receipt_number, each.original_quantity, each.new_quantity) for each in jan.download(127)
    ] == [(700001, 10, 4)]
    assert [(each.total_premium, each.must_deliver_today) for each in jan.download(126)] == [
        (price(16_000), False),
        (price(90_000), True),
    ]
    assert pit.type("grain-bust").startswith("error")
    pit.fault("grain-delivery-run")
    assert jan.hear() == []


def test_the_run_allocates_stock_to_a_long(pit, jan):
    jan.stock(5, account="ABC106")
    pit.fault("grain-delivery-run")
    assert story(jan.hear()) == "+69 +86 +91 +8 ~9"
    assert jan.held() == {("ABC106", MAIZE): 3}


def test_an_exchange_for_physical_closes_a_position_without_a_certificate(pit, jan):
    jan.stock(5)
    pit.faults.exchange_for_physical("WMAZ", 5)
    assert story(jan.hear()) == "+90 +8 ~9"


@pytest.mark.parametrize("closes_first", [False, True])
def test_the_day_ends_with_one_run_and_certificates_and_contracts_outlast_it(closes_first):
    pit = Pit(contracts=FEW_CONTRACTS, silos_stocked=True)
    day, contracts = pit.now.date(), Depot(pit).download(120)
    if closes_first:
        pit.fault("grain-close 00:01")
    pit.wait(86_400, step=86_400)
    jan = Depot(pit)
    assert (jan.download(120), pit.truth.certificate(700308).status) == (contracts, "D")
    assert (jan.download(87), jan.download(87, download_date=day)) == ([], pit.truth.reports(DeliveryNotice, day))
    assert len(pit.truth.reports(AllocationNotice, day)) == 2
    assert (jan.held()["ABC105", MAIZE], jan.held()["ABC106", MAIZE]) == (0, 4)


def test_stocked_silos_have_every_status_two_days_of_paperwork_and_wide_spot_books():
    pit = Pit(contracts=CONTRACTS, silos_stocked=True)
    jan, friday = Depot(pit), pit.now.date() - timedelta(days=3)
    assert {each.status for each in jan.download(69)} == set("NVRDE ")
    assert all(jan.download(each) and jan.download(each, download_date=friday) for each in DATED)
    assert len(jan.download(127)) == 1
    assert all(
        book.bids[0].price <= price(25) < price(60) <= book.offers[0].price for book in pit.truth.books(spot=True)
    )
    assert_balanced(pit.truth)


def test_spot_traders_meet_an_order_inside_their_market():
    pit = Pit(contracts=FEW_CONTRACTS[:1], quiet=False, silos_stocked=True)
    pit.fault("grain-spot-place sell 2 wmaz 40")
    pit.wait(150, step=5)
    assert {fill.price for fill in pit.truth.fills(spot=True)} == {price(40)}
