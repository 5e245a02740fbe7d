"""How each protocol's frames are cut from a stream, and how they are told from other bytes."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from protocol.layout import MalformedError
from protocol.mitch.framing import MESSAGE_HEADER, UNIT_HEADER, Units
from protocol.native import framing as native
from protocol.nutron import framing as nutron

Framer: TypeAlias = Units | native.Frames | nutron.Frames

NO_FRAME, TOO_SOON = 0, -1
_LONGEST_NATIVE = 4096
"""Far more than any message that is known."""


class Framing(NamedTuple):
    name: str
    noun: str
    decoded_as: str
    framer: Callable[[], Framer]
    size_at: Callable[[bytes | bytearray, int], int]
    """That of the whole frame which starts there, or NO_FRAME, or TOO_SOON to tell."""
    from_server: bool | None = None
    """Which direction of a connection is wanted, where the two cannot be read alike."""


def _unit_size(data: bytes | bytearray, start: int) -> int:
    """Messages that fill their unit exactly are no accident."""
    if start + UNIT_HEADER.size > len(data):
        return TOO_SOON
    size, count, group, _ = UNIT_HEADER.unpack_from(data, start)
    at, end = start + UNIT_HEADER.size, start + size
    for _ in range(count):
        if at + MESSAGE_HEADER.size > end:
            return NO_FRAME
        if at + MESSAGE_HEADER.size > len(data):
            return TOO_SOON
        length = data[at] | data[at + 1] << 8
        if length < MESSAGE_HEADER.size:
            return NO_FRAME
        at += length
    # With neither messages nor a group, it is only the number 8.
    if at != end or not (count or group):
        return NO_FRAME
    return size if end <= len(data) else TOO_SOON


def _native_size(data: bytes | bytearray, start: int) -> int:
    if data[start] != native.START:
        return NO_FRAME
    if start + native.HEADER.size > len(data):
        return TOO_SOON
    _, length, kind = native.HEADER.unpack_from(data, start)
    size: int = native.HEADER.size - 1 + length
    if not (0 < length <= _LONGEST_NATIVE and kind):
        return NO_FRAME
    return size if start + size <= len(data) else TOO_SOON


def _nutron_size(data: bytes | bytearray, start: int) -> int:
    if data[start] != nutron.START:
        return NO_FRAME
    if start + nutron.TRANSPORT_SIZE > len(data):
        return TOO_SOON
    _, low, high, check = data[start : start + nutron.TRANSPORT_SIZE]
    size = nutron.TRANSPORT_SIZE + (low | high << 8)
    if check != low ^ high or size < nutron.TRANSPORT_SIZE + nutron.HEADER_SIZE:
        return NO_FRAME
    return size if start + size <= len(data) else TOO_SOON


def nutron_sender(frame: bytes) -> bool | None:
    """Whether it is the server's, if it reads as a message of only one side."""
    from protocol.nutron.catalogue import INPUTS, OUTPUTS

    sides = []
    for is_server, layouts in ((False, INPUTS), (True, OUTPUTS)):
        try:
            header, body = nutron.split(frame)
            layouts[header.message_type].decode(body)
        except (KeyError, MalformedError):
            continue
        sides.append(is_server)
    return sides[0] if len(sides) == 1 else None


MITCH = Framing("MITCH", "unit", "mitch", Units, _unit_size)
NATIVE = Framing("Native", "frame", "native-basic", native.Frames, _native_size)
NUTRON = Framing("NUTRON", "frame", "nutron-server (or nutron-client)", nutron.Frames, _nutron_size)
