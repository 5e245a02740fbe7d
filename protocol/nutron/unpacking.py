"""Turns frames into messages and their rows, in order, and only so much at a time that no key waits for it."""

from collections import deque
from collections.abc import Generator, Iterator, Sequence
from typing import NamedTuple

from protocol.layout import MalformedError
from protocol.nutron import catalogue
from protocol.nutron.body import Body
from protocol.nutron.chunks import Reassembly, displays_in, record_in, records_in
from protocol.nutron.compression import Decompression
from protocol.nutron.framing import Header
from protocol.nutron.outputs import DailyTrend, DailyTrendReply, DataPiece, DisplayUpdate, Update

SLICE = 4096
"""Plain bytes to decompress or to read in one turn: two or three milliseconds' worth."""

MOST_WAITING = 64 * 1024 * 1024


class Arrival(NamedTuple):
    header: Header
    message: Body
    """Of a series, the last piece."""
    frame: bytes
    rows: Sequence[Body] = ()
    problem: str = ""
    """Why its payload could not be read."""


class Unpacking:
    def __init__(self) -> None:
        self._reassembly = Reassembly()
        self._waiting: deque[tuple[Arrival, bytes | None, float]] = deque()
        self._held = 0
        self._reading: Generator[int, None, Sequence[Body]] | None = None

    def __len__(self) -> int:
        return len(self._waiting)

    def delay(self, now: float) -> float:
        return now - self._waiting[0][2] if self._waiting else 0.0

    def add(self, arrival: Arrival, now: float) -> None:
        message, packed = arrival.message, None
        if isinstance(message, DailyTrendReply):
            packed = message.data
        elif isinstance(message, DataPiece | DisplayUpdate):
            packed = self._reassembly.add(message)
            if packed is None:
                return
        self._held += _weight(arrival, packed)
        if self._held > MOST_WAITING:
            raise MalformedError(f"more than the limit of {MOST_WAITING:,} bytes is waiting to be read")
        self._waiting.append((arrival, packed, now))

    def skipped(self) -> None:
        """Pieces on either side of a lost message may be of two rows, and together could pass for one."""
        self._reassembly.forget(Update.kind, DisplayUpdate.kind)

    def keep_only_answers(self) -> None:
        """Once the connection has gone, books and downloads are out of date, but answers to orders are not."""
        self._reading = None
        self._waiting = deque(each for each in self._waiting if each[1] is None or isinstance(each[0].message, Update))

    def turn(self, budget: float = SLICE) -> Iterator[Arrival]:
        while self._waiting and budget > 0:
            arrival, packed, _ = self._waiting[0]
            if packed is not None:
                self._reading = self._reading or _read(arrival.message, packed)
                try:
                    budget -= next(self._reading)
                    continue
                except StopIteration as end:
                    arrival = arrival._replace(rows=end.value)
                except MalformedError as error:
                    arrival = arrival._replace(problem=str(error))
            self._reading = None
            self._waiting.popleft()
            self._held -= _weight(arrival, packed)
            yield arrival


def _weight(arrival: Arrival, packed: bytes | None) -> int:
    return max(len(arrival.frame), len(packed or b""))


def _read(message: Body, packed: bytes) -> Generator[int, None, Sequence[Body]]:
    """Yields the bytes that each stretch of work has covered."""
    layout = catalogue.DATA_SETS.get(message.data_set) if isinstance(message, DataPiece) else DailyTrend
    if layout is None:
        return ()
    decompression = Decompression(packed)
    while (plain := decompression.step(SLICE)) is None:
        yield SLICE
    yield len(plain) % SLICE
    if isinstance(message, DailyTrendReply):
        return (DailyTrend.decode(plain),)
    if isinstance(message, Update):
        return (record_in(layout, plain),)
    rows: list[Body] = []
    for row in displays_in(plain) if isinstance(message, DisplayUpdate) else records_in(layout, plain):
        rows.append(row)
        yield row.size() // 2
    return rows
