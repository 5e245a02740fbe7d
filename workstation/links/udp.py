"""A worker task for each real-time line of a feed, multicast or plain UDP."""

import errno
import ipaddress
import socket
import sys
import time
from collections.abc import Callable
from contextlib import suppress

import anyio

from protocol.mitch.feed import Feed
from protocol.model.link import Address
from workstation import crash
from workstation.links.tcp import resolve

_LARGEST_DATAGRAM = 65_535
BUFFER_SIZES = (32 << 20, 4 << 20)
_SLICE = 0.025
"""Only a backlog lasts this long. Were it shorter than a frame, drawing would starve the feed on a slow machine."""
_REST = 0.002
_RETRY = 2.0


async def listen(
    feed: Feed,
    line: int,
    interface: str | None,
    tap: Callable[[Address], Callable[[bytes], None]] | None = None,
    key_waits: Callable[[], bool] = bool,
) -> None:
    """`tap` gives what to hand a copy of each datagram to."""
    profile = feed.profiles[line]
    while True:
        try:
            address = Address(await resolve(profile.address.host), profile.address.port)
            with open_line(address, interface) as receiver:
                feed.socket_problems.pop(profile.name, None)
                await _drain(receiver, tapped(feed.receive, tap(address)) if tap else feed.receive, line, key_waits)
        except (OSError, UnicodeError) as error:
            in_use = isinstance(error, OSError) and error.errno == errno.EADDRINUSE
            advice = "is another program listening there?" if in_use else "check `address` and `interface`"
            reason = (error.strerror if isinstance(error, OSError) else None) or str(error)
            feed.socket_problems[profile.name] = f"cannot listen on {profile.address}: {reason.lower()}; {advice}"
        except Exception as error:  # noqa: BLE001 - a link that fails is restarted; it does not end the app
            feed.socket_problems[profile.name] = problem = crash.report(error)
            feed.distrust(problem)
        await anyio.sleep(_RETRY)


def open_line(address: Address, interface: str | None) -> socket.socket:
    receiver = socket.socket(type=socket.SOCK_DGRAM)
    try:
        receiver.setblocking(False)
        widen(receiver)
        if ipaddress.IPv4Address(socket.inet_aton(address.host)).is_multicast:
            receiver.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            # Binding the group keeps out other groups on the same port, but Windows does not allow it.
            receiver.bind(("" if sys.platform == "win32" else address.host, address.port))
            membership = socket.inet_aton(address.host) + socket.inet_aton(interface or "0.0.0.0")
            receiver.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        else:
            receiver.bind(address)
    except OSError:
        receiver.close()
        raise
    return receiver


def widen(receiver: socket.socket) -> None:
    for size in BUFFER_SIZES:
        # Linux quietly grants less than is asked; macOS refuses.
        with suppress(OSError):
            receiver.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, size)
            return


def tapped(receive: Callable[[int, bytes], None], copy: Callable[[bytes], None]) -> Callable[[int, bytes], None]:
    """The copy comes first, so that a datagram which breaks the feed is there to be looked at."""

    def both(line: int, datagram: bytes) -> None:
        copy(datagram)
        receive(line, datagram)

    return both


async def _drain(
    receiver: socket.socket, receive: Callable[[int, bytes], None], line: int, key_waits: Callable[[], bool]
) -> None:
    """Until the socket is empty, a key waits, or the slice is over."""
    while True:
        await anyio.wait_readable(receiver)
        deadline = time.perf_counter() + _SLICE
        try:
            while time.perf_counter() < deadline:
                receive(line, receiver.recv(_LARGEST_DATAGRAM))
                if key_waits():
                    break
        except BlockingIOError:
            # Letting a few datagrams gather costs far less than waking for each.
            await anyio.sleep(_REST)
