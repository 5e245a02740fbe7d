"""The watchlists' file: its format, and that nothing in it is ever lost."""

import errno
import os
from pathlib import Path

import pytest

from protocol.desk.wishes import InputError
from tests.world import practice_settings
from workstation.store.watchlists import WatchlistFile, watchlists_path

FORMAT_1 = Path(__file__).with_name("watchlists_format_1.toml").read_text("utf-8")
LISTS = {
    "Grain": ["WMAZ MAR27", "WMAZ MAR27/MAY27", "commodities:WMAZ MAR27 3600 C"],
    'Kliënte "A"': ["NPN", "equities:1042"],
    "Empty": [],
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "watchlists.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_format_1_is_read_however_an_editor_saved_it(path, encoding):
    path.write_text(FORMAT_1, encoding, newline="\r\n")
    assert WatchlistFile(path).load() == LISTS


def test_format_1_is_what_is_written_and_its_folder_is_made(tmp_path):
    store = WatchlistFile(tmp_path / "new" / "watchlists.toml")
    assert store.load() is None
    store.save(LISTS)
    assert [each.read_text("utf-8") for each in (tmp_path / "new").iterdir()] == [FORMAT_1]


def test_entries_are_tidied_and_hold_no_control_character(path):
    path.write_text('format = 1\n[[watchlist]]\nname = "a\\u001b[2J"\ninstruments = [" NPN ", "NPN", "", "A  B"]')
    assert WatchlistFile(path).load() == {"a [2J": ["NPN", "A B"]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format = 2\ncolumns = []", "is in format 2, and this Highveld reads format 1"),
        ("", "must start with the line `format = 1`"),
        ("format = true", "must start with the line `format = 1`"),
        (FORMAT_1[:-3], "cannot be read"),
        (FORMAT_1.replace("instruments", "instrument"), "unknown field `instrument`"),
        (FORMAT_1.replace('"NPN"', "7"), "Expected `str`"),
        (FORMAT_1.replace("Empty", "Grain"), "two watchlists are called Grain"),
        (FORMAT_1.replace("Empty", " "), "a watchlist has no name"),
        ("format = 1\nx = " + "[" * 5000, "nested too deeply"),
        ("format = " + "9" * 5000, "cannot be read"),
        ("\0\0\0\0", "is not a text file"),
    ],
    ids=lambda value: value[:24],
)
def test_a_damaged_or_newer_file_is_named_and_never_overwritten(path, text, cause):
    path.write_text(text, "utf-8")
    for attempt in (WatchlistFile(path).load, lambda: WatchlistFile(path).save(LISTS)):
        with pytest.raises(InputError, match=cause) as refusal:
            attempt()
        assert str(path) in str(refusal.value)
    assert path.read_text("utf-8") == text


def test_a_full_disk_leaves_the_old_file_whole_and_no_draft(path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path.write_text(FORMAT_1, "utf-8")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left on device"):
        WatchlistFile(path).save({})
    assert [each.read_text("utf-8") for each in path.parent.iterdir()] == [FORMAT_1]


def test_a_link_is_written_through_and_a_broken_one_is_left(path, tmp_path):
    shared = tmp_path / "shared.toml"
    path.symlink_to(shared)
    with pytest.raises(InputError, match="it is not a file"):
        WatchlistFile(path).save(LISTS)
    shared.write_text("format = 1")
    WatchlistFile(path).save(LISTS)
    assert (path.is_symlink(), shared.read_text("utf-8")) == (True, FORMAT_1)


def test_practice_keeps_its_own_apart_from_the_records_of_one_run_and_from_live_ones(tmp_path):
    one, other = (practice_settings()._replace(records=tmp_path / name) for name in ("one", "other"))
    assert watchlists_path(one) == watchlists_path(other)
    assert watchlists_path(one._replace(practice=False)) == tmp_path / "one" / "watchlists.toml"
