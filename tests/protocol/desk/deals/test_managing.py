"""Assignments, reported trades, corrections, rolls, options and CFDs, from the order line to the exchange's books."""

import pytest

from protocol.desk import grammar
from protocol.desk.completions import completions
from protocol.venue.nutron.post_trade.unmatched import Answer
from tests.protocol.desk.deals.office import Office

CFD = "cfd buy 100 NPN @ 3512.30 expiry 2027-03-18 rate SABOR spread -2.5"


@pytest.fixture
def office():
    return Office(shuffles_updates=True)


def test_cumulating_makes_one_deal(office):
    office.stock(10, "3590"), office.stock(30, "3594")
    office.release("cumulate 1 2")
    assert office.standing("quantity", "price", "origin") == [(40, "3593", "A")]


@pytest.mark.parametrize("line", ["assign 1 to xyzm", "tripartite 1 to XYZ201"])
def test_a_deal_given_up_waits_and_then_leaves_the_house(office, line):
    office.stock(10)
    office.release(line)
    assert office.rows("unmatched", "deal", "quantity", "waits_for") == [(2, 10, line.split()[-1].upper())]
    assert office.desk.latest.text.startswith("Lodged, and waiting to match")
    office.matched()
    assert (office.holdings(), office.desk.register.unallocated, office.notices) == ({}, {}, "")


def test_a_declined_assignment_is_told_and_the_deal_is_unallocated_again(office):
    office.faults.answer_legs(Answer.DECLINE)
    office.release(f"assign {office.stock(10)} to XYZM")
    office.matched()
    assert "Not matched: leg 2, assignment to XYZM" in office.notices
    assert list(office.desk.register.unallocated) == [1]


def test_our_own_leg_can_be_deleted_with_no_alarm(office):
    office.release(f"assign {office.stock(10)} to VAAL")
    assert office.release("decline 2").state == "done"
    assert (list(office.desk.register.unallocated), office.notices) == ([1], "")


@pytest.mark.parametrize(("verb", "held"), [("accept", {"PRAC WMAZ MAR27": 10}), ("decline", {})])
def test_what_arrives_for_us_raises_one_notice_and_can_be_answered(office, verb, held):
    office.incoming("assign")
    assert office.restart().notices.count("Waiting for us: leg 1, assignment from XYZM, buy 10 WMAZ MAR27") == 1
    assert office.release(f"{verb} 1").state == "done"
    assert office.holdings() == held


def test_a_trade_reported_to_us_is_agreed_by_pricing_it(office):
    office.incoming("report", at="3591")
    assert office.rows("unmatched", "price", "their_price", "waits_for") == [(None, "3591", "us")]
    assert "edit 1 @ PRICE" in office.objection("accept 1")
    office.release("edit 1 @ 3591 for ABC105")
    office.matched()
    assert office.holdings() == {"ABC105 WMAZ MAR27": 10}


def test_a_leg_that_changes_between_the_asking_and_the_enter_is_not_accepted(office):
    office.release("report buy 10 WMAZ MAR27 @ 3593 with VAAL unconfirmed")
    staged = grammar.parse("accept 1", office.desk).command
    office.release("edit 1 20")
    assert "has just changed" in office.station.submit(staged).review.refusal


def test_a_report_with_a_client_books_both_sides_and_makes_no_order(office):
    line = "report sell 10 WMAZ MAR27 @ 3593 with ABC103 principal"
    office.release(line)
    assert office.holdings() == {"PRAC WMAZ MAR27": -10, "ABC103 WMAZ MAR27": 10}
    assert (office.rows("orders", "order"), office.objection(line)) == (
        [],
        "Warning: This repeats plan 1, which is done.",
    )


def test_a_wrong_client_is_corrected_and_the_allocation_says_so(office):
    office.release(f"allocate {office.stock(10)} ABC101=10")
    office.release(f"correct {office.number_of('ABC101')} to ABC102")
    assert office.holdings() == {"ABC102 WMAZ MAR27": 10}
    assert office.rows("allocations", "account", "flag") == [("ABC102", "corrected from ABC101")]
    assert office.rows("allocations", "booked_as") == [(office.number_of("ABC102"),)]
    office.release(f"correct {office.number_of('ABC102')} to house")
    assert (office.holdings(), len(office.desk.register.unallocated)) == ({"PRAC WMAZ MAR27": 10}, 1)
    assert office.rows("allocations", "account", "flag") == [("PRAC", "corrected from ABC102")]


def test_a_voided_deal_is_no_longer_unallocated(office):
    office.stock(10)
    assert "cannot be undone" in office.objection("void 1")
    office.release("void 1 !")
    assert (office.holdings(), office.restart().desk.register.unallocated) == ({}, {})
    assert "has been cancelled" in office.objection("allocate 1 ABC101=10")


def test_rebooking_cancels_and_then_reports(office):
    office.release(f"rebook {office.stock(10)} 8 @ 3595 for ABC101 with XYZM !")
    office.matched()
    assert [message.origin for message in office.messages(29)] == ["V", "U"]
    assert office.standing("account", "quantity", "price", "origin") == [("ABC101", 8, "3595", "U")]


@pytest.mark.parametrize(("side", "sign"), [("buy", 1), ("sell", -1)])
def test_a_roll_takes_its_side_from_the_position(office, side, sign):
    office.stock(10, side=side)
    office.release("roll 6 WMAZ MAR27 @ 3593 to MAY27 @ 3600 with XYZM")
    office.matched()
    assert (office.holdings(), office.notices) == ({"PRAC WMAZ MAR27": 4 * sign, "PRAC WMAZ MAY27": 6 * sign}, "")


def test_options_are_exercised_and_abandoned_only_once_confirmed_in_words(office):
    office.release("report buy 10 WMAZ MAR27 3600 C @ 120 vol 22.5 future 3593 for ABC101 with XYZM")
    office.matched()
    exercise, abandon = "exercise 4 WMAZ MAR27 3600 C for ABC101", "abandon 5 WMAZ MAR27 3600 C for ABC101"
    assert "ABC101 will buy 4 WMAZ MAR27 at 3600.00" in office.objection(exercise)
    assert "OUT OF the money" in office.objection(exercise)
    assert "gives up, for nothing, the right to buy 5" in office.objection(abandon)
    office.release(f"{exercise} !"), office.release(f"{abandon} !")
    assert office.holdings() == {"ABC101 WMAZ MAR27 3600 C": 1, "ABC101 WMAZ MAR27": 4}
    closing = next(number for number, at in office.standing("deal", "price") if at == "0")
    assert "only closes an option" in office.objection(f"allocate {closing} ABC102=100%")


def test_an_allocation_is_flagged_once_its_deal_has_been_given_away(office):
    office.release(f"allocate {office.stock(10)} ABC101=10")
    office.release(f"assign {office.number_of('ABC101')} to XYZM"), office.matched()
    assert office.rows("allocations", "flag") == [("the client's deal was later marked assigned away",)]


@pytest.mark.parametrize("in_place", [False, True])
def test_a_cfd_is_created_edited_accepted_and_allocated(in_place):
    office = Office(splits_in_place=in_place, shuffles_updates=True)
    office.release(f"{CFD} with XYZM unconfirmed")
    office.release("edit 1 120")
    office.release("accept 1")
    office.matched()
    office.release(f"allocate {office.number_of('PRAC')} ABC101=70 ABC102=30 ABC103=rest")
    assert office.standing("account", "quantity", "spread") == [
        ("ABC101", 70, "-2.5"),
        ("ABC102", 30, "-2.5"),
        ("ABC103", 20, "-2.5"),
    ]
    assert ("ABC101", "NPN CFD 18MAR27", "70") in office.rows("exposures", "account", "symbol", "exposure")
    assert office.holdings() == {}


@pytest.mark.parametrize(("line", "kind"), [("assign 1 to XYZM", 177), ("tripartite 1 to XYZ201", 179)])
def test_a_cfd_is_given_up(office, line, kind):
    office.stock(100, "3512", "NPN")
    office.release(line)
    office.matched()
    assert (len(office.sent(kind)), office.standing("deal"), office.notices) == (1, [], "")


def test_a_cfds_leg_is_deleted(office):
    office.release(f"{CFD} with VAAL")
    office.release("decline 1")
    assert (len(office.sent(175)), office.truth.cfd_legs()) == (1, [])


def test_the_kill_switch_stops_new_risk_but_not_allocating(office):
    office.stock(10), office.incoming("assign")
    office.do("kill")
    assert "kill switch" in office.objection("accept 2")
    assert "kill switch" in office.objection("report buy 10 WMAZ MAR27 @ 3593 with XYZM")
    assert [office.release(line).state for line in ("allocate 1 ABC101=10", "decline 2")] == ["done", "done"]


@pytest.fixture(scope="module")
def refusing():
    office = Office()
    office.stock(10), office.incoming("assign"), office.stock(100, "3512", "NPN"), office.stock(5, account="ABC101")
    return office


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("assign 1", "needs `to`"),
        ("assign 1 to XYZN", "Did you mean XYZM?"),
        ("assign 1 to ABC101", "Use allocate"),
        ("assign 1 to XYZM @ 3600", "agency deal"),
        ("assign 2 to XYZM", "unmatched leg, not a deal"),
        ("tripartite 1 to XYZ202", "There is one for: XYZ201"),
        ("accept 1", "a deal, not an unmatched leg"),
        ("accept 9", "No leg is 9"),
        ("edit 2", "Say what to change"),
        ("edit 2 5", "quantity is fixed"),
        ("edit 2 for ABC199", "no client ABC199"),
        ("correct 1 to ABC101", "Allocate it instead"),
        ("correct 4 to ABC101", "already ABC101's"),
        ("void 3 !", "is a CFD"),
        ("report 10 WMAZ MAR27", "`buy` or `sell`"),
        ("report buy 10 WMAZ MAR27 with XYZM", "needs a price"),
        ("report buy 10 WMAZ MAR27 @ 3593", "needs a counterparty"),
        ("report buy 10 WMAZ MAR27 @ 3593 with PRAC", "cannot trade with itself"),
        ("report buy 10 WMAZ MAR27 @ 3593 with NOBODY", "neither a member nor"),
        ("report buy 4 WMAZ MAR27 @ 3593 with XYZM", "fewer than 5"),
        ("report buy 10 WMAZ MAR27 @ 35930 with XYZM !", "price band"),
        ("report buy 500 WMAZ MAR27 @ 3593 with XYZM !", "max_order_value"),
        ("report buy 10 WMAZ MAR27 3600 C @ 120 with XYZM", "needs its volatility"),
        ("report buy 10 WMAZ MAR27 @ 3593 vol 20 with XYZM", "not an option"),
        ("roll 11 WMAZ MAR27 @ 3593 to MAY27 @ 3600 with XYZM", "only 10"),
        ("roll 5 WMAZ MAY27 @ 3600 to MAR27 @ 3593 with XYZM", "later month"),
        ("exercise 1 WMAZ MAR27 !", "not an option"),
        ("exercise 1 WMAZ MAR27 3600 C !", "PRAC is not long"),
        ("cfd buy 100 NPN @ 3512 with XYZM", "an expiry and a base rate"),
        ("cfd buy 100 NPN @ 3512 expiry 2027-03-18 rate LIBOR with XYZM", "lists: SABOR"),
        ("cfd buy 100 NPN @ 3512 expiry 2026-03-18 rate SABOR with XYZM", "has passed"),
        ("finish 1", "no plan 1"),
        ("drop 1", "no plan 1"),
    ],
)
def test_what_the_exchange_would_refuse_is_refused_first(refusing, line, words):
    assert words in refusing.objection(line)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("alloc", ["allocate"]),
        ("allocate ", ["1", "3"]),
        ("allocate 1 abc11", ["ABC110", "ABC111", "ABC112"]),
        ("accept ", ["2"]),
        ("assign 1 to x", ["XYZM"]),
        ("report buy 5 WE", ["WEAT"]),
        ("report buy 5 WMAZ MAR27 @ 3593 wi", ["with"]),
        ("roll 5 WMAZ MA", ["MAR27", "MAY27"]),
        ("client v", ["verify"]),
        ("show al", ["allocations", "alerts"]),
    ],
)
def test_tab_completes_deals_clients_and_members(refusing, typed, offered):
    assert completions(typed, refusing.desk) == offered
