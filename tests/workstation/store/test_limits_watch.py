"""Limits follow the settings file while the workstation runs."""

import os

import pytest

from tests.workstation.loopback import edit
from workstation.store.limits_watch import LimitsWatch


@pytest.fixture
def watch(recorded, config):
    # The file changes after it was loaded and before the watch begins, as it can during a password prompt.
    config.write_text(f"{config.read_text()}[limits]\nmax_position = 11\n")
    watch = LimitsWatch(recorded.settings, recorded.station.recorder)
    watch.check()
    return watch


def position_limit(world):
    return world.desk.limits.in_force().get("limits.max_position")


def test_a_change_made_during_the_start_is_not_missed(watch, recorded):
    assert (position_limit(recorded), recorded.desk.unseen) == ("11", [])


def test_a_change_with_the_same_size_and_time_is_not_missed(watch, recorded, config):
    before = config.stat()
    edit(config, "position = 11", "position = 10")
    os.utime(config, ns=(before.st_atime_ns, before.st_mtime_ns))
    watch.check()
    assert position_limit(recorded) == "10"


@pytest.mark.parametrize(("checks", "notices"), [(1, 0), (5, 1)], ids=["in the middle of a save", "for good"])
def test_a_file_that_is_gone_keeps_the_old_limits(watch, recorded, config, checks, notices):
    config.unlink()
    for _ in range(checks):
        watch.check()
    assert position_limit(recorded) == "11"
    assert ["old limits stay in force" in notice.text for notice in recorded.desk.unseen] == [True] * notices


def test_a_change_to_anything_else_is_said_to_need_a_restart(watch, recorded, config):
    edit(config, '"agency"', '"principal"')
    watch.check()
    (notice,) = recorded.desk.unseen
    assert "Restart" in notice.text
