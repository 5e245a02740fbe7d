"""The `highveld` command run in this process, and a practice exchange on loopback for it to reach."""

import json
import socket
import time
from contextlib import contextmanager
from typing import NamedTuple

import anyio
from anyio.from_thread import start_blocking_portal

from protocol.venue.exchange import Exchange
from protocol.venue.listings import SHARES
from protocol.venue.parameters import Parameters
from workstation.practice.server import listening, now
from workstation.practice.settings_file import settings_text

PATIENCE = 30


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return [json.loads(line) for line in self.out.splitlines()]

    def column(self, key):
        return [row.get(key) for row in self.rows]


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"it did not happen in {PATIENCE} s"
        time.sleep(0.005)
    return result


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


@contextmanager
def closed_port():
    """An address on loopback that is held, so that nobody else can take it, and that refuses connections."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{holder.getsockname()[1]}"


class Venue:
    """Runs in a thread of its own, so that a test can cause faults and read the exchange's own record."""

    def __init__(self, portal, settings):
        self.settings = settings
        self.records = settings.parent / "records"
        self._portal = portal
        self._exchange = Exchange(1, now(), quiet=True, listings=SHARES[:2], parameters=Parameters(feed_heartbeat=0.02))
        _, self.addresses = portal.start_task(serve, self._exchange)
        settings.write_text(settings_text(self.addresses, self.records.name))

    def fault(self, name, *arguments):
        self._portal.call(getattr(self._exchange.faults, name), *arguments)

    @property
    def orders(self):
        return self._portal.call(self._exchange.truth.orders)

    @property
    def states(self):
        return [order.state.name.lower() for order in self.orders]

    @property
    def conduct(self):
        return self._portal.call(lambda: self._exchange.truth.conduct)

    def add(self, text):
        self.settings.write_text(f"{self.settings.read_text()}\n{text}\n")

    def cancel_on_hangup(self):
        edit(self.settings, "[dealer]", '[dealer]\non_hangup = "cancel"')


async def serve(exchange, *, task_status):
    async with listening(exchange) as server:
        task_status.started(server.addresses)
        while True:
            exchange.tick(now())
            server.flush()
            await anyio.sleep(0.01)


@contextmanager
def serving():
    """A thread for an exchange to run on."""
    with start_blocking_portal() as portal:
        try:
            yield portal
        finally:
            portal.call(portal.stop, True)


@contextmanager
def open_venue(settings):
    with serving() as portal:
        yield Venue(portal, settings)
