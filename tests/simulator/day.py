"""One seed: a stormy spell of trading, then calm, in which the workstation must come to agree with the exchange."""

import traceback
from collections import deque
from random import Random

from msgspec.structs import replace

from protocol.model.instrument import Phase
from protocol.model.price import price
from protocol.venue.faults import FaultError
from protocol.venue.listings import SHARES
from protocol.venue.parameters import Parameters
from tests.simulator import checks, dealer, mishaps
from tests.simulator.network import LONGEST_DELAY, DiedError, Fuse, MortalJournal, StormyWires, Weather
from tests.world import World
from workstation.store.records import rebuild

STORM = 24
CALM = 90
"""The most seconds that agreement may take."""

_LISTINGS = [
    replace(share, levels=3, pace=2, usual_size=300, minimum_reserve=100, segment=segment, calls=())
    for share, segment in zip(SHARES, ("ZA01", "ZA02"), strict=False)
]
_FEED_OUTAGE = 6
_UNNOTICED = 5.5 + 2 * LONGEST_DELAY
"""How far behind a book may be without saying STALE: a silence takes this long to tell from a quiet market."""


class DivergenceError(AssertionError):
    pass


class Day(World):
    def __init__(self, seed):
        self.seed = seed
        self.random = Random(seed)
        self.symbols = [listing.symbol for listing in _LISTINGS]
        self.symbol_of = {listing.id: listing.symbol for listing in _LISTINGS}
        self.placed_for_us = set()
        self.story = []
        self.books_checked = 0
        self.fuse = Fuse()
        self.wires = StormyWires(self, self.random, self.fuse)
        self._later = []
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
        super().__init__(
            seed=seed,
            quiet=False,
            listings=_LISTINGS,
            parameters=parameters,
            gateway=self.random.choice(["", "", "cancel_on_disconnect = true"]),
            journal=MortalJournal(self.fuse),
        )

    def new_wires(self):
        self.wires.attached = True
        return self.wires

    def log(self, what):
        self.story.append(f"{self.clock.elapsed:6.2f} {what}")

    def submit(self, line):
        self.log(line)
        return super().submit(line)

    def play(self):
        """Raises DivergenceError."""
        random, mishap_rate = self.random, self.random.choice([0.1, 0.3, 0.8])
        while self.clock.elapsed < STORM:
            seconds = random.choice([0.02, 0.1, 0.2, 0.3])
            self._live_through(seconds, dealing=random.random() < 3 * seconds)
            if random.random() < mishap_rate * seconds:
                mishaps.strike(self, random)
        self._calm_down()
        while self.clock.elapsed < STORM + CALM:
            self._live_through(0.25, dealing=False)
            if not self._later and self.wires.idle and next(checks.differences(self), None) is None:
                break
        else:
            self._demand(checks.differences(self))
        self._demand(checks.bad_manners(self))
        self._demand(checks.replay_differences(self.desk, rebuild(self.settings, self.journal.replay())))

    def sleep(self, seconds):
        self.clock.slept += seconds
        self.exchange.tick(self.clock.now())
        self.exchange.take_datagrams()
        self.wires.forget_datagrams()

    def fill_disk(self, seconds):
        self.journal.disk_full = True
        self._after(seconds, lambda: setattr(self.journal, "disk_full", False))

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

    def correct(self, *, cents):
        standing = [fill for fill in self.truth.fills() if fill.status != "cancelled"]
        self.faults.correct_last_fill(price=standing[-1].price + price(cents) if standing else None)

    def restate(self, *, cents):
        live = [order for order in self.truth.orders() if order.leaves and order.price]
        if not live:
            raise FaultError
        self.faults.restate_order(live[-1].price + price(cents), live[-1].order_id)

    @property
    def _time(self):
        return self.clock.elapsed + self.clock.slept

    def _after(self, seconds, action):
        self._later.append((self._time + seconds - 1e-6, action))

    def _forget_old_numbers(self):
        if self._time > self._feed_back_at - 1e-3:
            self._true_books.clear()
            self._numbers.clear()

    def _live_through(self, seconds, *, dealing):
        self.clock.elapsed += seconds
        self.exchange.tick(self.clock.now())
        try:
            for due in [due for due in self._later if due[0] <= self._time]:
                self._later.remove(due)
                due[1]()
            if not self.wires.attached:
                self.wires.carry()
                return
            if dealing:
                dealer.act(self, self.random)
            self.step()
            if self.random.random() < seconds:
                dealer.see_to_stopped_links(self)
        except DiedError:
            self.log("the workstation died")
            self.wires.abandon()
            self.journal.lose_memory()
            self._after(self.random.choice([0, 0.3, 4]), self.start)
        else:
            self._watch_books()
            self._watch_mass_cancels()

    def _calm_down(self):
        self.log("the faults stop")
        self.fuse.steps_left = None
        self.wires.weather = Weather()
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
                if checks.queues(book) != true[book.id]:
                    self._demand([f"book {book.id} is wrong at message {stream.next}, and does not say STALE"])

    def _watch_mass_cancels(self):
        """One may cross with the change of phase, but none is sent once the phase must have been known."""
        before, self._early_mass_cancels = self._early_mass_cancels, self.truth.conduct.mass_cancels_in_start_of_trading
        known_since = self._time - _UNNOTICED - (20 if self.wires.weather.stalls else 1)
        if self._early_mass_cancels > before and min(self._start_of_trading.values(), default=self._time) < known_since:
            self._demand(["a mass cancel was sent in Start of Trading"])

    def _demand(self, differences):
        if found := list(differences):
            lines = "\n".join(f"  {difference}" for difference in found[:5])
            raise DivergenceError(f"Seed {self.seed}, at {self.clock.elapsed:.2f} s:\n{lines}")


def try_seed(seed):
    """What went wrong, if anything, and a tally of what the seed went through."""
    day = Day(seed)
    try:
        day.play()
    except DivergenceError as divergence:
        return str(divergence), {}
    except Exception:  # noqa: BLE001 - a crash is a failure like any other, and must name its seed
        return f"Seed {seed} crashed:\n{traceback.format_exc()}", {}
    conduct = day.truth.conduct
    return None, {
        "orders": len(day.truth.orders()),
        "fills": len(day.truth.fills()),
        "deaths": sum(line.endswith("died") for line in day.story),
        "logons": conduct.logons,
        "replays": conduct.replay_requests,
        "snapshot logins": conduct.snapshot_logins,
        "books checked": day.books_checked,
    }
