"""One seed on the commodity market, with silo certificates kept, tendered and traded at a premium."""

from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from protocol.desk.deals.plans import Status
from protocol.desk.wishes import Reconnect
from protocol.model import tasks as t
from tests.simulator.allocation.day import AllocationDay
from tests.simulator.grain.day import GrainDay
from tests.simulator.network import Weather
from tests.simulator.silos import checks, dealer, mishaps
from tests.simulator.silos.truth import WithSpot
from tests.simulator.silos.witness import SiloWitness


class SiloDay(AllocationDay):
    folder = None

    def __init__(self, seed):
        super().__init__(seed)
        self.truth = WithSpot(self.truth)
        self.tendered = {}
        """The certificates of each tender that the dealer has made and not withdrawn."""
        self.changed_elsewhere = {}
        """When each certificate was last changed by any hand but ours."""
        self.sheets = []
        self.favourites = mishaps.lay_in(self, self.random)
        """Everybody works on these few certificates, so that they get in each other's way."""
        self.witness = SiloWitness(self)
        self.wires.tap = self.witness.overhear

    def manners(self, choose):
        return replace(super().manners(choose), stocked=False, silos_stocked=choose([True, False, False]))

    def start(self):
        super().start()
        self.station.tender_files.folder = self.folder

    def play(self):
        with TemporaryDirectory() as folder:
            self.folder = self.station.tender_files.folder = Path(folder)
            super().play()

    def rage(self):
        """A logon here is some forty downloads, so the full weather would seldom let one end."""
        weather, self.wires.weather = self.wires.weather, Weather()
        weather.cuts, weather.stalls, weather.tcp_delay = weather.cuts / 8, weather.stalls / 4, weather.tcp_delay / 2
        self._after(self.random.choice([0, 2, 2, 2]), lambda: setattr(self.wires, "weather", weather))
        super().rage()

    def deal(self):
        if self.desk.killed and self.random.random() < 0.3:
            self.submit("resume")
        else:
            dealer.act(self, self.random)

    def strike(self):
        self.mishaps += 1
        if self.random.random() < 0.35:
            GrainDay.strike(self)
        for _ in range(self.random.randint(0, 2)):
            self.mishaps += 1
            mishaps.strike(self, self.random)

    def live_through(self, seconds, deal=None):
        if not self._is_calm and self.random.random() < 0.7 * seconds:
            mishaps.strike(self, self.random, mishaps.BUSINESS)
        super().live_through(seconds, deal)

    def calm_down(self):
        """Mishaps pile up while the link is down, and would go on to befall each try at a cancel."""
        self.faults.call_off_order_mishaps()
        super().calm_down()

    def displayed_books(self):
        return [*self.truth.plain.books(), *self.truth.plain.books(spot=True)]

    def watch(self):
        super().watch()
        GrainDay.watch(self)
        granary = self.grain.firm.granary
        if self._is_calm and granary.is_known and granary.withheld:
            self.station.attend(Reconnect("commodities"))
        self._demand(checks.freed_too_soon(self))

    def cannot_be_known(self, step, references):
        """A certificate's messages carry no reference, so another hand can hide one's work, or do it."""
        if not isinstance(step.task, t.Certify) or len(references) > 1:
            return False
        return self.changed_elsewhere.get(step.task.particulars.number, -1) >= self.witness.in_step_at.get(step, 0)

    def differences(self):
        yield from checks.differences(self)
        yield from GrainDay.differences(self)

    def tally(self):
        steps = (step for plan in self.desk.plans.all.values() for _, step in plan.steps if step.status is Status.DONE)
        return super().tally() | {
            "spot orders": len(self.truth.plain.orders(spot=True)),
            "spot fills": len(self.truth.plain.fills(spot=True)),
            "sales checked": self.witness.sales,
            "imports": sum(plan.title.startswith("Import") for plan in self.desk.plans.all.values()),
            "tenders": len(self.desk.store.tenders),
            "lodged tenders": sum(tender.state == "lodged" for tender in self.desk.store.tenders.values()),
            **Counter(f"{step.task.action} steps" for step in steps if isinstance(step.task, t.Certify)),
        }
