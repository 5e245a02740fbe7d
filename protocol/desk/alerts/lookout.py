"""Finds the alerts that have come true. It reads only the books and positions that have changed."""

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import TypeAlias

from protocol.desk.alerts import readings, words
from protocol.desk.alerts.bookmark import Bookmark
from protocol.desk.desk import Desk
from protocol.desk.positions import Position
from protocol.model.alert import Alert, Condition, Measure
from protocol.model.book import Book
from protocol.model.day import day_of, second_of_day
from protocol.model.instrument import Phase
from protocol.model.trades import PRICE_FORMING, Print

Firing: TypeAlias = tuple[Alert, str]
"""An alert and its cause."""

_TRADES_A_LOOK = 2000
"""After a late join every tape is full. The rest wait for the next look."""
_SLOW_LOOK_EVERY = 0.5
_CLOCK_SKEW = 5
"""Seconds by which this machine may be ahead of the exchange."""


class _Post:
    """The alerts on one book."""

    def __init__(self, key: str) -> None:
        self.key = key
        self.alerts: list[Alert] = []
        self.bookmark = Bookmark()
        self.seen: object = None


class Lookout:
    """Lasts for one day, as the tapes do."""

    def __init__(self, desk: Desk) -> None:
        self.day = desk.day
        self._desk = desk
        self._alerts: tuple[Alert, ...] = ()
        self._posts: deque[_Post] = deque()
        self._on_positions: list[tuple[Alert, str]] = []
        self._has_unlisted = False
        self._read_up_to: set[Alert] = set()
        """Those that were set with their tape read to its end, so that every unread trade is later."""
        self._revision = -1
        self._slow_look_at = float("-inf")

    def look(self, now: float) -> list[Firing]:
        is_slow = now >= self._slow_look_at
        if is_slow:
            self._slow_look_at = now + _SLOW_LOOK_EVERY
        if self._desk.alerts is not self._alerts or (is_slow and self._has_unlisted):
            self._post_alerts()
        fired = list(self._on_books())
        if self._on_positions and (is_slow or self._desk.revision != self._revision):
            self._revision = self._desk.revision
            fired += self._on_the_desk(with_profit=is_slow)
        return fired

    def start(self, alert: Alert) -> list[Firing]:
        """Watch one that has just been set. Gives any others that the trades before it have fired."""
        self._post_alerts()
        post = next((each for each in self._posts if alert in each.alerts), None)
        book = self._desk.market.books.get(post.key) if post else None
        if post is None or book is None or book.stale:
            return []
        self._read_up_to.add(alert)
        return [firing for firing in self._on_book(post, book, post.bookmark.unread(book)) if firing[0] != alert]

    def _post_alerts(self) -> None:
        self._alerts = self._desk.alerts
        bookmarks = {post.key: post.bookmark for post in self._posts}
        posts: dict[str, _Post] = {}
        self._on_positions, self._has_unlisted = [], False
        for alert in (each for each in self._alerts if not each.fired_at):
            instrument = readings.listed(self._desk.market, alert.condition)
            key = instrument.key if instrument else ""
            if alert.condition.instrument and not key:
                self._has_unlisted = True
            elif alert.condition.measure in (Measure.POSITION, Measure.PNL):
                self._on_positions.append((alert, key))
            else:
                post = posts.setdefault(key, _Post(key))
                post.bookmark = bookmarks.get(key, post.bookmark)
                post.alerts.append(alert)
        self._posts = deque(posts.values())

    def _on_books(self) -> Iterator[Firing]:
        books, allowance = self._desk.market.books, _TRADES_A_LOOK
        for _ in range(len(self._posts)):
            post = self._posts[0]
            self._posts.rotate(-1)
            book = books.get(post.key)
            if book is None:
                continue
            state = (book.tape.revision, book.phase, book.statistics.volume)
            if state == post.seen or book.stale:
                continue
            post.seen, trades = state, post.bookmark.unread(book)
            yield from self._on_book(post, book, trades)
            allowance -= len(trades)
            if allowance <= 0:
                return

    def _on_book(self, post: _Post, book: Book, trades: list[Print]) -> Iterator[Firing]:
        trades = [trade for trade in trades if trade.kind in PRICE_FORMING]
        prices = [trade.price for trade in trades]
        extremes = (min(prices), max(prices)) if prices else ()
        values = {measure: readings.of_book(book, measure) for measure in {a.condition.measure for a in post.alerts}}
        for alert in post.alerts:
            condition = alert.condition
            value = values[condition.measure]
            if condition.measure is Measure.PRICE and any(map(condition.is_met_by, extremes)):
                since = self._first_second(alert)
                met = (each.price for each in trades if each.seconds >= since and condition.is_met_by(each.price))
                value = next(met, value)
            if value is not None and condition.is_met_by(value):
                yield alert, cause(self._desk, condition, value)

    def _first_second(self, alert: Alert) -> int:
        """A recovery brings trades from before an alert was set, which must not fire it."""
        if day_of(alert.set_at) < self.day:
            return 0
        return second_of_day(alert.set_at) + (-_CLOCK_SKEW if alert in self._read_up_to else 1)

    def _on_the_desk(self, *, with_profit: bool) -> Iterator[Firing]:
        wanted = [each for each in self._on_positions if with_profit or each[0].condition.measure is Measure.POSITION]
        held: defaultdict[str, list[Position]] = defaultdict(list)
        for position in self._desk.blotter.positions.values() if wanted else ():
            held[""].append(position)
            held[position.instrument].append(position)
        values: dict[tuple[str, ...], int | None] = {}
        for alert, key in wanted:
            condition = alert.condition
            what = (condition.measure, key, condition.account)
            if what not in values:
                values[what] = readings.of_positions(self._desk, condition, key, held[key])
            if (value := values[what]) is not None and condition.is_met_by(value):
                yield alert, cause(self._desk, condition, value)


def cause(desk: Desk, condition: Condition, value: int | Phase) -> str:
    verb = "traded at" if condition.measure is Measure.PRICE else "is"
    return f"{words.subject(condition)} {verb} {words.figure(desk, condition, value)}"
