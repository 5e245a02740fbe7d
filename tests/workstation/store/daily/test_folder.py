"""A whole set: which files count, how copies are joined, and the limits on what is read."""

import os
from datetime import UTC, date, datetime
from random import Random
from zipfile import ZIP_BZIP2, ZIP_STORED

import pytest

from protocol.daily.currency import ClosingRates, MarginRequirement, MarkToMarket
from protocol.daily.equity import Currency
from tests.workstation.store.daily.hand_made import record, saved, zipped
from workstation.store.daily import folder, record_file, sources
from workstation.store.daily.folder import files_in, read_set

MARK, RAND = record("MCD 01") + "\r\n", '"ZAC","Cents"\r\n'


def complaint(path):
    (problem,) = read_set(path).problems
    return str(problem)


def test_a_set_is_read_from_loose_files_and_zips_of_any_name(tmp_path):
    zipped(tmp_path / "DDAP.SPRD.ABC", {"a/": "", "a/marks": MARK, "a/CURRENCIES.CSV": RAND, "__MACOSX/._marks": "6F"})
    saved(tmp_path / "margins", record("ICD 01", run_date="20261211"))
    saved(tmp_path / "README.txt", "Prices for ZAF000000017, such as 18.250000")
    zipped(tmp_path / "notes.xlsx", {"sheet": "6F"})
    day_set = read_set(tmp_path)
    assert (day_set.problems, day_set.day) == ([], date(2026, 12, 23))
    assert {kind: len(rows) for kind, rows in day_set.tables.items()} == {
        MarkToMarket: 1,
        Currency: 1,
        MarginRequirement: 1,
    }


def test_only_plain_files_in_plain_sight_are_read(tmp_path):
    for name in ("CD.txt", ".CD.txt.part", "~$CD.xlsx", ".~lock.CD.txt#", "CD.txt~"):
        saved(tmp_path / name)
    (tmp_path / "old").mkdir()
    os.mkfifo(tmp_path / "pipe")
    assert files_in(tmp_path) == [tmp_path / "CD.txt"]
    assert files_in(tmp_path / "missing") == []
    assert "pipe or a device" in complaint(tmp_path / "pipe")
    assert "No such file" in complaint(tmp_path / "missing")


def test_a_set_with_no_records_is_dated_by_its_newest_file_in_johannesburg(tmp_path):
    assert read_set(tmp_path).day is None
    (tmp_path / "Currencies.csv").write_text(RAND)
    os.utime(tmp_path / "Currencies.csv", (0, datetime(2020, 3, 2, 22, 30, tzinfo=UTC).timestamp()))
    saved(tmp_path / "README.txt", "Newer, but no part of the set")
    assert read_set(tmp_path).day == date(2020, 3, 3)


def test_this_mornings_rates_do_not_make_old_prices_or_rules_new(tmp_path):
    saved(tmp_path / "CD10.txt", record("RCD 01", run_date="20270112"))
    assert read_set(tmp_path).day == date(2027, 1, 12)
    os.utime(saved(tmp_path / "Currencies.csv", RAND), (0, datetime(2020, 3, 2, 12, tzinfo=UTC).timestamp()))
    assert read_set(tmp_path).day == date(2020, 3, 2)
    saved(tmp_path / "CD.txt", record("MCD 01", run_date="20261223"), record("ACD 01", run_date="20270111"))
    assert read_set(tmp_path).day == date(2026, 12, 23)


def test_a_zip_and_its_unzipped_copy_count_once(tmp_path):
    members = {"CD.txt": MARK + record("RCD 03"), "Currencies.csv": RAND}
    zipped(tmp_path / "CD.ZIP", members)
    for name, content in members.items():
        (tmp_path / name).write_text(content.replace("0000000198.", "       198."))
    day_set = read_set(tmp_path)
    assert (day_set.problems, [len(day_set[each]) for each in (MarkToMarket, ClosingRates, Currency)]) == (
        [],
        [1, 1, 1],
    )


@pytest.mark.parametrize("old", ["a", "z"])
def test_a_later_run_replaces_an_earlier_one_and_its_expired_contracts(tmp_path, old):
    saved(tmp_path / old, *(record("MCD 01", run_date="20261222", instrument_id=each) for each in ("7001", "6000")))
    saved(tmp_path / "m", record("MCD 01", mtm_price="19.000000"))
    saved(tmp_path / "n", record("MCD 01", mtm_price="20.000000", instrument_id="7002"))
    day_set = read_set(tmp_path)
    assert not day_set.problems
    assert [(row.instrument_id, row.mtm_price) for row in day_set[MarkToMarket]] == [(7001, 19), (7002, 20)]


@pytest.mark.parametrize(
    ("name", "one", "other"),
    [
        ("CD.txt", MARK, record("MCD 01", spot="1.000000")),
        ("CD.txt", record("RCD 03"), record("RCD 03", cpi="1.00000")),
        ("Currencies.csv", RAND, '"USD","Dollars"\r\n'),
    ],
    ids=["marks", "rates", "equities"],
)
def test_copies_that_disagree_are_a_problem_that_names_both(tmp_path, name, one, other):
    zipped(tmp_path / "A.ZIP", {name: one})
    (tmp_path / name).write_text(other)
    assert complaint(tmp_path).startswith(name)
    assert f"A.ZIP/{name}" in complaint(tmp_path)


def test_a_zip_writes_nowhere(tmp_path, monkeypatch):
    (inner := tmp_path / "inner").mkdir()
    monkeypatch.chdir(inner)
    path = zipped(inner / "CD.ZIP", {"../out.txt": MARK})
    assert len(read_set(path)[MarkToMarket]) == 1
    assert set(tmp_path.rglob("*")) == {inner, path}


def test_a_zip_that_cannot_be_read_says_why(tmp_path):
    path = zipped(tmp_path / "CD.ZIP", {"CD.txt": MARK}, ZIP_STORED)
    good = path.read_bytes()
    flags = good.index(b"PK\1\2") + 8
    for data, cause in [
        (b"", "CD.ZIP: the zip is damaged"),
        (good[:-30], "CD.ZIP: the zip is damaged"),
        (good.replace(b"198.25", b"199.25"), "CD.ZIP/CD.txt: the zip is damaged"),
        (good[:flags] + b"\1" + good[flags + 1 :], "encrypted"),
    ]:
        path.write_bytes(data)
        assert cause in complaint(path)
    assert "a zip inside a zip" in complaint(zipped(path, {"inner": good}))
    assert "deflate" in complaint(zipped(path, {"CD.txt": MARK}, ZIP_BZIP2))
    assert "limit of 200 files" in complaint(zipped(path, dict.fromkeys(map(str, range(201)), "")))


def test_no_damage_to_a_zip_raises_or_changes_a_figure(tmp_path):
    path, random = zipped(tmp_path / "CD.ZIP", {"CD.txt": MARK}), Random(1)
    good, rows = path.read_bytes(), list(read_set(path)[MarkToMarket])
    for at in range(len(good)):
        path.write_bytes(good[:at] + random.randbytes(1) + good[at + 1 :])
        day_set = read_set(path)
        assert day_set.problems or list(day_set[MarkToMarket]) in (rows, [])


def test_a_zip_that_swells_like_blanks_is_refused_unread(tmp_path):
    assert "250 times its size" in complaint(zipped(tmp_path / "CD.ZIP", {"CD.txt": b" " * (17 << 20)}))


def test_the_size_limit_holds_for_a_loose_file_and_for_a_zip_as_a_whole(tmp_path, monkeypatch):
    with (tmp_path / "sparse").open("wb") as file:
        file.truncate((1280 << 20) + 1)
    assert "limit of 1280 MiB" in complaint(tmp_path / "sparse")
    monkeypatch.setattr(sources, "MOST_BYTES", 800)
    assert "more than the limit" in complaint(zipped(tmp_path / "CD.ZIP", {"a": MARK, "b": MARK}))


def test_a_file_that_grows_as_it_is_read_meets_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "MOST_BYTES", 800)
    found = sources.sources_in(saved(tmp_path / "CD.txt", "short"))
    source = next(found)
    saved(tmp_path / "CD.txt", MARK, MARK)
    with pytest.raises(sources.RefusedError, match="more than the limit"):
        list(source.pieces)


def test_endless_lines_blanks_and_rows_meet_their_limits(tmp_path, monkeypatch):
    assert "limit of 64 KiB" in complaint(saved(tmp_path / "a", MARK + " " * 600_000))
    assert "mostly blank" in complaint(saved(tmp_path / "a", MARK + "\n" * 11_000))
    monkeypatch.setattr(record_file, "MOST_LINES", 2)
    assert "limit of 2 lines" in complaint(saved(tmp_path / "a", MARK * 3))
    monkeypatch.setattr(folder, "MOST_CSV_BYTES", 5)
    assert "over the limit" in complaint(saved(tmp_path / "Currencies.csv", RAND))


@pytest.mark.parametrize(
    "content", [bytes(600_000), b"{}" * 300_000, b"Notes\n" * 1000, Random(1).randbytes(9000)], ids=range(4)
)
def test_an_unrelated_file_is_no_problem(tmp_path, content):
    (tmp_path / "other").write_bytes(content)
    assert read_set(tmp_path).problems == []
