"""The life of a leg: it waits, the other member answers, and it is booked or comes to nothing (7.4.4, 7.4.9)."""

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from random import Random

from msgspec.structs import replace

from protocol.venue.clock import Clock
from protocol.venue.nutron.deal import GIVEN_UP, Action, Origin
from protocol.venue.nutron.engine import Engine
from protocol.venue.nutron.parameters import COUNTERPARTY, OUTSIDERS, TRIPARTITE_CLIENT
from protocol.venue.nutron.post_trade.leg import Leg
from protocol.venue.nutron.shard import Series
from protocol.venue.nutron.table import Table

_MATCHING_WINDOW = 6 * 60  # 7.4.4
_ANSWERS_AFTER = 1, 2


class Answer(StrEnum):
    """What the other member does with the legs that we send it."""

    ACCEPT = "accept"
    DECLINE = "decline"
    IGNORE = "ignore"


class Unmatched:
    def __init__(self, clock: Clock, engine: Engine, report: Callable[[Action, Leg], None], random: Random) -> None:
        self.legs: Table[Leg] = Table()
        self.matches: dict[int, int] = {}
        """The deal that each leg became, both by sequence."""
        self._answer = Answer.ACCEPT
        self._clock = clock
        self._engine = engine
        self._ledger = engine.ledger
        self._report = report
        self._random = random

    def enter(self, leg: Leg, *, lapses: bool = True) -> None:
        """One that matches at once never has a row."""
        if leg.deal and leg.origin in GIVEN_UP:
            leg.earlier_origin = leg.deal.origin
            self._ledger.mark(leg.deal, leg.origin)
        elif leg.deal:
            leg.deal.rebooked = True
        if not self._match(leg):
            leg.sequence = leg.contract.shard.next_sequence(Series.LEGS)
            self.legs.add(leg)
            self._report(Action.INSERT, leg)
            self._offer(leg)
            if lapses:
                self._later(_MATCHING_WINDOW, leg, self.withdraw)

    def changed(self, leg: Leg) -> None:
        if not self._match(leg):
            self._report(Action.UPDATE, leg)
            self._offer(leg)

    def withdraw(self, leg: Leg) -> None:
        self._remove(leg)
        if leg.deal and leg.earlier_origin:
            self._ledger.mark(leg.deal, leg.earlier_origin)
        elif leg.deal:
            leg.deal.rebooked = False

    def answer_with(self, answer: Answer) -> None:
        """It holds for the legs that are waiting too."""
        self._answer = answer
        for leg in self.legs:
            self._offer(leg)

    def _match(self, leg: Leg) -> bool:
        if not (leg.accepted or (leg.theirs and self._twin(leg))):
            return False
        if twin := self._twin(leg):
            ours, mirror = (leg, twin) if leg.single else (twin, leg)
            self._remove(mirror)
            self._book(ours)
            self.matches[mirror.sequence] = self.matches[ours.sequence]
        elif leg.theirs == (leg.quantity, leg.price) or leg.counterparty not in OUTSIDERS:
            self._book(leg)
        else:
            return False
        return True

    def _twin(self, leg: Leg) -> Leg | None:
        """A single leg is sent to nobody. It matches the same trade as the other member reports it."""
        if leg.single:
            return next((other for other in self.legs if _agree(leg, other)), None)
        return next((other for other in self.legs if _agree(other, leg)), None) if leg.theirs else None

    def _offer(self, leg: Leg) -> None:
        if leg.accepted and not (leg.single or leg.theirs) and leg.counterparty in (COUNTERPARTY, TRIPARTITE_CLIENT):
            self._later(self._random.uniform(*_ANSWERS_AFTER), leg, self._hear_answer)

    def _hear_answer(self, leg: Leg) -> None:
        if self._answer is Answer.ACCEPT:
            self._book(leg)
        elif self._answer is Answer.DECLINE:
            self.withdraw(leg)

    def _later(self, seconds: float, leg: Leg, action: Callable[[Leg], None]) -> None:
        self._clock.after(seconds, partial(self._fall_due, leg, action))

    def _fall_due(self, leg: Leg, action: Callable[[Leg], None]) -> None:
        if leg not in self.legs:
            return
        if leg.contract.shard.down:
            self._later(1, leg, action)
        else:
            action(leg)
            self._engine.settle()

    def _remove(self, leg: Leg) -> None:
        if leg in self.legs:
            self.legs.remove(leg)
            self._report(Action.DELETE, leg)

    def _book(self, leg: Leg) -> None:
        self._remove(leg)
        drafts = [deal := leg.as_deal(self._clock.now)]
        if leg.deal and leg.origin in GIVEN_UP:
            drafts = [replace(deal, side=leg.side.other, exchange_reference=leg.deal.exchange_reference)]
        elif leg.roll:
            opening = replace(deal, side=leg.side.other, price=leg.roll.price, origin=Origin.REPORTED)
            drafts = [replace(deal, contract=leg.roll.position.contract), opening]
        sources = (leg.deal.version,) if leg.deal else ()
        for draft in drafts:
            self._ledger.insert(draft, *sources, completed=True)
            if leg.counterparty and leg.counterparty not in OUTSIDERS:
                other_side = replace(draft, principal=leg.counterparty, side=draft.side.other, sub_account="")
                self._ledger.insert(other_side, *sources, completed=True)
        self.matches[leg.sequence] = drafts[-1].sequence


def _agree(ours: Leg, mirror: Leg) -> bool:
    return (
        ours.single
        and ours.accepted
        and not (ours.roll or mirror.is_assignment)
        and mirror.theirs == (ours.quantity, ours.price)
        and (mirror.counterparty, mirror.contract, mirror.side) == (ours.counterparty, ours.contract, ours.side)
    )
