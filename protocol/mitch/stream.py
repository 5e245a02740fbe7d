"""Puts the units of every line into one sequence, by message number, and applies each message once. Compiled."""

import heapq
from typing import Final, final

from librt.strings import read_i64_le, read_u32_le
from mypy_extensions import i64

from protocol.layout import layout_of
from protocol.mitch import messages as m
from protocol.mitch.framing import UNIT_HEADER
from protocol.mitch.line import Line
from protocol.mitch.picture import Picture
from protocol.mitch.sieve import Sieve
from protocol.mitch.slices import SLICE
from protocol.model.words64 import unsigned

HELD_BYTES = 64 << 20
"""The most that waits behind a gap or for a snapshot. Past this, the oldest is let go."""

_HEADER: Final[i64] = UNIT_HEADER.size
_NOT_IN_SNAPSHOTS: Final = (m.Time.kind, m.SymbolDirectory.kind, m.News.kind)
_INSTRUMENT_AT: Final = {
    each.kind: UNIT_HEADER.size + layout_of(each).offset("instrument_id")
    for each in (m.AddOrder, m.AddAttributedOrder, m.OrderBookClear, m.TopOfBook)
}
_ORDER_AT: Final = {
    each.kind: UNIT_HEADER.size + layout_of(each).offset("order_id")
    for each in (m.OrderDeleted, m.OrderModified, m.OrderExecuted, m.OrderExecutedWithPrice)
}
"""Where a message that is alone in its unit names its book, or its order."""

# Effort is counted here in messages that the booker applies by itself.
_A_READ: Final[i64] = 32
_A_UNIT: Final[i64] = 12
_A_SLICE: Final[i64] = _A_READ * SLICE
_MOST_SORTED: Final = 2000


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
        self.busy = False
        """Units whose turn has come are still held, for `catch_up`."""
        self._held: list[tuple[int, bytes]] = []
        self._snapshots: dict[int, int] = {}
        self._snapshots_end: i64 = 0
        self._overtaken: i64 = 0
        """Held messages below this number are older than every snapshot."""
        self._last_leap: i64 = 0
        """The number after the highest that was ever lacking."""
        self._any, self._not_in_snapshots = Sieve(range(256)), Sieve(_NOT_IN_SNAPSHOTS)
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
            if first > self.highest:
                self._last_leap = first
            self.highest = end
        if first == 1 and not self.next and not self.loading:
            self.start()
        if self.busy:
            # Working off more than arrives, it catches up however fast the feed is.
            self._keep(first, unit)
            self._release(2 * (_A_UNIT + end - first))
        elif first <= self.next:
            if end > self.next:
                self._apply(first, unit)
            if self.held_bytes:
                self._release(_A_SLICE)
        else:
            self._keep(first, unit)
        self._judge()

    def catch_up(self) -> None:
        """Apply a slice of what is held, as far as its turn has come."""
        self._release(_A_SLICE)
        self._judge()

    def start(self) -> None:
        """Build from message 1. After a restart, each book must first be cleared (7.2.1)."""
        self.next = 1
        if not self.restarts and not self.books.queues.order_slots and not self._booker.top_only:
            self.books.trust()

    def missing(self) -> range:
        """From the first number that is lacking to the last or, where much is held, to one that is no earlier."""
        if len(self._held) > _MOST_SORTED:
            return range(self.next, max(self._last_leap, self._held[0][0]))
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
        self.catch_up()
        return lacking

    def hold(self) -> None:
        """Apply nothing more until `resume`."""
        self.next, self.loading, self.busy = 0, True, False
        self._overtaken = 0
        self.books.distrust()
        self._judge()

    def resume(self, snapshots: dict[int, int], otherwise: int) -> None:
        """Go on from snapshots, each of which is true as of its own number (7.1.2.7)."""
        self._snapshots = snapshots
        self._snapshots_end = max(snapshots.values(), default=otherwise) + 1
        self.next, self.loading = min(snapshots.values(), default=otherwise) + 1, False
        if self._snapshots_end > self.highest:
            self.highest = self._last_leap = self._snapshots_end
        self._overtaken = self.next
        self.books.whole = True
        self.catch_up()

    def restart(self) -> None:
        """The numbers have started again, so nothing that was built on the old ones stands."""
        self.restarts += 1
        self.next = self.highest = self.held_bytes = self._snapshots_end = self._overtaken = self._last_leap = 0
        self.loading = self.busy = False
        self._held.clear()
        self.books.distrust()
        self.picture.renumber()
        for line in self.lines:
            line.behind = True
        self._judge()

    def _judge(self) -> None:
        has_gap = not self.next or self.next < self.highest or self.busy
        if has_gap != self._has_gap:
            self._has_gap = self.books.lag.gap = has_gap

    def _keep(self, first: i64, unit: bytes) -> None:
        if unit[2]:
            heapq.heappush(self._held, (first, unit))
            self.held_bytes += len(unit)
            while self.held_bytes > HELD_BYTES:
                self._pop()

    def _pop(self) -> tuple[int, bytes]:
        first, unit = heapq.heappop(self._held)
        self.held_bytes -= len(unit)
        return first, unit

    def _release(self, effort: i64) -> None:
        while self._held and self._held[0][0] <= self.next:
            if effort <= 0:
                self.busy = True
                return
            first, unit = self._pop()
            reads = self.picture.reads
            if first < self._overtaken:
                self._salvage(first, unit)
            if first + unit[2] > self.next:
                self._overtaken = 0
                self._apply(first, unit)
            effort -= _A_UNIT + i64(unit[2]) + _A_READ * i64(self.picture.reads - reads)
        self.busy, self._overtaken = False, 0

    def _apply(self, first: i64, unit: bytes) -> None:
        """What follows a malformed message stays lacking, to be mended like any other loss."""
        if self.next < self._snapshots_end:
            self._apply_if_newer(first, unit)
        else:
            self.next = max(self.next, first + self._booker.apply(unit, first, self.next - first))
        if self.next < first + i64(unit[2]):
            self.malformed += 1

    def _apply_if_newer(self, first: int, unit: bytes) -> None:
        for sequence, alone in enumerate(self._any.singly(unit), first):
            if sequence == self.next and (sequence <= self._true_at(alone) or self._booker.apply(alone, sequence)):
                self.next += 1

    def _true_at(self, alone: bytes) -> int:
        """The number of the snapshot of the book that a message changes. Zero if there is none."""
        kind = alone[_HEADER + 2]
        if kind in _INSTRUMENT_AT:
            return self._snapshots.get(read_u32_le(alone, _INSTRUMENT_AT[kind]), 0)
        if kind not in _ORDER_AT:
            return 0
        instrument = self._booker.instrument_of(unsigned(read_i64_le(alone, _ORDER_AT[kind])))
        return 0 if instrument is None else self._snapshots.get(instrument, 0)

    def _salvage(self, first: int, unit: bytes) -> None:
        """From what the snapshots have overtaken, keep what they do not hold."""
        known, messages = len(self.books), self._not_in_snapshots.singly(unit)
        # An instrument that is first heard of here has had no snapshot, and its orders are being passed over.
        whole, self.books.whole = self.books.whole, False
        for sequence, alone in enumerate(messages, first):
            if alone and sequence < self._overtaken:
                self._booker.apply(alone, sequence)
        self.books.whole = whole
        if len(self.books) > known:
            self.books.in_question = True
        if len(messages) < unit[2]:
            self.malformed += 1
