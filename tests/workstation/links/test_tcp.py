"""The TCP worker carries a channel's bytes whole and in order, and tells it why a connection ended."""

import socket
from contextlib import asynccontextmanager
from random import Random

import anyio
import pytest

from protocol.channel import Channel
from protocol.model.link import Address
from tests.workstation.loopback import PATIENCE
from workstation.clock import Clock
from workstation.links.tcp import Sockets


class Talker(Channel):
    def __init__(self, port, says=b""):
        super().__init__(Address("localhost", port), 0)
        self.says, self.heard = says, bytearray()

    def _greet(self, now):
        self.outbox += self.says

    def _read(self, data, now):
        self.heard += data


@pytest.fixture
def listener():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(PATIENCE)
        yield listener


@asynccontextmanager
async def connected(channel, listener):
    """The far end, and a way to wait while bytes move."""

    async def until(condition):
        with anyio.fail_after(PATIENCE):
            while not condition():
                sockets.flush()
                await anyio.sleep(0.001)

    async with anyio.create_task_group() as tasks:
        sockets = Sockets(tasks, Clock())
        sockets.dial(channel)
        await until(lambda: channel.is_open)
        with listener.accept()[0] as peer:
            peer.settimeout(PATIENCE)
            yield peer, until
        tasks.cancel_scope.cancel()


async def test_more_than_the_socket_will_take_at_once_arrives_whole(listener):
    channel = Talker(listener.getsockname()[1], Random(1).randbytes(8 << 20))
    arrived = bytearray()
    async with connected(channel, listener) as (peer, until), anyio.create_task_group() as tasks:
        tasks.start_soon(anyio.to_thread.run_sync, lambda: arrived.extend(peer.makefile("rb").read(len(channel.says))))
        await until(lambda: arrived)
    assert arrived == channel.says


async def test_what_came_before_a_hang_up_is_read_first(listener):
    channel = Talker(listener.getsockname()[1])
    async with connected(channel, listener) as (peer, until):
        peer.sendall(b"goodbye")
        peer.close()
        await until(lambda: channel.closed)
    assert (channel.heard, channel.problem) == (b"goodbye", f"{channel.address} closed the connection")


async def test_a_channel_that_crashes_is_closed_and_does_not_end_the_program(listener):
    channel = Talker(listener.getsockname()[1])
    channel.heard = None
    async with connected(channel, listener) as (peer, until):
        peer.sendall(b"!")
        await until(lambda: channel.closed)
    assert "internal error (TypeError)" in channel.problem
