"""One seed on the equity market: the Native gateway and the MITCH feed."""

from collections import deque

from msgspec.structs import replace

from protocol.model.instrument import Phase
from protocol.model.price import price
from protocol.venue.faults import FaultError
from protocol.venue.listings import SHARES
from protocol.venue.parameters import Parameters
from tests.simulator import checks, dealer, mishaps
from tests.simulator.network import LONGEST_DELAY
from tests.simulator.storm import Storm

_LISTINGS = [
    replace(share, levels=3, pace=2, usual_size=300, minimum_reserve=100, segment=segment, calls=())
    for share, segment in zip(SHARES, ("ZA01", "ZA02"), strict=False)
]
_FEED_OUTAGE = 6
_UNNOTICED = 5.5 + 2 * LONGEST_DELAY
"""How far behind a book may be without saying STALE: a silence takes this long to tell from a quiet market."""


class Day(Storm):
    def __init__(self, seed):
        super().__init__(seed)
        self.placed_for_us = set()
        self._feed_back_at = 0
        self._true_books = {}
        self._numbers = deque()
        self._start_of_trading = {}
        self._early_mass_cancels = 0
        parameters = Parameters(
            recovery_page=self.random.choice([3, 20, 2000]),
            replay_cache=self.random.choice([20, 250_000]),
            feed_heartbeat=self.random.choice([0.5, 2]),
        )
        self.open_market(parameters, self.random.choice(["", "", "cancel_on_disconnect = true"]))

    def open_market(self, parameters, gateway):
        self.symbols = [listing.symbol for listing in _LISTINGS]
        self.symbol_of = {listing.id: listing.symbol for listing in _LISTINGS}
        self.open(listings=_LISTINGS, parameters=parameters, gateway=gateway)

    def tick_of(self, instrument_id):
        return price(1)

    def suspend(self, seconds):
        self.faults.suspend_partition()
        self._after(seconds, self.faults.resume_partition)

    def restart_feed(self):
        self.faults.restart_feed()
        self._feed_back_at = self._time + _FEED_OUTAGE
        self._after(_FEED_OUTAGE, self._forget_old_numbers)

    def change_phase(self, symbol, phase):
        self.faults.change_phase(symbol, phase)
        if phase is Phase.START_OF_TRADING:
            self._start_of_trading.setdefault(symbol, self._time)
        else:
            self._start_of_trading.pop(symbol, None)

    def correct(self, *, ticks):
        standing = [fill for fill in self.truth.fills() if fill.status != "cancelled"]
        if not standing:
            raise FaultError
        self.faults.correct_last_fill(price=standing[-1].price + ticks * self.tick_of(standing[-1].instrument_id))

    def restate(self, *, ticks):
        live = [order for order in self.truth.orders() if order.leaves and order.price]
        if not live:
            raise FaultError
        self.faults.restate_order(live[-1].price + ticks * self.tick_of(live[-1].instrument_id), live[-1].order_id)

    def _forget_old_numbers(self):
        if self._time > self._feed_back_at - 1e-3:
            self._true_books.clear()
            self._numbers.clear()

    def deal(self):
        dealer.act(self, self.random)

    def strike(self):
        mishaps.strike(self, self.random)

    def differences(self):
        return checks.differences(self)

    def bad_manners(self):
        return checks.bad_manners(self.truth.conduct)

    def tally(self):
        conduct = self.truth.conduct
        return {
            "orders": len(self.truth.orders()),
            "fills": len(self.truth.fills()),
            "logons": conduct.logons,
            "replays": conduct.replay_requests,
            "snapshot logins": conduct.snapshot_logins,
        }

    def watch(self):
        self._watch_books()
        self._watch_mass_cancels()

    def calm_down(self):
        for symbol in self.symbols:
            self.change_phase(symbol, Phase.TRADING)

    def _watch_books(self):
        """A book that does not say STALE is the exchange's own book as of a recent message."""
        number, stream = self.truth.next_sequence, self.feed.stream
        if number not in self._true_books:
            self._true_books[number] = {book.instrument_id: checks.true_queues(book) for book in self.truth.books()}
        self._numbers.append((self._time, number))
        while len(self._numbers) > 1 and self._numbers[1][0] < self._time - _UNNOTICED:
            self._numbers.popleft()
        (then, oldest), true = self._numbers[0], self._true_books.get(stream.next)
        for book in self.feed.picture.books.values():
            if book.stale:
                continue
            if stream.next > number or (stream.next < oldest and then < self._time - _UNNOTICED):
                self._demand([f"book {book.id} is shown as right at message {stream.next}, with the feed at {number}"])
            if true is not None:
                self.books_checked += 1
                if checks.queues(book) != true.get(book.id, ((), ())):
                    self._demand([f"book {book.id} is wrong at message {stream.next}, and does not say STALE"])

    def _watch_mass_cancels(self):
        """One may cross with the change of phase, but none is sent once the phase must have been known."""
        before, self._early_mass_cancels = self._early_mass_cancels, self.truth.conduct.mass_cancels_in_start_of_trading
        known_since = self._time - _UNNOTICED - (20 if self.wires.weather.stalls else 1)
        if self._early_mass_cancels > before and min(self._start_of_trading.values(), default=self._time) < known_since:
            self._demand(["a mass cancel was sent in Start of Trading"])
