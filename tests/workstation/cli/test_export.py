"""`highveld export`: the day's tables from the journal, with no link up."""

import csv
import io
import os
import shutil
import tempfile
import time
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

import pytest
from openpyxl import load_workbook

from protocol.desk.tables import TABLES
from protocol.model.day import SAST
from protocol.model.events import Noted
from tests.workstation.loopback import edit

DAY = "2027-01-12"
HOURS = 3600


@pytest.fixture
def export(highveld, config):
    return lambda table, *flags, day=DAY: highveld("export", table, "--config", config, "--date", day, *flags)


@pytest.fixture(params=["America/Los_Angeles", "Pacific/Auckland"])
def abroad(request):
    if not hasattr(time, "tzset"):
        pytest.skip("this system does not take its time zone from TZ")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", request.param)
        time.tzset()
        yield
    time.tzset()


def records_in(ran):
    return list(csv.DictReader(io.StringIO(ran.out)))


def test_cents_stay_cents_across_a_restart(recorded, export):
    # Another account clears the offers, and then takes the other side of both trades.
    while recorded.truth.book("NPN").offers:
        recorded.do("buy 1k NPN market for 9 !")
    recorded.do("sell 10 NPN @ 351230 for 9 !")
    recorded.do("buy 10 NPN @ 351230 !")
    recorded.restart()
    recorded.do("buy 10 NPN @ 351330 for 9 !")
    recorded.do("sell 10 NPN @ 351330 !")
    recorded.stop()
    (position,) = [row for row in records_in(export("positions")) if row["account"] == "1001"]
    assert (position["symbol"], position["quantity"], position["realised"]) == ("NPN", "0", "10.00")


@pytest.mark.parametrize("table", ["orders", "fills", "positions"])
def test_it_gives_what_show_gives_while_the_workstation_runs(recorded, export, table):
    recorded.do("sell 10 NPN market")
    recorded.do("buy 4 NPN market")
    # An export has no feed, so it knows the same mark by another name.
    shown = [
        row | {"mark_source": "last seen"} if "mark_source" in row else row for row in TABLES[table].rows(recorded.desk)
    ]
    assert export(table, "--format", "json").rows == shown != []
    assert [list(row) for row in records_in(export(table))] == [list(row) for row in shown]


def test_days_are_johannesburgs_wherever_the_machine_is(abroad, recorded, export):
    recorded.do("buy 1 NPN market")
    recorded.restart(away=13 * HOURS)
    assert recorded.do(f"buy 2 NPN @ 351100 gtd {DAY}").number == 2
    recorded.do("cancel 2")
    recorded.restart(away=HOURS)
    assert "has passed" in recorded.submit(f"buy 3 NPN @ 351100 gtd {DAY}").review.refusal
    assert recorded.do("buy 3 NPN @ 351100 gtd 2027-01-13").number == 1
    assert [row["time"][:16] for row in records_in(export("orders"))] == [f"{DAY}T10:42", f"{DAY}T23:42"]
    assert [row["time"][:16] for row in records_in(export("orders", day="2027-01-13"))] == ["2027-01-13T00:42"]


def test_the_date_left_out_is_today_in_johannesburg(abroad, recorded, highveld, config):
    before = datetime.now(SAST).date()
    ran = highveld("export", "audit", "--config", config)
    assert any(f"{day}" in ran.out + ran.err.partition("The last")[0] for day in (before, datetime.now(SAST).date()))


def test_text_never_becomes_a_formula_and_a_loss_stays_a_number(recorded, export):
    references = ["=1+1", "+1", "-1", "x;=1", '"=1', "＝1"]
    for reference in references:
        recorded.do(f"sell 1 NPN market ref {reference} !")
    recorded.do("buy 1 NPN market")
    recorded.station.recorder.record(Noted("@sum", "\x1b[2J\r\n=1"))
    recorded.step()
    written = ["'=1+1", "'+1", "'-1", "x;'=1", "'\"=1", "'＝1", ""]
    assert [row["ref"] for row in records_in(export("orders"))] == written
    assert export("orders", "--format", "json").column("ref")[:-1] == references
    assert records_in(export("audit"))[-1]["text"] == "'@sum:  [2J  =1"
    assert [(row["quantity"], row["realised"]) for row in records_in(export("positions"))] == [("-5", "-0.01")]


def test_with_nothing_recorded_it_gives_the_header_and_says_why(export, config):
    ran = export("fills")
    assert (ran.status, ran.out.splitlines()) == (0, [",".join(TABLES["fills"].columns)])
    assert "There is no journal" in ran.err
    assert not (config.parent / "records").exists()


def test_a_day_with_no_entries_names_the_last_that_has(recorded, export):
    assert f"The last day is {DAY}" in export("orders", day="2027-01-11").err


def test_output_goes_to_a_file_but_never_over_the_journal_or_the_settings(recorded, export, config, tmp_path):
    recorded.do("buy 1 NPN market")
    assert export("fills", "--output", tmp_path / "fills.csv") == (0, "", "")
    assert (tmp_path / "fills.csv").read_bytes().decode() == export("fills").out.replace("\r", "").replace("\n", "\r\n")
    assert [export("fills", "--output", path).status for path in (config, recorded.path)] == [2, 2]
    ran = export("fills", "--output", tmp_path / "absent" / "fills.csv")
    assert ran.status == 1
    assert "Choose another --output" in ran.err


def test_a_damaged_journal_is_reported_and_left_alone(recorded, export):
    recorded.stop()
    recorded.path.write_bytes(b"not a journal" * 100)
    ran = export("orders")
    assert (ran.status, ran.out, recorded.path.read_bytes()) == (1, "", b"not a journal" * 100)
    assert "Restore it from a backup" in ran.err


@contextmanager
def without_privilege():
    """Permissions mean nothing to root."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    try:
        if is_root:
            os.seteuid(65534)
    except OSError:
        pytest.skip("root cannot become another user here")
    try:
        yield
    finally:
        if is_root:
            os.seteuid(0)


@pytest.mark.parametrize("ended", ["cleanly", "in a crash"])
def test_a_read_only_archive_can_be_exported(recorded, export, highveld, config, ended):
    recorded.do("buy 7 NPN market")
    expected = export("fills")
    if ended == "cleanly":
        recorded.stop()
    with tempfile.TemporaryDirectory() as name:
        archive = Path(name)
        for path in (config, recorded.path, *recorded.path.parent.glob("*-wal")):
            Path(shutil.copy(path, archive)).chmod(0o644)
        edit(archive / config.name, '"records"', '"."')
        archive.chmod(0o555)
        with without_privilege():
            ran = highveld("export", "fills", "--date", DAY, "--config", archive / config.name)
        archive.chmod(0o755)
    assert ran == expected


def test_a_workbook_holds_what_the_csv_does(recorded, export, tmp_path):
    recorded.do("buy 10 NPN @ 351100")
    export("orders", "--format", "xlsx", "--output", tmp_path / "day.xlsx")
    row = dict(zip(*load_workbook(tmp_path / "day.xlsx")["orders"].values, strict=True))
    assert list(row) == list(records_in(export("orders"))[0])
    assert (row["quantity"], row["price"], row["value"], row["account"]) == (10, 351_100, 35_110, "1001")
