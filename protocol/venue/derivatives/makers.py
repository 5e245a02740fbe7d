"""The other traders in derivatives.

Each underlying wanders and is drawn back to where it began. That gives every contract on it a fair price, around
which they keep a ladder of orders. They take whatever is better than fair, and now and then cross the spread.
"""

from functools import partial
from random import Random

from protocol.model.day import day_of
from protocol.model.instrument import Phase
from protocol.model.price import Price, divide
from protocol.model.terms import Side, Terms, TimeInForce
from protocol.venue.clock import Clock
from protocol.venue.contract import FUTURES, Contract
from protocol.venue.derivatives import black
from protocol.venue.derivatives.clerk import contract_of
from protocol.venue.derivatives.engine import DerivativesEngine
from protocol.venue.matching.book import Book, Valuation

OTHER_FIRM = "XYZM"
_ACTS_A_SECOND = 3
_DRIFT_ODDS = 0.25
_TAKING_ODDS = 0.3
_PULL_A_TICK = 0.01
_VALUATION_SECONDS = 5
_MOST_IN_A_BITE = 20
"""In usual sizes."""
_FUTURE_EDGE, _SPREAD_EDGE, _OPTION_EDGE = 2, 6, 5
"""Ticks from fair to their best price. In a spread that is behind what the legs imply."""


class Makers:
    def __init__(self, clock: Clock, engine: DerivativesEngine, random: Random) -> None:
        self._clock = clock
        self._engine = engine
        self._random = random
        self._drift = {underlying.symbol: 0 for underlying in engine.underlyings.values()}
        """In ticks."""
        self._books: dict[str, list[Book]] = {symbol: [] for symbol in self._drift}
        self._opened: dict[int, int] = {}
        """Of each thousand contracts traded, how many add to the open interest."""

    def open(self) -> None:
        for book in self._engine.books.values():
            self._stock(book)
            if contract_of(book).kind in FUTURES:
                self._take(book, Side.BUY)
        self._engine.on_listing.append(self._stock)

    def carry_on(self) -> None:
        for symbol in self._drift:
            self._await_act(symbol)
        self._clock.after(_VALUATION_SECONDS, self._value_all)

    def fair(self, book: Book) -> Price:
        return self._fair(contract_of(book))

    def join_fx_auction(self, book: Book) -> None:
        """On both sides and crossing, so that the auction finds a price."""
        for side in Side:
            for ticks in (-2, 0, 1):
                price = self.fair(book) + side.sign * ticks * book.listing.tick
                self._enter(book, side, self._size(book), price, TimeInForce.DAY, in_fx_auction=True)

    def _fair(self, contract: Contract) -> Price:
        if contract.is_spread:
            return self._fair(contract.legs[0]) - self._fair(contract.legs[1])
        if contract.in_volatility:
            return contract.opens_at
        if worth := self._worth(contract):
            return max(divide(worth.premium, contract.tick), 1) * contract.tick
        return max(contract.opens_at + self._drift[contract.underlying] * contract.tick, contract.tick)

    def _worth(self, contract: Contract) -> Valuation | None:
        if contract.future is None:
            return None
        return black.value(contract, self._fair(contract.future), contract.volatility, day_of(self._clock.now))

    def _stock(self, book: Book) -> None:
        contract = contract_of(book)
        self._books[contract.underlying].append(book)
        self._opened[contract.id] = self._random.randint(20, 900)
        self._tend(book)
        self._value(book)

    def _await_act(self, symbol: str) -> None:
        self._clock.after(self._random.expovariate(_ACTS_A_SECOND), partial(self._act, symbol))

    def _act(self, symbol: str) -> None:
        books, roll = self._books[symbol], self._random.random()
        futures = [book for book in books if contract_of(book).kind in FUTURES]
        if roll < _DRIFT_ODDS:
            self._drift[symbol] += 1 if self._random.random() < 0.5 - _PULL_A_TICK * self._drift[symbol] else -1
            for book in futures:
                self._tend(book)
        else:
            book = self._random.choice(futures if self._random.getrandbits(1) else books)
            self._tend(book)
            if roll < _DRIFT_ODDS + _TAKING_ODDS:
                self._take(book, self._random.choice(list(Side)))
            else:
                self._requeue(book)
        self._await_act(symbol)

    def _tend(self, book: Book) -> None:
        if book.phase is not Phase.TRADING:
            return
        fair, ladders = self.fair(book), {side: self._ladder(book, side) for side in Side}
        for order in book.orders():
            if (
                order.terms.time_in_force is TimeInForce.GTC
                and not order.owner
                and order.leaves
                and order.terms.price not in ladders[order.terms.side]
            ):
                self._engine.cancel(order)
        for side, ladder in ladders.items():
            best = book.side(side.other).best
            if best is not None and (fair - best) * side.sign * book.sense > 0:
                self._enter(book, side, _MOST_IN_A_BITE * book.listing.usual_size, best, TimeInForce.IOC)
            for price in ladder:
                if all(order.owner or order.bases for order in book.side(side).queues.get(price, ())):
                    self._enter(book, side, self._size(book), price)

    def _ladder(self, book: Book, side: Side) -> list[Price]:
        contract = contract_of(book)
        edge = _SPREAD_EDGE if contract.is_spread else _OPTION_EDGE if contract.future else _FUTURE_EDGE
        away, fair = -side.sign * book.sense * contract.tick, self.fair(book)
        return [fair + (edge + depth) * away for depth in range(contract.levels)]

    def _requeue(self, book: Book) -> None:
        """One more joins a short queue, or the oldest leaves a long one."""
        side = self._random.choice(list(Side))
        if book.phase is Phase.TRADING and (ladder := self._ladder(book, side)):
            price = self._random.choice(ladder)
            theirs = [order for order in book.side(side).queues.get(price, ()) if not order.owner and not order.bases]
            if len(theirs) > 1:
                self._engine.cancel(theirs[0])
            else:
                self._enter(book, side, self._size(book), price, named=self._random.random() < 0.2)

    def _take(self, book: Book, side: Side) -> None:
        far_side = book.side(side.other)
        if book.phase is Phase.TRADING and book.listing.levels and (best := far_side.best) is not None:
            self._enter(book, side, min(self._size(book), far_side.leaves_at(best)) // 3 + 1, best, TimeInForce.IOC)

    def _value_all(self) -> None:
        for book in self._engine.books.values():
            self._value(book)
        self._clock.after(_VALUATION_SECONDS, self._value_all)

    def _value(self, book: Book) -> None:
        contract = contract_of(book)
        if not contract.legs:
            opened = book.tape.volume * self._opened[contract.id] // 1000
            self._engine.revalue(book, contract.open_interest + opened, self._worth(contract))

    def _size(self, book: Book) -> int:
        return book.listing.usual_size * self._random.randint(5, 20) // 10

    def _enter(
        self,
        book: Book,
        side: Side,
        quantity: int,
        price: Price,
        time_in_force: TimeInForce = TimeInForce.GTC,
        *,
        named: bool = False,
        in_fx_auction: bool = False,
    ) -> None:
        terms = Terms(
            instrument=book.listing.key,
            side=side,
            quantity=quantity,
            account="",
            price=price,
            time_in_force=time_in_force,
        )
        order = self._engine.draft(book, terms)
        order.attribution, order.in_fx_auction = OTHER_FIRM if named else "", in_fx_auction
        self._engine.enter(order)
