"""One feed, built again from what its lines and its replay and recovery channels were heard to send."""

from collections import deque
from collections.abc import Callable

from protocol.layout import MalformedError
from protocol.mitch import admin
from protocol.mitch.framing import UNIT_HEADER, messages_in, pack_unit
from protocol.mitch.line import Line
from protocol.mitch.overheard import Overheard
from protocol.mitch.picture import Picture
from protocol.mitch.stream import Stream

_MOST_HELD = 48 << 20
"""How many bytes may pile up behind a gap before it is taken to be for good."""

_IDLE = 5.0
"""The server hangs up on a client that asks nothing for this long (7.1.2)."""

_RECENT = 2048
_RESPONSES = (admin.LoginResponse.kind, admin.ReplayResponse.kind, admin.SnapshotResponse.kind)


class Rerun:
    def __init__(self, gateway: str, patience: float, remark: Callable[[str], None]) -> None:
        self.picture = Picture(gateway)
        self.stream = Stream(self.picture)
        self.groups: set[int] = set()
        self.recent: deque[bytes] = deque(maxlen=_RECENT)
        """The last units of its lines, by which another of its lines is known."""
        self._lag = self.picture.books.lag
        self._patience, self._remark = patience, remark
        self._snapshots = Overheard(self.stream)
        self._snapshots_from: str | None = None
        self._visit = ("", 0)
        """The last channel to be logged in to, and how often the sequence had restarted by then."""
        self._served_at = float("-inf")
        self._gap = (-1, 0.0)
        self._waiting: list[tuple[Line, bytes]] | None = None
        """From a login until it is plain whether books were asked for, since those must be held before they pass."""
        self._waiting_bytes = 0

    def hear_line(self, line: Line, unit: bytes, at: float) -> None:
        self.recent.append(unit)
        if self._waiting is not None:
            self._waiting.append((line, unit))
            self._waiting_bytes += len(unit)
            if at - self._served_at > _IDLE or self._waiting_bytes > _MOST_HELD:
                self._stop_waiting()
            return
        self.stream.receive(line, unit)
        if self._lag.gap or self._lag.yesterday or self.picture.prints.waiting_bytes:
            self._catch_up()
            self._watch_gap(at)

    def hear_channel(self, source: str, unit: bytes, at: float) -> None:
        sequence = UNIT_HEADER.unpack_from(unit)[3]
        try:
            if not sequence and any(raw[2] in _RESPONSES for raw in messages_in(unit)):
                for raw in messages_in(unit):
                    self._hear_message(source, raw)
            elif source == self._snapshots_from:
                self._snapshots.hear(unit)
            elif sequence and (source != self._visit[0] or self.stream.restarts == self._visit[1]):
                self.stream.offer(sequence, unit)
            else:
                return
        except MalformedError:
            self.stream.malformed += 1
            self._snapshots_from = None
        self._served_at = at
        self._catch_up()

    def finish(self) -> None:
        self._stop_waiting()
        while self._snapshots.is_loading or (self.stream.highest and self._lag.gap):
            self._give_up()
        self._catch_up()

    def _hear_message(self, source: str, raw: bytes) -> None:
        if raw[2] == admin.LoginResponse.kind:
            self._stop_waiting()
            self._visit = (source, self.stream.restarts)
            self._waiting = [] if self.stream.next else None
        elif raw[2] == admin.ReplayResponse.kind:
            self._stop_waiting()
        elif raw[2] == admin.SnapshotResponse.kind:
            self._begin(source, admin.SnapshotResponse.decode(raw))
        elif source == self._snapshots_from:
            self._snapshots.hear(pack_unit([raw], " "))

    def _begin(self, source: str, response: admin.SnapshotResponse) -> None:
        self._snapshots_from = None
        if response.status != admin.ACCEPTED or (source == self._visit[0] and self.stream.restarts != self._visit[1]):
            return
        is_list = response.snapshot_type == admin.SnapshotType.INSTRUMENT
        if is_list or self._snapshots.overtaken:
            self._snapshots = Overheard(self.stream)
        self._snapshots_from = source
        self._snapshots.begin(response.snapshot_type)
        if not is_list:
            self._stop_waiting()

    def _stop_waiting(self) -> None:
        waiting, self._waiting, self._waiting_bytes = self._waiting or [], None, 0
        for line, unit in waiting:
            self.stream.receive(line, unit)
        self._catch_up()

    def _catch_up(self) -> None:
        stream, prints = self.stream, self.picture.prints
        while stream.busy:
            stream.catch_up()
        while self._lag.yesterday:
            stream.books.turn_some()
        prints.merge_some(stream.restarts, stream.next)
        while prints.busy:
            prints.merge_some(stream.restarts, stream.next)

    def _watch_gap(self, at: float) -> None:
        if self._gap[0] != self.stream.next:
            self._gap = (self.stream.next, at)
        if self._lag.gap and self.stream.highest and at - max(self._gap[1], self._served_at) > self._patience:
            self._give_up()
        while self.stream.held_bytes > _MOST_HELD:
            self._give_up()

    def _give_up(self) -> None:
        if self._snapshots.is_loading:
            self._snapshots.make_do()
            self._remark("The capture has snapshots of only some books, so the others are stale.")
        else:
            lacking = self.stream.skip_gap()
            self._remark(f"The capture lacks messages {lacking.start} to {lacking.stop - 1}, so books are stale.")
        self._catch_up()
