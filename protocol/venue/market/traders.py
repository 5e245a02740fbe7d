"""The other traders in one share.

They agree on a centre, which wanders and is drawn back to where it began. They bid up to the centre and offer
from one tick above it, take whatever is on the wrong side of it, and keep each queue a few orders long.
"""

from datetime import timedelta
from random import Random

from msgspec.structs import replace

from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.model.terms import OrderType, Side, Terms, TimeInForce
from protocol.venue.clock import Clock
from protocol.venue.matching.admission import CALLS
from protocol.venue.matching.book import Book
from protocol.venue.matching.engine import Engine

_SIDES = (Side.BUY, Side.SELL)
_OPENING_TRADES = 4
_LONGEST_QUEUE = 5
_DRIFTS_A_SECOND = 0.7
_TAKING_ODDS = 0.14
_OFF_BOOK_ODDS = 0.0005
_PULL_A_TICK = 0.01
"""What each tick from the opening price adds to the odds of a move back."""
_LURE = 0.2
"""What a dealer's order near the touch adds to the odds of a move towards it, so that practice has fills."""
_LURE_TICKS = 6
_MOST_IN_A_BITE = 20
"""In usual sizes. A large order on the wrong side of the centre is worn down, not taken at once."""
_HIGHEST_PRICE = 2**63 - 1
_LONGEST_CATCH_UP = timedelta(seconds=1)


class Traders:
    def __init__(self, clock: Clock, engine: Engine, book: Book, random: Random) -> None:
        self._clock = clock
        self._engine = engine
        self._book = book
        self._listing = book.listing
        self._key = book.listing.key
        self._ticks = book.listing.ticks
        self._random = random
        self._centre = book.listing.opens_at
        self._due = clock.now

    def open(self) -> None:
        """Stock the book, and trade a little so that there is a last price."""
        for side in _SIDES:
            touch = self._touch(side)
            for depth in range(self._listing.levels):
                self._stock(side, self._behind(side, touch, depth))
        for turn in range(_OPENING_TRADES):
            side = _SIDES[turn % 2]
            touch = self._touch(side.other)
            if quantity := min(self._size(), self._book.side(side.other).leaves_at(touch) // 3):
                self._enter(side, quantity, touch, TimeInForce.IOC)

    def carry_on(self) -> None:
        # Counted from when the last act was due, so that the pace does not depend on the length of a tick.
        pause = timedelta(seconds=self._random.expovariate(self._listing.pace))
        self._due = max(self._due, self._clock.now - _LONGEST_CATCH_UP) + pause
        self._clock.at(self._due, self._act)

    def _act(self) -> None:
        phase = self._book.phase
        side = _SIDES[self._random.getrandbits(1)]
        if phase is Phase.TRADING:
            self._trade(side)
        elif phase in CALLS:
            self._join_call(side)
        elif phase is Phase.CLOSING_PRICE_CROSS:
            self._enter(side, self._size(), self._book.tape.reference, TimeInForce.CPX)
        elif phase is Phase.VOLUME_AUCTION:
            self._enter(side, self._size(), self._book.tape.reference, TimeInForce.GDX)
        self.carry_on()

    def _trade(self, side: Side) -> None:
        roll = self._random.random()
        if self._random.random() * self._listing.pace < _DRIFTS_A_SECOND:
            self._drift()
        elif roll < _OFF_BOOK_ODDS:
            self._engine.report_off_book(self._book, self._centre, 50 * self._size())
        elif roll < _TAKING_ODDS:
            self._take(side)
        else:
            self._tend_a_queue(side)
        for each in _SIDES:
            self._take_what_is_cheap(each)
        for each in _SIDES:
            self._close_the_spread(each)

    def _drift(self) -> None:
        strayed = self._ticks.between(self._listing.opens_at, self._centre)
        up = self._random.random() < 0.5 - _PULL_A_TICK * strayed + _LURE * self._lure()
        side = Side.BUY if up else Side.SELL
        self._centre = self._ticks.step(self._centre, side.sign)
        self._take_what_is_cheap(side)
        self._stock(side, self._behind(side, self._touch(side), 1))
        far = side.other
        self._stock(far, self._behind(far, self._touch(far), self._listing.levels - 1))
        for each in _SIDES:
            self._clear_far_queues(each)

    def _lure(self) -> int:
        """Which way the nearest of the dealers' orders lies: up, down or neither."""
        for depth in range(_LURE_TICKS):
            for side in _SIDES:
                queues = self._book.side(side).queues
                if any(order.owner for order in queues.get(self._behind(side, self._touch(side), depth), ())):
                    return -side.sign
        return 0

    def _take(self, side: Side) -> None:
        far_side = self._book.side(side.other)
        if (best := far_side.best) is None:
            return
        quantity = self._size() // 2 + 1
        pegs = [order for order in self._book.hidden if order.terms.side is not side]
        if pegs and self._random.random() < 0.3:
            # A block, with enough to get past the visible queue and meet a peg's minimum.
            quantity = far_side.leaves_at(best) + pegs[0].leaves
        self._enter(side, quantity, best, TimeInForce.IOC)

    def _take_what_is_cheap(self, side: Side) -> None:
        far_side = self._book.side(side.other)
        limit = self._keenest(side)
        if (best := far_side.best) is not None and (limit - best) * side.sign >= 0:
            self._enter(side, _MOST_IN_A_BITE * self._listing.usual_size, limit, TimeInForce.IOC)

    def _close_the_spread(self, side: Side) -> None:
        best, touch = self._book.side(side).best, self._touch(side)
        if best is None or self._ticks.between(best, touch) * side.sign > 1:
            self._enter(side, self._size(), touch)

    def _tend_a_queue(self, side: Side) -> None:
        """Join, leave or shrink. Short queues grow, long ones shorten, and the touch gets most attention."""
        depth = int(self._listing.levels * self._random.random() ** 1.5)
        price = self._behind(side, self._touch(side), depth)
        ours = [order for order in self._book.side(side).queues.get(price, ()) if not order.owner]
        if len(ours) < self._random.randint(2, _LONGEST_QUEUE):
            self._enter(side, self._size(), price)
            return
        order = self._random.choice(ours)
        if order.leaves >= 2 * self._listing.minimum_quantity and self._random.random() < 0.2:
            self._engine.amend(order, replace(order.terms, quantity=order.filled + self._in_lots(order.leaves // 2)))
        else:
            self._engine.cancel(order)

    def _clear_far_queues(self, side: Side) -> None:
        orders, edge = self._book.side(side), self._behind(side, self._touch(side), self._listing.levels + 2)
        far = [price for price in orders.prices if (edge - price) * side.sign > 0]
        for order in [order for price in far for order in orders.queues[price] if not order.owner]:
            self._engine.cancel(order)

    def _join_call(self, side: Side) -> None:
        """Orders for this auction alone. So that one held open stays small, they stop at a crowded book."""
        if len(self._book.orders()) < 4 * _LONGEST_QUEUE * self._listing.levels:
            price = self._ticks.step(self._centre, side.sign * self._random.randint(-1, 3))
            quantity, at_market = self._size(), self._listing.market_orders and self._random.random() < 0.1
            self._enter(side, quantity, None if at_market else price, TimeInForce.GFA)

    def _touch(self, side: Side) -> Price:
        """The best price at which they would rest: at the centre, or short of whatever is in the way."""
        far, keenest = self._book.side(side.other).best, self._keenest(side)
        return keenest if far is None or (far - keenest) * side.sign > 0 else self._behind(side, far, 1)

    def _keenest(self, side: Side) -> Price:
        return self._centre if side is Side.BUY else self._ticks.step(self._centre, 1)

    def _behind(self, side: Side, price: Price, ticks: int) -> Price:
        return self._ticks.step(price, -side.sign * ticks)

    def _stock(self, side: Side, price: Price) -> None:
        present = len(self._book.side(side).queues.get(price, ()))
        for _ in range(1 + int(3 * self._random.random()) - present):
            self._enter(side, self._size(), price)

    def _size(self) -> int:
        """Mostly round lots near the usual size, with some odd lots and a few large ones."""
        size = int(self._listing.usual_size * (0.1 + self._random.expovariate(1.1))) + 1
        lot = 100 if size > 300 else 10
        return size if size < lot or self._random.random() < 0.25 else size - size % lot

    def _in_lots(self, quantity: int) -> int:
        listing = self._listing
        return min(max(quantity - quantity % listing.lot, listing.minimum_quantity), listing.maximum_quantity)

    def _enter(
        self, side: Side, quantity: int, price: Price | None, time_in_force: TimeInForce = TimeInForce.GTC
    ) -> None:
        if price is None or 0 < price <= _HIGHEST_PRICE:
            terms = Terms(
                instrument=self._key,
                side=side,
                quantity=self._in_lots(quantity),
                account="",
                type=OrderType.MARKET if price is None else OrderType.LIMIT,
                price=price,
                time_in_force=time_in_force,
            )
            self._engine.enter(self._engine.draft(self._book, terms))
