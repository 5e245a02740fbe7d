"""The screen is drawn and takes keys before the daily files are read, and the links wait for those."""

import os
import sys
from contextlib import closing

from tests.terminal.rig import ENTER, F12, Workstation

SLOW_FILES = """
import os
from workstation.cli import main
from workstation.files_watch import FilesWatch

def read_when_let(watch, read=FilesWatch._read):
    open(os.environ["GATE"]).close()
    return read(watch)

FilesWatch._read = read_when_let
main()
"""


def test_kill_is_heard_while_the_files_are_read_and_no_link_connects_until_they_have_been(settings, tmp_path):
    os.mkfifo(gate := tmp_path / "gate")
    with closing(Workstation(settings, tmp_path, program=(sys.executable, "-c", SLOW_FILES), GATE=str(gate))) as desk:
        desk.shows("F2 Trade", "Waiting for the feed.")
        assert "nothing heard" not in desk.text
        desk.type(f"{F12}:reconnect{ENTER}")
        desk.shows("KILLED", "Reconnecting")
        assert (desk.requests(), desk.tap.heard) == ([], [])
        gate.write_text("")
        desk.ready()
        assert "KILLED" in desk.text
