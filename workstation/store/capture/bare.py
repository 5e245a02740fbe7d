"""Reads bare frames, one after another."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from protocol.layout import MalformedError
from protocol.mitch.framing import Units
from protocol.model.text import plural
from workstation.store.capture.blocks import WHEN_CUT_OFF, WHEN_DAMAGED, CaptureError
from workstation.store.capture.framings import MITCH, NATIVE, NUTRON, Framing

_ARCHIVES = {"gzip": (b"\x1f\x8b\x08",), "zip": (b"PK\x03\x04", b"PK\x05\x06")}


def frames(path: Path, blocks: Iterable[bytes], framing: Framing) -> Iterator[bytes]:
    framer = framing.framer()
    return _cut(path, blocks, framing, framer.feed, framer.unread)


def pour(path: Path, blocks: Iterable[bytes], take: Callable[[bytes], int]) -> None:
    units = Units()

    def feed(block: bytes) -> Iterator[bytes]:
        """What is left over holds no whole unit, and `Units` says what is wrong with it, if anything is."""
        data = bytes(units.unread) + block
        units.unread.clear()
        return units.feed(data[take(data) :])

    for _ in _cut(path, blocks, MITCH, feed, units.unread):
        pass


def _cut(
    path: Path, blocks: Iterable[bytes], framing: Framing, feed: Callable[[bytes], Iterator[bytes]], unread: bytearray
) -> Iterator[bytes]:
    """Every whole frame comes out before any damage after it is raised."""
    read = 0

    def damage(cause: str, remedy: str) -> CaptureError:
        at = read - len(unread)
        if at == 0:
            remedy = f"Check that it is a {framing.name} capture that starts with a whole {framing.noun}."
        return CaptureError(f"{path}, byte {at}: {cause}. {remedy}")

    for block in blocks:
        if read == 0:
            _refuse_other_formats(path, block, framing)
        read += len(block)
        try:
            yield from feed(block)
        except MalformedError as error:
            raise damage(str(error), WHEN_DAMAGED) from None
    if unread:
        raise damage(f"the capture is cut off {plural(len(unread), 'byte')} into a {framing.noun}", WHEN_CUT_OFF)


def _refuse_other_formats(path: Path, head: bytes, wanted: Framing) -> None:
    for archive, magics in _ARCHIVES.items():
        if head.startswith(magics):
            raise CaptureError(f"{path} is a {archive} file. Unpack it, and give the capture that is inside.")
    found = next((framing for framing in (MITCH, NATIVE, NUTRON) if _opens(head, framing)), wanted)
    if found.name != wanted.name:
        raise CaptureError(
            f"{path}, byte 0: this looks like a {found.name} capture, not {wanted.name}. "
            f"To read it, use: highveld decode --protocol {found.decoded_as}"
        )


def _opens(head: bytes, framing: Framing) -> bool:
    """With a whole unit, or with a frame that ends where the file does or where another starts."""
    size = framing.size_at(head, 0)
    return size > 0 and (framing is MITCH or size == len(head) or head[size] == head[0])
