"""Messages a second from MITCH bytes to books, beside the plainest loop that could do it and two other books."""

import gc
import os
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from protocol.mitch.feed import Feed, LineProfile
from protocol.model.ledger import Ledger
from protocol.model.link import Address
from protocol.model.price import spaced
from protocol.model.terms import Side
from tests.benchmarks import rivals
from tests.benchmarks.flow import Flow, packets

MESSAGES = 2_000_000
INSTRUMENTS = 200
ROUNDS = 5
TIMES_IN_A_CAPTURE = 10


def plain_loop(packets):
    """Gives the quantity left resting, as each way of building the books does."""
    book_plainly(packets, {}, halves := {})
    return sum(sum(half.values()) for half in halves.values())


def book_plainly(packets, orders, halves):
    """`unpack_from` into dicts, with no queue order, tape or checks."""
    add, delete, execute = (struct.Struct(f"<7x{fields}").unpack_from for fields in ("QBII2xq", "Q", "QI"))
    for packet in packets:
        at = 8
        for _ in range(packet[2]):
            kind = packet[at + 2]
            if kind == 0x41:
                order, side, quantity, instrument, limit = add(packet, at)
                half = halves.get(key := instrument << 8 | side)
                if half is None:
                    half = halves[key] = {}
                half[limit] = half.get(limit, 0) + quantity
                orders[order] = half, limit, quantity
            else:
                if kind == 0x44:
                    half, limit, taken = orders.pop(delete(packet, at)[0])
                else:
                    order, taken = execute(packet, at)
                    half, limit, quantity = orders.pop(order)
                    if quantity > taken:
                        orders[order] = half, limit, quantity - taken
                if left := half[limit] - taken:
                    half[limit] = left
                else:
                    del half[limit]
            at += packet[at]


def new_feed():
    return Feed("bench", None, [LineProfile("A", Address("127.0.0.1", 1), "1", None, None)], None, Ledger())


def live_path(packets):
    feed = new_feed()
    receive = feed.receive
    for packet in packets:
        receive(0, packet)
    books = feed.picture.books.values()
    return sum(level.quantity for book in books for side in Side for level in book.depth(side, 10**6))


def rate(build, packets, resting):
    gc.collect()
    started = time.process_time()
    assert build(packets) == resting, f"{build.__name__} built another book"
    return MESSAGES / (time.process_time() - started)


def command_rate(capture, messages):
    """The whole process, from launch to the last book printed, by the clock."""
    started = time.perf_counter()
    done = subprocess.run([sys.executable, "-P", "-m", "workstation", "book", capture], capture_output=True, check=True)
    seconds = time.perf_counter() - started
    assert done.stdout.count(b'"stale": false') == INSTRUMENTS
    return messages / seconds


def write_capture(path, round):
    """The same round again and again, with new order ids: byte 14 of each message is the highest of its id."""
    with path.open("wb") as file:
        for count in range(TIMES_IN_A_CAPTURE):
            highest = bytes([count])
            file.writelines(packets([each[:14] + highest + each[15:] for each in round], 1 + count * len(round)))
        os.fsync(file.fileno())
    return TIMES_IN_A_CAPTURE * len(round)


def measure():
    flow = Flow(INSTRUMENTS)
    messages = flow.mixed(MESSAGES)
    units, resting = packets(messages), sum(quantity for _, quantity in flow.resting)
    rates = {"live path": [], "highveld book": [], "plain loop": []}
    with tempfile.TemporaryDirectory() as folder:
        captured = write_capture(capture := Path(folder, "day.mitch"), messages + flow.emptying())
        del messages
        gc.freeze()
        # Taking turns, so that a busy machine slows all alike.
        for _ in range(ROUNDS):
            rates["live path"].append(rate(live_path, units, resting))
            rates["plain loop"].append(rate(plain_loop, units, resting))
            rates["highveld book"].append(command_rate(capture, captured))
    rates |= {name: [rate(build, units, resting)] for name, build in rivals.installed().items()}
    gc.unfreeze()
    plain = statistics.median(rates["plain loop"])
    yield f"Books, from {spaced(MESSAGES)} MITCH messages in {INSTRUMENTS} instruments"
    for name, each in rates.items():
        median = statistics.median(each)
        yield f"  {name:16}{spaced(int(round(median, -4))):>11} a second, {median / plain:5.2f} × the plain loop"
    if not rivals.installed():
        yield "  The other two books are not installed. `make bench` installs them."
