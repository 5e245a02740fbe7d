"""A basket's life: checked in slices, checked again on the dealer's word, and released a row at a time."""

from collections import deque
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Protocol

from protocol.desk import wishes as w
from protocol.desk.baskets.check import Check, Row
from protocol.desk.baskets.forecast import has_gone
from protocol.desk.baskets.written import Source
from protocol.desk.dealing import Outcome
from protocol.desk.desk import Desk
from protocol.desk.rules import Concern
from protocol.model.events import State
from protocol.model.instrument import gateway_of
from protocol.model.price import spaced
from protocol.model.terms import Terms
from protocol.model.text import plural

_SLICE = 100
_SLICE_LASTS = timedelta(milliseconds=2)
"""A row that names no instrument takes far longer than one that does, so a slice is timed as well as counted."""
_KEPT_FOR_THE_DEALER = 10
"""Of the orders a minute, or a tenth of a smaller limit."""
_MINUTE = timedelta(minutes=1)


class Outlet(Protocol):
    """What a basket needs of the workstation."""

    desk: Desk

    def now(self) -> datetime: ...

    def can_trade(self, gateway: str) -> bool: ...

    def has_room(self, gateway: str) -> bool: ...

    def obstacle_to(self, terms: Terms) -> str | None: ...

    def submit(self, wish: w.Wish, accepted: Collection[Concern] = ()) -> Outcome: ...

    def note(self, source: str, text: str, *, urgent: bool = False) -> None: ...


class Step(StrEnum):
    CHECKING = "checking"
    CHECKED = "checked"
    CONFIRMING = "checking again"
    RELEASING = "releasing"
    STOPPED = "stopped"
    RELEASED = "released"


class Basket:
    def __init__(self, source: Source, outlet: Outlet, desk: Desk) -> None:
        """It is checked against `desk`, which for a rehearsal is not the outlet's."""
        self.source = source
        self.rows = [Row(each) for each in source.rows]
        self.why = ""
        """It stopped, or was not released."""
        self.waits_until: datetime | None = None
        """For the limit of orders a minute."""
        self._outlet = outlet
        self._desk = desk
        self._day = desk.day
        self._shown: set[Row] = set()
        """Those that were to be sent when the dealer gave the word."""
        self._accepted: dict[Row, set[Concern]] = {}
        self._insists = False
        self._queue: deque[Row] = deque()
        self._unanswered: list[Row] = []
        self._gateways: set[str] = set()
        self._begin(Step.CHECKING)

    @property
    def busy(self) -> bool:
        return self.state in (Step.CHECKING, Step.CONFIRMING)

    @property
    def under_way(self) -> bool:
        return self.state in (Step.CONFIRMING, Step.RELEASING)

    @property
    def was_stopped(self) -> bool:
        return self.state is Step.STOPPED

    @property
    def released(self) -> int:
        """How many of the rows last checked have been submitted."""
        return len(self.check.to_send) - len(self._queue) if self.state is Step.RELEASING else 0

    @property
    def refusal(self) -> str:
        """Once it has been checked."""
        if self._desk.day != self._day:
            return "It was loaded on another day. Load it afresh."
        if self.check.refused:
            return f"{plural(len(self.check.refused), 'row')} refused. Nothing is released until every row is right."
        if not self.check.to_send:
            return "Every row has gone already. To send them again, give them another ref, as with: load FILE as NAME"
        return self.check.refusal

    @property
    def warnings(self) -> list[str]:
        """Of the whole."""
        count = self.check.went_before
        left_out = f"{plural(count, 'row')} went before, with the same terms and ref, and will not go again."
        return [*self.source.warnings, *[left_out] * bool(count and self.check.to_send)]

    def went(self, row: Row) -> bool:
        return row.order is not None and has_gone(self._desk, row.order)

    def account(self) -> str:
        """Which rows went, and which did not."""
        runs: dict[bool, list[list[int]]] = {True: [], False: []}
        last, count = None, 0
        for row in self.rows:
            went = self.went(row)
            if went is not last:
                runs[went].append([row.number, row.number])
            runs[went][-1][1], last, count = row.number, went, count + went
        of = f"{spaced(count)} of {spaced(len(self.rows))} went"
        return f"{of}: {_spans(runs[True])}. Not sent: {_spans(runs[False])}." if count and runs[False] else f"{of}."

    def check_again(self) -> None:
        if not (self.busy or self.under_way):
            self._begin(Step.CHECKING)

    def release(self, *, insists: bool = False) -> None:
        """Accepts the warnings that were shown or, if it `insists`, any. The desk may have changed since."""
        if self.state is Step.CHECKED and not self.refusal:
            self._accepted = {row: {each.concern for each in row.cautions} for row in self.check.warned}
            self._shown, self._insists = set(self.check.to_send), insists
            self._begin(Step.CONFIRMING)

    def stop(self, why: str) -> None:
        if self.under_way:
            self.state, self.why, self.waits_until = Step.STOPPED, why, None
            self._outlet.note("basket", f"{self.source.name} stopped. {why} {self.account()}", urgent=True)

    def heed(self, wish: w.Wish) -> None:
        """A dealer who pulls orders wholesale does not want more of the same to follow."""
        if isinstance(wish, w.Kill):
            self.stop("The kill switch was pressed.")
        elif isinstance(wish, w.Cancel | w.CancelAll) and self.under_way and self._is_meant_by(wish):
            self.stop("You cancelled many orders at once.")

    def step(self) -> None:
        if self.busy:
            self._check_a_slice()
        elif self.state is Step.RELEASING:
            if why := self._trouble():
                self.stop(why)
            elif self._queue:
                self._send(self._queue[0])
            elif not self._unanswered:
                self.state = Step.RELEASED
                self._outlet.note("basket", f"{self.source.name} is released: {self.account()}")

    def _is_meant_by(self, wish: w.Cancel | w.CancelAll) -> bool:
        """A cancel of one order, by its number, says nothing of the others."""
        unsent = (row.terms for row in self.rows if row.terms and not row.order)
        if isinstance(wish, w.CancelAll):
            return not wish.quotes and any(wish.instrument in (None, terms.instrument) for terms in unsent)
        pulled = filter(None, map(self._desk.blotter.orders.get, wish.orders if wish.ref or wish.orders[1:] else ()))
        refs = {order.terms.reference.lower() for order in pulled}
        return bool(refs) and any(terms.reference.lower() in refs for terms in unsent)

    def _begin(self, state: Step) -> None:
        self.state, self.why = state, ""
        self.check = Check(self._desk, self._outlet.now, self._outlet.obstacle_to)
        self._checking: Iterator[None] = self.check.run(self.rows, self.source.name)

    def _check_a_slice(self) -> None:
        until = self._outlet.now() + _SLICE_LASTS
        for count, _ in enumerate(self._checking, 1):
            if count == _SLICE or self._outlet.now() >= until:
                return
        was_confirmed, self.state = self.state is Step.CONFIRMING, Step.CHECKED
        if not was_confirmed or self.refusal:
            return
        if unseen := next((row for row in self.check.to_send if row not in self._shown), None):
            self.why = f"Row {unseen.number} did not go after all, so nothing was released. Look again."
            return
        if any(each.concern not in self._accepts(row) for row in self.check.warned for each in row.cautions):
            self.why = "There are new warnings, so nothing was released. Look again."
            return
        self.state, self._queue, self._unanswered = Step.RELEASING, deque(self.check.to_send), []
        self._gateways = {gateway_of(row.terms.instrument) for row in self._queue if row.terms}
        rows = plural(len(self._queue), "row")
        self._outlet.note("basket", f"Releasing {rows} of {self.source.title}, as {self.source.name}.")

    def _accepts(self, row: Row) -> set[Concern]:
        if self._insists or row.insists:
            return set(Concern)
        # The dealer saw the limit price. That the market has since come through it changes nothing.
        return {Concern.THROUGH_THE_MARKET, *self._accepted.get(row, ())}

    def _trouble(self) -> str:
        for row in self._unanswered:
            if row.order and row.order.state is State.IN_DOUBT:
                return f"Row {row.number} had no answer, so order {row.order.number} is in doubt."
            if row.order and not self.went(row):
                return f"Row {row.number} was rejected: {row.order.reason}."
        self._unanswered = [row for row in self._unanswered if row.order and row.order.state is State.SENT]
        if self._desk.day != self._day:
            return "The day has ended."
        lost = sorted(name for name in self._gateways if not self._outlet.can_trade(name))
        return f"The {lost[0]} gateway is no longer ready." if lost and self._queue else ""

    def _send(self, row: Row) -> None:
        assert row.terms
        if not self._outlet.has_room(gateway_of(row.terms.instrument)) or self._waits_for_the_minute(row.terms):
            return
        outcome = self._outlet.submit(w.Place(row.terms), self._accepts(row))
        if outcome.done:
            row.order = self._desk.blotter.orders[outcome.orders[0]]
            self._unanswered.append(self._queue.popleft())
            return
        row.refusal, row.cautions = outcome.review.refusal or "", outcome.review.cautions
        said = row.refusal or " ".join(each.text for each in row.cautions)
        self.stop(f"Row {row.number} {'was refused' if row.refusal else 'has a new warning'}: {said}")

    def _waits_for_the_minute(self, terms: Terms) -> bool:
        desk, now = self._desk, self._outlet.now()
        if self.waits_until and now < self.waits_until:
            return True
        self.waits_until = None
        limit = desk.limits.narrowest("max_orders_a_minute", desk.market[terms.instrument])
        most = limit.value - min(_KEPT_FOR_THE_DEALER, limit.value // 10) if limit else 0
        if limit and 0 < most <= len(desk.recent):
            times = [at for at, key in desk.recent if at > now - _MINUTE and limit.scope.holds(desk.market[key])]
            self.waits_until = times[-most] + _MINUTE if len(times) >= most else None
        return self.waits_until is not None


def _spans(runs: list[list[int]]) -> str:
    """`rows 2-40, 42`"""
    spans = [str(first) if first == last else f"{first}-{last}" for first, last in runs[:12]]
    noun = "row" if len(runs) == 1 and runs[0][0] == runs[0][1] else "rows"
    return f"{noun} {', '.join(spans)}{' and more' * (len(runs) > len(spans))}"
