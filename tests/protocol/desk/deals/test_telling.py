"""What the dealer is told of a plan is true, and names a remedy that works."""

import pytest

from protocol.desk.deals import words
from protocol.venue.nutron.post_trade.unmatched import Answer
from tests.protocol.desk.deals.office import Office


@pytest.fixture
def office():
    return Office()


def test_the_plan_of_a_declined_assignment_says_so(office):
    office.faults.answer_legs(Answer("decline"))
    office.release(f"assign {office.stock(10)} to XYZM")
    office.matched()
    assert office.rows("plans", "state", "reason") == [("not matched", "Leg 2 was declined by XYZM, or lapsed.")]


def test_a_deal_whose_leg_waits_names_the_leg_to_decline(office):
    office.stock(10), office.stock(10)
    office.release("assign 1 to VAAL"), office.release("assign 2 to VAAL")
    assert office.objection("allocate 2 ABC101=10").endswith("To take it back, enter: decline 4")
    office.release("decline 4")
    office.release(f"allocate {office.number_of('PRAC')} ABC101=10")
    assert office.rows("plans", "reason")[1] == ("Leg 4 was declined by us.",)


def test_a_lone_step_with_no_answer_is_not_said_to_need_finishing(office):
    office.faults.swallow_post_trade()
    office.submit("report buy 10 WMAZ MAR27 @ 3593 with XYZM")
    office.until(lambda: "has halted" in office.notices)
    assert "finish" not in office.notices


def test_a_share_of_cumulated_deals_is_said_to_be_of_the_new_deal(office):
    office.stock(10, "3590"), office.stock(30, "3594")
    plan = office.desk.plans.all[office.submit("allocate 1 2 ABC101=40 average !").plans[0]]
    run, step = list(plan.steps)[-1]
    assert "of the cumulated deal" in words.task(step.task, run.subject_of(step), office.desk.market)
    office.until(lambda: not plan.is_open)
    assert words.task(step.task, run.subject_of(step), office.desk.market) == "allocate 40 of deal 3 to ABC101"


def test_a_comma_may_part_shares_but_not_digits(office):
    office.stock(10, capacity="principal")
    assert "could mean" in office.objection("allocate 1 abc101=1,000 abc102=5")
    assert "not a share" in office.objection("allocate 1 abc101=1, 000")
    office.release("allocate 1 abc101=50%, abc102=30% @ 3594, abc103=rest")
    assert office.standing("quantity") == [(5,), (3,), (2,)]
