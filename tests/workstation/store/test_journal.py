"""The journal outlives the code: old journals open whole, and no stored name changes."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import get_args

import msgspec.inspect
import pytest

from protocol.model.events import Event
from tests.world import MORNING
from workstation.store import settings
from workstation.store.journal import FORMAT
from workstation.store.records import open_records

HERE = Path(__file__).parent


@pytest.fixture
def sample(config):
    (config.parent / "records").mkdir()
    with closing(sqlite3.connect(config.parent / "records" / "journal.sqlite")) as db:
        db.executescript((HERE / "format_1.sql").read_text("utf-8"))
    return config


def test_each_format_keeps_a_sample():
    assert all((HERE / f"format_{number}.sql").exists() for number in range(1, FORMAT + 1))


def test_format_1_opens_whole(sample):
    with open_records(settings.load(sample), MORNING) as (journal, desk):
        assert {type(entry.event) for entry in journal.replay()} == set(get_args(Event))
        assert not desk.killed


def test_format_1_still_means_what_it_meant(sample, highveld):
    def export(table):
        return highveld("export", table, "--config", sample, "--date", "2027-01-12", "--format", "json")

    assert export("orders").column("quantity") == [10, 400, 2000, 5, 5, 5, 7, 1, 1]
    assert export("orders").column("filled") == [10, 0, 0, 0, 5, 5, 0, 0, 0]
    position = export("positions").rows[0]
    assert (position["symbol"], position["quantity"], position["realised"]) == ("NPN", 90, "120.00")
    assert len(export("audit").rows) == (HERE / "format_1.sql").read_text("utf-8").count('INTO "entries"')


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
