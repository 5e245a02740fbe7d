"""The errand that rebuilds a feed's picture from the recovery channel (7.1.2)."""

from collections import deque

from protocol.layout import MalformedError, Record
from protocol.mitch import admin
from protocol.mitch import messages as m
from protocol.mitch.admin import SnapshotRequest, SnapshotType
from protocol.mitch.framing import messages_in, pack_unit
from protocol.mitch.stream import Stream
from protocol.mitch.visit import RefusedError

MOST_IN_A_PART = 1_000_000
"""Messages in one instrument's snapshot, or in the instrument list."""

_BOOKS = (SnapshotType.ORDER_BOOK, SnapshotType.TOP_OF_BOOK)
_ANSWERED_IN_ONE_PART = (SnapshotType.INSTRUMENT, SnapshotType.NEWS)
_IN_A_BOOK = (m.Time.kind, m.AddOrder.kind, m.AddAttributedOrder.kind, m.TopOfBook.kind)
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
        self._essentials_done = False
        self._stream = stream
        self._picture = stream.picture
        self._restarts = stream.restarts
        self._wants_books, self._wants_extras = books, extras
        self._since = f"{since // 3600 % 24:02d}:{since // 60 % 60:02d}:{since % 60:02d}"
        self._requests = deque([SnapshotRequest(snapshot_type=SnapshotType.INSTRUMENT)])
        self._part: list[bytes] = []
        self._listed: dict[int, str] = {}
        self._listed_at = 0
        self._books_at: dict[int, int] = {}
        self._early_trades: list[tuple[int, int, list[m.RecoveryTrade]]] = []
        if books:
            stream.hold()

    @property
    def overtaken(self) -> bool:
        return self._stream.restarts != self._restarts

    @property
    def unfinished(self) -> bool:
        return bool(self._requests) and not self.overtaken

    def next_request(self) -> SnapshotRequest | None:
        self._part = []
        return self._requests[0] if self.unfinished else None

    def take(self, sequence: int, unit: bytes) -> bool:
        if self.overtaken:
            return True
        for raw in messages_in(unit):
            if raw[2] == admin.SnapshotResponse.kind:
                status = admin.SnapshotResponse.decode(raw).status
                if status != admin.ACCEPTED:
                    self._refused(status)
                    return True
            elif raw[2] == admin.SnapshotComplete.kind:
                if self._complete(admin.SnapshotComplete.decode(raw)):
                    self._finish_request()
                    return True
            elif len(self._part) < MOST_IN_A_PART:
                self._part.append(raw)
            else:
                raise MalformedError(f"a snapshot has more than {MOST_IN_A_PART} messages")
        return False

    def merge_trades(self) -> None:
        """Recovered trades wait until the live feed has caught up with them, or it would show them again."""
        waiting, self._early_trades = self._early_trades, []
        for true_at, instrument_id, trades in waiting:
            if true_at < self._stream.next or self.overtaken:
                self._picture.merge_trades(instrument_id, trades)
            else:
                self._early_trades.append((true_at, instrument_id, trades))

    def _refused(self, status: str) -> None:
        kind = self._requests[0].snapshot_type
        if self._essentials_done:
            self._finish_request()
        elif kind == SnapshotType.ORDER_BOOK and status == _UNSUPPORTED:
            self._requests.clear()
            self._ask_each_segment(SnapshotType.TOP_OF_BOOK)
        else:
            raise RefusedError(f"a snapshot: {_REFUSALS.get(status, 'it gave no reason')}")

    def _complete(self, complete: admin.SnapshotComplete) -> bool:
        kind, part, self._part = self._requests[0].snapshot_type, self._part, []
        if kind in _ANSWERED_IN_ONE_PART:
            self._apply(kind, part, complete)
            return True
        if complete.instrument_id in (0, admin.NO_INSTRUMENT) or (complete.segment and not complete.sequence_number):
            return True
        if kind not in _BOOKS:
            self._apply(kind, part, complete)
        elif not complete.sub_book or complete.sub_book & m.REGULAR_BIT:
            self._load_book(part, complete)
        return False

    def _apply(self, kind: int, part: list[bytes], complete: admin.SnapshotComplete) -> None:
        messages: list[Record | None] = [m.CATALOGUE.decode(raw[2], raw) for raw in part]
        if kind == SnapshotType.TRADES:
            trades = [message for message in messages if isinstance(message, m.RecoveryTrade)]
            self._early_trades.append((complete.sequence_number, complete.instrument_id, trades))
            self.merge_trades()
            return
        if kind == SnapshotType.INSTRUMENT:
            self._listed_at = complete.sequence_number
        for message in messages:
            if isinstance(message, m.SymbolDirectory):
                self._listed[message.instrument_id] = message.segment
            # A status that is ahead of the live feed would run ahead of its book.
            ahead = isinstance(message, m.SymbolStatus) and message.instrument_id in self._books_at
            if message is not None and not ahead:
                self._picture.apply(message, complete.sequence_number)

    def _load_book(self, part: list[bytes], complete: admin.SnapshotComplete) -> None:
        """A snapshot replaces a book; it never merges with it."""
        books = self._stream.books
        books[complete.instrument_id].clear_orders()
        for raw in part:
            if raw[2] in _IN_A_BOOK and not books.apply(pack_unit([raw], " "), 0):
                raise MalformedError("an order in a snapshot cannot be read")
        self._books_at[complete.instrument_id] = complete.sequence_number
        if complete.trading_status:
            self._picture.set_status(complete.instrument_id, complete.trading_status, complete.sequence_number)

    def _finish_request(self) -> None:
        kind = self._requests.popleft().snapshot_type
        if kind == SnapshotType.INSTRUMENT and self._wants_books:
            self._ask_each_segment(SnapshotType.TOP_OF_BOOK if self._picture.top_only else SnapshotType.ORDER_BOOK)
        if not self._requests and not self._essentials_done:
            self._essentials_done = True
            if self._wants_books:
                self._go_live()
            if self._wants_extras:
                self._ask_for_extras()

    def _go_live(self) -> None:
        books = self._stream.books
        # An instrument that is closed to on-book trading gets no snapshot (7.1.2.7). It may have opened since.
        true_at = dict(self._books_at)
        for instrument_id in self._listed.keys() - self._books_at.keys():
            books[instrument_id].clear_orders()
            if self._listed_at:
                true_at[instrument_id] = self._listed_at
        for instrument_id in self._listed.keys() | self._books_at.keys():
            books[instrument_id].trusted = True
        known = set(books)
        self._stream.resume(true_at, self._listed_at)
        books.in_question = not all(books[new].trusted for new in books.keys() - known)

    def _ask_for_extras(self) -> None:
        books = self._stream.books
        unknown = {segment for listed, segment in self._listed.items() if books[listed].phase is None}
        self._ask_each_segment(SnapshotType.INSTRUMENT_STATUS, unknown)
        self._ask_each_segment(SnapshotType.TRADES)
        self._ask_each_segment(SnapshotType.STATISTICS)
        self._requests.append(SnapshotRequest(snapshot_type=SnapshotType.NEWS, recover_from_time=self._since))

    def _ask_each_segment(self, kind: SnapshotType, segments: set[str] | None = None) -> None:
        since = self._since if kind == SnapshotType.TRADES else ""
        for segment in sorted(set(self._listed.values()) if segments is None else segments):
            if segment and segment.isascii():
                self._requests.append(SnapshotRequest(segment=segment, snapshot_type=kind, recover_from_time=since))
