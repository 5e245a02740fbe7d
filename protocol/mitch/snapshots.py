"""The errand that rebuilds a feed's picture from the recovery channel (7.1.2)."""

from collections import deque
from collections.abc import Collection

from protocol.layout import MalformedError
from protocol.mitch import admin
from protocol.mitch import messages as m
from protocol.mitch.admin import SnapshotRequest, SnapshotType
from protocol.mitch.framing import messages_in, pack_unit
from protocol.mitch.sieve import Sieve
from protocol.mitch.slices import SLICE, Work
from protocol.mitch.stream import Stream
from protocol.mitch.visit import RefusedError

MOST_IN_A_PART = 1_000_000
"""Messages in one instrument's snapshot, or in the instrument list."""

TRADES_BYTES = 16 << 20
"""With more recovered trades than this still to be put on their tapes, no more are taken."""

_BOOKS = (SnapshotType.ORDER_BOOK, SnapshotType.TOP_OF_BOOK)
_ANSWERED_IN_ONE_PART = (SnapshotType.INSTRUMENT, SnapshotType.NEWS)
_IN_A_BOOK = (m.Time.kind, m.AddOrder.kind, m.AddAttributedOrder.kind, m.TopOfBook.kind)
_ADMINISTRATIVE = (admin.SnapshotResponse.kind, admin.SnapshotComplete.kind)
_ORDERS_TO_A_READ = 8
_EFFORTS = {m.SymbolDirectory.kind: 4, m.News.kind: 25}
_UNSUPPORTED = "d"
_REFUSALS = {
    "O": "it is behind the live feed",
    "U": "snapshots are unavailable",
    "a": "the segment is not valid",
    "b": "today's requests are spent",
    "c": "too many requests are waiting",
    _UNSUPPORTED: "this feed has no such snapshot",
}


class Snapshots:
    """The instrument list, then each segment's books. Once those are live, whatever else was missed."""

    quota = "snapshot"

    def __init__(self, stream: Stream, *, books: bool = True, extras: bool = True, since: int = 0) -> None:
        """`since` is the second of the day up to which trades and news are known to be whole."""
        self.answered = False
        self.is_listing = False
        """It is part of the way through applying the instrument list."""
        self._essentials_done = False
        self._stream = stream
        self._picture = stream.picture
        self._restarts = stream.restarts
        self._wants_books, self._wants_extras = books, extras
        self._since = f"{since // 3600 % 24:02d}:{since // 60 % 60:02d}:{since % 60:02d}"
        self._requests = deque([SnapshotRequest(snapshot_type=SnapshotType.INSTRUMENT)])
        self._sieve = Sieve(())
        self._part: list[bytes] = []
        """Units, since only the message that ends a part says what number it is true as of."""
        self._in_part = 0
        self._segments: set[str] = set()
        self._listed: dict[int, str] = {}
        self._listed_at = 0
        self._books_at: dict[int, int] = {}
        if books:
            stream.hold()

    @property
    def overtaken(self) -> bool:
        return self._stream.restarts != self._restarts

    @property
    def unfinished(self) -> bool:
        return bool(self._requests) and not self.overtaken

    def next_request(self) -> SnapshotRequest | None:
        self._part, self._in_part, self.answered = [], 0, False
        self.is_listing = False
        if not self.unfinished:
            return None
        self._sieve = Sieve(_kinds_in(self._requests[0].snapshot_type))
        return self._requests[0]

    def take(self, sequence: int, unit: bytes) -> Work:
        if not self.overtaken:
            for effort in self._take(unit):
                yield effort
                if self.overtaken:
                    break
        self.answered |= self.overtaken

    def _take(self, unit: bytes) -> Work:
        if self._sieve.passes(unit):
            self._gather(unit)
            return
        for raw in messages_in(unit):
            if raw[2] == admin.SnapshotResponse.kind:
                status = admin.SnapshotResponse.decode(raw).status
                if status != admin.ACCEPTED:
                    yield from self._refused(status)
            elif raw[2] == admin.SnapshotComplete.kind:
                yield from self._complete(admin.SnapshotComplete.decode(raw))
            elif self._sieve.wants(raw[2]):
                if not self._sieve.passes(alone := pack_unit([raw], " ")):
                    raise MalformedError(f"{m.CATALOGUE.name_of(raw[2])} is too short, at {len(raw)} bytes")
                self._gather(alone)
            if self.answered:
                return
            yield 1

    def _gather(self, unit: bytes) -> None:
        self._in_part += unit[2]
        if self._in_part > MOST_IN_A_PART:
            raise MalformedError(f"a snapshot has more than {MOST_IN_A_PART} messages")
        self._part.append(unit)

    def _refused(self, status: str) -> Work:
        kind = self._requests[0].snapshot_type
        if self._essentials_done:
            yield from self._finish_request()
        elif kind == SnapshotType.ORDER_BOOK and status == _UNSUPPORTED:
            self._requests.clear()
            self._ask_each_segment(SnapshotType.TOP_OF_BOOK)
            self.answered = True
        else:
            raise RefusedError(f"a snapshot: {_REFUSALS.get(status, 'it gave no reason')}")

    def _complete(self, complete: admin.SnapshotComplete) -> Work:
        kind, part, self._part, self._in_part = self._requests[0].snapshot_type, self._part, [], 0
        if kind == SnapshotType.INSTRUMENT:
            self._listed_at, self.is_listing = complete.sequence_number, True
        if kind in _ANSWERED_IN_ONE_PART:
            yield from self._apply(part, complete.sequence_number)
            yield from self._finish_request()
        elif complete.instrument_id in (0, admin.NO_INSTRUMENT) or (complete.segment and not complete.sequence_number):
            yield from self._finish_request()
        elif kind == SnapshotType.TRADES:
            yield from self._recover_trades(part, complete)
        elif kind not in _BOOKS:
            yield from self._apply(part, complete.sequence_number)
        elif not complete.sub_book or complete.sub_book & m.REGULAR_BIT:
            yield from self._load_book(part, complete)

    def _apply(self, part: list[bytes], true_at: int) -> Work:
        part.reverse()
        while part:
            for raw in messages_in(part.pop()):
                message = m.CATALOGUE.decode(raw[2], raw)
                if isinstance(message, m.SymbolDirectory):
                    self._listed[message.instrument_id] = message.segment
                    self._segments.add(message.segment)
                # A status that is ahead of the live feed would run ahead of its book.
                ahead = isinstance(message, m.SymbolStatus) and message.instrument_id in self._books_at
                if message is not None and not ahead:
                    self._picture.apply(message, true_at)
                yield _EFFORTS.get(raw[2], 1)

    def _recover_trades(self, part: list[bytes], complete: admin.SnapshotComplete) -> Work:
        prints = self._picture.prints
        if part:
            prints.recover(self._restarts, complete.sequence_number, complete.instrument_id, part)
        while prints.busy and prints.waiting_bytes > TRADES_BYTES:
            yield SLICE

    def _load_book(self, part: list[bytes], complete: admin.SnapshotComplete) -> Work:
        """A snapshot replaces a book; it never merges with it."""
        books = self._stream.books
        books[complete.instrument_id].clear_orders()
        for unit in part:
            if books.apply(unit, 0) != unit[2]:
                raise MalformedError("an order in a snapshot cannot be read")
            yield 1 + unit[2] // _ORDERS_TO_A_READ
        self._books_at[complete.instrument_id] = complete.sequence_number
        if complete.trading_status:
            self._picture.set_status(complete.instrument_id, complete.trading_status, complete.sequence_number)

    def _finish_request(self) -> Work:
        kind, self.is_listing = self._requests[0].snapshot_type, False
        if kind == SnapshotType.INSTRUMENT and self._wants_books:
            self._ask_each_segment(SnapshotType.TOP_OF_BOOK if self._picture.top_only else SnapshotType.ORDER_BOOK)
        if len(self._requests) == 1 and not self._essentials_done:
            unknown: set[str] = set()
            if self._wants_extras:
                yield from self._find_phaseless(unknown)
            if self._wants_books:
                yield from self._go_live()
            # Nothing is put aside from here on, so a visit that ends early never asks for a book that is live.
            if self._wants_extras:
                self._ask_for_extras(unknown)
            self._essentials_done = True
        self._requests.popleft()
        self.answered = True

    def _go_live(self) -> Work:
        """Trusted or not, every book is STALE until the stream has resumed and caught up."""
        books, true_at = self._stream.books, dict(self._books_at)
        for count, instrument_id in enumerate(self._books_at):
            books[instrument_id].trusted = True
            yield count % 4 == 0
        for count, instrument_id in enumerate(self._listed):
            # An instrument that is closed to on-book trading gets no snapshot (7.1.2.7). It may have opened since.
            if is_closed := instrument_id not in self._books_at:
                books[instrument_id].clear_orders()
                books[instrument_id].trusted = True
                if self._listed_at:
                    true_at[instrument_id] = self._listed_at
            yield is_closed or count % 16 == 0
        books.in_question = False
        self._stream.resume(true_at, self._listed_at)

    def _find_phaseless(self, segments: set[str]) -> Work:
        books = self._stream.books
        for count, (instrument_id, segment) in enumerate(self._listed.items()):
            if books[instrument_id].phase is None:
                segments.add(segment)
            yield count % 8 == 0

    def _ask_for_extras(self, unknown: set[str]) -> None:
        """`unknown` are the segments in which some instrument has no phase."""
        self._ask_each_segment(SnapshotType.INSTRUMENT_STATUS, unknown)
        self._ask_each_segment(SnapshotType.TRADES)
        self._ask_each_segment(SnapshotType.STATISTICS)
        self._requests.append(SnapshotRequest(snapshot_type=SnapshotType.NEWS, recover_from_time=self._since))

    def _ask_each_segment(self, kind: SnapshotType, segments: set[str] | None = None) -> None:
        since = self._since if kind == SnapshotType.TRADES else ""
        for segment in sorted(self._segments if segments is None else segments):
            if segment and segment.isascii():
                self._requests.append(SnapshotRequest(segment=segment, snapshot_type=kind, recover_from_time=since))


def _kinds_in(snapshot_type: int) -> Collection[int]:
    """Any others are stepped over."""
    if snapshot_type in _BOOKS:
        return _IN_A_BOOK
    if snapshot_type == SnapshotType.TRADES:
        return (m.RecoveryTrade.kind,)
    return {record.kind for record in m.CATALOGUE.records}.difference(_ADMINISTRATIVE)
