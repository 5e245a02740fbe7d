"""Matching by price and then time, with NUTRON's order types (7.3.4). It knows no wire format.

Whoever changes anything calls `settle` once at the end, which makes the changes one event.
"""

from collections.abc import Iterable
from itertools import count
from typing import Protocol

from msgspec.structs import replace

from protocol.model.price import Price
from protocol.model.terms import Side, Terms
from protocol.venue.clock import Clock
from protocol.venue.matching.auction import equilibrium
from protocol.venue.matching.book import BookSide
from protocol.venue.matching.order import OrderState
from protocol.venue.nutron.book import FOLLOWING, IMMEDIATE, WHOLE, Book, Order, OrderKind, Print
from protocol.venue.nutron.clearing import Clearing, Fill
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.deal import Action, Completion, Deal, Position, Trace
from protocol.venue.nutron.ledger import Ledger
from protocol.venue.nutron.shard import Series


class Listener(Protocol):
    def record_changed(self, action: Action, record: Order | Fill | Completion | Deal | Trace | Position, /) -> None:
        """Only the member's own records. One that is kept must be copied now."""

    def settled(self, books: dict[Book, list[Print]], /) -> None:
        """An event is over. These are the books that it changed, each with its trades."""


class Engine:
    def __init__(self, clock: Clock, contracts: Iterable[Contract], listener: Listener, *, market_maker: bool) -> None:
        self.books = {contract.name: Book(contract) for contract in contracts}
        self.ledger = Ledger(clock, listener.record_changed)
        self.clearing = Clearing(self.books, self.ledger, listener.record_changed)
        self.open = True
        self.orders: list[Order] = []
        """The member's, for the day."""
        self._live: dict[int, Order] = {}
        self._clock = clock
        self._listener = listener
        self._market_maker = market_maker
        self._ids = count(1)
        self._changed: dict[Book, list[Print]] = {}

    def live_orders(self) -> list[Order]:
        """The member's, active or suspended, oldest first."""
        return list(self._live.values())

    def draft(
        self, book: Book, terms: Terms, member: str, kind: OrderKind = OrderKind.NORMAL, dealer: str = ""
    ) -> Order:
        """Without a dealer, it is a made-up trader's."""
        return Order(
            id=next(self._ids),
            public_id=0,
            instrument_id=book.contract.sequence,
            book=book,
            terms=terms,
            kind=kind,
            entered=self._clock.now,
            member=member,
            owner=dealer,
            label="",
            leaves=terms.quantity,
        )

    def enter(self, order: Order, timeout: int = 0) -> None:
        """An immediate order that trades nothing ends up rejected."""
        if order.owner:
            self.orders.append(order)
            self._live[order.id] = order
        if timeout:
            self._clock.after(timeout, lambda: self._time_out(order))
        self._activate(order)

    def cancel(self, order: Order, state: OrderState = OrderState.CANCELLED) -> None:
        self._unqueue(order)
        self._unlist(order)
        self._close(order, state)

    def suspend(self, order: Order) -> None:
        self._unqueue(order)
        order.state = OrderState.SUSPENDED
        self._list(order)

    def resubmit(self, order: Order) -> None:
        self._activate(order)

    def reduce(self, order: Order, leaves: int) -> None:
        """The one change that keeps an order's place (7.3.6)."""
        order.terms, order.leaves = replace(order.terms, quantity=order.filled + leaves), leaves
        if order.shown:
            order.shown = min(order.shown, leaves)
            self.touch(order.book)
        self._list(order)

    def reprice(self, order: Order, terms: Terms) -> None:
        self._unqueue(order)
        order.terms = terms
        self._activate(order)

    def edit(
        self, order: Order, terms: Terms, reference: str, second_reference: str, *, must_deliver: bool = False
    ) -> None:
        """An active order's row is deleted, and it enters again as if new. A suspended one keeps its row."""
        if order.active:
            self._unqueue(order)
            self._unlist(order)
        order.terms, order.leaves, order.must_deliver = terms, terms.quantity - order.filled, must_deliver
        order.label, order.second_reference, order.entered = reference, second_reference, self._clock.now
        if order.active:
            self._activate(order)
        else:
            self._list(order)

    def take_up(self, order: Order) -> None:
        """The exchange itself takes all that remains, at the order's price. The market sees no trade."""
        self._fill(order, Print(order.price, order.leaves, self._clock.now), aggressor=False)

    def bust(self, fill: Fill) -> None:
        """It comes off the order's total. The market's statistics stand."""
        order, quantity = fill.order, fill.trade.quantity
        order.filled -= quantity
        order.terms = replace(order.terms, quantity=order.terms.quantity - quantity)
        if order.state is OrderState.FILLED:
            order.state = OrderState.CANCELLED
        self.clearing.strike_out(fill)

    def start_auction(self, book: Book) -> None:
        book.in_auction = True
        self.touch(book)

    def end_auction(self, book: Book) -> None:
        """An all-or-nothing order sits the uncrossing out."""
        book.in_auction = False
        self.touch(book)
        if crossing := equilibrium(_divisible(book, Side.BUY), _divisible(book, Side.SELL), book.reference):
            for bid in _divisible(book, Side.BUY):
                if bid.accepts(crossing.price):
                    self._take(bid, crossing.price)

    def close_market(self) -> None:
        """At-close orders have their turn, and then all the member's orders expire."""
        for order in self.live_orders():
            if order.state is OrderState.PARKED and not order.contract.shard.down:
                self._work(order)
        self.open = False
        for order in self.live_orders():
            self.cancel(order, OrderState.EXPIRED)

    def start_day(self) -> None:
        self.orders = self.live_orders()
        self.clearing.start_day()
        for book in self.books.values():
            book.start_day()
            if book.contract.near and book.contract.far:
                book.previous_close = self.books[book.contract.near.name].previous_close
                book.previous_close -= self.books[book.contract.far.name].previous_close
        self.open = True

    def touch(self, book: Book) -> None:
        self._changed.setdefault(book, [])

    def settle(self) -> None:
        while self._changed and any(self._catch_up(order) for order in self.live_orders()):
            pass
        self.ledger.report_positions()
        changed, self._changed = self._changed, {}
        self._listener.settled(changed)

    def _catch_up(self, order: Order) -> bool:
        """Whether the order has done something about a change in its book."""
        if not order.shown or order.book not in self._changed or order.contract.shard.down:
            return False
        if order.kind is OrderKind.ALL_OR_NOTHING:
            self._take(order)
            return not order.leaves
        if order.kind not in FOLLOWING or (best := order.book.best_firm_price(order.terms.side)) is None:
            return False
        if order.terms.stop is not None and best < order.terms.stop:
            self.cancel(order, OrderState.EXPIRED)
            return True
        if best == order.price:
            return False
        self.reprice(order, order.terms)
        return True

    def _activate(self, order: Order) -> None:
        if order.kind is OrderKind.AT_CLOSE:
            order.state = OrderState.PARKED
            self._list(order)
        else:
            self._work(order)

    def _work(self, order: Order) -> None:
        order.state = OrderState.WORKING
        if order.kind in FOLLOWING and (best := order.book.best_firm_price(order.terms.side)) is not None:
            order.terms = replace(order.terms, price=best)
        if order.listed:
            self._list(order)
        self._take(order)
        if not order.leaves:
            return
        if order.kind in IMMEDIATE:
            self._close(order, OrderState.EXPIRED if order.filled else OrderState.REJECTED)
            return
        self._queue(order)
        order.book.last_order = order
        if not order.listed:
            self._list(order)

    def _take(self, order: Order, auction_price: Price | None = None) -> None:
        book = order.book
        if book.in_auction or (order.kind in WHOLE and not _can_fill(order)):
            return
        while order.leaves and (other := _next_match(order, auction_price)):
            quantity = min(order.leaves, other.shown)
            trade = Print(other.price if auction_price is None else auction_price, quantity, self._clock.now)
            self._fill(other, trade, aggressor=False)
            self._fill(order, trade, aggressor=auction_price is None)
            book.record(trade)
            self._changed.setdefault(book, []).append(trade)

    def _fill(self, order: Order, trade: Print, *, aggressor: bool) -> None:
        if order.listed and self._market_maker:
            # The row that trades is a copy under a new number (4.18).
            self._unlist(order)
            self._list(order)
        if order.owner:
            self.clearing.book_fill(order, trade, aggressor=aggressor)
        order.filled += trade.quantity
        if trade.quantity == order.leaves:
            self.cancel(order, OrderState.FILLED)
            return
        order.leaves -= trade.quantity
        if order.shown > trade.quantity:
            order.shown -= trade.quantity
        elif order.shown:
            self._unqueue(order)
            self._queue(order)
        if order.listed:
            self._list(order)

    def _time_out(self, order: Order) -> None:
        if order.leaves:
            self.cancel(order, OrderState.EXPIRED)
            self.settle()

    def _queue(self, order: Order) -> None:
        order.shown = order.peak
        order.book.side(order.terms.side).add(order)
        self.touch(order.book)

    def _unqueue(self, order: Order) -> None:
        if order.shown:
            order.book.side(order.terms.side).remove(order)
            order.shown = 0
            self.touch(order.book)

    def _list(self, order: Order) -> None:
        """Insert its row, or update the one that it has."""
        if order.listed:
            self._listener.record_changed(Action.UPDATE, order)
        elif order.owner:
            order.listed, order.public_id = True, order.contract.shard.next_sequence(Series.ORDERS)
            self._listener.record_changed(Action.INSERT, order)

    def _unlist(self, order: Order) -> None:
        if order.listed:
            order.listed = False
            self._listener.record_changed(Action.DELETE, order)

    def _close(self, order: Order, state: OrderState) -> None:
        order.state, order.leaves = state, 0
        self._live.pop(order.id, None)


def _next_match(order: Order, auction_price: Price | None) -> Order | None:
    for other in order.book.side(order.terms.side.other):
        if not (order.accepts(other.price) if auction_price is None else other.accepts(auction_price)):
            return None
        if other.kind is not OrderKind.ALL_OR_NOTHING or (auction_price is None and other.leaves <= order.leaves):
            return other
    return None


def _can_fill(order: Order) -> bool:
    """Goes through each queue as `_take` would: what it shows first, and then what its icebergs hold back."""
    wanted, far_side = order.leaves, order.book.side(order.terms.side.other)
    for price in filter(order.accepts, far_side.prices):
        queue = far_side.queues[price]
        for other in queue:
            if other.kind is not OrderKind.ALL_OR_NOTHING or other.leaves <= wanted:
                wanted -= other.shown
        wanted -= sum(other.leaves - other.shown for other in queue)
    return wanted <= 0


def _divisible(book: Book, side: Side) -> BookSide[Order]:
    orders: BookSide[Order] = BookSide(side)
    for order in book.side(side):
        if order.kind is not OrderKind.ALL_OR_NOTHING:
            orders.add(order)
    return orders
