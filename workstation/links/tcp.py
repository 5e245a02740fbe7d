"""A worker task for each TCP channel. It carries bytes, and knows nothing of what they mean."""

import errno
import os
import socket
from collections.abc import Callable
from contextlib import suppress

import anyio
from anyio.abc import TaskGroup

from protocol.channel import Channel
from workstation import crash
from workstation.clock import Clock

_READ = 1 << 16
_WHEN_FULL = 0.005
_CONNECTING = (0, errno.EINPROGRESS, errno.EWOULDBLOCK)


class Sockets:
    """Implements the station's `Network`."""

    def __init__(self, tasks: TaskGroup, clock: Clock) -> None:
        self.step: Callable[[], None] = lambda: None
        """Called after anything has happened on a channel."""
        self.tap: Callable[[Channel, socket.socket], Callable[[bytes], None] | None] | None = None
        """Given a channel that has opened, it may give what to hand a copy of all that is received to."""
        self._tasks = tasks
        self._clock = clock
        self._open: dict[Channel, tuple[socket.socket, anyio.CancelScope]] = {}

    def dial(self, channel: Channel) -> None:
        self._tasks.start_soon(self._serve, channel)

    def flush(self) -> None:
        """Writes at once, from the caller's own task, so that an order waits for no other."""
        for channel, (connection, scope) in self._open.items():
            if channel.outbox and channel.is_open:
                try:
                    del channel.outbox[: connection.send(channel.outbox)]
                except BlockingIOError:
                    pass
                except OSError as error:
                    channel.lost(f"{channel.address}: {error.strerror}")
            if channel.closed:
                channel.outbox.clear()
                scope.cancel()

    async def _serve(self, channel: Channel) -> None:
        try:
            with socket.socket() as connection, anyio.CancelScope() as scope:
                self._open[channel] = (connection, scope)
                await self._connect(connection, channel)
                await self._read(connection, channel)
        except (OSError, UnicodeError) as error:
            reason = (error.strerror if isinstance(error, OSError) else None) or str(error)
            channel.lost(f"{'' if channel.is_open else 'cannot reach '}{channel.address}: {reason.lower()}")
        finally:
            self._open.pop(channel, None)
        self.step()

    async def _connect(self, connection: socket.socket, channel: Channel) -> None:
        connection.setblocking(False)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        failure = connection.connect_ex((await resolve(channel.address.host), channel.address.port))
        if failure in _CONNECTING:
            await anyio.wait_writable(connection)
            failure = connection.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)
        if failure:
            raise OSError(failure, os.strerror(failure))
        channel.opened(self._clock.monotonic())
        self.step()

    async def _read(self, connection: socket.socket, channel: Channel) -> None:
        copy = self.tap and self.tap(channel, connection)
        while not channel.closed:
            if channel.is_full:
                await anyio.sleep(_WHEN_FULL)
                continue
            await anyio.wait_readable(connection)
            try:
                data = connection.recv(_READ)
            except BlockingIOError:
                continue
            if copy:
                copy(data)
            if not data:
                channel.lost(f"{channel.address} closed the connection")
                return
            was_busy = channel.busy
            try:
                channel.received(data, self._clock.monotonic())
            except Exception as error:  # noqa: BLE001 - a link that fails is restarted; it does not end the app
                channel.lost(crash.report(error))
            # A busy station is stepping already, and a step here would be one more for a key to wait behind.
            if not was_busy:
                self.step()


async def resolve(host: str) -> str:
    with suppress(OSError):
        socket.inet_aton(host)
        return host
    found = await anyio.getaddrinfo(host, None, family=socket.AF_INET, type=socket.SOCK_STREAM)
    return found[0][4][0]
