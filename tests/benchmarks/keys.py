"""From Enter at a real terminal to the order's bytes at the gateway, beside a relay that does the least possible."""

import statistics
import sys
import time
from contextlib import closing
from random import Random

from protocol.model.price import spaced
from tests.benchmarks.open_market import open_market

ORDERS = 600
RATE = 100_000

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


def measure():
    if sys.platform == "win32":
        yield "Key to wire: needs a pseudo-terminal, which Windows lacks."
        return
    with open_market(RATE) as market:
        ours, floor = time_orders(market, ORDERS)
        drawn = market.watch(1)
        _, rate = market.stop_feed()
    (median, worst), (least, least_worst) = map(percentiles, (ours, floor))
    yield f"Key to wire, {ORDERS} orders at {spaced(int(round(rate, -3)))} messages a second"
    yield f"  four ladders with every row changing, {drawn >> 10} KiB a second to the terminal"
    yield f"  bare relay             median {least:5.2f} ms  99th percentile {least_worst:5.2f} ms"
    yield f"  Highveld               median {median:5.2f} ms  99th percentile {worst:5.2f} ms"
    yield f"  to the relay's median  median {median / least:5.2f} ×   99th percentile {worst / least:5.2f} ×"


def time_orders(market, count):
    """Milliseconds for each order, and for the relay's that follows it. They fall at random in a frame."""
    from tests.terminal.rig import Tap, Terminal

    desk, random, ours, floor = market.desk, Random(1), [], []
    with (
        closing(Tap()) as tap,
        closing(Terminal([sys.executable, "-c", _RELAY, market.folder / "relay.sqlite", str(tap.port)])) as relay,
    ):
        relay.shows("ready")
        # Far enough under the market to draw no warning.
        desk.type("\x1b[B" * 8)
        for quantity in range(1, count + 1):
            desk.type(f"{quantity}b")
            market.watch(random.uniform(0.03, 0.08))
            ours.append(_time_enter(market, desk, desk.tap))
            market.watch(random.uniform(0.01, 0.03))
            floor.append(_time_enter(market, relay, tap))
    return ours, floor


def _time_enter(market, terminal, tap):
    from tests.terminal.rig import ENTER, NEW_ORDER, PATIENCE

    before = len(tap.times(NEW_ORDER))
    pressed = time.monotonic()
    terminal.type(ENTER)
    while len(tap.times(NEW_ORDER)) == before:
        market.watch(0.004)
        assert not market.went_stale, "datagrams were lost, as when the machine stalls, so orders now ask first"
        assert time.monotonic() < pressed + PATIENCE, "the order was not sent"
    return (tap.times(NEW_ORDER)[before] - pressed) * 1000


def percentiles(times):
    return statistics.median(times), statistics.quantiles(times, n=100)[98]
