"""Fixed-width records: where each field is, the spellings that mean the same, and the damage that is named."""

from datetime import date
from decimal import Decimal

import pytest

from protocol.daily.currency import LAYOUTS, MarginRequirement, MarkToMarket, MorningSpot, RiskParameters
from protocol.daily.fields import fields_of
from tests.workstation.store.daily.hand_made import BODIES, columns, record
from workstation.store.daily import sources
from workstation.store.daily.folder import read_files, read_set

ACCENTED = record("XCD 01", derivative_instrument_name='Réal "mini"', instrument_id="7002")
CLEAN = [
    *(record(title) for title in BODIES),
    ACCENTED,
    record("MCD 01", " ", derivatives_instrument_type="Forêt", instrument_id="7003"),
    record("RCD 01", prime_rate="", cpi=""),
]


def joined(lines, ending="\r\n"):
    return "".join(line + ending for line in lines)


@pytest.fixture
def read(tmp_path):
    def read(content):
        content = joined(content) if isinstance(content, list) else content
        (tmp_path / "CD.txt").write_bytes(content.encode() if isinstance(content, str) else content)
        (reading,) = read_files(tmp_path)
        return reading

    return read


def places(reading):
    return [(problem.line, problem.field, problem.value) for problem in reading.problems]


def test_every_field_of_every_layout_is_where_the_specification_puts_it():
    kinds = {str: "A", date: "D"}
    declared = {
        layout.title: [
            (field.name, field.start + 1, field.form.width, kinds.get(field.type, str(field.form.decimals)))
            for field in fields_of(layout)
        ]
        for layout in LAYOUTS
    }
    assert len(declared) == 19
    assert declared == {title: columns(title) for title in BODIES}


@pytest.mark.parametrize("pad", "0 ")
def test_one_file_holds_every_layout(read, pad):
    reading = read([record(title, pad) for title in BODIES])
    assert not reading.problems
    for title, row in zip(BODIES, reading.rows(), strict=True):
        assert (row.title, row.run_date) == (title, date(2026, 12, 23))
        for name, start, _, kind in columns(title)[6:]:
            if kind.isdigit() and name != "instrument_id":
                assert getattr(row, name) == (start if kind == "0" else start + Decimal("0.25"))


@pytest.mark.parametrize("sub_type", ["1", "0001", "  01", "   1", " 01"])
def test_a_sub_type_may_be_padded_in_any_way(read, sub_type):
    (row,) = read([record("ICD 01", record_sub_type=sub_type)]).rows()
    assert (type(row), row.record_sub_type) == (MarginRequirement, "01")


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("delta", "-000000000.4500000000", Decimal("-0.45")),
        ("delta", "-        0.4500000000", Decimal("-0.45")),
        ("delta", " 000000000.4500000000", Decimal("0.45")),
        ("risk_scenario_3", "-1250.500000", Decimal("-1250.5")),
        ("risk_scenario_3", "+.500000", Decimal("0.5")),
        ("risk_scenario_3", "18.25", Decimal("18.25")),
        ("risk_scenario_3", "0", 0),
        ("risk_scenario_19", "", None),
        ("mtm_volatility", "14.500000        ", Decimal("14.5")),
        ("mtm_volatility", "14.5             ", Decimal("14.5")),
        ("contract_size", "1000    ", 1000),
        ("contract_size", "", None),
        ("expiry_date", "", None),
        ("expiry_date", "00000000", None),
        ("ssg", "A\x1b[2J", "A [2J"),
    ],
)
def test_a_field_is_read_however_it_is_padded(read, field, text, value):
    table = read([record("ACD 01", **{field: text})]).tables[RiskParameters]
    assert table.values(7001, field, "imr") == (value, Decimal("369.25"))
    assert getattr(table.of(7001), field) == value
    assert table.of(7002) is table.values(7002, field) is None


MANGLED = {
    "byte-order mark": joined(CLEAN).encode("utf-8-sig"),
    "UTF-16": joined(CLEAN).encode("utf-16"),
    "UTF-16 with no mark": joined(CLEAN).encode("utf-16-be"),
    "Windows-1252": joined(CLEAN).encode("cp1252"),
    "widths in bytes": joined(CLEAN).replace('" ', '"').replace("êt ", "êt"),
    "accents apart": joined(CLEAN).replace("é", "e\u0301"),
    "LF": joined(CLEAN, "\n"),
    "CR": joined(CLEAN, "\r"),
    "CR CR LF": joined(CLEAN, "\r\r\n"),
    "no last ending": "\n".join(CLEAN),
    "trimmed": "\n".join(line.rstrip() for line in CLEAN),
    "blank lines": joined(["", *CLEAN], "\r\n  \r\n"),
    "titles": ["Currency derivatives, 2026-12-23", "", "Market Number,Contract Type,Record Type", *CLEAN],
    "a title on each page": ["CD 20261223", *CLEAN[:4], "CD 20261223", *CLEAN[4:]],
    "lower case": [
        line[:2].lower() + line[2:12] + line[12:16].lower() + line[16:].replace("ZAF", "zaf") for line in CLEAN
    ],
    "extra columns": [f"{line}NEW       0000012" for line in CLEAN],
    "an extra figure": [f"{line}00000000000012" for line in CLEAN],
    "empty cells": [";;", *(f"{line.rstrip()};;" for line in CLEAN)],
    "quoted": ['"' + line.replace('"', '""') + '",checked' for line in CLEAN],
    "decimal commas": joined(CLEAN).replace(".", ","),
    "Ctrl-Z": joined(CLEAN) + "\x1a",
    "twice over": CLEAN[:2] + CLEAN,
}


@pytest.mark.parametrize("how", MANGLED)
def test_a_file_that_has_been_through_windows_gives_the_same_rows(read, how):
    clean, mangled = read(CLEAN), read(MANGLED[how])
    assert not mangled.problems
    assert list(mangled.rows()) == list(clean.rows())
    assert len(list(clean.rows())) == len(CLEAN)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
@pytest.mark.parametrize("piece", [7, 309])
def test_lines_are_whole_and_counted_wherever_the_pieces_fall(read, monkeypatch, piece, ending, encoding):
    monkeypatch.setattr(sources, "PIECE", piece)
    reading = read(joined([ACCENTED, record("CCD 02"), record("CCD 03", rate="?")], ending).encode(encoding))
    assert places(reading) == [(3, "rate", "?")]
    assert next(reading.rows()).derivative_instrument_name == 'Réal "mini"'


@pytest.mark.parametrize(
    ("title", "field", "text"),
    [
        ("MCD 01", "mtm_price", "18.25O000"),
        ("MCD 01", "mtm_price", "1.825E+01"),
        ("MCD 01", "mtm_price", "00000000018250000"),
        ("MCD 01", "mtm_price", "18,250"),
        ("MCD 01", "mtm_price", "1 818.250000"),
        ("MCD 01", "mtm_price", "--18.250000"),
        ("MCD 01", "mtm_price", "NaN"),
        ("MCD 01", "future_expiry_date", "20270229"),
        ("MCD 01", "future_expiry_date", "15032027"),
        ("MCD 01", "run_date", ""),
        ("DCD 05", "open_interest", "1_000"),
        ("DCD 05", "open_interest", "12.5"),
        ("DCD 05", "open_interest", "1٢"),
        ("DCD 05", "market_number", "X"),
        ("MCD 02", "delta_value_sign", "-"),
        ("MCD 02", "delta_value", "-5.000000"),
    ],
)
def test_a_damaged_field_is_named_and_its_record_left_out(read, title, field, text):
    reading = read([record(title, **{field: text}), record(title, instrument_id="7002")])
    assert places(reading) == [(1, field, text)]
    assert [row.instrument_id for row in reading.rows()] == [7002]


@pytest.mark.parametrize("title", BODIES)
def test_a_letter_is_found_in_any_figure_of_any_layout(read, title):
    figures = [(name, start + length - 2) for name, start, length, kind in columns(title)[6:] if kind != "A"]
    line = record(title)
    for some in (figures[:20], figures[20:]):
        reading = read([line, *(f"{line[:at]}l{line[at + 1 :]}" for _, at in some)])
        assert [problem.field for problem in reading.problems] == [name for name, _ in some]


@pytest.mark.parametrize("pad", "0 ")
@pytest.mark.parametrize("title", BODIES)
def test_a_shifted_record_is_refused(read, title, pad):
    line = record(title, pad)
    shifted = [f"{line[:at]} {line[at:]}" for at in (0, 5, 30, 50)] + [line[:at] + line[at + 1 :] for at in (0, 5, 30)]
    reading = read(shifted)
    assert {problem.line for problem in reading.problems} == {1, 2, 3, 4, 5, 6, 7}
    assert not reading.tables


@pytest.mark.parametrize(
    ("title", "length", "field"),
    [
        ("ICD 01", 194, "instrument_id"),
        ("ICD 01", 178, "instrument_id"),
        ("ICD 01", 120, "spread_margin"),
        ("CCD 02", 72, "rate"),
        ("CCD 02", 58, "rate"),
        ("RCD 03", 24, "run_date"),
        ("RCD 03", 9, "record_type"),
    ],
)
def test_a_record_that_is_cut_off_is_refused(read, title, length, field):
    (problem,) = read([record(title)[:length], record("CCD 04")]).problems
    assert (problem.line, problem.field) == (1, field)


def test_a_file_that_is_cut_off_where_trimming_could_have_cut_it_is_refused(read):
    whole = joined([record("XCD 01"), record("XCD 01", instrument_id="7002", volatility_surface_code="USDZAR")])
    assert places(read(whole[:-49])) == [(2, "volatility_surface_code", "USD")]


@pytest.mark.parametrize("first", [record("ICD 01")[150:], record("ICD 01", record_type="1CD"), "6F"])
def test_a_damaged_first_record_does_not_pass_as_a_title(read, first):
    assert [problem.line for problem in read([first, record("CCD 02")]).problems] == [1]


def test_two_records_run_together_are_not_taken_for_extra_columns(read):
    assert [problem.line for problem in read([record("XCD 01") + record("CCD 02")]).problems] == [1]


def test_an_unknown_sub_type_is_skipped_with_a_remark(read):
    reading = read([record("CCD 02", record_sub_type="9")] * 2 + [record("CCD 02")])
    assert (reading.problems, reading.remarks) == ([], ["skipped 2 records of the unknown kind CCD 09."])
    assert list(reading.tables) == [MorningSpot]


def test_an_instrument_twice_with_different_figures_is_named(read):
    (problem,) = read([record("MCD 01", mtm_price=price) for price in ("18.250000", "18.260000")]).problems
    assert str(problem) == (
        'CD.txt, line 2, mtm_price "18.260000": instrument_id 7001 has "18.250000" in line 1. Remove the wrong record.'
    )


@pytest.mark.parametrize("step", [1, -1])
def test_of_two_runs_in_one_file_the_later_stands(read, step):
    runs = [record("MCD 01", run_date="20261222"), record("MCD 01", mtm_price="19.000000")]
    reading = read(runs[::step])
    assert (reading.problems, [row.mtm_price for row in reading.tables[MarkToMarket]]) == ([], [19])


def test_only_the_first_problems_of_a_file_are_listed(read, tmp_path):
    read([record("CCD 02", rate="?")] * 500)
    *listed, last = read_set(tmp_path).problems
    assert [problem.line for problem in listed] == list(range(1, 21))
    assert str(last) == "CD.txt: only its first 20 problems are listed."
