"""One seed: a stormy spell of trading, then calm, in which the workstation must come to agree with the exchange."""

import traceback
from random import Random

from tests.simulator import checks, dealer
from tests.simulator.network import DiedError, Fuse, MortalJournal, StormyWires, Weather
from tests.world import World
from workstation.store.records import rebuild


class DivergenceError(AssertionError):
    pass


class Storm(World):
    """Each market adds `deal`, `strike`, `watch`, `calm_down`, `differences`, `bad_manners` and `tally`."""

    lasts = 24
    calms_within = 90
    """The most seconds that agreement may take."""

    def __init__(self, seed):
        self.seed = seed
        self.random = Random(seed)
        self.story = []
        self.books_checked = 0
        self.fuse = Fuse()
        self.wires = StormyWires(self, self.random, self.fuse)
        self._later = []

    @classmethod
    def try_seed(cls, seed):
        """What went wrong, if anything, and a tally of what the seed went through."""
        day = cls(seed)
        try:
            day.play()
        except DivergenceError as divergence:
            return str(divergence), {}
        except Exception:  # noqa: BLE001 - a crash is a failure like any other, and must name its seed
            return f"Seed {seed} crashed:\n{traceback.format_exc()}", {}
        deaths = sum(line.endswith("died") for line in day.story)
        return None, day.tally() | {"deaths": deaths, "books checked": day.books_checked}

    def open(self, **options):
        super().__init__(seed=self.seed, quiet=False, journal=MortalJournal(self.fuse), **options)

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
        self.rage()
        self.settle()

    def rage(self):
        random, mishap_rate = self.random, self.random.choice([0.1, 0.3, 0.8])
        while self.clock.elapsed < self.lasts:
            seconds = random.choice([0.02, 0.1, 0.2, 0.3])
            self.live_through(seconds, self.deal if random.random() < 3 * seconds else None)
            if random.random() < mishap_rate * seconds:
                self.strike()

    def settle(self):
        self.log("the faults stop")
        self.fuse.steps_left, self.wires.weather = None, Weather()
        self.calm_down()
        deadline = self.clock.elapsed + self.calms_within
        while self.clock.elapsed < deadline:
            self.live_through(0.25)
            if not self._later and self.wires.idle and next(self.differences(), None) is None:
                break
        else:
            self._demand(self.differences())
        self._demand(self.bad_manners())
        self._demand(self.replay_differences(rebuild(self.settings, self.journal.replay())))

    def replay_differences(self, replayed):
        return checks.replay_differences(self.desk, replayed)

    def sleep(self, seconds):
        self.clock.slept += seconds
        self.exchange.tick(self.clock.now())
        self.exchange.take_datagrams()
        self.wires.forget_datagrams()

    def fill_disk(self, seconds):
        self.journal.disk_full = True
        self._after(seconds, lambda: setattr(self.journal, "disk_full", False))

    @property
    def _time(self):
        return self.clock.elapsed + self.clock.slept

    def _after(self, seconds, action):
        self._later.append((self._time + seconds - 1e-6, action))

    def live_through(self, seconds, deal=None):
        self.clock.elapsed += seconds
        self.exchange.tick(self.clock.now())
        try:
            for due in [due for due in self._later if due[0] <= self._time]:
                self._later.remove(due)
                due[1]()
            if not self.wires.attached:
                self.wires.carry()
                return
            if deal:
                deal()
            self.step()
            if self.random.random() < seconds:
                dealer.see_to_stopped_links(self)
        except DiedError:
            self.log("the workstation died")
            self.wires.abandon()
            self.journal.lose_memory()
            self._after(self.random.choice([0, 0.3, 4]), self.start)
        else:
            self.watch()

    def _demand(self, differences):
        if found := list(differences):
            lines = "\n".join(f"  {difference}" for difference in found[:5])
            raise DivergenceError(f"Seed {self.seed}, at {self.clock.elapsed:.2f} s:\n{lines}")
