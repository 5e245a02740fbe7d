"""Cuts a stream into frames, where it may start in the middle of one or be of some other protocol."""

from collections.abc import Iterator

from workstation.store.capture.framings import NO_FRAME, TOO_SOON, Framer, Framing

_SEARCHED = 66_000
"""A frame starts within this many bytes, or the stream has none."""

_IN_A_ROW = 3


class Cutter:
    def __init__(self, framing: Framing, *, from_start: bool) -> None:
        self.is_foreign = False
        self._framing = framing
        self._framer: Framer | None = None
        self._from_start = from_start
        self._unplaced = bytearray()
        self._candidates: list[int] = []

    @property
    def unread(self) -> int:
        """How far it is into a frame."""
        return len(self._framer.unread) if self._framer else 0

    def feed(self, data: bytes) -> Iterator[bytes]:
        """May raise MalformedError, once frames have been found."""
        if self._framer:
            return self._framer.feed(data)
        seen = len(self._unplaced)
        self._unplaced += data
        self._candidates += range(seen, min(len(self._unplaced), 1 if self._from_start else _SEARCHED))
        return self._search(1 if self._from_start else _IN_A_ROW)

    def finish(self) -> Iterator[bytes]:
        """No more is coming, so less evidence must do."""
        return iter(()) if self._framer else self._search(1 if self._candidates[:1] == [0] else _IN_A_ROW - 1)

    def _search(self, enough: int) -> Iterator[bytes]:
        undecided = []
        for start in self._candidates:
            verdict = self._run_from(start, enough)
            if verdict == TOO_SOON:
                undecided.append(start)
            elif verdict != NO_FRAME:
                found, self._unplaced, self._candidates = bytes(self._unplaced[start:]), bytearray(), []
                self._framer = self._framing.framer()
                return self._framer.feed(found)
        self._candidates = undecided
        self.is_foreign = not undecided and (self._from_start or len(self._unplaced) >= _SEARCHED)
        return iter(())

    def _run_from(self, at: int, enough: int) -> int:
        """Frames are believed if there are enough in a row, or if they end just where a segment does."""
        for _ in range(enough):
            size = self._framing.size_at(self._unplaced, at)
            at += size
            if size <= 0 or at == len(self._unplaced):
                break
        return size
