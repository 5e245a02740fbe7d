"""What would price or size an order wrongly is named, and what the exchange may really send is not."""

import pytest

from protocol.daily.coherence import problems_in
from protocol.daily.day_set import DaySet, Table
from protocol.daily.equity import EquityInstrument, TradingParameters
from tests.workstation.store.daily.equity_samples import LINES, changed, places, read
from workstation.store.daily.equity_rows import layout_named


def set_of(files):
    day_set = DaySet()
    for title, lines in files.items():
        day_set.tables[layout_named(f"{title}.csv")] = Table(read(title, lines)[0])
    return day_set


@pytest.mark.parametrize(
    ("band", "field", "value"),
    [
        ("A,100,200,0", "tick_value", "0"),
        ("A,100,200,-1", "tick_value", "-1"),
        ("A,100,200,0.000000015", "tick_value", "0.000000015"),
        ("A,200,150,1", "max_value", "150"),
        ("A,99,200,1", "min_value", "99"),
    ],
)
def test_a_band_that_makes_no_sense_is_named(band, field, value):
    assert places("TickStructureEntries", ["A,0,100,1", band]) == [(2, field, value)]


def test_a_band_with_no_end_overlaps_the_next_whatever_their_order():
    assert places("TickStructureEntries", ["A,500,900,5", "A,0,,1"]) == [(1, "min_value", "500")]


def test_bands_may_touch_leave_a_gap_or_overlap_those_of_another_table():
    assert places("TickStructureEntries", ["A,100,200,2", "A,0,100,0.00000001", "A,300,,5", "B,0,1000,1"]) == []


@pytest.mark.parametrize(
    ("title", "field", "value"),
    [
        ("TradingParameters", "lot_size", "0"),
        ("TradingParameters", "lot_size", "-10"),
        ("TradingParameters", "minimum_size", "-1"),
        ("TradingParameters", "max_qty", "19"),
        ("InstrumentsEquity", "min_reserve_size", "-5"),
        ("PostTradeParameters", "off_book_min_qty", "-5"),
    ],
)
def test_a_size_that_makes_no_sense_is_named(title, field, value):
    assert places(title, changed(title, field, value)) == [(1, field, value)]


def test_a_maximum_of_zero_is_how_the_exchange_stops_orders():
    assert places("TradingParameters", changed("TradingParameters", "max_qty", "0")) == []


def test_calendars_and_actions_need_no_entries_and_warrants_no_instrument():
    assert problems_in(set_of(LINES)) == []
    assert problems_in(set_of(LINES | {"CalendarEntries": [], "CorporateActionIndicatorTableEntries": []})) == []


def test_unknown_trading_parameters_are_named_once_at_their_first_line():
    files = {
        "InstrumentsEquity": ["", *LINES["InstrumentsEquity"]],
        "TradingParameters": LINES["TradingParameters"][:1],
    }
    (problem,) = problems_in(set_of(files))
    assert problem[:4] == ("InstrumentsEquity.csv", 3, "trading_parameters", "ZA02")
    assert "2 rows" in problem.reason


def test_a_tick_structure_with_no_entries_matters_unless_no_instrument_uses_it():
    files = LINES | {"TickStructureEntries": LINES["TickStructureEntries"][:2]}
    assert [problem[:4] for problem in problems_in(set_of(files))] == [
        ("TradingParameters.csv", 2, "tick_structure_id", "FINE")
    ]
    assert problems_in(set_of(files | {"InstrumentsEquity": LINES["InstrumentsEquity"][:1]})) == []


def test_a_file_that_is_absent_or_damaged_proves_nothing_missing():
    instruments = {"InstrumentsEquity": LINES["InstrumentsEquity"]}
    assert problems_in(set_of(instruments)) == []
    assert problems_in(set_of(instruments | {"TradingParameters": changed("TradingParameters", "lot_size", "x")})) == []


def test_rows_that_came_from_no_file_are_checked_too():
    day_set = DaySet()
    day_set.tables[TradingParameters] = Table()
    day_set.tables[EquityInstrument] = Table([EquityInstrument(symbol="A", instrument_id=1, trading_parameters="P")])
    assert [problem[:4] for problem in problems_in(day_set)] == [
        ("InstrumentsEquity.csv", 0, "trading_parameters", "P")
    ]
