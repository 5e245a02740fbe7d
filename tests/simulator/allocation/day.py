"""One seed on the commodity market, with the deals allocated and managed as they are made."""

from collections import Counter, defaultdict

from msgspec.structs import replace

from protocol.desk import grammar
from protocol.desk.deals import allocation
from protocol.desk.deals.plans import Status
from protocol.desk.rules import Concern
from protocol.desk.wishes import Allocate, InputError, Reconnect
from protocol.venue.nutron.post_trade.unmatched import Answer
from tests.simulator.allocation import checks, dealer, mishaps
from tests.simulator.grain.day import GrainDay


class AllocationDay(GrainDay):
    lasts = 40

    def __init__(self, seed):
        super().__init__(seed)
        self.stocked = Counter()
        """Net contracts that came from nowhere, by contract."""
        for deal in (*self.truth.deals(), *self.truth.cfd_deals()):
            self.stocked[deal.contract] += deal.side.sign * deal.quantity
        self.reviewed = {}
        """The parcels that the dealer was shown, by plan."""
        self.done_elsewhere = set()
        """The sequences of the deals that another terminal has cumulated, and of the legs that it has accepted."""
        self.receipts = defaultdict(list)
        self.mishaps = 0
        self._is_calm = False
        self.witness = checks.Witness(self.journal)
        self.wires.tap = self.witness.overhear

    def manners(self, choose):
        """Small sets make a download of the day's history outlast most storms, so they are rarer here."""
        changes = {"records_in_a_set": choose([2, 5, 20, 100, 100, 100]), "splits_in_place": choose([True, False])}
        return replace(super().manners(choose), stocked=True, **changes)

    def submit(self, line):
        self.log(line)
        try:
            wish, _ = grammar.parse(line, self.desk)
        except InputError as error:
            self.log(f"  {error}")
            return None
        if isinstance(wish, Allocate):
            # Noted first, since the workstation may die with the plan already in the journal.
            self.reviewed[self.desk.plans.next_number] = allocation.draft(self.desk, wish, self.clock.now()).parcels
        outcome = self.station.submit(wish, tuple(Concern))
        if outcome.plans or outcome.review.refusal:
            self.log(f"  {outcome.review.refusal or f'plan {outcome.plans[0]}'}")
        return outcome

    def deal(self):
        if self.random.random() < 0.2:
            super().deal()
        elif self.desk.killed and self.random.random() < 0.3:
            self.submit("resume")
        else:
            dealer.act(self, self.random)

    def strike(self):
        self.mishaps += 1
        if self.random.random() < 0.35:
            super().strike()
        for _ in range(self.random.randint(0, 2)):
            self.mishaps += 1
            mishaps.strike(self, self.random)

    def calm_down(self):
        super().calm_down()
        self.faults.answer_legs(self.random.choice(list(Answer)))
        self._tidy_up()

    def _tidy_up(self):
        """Every plan must have a way to its end."""
        if self.wires.attached and not self.desk.plans.open:
            return
        self._after(0.5, self._tidy_up)
        if self.wires.attached and self.grain.ready and not self.station.not_recording:
            dealer.see_plans_through(self)

    def settle(self):
        self._is_calm = True
        super().settle()

    def watch(self):
        if self._is_calm and self.grain.ready and self.grain.firm.withheld:
            # The screen says what is withheld, and a dealer who wants it back reconnects.
            self.station.attend(Reconnect("commodities"))
        for user_number, deals in self.truth.post_trade_receipts(sum(map(len, self.receipts.values()))):
            self.receipts[user_number].append(deals)
        self._demand([*self.witness.complaints, *checks.untruths(self)])

    def cannot_be_known(self, step, references):
        return False

    def differences(self):
        yield from checks.differences(self)
        yield from super().differences()

    def tally(self):
        plans = self.desk.plans
        steps = [step for plan in plans.all.values() for _, step in plan.steps]
        finished = [plan for plan in plans.all.values() if checks.is_finished_allocation(plan)]
        return super().tally() | {
            "mishaps": self.mishaps,
            "plans": len(plans.all),
            "finished allocations": len(finished),
            "tries": len(plans.tries),
            "failed tries": len(plans.unproven),
            **Counter(f"{type(step.task).__name__} steps" for step in steps if step.status is Status.DONE),
        }
