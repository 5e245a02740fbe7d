"""Carries plans to their gateways: check the whole, commit it, and then commit and send one step at a time."""

from collections.abc import Callable, Collection, Mapping

from protocol.desk import wishes as w
from protocol.desk.dealer import Dealer
from protocol.desk.dealing import Outcome, Release
from protocol.desk.deals import planner
from protocol.desk.deals.runner import Runner
from protocol.desk.desk import Desk
from protocol.desk.rules import Concern
from protocol.layout import DoesNotFitError
from protocol.model import events as e
from protocol.model import tasks as t
from protocol.trading import OrderLink
from workstation.clock import Clock
from workstation.recorder import Recorder

_NUMBERED = (e.Planned, e.Instructed, e.PlanResumed, e.PlanDropped)


class Clerk:
    def __init__(
        self,
        dealer: Dealer,
        recorder: Recorder,
        gateways: Mapping[str, OrderLink],
        clock: Clock,
        hindrance: Callable[[OrderLink | None], str | None],
    ) -> None:
        """`hindrance` says why nothing new can be recorded, or sent on a link, if that is so."""
        self._desk = dealer.desk
        self._runner = Runner(dealer.desk, gateways, dealer.next_id)
        self._recorder = recorder
        self._gateways = gateways
        self._clock = clock
        self._hindrance = hindrance

    def release(self, wish: w.Errand, desk: Desk) -> Release:
        release = planner.release(desk, wish, self._clock.now())
        if release.review.refusal or isinstance(wish, w.Drop) or not release.events:
            return release
        refusal = self._hindrance(self._gateways.get(release.gateway)) or self._misfit(release, desk)
        return Release(release.review._replace(refusal=refusal, cautions=())) if refusal else release

    def submit(self, wish: w.Errand, accepted: Collection[Concern]) -> Outcome:
        review, events, _ = self.release(wish, self._desk)
        if review.refusal or any(caution.concern not in accepted for caution in review.cautions):
            return Outcome(review, done=False)
        if isinstance(wish, w.Drop):
            self._recorder.record(events[0])
        elif events and not self._recorder.record_if_saved(*events):
            return Outcome(review._replace(refusal=self._hindrance(None), cautions=()), done=False)
        numbers = tuple(each.plan for each in events if isinstance(each, _NUMBERED))
        return Outcome(review, done=True, requests=self._send_steps(), plans=numbers)

    def follow_up(self) -> None:
        now = self._clock.monotonic()
        for event in self._runner.findings(now):
            if isinstance(event, e.StepDone | e.StepFailed):
                self._gateways[self._desk.plans.tries[event.client_id][0].gateway].answered(event.client_id, now)
            self._recorder.record(event)
        self._send_steps()

    def _send_steps(self) -> tuple[e.Request, ...]:
        sent: list[e.Request] = []
        for event in self._runner.steps(self._clock.monotonic()):
            if isinstance(event, e.PlanHalted):
                self._recorder.record(event)
            elif problem := self._send(event):
                self._recorder.record(e.PlanHalted(event.plan, problem.rstrip(".")))
            else:
                sent.append(event)
        return tuple(sent)

    def _send(self, step: e.StepSent) -> str | None:
        """Why it could not be sent, if it could not."""
        gateway = self._gateways[step.gateway]
        try:
            frame = gateway.encode(step)
        except DoesNotFitError as error:
            return str(error)
        if self._hindrance(gateway) or not self._recorder.record_if_saved(step, frame=frame):
            return self._hindrance(gateway)
        gateway.send(step, frame, self._clock.monotonic())
        return None

    def _misfit(self, release: Release, desk: Desk) -> str | None:
        """Whether any message would not fit the wire. Splits and certificates have been checked already."""
        for plan in (each for each in release.events if isinstance(each, e.Planned)):
            for chain in plan.chains:
                named = desk.register.legs.get(chain.subject) or desk.register.deals.get(chain.subject)
                for task in (each for each in chain.tasks if not isinstance(each, t.Split | t.Certify)):
                    subjects = (named.row.id,) if named else ()
                    step = e.StepSent(
                        client_id="", gateway=plan.gateway, plan=0, chain=0, step=0, task=task, subjects=subjects
                    )
                    try:
                        self._gateways[plan.gateway].encode(step)
                    except DoesNotFitError as error:
                        return str(error)
        return None
