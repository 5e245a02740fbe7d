"""Give-ups, and what the other member sends us."""

import pytest

from protocol.model.price import price
from protocol.model.terms import Side
from protocol.nutron.inputs.deals import (
    AcceptUnmatchedDeal,
    AssignDeal,
    DeleteUnmatchedDeal,
    EditReportedDeal,
    TripartiteDeal,
)
from tests.protocol.venue.nutron.pit import MAIZE, WHEAT, row, story
from tests.protocol.venue.nutron.post_trade.office import refusal

UNTOUCHED = [("O", "B", 10, "PRAC")]


@pytest.mark.parametrize(("layout", "to", "origin"), [(AssignDeal, "XYZM", "Q"), (TripartiteDeal, "XYZ201", "W")])
def test_a_give_up_waits_and_is_reversed_once_the_other_member_accepts(jan, layout, to, origin):
    deal = jan.stock()
    heard = jan.about(layout, deal, to, user_reference="GIVEUP001")
    leg = row(heard, 10)
    assert (story(heard), leg.buy_or_sell, leg.origin) == ("~8 +10", "B", origin)
    assert (leg.assign_sequence, refusal(jan.split(deal, 1))) == (deal.sequence_number, 1000)
    heard = jan.after(2)
    assert (story(heard), row(heard, 7).origin, row(heard, 8).user_reference) == ("-10 +7 +8 ~9", origin, "GIVEUP001")
    assert jan.book() == [(origin, "B", 10, "PRAC"), (origin, "S", 10, "PRAC")]


def test_a_deal_gets_its_origin_back_when_its_leg_is_deleted(jan):
    leg = row(jan.about(AssignDeal, jan.stock(), "XYZM"), 10)
    assert story(jan.leg(DeleteUnmatchedDeal, leg)) == "-10 ~8"
    assert (jan.after(2), jan.book()) == ([], UNTOUCHED)


@pytest.mark.parametrize(
    ("answer", "to", "seconds"), [("decline", "XYZM", 2), ("ignore", "XYZM", 360), ("accept", "VAAL", 360)]
)
def test_a_deal_gets_its_origin_back_when_its_leg_is_declined_or_lapses(pit, jan, answer, to, seconds):
    pit.fault(f"grain-answer {answer}")
    jan.about(AssignDeal, jan.stock(), to)
    assert (story(jan.after(seconds / 2 - 0.5)), story(jan.after(seconds / 2 + 30))) == ("", "-10 ~8")
    assert jan.book() == UNTOUCHED


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"counterparty": "ABC101"}, 37),
        ({"quantity": 9}, 1000),
        ({"buy_or_sell": "S"}, 20),
        ({"principal": "ABC101"}, 33),
        ({"deal_price": price(3594)}, 1000),
        ({"contract": WHEAT}, 73),
    ],
)
def test_an_assignment_repeats_its_deal(jan, changes, code):
    assert refusal(jan.about(AssignDeal, jan.stock(), **{"counterparty": "XYZM"} | changes)) == code


def test_an_edit_cannot_change_an_assignments_quantity_or_an_agency_price(jan):
    leg = row(jan.about(AssignDeal, jan.stock(), "VAAL"), 10)
    for changes in ({"quantity": 9}, {"deal_price": price(3594)}):
        assert refusal(jan.leg(EditReportedDeal, leg, **changes)) == 1000
    assert row(jan.leg(EditReportedDeal, leg, user_reference="RENAMED01"), 10).user_reference == "RENAMED01"


def test_an_assignment_to_us_may_be_moved_to_a_client_and_is_booked_when_accepted(pit, jan):
    pit.fault("grain-assign sell 7 wmaz 3590")
    leg = row(jan.hear(), 10)
    assert (leg.buy_or_sell, leg.origin, leg.user_member, leg.counterparty) == ("s", "F", "XYZM", "XYZM")
    assert story(jan.leg(EditReportedDeal, leg, principal="ABC103")) == "~10"
    assert story(jan.leg(AcceptUnmatchedDeal, leg)) == "-10 +7 +8 +9"
    assert (jan.book(), refusal(jan.leg(AcceptUnmatchedDeal, leg))) == ([("F", "S", 7, "ABC103")], 87)


def test_a_trade_reported_to_us_is_booked_only_at_their_price(pit, jan):
    pit.faults.report_to_us(MAIZE, Side.BUY, 7, price(3590))
    leg = row(jan.hear(), 10)
    assert (leg.buy_or_sell, leg.origin, leg.deal_price, leg.price_reference) == ("B", "P", 0, price(3590))
    assert refusal(jan.leg(AcceptUnmatchedDeal, leg)) == 1000
    assert story(jan.leg(EditReportedDeal, leg, deal_price=price(3589))) == "~10"
    assert story(jan.leg(EditReportedDeal, leg, deal_price=price(3590))) == "-10 +7 +8 +9"
