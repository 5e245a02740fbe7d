"""The records folder: whose it is, what happens when it is damaged or cannot be written, and replay over days."""

import os
import sqlite3
import zlib
from contextlib import closing
from datetime import date
from random import Random

import pytest

from protocol.desk.tables import TABLES
from protocol.model import events as e
from tests.world import MORNING
from workstation.errors import CommandError, UsageError
from workstation.store import settings
from workstation.store.journal import Journal
from workstation.store.records import lock, open_records, rebuild

A_DAY = 86_400


def execute(path, *statement):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(*statement).fetchall()


def refusal_to_open(config, kind=CommandError):
    before = (config.parent / "records" / "journal.sqlite").read_bytes()
    with pytest.raises(kind) as refusal, open_records(settings.load(config), MORNING):
        pass
    assert (config.parent / "records" / "journal.sqlite").read_bytes() == before
    return str(refusal.value)


def test_the_lock_names_its_holder_and_is_free_afterwards(tmp_path):
    with lock(tmp_path), pytest.raises(CommandError, match=f"in use by process {os.getpid()} on "), lock(tmp_path):
        pass
    with lock(tmp_path):
        pass


def test_a_folder_that_cannot_be_made_names_the_setting(config):
    with pytest.raises(CommandError, match=r"storage\.directory"), lock(config / "records"):
        pass


@pytest.mark.parametrize(
    ("was", "now", "said"),
    [
        ("PRAC01", "PRAC02", "is PRAC01, but the settings say PRAC02"),
        ("practice = true", "", "is practice, but the settings say live"),
        ("equities", "shares", "is equities, but the settings say shares"),
    ],
)
def test_a_journal_with_another_identity_is_refused(recorded, config, was, now, said):
    recorded.stop()
    config.write_text(config.read_text().replace(was, now))
    assert said in refusal_to_open(config, UsageError)


def test_each_journal_has_a_tag_of_its_own_in_its_client_ids(recorded):
    tag = recorded.journal.tag()
    assert recorded.restart().do("buy 1 NPN market").client_id.startswith(tag)
    assert Journal(None).tag() != tag


def test_a_newer_format_is_refused_and_left_alone(recorded, config):
    recorded.stop()
    execute(recorded.path, "PRAGMA user_version = 2")
    assert "Use a newer one" in refusal_to_open(config)


def test_a_sound_entry_of_an_unknown_kind_is_not_taken_for_damage(recorded, config):
    recorded.stop()
    at, event = MORNING.isoformat(), '{"event":"allocation"}'
    row = (at, event, zlib.crc32((at + event).encode()))
    execute(recorded.path, "INSERT INTO entries (at, event, checksum) VALUES (?, ?, ?)", row)
    assert "newer Highveld" in refusal_to_open(config)


DAMAGE = {
    "emptied": lambda path: path.write_bytes(b""),
    "overwritten": lambda path: path.write_bytes(b"Dear Sir," * 999),
    "cut short": lambda path: os.truncate(path, path.stat().st_size // 2),
    "a page wiped": lambda path: path.write_bytes(path.read_bytes()[:-4096] + bytes(4096)),
    "a digit changed": lambda path: path.write_bytes(path.read_bytes().replace(b'"quantity":10', b'"quantity":90')),
    "a time changed": lambda path: execute(path, "UPDATE entries SET at = '2027-01-12T09:00+02:00' WHERE number = 3"),
    "an entry lost": lambda path: execute(path, "DELETE FROM entries WHERE number = 5"),
    "every entry lost": lambda path: execute(path, "DELETE FROM entries"),
    "a table lost": lambda path: execute(path, "DROP TABLE days"),
    "a day garbled": lambda path: execute(path, "UPDATE days SET day = 'soon'"),
    "another database": lambda path: execute(path, "PRAGMA user_version = 0"),
    "only the log left": lambda path: path.rename(f"{path}-wal"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_journal_is_set_aside_and_today_is_recovered_under_the_kill_switch(recorded, damage):
    recorded.do("buy 10 NPN market")
    recorded.do("buy 20 NPN @ 351100")
    recorded.stop()
    DAMAGE[damage](recorded.path)
    (damaged,) = (path.read_bytes() for path in recorded.path.parent.glob("journal.*"))

    recorded.restart().until(lambda: not recorded.desk.blotter.live)
    (kept,) = recorded.path.parent.glob("damaged-*")
    assert kept.read_bytes() == damaged
    assert kept.stem in recorded.desk.unseen[0].text
    assert [order.state for order in recorded.desk.blotter.orders.values()] == ["filled", "cancelled"]
    assert [position.quantity for position in recorded.desk.blotter.positions.values()] == [10]
    assert recorded.restart().desk.killed
    recorded.do("resume")
    assert not recorded.restart().desk.killed


def test_a_crash_just_after_setting_one_aside_still_starts_killed(recorded):
    recorded.stop()
    recorded.path.rename(recorded.path.with_name("damaged-20270112-104200-000000.sqlite"))
    assert recorded.restart().desk.killed


def test_a_crash_while_the_first_journal_is_made_is_no_damage(config):
    (config.parent / "records").mkdir()
    (config.parent / "records" / "journal.new").write_bytes(b"SQLite")
    with open_records(settings.load(config), MORNING) as (_, desk):
        assert not desk.killed


def test_no_changed_byte_crashes_the_start_or_changes_an_order(recorded, config):
    recorded.do("buy 10 NPN market")
    recorded.stop()
    sound, loaded, random = recorded.path.read_bytes(), settings.load(config), Random(1)
    used = [index for index, byte in enumerate(sound) if byte]
    for attempt in range(150):
        folder, changed = config.parent / str(attempt), bytearray(sound)
        changed[random.choice(used)] = random.randrange(256)
        folder.mkdir()
        (folder / "journal.sqlite").write_bytes(changed)
        try:
            with open_records(loaded._replace(records=folder), MORNING) as (_, desk):
                assert all(
                    order.terms == recorded.desk.blotter.orders[1].terms for order in desk.blotter.orders.values()
                )
        except CommandError:
            continue


@pytest.fixture(params=["locked", "moved away", "disk full"])
def outage(request, recorded):
    """Functions that begin and end a time in which the journal cannot be written."""
    path, away = recorded.path, recorded.path.with_name("away")
    if request.param == "locked":
        with closing(sqlite3.connect(path)) as rival:
            yield lambda: rival.execute("BEGIN IMMEDIATE"), rival.rollback
    elif request.param == "moved away":
        if os.name != "posix":
            pytest.skip("an open file cannot be moved here")
        yield lambda: path.rename(away), lambda: away.rename(path)
    else:

        def fill_the_disk():
            recorded.journal._db.execute("PRAGMA max_page_count = 1")
            recorded.station.recorder.record(e.Noted("test", "x" * 9000))

        yield fill_the_disk, lambda: recorded.journal._db.execute("PRAGMA max_page_count = 1000000")


def test_while_the_journal_cannot_be_written_only_cancels_go_and_nothing_is_lost_afterwards(recorded, outage):
    begin, end = outage
    order = recorded.do("buy 20 NPN @ 351100")
    begin()
    for line in ("buy 5 NPN @ 351100", "amend 1 30"):
        assert "NOT RECORDING" in recorded.submit(line).review.refusal
    recorded.do("cancel 1")
    assert (order.state, len(recorded.truth.orders())) == ("cancelled", 1)

    end()
    recorded.until(lambda: not recorded.station.not_recording)
    assert recorded.do("buy 5 NPN @ 351100").number == 2
    with closing(Journal(recorded.path, read_only=True)) as saved:
        orders = rebuild(recorded.settings, saved.replay()).blotter.orders
    assert [order.state for order in orders.values()] == ["cancelled", "working"]


def test_a_reader_sees_the_journal_as_it_was_and_never_holds_up_the_writer(recorded):
    with closing(Journal(recorded.path, read_only=True)) as reader:
        before = list(reader.replay())
        recorded.do("buy 1 NPN market")
        assert list(reader.replay()) == before


def picture(desk):
    tables = {name: table.rows(desk) for name, table in TABLES.items()}
    ledger = (desk.day, desk.ledger.spent, {1: 0, 2: 0} | desk.ledger.marks("equities"))
    return tables, ledger, desk.killed, desk.unseen, desk.audited_limits, desk.blotter.free_numbers(2)


def test_a_replay_from_a_day_that_began_afresh_gives_the_same_desk_as_one_from_the_start(recorded):
    days = [
        ["buy 10 NPN market"],
        ["buy 5 NPN market", "buy 7 SOL @ 11800 gtc"],
        ["sell 3 NPN market"],
        ["cancel all"],
        ["kill"],
        ["resume", "buy 1 NPN market"],
        ["sell 2 AGL market"],
        ["buy 4 MTN @ 12000 gtc"],
    ]
    for lines in days:
        for line in lines:
            recorded.do(line)
        recorded.station.see_notices(len(recorded.desk.unseen))
        recorded.restart(away=A_DAY)

    journal, starts = recorded.journal, set()
    for day in journal.days():
        short, whole = list(journal.replay(day)), journal.read(range(1, journal.span(day).stop))
        assert picture(rebuild(recorded.settings, short)) == picture(rebuild(recorded.settings, whole))
        starts.add(short[0].event.day)
    assert starts == {date(2027, 1, day) for day in (12, 13, 16, 18, 19)}
