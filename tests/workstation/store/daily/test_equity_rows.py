"""An equity file gives the same rows however it was saved, and what is ambiguous or damaged is named."""

import csv
import re
from datetime import date, time
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import astuple

from tests.workstation.store.daily.equity_samples import (
    LINES,
    cells_of,
    changed,
    kinds_of,
    names_of,
    places,
    read,
    saved,
    text_of,
)
from workstation.store.daily.equity_rows import layout_named

SHARES, TICKS, ACTIONS = "InstrumentsEquity", "TickStructureEntries", "CorporateActionIndicatorTableEntries"


def values(title, content, field):
    rows, problems = read(title, content)
    assert problems == []
    return [getattr(row, field) for row in rows]


@pytest.mark.parametrize(
    ("name", "title"),
    [
        *(
            (name, SHARES)
            for name in ("INSTRUMENTSEQUITY.CSV", "InstrumentsEquity.csv.txt", "InstrumentsEquity (2).csv")
        ),
        ("day/Instruments_Equity_20270301.csv", SHARES),
        ("OrderBooks.csv", "NormalOrderBooks"),
        ("WarrantsDetailNew.csv", "WarrantsDetail"),
        *((name, None) for name in ("Markets.csv.bak", "Markets.xlsx", "._Markets.csv", "MyMarkets.csv", "Markets")),
    ],
)
def test_the_name_chooses_the_layout(name, title):
    assert getattr(layout_named(name), "title", None) == title


def test_an_instrument_has_the_values_of_its_line():
    first, second, third = read(SHARES)[0]
    assert astuple(first) == (
        *("KRO", 1001, "Karoo Café Holdings", "JSE", "ZAE000000011", 351240, "ZAC", "ZA01", 0, "ZA01", "PT01"),
        *(2_500_000_000, 15000, "JSE", "KRO", "KRO", Decimal("0.5"), "ZA01_FCO", "ORDINARY", 2_718_281_828),
    )
    assert (second.security_description, str(second.reference_price)) == ('Vlei "B" 6,5% Pref', "87.25")
    assert (third.min_reserve_size, third.tidm, third.shares_in_issue) == (None, "", None)


@pytest.mark.parametrize("title", LINES)
def test_every_sample_has_the_values_of_its_cells(title):
    readers = {"n": Decimal, "d": lambda cell: date.fromisoformat(cell.replace("/", "")), "c": time.fromisoformat}
    rows, problems = read(title)
    assert problems == []
    for row, cells in zip(rows, cells_of(title), strict=True):
        for value, cell, kind in zip(astuple(row), cells, kinds_of(title), strict=False):
            if kind == "t":
                assert value in (cell, cell.upper())
            else:
                assert value == (readers.get(kind, int)(cell) if cell else None)


def respelled(title, kinds, spell):
    pairs = [zip(cells, [*kinds_of(title), "t"], strict=False) for cells in cells_of(title)]
    return [[spell(cell) if cell and kind in kinds else cell for cell, kind in row] for row in pairs]


def grouped(thousands, point):
    return lambda cell: f"{Decimal(cell):,.2f}".translate({ord(","): thousands, ord("."): point})


def with_header(title, arrange):
    return saved(arrange(cells[: len(names_of(title))]) for cells in [names_of(title), *cells_of(title)])


WAYS = {
    "byte-order mark": lambda t: text_of(LINES[t]).encode("utf-8-sig"),
    "UTF-16 and tabs": lambda t: saved(cells_of(t), delimiter="\t").encode("utf-16"),
    "Windows-1252": lambda t: text_of(LINES[t]).encode("cp1252"),
    "a mark before Windows-1252": lambda t: b"\xef\xbb\xbf" + text_of(LINES[t]).encode("cp1252"),
    "old line endings": lambda t: "\r".join(LINES[t]) + "\r\x1a",
    "no quotes": lambda t: saved(cells_of(t), lineterminator="\n"),
    "all quotes": lambda t: saved(cells_of(t), quoting=csv.QUOTE_ALL),
    "each line one cell": lambda t: saved([line] for line in LINES[t]),
    "padding": lambda t: [" , ".join('"' + cell.replace('"', '""') + '"' for cell in row) + " " for row in cells_of(t)],
    "sep": lambda t: "sep=;\r\n" + saved(cells_of(t), delimiter=";"),
    "decimal commas": lambda t: saved(respelled(t, "n", lambda cell: cell.replace(".", ",")), delimiter=";"),
    "thousands commas": lambda t: saved(respelled(t, "ni", grouped(",", "."))),
    "thousands points": lambda t: saved(respelled(t, "ni", grouped(".", ",")), delimiter=";"),
    "thousands spaces": lambda t: saved(respelled(t, "ni", grouped("\xa0", ",")), delimiter=";"),
    "whole numbers with a point": lambda t: saved(respelled(t, ("i", "0-1", "0-3"), lambda cell: f"{cell}.0")),
    "header": lambda t: with_header(t, list),
    "header in another order": lambda t: with_header(t, reversed),
    "header with a column in front": lambda t: with_header(t, lambda cells: ["Note", *cells]),
    "numbered header": lambda t: [",".join(f"Column{n + 1}" for n in range(len(names_of(t)))), *LINES[t]],
    "titles": lambda t: [f"{t},,,", "Saved on 1 March 2027", "Exported by:,Thandi", "", *LINES[t]],
    "title and header": lambda t: (
        "Overview\r\n" + with_header(t, list).upper().split("\r\n")[0] + "\n" + text_of(LINES[t])
    ),
    "blank lines": lambda t: ["", LINES[t][0], "  ", ",,,,", *LINES[t][1:], ",,"],
    "extra columns": lambda t: [f"{line},later,7" for line in LINES[t]],
    "empty cells dropped": lambda t: [line.rstrip(",") for line in LINES[t]],
}


@pytest.mark.parametrize("way", WAYS)
def test_a_file_saved_another_way_gives_the_same_rows(way):
    for title in LINES:
        assert repr(read(title, WAYS[way](title))) == repr(read(title)), title


def test_codes_are_put_in_capitals_and_descriptions_keep_their_case():
    assert astuple(read("Segments", ["za01,Largest shares,0"])[0][0]) == ("ZA01", "Largest shares", 0)


@pytest.mark.parametrize(
    ("title", "field", "value", "cells"),
    [
        (SHARES, "reference_price", Decimal("1.234"), ["1.234", "1.234E+00", "+1.2340", "1.2340000000000002"]),
        (SHARES, "shares_in_issue", 1405454933, ["1,405,454,933", "1.405454933E+09", "'1405454933"]),
        (SHARES, "instrument_id", 1234, ["1,234", '="1234"', "001234"]),
        (SHARES, "security_description", "Two lines", ["Two\nlines", "Two\xa0lines"]),
        ("SectorInstrument", "trading_sector_code", "8350", ["8350.0", "8,350", "8 350,00"]),
        (TICKS, "tick_value", Decimal("0.00000001"), ["1E-08"]),
        ("CalendarEntries", "calendar_date", date(2027, 3, 21), ["2027-03-21 00:00:00", "21/03/2027", "3/21/27"]),
        (ACTIONS, "effective_to_date", date(2027, 3, 21), ["21-Mar-27", "20,270,321", "2.0270321E+07", "20270321.0"]),
        (ACTIONS, "effective_to_date", date(9999, 12, 31), ["99991231", "31/12/9999"]),
        ("Markets", "end_time", time(18, 5), ["18:05", "6:05:00 PM", "18h05", "1899/12/30 18:05:00", "180500"]),
        ("Markets", "end_time", time(0, 5, 11, 189197), ["00:05:11.1891973", "12:05:11.189197 am"]),
        ("WarrantsDetail", "cover_ratio", "40:1", ["40:01:00", "40:01", "40 : 1"]),
        ("WarrantsDetail", "cover_ratio", "1:1", ["01:01", "1:01:00 AM"]),
        ("WarrantsDetail", "cover_ratio", "1:100", ["1:100"]),
    ],
)
def test_other_spellings_of_a_value(title, field, value, cells):
    assert [values(title, changed(title, field, cell), field)[0] for cell in cells] == [value] * len(cells)


@pytest.mark.parametrize(
    ("title", "field", "cells"),
    [
        (SHARES, "reference_price", ["1,234", "35l240", "NaN", "inf", "1_000", "#DIV/0!", "1.2.3", "12²", "1E+999"]),
        (SHARES, "shares_in_issue", ["1.40545E+09", "1E+10", "1.5", "1.234", "1,000"]),
        (SHARES, "instrument_status", ["4", "-1", "Active"]),
        (SHARES, "instrument_id", ["", "1OO1"]),
        (SHARES, "symbol", ["", "Mar-27", "1.2E+05", 'KRO"', "#NAME?"]),
        ("ExMarkers", "ex_marker_type", ["x", ""]),
        ("CalendarEntries", "calendar_date", ["01/02/2027", "2027/02/30", f"2027/{10**20}/01", "46419", "2027/02", ""]),
        ("Markets", "start_time", ["25:00:00", "0.25", "0.288194", "55:00.0", "13:00 PM"]),
        ("WarrantsDetail", "cover_ratio", ["1.667361111", "1900/01/01 16:01:00", "02:00", "01:01.5"]),
    ],
)
def test_an_ambiguous_or_damaged_cell_is_named_even_in_the_first_row(title, field, cells):
    for cell in cells:
        assert places(title, changed(title, field, cell)) == [(1, field, cell)]


def test_a_problem_names_the_file_both_readings_and_the_remedy():
    (problem,) = read(TICKS, ['A,0,"1,234",1'])[1]
    assert str(problem).startswith(
        'TickStructureEntries.csv, line 1, max_value "1,234": It could mean 1234 or 1.234. Write'
    )


def test_a_decimal_comma_in_the_first_cell_is_no_delimiter():
    assert values("OffBookOrderBooks", ["1001,00;OFF;HALF"], "standard_trading_cycle_id") == ["OFF"]


def test_another_number_proves_what_a_mark_means():
    assert values(TICKS, ["A;0;1,234;0,5"], "max_value") == [Decimal("1.234")]
    assert values(TICKS, ["A;0;1.234;0.5"], "max_value") == [Decimal("1.234")]
    assert values(TICKS, ['A,0,"1,234",1', 'B,0,"1,234,567",1'], "max_value") == [1234, 1234567]
    assert places(TICKS, ["A;0;1.234;0,5"]) == places(TICKS, ["A;0;1.234;1"]) == [(1, "max_value", "1.234")]


def test_a_proof_and_a_fault_count_wherever_they_stand_in_a_long_file():
    lines = ["A;0;1,234;1", *(f"T{n};0;9;1" for n in range(1200)), "Y;0;9;0,5"]
    assert values(TICKS, lines, "max_value")[0] == Decimal("1.234")
    assert places(TICKS, [*lines, "Z;0;9;x"]) == [(1203, "tick_value", "x")]


def test_another_date_proves_the_order():
    assert values(ACTIONS, ["A,XD,01/02/2027,13/02/2027"], "effective_from_date") == [date(2027, 2, 1)]
    assert values(ACTIONS, ["A,XD,01/02/2027,01/13/2027"], "effective_from_date") == [date(2027, 1, 2)]
    both = ["A,XD,01/02/2027,01/13/2027", "B,XD,13/02/2027,"]
    assert places(ACTIONS, both) == [(1, "effective_from_date", "01/02/2027")]


@pytest.mark.parametrize("title", LINES)
def test_a_file_cut_off_anywhere_changes_no_tick_and_no_field_but_a_rows_last(title):
    whole, text = read(title)[0], text_of(LINES[title])
    start = len(text_of(LINES[title][:-1]))
    for end in [*range(1, len(LINES[title][0])), *range(start + 1, len(text) - 2)]:
        rows, problems = read(title, text[:end])
        kept = slice(None if title == TICKS else -1)
        assert [astuple(row)[kept] for row in rows] == [astuple(row)[kept] for row in whole[: len(rows)]], text[:end]
        assert problems or len(rows) == text[:end].count("\n") + 1, text[:end]


@pytest.mark.parametrize("title", LINES)
def test_a_last_row_that_has_all_its_cells_needs_no_line_ending(title):
    assert read(title, text_of(LINES[title]).rstrip()) == read(title)


def test_a_last_tick_with_no_line_ending_may_have_lost_digits():
    assert places(TICKS, "T,0,999,1\r\nT,1000,9999,2") == [(2, "tick_value", "2")]


@pytest.mark.parametrize("title", LINES)
def test_a_first_row_cut_to_one_cell_is_no_title(title):
    assert [place[0] for place in places(title, [LINES[title][0].split(",")[0], *LINES[title][1:]])] == [1]


@pytest.mark.parametrize(
    ("title", "lines", "line", "words"),
    [
        (SHARES, ['"KRO",1001,"Karoo"', *LINES[SHARES][1:]], 1, "3 cells where 20"),
        (SHARES, [LINES[SHARES][0].rsplit(",", 1)[0], *LINES[SHARES][1:]], 1, "19 cells where 20"),
        (SHARES, [LINES[SHARES][0].replace(",", ";"), *LINES[SHARES][1:]], 1, "quotation mark"),
        ("Indices", ['"J1","Big,"Largest"', '"J2","Small","Rest"'], 1, "quotation mark"),
        ("Indices", ["J1,Big,Largest", 'J2,Small,"Rest', 'J3,Mid,Middle"'], 2, "quotation mark"),
        ("Indices", ['"J1","Big""Largest"', '"J2","Small","Rest"'], 1, "2 cells where 3"),
        ("Segments", ["ZA01Largest shares,0", "ZA02,Middling,0"], 1, "2 cells where 3"),
        ("Currencies", ["ZACSouth African cent", "NAD,Dollar"], 1, "1 cell where 2"),
        ("Indices", ["J1,Big,Largest, by value", "J2,Small,Rest"], 1, "shifted"),
        (TICKS, ["A,0,10,1", "A,10,20,2,5"], 2, "shifted"),
        (TICKS, ["A,0,10,1", "", "a,0.0,10,2"], 3, "Line 1 has the same"),
        (TICKS, ["Table,Maximum,Minimum,Tick", "A,10,0,1"], 1, "out of order"),
        (TICKS, ["A,0,10,1", "Total,0,10,1"], 2, "totals"),
        ("Currencies", ["AUD,Dollar", "CurrencyID,Description", "ZAC,Cent"], 2, "header among"),
        ("Currencies", ["File not found"], 1, "1 cell where 2"),
        ("Currencies", ["ZAC,Cent", "NAD,Dol\0\0\0"], 2, "null"),
    ],
)
def test_a_damaged_row_is_named(title, lines, line, words):
    (problem,) = read(title, lines)[1]
    assert problem.line == line
    assert words in problem.reason


def test_a_header_in_other_words_is_skipped_if_they_fit_their_columns():
    assert read(TICKS, ["Table,Minimum,Maximum,Tick size", *LINES[TICKS]]) == read(TICKS)
    assert read("Currencies", ["Code,Name", *LINES["Currencies"]]) == read("Currencies")


def test_a_row_repeated_exactly_counts_once():
    assert read(SHARES, LINES[SHARES] * 2) == read(SHARES)


def test_a_quotation_mark_in_text_need_not_be_doubled():
    assert values("Currencies", ['"ZAC","The "small" unit, a cent"'], "description") == ['The "small" unit, a cent']


def test_rows_of_older_versions_are_read_unless_their_columns_have_moved():
    def first(title, count):
        return saved(cells[:count] for cells in cells_of(title))

    assert values(SHARES, first(SHARES, 18), "instrument_type") == [""] * 3
    assert values("WarrantsDetail", first("WarrantsDetail", 7), "stop_loss") == [None] * 2
    assert values("TradingParameters", first("TradingParameters", 59), "market_orders") == [1, 0]
    assert [place[:2] for place in places("TradingParameters", first("TradingParameters", 53))] == [
        (1, "cross_orders"),
        (2, "cross_orders"),
    ]


def test_excel_pads_each_block_of_sixteen_lines_to_its_own_width():
    lines = [f"{n},DAY,HALF,{'FCO' * (n == 3)}" for n in range(16)] + ["16,DAY,HALF", "17,DAY,HALF"]
    assert values("NormalOrderBooks", lines, "futures_close_out") == ["FCO" * (n == 3) for n in range(18)]


@pytest.mark.parametrize("content", [b"", b"\xef\xbb\xbf", b"\r\n,,\r\n", b"CurrencyID,Description\r\n"])
def test_an_empty_file_has_no_rows_and_no_problems(content):
    assert read("Currencies", content) == ([], [])


def test_only_the_first_problems_are_listed():
    problems = read(TICKS, [f"A,{n},x,y" for n in range(500)])[1]
    assert [problem.line for problem in problems] == [*sorted([*range(1, 11)] * 2), 0]
    assert "more problems" in problems[-1].reason


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        (0, "7l"),
        (0, ""),
        (0, "٧"),
        (1, "kro"),
        (1, "Mar-27"),
        (2, "1.234"),
        (2, "1|2"),
        (2, "7.50"),
        (2, "1e5"),
        (2, ""),
    ],
)
def test_a_long_column_is_read_like_a_short_one(column, cell):
    records = [[str(n), f"S{n}", f"{n}.2500", "2027/06/03", "1:1", "EC", "INSTR"] for n in range(100, 180)]
    records[-1][column] = cell
    rows, problems = read("WarrantsDetail", saved(records, delimiter=";"))
    alone, its_problems = read("WarrantsDetail", saved([records[0], records[-1]], delimiter=";"))
    assert repr([rows[0], *rows[79:]]) == repr(alone)
    assert [problem[2:] for problem in problems] == [problem[2:] for problem in its_problems]


SCRAPS = [
    b",",
    b";",
    b'"',
    b"\r\n",
    b"\t",
    b" ",
    b"\xff\xfe",
    b"\x1b",
    b"E+99",
    b"9" * 40,
    b"-",
    b"=",
    b"'",
    b"/",
    b":",
]


@settings(max_examples=200)
@given(
    st.sampled_from(sorted(LINES)),
    st.sampled_from(sorted(WAYS)),
    st.lists(st.tuples(st.integers(0, 700), st.integers(0, 30), st.sampled_from(SCRAPS) | st.binary(max_size=9))),
)
def test_no_bytes_raise_or_reach_the_terminal(title, way, edits):
    content = WAYS[way](title)
    text = text_of(content) if isinstance(content, list) else content
    data = text.encode() if isinstance(text, str) else text
    for start, length, scrap in edits:
        at = start % (len(data) + 1)
        data = data[:at] + scrap + data[at + length :]
    rows, problems = read(title, data)
    assert all(str(each).isprintable() for each in [*problems, *(value for row in rows for value in astuple(row))])
    assert all(re.search(r"\. [A-Z].*\.$", problem.reason) for problem in problems)
