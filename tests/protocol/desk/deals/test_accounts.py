"""Contracts stay in view, and in the account that the dealer meant."""

import pytest
from msgspec.structs import replace

from protocol.desk.wishes import Allocate, InputError
from screens.deals.sheet import Row
from tests.protocol.desk.deals.office import Office
from tests.protocol.nutron.grain import gateway_text


@pytest.fixture
def office():
    return Office()


@pytest.fixture
def farm(office):
    """The number of a deal in ABC101/FARM1."""
    office.release(f"allocate {office.stock(10)} ABC101/FARM1=10")
    return office.number_of("ABC101")


@pytest.mark.parametrize(("to", "account", "state"), [("ABC102", "ABC102", "booked"), ("house", "PRAC", "unallocated")])
def test_a_correction_leaves_the_wrong_clients_sub_account_behind(office, farm, to, account, state):
    office.release(f"correct {farm} to {to}")
    assert office.standing("account", "sub_account", "state") == [(account, None, state)]


def test_a_deal_back_in_the_house_is_unallocated_whatever_its_sub_account(office, farm):
    office.release(f"correct {farm} to house")
    (deal,) = office.desk.register.unallocated.values()
    office.desk.register.apply(replace(deal.row, sub_account="FARM1"))
    assert office.standing("sub_account", "state") == [("FARM1", "unallocated")]


@pytest.mark.parametrize(("more", "holder"), [("", ("ABC101", "FARM1")), ("for ABC102", ("ABC102", None))])
def test_a_rebooking_keeps_the_sub_account_with_its_client(office, farm, more, holder):
    office.release(f"rebook {farm} @ 3592 with XYZM {more} !")
    office.matched()
    assert office.standing("account", "sub_account") == [holder]


def test_a_leg_edited_to_another_account_leaves_its_sub_account_behind(office, farm):
    office.release(f"rebook {farm} @ 3592 with VAAL !")
    office.release(f"edit {office.desk.register.counted} for ABC102")
    assert [(each.principal, each.sub_account) for each in office.messages(26)] == [("ABC102", "")]


def test_a_line_that_takes_no_sub_account_says_so(office, farm):
    report = "report buy 10 WMAZ MAR27 @ 3593 with"
    lines = [f"correct {farm} to ABC102/F1", f"{report} XYZM for ABC102/F1", f"{report} ABC102/F1"]
    for line in (*lines, f"edit {office.incoming('assign')} for ABC102/F1"):
        assert "only `allocate` can name" in office.objection(line)


@pytest.mark.parametrize("name", ["NPN", "commodities:NPN"])
def test_a_cfd_that_comes_on_two_gateways_counts_once(name):
    office = Office(gateway_text("equity", market=1))
    office.release(f"cfd buy 100 {name} @ 3512.30 expiry 2027-03-18 rate SABOR spread 1.5 with XYZM")
    assert office.rows("unmatched", "gateway") == [("equity",)]
    office.matched()
    office.release(f"allocate {office.number_of('PRAC')} ABC101=40 !")
    office.settle()
    assert office.standing("account", "quantity") == [("ABC101", 40), ("PRAC", 60)]
    assert sorted(office.rows("exposures", "account", "exposure")) == [("ABC101", "40"), ("PRAC", "60")]
    assert len(office.desk.register.unallocated) == 1


def test_allocating_a_clients_deal_warns_whose_it_is(office):
    line = f"allocate {office.stock(10, account='ABC107')} ABC102=100%"
    assert office.objection(line) == "Warning: This takes deal 1 from ABC107, not from the house account."
    assert office.release(f"{line} !").state == "done"


@pytest.mark.parametrize("line", ["void {}", "rebook {} @ 3592 with XYZM"])
def test_cancelling_one_side_of_a_trade_with_our_client_names_the_other(office, line):
    office.release("report sell 10 WMAZ MAR27 @ 3593 with ABC103 for ABC104")
    office.release("report buy 10 WMAZ MAR27 @ 3593 with ABC110")
    other = office.number_of("ABC110")
    named = f"Its other side, deal {other}, 10 WMAZ MAR27 sold @ 3593.00 for ABC110, stands until"
    assert named in office.objection(line.format(office.number_of("PRAC")))
    office.release(f"allocate {office.number_of('PRAC')} ABC101=10")
    warning = office.objection(line.format(office.number_of("ABC101")))
    assert (named in warning, warning.count("other side")) == (True, 1)
    office.release(f"void {other} !")
    assert "other side" not in office.objection(line.format(office.number_of("ABC101")))


def review_of_sheet(office, text, deal):
    (lot,) = office.station.read_pasted(text)
    review = office.station.review(Allocate((lot._replace(deals=(deal,)),)))
    in_panel = tuple(Row(share).read(office.desk, None) for share in lot.shares)
    assert office.station.review(Allocate((lot._replace(deals=(deal,), shares=in_panel),))) == review
    return review


def test_a_sheet_that_contradicts_its_deal_is_refused_by_row(office):
    deal, head = office.stock(100), "Client,Side,Contract,Qty\nABC101,B,wmaz Mar-27,60\n"
    for said in ("Sell,WMAZ MAR27", "Buy,WMAZ MAY27", ",WEAT", "Buy,WMAZ MAR27 3600 C", "Buy,Yellow Maize"):
        refusal = review_of_sheet(office, f"{head}ABC102,{said},40", deal).refusal
        assert refusal.startswith("Pasted row 3: It says ")
        assert "deal 1 is WMAZ MAR27 bought" in refusal
    for said in ("bought,WMAZ", ",", "Koop,White Maize March 2027", "buy,commodities:WMAZ MAR27"):
        assert review_of_sheet(office, f"{head}ABC102,{said},40", deal).refusal is None
    assert "WMAZ MAY27" in review_of_sheet(office, "Client,Product,Expiry,Qty\nABC101,WMAZ,May 27,100", deal).refusal
    with pytest.raises(InputError, match="Row 3: Both is not a side"):
        office.station.read_pasted(f"{head}ABC102,Both,WMAZ,40")
