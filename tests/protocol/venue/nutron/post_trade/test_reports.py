"""Reported trades, their cancellations and rolls, and closing options."""

import pytest

from protocol.model.price import price
from protocol.model.terms import Side
from protocol.nutron.inputs import deals
from tests.protocol.venue.nutron.pit import BARE_PUT, CALL, EMPTY, MAIZE, SPREAD, WHEAT, row, rows, story
from tests.protocol.venue.nutron.post_trade.office import refusal


def trades(heard):
    return [(each.origin, each.buy_or_sell, each.contract, each.dealt_price) for each in rows(heard, 8)]


def test_a_trade_with_a_client_books_both_sides_at_once(jan):
    heard = jan.report("ABC101", user_reference="REPORT001")
    assert jan.book() == [("P", "B", 10, "PRAC"), ("P", "S", 10, "ABC101")]
    assert {(each.origin, each.user_reference) for each in rows(heard, 7) + rows(heard, 8)} == {("P", "REPORT001")}
    assert jan.download(7) == rows(heard, 7)


def test_a_lower_case_side_waits_for_our_word_and_then_for_theirs(jan):
    leg = row(jan.report(buy_or_sell="s"), 10)
    assert jan.after(5) == []
    assert row(jan.leg(deals.AcceptUnmatchedDeal, leg), 10).buy_or_sell == "S"
    assert story(jan.after(2)) == "-10 +7 +8 +9"


def test_a_single_leg_matches_only_what_the_other_member_reports_itself(pit, jan):
    jan.report(single_leg=True)
    assert jan.after(5) == []
    assert pit.faults.report_to_us(MAIZE, Side.BUY, 10, price(3590)) == 0
    assert story(jan.hear()) == "-10 +7 +8 +9"


def test_an_edit_replaces_the_terms_that_are_booked(jan):
    jan.leg(deals.EditReportedDeal, row(jan.report(), 10), quantity=6, principal="ABC102", deal_price=price(3591))
    assert (trades(jan.after(2)), jan.held()) == ([("P", "B", MAIZE, price(3591))], {("ABC102", MAIZE): 6})


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"quantity": 4}, 2),
        ({"counterparty": "NOPE"}, 37),
        ({"counterparty": "PRAC"}, 37),
        ({"deal_price": 0}, 82),
        ({"contract": CALL}, 82),
        ({"contract": SPREAD}, 73),
        ({"principal_agency": ""}, 62),
        ({"member": "XYZM"}, 32),
        ({"origin": "V"}, 1000),
    ],
)
def test_a_bad_report_is_refused(jan, changes, code):
    assert refusal(jan.report(**changes)) == code


def test_the_smallest_report_is_published(jan):
    assert {each.minimum_report_only_volume for each in jan.download(3)} == {5}


def test_a_reported_option_keeps_its_volatility(jan):
    heard = jan.report("ABC101", contract=CALL, deal_price=price(120), rate=price(24), future_price=price(3593))
    assert (row(heard, 8).dealt_rate, row(heard, 8).dealt_price) == (price(24), price(120))


def test_a_deal_is_cancelled_once_and_then_rebooked_once(jan):
    deal = jan.stock(2)

    def rebook():
        return jan.about(deals.ReportOtherDeal, deal, "XYZM", origin="U", deal_price=price(3592))

    assert refusal(rebook()) == 1000
    heard = jan.cancel(deal)
    assert (refusal(jan.cancel(deal)), refusal(jan.split(deal, 1))) == (1000, 1000)
    heard += rebook()
    assert refusal(rebook()) == 1000
    heard += jan.after(2)
    assert trades(heard) == [("V", "S", MAIZE, price(3593)), ("U", "B", MAIZE, price(3592))]
    assert [each.original_sequence for each in rows(heard, 64)] == [deal.sequence_number] * 2


def test_a_roll_over_is_origin_r_in_the_nearest_month_and_comes_back_as_p_in_the_later(jan):
    def roll(origin, contract):
        return jan.report("ABC101", deals.ReportOtherDeal, origin=origin, contract=contract)

    assert (refusal(roll("R", EMPTY)), refusal(roll("8", MAIZE))) == (43, 43)
    assert (row(roll("R", MAIZE), 8).origin, row(roll("8", EMPTY), 8).origin) == ("R", "P")


def test_a_position_rolls_as_one_leg_and_two_deals(jan):
    jan.stock(10)

    def roll(**changes):
        terms = {"contract": EMPTY, "buy_or_sell": "S", "position_sequence": 1, "roll_forward_price": price(3600)}
        return jan.report("XYZM", deals.RollPosition, **terms | changes)

    bad = {"quantity": 11}, {"buy_or_sell": "B"}, {"contract": MAIZE}, {"contract": WHEAT}, {"position_sequence": 9}
    assert [refusal(roll(**changes)) for changes in bad] == [112, 20, 43, 73, 109]
    assert story(roll(quantity=6)) == "+10"
    assert trades(jan.after(2)) == [("R", "S", MAIZE, price(3590)), ("P", "B", EMPTY, price(3600))]
    assert jan.held() == {("PRAC", MAIZE): 4, ("PRAC", EMPTY): 6}


@pytest.mark.parametrize(("option", "side"), [(CALL, "B"), (BARE_PUT, "S")])
def test_an_exercise_closes_the_option_and_deals_its_future_at_the_strike(jan, option, side):
    jan.stock(10, "120", option)
    heard = jan.close_option(deals.ExerciseOption, option, 4)
    assert trades(heard) == [("E", "S", option, 0), ("E", side, MAIZE, price(3600))]


def test_only_what_is_held_long_can_be_abandoned(jan):
    jan.stock(10, "120", CALL)
    jan.stock(10, "130", BARE_PUT, Side.SELL)
    bad = (CALL, 11), (CALL, -1), (BARE_PUT, 1), (MAIZE, 1)
    assert [refusal(jan.close_option(deals.AbandonOption, *each)) for each in bad] == [112, 71, 109, 73]
    assert trades(jan.close_option(deals.AbandonOption, CALL, 10)) == [("B", "S", CALL, 0)]
