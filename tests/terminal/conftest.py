"""One still exchange serves all the tests of a file, as a process is slow to start."""

import sys

import pytest

from tests.terminal.rig import practice_exchange

collect_ignore_glob = ["*.py"] if sys.platform == "win32" else []


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    with practice_exchange(tmp_path_factory.mktemp("exchange"), "--quiet") as settings:
        yield settings
