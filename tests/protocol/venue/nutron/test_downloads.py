"""Downloads: what they hold, and how they come in pieces and sets."""

from datetime import date

import pytest

from protocol.model.price import from_decimal, price
from protocol.nutron.inputs import orders
from protocol.venue.nutron.listings import CONTRACTS
from tests.protocol.venue.nutron.pit import ALSI, CALL, INDI, MAIZE, SPREAD, WHEAT, Pit, codes, row


def test_a_contract_is_tied_to_its_instrument_its_expiry_and_its_strike(jan):
    displays = {each.contract: each for each in jan.download(1)}
    call, spread = displays[CALL], displays[SPREAD]
    (instrument,) = (each for each in jan.download(2) if each.instrument_sequence == call.instrument_sequence)
    dates = {each.date_sequence: each for each in jan.download(3)}
    (strike,) = (each for each in jan.download(4) if each.strike_sequence == call.strike_sequence)
    march = dates[call.date_sequence]
    assert (instrument.instrument_name, instrument.market_number, instrument.market_shard_number) == ("WMAZ", 2, 1)
    assert (march.nominal, march.price_interval, march.max_days_move) == (price(100), from_decimal("0.2"), price(150))
    assert (strike.strike, strike.call_or_put, march.options_allowed) == (price(3600), "C", True)
    assert [dates[each].expiry_date for each in (spread.date_sequence, spread.second_date_sequence)] == [
        date(2027, 3, 23),
        date(2027, 5, 21),
    ]
    assert (displays[WHEAT].display.buy_price, displays[WHEAT].display.last_trade_time) == ("4100.40", "10:00")


def test_each_market_lists_its_own_contracts_and_the_mutual_ones(pit, jan):
    assert [each.contract for each in pit.client(market=1).download(1)] == [ALSI, INDI]
    assert {MAIZE, ALSI, INDI} & {each.contract for each in jan.download(1)} == {MAIZE, ALSI}


def test_the_whole_market_has_a_close_for_each_contract_and_opening_positions():
    jan = Pit(contracts=CONTRACTS).client()
    marks = jan.download(16, download_date=date(2027, 1, 8))
    closes = {(each.date_sequence, each.strike_sequence): each.days_close for each in marks}
    assert len(closes) == len(marks)
    for each in jan.download(1):
        far = closes[each.second_date_sequence, 0] if each.second_date_sequence else 0
        assert closes[each.date_sequence, each.strike_sequence] - far == each.open_price
    assert [(each.principal, each.contract, each.opening_position) for each in jan.download(9)] == [
        ("PRAC", "FHR23 YMAZ", price(12)),
        ("ABC101", "FHR23 SOYA", price(-8)),
    ]


def test_a_long_download_comes_in_pieces_and_in_sets_that_are_each_read_afresh():
    jan = Pit(records_in_a_set=2, piece_size=40).client()
    placed = [row(jan.buy(1, 3590)) for _ in range(5)]
    before = jan.pieces
    (first,) = jan.request(5)
    assert (first.content, first.body.another_set, first.body.data_type) == (placed[:2], True, 261)
    assert jan.pieces - before > 1
    jan.change(orders.WithdrawOrder, placed[2], suspend_or_delete="D")
    (second,) = jan.request(5, re_request=True)
    assert (second.content, second.body.another_set) == (placed[3:], False)
    assert codes(jan.request(5, re_request=True)) == [(125, 1000)]


def test_a_specific_record_starts_the_download_there(jan):
    placed = [row(jan.buy(1, 3590)) for _ in range(3)]
    assert jan.download(5, specific_record=placed[1].sequence_number) == placed[1:]


def test_a_data_set_that_is_not_kept_is_empty_and_so_are_yesterdays_orders(pit, jan):
    jan.buy(1, 3590)
    assert (jan.download(10), jan.download(69), jan.download(5, download_date=date(2027, 1, 8))) == ([], [], [])
    assert pit.truth.conduct.downloads == 3


@pytest.mark.parametrize("changes", [{"data_type": 5}, {"data_type": 511}, {"download_date": date(2027, 1, 7)}])
def test_a_download_needs_the_offset_a_known_data_set_and_a_recent_day(jan, changes):
    assert codes(jan.request(5, **changes)) == [(125, 1000)]
