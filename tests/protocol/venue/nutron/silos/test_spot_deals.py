"""Splitting, assigning and reporting spot deals."""

import pytest

from protocol.model.price import price
from protocol.model.terms import Side
from protocol.nutron.inputs import deals, spot
from tests.protocol.venue.nutron.pit import Pit, codes, row, rows, story
from tests.protocol.venue.nutron.post_trade.office import refusal
from tests.protocol.venue.nutron.silos.depot import Depot


def purchase(jan):
    jan.pit.faults.stock_spot_purchase("WMAZ", 10, price(-3))
    return row(jan.hear(), 123)


def split(jan, deal, layout=spot.SplitSpotDeal):
    terms = {"deal_sequence": deal.sequence_number, "contract": deal.contract, "price": deal.dealt_premium}
    return jan.write(layout, **terms, quantity=4, principal="ABC101", user_reference="SPLIT0001")


@pytest.mark.parametrize(("in_place", "booked"), [(False, "L4 L4 M4 O6"), (True, "O6 M4")])
def test_a_split_shares_the_exchange_reference_and_brings_each_account_its_grain(in_place, booked):
    jan = Depot(Pit(splits_in_place=in_place, positions=()))
    deal = purchase(jan)
    assert refusal(split(jan, deal, deals.SplitDeal)) == 73
    parts = rows(split(jan, deal), 123)
    assert " ".join(f"{each.origin}{each.quantity}" for each in parts) == booked
    assert {each.exchange_reference for each in parts} == {deal.exchange_reference}
    assert [each.user_reference for each in parts if each.origin == "M"] == ["SPLIT0001"]
    jan.pit.fault("grain-delivery-run")
    assert {(each.account, each.quantity) for each in jan.pit.truth.certificates()} == {("ABC101", 4), ("PRAC", 6)}


def test_an_assigned_purchase_brings_us_nothing(pit, jan):
    deal = purchase(jan)
    about = {"assign_sequence": deal.sequence_number, "premium": deal.dealt_premium, "counterparty": "XYZM"}
    assert story(jan.leg(spot.AssignSpotDeal, deal, **about)) == "~123 +124"
    assert story(jan.after(2)) == "-124 +122 +123 ~125"
    pit.fault("grain-delivery-run")
    assert pit.truth.certificates() == []


def test_a_reported_sale_holds_its_certificate_until_it_matches(jan):
    held = jan.certificate()
    assert (refusal(jan.report_spot(buy_or_sell="S")), jan.download(120)) == (1000, [])
    heard = jan.report_spot(buy_or_sell="S", silo_receipt_number=held.certificate_number)
    assert story(heard) == "+120 +124 +125"
    assert codes(jan.offer(held, 1, 40)) == [(126, 1000)]
    assert refusal(jan.leg(spot.EditReportedSpotDeal, row(heard, 124), quantity=11)) == 1000
    jan.leg(spot.EditReportedSpotDeal, row(heard, 124), quantity=4, premium=price(-2))
    heard = jan.after(2)
    assert (row(heard, 69).quantity_remaining, row(heard, 123).dealt_premium) == (6, price(-2))


def test_a_purchase_from_our_own_client_sells_that_clients_certificate(jan):
    held = jan.certificate(account="ABC103")
    heard = jan.report_spot(counterparty="ABC103", silo_receipt_number=held.certificate_number)
    assert ([each.buy_or_sell for each in rows(heard, 123)], row(heard, 69).quantity_remaining) == (["B", "S"], 7)


def test_a_trade_reported_to_us_comes_priced_and_waits_to_be_accepted(pit, jan):
    jan.certificate()
    pit.fault("grain-spot-report sell 2 wmaz 0")
    leg = row(jan.hear(), 124)
    assert (leg.buy_or_sell, leg.premium, jan.download(10), jan.download(124)) == ("s", 0, [], [leg])
    assert refusal(jan.leg(deals.AcceptUnmatchedDeal, leg)) == 73
    assert story(jan.leg(spot.AcceptUnmatchedSpotDeal, leg)) == "-124 +122 ~69 +123 ~125"


def test_a_single_leg_matches_the_same_trade_as_the_other_member_reports_it(pit, jan):
    jan.report_spot(single_leg=True, premium=price(7))
    assert pit.faults.report_spot_to_us("WMAZ", Side.BUY, 3, price(7)) == 0
    assert (pit.truth.legs(spot=True), len(pit.truth.deals(spot=True))) == ([], 1)


def test_an_assignment_to_us_can_be_deleted(pit, jan):
    pit.faults.assign_spot_to_us("WMAZ", Side.SELL, 2, price(9))
    assert story(jan.leg(spot.DeleteUnmatchedSpotDeal, row(jan.hear(), 124))) == "-124 ~125"
