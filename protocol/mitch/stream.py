"""Puts the units of every line into one sequence, by message number, and applies each message once. Compiled."""

import heapq
from typing import Final, final

from librt.strings import read_u32_le
from mypy_extensions import i64

from protocol.layout import MalformedError
from protocol.mitch import messages as m
from protocol.mitch.framing import UNIT_HEADER, messages_in, pack_unit
from protocol.mitch.line import Line
from protocol.mitch.picture import Picture

HELD_BYTES = 64 << 20
"""The most that waits behind a gap or for a snapshot. Past this, the oldest is let go."""

_NOT_IN_SNAPSHOTS = (m.Time.kind, m.SymbolDirectory.kind, m.News.kind)
_NAMES_ITS_BOOK = (m.AddOrder, m.AddAttributedOrder, m.OrderBookClear, m.TopOfBook)
_NAMES_ITS_ORDER = (m.OrderDeleted, m.OrderModified, m.OrderExecuted, m.OrderExecutedWithPrice)
_HEADER: Final[i64] = UNIT_HEADER.size


@final
class Stream:
    def __init__(self, picture: Picture, groups: bytes = b"") -> None:
        """`groups` are the market data groups that `take` takes."""
        self.picture = picture
        self.books = picture.books
        self.lines: list[Line] = []
        self.next: i64 = 0
        """The number to apply next. Zero while there is nothing to build on."""
        self.highest: i64 = 0
        """One more than the highest number known to exist."""
        self.restarts = 0
        self.malformed = 0
        self.held_bytes: i64 = 0
        self.loading = False
        """Snapshots are replacing the books."""
        self._held: list[tuple[int, bytes]] = []
        self._snapshots: dict[int, int] = {}
        self._snapshots_end: i64 = 0
        self._booker = self.books.booker
        self._groups = [group in groups for group in range(256)]
        self.stray_group: i64 = -1
        """That of the last datagram that was meant for some other feed."""
        self._has_gap = self.books.lag.gap = True

    def add_line(self) -> Line:
        self.lines.append(line := Line())
        return line

    def take(self, line: i64, datagram: bytes) -> None:
        """Whatever has arrived on the socket of one of the lines."""
        if len(datagram) > 3 and not self._groups[datagram[3]]:
            self.stray_group = datagram[3]
        else:
            self.receive(self.lines[line], datagram)

    def receive(self, line: Line, unit: bytes) -> None:
        """Take a unit from a real-time line."""
        if len(unit) < _HEADER:
            self.malformed += 1
            return
        count, first = i64(unit[2]), i64(read_u32_le(unit, 4))
        if not first:
            return
        if first < line.next and line.has_restarted(first, unit):
            if not line.behind:
                self.restart()
            line.begin_again()
        elif first > line.next > 0:
            line.lost += first - line.next
        if first + count > line.next:
            line.next = first + count
        if count:
            line.remember(unit)
        if not line.behind:
            line.units += 1
            self.offer(first, unit)

    def offer(self, first: i64, unit: bytes) -> None:
        """Take a unit that is known to belong to the present sequence."""
        end = first + i64(unit[2])
        if end > self.highest:
            self.highest = end
        if first == 1 and not self.next and not self.loading:
            self.start()
        if first <= self.next:
            if end > self.next:
                self._apply(first, unit)
            if self.held_bytes:
                self._release()
        elif end > first:
            heapq.heappush(self._held, (first, unit))
            self.held_bytes += len(unit)
            while self.held_bytes > HELD_BYTES:
                self._pop()
        self._judge()

    def start(self) -> None:
        """Build from message 1. After a restart, each book must first be cleared (7.2.1)."""
        self.next = 1
        if not self.restarts and not any(book.bids or book.offers for book in self.books.values()):
            self.books.whole = True
            for book in self.books.values():
                book.trusted = True

    def missing(self) -> range:
        """From the first number that is lacking to the last."""
        reached = last_lacking = self.next
        for first, unit in sorted(self._held):
            if first > reached:
                last_lacking = first
            reached = max(reached, first + unit[2])
        return range(self.next, self.highest if reached < self.highest else last_lacking)

    def skip_gap(self) -> range:
        """Give up on what is lacking and go on. Every book is STALE until the feed clears it."""
        lacking = range(self.next or 1, self._held[0][0] if self._held else self.highest)
        self.books.distrust()
        self.next, self.loading = lacking.stop, False
        self._release()
        self._judge()
        return lacking

    def hold(self) -> None:
        """Apply nothing more until `resume`."""
        self.next, self.loading = 0, True
        self.books.distrust()
        self._judge()

    def resume(self, snapshots: dict[int, int], otherwise: int) -> None:
        """Go on from snapshots, each of which is true as of its own number (7.1.2.7)."""
        self._snapshots = snapshots
        self._snapshots_end = max(snapshots.values(), default=otherwise) + 1
        self.next, self.loading = min(snapshots.values(), default=otherwise) + 1, False
        self.highest = max(self.highest, self._snapshots_end)
        for first, unit in sorted(self._held):
            if first < self.next:
                self._salvage(first, unit)
        self.books.whole = True
        self._release()
        self._judge()

    def restart(self) -> None:
        """The numbers have started again, so nothing that was built on the old ones stands."""
        self.restarts += 1
        self.next = self.highest = self.held_bytes = self._snapshots_end = 0
        self.loading = False
        self._held.clear()
        self.books.distrust()
        self.picture.renumber()
        for line in self.lines:
            line.behind = True
        self._judge()

    def _judge(self) -> None:
        has_gap = not self.next or self.next < self.highest
        if has_gap != self._has_gap:
            self._has_gap = self.books.lag.gap = has_gap

    def _pop(self) -> tuple[int, bytes]:
        first, unit = heapq.heappop(self._held)
        self.held_bytes -= len(unit)
        return first, unit

    def _release(self) -> None:
        while self._held and self._held[0][0] <= self.next:
            first, unit = self._pop()
            if first + unit[2] > self.next:
                self._apply(first, unit)

    def _apply(self, first: i64, unit: bytes) -> None:
        """What follows a malformed message stays lacking, to be mended like any other loss."""
        if self.next < self._snapshots_end:
            self._apply_if_newer(first, unit)
        else:
            self.next = max(self.next, first + self._booker.apply(unit, first, self.next - first))
        if self.next < first + i64(unit[2]):
            self.malformed += 1

    def _apply_if_newer(self, first: int, unit: bytes) -> None:
        try:
            for sequence, raw in enumerate(messages_in(unit), first):
                if sequence == self.next and (self._in_snapshot(raw, sequence) or self._one(raw, sequence)):
                    self.next += 1
        except MalformedError:
            return

    def _in_snapshot(self, raw: bytes, sequence: int) -> bool:
        message = m.CATALOGUE.decode(raw[2], raw)
        if isinstance(message, _NAMES_ITS_BOOK):
            return sequence <= self._snapshots.get(message.instrument_id, 0)
        instrument = self._booker.instrument_of(message.order_id) if isinstance(message, _NAMES_ITS_ORDER) else None
        return instrument is not None and sequence <= self._snapshots.get(instrument, 0)

    def _salvage(self, first: int, unit: bytes) -> None:
        """From what the snapshots have overtaken, keep what they do not hold."""
        try:
            for sequence, raw in enumerate(messages_in(unit), first):
                if sequence < self.next and raw[2] in _NOT_IN_SNAPSHOTS:
                    self._one(raw, sequence)
        except MalformedError:
            self.malformed += 1

    def _one(self, raw: bytes, sequence: int) -> bool:
        return bool(self.books.apply(pack_unit([raw], " "), sequence))
