"""Splits, cumulations, corrections and their trace."""

import struct

import pytest

from protocol.model.price import price
from protocol.model.terms import Capacity, Side
from protocol.nutron.inputs.deals import ReportOtherDeal
from protocol.venue.nutron.parameters import COLLEAGUE
from tests.protocol.venue.nutron.pit import MAIZE, WHEAT, Pit, row, rows, story
from tests.protocol.venue.nutron.post_trade.office import Office, refusal


def steps(heard):
    return [(each.trace_action, each.order_sequence % 100, each.original_sequence % 100) for each in rows(heard, 64)]


def test_a_split_reverses_the_part_and_leaves_the_remainder_under_a_new_number(jan):
    deal = jan.stock(10)
    heard = jan.split(deal, 4, user_reference="SPLIT0001")
    used, _, _, remainder = rows(heard, 8)
    assert story(heard) == "~8 +8 +8 +8 ~9 +9"
    assert jan.book() == [("L", "B", 4, "PRAC"), ("L", "S", 4, "PRAC"), ("M", "B", 4, "ABC101"), ("O", "B", 6, "PRAC")]
    assert [each.user_reference for each in rows(heard, 8)] == ["STOCK0001", "SPLIT0001", "SPLIT0001", "STOCK0001"]
    assert (used.exchange_suffix, remainder.exchange_reference) == (1, deal.exchange_reference)
    assert steps(heard) == [("U", 1, 0), ("I", 2, 1), ("I", 3, 1), ("I", 4, 1)]
    assert {each.header.user_number for each in heard} == {2}
    assert jan.held() == {("PRAC", MAIZE): 6, ("ABC101", MAIZE): 4}


def test_each_version_of_a_deal_has_its_own_suffix(jan):
    _, _, moved, remainder = rows(jan.split(jan.stock(10), 4, "PRAC", sub_account="SILO1"), 8)
    assert (moved.origin, moved.sub_account) == ("S", "SILO1")
    for deal in (moved, remainder):
        assert rows(jan.split(deal, 1), 8)[0].exchange_suffix == deal.exchange_suffix + 1
    suffixes = [each.exchange_suffix for each in jan.download(64)]
    assert len(set(suffixes)) == len(suffixes)


def test_a_split_in_place_reduces_the_deal_and_deletes_it_at_zero():
    jan = Office(Pit(splits_in_place=True))
    deal = jan.stock(10)
    assert story(jan.split(deal, 4)) == "~8 +8 ~9 +9"
    assert jan.book() == [("O", "B", 6, "PRAC"), ("M", "B", 4, "ABC101")]
    assert steps(jan.split(deal, 6)) == [("D", 1, 0), ("I", 3, 1)]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"deal_sequence": 7}, 87),
        ({"contract": WHEAT}, 73),
        ({"quantity": 0}, 71),
        ({"quantity": 11}, 1000),
        ({"principal": "ABC999"}, 26),
        ({"principal": "XYZM"}, 32),
        ({"principal": "XYZ201"}, 36),
        ({"principal": "PRAC"}, 33),
        ({"price": price(3594)}, 1000),
        ({"user_reference": "SHORT"}, 41),
        ({"dealer": "ANN"}, 31),
    ],
)
def test_a_bad_split_changes_nothing(jan, changes, code):
    assert refusal(jan.split(jan.stock(10), **{"quantity": 4} | changes)) == code
    assert jan.book() == [("O", "B", 10, "PRAC")]


def test_what_a_split_has_made_cannot_be_split_again(jan):
    assert [refusal(jan.split(each, 1, "ABC102")) for each in rows(jan.split(jan.stock(10), 10), 8)] == [1000] * 3


def test_a_principal_deal_may_be_repriced_and_the_house_keeps_the_difference(jan):
    heard = jan.split(jan.stock(10, capacity=Capacity.PRINCIPAL), 4, price=price(3595))
    assert [each.dealt_price for each in rows(heard, 8)] == [price(each) for each in (3593, 3595, 3595, 3593)]


def test_a_cumulated_price_keeps_all_its_decimals_and_a_split_must_repeat_them(jan):
    heard = jan.cumulate(jan.stock(1, "3593"), jan.stock(2, "3594"))
    whole = row(heard, 8)
    assert (story(heard), whole.origin, whole.dealt_price.raw) == ("-8 -8 +8 ~9", "A", struct.pack("<d", 10781 / 3))
    assert steps(heard) == [("D", 1, 0), ("D", 2, 0), ("I", 3, 1), ("I", 3, 2)]
    assert refusal(jan.split(whole, 1, price=int(whole.dealt_price))) == 1000
    assert {each.dealt_price.raw for each in rows(jan.split(whole, 1), 8)} == {whole.dealt_price.raw}


@pytest.mark.parametrize(
    "unlike", [{"side": Side.SELL}, {"account": "ABC101"}, {"capacity": Capacity.PRINCIPAL}, {"contract": WHEAT}]
)
def test_only_like_deals_cumulate(jan, unlike):
    assert refusal(jan.cumulate(jan.stock(), jan.stock(**unlike))) in (73, 1000)


def test_a_cumulation_needs_two_different_deals(jan):
    deal = jan.stock()
    assert (refusal(jan.cumulate(deal)), refusal(jan.cumulate(deal, deal))) == (1000, 1000)


def test_a_fill_is_traced(jan):
    assert steps(jan.buy(1, 3594, MAIZE)) == [("I", 1, 0)]


@pytest.mark.parametrize(
    ("principal", "counterparty", "last"),
    [("ABC101", "ABC102", ("I", "B", 10, "ABC102")), ("PRAC", "ABC101", ("N", "B", 10, "PRAC"))],
)
def test_a_correction_reverses_the_wrong_client_and_books_the_right_account(jan, principal, counterparty, last):
    deal = jan.stock(account="ABC101")
    heard = jan.about(ReportOtherDeal, deal, counterparty, principal=principal, reason="L")
    assert jan.book() == [("G", "B", 10, "ABC101"), ("G", "S", 10, "ABC101"), last]
    assert steps(heard) == [("U", 1, 0), ("I", 2, 1), ("I", 3, 1)]
    assert refusal(jan.about(ReportOtherDeal, deal, counterparty, principal=principal, reason="L")) == 1000


def test_a_colleagues_deal_is_out_of_reach_of_all_but_one_who_views_all(pit):
    jan, ann = Office(pit, view_all_dealer_data=True), Office(pit, COLLEAGUE)
    assert refusal(ann.split(jan.stock(), 1)) == 87
    hers = row(ann.buy(1, 3594, MAIZE), 8)
    jan.hear()
    assert {each.dealer for each in rows(jan.split(hers, 1), 8)} == {"ANN"}


def test_deals_are_managed_after_the_close(pit, jan):
    deal = jan.stock()
    pit.fault("grain-close 00:01")
    assert rows(jan.split(deal, 10), 8)


def test_a_download_in_small_sets_holds_each_deal_once():
    jan = Office(Pit(records_in_a_set=2))
    for contract in (WHEAT, MAIZE, "NPN", WHEAT, MAIZE, MAIZE):
        jan.stock(contract=contract)
    assert [each.contract for each in jan.download(8)] == [MAIZE] * 3 + [WHEAT] * 2
