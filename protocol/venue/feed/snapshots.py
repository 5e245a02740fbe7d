"""What the recovery channel answers to each type of Snapshot Request (7.1.2)."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import TypeAlias

from protocol.mitch import admin
from protocol.mitch.admin import SnapshotRequest, SnapshotType
from protocol.mitch.framing import Message
from protocol.mitch.messages import REGULAR_BIT
from protocol.model.day import clock_time
from protocol.model.terms import Side
from protocol.venue.feed import directory, statistics, translation
from protocol.venue.feed.publisher import Publisher
from protocol.venue.listings import Listing
from protocol.venue.matching.book import Book
from protocol.venue.matching.engine import Engine

Answer: TypeAlias = Iterator[Message | list[Message]]
"""Administrative messages, which each travel alone, and runs of application messages (8.1)."""

_OUT_OF_RANGE = "O"
_BAD_SUBJECT = "a"
_UNSUPPORTED = "d"
_FAILED = "e"
_REASON_UNAVAILABLE = 9
_TIME = re.compile(r"([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]")
_WITH_TRADING_STATUS = (SnapshotType.ORDER_BOOK, SnapshotType.STATISTICS)


def refusal(request: SnapshotRequest, status: str) -> Message:
    return admin.SnapshotResponse(status=status, snapshot_type=request.snapshot_type, request_id=request.request_id)


class Snapshot:
    """The answer to one request, as of the last message published."""

    def __init__(self, request: SnapshotRequest, engine: Engine, publisher: Publisher, now: datetime) -> None:
        self._request = request
        self._publisher = publisher
        self._sequence = publisher.next_sequence - 1
        self._time = translation.time(now)
        self._nanosecond = 1000 * now.microsecond
        self._books = [book for book in engine.books.values() if self._covers(book.listing)]
        self._underlyings = [listing for listing in engine.underlyings.values() if self._covers(listing)]

    def answer(self) -> Answer:
        request = self._request
        if status := self._objection():
            yield refusal(request, status)
            return
        yield self._acceptance()
        if request.snapshot_type == SnapshotType.INSTRUMENT:
            yield [
                *(directory.entry(each, each.previous_close, self._nanosecond) for each in self._underlyings),
                *(directory.of_book(book, self._nanosecond) for book in self._books),
            ]
            yield self._complete(self._sequence, request.segment)
        elif request.snapshot_type == SnapshotType.NEWS:
            missed = (each for each in self._publisher.announcements if self._is_missed(each.time))
            yield [translation.news(announcement, self._nanosecond) for announcement in missed]
            yield self._complete(self._sequence, "")
        else:
            for book in self._books:
                yield self._contents(book)
                yield self._book_complete(book)
            if request.segment:
                yield self._complete(0, request.segment)

    def _covers(self, listing: Listing) -> bool:
        request = self._request
        if request.segment:
            return listing.segment == request.segment
        return request.snapshot_type == SnapshotType.INSTRUMENT or listing.id == request.instrument_id

    def _objection(self) -> str:
        request, kind = self._request, self._request.snapshot_type
        if kind not in tuple(SnapshotType):
            return _UNSUPPORTED
        needs_time = kind == SnapshotType.TRADES or (kind == SnapshotType.NEWS and request.recover_from_time)
        if needs_time and not _TIME.fullmatch(request.recover_from_time):
            return _FAILED
        if not self._books and kind not in (SnapshotType.INSTRUMENT, SnapshotType.NEWS):
            return _BAD_SUBJECT
        if kind == SnapshotType.ORDER_BOOK:
            if request.sub_book & ~REGULAR_BIT:
                return _BAD_SUBJECT
            if not request.segment and request.sequence_number > self._sequence:
                return _OUT_OF_RANGE
        return ""

    def _acceptance(self) -> Message:
        of_books = self._request.snapshot_type == SnapshotType.ORDER_BOOK
        return admin.SnapshotResponse(
            sequence_number=self._sequence if of_books else 0,
            order_count=sum(len([*book.bids, *book.offers]) for book in self._books) if of_books else 0,
            status=admin.ACCEPTED,
            snapshot_type=self._request.snapshot_type,
            request_id=self._request.request_id,
        )

    def _contents(self, book: Book) -> list[Message]:
        nanosecond = self._nanosecond
        match self._request.snapshot_type:
            case SnapshotType.ORDER_BOOK:
                return [
                    self._time,
                    *(translation.added(order, nanosecond) for order in (*book.bids, *book.offers)),
                ]
            case SnapshotType.INSTRUMENT_STATUS:
                fx_auction = [translation.fx_auction_status(book, nanosecond)] if book.fx_auction else []
                return [translation.status(book, nanosecond, _REASON_UNAVAILABLE), *fx_auction]
            case SnapshotType.STATISTICS:
                return list(statistics.all_of(book, nanosecond))
            case SnapshotType.TRADES:
                return list(self._trades(book))
            case _:
                return [translation.top_of_book(book, side, nanosecond) for side in Side]

    def _trades(self, book: Book) -> Iterator[Message]:
        for trade in book.tape.trades:
            if self._is_missed(trade.time):
                yield translation.recovered(trade, self._nanosecond, cancellation=False)
            if trade.broken and self._is_missed(trade.broken):
                yield translation.recovered(trade, self._nanosecond, cancellation=True)

    def _is_missed(self, moment: datetime) -> bool:
        return clock_time(moment) >= self._request.recover_from_time

    def _book_complete(self, book: Book) -> Message:
        with_status = self._request.snapshot_type in _WITH_TRADING_STATUS
        return admin.SnapshotComplete(
            sequence_number=self._sequence,
            instrument_id=book.listing.id,
            sub_book=REGULAR_BIT,
            trading_status=translation.TRADING_STATUS[book.phase] if with_status else "",
            snapshot_type=self._request.snapshot_type,
            request_id=self._request.request_id,
        )

    def _complete(self, sequence: int, segment: str) -> Message:
        return admin.SnapshotComplete(
            sequence_number=sequence,
            segment=segment if segment.isascii() else "",
            snapshot_type=self._request.snapshot_type,
            request_id=self._request.request_id,
        )
