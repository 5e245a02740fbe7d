"""The settings that `highveld exchange` writes."""

import tomllib
from datetime import UTC, datetime

import pytest

from protocol.venue.exchange import Service
from protocol.venue.feed.lines import Line
from protocol.venue.places import FxLine, FxService
from workstation.errors import UsageError
from workstation.practice.settings_file import settings_text, write_settings

ADDRESSES = dict.fromkeys([*Service, *Line], "127.0.0.1:1")
NOW = datetime(2027, 1, 11, 8, tzinfo=UTC)


def records(path):
    write_settings(path, ADDRESSES, NOW)
    return path.parent / tomllib.loads(path.read_text())["storage"]["directory"]


def test_each_start_names_fresh_records_and_leaves_the_old(tmp_path):
    first = records(tmp_path / "practice.toml")
    first.mkdir()
    second = records(tmp_path / "practice.toml")
    assert (first.exists(), second.exists(), second.parent) == (True, False, tmp_path)


def daily(path):
    write_settings(path, ADDRESSES, NOW, daily={"Firms.csv": b"one", "Indices.csv": b"two"})
    return path.parent / tomllib.loads(path.read_text())["files"]["directory"]


def test_each_start_writes_fresh_daily_files_and_clears_away_its_last(tmp_path):
    path = tmp_path / "practice.toml"
    first, second = daily(path), daily(path)
    assert (first != second, set(tmp_path.iterdir())) == (True, {path, second})
    assert (second / "Indices.csv").read_bytes() == b"two"


@pytest.mark.parametrize("name", ["Firms.csv", "notes.txt"])
def test_daily_files_that_were_edited_or_added_to_are_kept(tmp_path, name):
    first = daily(tmp_path / "practice.toml")
    (first / name).write_bytes(b"mine")
    daily(tmp_path / "practice.toml")
    assert [(first / each).read_bytes() for each in (name, "Indices.csv")] == [b"mine", b"two"]


def test_a_file_that_it_did_not_write_is_left_alone(tmp_path):
    path = tmp_path / "live.toml"
    path.write_text("[dealer]\n")
    with pytest.raises(UsageError, match="did not write it"):
        daily(path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("[dealer]\n", [path])


def test_a_path_that_cannot_be_written_is_named(tmp_path):
    with pytest.raises(UsageError, match=r"Cannot write .*missing.*a folder that you can write to"):
        records(tmp_path / "missing" / "practice.toml")


def test_the_commodities_gateway_is_written_only_when_asked_for():
    addresses = ADDRESSES | {Service.NUTRON: "127.0.0.1:2"}
    without, with_it = (tomllib.loads(settings_text(addresses, "records", commodities=on)) for on in (False, True))
    gateway = with_it["gateways"].pop("commodities")
    assert with_it == without
    assert (gateway["protocol"], gateway["address"], gateway["market"]) == ("nutron", "127.0.0.1:2", 2)


def test_the_currencies_gateway_and_feed_are_written_only_when_asked_for():
    addresses = ADDRESSES | dict.fromkeys([*FxService, *FxLine], "127.0.0.1:2")
    without, with_it = (tomllib.loads(settings_text(addresses, "records", currencies=on)) for on in (False, True))
    gateway, feed = with_it["gateways"].pop("currencies"), with_it["feeds"].pop("currencies")
    assert with_it == without
    assert (gateway["protocol"], gateway["address"], gateway["comp_id"]) == ("native-enhanced", "127.0.0.1:2", "PRAC03")
    assert (feed["gateway"], feed["a"]["group"], feed["b"]["address"]) == ("currencies", "3", "127.0.0.1:2")
