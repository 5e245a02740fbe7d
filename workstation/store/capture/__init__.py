"""Reads a capture of bare frames, one after another, in constant memory."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from protocol.layout import MalformedError
from protocol.mitch.framing import UNIT_HEADER, Units, messages_in
from protocol.model.text import plural
from protocol.native.framing import START, Frames
from protocol.nutron import framing as nutron
from workstation.errors import CommandError, UsageError

# More than the longest frame, so that the first block is enough to tell one protocol from another.
_BLOCK = 128 * 1024

_SAVE_PAYLOADS = "Save the payloads of its packets to a file, one after another, and give that."
_UNPACK = "Unpack it, and give the capture that is inside."
_PCAP_MAGICS = (b"\xd4\xc3\xb2\xa1", b"\xa1\xb2\xc3\xd4", b"\x4d\x3c\xb2\xa1", b"\xa1\xb2\x3c\x4d")
_CONTAINERS = (
    ("pcap", _PCAP_MAGICS, _SAVE_PAYLOADS),
    ("pcapng", (b"\n\r\r\n",), _SAVE_PAYLOADS),
    ("gzip", (b"\x1f\x8b\x08",), _UNPACK),
    ("zip", (b"PK\x03\x04", b"PK\x05\x06"), _UNPACK),
)


class CaptureError(CommandError):
    """A capture that cannot be read to its end."""


class _Framing(NamedTuple):
    name: str
    noun: str
    decoded_as: str
    framer: Callable[[], Units | Frames | nutron.Frames]


_MITCH = _Framing("MITCH", "unit", "mitch", Units)
_NATIVE = _Framing("Native", "frame", "native-basic", Frames)
_NUTRON = _Framing("NUTRON", "frame", "nutron-server (or nutron-client)", nutron.Frames)


class Timed(NamedTuple):
    at: float | None
    """Unix seconds. None for bare frames."""
    unit: bytes
    source: str
    """The UDP line or TCP stream that it came from. Empty for bare frames."""
    live: bool
    """From a real-time line, and not from a replay or recovery channel."""
    offset: int
    """How much of the file has been read."""


def timed_units(path: Path) -> Iterator[Timed]:
    """Each MITCH unit, for `protocol.mitch.playback.Playback`. CaptureError comes after all that can be read."""
    offset = 0
    for unit in mitch_units(path):
        offset += len(unit)
        yield Timed(None, unit, "", True, offset)


def mitch_units(path: Path) -> Iterator[bytes]:
    """Each unit, header and all. The messages inside are the caller's to check, as it steps through them."""
    return _frames(path, _MITCH)


def native_frames(path: Path) -> Iterator[bytes]:
    """Each frame, header and all."""
    return _frames(path, _NATIVE)


def nutron_frames(path: Path) -> Iterator[bytes]:
    """Each frame, headers and all, in whichever direction they went."""
    return _frames(path, _NUTRON)


def pour_mitch(path: Path, take: Callable[[bytes], int]) -> None:
    """A block at a time, into something that takes the whole units and says how many bytes those were."""
    units = Units()

    def feed(block: bytes) -> Iterator[bytes]:
        """What is left over holds no whole unit, and `Units` says what is wrong with it, if anything is."""
        data = bytes(units.unread) + block
        units.unread.clear()
        return units.feed(data[take(data) :])

    for _ in _cut(path, _MITCH, feed, units.unread):
        pass


def _frames(path: Path, framing: _Framing) -> Iterator[bytes]:
    framer = framing.framer()
    return _cut(path, framing, framer.feed, framer.unread)


def _cut(path: Path, framing: _Framing, feed: Callable[[bytes], Iterator[bytes]], unread: bytearray) -> Iterator[bytes]:
    """Every whole frame comes out before any damage after it is raised."""
    read = 0

    def damage(cause: str, remedy: str) -> CaptureError:
        at = read - len(unread)
        if at == 0:
            remedy = f"Check that it is a {framing.name} capture that starts with a whole {framing.noun}."
        return CaptureError(f"{path}, byte {at}: {cause}. {remedy}")

    for block in _blocks(path):
        if read == 0:
            _refuse_other_formats(path, block, framing)
        read += len(block)
        try:
            yield from feed(block)
        except MalformedError as error:
            raise damage(str(error), "Nothing after this can be read: copy or record the capture again.") from None
    if unread:
        raise damage(
            f"the capture is cut off {plural(len(unread), 'byte')} into a {framing.noun}",
            "All before this was read. For the rest, copy the capture again once its recording has ended.",
        )


def _blocks(path: Path) -> Iterator[bytes]:
    try:
        with path.open("rb") as file:
            while block := file.read(_BLOCK):
                yield block
    except FileNotFoundError:
        raise UsageError(f"{path} does not exist. Check the capture's name and folder.") from None
    except OSError as error:
        # Windows reports a folder as a matter of permission, so the error's type does not tell.
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where the folder above is closed)
            raise UsageError(f"{path} is a folder. Name one capture file in it.") from None
        raise UsageError(
            f"{path} cannot be read: {error.strerror}. Check the name, and that you may read the file."
        ) from None


def _refuse_other_formats(path: Path, head: bytes, wanted: _Framing) -> None:
    for container, magics, remedy in _CONTAINERS:
        if head.startswith(magics):
            raise CaptureError(f"{path} is a {container} file, and this version reads bare frames. {remedy}")
    if _opens_with_a_unit(head):
        found = _MITCH
    elif _opens_with_a_frame(head, Frames(), START):
        found = _NATIVE
    elif _opens_with_a_frame(head, nutron.Frames(), nutron.START):
        found = _NUTRON
    else:
        found = wanted
    if found is not wanted:
        raise CaptureError(
            f"{path}, byte 0: this looks like a {found.name} capture, not {wanted.name}. "
            f"To read it, use: highveld decode --protocol {found.decoded_as}"
        )


def _opens_with_a_unit(head: bytes) -> bool:
    """Messages that fill their unit exactly are no accident."""
    try:
        unit = next(Units().feed(head), b"")
        return UNIT_HEADER.size + sum(map(len, messages_in(unit))) == len(unit)
    except MalformedError:
        return False


def _opens_with_a_frame(head: bytes, framer: Frames | nutron.Frames, start: int) -> bool:
    """A frame that ends where the file does, or where another starts."""
    try:
        frame = next(framer.feed(head), b"")
    except MalformedError:
        return False
    return bool(frame) and (len(frame) == len(head) or head[len(frame)] == start)
