"""Keeps the desk and the journal in step: nothing reaches one that does not reach the other."""

from collections.abc import Callable, Iterable

from protocol.desk.dealing import Entry
from protocol.desk.desk import Desk
from protocol.desk.limits import LimitBook
from protocol.desk.reconcile import reconcile
from protocol.model import events as e
from protocol.model.findings import Finding
from protocol.model.instrument import Unit
from protocol.model.rfq import RfqReceived
from workstation.clock import Clock
from workstation.store.journal import Journal

_RETRY_AFTER = 1.0


class Recorder:
    def __init__(self, journal: Journal, desk: Desk, clock: Clock) -> None:
        self._journal = journal
        self._desk = desk
        self._clock = clock
        self._retry_at = float("-inf")

    @property
    def problem(self) -> str:
        return self._journal.problem

    def record(self, event: e.Event, frame: bytes = b"") -> None:
        """Apply an event now, and save it with the next `commit`, which comes before anything is sent or drawn."""
        at = self._clock.now()
        self._journal.add(event, at, frame, afresh=self._desk.is_clear)
        self._desk.apply(event, at)

    def take(self, heard: e.Event | Finding, frame: bytes) -> list[e.Event]:
        """Record whatever is new in what a link has heard, and give it back."""
        events: Iterable[e.Event]
        if isinstance(heard, Finding):
            events = reconcile(self._desk, heard, self._clock.now())
        elif isinstance(heard, e.Report):
            events = self._desk.admit(heard)
        else:
            events = (heard,) if self._desk.is_news(heard) else ()
        recorded = []
        for event in events:
            if isinstance(event, e.Leg | RfqReceived):
                # Its notice is worded afresh on a replay, which must know the contract's name by then.
                self._note_instrument(event.instrument)
            self.record(event, b"" if isinstance(event, e.Adopted) else frame)
            recorded.append(event)
        return recorded

    def record_if_saved(self, *events: e.Event, frame: bytes = b"", send: Callable[[], object] = bool) -> bool:
        """An order or a plan that cannot be saved has not happened. `send` is called the moment that it has been."""
        at = self._clock.now()
        for event in events:
            self._journal.add(event, at, frame)
        if not self._journal.commit():
            for _ in events:
                self._journal.take_back()
            return False
        try:
            send()
        finally:
            for event in events:
                self._desk.apply(event, at)
        return True

    def commit(self) -> None:
        self._note_instruments()
        now, failing = self._clock.monotonic(), bool(self.problem)
        if now < self._retry_at:
            return
        if not self._journal.commit():
            # A failing disk can be slow to say so, and the links must not wait for it at every step.
            self._retry_at = now + _RETRY_AFTER
        elif failing:
            self.record(e.Noted("journal", "Recording again, with nothing lost."))

    def set_limits(self, limits: LimitBook) -> None:
        self._desk.limits = limits
        before, after = self._desk.audited_limits, limits.in_force()
        if before == after:
            return
        changes = [
            f"{key} from {before.get(key, 'unset')} to {after.get(key, 'unset')}"
            for key in (before | after if before else ())
            if before and before.get(key) != after.get(key)
        ]
        self.record(e.LimitsChanged(after, tuple(changes)))

    def mark_positions(self) -> None:
        market = self._desk.market
        held = {each.instrument for each in self._desk.blotter.positions.values() if each.quantity}
        # A volatility becomes a premium only with the price of the option's future.
        futures = {leg for key in held if market[key].unit is Unit.VOLATILITY for leg in market[key].legs}
        for key in sorted(held | futures):
            book = market.books.get(key)
            if book and book.last and book.last.price != market.marks.get(key):
                self.record(e.Marked(key, book.last.price))

    def entries(self, after: int, most: int) -> list[Entry]:
        today = self._journal.span(self._desk.day)
        return list(self._journal.read(range(max(after + 1, today.start), today.stop)[:most]))

    def _note_instruments(self) -> None:
        """The journal holds each instrument that the desk deals in, so that `export` needs no feed."""
        for key in sorted(self._desk.blotter.instruments):
            self._note_instrument(key)

    def _note_instrument(self, key: str) -> None:
        market = self._desk.market
        if market[key].unit is Unit.VOLATILITY:
            # It is valued from its future.
            for future in market[key].legs:
                self._note_instrument(future)
        if key in market.books and self._desk.noted.get(key) != market[key]:
            self.record(e.InstrumentNoted(market[key]))
