"""Whether a feed's lines can be joined and heard, and how much of a burst the system would hold."""

import errno
import ipaddress
import socket
import sys
from contextlib import suppress
from datetime import time

from protocol.layout import MalformedError
from protocol.mitch.framing import UNIT_HEADER, messages_in
from protocol.mitch.messages import Time
from workstation.config import LineSection
from workstation.doctor import reach
from workstation.doctor.clocks import Timekeeper
from workstation.doctor.verdict import Verdict, failure, ok, warning
from workstation.links import udp

LISTEN = 3.0
"""Longer than a quiet feed leaves between heartbeats."""
_FOR_THE_TIME = 1.2
"""A busy feed gives the time once a second."""


def interface(subject: str, address: str) -> list[Verdict]:
    try:
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.bind((address, 0))
    except OSError:
        advice = "Set `interface` to this machine's address on the exchange's network (`ip -brief address` lists them)."
        return [failure(subject, f"No interface here has the address {address}. {advice}")]
    return [ok(subject, f"{address} is on this machine.")]


def listen(subject: str, line: LineSection, via: str | None, timekeeper: Timekeeper, *, in_use: bool) -> list[Verdict]:
    try:
        address = reach.resolve(line.address)
    except reach.UnreachableError as error:
        return [failure(subject, str(error))]
    is_multicast = ipaddress.IPv4Address(address.host).is_multicast
    if in_use and not is_multicast:
        return [warning(subject, f"Not checked: {line.address} has room for one listener. See F9 in the workstation.")]
    try:
        with udp.open_line(address, via) as receiver:
            heard = _hear(receiver, subject, line.group, timekeeper)
    except OSError as error:
        is_taken = error.errno == errno.EADDRINUSE
        advice = "Stop the other program that listens there" if is_taken else "Check `address` and `interface`"
        verb = "join" if is_multicast else "listen on"
        return [failure(subject, f"Cannot {verb} {line.address}: {str(error.strerror).lower()}. {advice}.")]
    did = f"Joined {line.address} on {via or 'the default interface'}" if is_multicast else f"Bound {line.address}"
    if line.group in heard:
        return [ok(subject, f"{did}, and heard group {line.group}.")]
    if groups := sorted(heard - {""}):
        return [failure(subject, f"{did}, but heard group {groups[0]} and not {line.group}. Check `group`.")]
    if heard:
        return [failure(subject, f"{did}, but what comes is not MITCH. Check `address`.")]
    causes = "`interface`, the firewall, rp_filter, that multicast is routed here" if is_multicast else "the relay"
    silence = f"{did}, but heard nothing in {LISTEN:g} s."
    return [failure(subject, f"{silence} Check `address`, {causes}, and that the feed is on at this hour.")]


def _hear(receiver: socket.socket, subject: str, group: str, timekeeper: Timekeeper) -> set[str]:
    """The groups that were heard, and an empty one for anything that is not MITCH."""
    heard, clock = set[str](), timekeeper.clock
    deadline = clock.monotonic() + LISTEN
    with suppress(TimeoutError):
        while (left := deadline - clock.monotonic()) > 0:
            receiver.settimeout(left)
            unit = receiver.recv(1 << 16)
            theirs, messages = _read(unit)
            heard.add(theirs)
            if theirs != group:
                continue
            if at := _time_in(messages):
                timekeeper.hear(subject, at)
            if at or not messages:
                break
            deadline = min(deadline, clock.monotonic() + _FOR_THE_TIME)
    return heard


def _read(unit: bytes) -> tuple[str, list[bytes]]:
    try:
        messages = list(messages_in(unit))
    except MalformedError:
        return "", []
    length, _, group, _ = UNIT_HEADER.unpack_from(unit)
    return (chr(group), messages) if length == len(unit) else ("", [])


def _time_in(messages: list[bytes]) -> time | None:
    for raw in (each for each in messages if each[2] == Time.kind):
        with suppress(MalformedError):
            minutes, second = divmod(Time.decode(raw).seconds, 60)
            return time(minutes // 60 % 24, minutes % 60, second)
    return None


def granted_buffer() -> int:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        udp.widen(probe)
        size = probe.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF)
    # Linux reports twice what it grants, the other half being for its own bookkeeping.
    return size // 2 if sys.platform == "linux" else size


def buffers(granted: int, platform: str = sys.platform) -> Verdict:
    wanted = udp.BUFFER_SIZES[0]
    text = f"The system grants each line {granted >> 10} KiB of the {wanted >> 10} asked for"
    if granted >= wanted:
        return ok("socket buffers", f"{text}.")
    setting = f"net.core.rmem_max={wanted}" if platform == "linux" else f"kern.ipc.maxsockbuf={2 * wanted}"
    return warning("socket buffers", f"{text}, so a burst may lose packets. Run: sudo sysctl -w {setting}")
