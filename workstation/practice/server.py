"""The practice exchange's sockets, all on loopback."""

import socket
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from datetime import UTC, datetime
from functools import partial

import anyio
from anyio.abc import SocketListener, SocketStream

from protocol.venue.connection import Connection
from protocol.venue.exchange import Exchange
from protocol.venue.places import FxService, Service
from workstation.practice.ports import LOOPBACK, Ports, free_ports

_GONE = (anyio.EndOfStream, anyio.BrokenResourceError, anyio.ClosedResourceError, OSError)
_FAREWELL_SECONDS = 0.05
"""Time for the last Logouts to be written."""


def now() -> datetime:
    return datetime.now(UTC)


class Server:
    def __init__(self, exchange: Exchange, ports: Ports, feed: socket.socket) -> None:
        self.ports, self.addresses = ports.numbers, ports.addresses
        self._exchange = exchange
        self._feed = feed
        self._stirred = anyio.Event()

    def flush(self) -> None:
        """Send all that the exchange has to say. One client's request can bring news for any other."""
        for line, datagram in self._exchange.take_datagrams():
            # Like any feed, it goes on whether or not it is heard.
            with suppress(OSError):
                self._feed.sendto(datagram, (LOOPBACK, self.ports[line]))
        self._stirred.set()
        self._stirred = anyio.Event()

    async def serve(self, service: Service | FxService, stream: SocketStream) -> None:
        connection = self._exchange.connect(service, now())
        async with stream, anyio.create_task_group() as tasks:
            tasks.start_soon(self._read, stream, connection)
            await self._write(stream, connection)
            tasks.cancel_scope.cancel()

    async def _read(self, stream: SocketStream, connection: Connection) -> None:
        with suppress(*_GONE):
            while True:
                connection.receive(await stream.receive(), now())
                self.flush()
        connection.disconnect(now())
        self.flush()

    async def _write(self, stream: SocketStream, connection: Connection) -> None:
        try:
            while (output := connection.take_output()) or not connection.closed:
                await (stream.send(output) if output else self._stirred.wait())
        except _GONE:
            connection.disconnect(now())


@asynccontextmanager
async def listening(exchange: Exchange, ports: Ports | None = None) -> AsyncIterator[Server]:
    """Serve an exchange. The caller ticks it, and flushes the server after each tick."""
    async with AsyncExitStack() as stack:
        feed = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        feed.bind((LOOPBACK, 0))
        feed.setblocking(False)
        ports = ports or stack.enter_context(free_ports(currencies=exchange.derivatives is not None))
        server = Server(exchange, ports, feed)
        # anyio sets TCP_NODELAY on each connection that it accepts.
        listeners = {
            service: await stack.enter_async_context(await SocketListener.from_socket(listener))
            for service, listener in ports.listeners.items()
        }
        tasks = await stack.enter_async_context(anyio.create_task_group())
        for service, listener in listeners.items():
            tasks.start_soon(listener.serve, partial(server.serve, service))
        yield server
        exchange.shut_down(now())
        server.flush()
        tasks.cancel_scope.deadline = anyio.current_time() + _FAREWELL_SECONDS
