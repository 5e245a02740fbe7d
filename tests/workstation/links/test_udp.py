"""A feed's datagrams reach its books by plain UDP and by multicast. Nothing here leaves the loopback interface."""

import asyncio
import socket
from contextlib import asynccontextmanager

import anyio
import pytest

from protocol.mitch import messages as m
from protocol.mitch.feed import Feed, LineProfile
from protocol.mitch.framing import pack_unit
from protocol.model.ledger import Ledger
from protocol.model.link import Address
from tests.workstation.loopback import PATIENCE
from workstation.links import udp

LOOPBACK, GROUP, OTHER_GROUP = "127.0.0.1", "239.255.77.1", "239.255.77.2"


def unit(instrument, sequence=1):
    add = m.AddOrder(order_id=sequence, side="B", quantity=1, instrument_id=instrument, price=1)
    return pack_unit([add.encode()], "1", sequence)


def feed_at(host, port):
    return Feed("test", None, [LineProfile("A", Address(host, port), "1", None, None)], None, Ledger())


@pytest.fixture
def port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind((LOOPBACK, 0))
        return probe.getsockname()[1]


@pytest.fixture
def sender():
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.bind((LOOPBACK, 0))
        yield sender


@pytest.fixture
def multicaster(sender):
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        try:
            sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(LOOPBACK))
            sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, 0)
            probe.settimeout(2)
            probe.bind((GROUP, 0))
            membership = socket.inet_aton(GROUP) + socket.inet_aton(LOOPBACK)
            probe.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
            sender.sendto(b"?", probe.getsockname())
            probe.recv(1)
        except OSError as error:
            pytest.skip(f"this machine has no multicast on its loopback interface: {error}")
    return sender


@asynccontextmanager
async def listening(*feeds, key_waits=bool):
    async with anyio.create_task_group() as tasks:
        for feed in feeds:
            tasks.start_soon(udp.listen, feed, 0, LOOPBACK, None, key_waits)
        await anyio.wait_all_tasks_blocked()
        yield
        tasks.cancel_scope.cancel()


async def until(condition):
    with anyio.fail_after(PATIENCE):
        while not condition():
            await anyio.sleep(0.002)


async def test_an_address_that_is_not_multicast_is_simply_bound_and_survives_rubbish(sender, port):
    feed = feed_at(LOOPBACK, port)
    async with listening(feed):
        for datagram in (b"", b"\xff" * 3, b"\xff" * 8000, unit(7), unit(8, 2)):
            sender.sendto(datagram, (LOOPBACK, port))
        await until(lambda: feed.stream.next == 3)
    assert (list(feed.picture.books), feed.socket_problems) == ([7, 8], {})


async def test_a_waiting_key_is_heard_after_one_datagram_and_the_rest_are_not_lost(sender, port):
    feed, heard_at = feed_at(LOOPBACK, port), []

    def key_waits():
        asyncio.get_running_loop().call_soon(lambda: heard_at.append(feed.stream.next))
        return True

    async with listening(feed, key_waits=key_waits):
        for sequence in (1, 2, 3):
            sender.sendto(unit(7, sequence), (LOOPBACK, port))
        await until(lambda: len(heard_at) == 3)
    assert heard_at == [2, 3, 4]


async def test_a_group_can_be_shared_and_another_on_the_same_port_is_kept_out(multicaster, port):
    feeds = [feed_at(group, port) for group in (GROUP, GROUP, OTHER_GROUP)]
    async with listening(*feeds):
        multicaster.sendto(unit(7), (GROUP, port))
        multicaster.sendto(unit(8), (OTHER_GROUP, port))
        await until(lambda: all(feed.picture.books for feed in feeds))
    assert [list(feed.picture.books) for feed in feeds] == [[7], [7], [8]]


async def test_a_port_in_use_is_shown_and_taken_once_it_is_free(sender, monkeypatch):
    monkeypatch.setattr(udp, "_RETRY", 0.01)
    feed = feed_at(*sender.getsockname())
    async with listening(feed):
        await until(lambda: feed.socket_problems)
        assert "another program" in feed.status().problem
        sender.close()
        await until(lambda: not feed.socket_problems)


async def test_a_crash_in_the_books_is_shown_and_does_not_end_the_program(sender, port, monkeypatch):
    feed = feed_at(LOOPBACK, port)
    monkeypatch.setattr(feed, "receive", lambda line, datagram: 1 / 0)
    async with listening(feed):
        sender.sendto(unit(7), (LOOPBACK, port))
        await until(lambda: feed.socket_problems)
    assert "internal error (ZeroDivisionError)" in feed.status().problem
