"""One pass through a capture and its journal, in order of time. It only goes forward."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from itertools import islice, repeat
from math import inf

from protocol.desk.dealing import Entry
from protocol.mitch.feed import SILENCE
from protocol.mitch.picture import Picture
from protocol.mitch.playback import Playback
from protocol.model.day import SAST
from protocol.model.events import DayBegun
from protocol.model.instrument import Instrument, instrument_key
from protocol.model.news import Bulletin
from protocol.model.text import printable
from workstation.errors import CommandError
from workstation.replay.day import Day
from workstation.replay.packets import on_the_clock
from workstation.store.capture import Timed

_PATIENCE = 10.0
"""Seconds for which a gap may yet be mended. After that the books go on without it, STALE."""


class Playhead:
    def __init__(self, day: Day) -> None:
        self.desk = day.new_desk()
        self.playback = Playback(day.gateway, patience=_PATIENCE)
        self.now = day.start
        self.packets = self.read = 0
        self.applied = self.day_from = 0
        """How many of the day's entries have been applied, and how many of those were an earlier day's."""
        self.latest: Entry | None = None
        """The last thing taken, if that was an entry."""
        self.has_ended = False
        self.damage = ""
        """Why the capture stops short, once that is known."""
        self._day = day
        self._taken_at, self._silent_from = -inf, inf
        self._is_listing = self._is_finished = False
        self._books_seen: dict[Picture, int] = {}
        self._source = on_the_clock(day.path, day.date, day.start)
        self._packet: Timed | None = None
        self._packet_at = day.start
        self._entry_at = day.entries[0].at.timestamp() if day.entries else inf
        self._read_packet()

    @property
    def moment(self) -> datetime:
        return datetime.fromtimestamp(self.now, SAST)

    def can_reach(self, at: float) -> bool:
        return self._taken_at <= at

    def has_more_by(self, at: float) -> bool:
        return self._is_listing or (not self.has_ended and min(self._packet_at, self._entry_at) <= at)

    def run_to(self, at: float) -> Iterator[None]:
        """Yields after each piece of work."""
        while self.has_more_by(at):
            yield from self._take()
        self.now = max(self._taken_at, self._day.start) if self.has_ended else at
        self._watch_for_silence()

    def run_until(self, has_happened: Callable[[], bool]) -> Iterator[None]:
        while not self.has_ended:
            yield from self._take()
            if not self._is_listing and has_happened():
                return

    def remember(self, instruments: Iterable[Instrument]) -> None:
        """So that a ladder can name an instrument that has yet to be listed."""
        for instrument in instruments:
            if instrument.key not in self.desk.market.instruments:
                self.desk.market.add(instrument)

    def _take(self) -> Iterable[None]:
        """Does one piece of work, and gives as many items as that is worth in packets."""
        if not self._is_listing:
            self._take_the_next()
            self._watch_for_silence()
        self._is_listing, effort = False, 1
        for picture in self.playback.pictures:
            if picture.has_more_to_list:
                for instrument in picture.take_listed():
                    self._list(picture, instrument)
                    effort += 1
                self._is_listing |= picture.has_more_to_list
            if picture.unread_news or len(picture.books) != self._books_seen.get(picture):
                self._take_the_rest(picture)
        self.has_ended = self._is_finished and not self._is_listing
        return repeat(None, effort)

    def _take_the_next(self) -> None:
        self.latest = None
        self._taken_at = max(self._taken_at, min(self._packet_at, self._entry_at))
        self.now = max(self.now, self._taken_at)
        if self._entry_at < self._packet_at or (self._packet is None and self._entry_at == self._packet_at):
            self._apply_entry()
        elif packet := self._packet:
            self.playback.receive(packet.unit, packet.source, packet.live, self._packet_at)
            self.packets, self.read = self.packets + 1, packet.offset
            if packet.live and packet.at is not None:
                self._silent_from = self._packet_at + SILENCE
            self._read_packet()
        else:
            self.playback.finish()
            self._is_finished, self.read = True, self._day.size

    def _watch_for_silence(self) -> None:
        """As on the day, when a line loses even its heartbeats. Bare frames cannot tell."""
        for picture in self.playback.pictures:
            picture.books.lag.silent = self.now > self._silent_from

    def _read_packet(self) -> None:
        was_bare = self._packet is not None and self._packet.at is None
        try:
            self._packet_at, self._packet = next(self._source)
        except (StopIteration, CommandError) as end:
            self._packet, self.damage = None, printable(str(end))
            # Bare frames' last time is the start of a second, in which the dealer may have done something.
            self._packet_at += 0.999 * was_bare

    def _apply_entry(self) -> None:
        entries = self._day.entries
        self.latest = entry = entries[self.applied]
        if isinstance(entry.event, DayBegun):
            self.day_from = self.applied
        self.desk.apply(entry.event, entry.at)
        self.applied += 1
        self._entry_at = entries[self.applied].at.timestamp() if self.applied < len(entries) else inf

    def _list(self, picture: Picture, listed: Instrument, *, described: bool = True) -> None:
        market, day = self.desk.market, self._day
        instrument = day.as_journalled(listed, described=described) or market.almanac.complete(listed, day.date)
        market.add(self.desk.noted.get(instrument.key, instrument), picture.books[listed.id])

    def _take_the_rest(self, picture: Picture) -> None:
        """News, and the books of a capture that began too late to hear what they are called."""
        books = picture.books
        new, self._books_seen[picture] = len(books) - self._books_seen.get(picture, 0), len(books)
        for id in () if books.whole else sorted(islice(reversed(books), new)):
            if id not in picture.instruments:
                self._list(picture, Instrument.unlisted(instrument_key(self._day.gateway, id)), described=False)
        while picture.unread_news:
            news = picture.unread_news.popleft()
            symbols = tuple(filter(None, printable(news.instruments).split("|")))
            time, headline, text = map(printable, (news.time, news.headline, news.text))
            self.desk.market.announce(Bulletin(self._day.gateway, time, headline, text, symbols))
