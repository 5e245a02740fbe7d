"""Cancel and kill, from the key to the gateway's socket, during a late join to 30,000 instruments and after it."""

import re
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from itertools import count
from pathlib import Path

from tests.benchmarks.wide_feed import INSTRUMENTS, MESSAGES_A_SECOND, ORDERS, TRADES

JOINS = 3
_DEALS_AFTER = 25
_REST = 0.015
_CANCELS = (b"F", b"q")
_COLOURS = re.compile(rb"\x1b\[[\d;]*m")

# The exchange's own small feed stays, so that there is something to place and cancel from the first moment.
_WIDE_FEED = """
[feeds.wide]
gateway = "equities"
comp_id = "WIDE01"
password = "unchecked"

[feeds.wide.a]
address = "127.0.0.1:{line}"
group = "1"
recovery = "127.0.0.1:{recovery}"
"""

# Keys only sample the loop, so the workstation also notes each callback that takes over a millisecond of processor.
_WATCHED = """
import asyncio, runpy, sys, time

log, run = open(sys.argv.pop(1), "w", buffering=1), asyncio.Handle._run

def timed(handle):
    began = time.thread_time()
    run(handle)
    if (took := time.thread_time() - began) > 0.001:
        task = getattr(handle._callback, "__self__", None)
        name = task.get_name() if isinstance(task, asyncio.Task) else ""
        print(time.monotonic(), took * 1000, "links" if name.startswith("workstation.") else "screen", file=log)

asyncio.Handle._run = timed
runpy.run_module("workstation", run_name="__main__")
"""


def measure() -> Iterator[str]:
    if sys.platform == "win32":
        yield "Late join: needs a pseudo-terminal, which Windows lacks."
        return
    yield (
        f"Late join to {INSTRUMENTS:,} instruments, {ORDERS:,} orders and {TRADES:,} trades, "
        f"at {MESSAGES_A_SECOND:,} messages a second, {JOINS} times:"
    )
    for kind in ("shares", "contracts"):
        command = [sys.executable, "-m", "tests.benchmarks.wide_feed", kind]
        times = defaultdict(list)
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1) as server:
            recovery = int(server.stdout.readline())
            for _ in range(JOINS):
                _join(server, recovery, times)
        yield f"  {kind}: ready in {statistics.median(times['ready']):.1f} s"
        for key in ("cancel", "F12"):
            (median, worst), (usual, usual_worst) = (
                (statistics.median(times[key, when]), max(times[key, when])) for when in ("joining", "after")
            )
            yield (
                f"    {key:6} × {len(times[key, 'joining']):3}  median {median:5.1f} ms, worst {worst:6.1f} ms;"
                f"  after it {usual:4.1f} and {usual_worst:5.1f} ms;  ratio of medians {median / usual:4.1f} ×"
            )
        for whose in ("links", "screen"):
            during, after = (max(times[whose, when], default=1) for when in ("joining", "after"))
            yield f"    longest step of the {whose:6} {during:6.1f} ms;  after it {after:5.1f} ms"


def _join(server, recovery, times):
    from tests.terminal.rig import PATIENCE, Workstation, practice_exchange

    with socket.socket(type=socket.SOCK_DGRAM) as holder:
        holder.bind(("127.0.0.1", 0))
        line = holder.getsockname()[1]
    with tempfile.TemporaryDirectory() as name, practice_exchange(folder := Path(name), "--quiet") as settings:
        more, log = _WIDE_FEED.format(line=line, recovery=recovery), folder / "steps"
        with closing(Workstation(settings, folder, more=more, program=[sys.executable, "-c", _WATCHED, log])) as desk:
            desk.shows("● 5 links")
            print(line, file=server.stdin)
            desk.shows("○ feed STALE")
            numbers, began, seen = count(1), time.monotonic(), len(desk.output)
            print("go", file=server.stdin)
            # Reading the whole screen would take this process's attention from the gateway's socket.
            while "● 6 links".encode() not in _COLOURS.sub(b"", desk.output[seen:]):
                assert time.monotonic() - began < PATIENCE, f"it never became ready:\n{desk.text}"
                seen = max(len(desk.output) - 200, seen)
                _deal(desk, numbers, times, "joining")
            ready = time.monotonic()
            times["ready"].append(ready - began)
            for _ in range(_DEALS_AFTER):
                _deal(desk, numbers, times, "after")
        for at, took, whose in map(str.split, log.read_text().splitlines()):
            if float(at) > began:
                times[whose, "joining" if float(at) < ready else "after"].append(float(took))


def _deal(desk, numbers, times, when):
    """Two orders. One is cancelled and the other killed."""
    from tests.terminal.rig import ENTER, F12, NEW_ORDER

    for number in (next(numbers), next(numbers)):
        _time(desk, f":buy {number} NPN @ 340000!{ENTER}", (NEW_ORDER,))
    desk.type(f":cancel {number}")
    times["cancel", when].append(_time(desk, ENTER, _CANCELS))
    times["F12", when].append(_time(desk, F12, _CANCELS))
    time.sleep(_REST)
    desk.type(f":resume{ENTER}")


def _time(desk, keys, kinds):
    time.sleep(_REST)
    desk.read(0)
    heard, before, pressed = desk.tap.heard, len(desk.tap.heard), time.monotonic()
    desk.type(keys)
    # Asleep, this thread leaves the tap's free to stamp the message as it arrives.
    time.sleep(0.004)
    desk.until(lambda: any(kind in kinds for kind, _ in heard[before:]))
    return (next(at for kind, at in heard[before:] if kind in kinds) - pressed) * 1000
