"""Snapshots known only by the server's answers, as a capture holds them (7.1.2)."""

from collections import deque

from protocol.mitch import admin
from protocol.mitch.admin import SnapshotRequest, SnapshotType
from protocol.mitch.slices import Work
from protocol.mitch.snapshots import Snapshots
from protocol.mitch.stream import Stream

_BOOKS = (SnapshotType.ORDER_BOOK, SnapshotType.TOP_OF_BOOK)


class Overheard(Snapshots):
    """Each response says what was asked. The books go live once every listed segment has been answered."""

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream, books=False, extras=False)
        self.is_loading = False
        self._requests.clear()
        self._answered_segments: set[str] = set()

    def begin(self, kind: int) -> None:
        """An accepted request is about to be answered."""
        if kind in _BOOKS and not self.is_loading:
            self.is_loading = True
            self._books_at = {}
            self._answered_segments.clear()
            self._stream.hold()
        self._requests = deque([SnapshotRequest(snapshot_type=kind)])
        self.next_request()

    def hear(self, unit: bytes) -> None:
        if self.unfinished:
            self._work_off(self._take(unit))

    def make_do(self) -> None:
        """Go on from the books that have come. Nothing is known of the others, so they are STALE."""
        self.is_loading = False
        self._requests.clear()
        if self._books_at and not self.overtaken:
            self._listed = {}
            self._work_off(self._go_live())
            self._stream.books.whole = False
            for instrument_id, book in self._stream.books.items():
                if instrument_id not in self._books_at:
                    book.trusted = False

    def _complete(self, complete: admin.SnapshotComplete) -> Work:
        kind = self._requests[0].snapshot_type
        yield from super()._complete(complete)
        if self.answered and kind in _BOOKS:
            owed = sorted(each for each in self._segments - self._answered_segments if each and each.isascii())
            # Where an answer names no segment, it is the next that `Snapshots` would ask for.
            self._answered_segments.update([complete.segment] if complete.segment else owed[:1])
            if owed and self._answered_segments.issuperset(owed):
                self.is_loading = False
                yield from self._go_live()

    def _finish_request(self) -> Work:
        self._requests.clear()
        self.answered, self.is_listing = True, False
        yield 0

    def _work_off(self, work: Work) -> None:
        prints, stream = self._picture.prints, self._stream
        for _ in work:
            if prints.busy:
                prints.merge_some(stream.restarts, stream.next)
