"""Puts one direction of a TCP connection back in order."""

import heapq
from collections.abc import Iterator

_WRAP = 1 << 32
_A_SEGMENT = 128
"""What holding one costs, beyond its bytes."""


class Segments:
    """Places are sequence numbers that never wrap."""

    def __init__(self, sequence: int, *, from_start: bool) -> None:
        self.first = sequence
        self.placed = from_start
        """Without a handshake, the first segment to be seen may not be the earliest."""
        self.held_bytes = 0
        self._next = self._end = sequence
        self._held: list[tuple[int, bytes]] = []

    @property
    def is_waiting(self) -> bool:
        return self._next < self._end or bool(self._held)

    def add(self, sequence: int, data: bytes, length: int) -> None:
        """`length` is how long it was on the wire."""
        place = self._next + (sequence - self._next + _WRAP // 2) % _WRAP - _WRAP // 2
        self._end = max(self._end, place + length)
        if data:
            heapq.heappush(self._held, (place, data))
            self.held_bytes += len(data) + _A_SEGMENT

    def in_order(self) -> Iterator[bytes]:
        """Each byte whose turn has come, once."""
        while self.placed and self._held and self._held[0][0] <= self._next:
            place, data = heapq.heappop(self._held)
            self.held_bytes -= len(data) + _A_SEGMENT
            if fresh := data[self._next - place :]:
                self._next += len(fresh)
                yield fresh

    def skip(self) -> int:
        """Stop waiting, go on from the earliest that is held, and say how many bytes that leaves out."""
        place = self._held[0][0] if self._held else self._end
        lacking = place - self._next if self.placed else 0
        self._next, self.placed = place, True
        return lacking
