"""`highveld close`, against practice exchanges on loopback."""

import csv
import errno
import json
import os

import openpyxl
import pytest

from tests.workstation.grain_market import open_market
from tests.workstation.loopback import closed_port, edit
from workstation.store.records import lock

TABLES = ("orders", "fills", "positions", "deals", "allocations", "certificates", "tenders", "audit")


@pytest.fixture
def close(highveld, venue):
    return lambda *flags: highveld("close", "--config", venue.settings, *flags)


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_a_clean_day_is_recovered_written_and_left_as_it_is(close, batch, highveld, venue, tmp_path):
    batch("buy 100 NPN market !", "buy 7 NPN @ 351000", "alert NPN position below 50")
    venue.fault("bust_last_fill")
    venue.cancel_on_hangup()
    before, alerts = venue.states, (venue.records / "alerts.toml").read_text()
    ran = close()
    (folder,) = (venue.records / "exports").iterdir()
    assert (ran.status, venue.states) == (0, before)
    assert (venue.records / "alerts.toml").read_text() == alerts
    assert "Still working: order 2, buy 7 NPN @ 351000" in ran.out
    assert (folder / "report.txt").read_text() == ran.out
    assert rows_of(folder / "fills.csv")[-1]["status"] == "cancelled"
    for table in ("orders", "fills", "positions"):
        exported = highveld("export", table, "--config", venue.settings).out
        assert (folder / f"{table}.csv").read_text().splitlines() == exported.splitlines()

    first = rows_of(folder / "totals.csv")
    assert (close().status, rows_of(folder / "totals.csv")) == (0, first)
    assert {path.name for path in folder.iterdir()} == {"report.txt", "totals.csv", *(f"{t}.csv" for t in TABLES)}


def test_with_a_link_down_it_writes_what_the_journal_has(close, batch, venue, tmp_path):
    batch("buy 100 NPN market !")
    with closed_port() as nowhere:
        edit(venue.settings, venue.settings.read_text().split('address = "')[1].split('"')[0], nowhere)
        ran = close("--timeout", 0.1, "--format", "xlsx", "--output", tmp_path / "day")
    assert (ran.status, "Not recovered: the equities gateway: cannot reach" in ran.out) == (1, True)
    totals = list(openpyxl.load_workbook(tmp_path / "day" / "totals.xlsx").active.values)
    assert totals[1][:4] + totals[1][5:6] == ("fills", "equities", "1001", "buy", 100)


def test_an_unallocated_deal_fails_it_and_no_order_is_lost_to_cancel_on_disconnect(highveld, tmp_path):
    with open_market(tmp_path / "grain.toml") as market:
        (lines := tmp_path / "lines.txt").write_text(f"buy 5 {market.maize} @ 3590\nsell 1 {market.wheat} @ 4100.40\n")
        highveld("batch", lines, "--config", market.settings)
        edit(market.settings, 'protocol = "nutron"', 'protocol = "nutron"\ncancel_on_disconnect = true')
        ran = highveld("close", "--config", market.settings, "--format", "json", "--output", tmp_path / "day")
        assert [order.leaves for order in market.truth.orders()] == [5, 0]
    assert (ran.status, f"Unallocated: deal 1, sell 1 {market.wheat} @ 4100.4." in ran.out) == (1, True)
    assert json.loads((tmp_path / "day" / "deals.json").read_text())["value"] == "205020.00"


def test_a_full_disk_leaves_the_last_close_as_it_was(close, tmp_path, monkeypatch):
    (folder := tmp_path / "day").mkdir()
    (folder / "orders.csv").write_text("earlier")
    sync = os.fsync

    def fill_up(descriptor):
        if (folder / ".totals.csv.new").exists():
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        sync(descriptor)

    monkeypatch.setattr(os, "fsync", fill_up)
    ran = close("--output", folder)
    assert (ran.status, "totals.csv: No space left" in ran.err) == (1, True)
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"orders.csv": "earlier"}


def test_it_does_not_log_on_past_a_lock_a_damaged_journal_or_a_wrong_flag(close, venue):
    with lock(venue.records):
        assert "is in use by process" in close().err
    assert "it is a file" in close("--output", venue.settings).err
    assert close("--timeout", 0).status == 2
    (venue.records / "journal.sqlite").write_bytes(b"damaged" * 1000)
    assert "is damaged" in close().err
    assert ((venue.records / "journal.sqlite").exists(), venue.conduct.logons) == (True, 0)
