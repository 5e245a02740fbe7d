"""The journal outlives the code: old journals open whole, and no stored name changes."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import get_args

import msgspec.inspect
import pytest

from protocol.model.events import Event, StepSent
from protocol.model.tasks import Task
from tests.world import MORNING
from workstation.store import settings
from workstation.store.journal import FORMAT
from workstation.store.records import open_records

HERE = Path(__file__).parent


def restore(name, config):
    shutil.rmtree(records := config.parent / "records", ignore_errors=True)
    records.mkdir()
    with closing(sqlite3.connect(records / "journal.sqlite")) as db:
        db.executescript((HERE / name).read_text("utf-8"))
    return config


@pytest.fixture
def sample(config):
    return restore("format_1.sql", config)


def test_each_format_keeps_a_sample():
    assert all((HERE / f"format_{number}.sql").exists() for number in range(1, FORMAT + 1))


def test_format_1_opens_whole(config):
    events = []
    for path in HERE.glob("format_1*.sql"):
        with open_records(settings.load(restore(path.name, config)), MORNING) as (journal, desk):
            events += [entry.event for entry in journal.replay()]
            assert not desk.killed
    assert set(map(type, events)) == set(get_args(Event))
    assert {type(event.task) for event in events if isinstance(event, StepSent)} == set(get_args(Task))


def test_format_1_still_numbers_and_allocates_its_deals_as_it_did(config, highveld):
    restore("format_1_deals.sql", config)
    rows = highveld("export", "allocations", "--config", config, "--date", "2027-01-12", "--format", "json").rows
    assert [(row["deal"], row["account"], row["quantity"], row["status"]) for row in rows] == [
        (1, "ABC101", 50, "done"),
        (1, "ABC102", 30, "done"),
        (1, "ABC108", 20, "done"),
        (2, "ABC103", 39, "done"),
        (2, "ABC104", 26, "refused"),
        (34, "2001", 7, "instruction"),
        (34, "2002", 3, "instruction"),
        (17, "ABC105", 1, "done"),
        (17, "ABC106", 1, "done"),
        (17, "ABC109", 24, "waiting"),
    ]


def test_format_1_still_means_what_it_meant(sample, highveld):
    def export(table):
        return highveld("export", table, "--config", sample, "--date", "2027-01-12", "--format", "json")

    assert export("orders").column("quantity") == [10, 400, 2000, 5, 5, 5, 7, 1, 1]
    assert export("orders").column("filled") == [10, 0, 0, 0, 5, 5, 0, 0, 0]
    position = export("positions").rows[0]
    assert (position["symbol"], position["quantity"], position["realised"]) == ("NPN", 90, "120.00")
    assert len(export("audit").rows) == (HERE / "format_1.sql").read_text("utf-8").count('INTO "entries"')


def test_format_1_still_holds_its_certificates_and_their_reservations(config, highveld):
    restore("format_1_silos.sql", config)
    rows = highveld("export", "certificates", "--config", config, "--date", "2027-01-12", "--format", "json").rows
    assert [(row["certificate"], row["account"], row["remaining"], row["status"], row["claim"]) for row in rows] == [
        (700123, "ABC101", 4, "verified", "on offer in order 1"),
        (750000, "PRAC", 10, "verified", "reserved for tender 2"),
    ]


def stored_names(kind):
    """A line for each record and each set of words that can be stored. A field with a default ends in `?`."""
    if isinstance(kind, msgspec.inspect.StructType):
        fields = (field.encode_name + ("" if field.required else "?") for field in kind.fields)
        yield f"{kind.tag or kind.cls.__name__}: {', '.join(sorted(fields))}".rstrip()
        inner = [field.type for field in kind.fields]
    elif isinstance(kind, msgspec.inspect.EnumType):
        yield f"{kind.cls.__name__}: {' | '.join(sorted(kind.cls))}"
        inner = []
    else:
        inner = [*getattr(kind, "types", ()), *filter(None, [getattr(kind, "item_type", None)])]
    for each in inner:
        yield from stored_names(each)


def test_no_stored_name_changes():
    """Add to the list freely, but a new field needs a default, and nothing is ever renamed or taken out."""
    pinned = (HERE / "stored_names.txt").read_text("utf-8").splitlines()
    assert sorted(set(stored_names(msgspec.inspect.type_info(Event)))) == pinned


def test_format_1_still_holds_its_strategies_premiums_and_rfq_deals(config, highveld):
    restore("format_1_derivatives.sql", config)
    rows = highveld("export", "positions", "--config", config, "--date", "2027-01-12", "--format", "json").rows
    assert [(row["symbol"], row["quantity"], row["average"][:6]) for row in rows] == [
        ("USDZAR MAR27", 104, "18.500"),
        ("USDZAR JUN27", -4, "18.649"),
        ("EURZAR MAR27 20 C", 2, "0.4143"),
    ]
