"""What every gateway does alike: it queues, throttles and times out requests, and never sends one twice."""

from abc import abstractmethod
from collections.abc import Collection

from protocol.channel import Backoff, Channel, Link
from protocol.model.events import Doubted, Dropped, Request
from protocol.model.firm import Firm
from protocol.model.instrument import Instrument
from protocol.model.ledger import Ledger
from protocol.outbox import ANSWER_WAIT, QUEUE_WAIT, Outbox

_STEADY = 30.0
_KEPT_FOR_ORDERS = 15
"""Places in the throttle that a plan leaves free, so that it never holds up an order or a cancel."""


class OrderLink(Link):
    short_ids = False
    """Whether client ids must fit in nine characters."""

    has_wide_cancels = False
    """Whether a mass cancel can take a segment, an underlying or the whole firm."""

    answers_every_mass_cancel = True
    """If not, a mass cancel that finds nothing is met with silence."""

    def __init__(self, name: str, ledger: Ledger, requests_a_second: int) -> None:
        super().__init__(name, f"{name} gateway", ledger)
        self.suspended: set[int] = set()
        """The parts of the exchange, partitions or shards, that are down."""
        self.inherited_requests = 0
        """Those of the last run that may still count against the throttle."""
        self._outbox = Outbox(requests_a_second)
        self._round_trip: float | None = None
        self._retry = Backoff(0.5, 10.0)
        self.search_wanted = False
        self.searched_from = float("-inf")
        self.firm: Firm | None = None
        self._problem = ""
        self._stopped = False
        self._leaving = False

    @property
    @abstractmethod
    def logged_on(self) -> bool:
        """Cancels can be sent."""

    @property
    @abstractmethod
    def ready(self) -> bool:
        """Nothing is missing from the blotter, so anything can be sent."""

    @property
    @abstractmethod
    def cancels_on_disconnect(self) -> bool: ...

    @property
    def has_secondary(self) -> bool:
        return False

    @property
    def may_mass_cancel(self) -> bool:
        """Whether one would reach this dealer's orders and no one else's."""
        return self.logged_on

    @property
    def awaits_margins(self) -> bool:
        """Whether margin figures are on their way. False once they have come, been refused, or lost their link."""
        return False

    def want_margins(self) -> None:
        """Fetch the exchange's own margin figures, if it has any, and keep them current. Cheap to repeat."""

    def offer(self, instrument: Instrument) -> Instrument:
        """An instrument from a feed, with the kinds of order that this gateway takes in it."""
        return instrument

    @abstractmethod
    def check_account(self, account: str) -> None:
        """Raises DoesNotFitError."""

    @abstractmethod
    def encode(self, request: Request) -> bytes:
        """Raises DoesNotFitError for a request that cannot be put on this gateway's wire."""

    def send(self, request: Request, frame: bytes, now: float) -> None:
        """Send a request that is in the journal, as soon as the throttle allows."""
        self._drop(self._outbox.overtaken_by(request), "it was stopped first")
        self._outbox.put(request, frame, now)
        self._flush(now)

    def has_room_to_spare(self, now: float) -> bool:
        return not len(self._outbox) and self._outbox.throttle.has_room(now, _KEPT_FOR_ORDERS)

    def withdraw(self, orders: Collection[int], rfqs: Collection[int] = ()) -> None:
        for request in self._outbox.withdraw(orders, rfqs):
            self.events.append((Dropped(request.client_id, "cancelled before it was sent", withdrawn=True), b""))

    def answered(self, client_id: str, now: float) -> None:
        self._round_trip = self._outbox.answered(client_id, now) or self._round_trip

    def leave(self, now: float) -> None:
        self._leaving = True
        self._drop(self._outbox.overdue(float("inf")), "the workstation was closing")

    @abstractmethod
    def _write(self, frame: bytes, now: float) -> None: ...

    def _begin_session(self, now: float) -> None:
        self._outbox.throttle.logged_on(now, self.inherited_requests)
        self.inherited_requests, self._problem, self.search_wanted = 0, "", True
        self.suspended.clear()

    def _flush(self, now: float) -> None:
        self._drop(self._outbox.overdue(now), f"it waited {QUEUE_WAIT:.0f} s for the throttle")
        while self.logged_on and self._outbox.has_next(now):
            self._write(self._outbox.take(now), now)

    def _doubt_the_silent(self, now: float) -> None:
        for request in self._outbox.unanswered(now - ANSWER_WAIT):
            self.events.append((Doubted(request.client_id), b""))
            self.search_wanted = True

    def _drop(self, requests: list[Request], reason: str) -> None:
        for request in requests:
            self.events.append((Dropped(request.client_id, reason), b""))

    def _end_session(self, session: Channel, accepted_at: float | None, now: float) -> None:
        self._drop(self._outbox.spoilt(), "the link was lost first")
        self.events += [(Doubted(request.client_id), b"") for request in self._outbox.unanswered(float("inf"))]
        if self._leaving:
            if accepted_at is not None:
                self.note("Logged out.")
            return
        if accepted_at is not None and now - accepted_at > _STEADY:
            self._retry.reset()
        self._retry.fail(now)
        if accepted_at is not None:
            problem = f"disconnected: {session.problem}; reconnecting"
        elif not session.is_open:
            problem = f"{session.problem}; check `address` and the network"
        else:
            problem, self._stopped = self._explain_failed_logon()
        if accepted_at is not None:
            self.note_loss(f"{problem[0].upper()}{problem[1:]}.")
        elif problem != self._problem:
            self.note(f"{problem[0].upper()}{problem[1:]}.", urgent=self._stopped)
        self._problem = problem

    @abstractmethod
    def _explain_failed_logon(self) -> tuple[str, bool]:
        """What went wrong, and whether trying again could lock the dealer out."""

    @property
    def _round_trip_in_ms(self) -> str:
        return "" if self._round_trip is None else f"{self._round_trip * 1000:.1f} ms"
