"""The other members' traders in one contract.

They agree on a centre, which wanders and is drawn back to where it began. They bid up to the centre, offer from
one step above it, and take whatever is on the wrong side of it. Each act is one event, and so one depth update.
"""

from datetime import timedelta
from random import Random

from protocol.model.price import Price
from protocol.model.terms import Side, Terms
from protocol.venue.clock import Clock
from protocol.venue.nutron.book import Book, OrderKind
from protocol.venue.nutron.engine import Engine
from protocol.venue.nutron.parameters import OTHER_MEMBERS

_SIDES = (Side.BUY, Side.SELL)
_LONGEST_QUEUE = 2
_DRIFTING_ODDS = 0.12
_TAKING_ODDS = 0.15
_PULL_A_STEP = 0.02
"""What each step from the opening price adds to the odds of a move back."""
_LURE = 0.25
"""What a dealer's order near the touch adds to the odds of a move towards it, so that practice has fills."""
_LURE_STEPS = 6
_MOST_IN_A_BITE = 5
"""In usual sizes. A large order on the wrong side of the centre is worn down, not taken at once."""
_LONGEST_CATCH_UP = timedelta(seconds=1)


class Traders:
    def __init__(self, clock: Clock, engine: Engine, book: Book, random: Random) -> None:
        self._clock = clock
        self._engine = engine
        self._book = book
        self._listing = book.contract.listing
        self._random = random
        self._step = self._listing.step * self._listing.product.tick
        self._centre = self._listing.opens_at
        self._due = clock.now

    def open(self) -> None:
        """Stock the book. If it is to have traded, the last price is the opening one."""
        for side in reversed(_SIDES):
            for price in self._prices(side):
                if self._listing.traded and price == self._touch(side):
                    self._enter(side, 1, price)
                    self._enter(side.other, 1, price)
                for _ in range(self._random.randint(1, _LONGEST_QUEUE)):
                    self._enter(side, self._size(), price)

    def carry_on(self) -> None:
        # Counted from when the last act was due, so that the pace does not depend on the length of a tick.
        pause = timedelta(seconds=self._random.expovariate(self._listing.pace))
        self._due = max(self._due, self._clock.now - _LONGEST_CATCH_UP) + pause
        self._clock.at(self._due, self._act)

    def _act(self) -> None:
        if self._engine.open and not self._book.contract.shard.down:
            self._trade(self._random.choice(_SIDES), self._random.random())
            self._engine.settle()
        self.carry_on()

    def _trade(self, side: Side, roll: float) -> None:
        if roll < _DRIFTING_ODDS:
            self._drift()
        elif roll < _DRIFTING_ODDS + _TAKING_ODDS:
            self._enter(side, self._size() // 2 + 1, self._touch(side.other), OrderKind.TAKE_OR_KILL)
        else:
            self._tend_a_queue(side)
        for each in _SIDES:
            best = self._book.side(each.other).best
            if best is not None and (self._touch(each) - best) * each.sign >= 0:
                bite = _MOST_IN_A_BITE * self._listing.usual_size
                self._enter(each, bite, self._touch(each), OrderKind.TAKE_OR_KILL)
        for each in _SIDES:
            self._restock(each)

    def _drift(self) -> None:
        strayed = (self._centre - self._listing.opens_at) // self._step
        up = self._random.random() < 0.5 - _PULL_A_STEP * strayed + _LURE * self._lure()
        self._centre += self._step if up else -self._step

    def _lure(self) -> int:
        """Which way the nearest of the dealers' orders lies: up, down or neither."""
        ours = [order for side in _SIDES for order in self._book.side(side) if order.owner]
        nearest = min(ours, key=lambda order: abs(order.price - self._centre), default=None)
        if nearest is None or abs(nearest.price - self._centre) > _LURE_STEPS * self._step:
            return 0
        return -nearest.terms.side.sign

    def _tend_a_queue(self, side: Side) -> None:
        """Join a short queue or leave a long one. The touch gets most attention."""
        depth = int(self._listing.levels * self._random.random() ** 1.5)
        price = self._touch(side) - side.sign * depth * self._step
        theirs = [order for order in self._book.side(side).queues.get(price, ()) if not order.owner]
        if len(theirs) < _LONGEST_QUEUE:
            self._enter(side, self._size(), price)
        else:
            self._engine.cancel(self._random.choice(theirs))

    def _restock(self, side: Side) -> None:
        """Leave the prices that the centre has moved away from, and fill any that are empty."""
        orders, prices = self._book.side(side), self._prices(side)
        for order in [order for order in orders if not order.owner and order.price not in prices]:
            self._engine.cancel(order)
        for price in prices:
            if price not in orders.queues:
                self._enter(side, self._size(), price)

    def _touch(self, side: Side) -> Price:
        return self._centre if side is Side.BUY else self._centre + self._step

    def _prices(self, side: Side) -> range:
        """Where they rest, best first."""
        touch, outwards = self._touch(side), -side.sign * self._step
        return range(touch, touch + self._listing.levels * outwards, outwards)

    def _size(self) -> int:
        return int(self._listing.usual_size * self._random.expovariate(1)) + 1

    def _enter(self, side: Side, lots: int, price: Price, kind: OrderKind = OrderKind.NORMAL) -> None:
        contract = self._book.contract
        if (price <= 0 and not contract.far) or (contract.is_future and not self._book.within_limits(price)):
            return
        quantity = lots * contract.product.lot
        terms = Terms(instrument=contract.name, side=side, quantity=quantity, account="", price=price)
        self._engine.enter(self._engine.draft(self._book, terms, self._random.choice(OTHER_MEMBERS), kind))
