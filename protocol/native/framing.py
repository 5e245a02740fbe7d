"""How Native messages are framed: a start byte, a length that counts from the type, and the type (6.3)."""

import struct
from collections.abc import Iterator
from typing import ClassVar

from protocol.layout import MalformedError, Password, Record, Text

START = 2
HEADER = struct.Struct("<BHB")
_UNCOUNTED = 3


def alpha(size: int) -> Text:
    return Text(size, b"\0")


def password(size: int) -> Password:
    return Password(size, b"\0")


def kind_of(frame: bytes) -> int:
    return frame[_UNCOUNTED]


class Message(Record):
    header_size: ClassVar[int] = HEADER.size

    @classmethod
    def header(cls, size: int) -> bytes:
        return HEADER.pack(START, size - _UNCOUNTED, cls.kind)


class Frames:
    """Cuts a byte stream into frames. It never holds more than one frame (64 KiB) between calls."""

    def __init__(self) -> None:
        self.unread = bytearray()

    def feed(self, data: bytes) -> Iterator[bytes]:
        unread = self.unread
        unread += data
        while unread:
            if unread[0] != START:
                raise MalformedError(f"a frame starts with 0x{unread[0]:02x} where 0x02 belongs")
            if len(unread) < _UNCOUNTED:
                return
            size = _UNCOUNTED + (unread[1] | unread[2] << 8)
            if size < HEADER.size:
                raise MalformedError("a frame has a length of zero")
            if len(unread) < size:
                return
            frame = bytes(unread[:size])
            del unread[:size]
            yield frame
