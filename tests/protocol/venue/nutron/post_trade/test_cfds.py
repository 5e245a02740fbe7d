"""CFDs follow the rules of futures, in data sets of their own."""

from datetime import date

import pytest

from protocol.model.price import price
from protocol.nutron.inputs import cfds
from tests.protocol.venue.nutron.pit import Pit, row, rows, story
from tests.protocol.venue.nutron.post_trade.office import Office, refusal


@pytest.mark.parametrize("market", [1, 2])
def test_a_cfd_is_served_on_either_market_and_stays_out_of_the_futures(pit, market):
    jan = Office(pit, market=market)
    assert story(jan.report_cfd("ABC101")) == "+132 +132 +133 +133"
    exposures = [(each.client_code, each.current_exposure) for each in jan.download(133)]
    assert exposures == [("", price(10)), ("ABC101", price(-10))]
    assert [len(jan.download(each)) for each in (7, 8, 9, 64, 130, 132, 134)] == [0, 0, 0, 0, 3, 2, 2]


def test_a_cfd_that_is_not_accepted_waits_and_can_be_edited(jan):
    leg = row(jan.report_cfd(is_accepted=False), 131)
    assert (jan.after(5), jan.download(10), jan.download(131)) == ([], [], [leg])
    assert story(jan.leg(cfds.EditCfdTrade, leg, quantity=3)) == "~131"
    assert row(jan.leg(cfds.AcceptCfdTrade, leg), 131).is_accepted
    assert row(jan.after(2), 132).quantity == 3


def test_a_cfd_leg_can_be_deleted(jan):
    assert story(jan.leg(cfds.DeleteCfdTrade, row(jan.report_cfd(), 131))) == "-131"


@pytest.mark.parametrize(
    ("changes", "code"),
    [({"cfd_name": "ZZZ"}, 42), ({"expiry_date": date(2020, 1, 1)}, 43), ({"base_rate_code": ""}, 1000)],
)
def test_a_cfd_needs_a_share_an_expiry_and_a_base_rate(jan, changes, code):
    assert refusal(jan.report_cfd(**changes)) == code


@pytest.mark.parametrize(
    ("in_place", "booked"), [(False, [("L", 4), ("L", 4), ("M", 4), ("P", 6)]), (True, [("P", 6), ("M", 4)])]
)
def test_part_of_a_cfd_is_allocated_and_the_remainder_keeps_its_exchange_reference(in_place, booked):
    jan = Office(Pit(splits_in_place=in_place))
    deal = jan.stock(10, contract="NPN")
    made = rows(jan.about_cfd(cfds.AllocateCfdTrade, deal, "ABC101", quantity=4), 132)
    assert [(each.origin, each.quantity) for each in made] == booked
    assert {each.exchange_reference for each in made} == {deal.exchange_reference}


@pytest.mark.parametrize(
    ("layout", "to", "origin"), [(cfds.AssignCfdTrade, "XYZM", "Q"), (cfds.TripartiteCfdTrade, "XYZ201", "W")]
)
def test_a_cfd_is_given_up(jan, layout, to, origin):
    assert story(jan.about_cfd(layout, jan.stock(contract="NPN"), to)) == "~132 +131"
    heard = jan.after(2)
    assert (story(heard), row(heard, 132).origin, row(heard, 133).current_exposure) == ("-131 +132 ~133", origin, 0)


def test_only_the_houses_cfd_goes_to_a_tripartite_client(jan):
    assert refusal(jan.about_cfd(cfds.TripartiteCfdTrade, jan.stock(contract="NPN", account="ABC101"), "XYZ201")) == 33
