"""Moves plans on: says which steps the exchange's tables have settled, and which may go next.

Each event must be applied before the next is worked out. It keeps only clocks of its own, so a restart loses nothing.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Protocol

from protocol.desk.deals import evidence, lineage
from protocol.desk.deals.plans import Plan, Run, Status, Step
from protocol.desk.deals.register import Booked
from protocol.desk.desk import Desk
from protocol.desk.wishes import InputError
from protocol.model import events as e
from protocol.model import tasks as t
from protocol.model.firm import Part

SETTLE = 0.3
"""The updates of one event come in any order. One that has not come after this long is searched for."""

_SEARCH_AFTER = 2.0
_SEARCH_AGAIN_AFTER = 10.0


class Searcher(Protocol):
    """A link, as far as a plan needs it."""

    search_wanted: bool
    searched_from: float
    """When the last download began that came whole, from every shard. What is not in it did not exist."""

    @property
    def ready(self) -> bool: ...

    @property
    def busy(self) -> bool: ...

    def has_room_to_spare(self, now: float) -> bool: ...


class Runner:
    def __init__(self, desk: Desk, links: Mapping[str, Searcher], next_id: Callable[[str], str]) -> None:
        self._desk = desk
        self._links = links
        self._next_id = next_id
        self._missed_at: dict[object, float] = {}
        self._sought_at: dict[object, float] = {}
        self._half_seen: dict[Step, str] = {}
        """Steps that stand, each with its gateway, until their deals show it too."""
        self._versions_before: dict[Step, int] = {}
        """How many its certificate had had, when each step on one was last sent."""

    def findings(self, now: float) -> Iterator[e.Event]:
        desk = self._desk
        for leg in list(desk.register.unexplained.values()):
            if not self._is_steady(leg.gateway):
                continue
            deal = evidence.match_for(desk, leg)
            if deal or self._is_absent(leg, leg.gateway, now, SETTLE, evidence.apart(leg.row.instrument, leg.row.cfd)):
                self._forget(leg)
                yield from self._numbering(deal)
                yield e.LegEnded(leg.number, self._number(deal))
        for reference in list(desk.plans.unproven):
            yield from self._settle(reference, now)
        # A later event can prove a step whose own updates were lost, and no position breaks for a deal given up.
        for step, gateway in list(self._half_seen.items()):
            if not evidence.is_unmoved(desk, step) or self._is_absent(step, gateway, now, _SEARCH_AFTER):
                self._forget(step)
                del self._half_seen[step]

    def steps(self, now: float) -> Iterator[e.StepSent | e.PlanHalted]:
        for plan in [each for each in self._desk.plans.open.values() if each.is_running]:
            link = self._links.get(plan.gateway)
            if plan.counts[Status.WAITING] and not (link and link.ready):
                yield e.PlanHalted(plan.number, "the link was lost")
            for place, run in enumerate(plan.runs):
                if not (link and plan.is_running and not link.busy and link.has_room_to_spare(now)):
                    break
                if (step := run.next) and step.status is Status.WAITING:
                    yield from self._go_on(plan, place, run, step.task, now)

    def _settle(self, reference: str, now: float) -> Iterator[e.Event]:
        desk = self._desk
        plan, run, step = desk.plans.tries[reference]
        if not self._is_steady(plan.gateway):
            return
        is_awaited = step.reference == reference and step.status in (Status.SENT, Status.IN_DOUBT)
        if verdict := evidence.verdict(desk, reference):
            self._forget(reference)
            if not verdict.failure:
                self._half_seen[step] = plan.gateway
                yield e.StepDone(reference, verdict.result)
            elif is_awaited:
                yield e.StepFailed(reference, verdict.failure)
            return
        is_doubted = is_awaited and step.status is Status.IN_DOUBT and run.subject not in desk.register.unexplained
        if isinstance(step.task, t.Certify):
            before = self._versions_before.get(step)
            if is_awaited and before is not None and evidence.was_certified(desk, step.task, before):
                self._forget(reference)
                yield e.StepDone(reference, 0)
            elif is_doubted and self._is_unstocked(reference, plan.gateway, now):
                # Certificates have no history, so it may also have arrived and been undone.
                self._forget(reference)
                yield e.StepFailed(reference, "it never arrived, or has since been undone")
        elif is_doubted and self._is_absent(reference, plan.gateway, now, 0, evidence.shown_in(run, step.task)):
            self._forget(reference)
            trace = evidence.only_in_history(desk, reference)
            deal = trace if isinstance(trace, e.Deal) else None
            yield from self._numbering(deal)
            yield e.StepDone(reference, self._number(deal)) if trace else e.StepFailed(reference, "it never arrived")

    def _numbering(self, deal: e.Deal | None) -> Iterator[e.Deal]:
        if deal and deal.id not in self._desk.register.by_id:
            yield deal

    def _number(self, deal: e.Deal | None) -> int:
        return self._desk.register.by_id[deal.id].number if deal else 0

    def _go_on(self, plan: Plan, place: int, run: Run, task: t.Task, now: float) -> Iterator[e.StepSent | e.PlanHalted]:
        try:
            subjects = evidence.subjects(self._desk, run, task)
        except InputError as error:
            yield e.PlanHalted(plan.number, f"{str(error)[0].lower()}{str(error)[1:-1]}")
            return
        if subjects is None:
            if self._is_absent(run, plan.gateway, now, _SEARCH_AFTER):
                self._forget(run)
                yield e.PlanHalted(plan.number, f"what should be left of deal {run.subject} is not at the exchange")
            return
        self._forget(run)
        if isinstance(task, t.Certify):
            self._versions_before[run.steps[run.place]] = len(self._desk.store.versions[task.particulars.number])
        deal = subjects[0] if subjects else None
        future_price = lineage.future_price(self._desk, deal, task) if isinstance(deal, Booked) else None
        yield e.StepSent(
            client_id=self._next_id(plan.gateway),
            gateway=plan.gateway,
            plan=plan.number,
            chain=place,
            step=run.place,
            task=task,
            subject=subjects[0].number if subjects else 0,
            subjects=tuple(each.row.id for each in subjects),
            future_price=future_price or 0,
        )

    def _is_steady(self, gateway: str) -> bool:
        """Not while a download is half taken in."""
        link = self._links.get(gateway)
        return link is not None and link.ready and not link.busy

    def _is_absent(self, what: object, gateway: str, now: float, patience: float, parts: Sequence[Part] = ()) -> bool:
        """An update can be lost, so only a download that began after something was missed proves it is not there.

        That download must have held the `parts` in which it would be.
        """
        if now - self._missed_at.setdefault(what, now) < patience:
            return False
        link = self._links[gateway]
        if what not in self._sought_at:
            self._sought_at[what], link.search_wanted = now, True
            return False
        if link.searched_from < self._sought_at[what]:
            return False
        if any(part in self._desk.market.firms[gateway].withheld for part in parts):
            self._forget(what)
            self._missed_at[what] = now + _SEARCH_AGAIN_AFTER
            return False
        return True

    def _is_unstocked(self, what: object, gateway: str, now: float) -> bool:
        """The same for certificates, which are fetched by themselves."""
        granary = self._desk.market.firms[gateway].granary
        if granary and what not in self._sought_at:
            self._sought_at[what], granary.search_wanted = now, True
            return False
        return granary is not None and granary.searched_from >= self._sought_at[what]

    def _forget(self, what: object) -> None:
        self._missed_at.pop(what, None)
        self._sought_at.pop(what, None)
