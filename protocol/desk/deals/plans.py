"""The day's plans, and which of their steps stand. Like the rest of the desk, it changes only by events."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from enum import StrEnum
from itertools import takewhile
from typing import assert_never

from msgspec import Struct, field

from protocol.desk.deals import words
from protocol.desk.deals.register import Register, Unmatched
from protocol.desk.notices import Teller
from protocol.model import events as e
from protocol.model import tasks as t


class Status(StrEnum):
    WAITING = "waiting"
    SENT = "sent"
    IN_DOUBT = "in doubt"
    DONE = "done"
    REFUSED = "refused"
    """Or never arrived, or was never sent: by the exchange's word it does not stand."""
    LEFT_OUT = "left out"


_UNANSWERED = (Status.SENT, Status.IN_DOUBT)
_OVER = (Status.DONE, Status.LEFT_OUT)


class Step(Struct, eq=False):
    task: t.Task
    status: Status = Status.WAITING
    reference: str = ""
    """Of the latest try."""
    reason: str = ""
    before: tuple[e.Deal, ...] = ()
    """The deals that it was done to, as they were when it was sent."""
    counted: int = 0
    """The last short number in use by then."""
    result: int = 0


class Run(Struct, eq=False):
    """One chain of a plan, under way."""

    subject: int
    steps: list[Step]
    planned: tuple[e.Deal | e.Leg, ...]
    """Every deal or leg that it names, as the dealer saw them."""
    _over: int = 0

    @property
    def place(self) -> int:
        """Of the first step that is neither done nor left out."""
        while self._over < len(self.steps) and self.steps[self._over].status in _OVER:
            self._over += 1
        return self._over

    @property
    def next(self) -> Step | None:
        return self.steps[self.place] if self.place < len(self.steps) else None

    @property
    def last_done(self) -> Step | None:
        return next((step for step in reversed(self.steps) if step.status is Status.DONE), None)

    def subject_of(self, step: Step) -> int:
        """After a cumulation it is the deal that that makes, which is zero until it has a number."""
        earlier = list(takewhile(lambda each: each is not step and isinstance(each.task, t.Cumulate), self.steps))
        return earlier[-1].result if earlier and isinstance(step.task, t.Split) else self.subject


class Plan(Struct, eq=False):
    number: int
    gateway: str
    title: str
    time: datetime
    runs: list[Run]
    counts: Counter[Status]
    halted: str = ""
    """Why no more is being sent."""
    legs: list[Unmatched] = field(default_factory=list)
    """Those that it has lodged."""

    @property
    def unmatched(self) -> list[Unmatched]:
        return [leg for leg in self.legs if leg.booked_as == 0]

    @property
    def steps(self) -> Iterator[tuple[Run, Step]]:
        return ((run, step) for run in self.runs for step in run.steps)

    @property
    def size(self) -> int:
        return self.counts.total()

    @property
    def unanswered(self) -> int:
        return self.counts[Status.SENT] + self.counts[Status.IN_DOUBT]

    @property
    def is_open(self) -> bool:
        """A lone step that was refused leaves nothing to finish."""
        is_lone_refusal = self.size == self.counts[Status.REFUSED] == 1
        return self.counts[Status.DONE] + self.counts[Status.LEFT_OUT] < self.size and not is_lone_refusal

    @property
    def is_running(self) -> bool:
        return self.is_open and not self.halted

    @property
    def state(self) -> str:
        if self.is_open:
            return Status.IN_DOUBT if self.counts[Status.IN_DOUBT] else "halted" if self.halted else "running"
        if self.unmatched:
            return "not matched"
        if self.counts[Status.LEFT_OUT]:
            return "part done" if self.counts[Status.DONE] else "dropped"
        return Status.REFUSED if self.counts[Status.REFUSED] else Status.DONE


class Instruction(Struct, eq=False):
    made: e.Instructed
    time: datetime
    fills: tuple[e.Deal, ...]
    """As they stood when it was made."""
    flag: str = ""
    withdrawn: bool = False


class Plans:
    def __init__(self, register: Register, teller: Teller) -> None:
        self._register = register
        self._teller = teller
        self.open: dict[int, Plan] = {}
        self.begin_day()

    def begin_day(self) -> None:
        if self.open:
            numbers = ", ".join(map(str, self.open))
            self._teller.say(f"The last day ended with plans unfinished: {numbers}. Check its allocations.", True)
        self.all: dict[int, Plan] = {}
        self.open = {}
        self.instructions: dict[int, Instruction] = {}
        self.instructed: dict[int, Instruction] = {}
        """By the short number of each fill."""
        self.tries: dict[str, tuple[Plan, Run, Step]] = {}
        """By reference."""
        self.unproven: dict[str, None] = {}
        """Every try that has been sent and not seen to stand. Even one that has failed may yet turn up."""
        self.results: set[int] = set()

    @property
    def next_number(self) -> int:
        return len(self.all) + len(self.instructions) + 1

    def apply(self, event: e.Progress, at: datetime) -> None:
        match event:
            case e.Planned():
                runs = [self._run(chain) for chain in event.chains]
                counts = Counter({Status.WAITING: sum(len(run.steps) for run in runs)})
                plan = Plan(event.plan, event.gateway, event.title, at, runs, counts)
                self.all[event.plan] = self.open[event.plan] = plan
            case e.StepDone():
                self._done(event)
            case e.StepFailed():
                self.fail(event.client_id, event.reason)
            case e.PlanHalted():
                self._halt(self.all[event.plan], event.reason)
            case e.PlanResumed():
                self._resume(self.all[event.plan], skips=event.skips)
            case e.PlanDropped():
                self._drop(event.plan)
            case e.Instructed():
                fills = tuple(self._register.deals[number].row for number in event.deals)
                instruction = self.instructions[event.plan] = Instruction(event, at, fills)
                self.instructed |= dict.fromkeys(event.deals, instruction)
            case _:
                assert_never(event)

    def sent(self, request: e.StepSent) -> None:
        plan, register = self.all[request.plan], self._register
        run = plan.runs[request.chain]
        step = run.steps[request.step]
        step.reference, step.reason, step.counted = request.client_id, "", register.counted
        step.before = tuple(register.by_id[each].row for each in request.subjects if each in register.by_id)
        if isinstance(step.task, t.Decline):
            register.legs[run.subject].declined = True
        elif isinstance(step.task, t.Edit):
            register.legs[run.subject].references.add(request.client_id)
        self.tries[request.client_id], self.unproven[request.client_id] = (plan, run, step), None
        self._set(plan, step, Status.SENT)

    def doubt(self, client_id: str) -> None:
        if found := self._unanswered(client_id):
            plan, _, step = found
            self._set(plan, step, Status.IN_DOUBT)
            self._halt(plan, "a step got no answer in time")

    def fail(self, client_id: str, reason: str) -> None:
        if found := self._unanswered(client_id):
            plan, run, step = found
            step.reason = reason
            if isinstance(step.task, t.Decline):
                self._register.legs[run.subject].declined = False
            self._set(plan, step, Status.REFUSED)
            what = words.task(step.task, run.subject_of(step), self._register.market)
            if plan.is_open:
                self._halt(plan, f"{what}: {reason}")
            else:
                self._teller.say(f"{plan.title}: {reason}.", True)

    def halt_all(self, reason: str) -> None:
        for plan in self.open.values():
            if plan.counts[Status.WAITING]:
                self._halt(plan, reason)

    def check_instructions(self) -> None:
        """An instruction's average is wrong once any of its fills is cancelled or corrected."""
        for number, instruction in self.instructions.items():
            if instruction.flag or instruction.withdrawn:
                continue
            for deal, then in zip(instruction.made.deals, instruction.fills, strict=True):
                if (now := self._register.deals[deal].row) != then:
                    instruction.flag = f"deal {deal} was later {'corrected' if now.quantity else 'cancelled'}"
                    advice = f"Tell the back office, then enter drop {number} and allocate again."
                    self._teller.say(f"Instruction {number} is wrong: {instruction.flag}. {advice}", True)
                    break

    def _run(self, chain: t.Chain) -> Run:
        register = self._register
        others = (number for task in chain.tasks if isinstance(task, t.Cumulate) for number in task.others)
        named = [register.deals.get(number) or register.legs[number] for number in (chain.subject, *others) if number]
        return Run(chain.subject, [Step(task) for task in chain.tasks], tuple(each.row for each in named))

    def _unanswered(self, client_id: str) -> tuple[Plan, Run, Step] | None:
        found = self.tries.get(client_id)
        return found if found and found[2].reference == client_id and found[2].status in _UNANSWERED else None

    def _done(self, event: e.StepDone) -> None:
        plan, run, step = self.tries[event.client_id]
        del self.unproven[event.client_id]
        what = words.task(step.task, run.subject_of(step), self._register.market)
        if step.status is Status.DONE:
            self._halt(plan, "a step was booked twice")
            self._teller.say(f"Booked TWICE in plan {plan.number}: {what}. Correct deal {event.result}.", True)
            return
        if not self._unanswered(event.client_id):
            self._halt(plan, "a step that had failed was booked after all")
            self._teller.say(f"Booked after all in plan {plan.number}: {what}.", True)
        step.reference, step.reason, step.result = event.client_id, "", event.result
        self.results.add(event.result)
        if isinstance(step.task, t.Void):
            self._register.apply(e.Voided(step.before[0].id))
        elif isinstance(step.task, t.GiveUp | t.Report) and (leg := self._register.legs.get(event.result)):
            plan.legs.append(leg)
        self._set(plan, step, Status.DONE)
        if plan.state == Status.DONE:
            waits = not isinstance(step.task, t.Decline) and event.result in self._register.waiting
            self._teller.say(f"{'Lodged, and waiting to match' if waits else 'Done'}: {plan.title}.", bool(plan.halted))
            plan.halted = ""

    def _halt(self, plan: Plan, reason: str) -> None:
        if plan.is_running:
            plan.halted, number = reason, plan.number
            advice = f"F4 shows which steps stand. To send the rest, enter: finish {number}"
            if plan.size == plan.unanswered == 1:
                advice = "Do not send it again until F4 shows whether it was booked."
            self._teller.say(f"Plan {number} has halted: {reason}. {advice}", True, until=plan)

    def _resume(self, plan: Plan, *, skips: bool) -> None:
        plan.halted = ""
        self._teller.unsay(plan)
        for run in plan.runs:
            for step in self.left_out(run) if skips else ():
                step.reason = step.reason or "an earlier step was left out"
                self._set(plan, step, Status.LEFT_OUT)
            for step in run.steps:
                if step.status is Status.REFUSED:
                    self._set(plan, step, Status.WAITING)

    @staticmethod
    def left_out(run: Run) -> list[Step]:
        """What skipping a chain's failure would leave out. Only a split can go without those that follow it."""
        failed = run.next
        if failed is None or failed.status is not Status.REFUSED:
            return []
        rest = [step for step in run.steps if step.status not in _OVER]
        return [failed] if isinstance(failed.task, t.Split) else rest

    def _drop(self, number: int) -> None:
        if instruction := self.instructions.get(number):
            instruction.withdrawn = True
            for deal in instruction.made.deals:
                del self.instructed[deal]
            return
        plan = self.all[number]
        for _, step in plan.steps:
            if step.status in (Status.WAITING, Status.REFUSED):
                step.reason = step.reason or "dropped by the dealer"
                self._set(plan, step, Status.LEFT_OUT)

    def _set(self, plan: Plan, step: Step, status: Status) -> None:
        plan.counts[step.status] -= 1
        plan.counts[status] += 1
        step.status = status
        if plan.is_open:
            self.open[plan.number] = plan
        else:
            self.open.pop(plan.number, None)
            self._teller.unsay(plan)
