"""The real-time channel: numbers each change to the market, sends it on both lines and keeps it."""

from collections import deque
from collections.abc import Mapping
from datetime import datetime, timedelta
from itertools import islice
from typing import assert_never

from protocol.mitch import messages
from protocol.mitch.framing import Message
from protocol.model.instrument import Phase
from protocol.venue.announcement import Announcement
from protocol.venue.clock import Clock, Outage
from protocol.venue.feed import directory, statistics, translation
from protocol.venue.feed.lines import Line, Transmitter
from protocol.venue.matching import events
from protocol.venue.matching.admission import CALLS
from protocol.venue.matching.book import Book
from protocol.venue.matching.engine import Engine
from protocol.venue.matching.tape import TradeKind
from protocol.venue.parameters import Parameters

_ANNOUNCEMENTS_KEPT = 10_000
_STATISTICS_DELAY = 1
"""Seconds. A busy share's trades share one Extended Statistics."""


class Publisher:
    def __init__(self, clock: Clock, engine: Engine, parameters: Parameters, groups: Mapping[Line, str]) -> None:
        self.next_sequence = 1
        self.down = False
        self.lines = {line: Transmitter(line, groups[line], clock) for line in Line}
        self.announcements: deque[Announcement] = deque(maxlen=_ANNOUNCEMENTS_KEPT)
        self._clock = clock
        self._engine = engine
        self._heartbeat = timedelta(seconds=parameters.feed_heartbeat)
        self._outage = Outage(clock)
        self._cache: deque[bytes] = deque(maxlen=parameters.replay_cache)
        self._unsent: list[bytes] = []
        self._datagrams: list[tuple[Line, bytes]] = []
        self._last_sent = self._second_ends = clock.now
        self._traded: dict[int, Book] = {}

        engine.watch(self._publish_change)
        self._publish(messages.SystemEvent(nanosecond=self._stamp(), event_code="O"))
        self._publish_instruments()
        clock.at(clock.now + self._heartbeat, self._beat)

    def take_datagrams(self) -> list[tuple[Line, bytes]]:
        self.flush()
        datagrams, self._datagrams = self._datagrams, []
        return datagrams

    def flush(self) -> None:
        """Put what has been published on the lines, so that a fault which follows does not touch it."""
        if self._unsent:
            first = self.next_sequence - len(self._unsent)
            for line, transmitter in self.lines.items():
                self._datagrams += [(line, packet) for packet in transmitter.packets(self._unsent, first)]
            self._unsent.clear()
            self._last_sent = self._clock.now

    def replay(self, first: int, count: int) -> list[bytes] | None:
        """None unless every one of them is in the cache (7.1.1.3)."""
        newer = self.next_sequence - first - count
        if count < 1 or newer < 0 or newer + count > len(self._cache):
            return None
        return list(islice(reversed(self._cache), newer, newer + count))[::-1]

    def announce(self, announcement: Announcement) -> None:
        self.announcements.append(announcement)
        self._publish(translation.news(announcement, self._stamp()))

    def lose_beyond_replay(self, seconds: float) -> None:
        """Both lines miss at least one message, and by the time they return the cache has lost it too."""
        self.flush()
        for transmitter in self.lines.values():
            transmitter.silence.begin(seconds)
        self._publish(translation.time(self._clock.now))
        self.flush()
        self._clock.after(seconds, self._cache.clear)

    def restart(self, seconds: float) -> None:
        """Go down, and come back numbering from 1 (7.2.2)."""
        self.flush()
        self.down = True
        self._outage.begin(seconds)
        self._clock.after(seconds, self._resume)

    def end_day(self) -> None:
        self._publish(messages.SystemEvent(nanosecond=self._stamp(), event_code="C"))
        self.announcements.clear()

    def _resume(self) -> None:
        if self._outage or not self.down:
            return
        self.down, self.next_sequence, self._second_ends = False, 1, self._clock.now
        self._cache.clear()
        for transmitter in self.lines.values():
            transmitter.forget_delayed()
        self._publish_instruments()
        for book in self._engine.books.values():
            self._publish_anew(book)

    def _publish_instruments(self) -> None:
        nanosecond = self._stamp()
        for listing in self._engine.underlyings.values():
            self._publish(directory.entry(listing, listing.previous_close, nanosecond))
        self._publish_listings(list(self._engine.books.values()), nanosecond)

    def _publish_listings(self, books: list[Book], nanosecond: int) -> None:
        for describe in (directory.of_book, translation.status, translation.trade_reporting_open):
            for book in books:
                self._publish(describe(book, nanosecond))

    def _publish_anew(self, book: Book) -> None:
        """7.2.1"""
        nanosecond = self._stamp()
        self._publish(messages.OrderBookClear(nanosecond=nanosecond, instrument_id=book.listing.id))
        for order in (*book.bids, *book.offers):
            self._publish(translation.added(order, nanosecond))
        for statistic in statistics.all_of(book, nanosecond):
            self._publish(statistic)
        if book.phase in CALLS:
            self._publish(translation.auction_info(book, nanosecond))
        if book.fx_auction:
            self._publish(translation.fx_auction_status(book, nanosecond))

    def _publish_change(self, change: events.Change) -> None:
        nanosecond = self._stamp()
        match change:
            case events.Added(order):
                self._publish(translation.added(order, nanosecond))
            case events.Removed(order):
                self._publish(messages.OrderDeleted(nanosecond=nanosecond, order_id=order.public_id))
            case events.Modified():
                self._publish(translation.modified(change, nanosecond))
            case events.Executed():
                self._publish(translation.executed(change, nanosecond))
            case events.Printed(book, trade):
                if trade.kind is not TradeKind.VISIBLE:
                    self._publish(translation.printed(trade, nanosecond))
                if trade.phase is Phase.FX_AUCTION:
                    return
                if trade is book.tape.first:
                    self._publish(statistics.opening_price(trade, nanosecond))
                if trade.counts:
                    self._note_trade(book)
            case events.Broken(book, trade):
                self._publish(translation.broken(trade, nanosecond))
                self._note_trade(book)
            case events.PhaseChanged(book):
                self._publish(translation.status(book, nanosecond))
            case events.Indicated(book):
                self._publish(translation.auction_info(book, nanosecond))
            case events.ClosingPriceSet(book):
                self._publish(statistics.closing_price(book, nanosecond))
            case events.Listed(book):
                self._publish_listings([book], nanosecond)
            case events.Valued(book):
                self._publish(statistics.extended(book, nanosecond))
            case events.FxAuctionCalled(book):
                self._publish(translation.fx_auction_status(book, nanosecond))
            case _:
                assert_never(change)

    def _note_trade(self, book: Book) -> None:
        if not self._traded:
            self._clock.after(_STATISTICS_DELAY, self._publish_statistics)
        self._traded[book.listing.id] = book

    def _publish_statistics(self) -> None:
        for book in self._traded.values():
            self._publish(statistics.extended(book, self._stamp()))
        self._traded.clear()

    def _stamp(self) -> int:
        """Nanoseconds into the second, which is published first if it is a new one (8.3)."""
        now = self._clock.now
        if now >= self._second_ends:
            self._second_ends = _next_second(now)
            self._publish(translation.time(now))
        return 1000 * now.microsecond

    def _publish(self, message: Message) -> None:
        if not self.down:
            encoded = message.encode()
            self._unsent.append(encoded)
            self._cache.append(encoded)
            self.next_sequence += 1

    def _beat(self) -> None:
        self.flush()
        if self._clock.now - self._last_sent >= self._heartbeat:
            self._last_sent = self._clock.now
            if not self.down:
                for line, transmitter in self.lines.items():
                    self._datagrams += [(line, packet) for packet in transmitter.heartbeat(self.next_sequence)]
        self._clock.at(self._last_sent + self._heartbeat, self._beat)


def _next_second(now: datetime) -> datetime:
    return now.replace(microsecond=0) + timedelta(seconds=1)
