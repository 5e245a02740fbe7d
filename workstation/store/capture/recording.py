"""Records what the feeds receive. The event loop only appends, and a thread does all the rest."""

import time
from collections import defaultdict, deque
from collections.abc import Callable
from threading import Event, Thread

from protocol.model.link import Address
from workstation.store.capture.forging import FIN_ACK, PUSH_ACK, SYN_ACK, Flow
from workstation.store.capture.shelf import NoRoomError, Shelf

MOST_WAITING = 32 << 20
"""Bytes that may wait for a slow disk. More are dropped."""

_AN_ENTRY = 160
"""What a waiting packet costs, beyond its bytes."""

_BATCH, _BATCH_BYTES = 500, 128 << 10
"""The thread holds the interpreter while it makes a batch, so a batch must take less than a millisecond."""

_GATHERING = 0.1
_LAST_WRITES = 1.0


class Reel:
    def __init__(self, shelf: Shelf) -> None:
        self.shelf = shelf
        self.stopped = ""
        """Why, once it has."""
        self.dropped: defaultdict[str, int] = defaultdict(int)
        self.recorded: defaultdict[str, int] = defaultdict(int)
        """Packets dropped and bytes recorded, by feed."""
        self._waiting: deque[tuple[str, Flow, int, bytes, int, int]] = deque()
        # Each of these two is changed by one thread alone, so neither needs a lock.
        self._put, self._room = 0, MOST_WAITING
        self._ending = Event()
        self._thread = Thread(target=self._write_all, name="capture", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        """A disk that has hung is not waited for."""
        self._ending.set()
        self._thread.join(_LAST_WRITES)

    def line(self, feed: str, address: Address) -> Callable[[bytes], None]:
        """What to call with each datagram. Asking the socket who sent it would slow the feed."""
        flow = Flow(Address("0.0.0.0", address.port), address, is_line=True)
        return lambda datagram: self._add(feed, flow, datagram, 0, 0)

    def channel(self, feed: str, server: Address, ours: Address) -> Callable[[bytes], None]:
        """What to call with all that a server sends, and with no bytes at the end. What is dropped shows as a hole."""
        flow, sequence = Flow(server, ours, is_line=False), time.time_ns() // 1000
        self._add(feed, flow, b"", sequence - 1, SYN_ACK)

        def received(data: bytes) -> None:
            nonlocal sequence
            self._add(feed, flow, data, sequence, PUSH_ACK if data else FIN_ACK)
            sequence += len(data)

        return received

    def _add(self, feed: str, flow: Flow, data: bytes, sequence: int, flags: int) -> None:
        if self._put < self._room:
            self._put += len(data) + _AN_ENTRY
            self._waiting.append((feed, flow, time.time_ns(), data, sequence, flags))
        else:
            self.dropped[feed] += 1

    def _write_all(self) -> None:
        stopped = "it failed"
        try:
            self.shelf.survey()
            is_last = False
            while not is_last:
                is_last = self._ending.wait(_GATHERING)
                due = self._put + MOST_WAITING
                while self._waiting and self._room < due:
                    self._write_a_batch()
            stopped = "the run has ended"
        except NoRoomError as error:
            stopped = str(error)
        except OSError as error:
            stopped = f"its file cannot be written: {(error.strerror or str(error)).lower()}"
        finally:
            self._room, self.stopped = 0, stopped
            self._waiting.clear()
            self.shelf.close()

    def _write_a_batch(self) -> None:
        records: defaultdict[str, list[bytes]] = defaultdict(list)
        taken = 0
        for _ in range(min(len(self._waiting), _BATCH)):
            feed, flow, nanoseconds, data, sequence, flags = self._waiting.popleft()
            records[feed] += flow.records(nanoseconds, data, sequence, flags)
            taken += len(data) + _AN_ENTRY
            if taken >= _BATCH_BYTES:
                break
        for feed, each in records.items():
            self.shelf.write(feed, batch := b"".join(each))
            self.recorded[feed] += len(batch)
        self._room += taken
