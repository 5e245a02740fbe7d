"""`highveld files check` and `highveld files show`."""

import pytest

from tests.workstation.store.daily.hand_made import record, saved, zipped
from workstation.store.daily.replacement import staging


def test_check_counts_the_rows_of_each_file_and_remarks_on_what_it_skips(highveld, tmp_path):
    zipped(tmp_path / "CD.ZIP", {"CD.txt": "\n".join([record("CCD 02"), record("ICD 01")])})
    saved(tmp_path / "Currencies.csv", '"ZAC","Cents"', '"USD","Dollars"')
    saved(tmp_path / "README\x1b.txt", "Hello")
    ran = highveld("files", "check", tmp_path)
    assert ran.status == 0
    assert ran.out == "CD.ZIP/CD.txt: 1 row of CCD 02, 1 row of ICD 01\nCurrencies.csv: 2 rows of Currencies\n"
    assert ran.err.startswith("highveld: README .txt: skipped")


def test_check_reads_the_whole_set_while_a_fetch_is_replacing_it(highveld, tmp_path):
    with staging(tmp_path):
        (tmp_path / ".fetch/old").mkdir()
        saved(tmp_path / ".fetch/old/Currencies.csv", '"ZAC","Cents"', '"USD","Dollars"')
        (tmp_path / ".fetch/incoming").write_text("Indices.csv")
        saved(tmp_path / "Indices.csv", '"J200","Top 40","The forty largest"')
        ran = highveld("files", "check", tmp_path)
    assert (ran.status, ran.out) == (0, "Currencies.csv: 2 rows of Currencies\n")


@pytest.mark.parametrize("command", ["check", "show"])
def test_a_problem_is_named_by_file_line_field_and_value(highveld, tmp_path, command):
    ran = highveld("files", command, saved(tmp_path / "CD.txt", record("CCD 02"), record("CCD 03", rate="l8.250000")))
    assert (ran.status, len(ran.out.splitlines())) == (1, 1)
    assert ran.err.startswith('highveld: CD.txt, line 2, rate "l8.250000": not a number.')


@pytest.mark.parametrize("command", ["check", "show"])
def test_a_path_with_nothing_to_read_fails(highveld, tmp_path, command):
    missing = highveld("files", command, tmp_path / "missing")
    assert (missing.status, "No such file" in missing.err) == (1, True)
    unrelated = highveld("files", command, saved(tmp_path / "README.txt", "Hello"))
    assert (unrelated.status, "Nothing in" in unrelated.err) == (1, True)


def test_show_prints_every_field_in_order_with_no_floats(highveld, tmp_path):
    line = record("ICD 01", vsr="0000000100.000000", spread_margin="", contract_code="15MAR27 USDZAR", isin="")
    assert highveld("files", "show", saved(tmp_path / "CD.txt", line)).out == (
        '{"record": "ICD 01", "market_number": 6, "contract_type": "F", "instrument_type": "X", "record_type": "ICD", '
        '"record_sub_type": "01", "run_date": "2026-12-23", "contract_code": "15MAR27 USDZAR", '
        '"expiry_date": "2027-03-15", "fixed_margin": 107, "spread_margin": null, "vsr": "100", '
        '"series_spread_margin": 152, "isin": null, "instrument_id": 7001}\n'
    )


def test_show_keeps_the_order_of_the_file_and_applies_the_sign(highveld, tmp_path):
    lines = [
        record("MCD 02", delta_value_sign="N"),
        record("MCD 01", delta="0.0000000001", spot="-0.000000"),
        record("MCD 02", instrument_id="7002"),
    ]
    short, mark, long = highveld("files", "show", zipped(tmp_path / "CD.ZIP", {"CD": "\n".join(lines)})).rows
    assert (short["delta_value"], short["delta_value_sign"], long["delta_value"]) == ("-214.25", "N", "214.25")
    assert (mark["delta"], mark["spot"]) == ("0.0000000001", "0")


def test_show_spells_an_equity_figure_one_way(highveld, tmp_path):
    path = saved(tmp_path / "TickStructureEntries.csv", '"A",351200.0000,,0.50', '"B",351200,,1')
    ran = highveld("files", "show", path)
    assert (ran.column("min_value"), ran.column("tick_value")) == (["351200", "351200"], ["0.5", "1"])


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["files"], "check, show"),
        (["files", "chek", "."], "Did you mean check?"),
        (["files", "check"], "See highveld files check --help"),
        (["files", "check", "a", "b"], "b is not expected"),
        (["files", "show", "."], "is a folder"),
        (["file"], "Did you mean files?"),
    ],
)
def test_misuse_says_what_to_do(highveld, arguments, advice):
    ran = highveld(*arguments)
    assert (ran.status, ran.out) == (2, "")
    assert advice in ran.err
