"""Reads the packets of a pcap file: either byte order, in microseconds or nanoseconds."""

import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeAlias

from protocol.model.text import plural
from workstation.store.capture.blocks import WHEN_CUT_OFF, WHEN_DAMAGED, CaptureError

Packet: TypeAlias = tuple[float, int, bytes, int]
"""Unix seconds, the link type, what was captured, and where in the file it ends."""

LARGEST_RECORD = 16 << 20
MAGICS = {
    b"\xd4\xc3\xb2\xa1": ("<", 1e6),
    b"\xa1\xb2\xc3\xd4": (">", 1e6),
    b"\x4d\x3c\xb2\xa1": ("<", 1e9),
    b"\xa1\xb2\x3c\x4d": (">", 1e9),
}
_FILE_HEADER, _RECORD_HEADER = 24, 16


def packets(path: Path, blocks: Iterable[bytes]) -> Iterator[Packet]:
    data, passed, opening = b"", 0, b""
    for block in blocks:
        data, at = data + block, 0
        size = len(data)
        if not opening:
            if size < _FILE_HEADER:
                continue
            opening, at = data[:_FILE_HEADER], _FILE_HEADER
            order, ticks = MAGICS[opening[:4]]
            link = struct.unpack_from(f"{order}I", opening, 20)[0] & 0xFFFF
            header_at = struct.Struct(f"{order}III").unpack_from
        while at + _RECORD_HEADER <= size:
            seconds, fraction, length = header_at(data, at)
            end = at + _RECORD_HEADER + length
            if length > LARGEST_RECORD:
                raise CaptureError(f"{path}, byte {passed + at}: a packet claims {length} bytes. {WHEN_DAMAGED}")
            # The parts of one recording may have been joined end to end, each with its own header.
            if not length and data.startswith(opening[:_RECORD_HEADER], at):
                end = at + _FILE_HEADER
            if end > size:
                break
            if length:
                yield seconds + fraction / ticks, link, data[at + _RECORD_HEADER : end], passed + end
            at = end
        data, passed = data[at:], passed + at
    if data:
        raise cut_off(path, passed, len(data), "a packet" if opening else "its header")


def cut_off(path: Path, at: int, left: int, what: str) -> CaptureError:
    return CaptureError(f"{path}, byte {at}: the capture is cut off {plural(left, 'byte')} into {what}. {WHEN_CUT_OFF}")
