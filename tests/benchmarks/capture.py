"""What recording adds to each datagram, and how fast a recording is read back."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from protocol.mitch import messages as m
from protocol.mitch.feed import Feed, LineProfile
from protocol.mitch.framing import pack_unit
from protocol.mitch.playback import Playback
from protocol.model.ledger import Ledger
from protocol.model.link import Address
from protocol.model.price import price
from tests.world import MORNING
from workstation.links.udp import tapped
from workstation.store.capture import timed_units
from workstation.store.capture.recording import Reel
from workstation.store.capture.shelf import Shelf

DATAGRAMS = 50_000
_LINE = LineProfile("A", Address("233.252.0.1", 60001), "1", None, None)


def measure() -> Iterator[str]:
    datagrams = [pack_unit(_messages(index), "1", 1 + 8 * index) for index in range(DATAGRAMS)]
    off, on, in_all, back = (
        min(each) * 1e6 / DATAGRAMS for each in zip(*(_turn(datagrams) for _ in range(5)), strict=True)
    )
    yield f"Capture, {DATAGRAMS:,} datagrams of eight messages, in processor time for each:"
    yield f"  on the event loop: {off:.2f} µs off, {on:.2f} µs on;  in the writing thread: {in_all - on:.2f} µs"
    yield f"  from the pcap into books: {back:.2f} µs"


def _messages(index):
    orders = range(4 * index + 1, 4 * index + 5)
    terms = {"nanosecond": 0, "side": "B", "quantity": 100, "instrument_id": 1 + index % 200}
    added = [m.AddOrder(order_id=order, price=price(1000 + order % 50), **terms) for order in orders]
    return [each.encode() for each in (*added, *(m.OrderDeleted(nanosecond=0, order_id=order) for order in orders))]


def _turn(datagrams):
    off = _taken_in(datagrams, Feed("equities", None, [_LINE], None, Ledger()).receive)
    with tempfile.TemporaryDirectory() as folder:
        reel = Reel(Shelf(Path(folder), 10**9, MORNING))
        receive = tapped(Feed("equities", None, [_LINE], None, Ledger()).receive, reel.line("equities", _LINE.address))
        began = time.process_time()
        reel.start()
        on = _taken_in(datagrams, receive)
        reel.close()
        in_all = time.process_time() - began
        assert not reel.dropped
        playback, began = Playback(), time.process_time()
        for at, unit, source, live, _ in timed_units(*reel.shelf.written):
            playback.receive(unit, source, live, at)
        assert not playback.malformed
        return off, on, in_all, time.process_time() - began


def _taken_in(datagrams, receive):
    began = time.thread_time()
    for datagram in datagrams:
        receive(0, datagram)
    return time.thread_time() - began
