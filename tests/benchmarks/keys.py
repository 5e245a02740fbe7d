"""From Enter at a real terminal to the order's bytes at the gateway, beside a relay that does the least possible."""

import statistics
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

ORDERS = 200
_REST = 0.02
"""Between keys, so that the staged order is drawn and the gateway's throttle is never reached."""

_RELAY = r"""
import os, socket, sqlite3, sys, tty

tty.setraw(0)
journal = sqlite3.connect(sys.argv[1], isolation_level=None)
journal.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE entries (frame BLOB)")
gateway = socket.create_connection(("127.0.0.1", int(sys.argv[2])))
gateway.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
frame = b"\x02\x69\x00D" + bytes(104)
print("ready", flush=True)
while keys := os.read(0, 4096):
    if b"\r" in keys:
        journal.execute("INSERT INTO entries VALUES (?)", (frame,))
        gateway.sendall(frame)
"""


def measure() -> list[str]:
    if sys.platform == "win32":
        return ["Key to wire: needs a pseudo-terminal, which Windows lacks."]
    from tests.terminal.rig import Tap, Terminal, Workstation, practice_exchange

    with (
        tempfile.TemporaryDirectory() as name,
        practice_exchange(folder := Path(name)) as settings,
        closing(Workstation(settings, folder)) as desk,
        closing(Tap()) as tap,
        closing(Terminal([sys.executable, "-c", _RELAY, folder / "relay.sqlite", str(tap.port)])) as relay,
    ):
        desk.ready()
        relay.shows("ready")
        # Far enough under the market to draw no warning, wherever it wanders.
        desk.type("\x1b[6~" * 4)
        ours, floor = [], []
        for quantity in range(1, ORDERS + 1):
            desk.type(f"{quantity}b")
            _rest(desk)
            ours.append(_time_enter(desk, desk.tap))
            _rest(desk)
            floor.append(_time_enter(relay, tap))
    (median, worst), (least, least_worst) = map(_percentiles, (ours, floor))
    return [
        f"Key to wire, {ORDERS} orders on a moving market at 120×36:",
        f"  bare relay  median {least:5.2f} ms  99th percentile {least_worst:5.2f} ms",
        f"  Highveld    median {median:5.2f} ms  99th percentile {worst:5.2f} ms",
        f"  ratio       median {median / least:5.2f} ×   99th percentile {worst / least_worst:5.2f} ×",
    ]


def _rest(terminal):
    time.sleep(_REST)
    terminal.read(0)


def _time_enter(terminal, tap):
    from tests.terminal.rig import ENTER, NEW_ORDER

    before = len(tap.times(NEW_ORDER))
    pressed = time.monotonic()
    terminal.type(ENTER)
    # Asleep, this thread leaves the tap's free to stamp the order as it arrives.
    time.sleep(0.004)
    terminal.until(lambda: len(tap.times(NEW_ORDER)) > before)
    return (tap.times(NEW_ORDER)[before] - pressed) * 1000


def _percentiles(times):
    return statistics.median(times), statistics.quantiles(times, n=100)[98]
