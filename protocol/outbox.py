"""Requests on their way: those that wait for the throttle or a link, and those that wait for an answer."""

from collections import deque
from collections.abc import Callable, Collection
from typing import NamedTuple

from protocol.model.auto_quote import StartAutoQuote, StopAutoQuote
from protocol.model.events import (
    AmendOrder,
    CancelOrder,
    Happening,
    MassCancel,
    NewOrder,
    NewQuote,
    OrderReport,
    Request,
    client_ids,
    orders_in,
)
from protocol.model.rfq import CancelRfq, RfqTrade, SweepQuotes, WithdrawQuote
from protocol.model.terms import Side
from protocol.throttle import Throttle

QUEUE_WAIT = 2.0
"""After this long the market has moved on, so an order or an amend is dropped. Cancels wait."""

ANSWER_WAIT = 5.0

_SWEEPS = MassCancel | SweepQuotes
_CANCELS = CancelOrder | CancelRfq | WithdrawQuote | StopAutoQuote


class Waiting(NamedTuple):
    request: Request
    frame: bytes
    since: float


class Outbox:
    def __init__(self, a_second: int) -> None:
        self.throttle = Throttle(a_second)
        self._cancels: deque[Waiting] = deque()
        self._others: deque[Waiting] = deque()
        self._sent: dict[str, tuple[Request, float]] = {}
        self._first_sides: dict[str, Side] = {}
        """Of each quote that has been answered for one side alone."""

    def __len__(self) -> int:
        return len(self._cancels) + len(self._others)

    def put(self, request: Request, frame: bytes, now: float) -> None:
        waiting = Waiting(request, frame, now)
        if isinstance(request, _SWEEPS):
            self._cancels.appendleft(waiting)
        else:
            (self._cancels if isinstance(request, _CANCELS) else self._others).append(waiting)

    def has_next(self, now: float) -> bool:
        return len(self) > 0 and self.throttle.has_room(now)

    def take(self, now: float) -> bytes:
        """The next frame to send, cancels first. From now on its request waits for an answer."""
        request, frame, _ = (self._cancels or self._others).popleft()
        self.throttle.sent(request.client_id, now)
        for client_id in client_ids(request):
            self._sent[client_id] = (request, now)
        return frame

    def withdraw(self, orders: Collection[int], rfqs: Collection[int] = ()) -> list[Request]:
        """Take back whatever could trade, for these short numbers, and has not gone yet."""

        def is_meant(waiting: Waiting) -> bool:
            if isinstance(waiting.request, RfqTrade):
                return waiting.request.rfq in rfqs
            return any(order in orders for order in orders_in(waiting.request))

        return self._remove(is_meant)

    def overdue(self, now: float) -> list[Request]:
        late = []
        while self._others and now - self._others[0].since > QUEUE_WAIT:
            late.append(self._others.popleft().request)
        return late

    def spoilt(self) -> list[Request]:
        """What must not outlive the connection. That includes a mass cancel, as the phase may change."""
        mass = [waiting.request for waiting in self._cancels if isinstance(waiting.request, _SWEEPS)]
        self._cancels = deque(waiting for waiting in self._cancels if isinstance(waiting.request, _CANCELS))
        return mass + self._remove(lambda waiting: True)

    def completes_an_answer(self, report: OrderReport) -> bool:
        """A quote's other side, a leg or an implied order shares a client id, and must not hide a lost answer."""
        request, _ = self._sent.get(report.client_id, (None, 0))
        if report.happening is Happening.REJECTED:
            return True
        if isinstance(request, NewQuote):
            is_own = report.instrument == request.bid.terms.instrument
            return is_own and self._first_sides.setdefault(request.client_id, report.side) is not report.side
        return not isinstance(request, NewOrder | AmendOrder) or report.instrument == request.terms.instrument

    def answered(self, client_id: str, now: float) -> float | None:
        """The round trip, if this is the first answer to a request."""
        if client_id not in self._sent:
            self.throttle.arrived(client_id, now)
            return None
        request, sent_at = self._sent[client_id]
        self.throttle.arrived(request.client_id, now)
        self._forget(request)
        return now - sent_at

    def awaited(self) -> list[tuple[Request, float]]:
        """What has gone and has no answer yet, each with when it went."""
        return list(self._sent.values())

    def overtaken_by(self, request: Request) -> list[Request]:
        """A stop goes ahead of the queue, so a start that it would pass must not go at all."""
        if not isinstance(request, StopAutoQuote):
            return []
        key = request.instrument
        return self._remove(lambda each: isinstance(each.request, StartAutoQuote) and each.request.instrument == key)

    def unanswered(self, sent_before: float) -> list[Request]:
        """Stop waiting for these."""
        silent = {request.client_id: request for request, at in self._sent.values() if at < sent_before}
        for request in silent.values():
            self._forget(request)
        return list(silent.values())

    def _forget(self, request: Request) -> None:
        self._first_sides.pop(request.client_id, None)
        for client_id in client_ids(request):
            del self._sent[client_id]

    def _remove(self, unwanted: Callable[[Waiting], bool]) -> list[Request]:
        if not self._others:
            return []
        removed = [waiting.request for waiting in self._others if unwanted(waiting)]
        self._others = deque(waiting for waiting in self._others if not unwanted(waiting))
        return removed
