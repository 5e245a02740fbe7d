"""Fixtures for the workstation's commands and records."""

import sys
from contextlib import ExitStack

import pytest

from tests.workstation.loopback import Ran, open_venue
from tests.world import PORTS, World
from workstation.cli import main
from workstation.practice.settings_file import settings_text
from workstation.store import lines, settings
from workstation.store.records import open_records


@pytest.fixture
def highveld(monkeypatch, capfd):
    """Runs the command. Whatever it is given, it must not crash."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["highveld", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        ran = Ran(ending.value.code, *capfd.readouterr())
        assert "internal error" not in ran.err
        return ran

    return run


@pytest.fixture
def venue(tmp_path):
    with open_venue(tmp_path / "practice.toml") as venue:
        yield venue


@pytest.fixture
def batch(highveld, venue, tmp_path, monkeypatch):
    """Runs `batch` on some lines. A function among them is called when its turn comes, while `batch` waits."""
    read_lines = lines.read_lines

    def run(*steps, flags=()):
        def with_pauses(descriptor):
            for step, line in zip(steps, read_lines(descriptor), strict=True):
                if callable(step):
                    step()
                yield line

        path = tmp_path / "orders.txt"
        path.write_text("".join("\n" if callable(step) else f"{step}\n" for step in steps), "utf-8")
        with monkeypatch.context() as patch:
            patch.setattr(lines, "read_lines", with_pauses)
            return highveld("batch", path, "--config", venue.settings, *flags)

    return run


@pytest.fixture
def run(highveld, market, tmp_path):
    """Runs `batch` on some lines, against the `market` that the test's module provides."""

    def run(*lines, flags=()):
        (path := tmp_path / "orders.txt").write_text("\n".join(lines))
        return highveld("batch", path, "--config", market.settings, *flags)

    return run


@pytest.fixture
def config(tmp_path):
    """Settings for the socket-free world. Nothing listens at their addresses, so they are only ever loaded."""
    path = tmp_path / "world.toml"
    path.write_text(settings_text({place: f"127.0.0.1:{port}" for place, port in PORTS.items()}, "records"))
    return path


class RecordedWorld(World):
    """A world whose workstation opens its records from the disk at each start, as the real one does."""

    def __init__(self, config):
        self.config = config
        self.path = config.parent / "records" / "journal.sqlite"
        self._open = ExitStack()
        super().__init__()

    def start(self):
        self.stop()
        self.settings = settings.load(self.config)
        self.journal, _ = self._open.enter_context(open_records(self.settings, self.clock.now()))
        super().start()

    def stop(self):
        self._open.close()


@pytest.fixture
def recorded(config):
    world = RecordedWorld(config).ready()
    yield world
    world.stop()
