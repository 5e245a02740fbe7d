"""The day's deals. Each change to one is traced and moves its position, so the three cannot disagree."""

from collections.abc import Callable
from copy import copy
from itertools import count

from protocol.model.terms import Side
from protocol.venue.clock import Clock
from protocol.venue.nutron.cfd import Cfd
from protocol.venue.nutron.deal import (
    UNSPLITTABLE,
    Action,
    Completion,
    Deal,
    Origin,
    Position,
    Trace,
    Tradable,
    Version,
)
from protocol.venue.nutron.shard import Series
from protocol.venue.nutron.table import Table


class Ledger:
    def __init__(self, clock: Clock, report: Callable[[Action, Deal | Trace | Completion | Position], None]) -> None:
        self.deals: Table[Deal] = Table()
        self.traces: Table[Trace] = Table()
        self.completions: Table[Completion] = Table()
        self.positions: Table[Position] = Table()
        self.bookings: list[Deal] = []
        """Each deal as it was first booked."""
        self.off_screen: list[Deal] = []
        """Those of them that came of a match, a cancellation or an exercise."""
        self._clock = clock
        self._report = report
        self._held: dict[tuple[str, str, Tradable], Position] = {}
        self._moved: dict[Position, Action] = {}
        self._free_suffixes: dict[tuple[str, Tradable], int] = {}
        self._trades, self._steps = count(1), count(1)

    def new_exchange_reference(self) -> str:
        return f"A{next(self._trades):08d}"

    def held(self, dealer: str, principal: str, contract: Tradable) -> int:
        position = self._held.get((dealer, principal, contract))
        return position.net if position else 0

    def position(self, dealer: str, principal: str, contract: Tradable) -> Position:
        key = dealer, principal, contract
        if key not in self._held:
            position = Position(sequence=len(self._held) + 1, dealer=dealer, principal=principal, contract=contract)
            self._held[key], self._moved[position] = position, Action.INSERT
            self.positions.add(position)
        return self._held[key]

    def insert(self, deal: Deal, *sources: Version, completed: bool = False) -> Deal:
        """A draft without an exchange reference is a new trade. With one, it takes that trade's next suffix."""
        deal.sequence = deal.contract.shard.next_sequence(Series.DEALS)
        deal.exchange_reference = deal.exchange_reference or self.new_exchange_reference()
        deal.suffix = self.new_suffix(deal)
        if deal.origin not in UNSPLITTABLE:
            # Held back for the day that it is split, when its own suffix goes up by one (9.22).
            self.new_suffix(deal)
        deal.original_quantity = deal.original_quantity or deal.quantity
        deal.booked, deal.source = self._clock.now, sources[0] if sources else Version()
        self.bookings.append(as_booked := copy(deal))
        self.off_screen += [as_booked] * completed
        if completed and not isinstance(deal.contract, Cfd):
            completion = Completion(sequence=deal.contract.shard.next_sequence(Series.FILLS), deal=as_booked)
            self.completions.add(completion)
            self._report(Action.INSERT, completion)
        self.deals.add(deal)
        self._record(Action.INSERT, deal, deal.quantity, *sources)
        return deal

    def new_suffix(self, deal: Deal) -> int:
        trade = deal.exchange_reference, deal.contract
        suffix = self._free_suffixes.get(trade, 0)
        self._free_suffixes[trade] = suffix + 1
        return suffix

    def mark(self, deal: Deal, origin: Origin) -> None:
        self.amend(deal, origin, deal.quantity, deal.suffix)

    def amend(self, deal: Deal, origin: Origin, quantity: int, suffix: int) -> None:
        change = quantity - deal.quantity
        deal.origin, deal.quantity, deal.suffix = origin, quantity, suffix
        self._record(Action.UPDATE, deal, change)

    def delete(self, deal: Deal) -> None:
        self.deals.remove(deal)
        self._record(Action.DELETE, deal, -deal.quantity)

    def report_positions(self) -> None:
        """Once each, however many deals have moved them since the last time."""
        moved, self._moved = self._moved, {}
        for position, action in moved.items():
            self._report(action, position)

    def start_day(self) -> None:
        self.deals.clear()
        self.traces.clear()
        self.completions.clear()
        self.bookings.clear()
        self.off_screen.clear()
        self._free_suffixes.clear()
        for position in self.positions:
            position.opening, position.bought, position.sold = position.net, 0, 0

    def _record(self, action: Action, deal: Deal, change: int, *sources: Version) -> None:
        self._report(action, deal)
        as_it_stands = copy(deal)
        for source in sources or (deal.source,):
            step = next(self._steps)
            trace = Trace(sequence=step, deal=as_it_stands, action=action, source=source, time=self._clock.now)
            self.traces.add(trace)
            self._report(Action.INSERT, trace)
        if change:
            position = self.position(deal.dealer, deal.principal, deal.contract)
            if deal.side is Side.BUY:
                position.bought += change
            else:
                position.sold += change
            self._moved.setdefault(position, Action.UPDATE)
