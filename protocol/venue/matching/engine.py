"""The life of an order, from entry to expiry, and the phases of its book."""

from collections.abc import Callable, Iterable
from datetime import date
from functools import partial

from msgspec.structs import replace

from protocol.model.day import day_of
from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.model.terms import Terms, TimeInForce
from protocol.venue.clock import Clock
from protocol.venue.listings import Listing
from protocol.venue.matching import admission, auction, continuous, corrections
from protocol.venue.matching.admission import CALLS, CONTINUOUS, IMMEDIATE, ONLY_IN, OPEN
from protocol.venue.matching.book import Book
from protocol.venue.matching.clerk import Clerk
from protocol.venue.matching.events import (
    Change,
    ClosingPriceSet,
    Fill,
    Indicated,
    Modified,
    Outcome,
    PhaseChanged,
    Removed,
    Report,
    Role,
)
from protocol.venue.matching.order import Order, OrderState
from protocol.venue.matching.tape import Tape, Trade, TradeKind
from protocol.venue.refusals import Refusal, RefusedError


class Engine:
    """A refused order is reported as rejected. A refused amend or cancel raises `RefusedError`."""

    def __init__(self, clock: Clock, listings: Iterable[Listing], clerk: Clerk | None = None) -> None:
        self.books = {listing.id: Book(listing) for listing in listings}
        self.underlyings: dict[int, Listing] = {}
        """Listed, but with no book."""
        self._clock = clock
        self._clerk = clerk or Clerk(clock)
        self.next_id = self._clerk.next_id

    @property
    def fills(self) -> list[Fill]:
        """The day's fills of owned orders, oldest first."""
        return self._clerk.fills

    def find(self, symbol: str) -> Book | None:
        return next((book for book in self.books.values() if book.listing.symbol == symbol), None)

    def watch(self, watcher: Callable[[Change], None]) -> None:
        self._clerk.watchers.append(watcher)

    def admit(self, owner: str, listener: Callable[[Report], None]) -> None:
        self._clerk.owners[owner] = listener

    def draft(self, book: Book, terms: Terms, owner: str = "", label: str = "") -> Order:
        """An order with its id, so that the owner can file it before the first report comes."""
        id = self._clerk.next_id()
        return Order(
            id=id,
            public_id=id,
            instrument_id=book.listing.id,
            terms=terms,
            entered=self._clock.now,
            owner=owner,
            label=label,
            leaves=terms.quantity,
            sense=book.sense,
        )

    def enter(self, order: Order, *, by_operations: bool = False) -> None:
        book = self._book_of(order)
        try:
            self.check(book, order.terms)
            admission.check_new(order.terms, book, self._clock.now)
        except RefusedError as error:
            self.reject(order, error.refusal)
            return
        order.elected = continuous.is_reached(book, order)
        if order.awaits_election or not admission.works_in(order.terms, book.phase):
            order.state = OrderState.PARKED
            book.parked.append(order)
        self._clerk.report(order, Outcome.ACCEPTED, by_operations=by_operations)
        self._watch_expiry(order)
        if order.state is OrderState.WORKING:
            self._work(book, order)
            self._settle(book)

    def check(self, book: Book, terms: Terms) -> None:
        """Raises RefusedError for what this market, unlike others, does not take."""

    def reject(self, order: Order, refusal: Refusal) -> None:
        self._clerk.reject(order, refusal)

    def cross(self, buy: Order, sell: Order, *, adjustable: bool) -> None:
        """Two sides trade with each other, and never with the book (Native 3.2.3)."""
        book = self.books[buy.instrument_id]
        try:
            price = admission.price_of_cross(buy.terms, book, adjustable=adjustable)
        except RefusedError as error:
            for order in (buy, sell):
                self.reject(order, error.refusal)
            return
        trade = self._clerk.new_trade(book, price, buy.leaves, TradeKind.CROSS, book.phase)
        for order in (buy, sell):
            self._clerk.report(order, Outcome.ACCEPTED)
        for order in (buy, sell):
            self._clerk.fill(book, order, trade.quantity, trade, Role.CROSS)
        self._clerk.print(book, trade)

    def amend(self, order: Order, terms: Terms, label: str = "", *, by_operations: bool = False) -> None:
        book, old = self._book_of(order), order.terms
        admission.check_amend(order, terms, book, self._clock.now)
        self.check(book, terms)
        order.label = label or order.label
        if terms.quantity <= order.filled:
            self._clerk.withdraw(book, order)
            order.terms = replace(terms, quantity=order.filled)
            order.state, order.leaves = OrderState.FILLED, 0
            self._clerk.report(order, Outcome.AMENDED_TO_NOTHING)
            return
        repriced = terms.price != old.price or (order.awaits_election and terms.stop != old.stop)
        grown = terms.quantity > old.quantity or (terms.show or terms.quantity) > (old.show or old.quantity)
        if repriced or grown:
            aggresses = self._requeue(book, order, terms)
        else:
            aggresses = False
            self._amend_in_place(order, terms)
        outcome = Outcome.RESTATED if by_operations else Outcome.REPRICED if repriced else Outcome.AMENDED
        self._clerk.report(order, outcome, by_operations=by_operations)
        self._watch_expiry(order)
        if aggresses:
            self._work(book, order)
        self._settle(book)

    def cancel(self, order: Order, label: str = "", *, by_operations: bool = False) -> None:
        if not order.leaves:
            raise RefusedError(Refusal.ORDER_IS_CLOSED)
        book = self._book_of(order)
        self._clerk.withdraw(book, order)
        order.state, order.leaves, order.label = OrderState.CANCELLED, 0, label or order.label
        self._clerk.report(order, Outcome.CANCELLED, by_operations=by_operations)
        self._settle(book)

    def expire(self, order: Order) -> None:
        if order.leaves:
            book = self._book_of(order)
            self._clerk.expire(book, order)
            self._settle(book)

    def bust(self, fill: Fill) -> None:
        corrections.bust(self._clerk, self.books, fill, self._clock.now)
        self._settle(self.books[fill.order.instrument_id])

    def break_trade(self, book: Book, trade: Trade) -> None:
        """One that no order in the book took part in."""
        corrections.strike(self._clerk, book, trade, self._clock.now)

    def correct(self, fill: Fill, price: Price, quantity: int) -> None:
        corrections.correct(self._clerk, fill, price, quantity)

    def report_off_book(self, book: Book, price: Price, quantity: int) -> None:
        self._clerk.print(book, self._clerk.new_trade(book, price, quantity, TradeKind.OFF_BOOK, book.phase))

    def change_phase(self, book: Book, phase: Phase) -> None:
        if phase is book.phase:
            return
        if phase in OPEN:
            self._conclude(book, phase)
        else:
            self._interrupt(book)
        book.phase, book.indication = phase, None
        self._clerk.announce(PhaseChanged(book))
        if phase in CALLS:
            book.indication = auction.indicate(book)
            self._clerk.announce(Indicated(book))
        waiting = [order for order in book.parked if not order.awaits_election]
        self._wake(book, [order for order in waiting if admission.works_in(order.terms, phase)])
        self._settle(book)

    def start_day(self) -> None:
        """Expire whatever was not meant to last, and make the last prices the previous closes."""
        today = day_of(self._clock.now)
        self.fills.clear()
        for book in self.books.values():
            for order in book.orders():
                if _last_day(order, book.listing) < today:
                    self._clerk.expire(book, order)
            book.tape = Tape(book.tape.reference)
            self._settle(book)

    def _book_of(self, order: Order) -> Book:
        return self.books[order.instrument_id]

    def _aggress(self, book: Book, order: Order) -> None:
        continuous.aggress(self._clerk, book, order)

    def _work(self, book: Book, order: Order) -> None:
        """Trade what can be traded now. What remains rests, if it may."""
        continuous_trading = book.phase in CONTINUOUS
        if continuous_trading:
            self._aggress(book, order)
        if not order.leaves:
            return
        at_market = order.terms.price is None and order.terms.peg is None
        if order.terms.time_in_force in IMMEDIATE or (at_market and continuous_trading):
            self._clerk.expire(book, order)
        else:
            self._clerk.rest(book, order)

    def _settle(self, book: Book) -> None:
        """Follow up a change: pegs meet and stops are elected, or the auction's indication moves."""
        while book.phase is Phase.TRADING and (book.hidden or book.parked):
            continuous.match_pegs(self._clerk, book)
            stops = continuous.elected_stops(book)
            if not stops:
                break
            self._wake(book, stops)
        if book.phase in CALLS and (indication := auction.indicate(book)) != book.indication:
            book.indication = indication
            self._clerk.announce(Indicated(book))

    def _wake(self, book: Book, orders: list[Order]) -> None:
        for order in orders:
            book.parked.remove(order)
            order.state, order.elected = OrderState.WORKING, True
            self._clerk.report(order, Outcome.WOKEN)
            self._work(book, order)

    def _amend_in_place(self, order: Order, terms: Terms) -> None:
        order.terms, order.leaves = terms, terms.quantity - order.filled
        if order.shown > order.peak:
            order.shown = order.peak
            self._clerk.announce(Modified(order, kept_priority=True))

    def _requeue(self, book: Book, order: Order, terms: Terms) -> bool:
        """Send an amended order to the back, unless it is now to trade: then take it out and say so."""
        side = book.side(terms.side)
        if order.shown:
            side.remove(order)
        order.terms, order.leaves = terms, terms.quantity - order.filled
        if not order.shown:
            kept = book.hidden if order in book.hidden else book.parked
            kept.remove(order)
            kept.append(order)
            return False
        if book.phase in CONTINUOUS and continuous.plan(book, order):
            order.shown = 0
            self._clerk.announce(Removed(order))  # MITCH 5.2.3
            return True
        order.shown = order.peak
        side.add(order)
        self._clerk.announce(Modified(order, kept_priority=False))
        return False

    def _conclude(self, book: Book, following: Phase) -> None:
        """End a phase in good order: uncross it, and expire what was meant for it alone."""
        if book.phase in CALLS:
            auction.uncross(self._clerk, book, book.phase)
        elif book.phase is Phase.VOLUME_AUCTION:
            auction.uncross_volume(self._clerk, book)
        if book.phase is Phase.CLOSING_AUCTION:
            book.tape.close = book.tape.reference
            self._clerk.announce(ClosingPriceSet(book))
        for order in _of_this_phase(book):
            self._clerk.expire(book, order)
        if following in CONTINUOUS:
            # An interrupted call, or a phase with a fixed price, can leave the book crossed.
            auction.uncross(self._clerk, book, Phase.REOPENING_AUCTION)

    def _interrupt(self, book: Book) -> None:
        """Nothing trades. Orders meant for a phase that may come again wait for it (Native 3.14)."""
        for order in _of_this_phase(book):
            if order.terms.time_in_force in ONLY_IN and order.terms.time_in_force is not TimeInForce.OPG:
                self._clerk.withdraw(book, order)
                order.state = OrderState.SUSPENDED
                book.parked.append(order)
                self._clerk.report(order, Outcome.SUSPENDED)
            else:
                self._clerk.expire(book, order)

    def _watch_expiry(self, order: Order) -> None:
        moment = order.terms.good_till_time
        if moment is not None and day_of(moment) == day_of(self._clock.now):
            self._clock.at(moment, partial(self._expire_if_due, order))

    def _expire_if_due(self, order: Order) -> None:
        """An amend may have moved the time."""
        if order.terms.good_till_time is not None and order.terms.good_till_time <= self._clock.now:
            self.expire(order)


def _of_this_phase(book: Book) -> list[Order]:
    """The working orders that cannot outlast the phase: those meant for it, and those at market."""
    return [
        order
        for order in (*book.bids, *book.offers, *book.hidden)
        if order.terms.time_in_force in ONLY_IN or (order.terms.price is None and order.terms.peg is None)
    ]


def _last_day(order: Order, listing: Listing) -> date:
    if order.terms.time_in_force is TimeInForce.GTC:
        return day_of(order.entered) + listing.longest_life
    return order.terms.good_till_date or day_of(order.entered)
