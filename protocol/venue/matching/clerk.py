"""The small steps by which a book changes, each of which is told to whoever must know."""

from collections.abc import Callable
from itertools import count

from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.venue.clock import Clock
from protocol.venue.matching.book import Book
from protocol.venue.matching.events import (
    Added,
    Change,
    Executed,
    Fill,
    Outcome,
    Printed,
    Removed,
    Report,
    Role,
)
from protocol.venue.matching.order import Order, OrderState
from protocol.venue.matching.tape import Trade, TradeKind
from protocol.venue.refusals import Refusal

_IDS_A_SECOND = 10_000_000


class Clerk:
    def __init__(self, clock: Clock, next_id: Callable[[], int] | None = None) -> None:
        self.watchers: list[Callable[[Change], None]] = []
        self.owners: dict[str, Callable[[Report], None]] = {}
        self.fills: list[Fill] = []
        """The day's fills of owned orders."""
        self._clock = clock
        # Ids are unique across days (Native 3.16), so each run starts beyond the reach of any earlier one.
        self.next_id = next_id or count(int(clock.now.timestamp()) * _IDS_A_SECOND).__next__

    def announce(self, change: Change) -> None:
        for watcher in self.watchers:
            watcher(change)

    def report(
        self,
        order: Order,
        outcome: Outcome,
        *,
        fill: Fill | None = None,
        refusal: Refusal | None = None,
        by_operations: bool = False,
    ) -> None:
        if order.owner:
            id = fill.id if fill else self.next_id()
            self.owners[order.owner](
                Report(
                    id=id,
                    outcome=outcome,
                    order=order,
                    fill=fill,
                    refusal=refusal,
                    by_operations=by_operations,
                )
            )

    def rest(self, book: Book, order: Order) -> None:
        if order.terms.hidden:
            book.hidden.append(order)
        else:
            order.shown = order.peak
            book.side(order.terms.side).add(order)
            self.announce(Added(order))

    def withdraw(self, book: Book, order: Order) -> None:
        """Take an order from wherever it is kept, if it is kept anywhere."""
        if order.shown:
            book.side(order.terms.side).remove(order)
            order.shown = 0
            self.announce(Removed(order))
        elif order in book.hidden:
            book.hidden.remove(order)
        elif order in book.parked:
            book.parked.remove(order)

    def expire(self, book: Book, order: Order) -> None:
        self.withdraw(book, order)
        order.state, order.leaves = OrderState.EXPIRED, 0
        self.report(order, Outcome.EXPIRED)

    def reject(self, order: Order, refusal: Refusal) -> None:
        order.state, order.leaves = OrderState.REJECTED, 0
        self.report(order, Outcome.REJECTED, refusal=refusal)

    def reprice(self, trade: Trade, price: Price) -> None:
        """A trade has been corrected. For a share, nothing follows from its price."""

    def new_trade(self, book: Book, price: Price, quantity: int, kind: TradeKind, phase: Phase) -> Trade:
        return Trade(
            id=self.next_id(),
            instrument_id=book.listing.id,
            time=self._clock.now,
            price=price,
            quantity=quantity,
            kind=kind,
            phase=phase,
        )

    def print(self, book: Book, trade: Trade) -> None:
        book.tape.record(trade)
        self.announce(Printed(book, trade))

    def fill(self, book: Book, order: Order, quantity: int, trade: Trade, role: Role) -> None:
        order.filled += quantity
        order.leaves -= quantity
        if order.shown:
            self._take_from_display(book, order, quantity, trade)
        if not order.leaves:
            order.state = OrderState.FILLED
            self.withdraw(book, order)
        self.record(order, quantity, trade, role)

    def record(self, order: Order, quantity: int, trade: Trade, role: Role, leg_side: Side | None = None) -> None:
        if order.owner:
            fill = Fill(
                id=self.next_id(),
                order=order,
                trade=trade,
                role=role,
                account=order.terms.account,
                quantity=quantity,
                price=trade.price,
                leg_side=leg_side,
            )
            self.fills.append(fill)
            self.report(order, Outcome.FILLED, fill=fill)

    def _take_from_display(self, book: Book, order: Order, quantity: int, trade: Trade) -> None:
        # An auction can take more of an iceberg than it shows.
        displayed = min(quantity, order.shown)
        order.shown -= displayed
        self.announce(Executed(order, displayed, trade))
        if order.shown:
            return
        book.side(order.terms.side).remove(order)
        if order.leaves:
            order.public_id = self.next_id()  # Native 3.16.4
            self.rest(book, order)
