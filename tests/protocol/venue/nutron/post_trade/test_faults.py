"""What is stocked, and what can go wrong after a trade."""

from datetime import datetime

import pytest

from protocol.model.day import SAST
from protocol.nutron.inputs.deals import AssignDeal
from protocol.venue.nutron.listings import FEW_CONTRACTS
from tests.protocol.venue.nutron.pit import CALL, MAIZE, Pit, codes, row, story
from tests.protocol.venue.nutron.post_trade.office import Office, refusal


def test_a_stocked_exchange_has_deals_without_fills_and_an_assignment_that_waits():
    jan = Office(Pit(stocked=True))
    assert jan.book()[:3] == [("O", "B", each, "PRAC") for each in (100, 40, 25)]
    assert (jan.download(7), jan.held()["PRAC", CALL]) == ([], 10)
    assert (story(jan.after(900)), [each.origin for each in jan.download(10)]) == ("", ["F"])


def test_the_other_member_sends_legs_unasked_unless_the_exchange_is_quiet():
    pit, seen = Pit(quiet=False, contracts=FEW_CONTRACTS), set()
    for _ in range(15):
        pit.wait(300, step=300)
        seen |= {leg.origin for leg in pit.truth.legs()}
    assert seen == {"F", "P"}


def test_the_nth_message_is_refused_and_only_that_one(pit, jan):
    pit.fault("grain-refuse-deal 2")
    assert [codes(jan.split(deal, 1)) for deal in [jan.stock() for _ in range(3)]] == [[], [(125, 1000)], []]


def test_a_swallowed_message_books_nothing_but_its_reference_is_counted(pit, jan):
    deal = jan.stock()
    pit.fault("grain-swallow-deal")
    assert (jan.split(deal, 1, user_reference="SPLIT0001"), len(pit.truth.deals())) == ([], 1)
    jan.split(deal, 1, user_reference="SPLIT0001")
    assert pit.truth.post_trade_references() == {"SPLIT0001": 2}


def test_lost_updates_wait_for_a_message_that_books(pit, jan):
    deal = jan.stock()
    pit.fault("grain-lose-deal")
    assert (refusal(jan.split(deal, 0)), jan.split(deal, 1), len(jan.book())) == (71, [], 4)
    assert story(jan.report()) == "+10"


@pytest.mark.parametrize("in_place", [False, True])
def test_a_fill_whose_deal_has_been_split_is_not_busted(in_place):
    jan = Office(pit := Pit(splits_in_place=in_place))
    jan.buy(2, 3600, "FKR21 WMAZ")
    jan.split(row(jan.sell(2, 3600), 8), 1)
    assert pit.type("grain-bust").startswith("error: the last fill's deal has been moved")


def test_nothing_is_booked_on_a_failed_shard_until_it_recovers(pit, jan):
    deal, other = jan.stock(), jan.stock()
    jan.about(AssignDeal, deal, "XYZM")
    pit.fault("grain-fail 1")
    assert (codes(jan.split(other, 1)), jan.after(10)) == ([(125, 130)], [])
    pit.fault("grain-recover 1")
    assert story(jan.after(1)) == "-10 +7 +8 ~9"


def test_a_new_day_carries_allocations_as_positions_and_drops_the_legs():
    jan = Office(pit := Pit(now=datetime(2027, 1, 11, 23, 59, 50, tzinfo=SAST), positions=()))
    jan.about(AssignDeal, row(jan.split(jan.stock(), 4), 8), "VAAL")
    pit.wait(600, step=300)
    jan = Office(pit)
    assert [jan.download(each) for each in (8, 10, 64)] == [[], [], []]
    assert jan.held() == {("PRAC", MAIZE): 6, ("ABC101", MAIZE): 4}


@pytest.mark.parametrize("line", ["deal buy 1 zzzz 10", "assign buy 1 wmaz 0", "answer maybe", "refuse-deal 0"])
def test_a_bad_line_is_an_error(pit, line):
    assert pit.type(f"grain-{line}").startswith("error: ")
