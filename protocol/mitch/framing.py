"""How MITCH messages are packed: a unit header, then messages that each carry their length (8.1, 8.6)."""

import struct
from collections.abc import Iterator, Sequence
from typing import ClassVar

from protocol.layout import MalformedError, Password, Record, Text

UNIT_HEADER = struct.Struct("<HBBI")
"""Length, message count, market data group, sequence number of the first message."""

MESSAGE_HEADER = struct.Struct("<HB")
"""Length, message type."""


def alpha(size: int) -> Text:
    return Text(size, b" ")


def password(size: int) -> Password:
    return Password(size, b" ")


class Message(Record):
    header_size: ClassVar[int] = MESSAGE_HEADER.size

    @classmethod
    def header(cls, size: int) -> bytes:
        return MESSAGE_HEADER.pack(size, cls.kind)


def pack_unit(messages: Sequence[bytes], group: str, sequence: int = 0) -> bytes:
    """One unit. With no messages it is a heartbeat, and `sequence` is the next number (8.8.1)."""
    payload = b"".join(messages)
    return UNIT_HEADER.pack(UNIT_HEADER.size + len(payload), len(messages), ord(group), sequence) + payload


def messages_in(unit: bytes) -> Iterator[bytes]:
    """Each whole message of a unit, header included."""
    if len(unit) < UNIT_HEADER.size:
        raise MalformedError(f"a unit of {len(unit)} bytes has no room for its header")
    at = UNIT_HEADER.size
    for index in range(unit[2]):
        length = int.from_bytes(unit[at : at + 2], "little")
        if length < MESSAGE_HEADER.size or at + length > len(unit):
            raise MalformedError(f"message {index + 1} of {unit[2]} does not fit in its unit")
        yield unit[at : at + length]
        at += length


class Units:
    """Cuts a byte stream into units. It never holds more than one unit (64 KiB) between calls."""

    def __init__(self) -> None:
        self.unread = bytearray()

    def feed(self, data: bytes) -> Iterator[bytes]:
        unread = self.unread
        unread += data
        while len(unread) >= 2:
            length = unread[0] | unread[1] << 8
            if length < UNIT_HEADER.size:
                raise MalformedError(f"a unit claims {length} bytes, fewer than its own header")
            if len(unread) < length:
                return
            unit = bytes(unread[:length])
            del unread[:length]
            yield unit
