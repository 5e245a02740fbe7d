"""Feeds A and B: the same messages under the same numbers, cut into packets differently (3.1)."""

from collections.abc import Iterator, Sequence
from enum import StrEnum

from protocol.mitch.framing import UNIT_HEADER, pack_unit
from protocol.venue.clock import Clock, Outage

LARGEST_PACKET = 1400
_MOST_MESSAGES = 255


class Line(StrEnum):
    A = "a"
    B = "b"

    @property
    def group(self) -> str:
        """Its Market Data Group."""
        return "1" if self is Line.A else "2"


GROUPS = {line: line.group for line in Line}


def batches(messages: Sequence[bytes], most: int = _MOST_MESSAGES) -> Iterator[list[bytes]]:
    """Runs of messages that each fit one unit."""
    batch: list[bytes] = []
    size = UNIT_HEADER.size
    for message in messages:
        if len(batch) == most or size + len(message) > LARGEST_PACKET:
            yield batch
            batch, size = [], UNIT_HEADER.size
        batch.append(message)
        size += len(message)
    if batch:
        yield batch


class Transmitter:
    """One line. Its mishaps are counted in packets that carry messages, so no heartbeat uses one up."""

    def __init__(self, line: Line, group: str, clock: Clock) -> None:
        self.line = line
        self.group = group
        self.silence = Outage(clock)
        self.to_lose = 0
        self.to_repeat = 0
        self.to_delay = 0
        self._most = _MOST_MESSAGES if line is Line.A else 4
        self._delayed: list[bytes] = []

    def packets(self, messages: Sequence[bytes], sequence: int) -> list[bytes]:
        if self.silence:
            return []
        packets = []
        for batch in batches(messages, self._most):
            packets += self._transmit(pack_unit(batch, self.group, sequence))
            sequence += len(batch)
        return packets

    def heartbeat(self, next_sequence: int) -> list[bytes]:
        return [] if self.silence else [pack_unit([], self.group, next_sequence), *self._overtaken()]

    def forget_delayed(self) -> None:
        self._delayed.clear()

    def _transmit(self, packet: bytes) -> list[bytes]:
        if self.to_lose:
            self.to_lose -= 1
            return []
        if self.to_delay and not self._delayed:
            self.to_delay -= 1
            self._delayed.append(packet)
            return []
        if self.to_repeat:
            self.to_repeat -= 1
            return [packet, packet, *self._overtaken()]
        return [packet, *self._overtaken()]

    def _overtaken(self) -> list[bytes]:
        delayed, self._delayed = self._delayed, []
        return delayed
