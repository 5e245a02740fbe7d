"""Rows that are painted straight to the terminal are, cell for cell, what Textual would have painted."""

import re
import signal
from contextlib import closing

import pyte
import pytest

from tests.terminal.rig import DOWN, ENTER, ESC, Workstation

SIZE = (100, 26)


def cells(output):
    """With their colours, but for the clock's row and the round trips'."""
    screen = pyte.Screen(*SIZE)
    pyte.ByteStream(screen).feed(re.sub(rb"\x1b\[[<>]\d*u", b"", output))
    return {(x, y, screen.buffer[y][x]) for x in range(SIZE[0]) for y in range(1, SIZE[1] - 1)}


@pytest.mark.parametrize(("environment", "size"), [({}, 77), ({"NO_COLOR": "1"}, 78)], ids=["colour", "no colour"])
def test_a_full_repaint_changes_nothing_even_beside_a_dialog(settings, tmp_path, environment, size):
    with closing(Workstation(settings, tmp_path, size=SIZE, **environment)) as desk:
        desk.ready()
        # A notice would change the strip's height, and Textual would paint everything afresh.
        desk.shows("Waiting for us")
        desk.type(":dismiss all" + ENTER)
        desk.type(":theme light" + ENTER + "/npn" + ENTER + "t")
        desk.shows("Ticket")
        desk.type(ESC)
        desk.until(lambda: "Ticket" not in desk.text)
        desk.type(f"{DOWN * (size - 74)}{size}b")
        desk.shows("BUY")
        with desk.tap.held_up:
            desk.type(f"{ENTER}ts")
            desk.shows("Ticket", "Esc discard ─")
        # The exchange's answer changes a row of the ladder that the ticket partly covers.
        desk.shows(f"B{size}·#", "Working: order")
        # The clock is the first thing in a frame, so when it next moves, the frame before is whole.
        header = desk.text.partition("\n")[0]
        desk.until(lambda: not desk.text.startswith(header))
        painted = len(desk.output)
        desk.process.send_signal(signal.SIGCONT)
        desk.until(lambda: b"? help" in re.sub(rb"\x1b\[[\d;]*m", b"", desk.output[painted:]))
        assert not sorted(cells(desk.output[:painted]) ^ cells(desk.output))
