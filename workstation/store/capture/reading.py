"""Tells what kind of capture a file is, and reads its frames."""

from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

from workstation.store.capture import bare, pcap
from workstation.store.capture.blocks import blocks_of
from workstation.store.capture.framings import MITCH, Framing
from workstation.store.capture.timed import Timed

_PCAPNG = b"\n\r\r\n"


class Capture:
    """It can be read once. CaptureError comes after all that can be read."""

    def __init__(self, path: Path, advance: Callable[[int], None] | None = None) -> None:
        """`advance` is told the size of each block that is read."""
        blocks = blocks_of(path, advance)
        head = next(blocks, b"")
        self._path, self._magic = path, head[:4]
        self._blocks = chain([head] if head else [], blocks)
        self.is_bare = self._magic != _PCAPNG and self._magic not in pcap.MAGICS

    def frames(self, framing: Framing) -> Iterator[Timed]:
        """Each frame, header and all. The messages inside are the caller's to check."""
        if self.is_bare:
            return self._bare_frames(framing)
        # Loaded only for the files that need them: dpkt alone takes longer than a small capture.
        from workstation.store.capture.traffic import Traffic

        if self._magic == _PCAPNG:
            from workstation.store.capture import pcapng

            return Traffic(self._path, framing).frames(pcapng.packets(self._path, self._blocks))
        return Traffic(self._path, framing).frames(pcap.packets(self._path, self._blocks))

    def pour(self, take: Callable[[bytes], int]) -> None:
        """Bare MITCH, a block at a time, into something that takes the whole units and says how many bytes."""
        bare.pour(self._path, self._blocks, take)

    def _bare_frames(self, framing: Framing) -> Iterator[Timed]:
        offset = 0
        for frame in bare.frames(self._path, self._blocks, framing):
            offset += len(frame)
            yield Timed(None, frame, "", True, offset)


def timed_units(path: Path) -> Iterator[Timed]:
    """Each MITCH unit, for `protocol.mitch.playback.Playback`. CaptureError comes after all that can be read."""
    yield from Capture(path).frames(MITCH)
