"""What a trade in a derivative brings with it: an option's other price, a strategy's legs, a stop that trails."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from protocol.model.day import day_of
from protocol.model.instrument import Phase
from protocol.model.price import SCALE, Price, divide
from protocol.model.terms import Side
from protocol.venue.clock import Clock
from protocol.venue.contract import Contract
from protocol.venue.derivatives import black
from protocol.venue.matching.book import Book, Valuation
from protocol.venue.matching.clerk import Clerk
from protocol.venue.matching.events import Added, Change, Executed, Indicated, Modified, Removed, Role
from protocol.venue.matching.order import Order
from protocol.venue.matching.tape import Conversion, Trade, TradeKind


class Leg(NamedTuple):
    book: Book
    side: Side
    """What the strategy's buyer does."""
    price: Price
    quantity: int


class _Party(NamedTuple):
    order: Order
    quantity: int
    role: Role


class DerivativesClerk(Clerk):
    def __init__(self, clock: Clock, next_id: Callable[[], int]) -> None:
        super().__init__(clock, next_id)
        self.books: Mapping[int, Book] = {}
        self.traded: dict[int, Book] = {}
        """The legs that have traded through an implied order, and are yet to be settled."""
        self._parties: list[_Party] = []
        """To the strategy's trade that is about to be printed."""

    def announce(self, change: Change) -> None:
        """Nothing of an FX auction is published but its result."""
        match change:
            case Added(order) | Removed(order) | Modified(order) | Executed(order) if order.in_fx_auction:
                pass
            case Indicated(book) if book.phase is Phase.FX_AUCTION:
                pass
            case _:
                super().announce(change)

    def new_trade(self, book: Book, price: Price, quantity: int, kind: TradeKind, phase: Phase) -> Trade:
        trade = super().new_trade(book, price, quantity, kind, phase)
        self._convert(trade, contract_of(book), price)
        return trade

    def reprice(self, trade: Trade, price: Price) -> None:
        self._convert(trade, contract_of(self.books[trade.instrument_id]), price)

    def _convert(self, trade: Trade, contract: Contract, price: Price) -> None:
        if contract.future:
            worth = self._worth_at(contract, price)
            premium = worth.premium if contract.in_volatility else price
            trade.conversion = Conversion(premium, worth.volatility, self._last(contract.future))

    def fill(self, book: Book, order: Order, quantity: int, trade: Trade, role: Role) -> None:
        super().fill(book, order, quantity, trade, role)
        if contract_of(book).legs:
            self._parties.append(_Party(order, quantity, role))

    def print(self, book: Book, trade: Trade) -> None:
        super().print(book, trade)
        if trade.counts:
            for order in book.parked:
                _trail(order, trade.price, book)
        parties, self._parties = self._parties, []
        if parties:
            self._trade_legs(book, trade, parties)

    def legs(self, book: Book, price: Price, quantity: int, leg_1_price: Price | None = None) -> list[Leg]:
        contract = contract_of(book)
        if not contract.legs:
            return []
        first, second = (self.books[leg.id] for leg in contract.legs)
        if contract.is_spread:
            # The cheaper leg is at its last price, so that neither can be at zero or below.
            at_last = first.tape.reference if price < 0 else second.tape.reference + price
            near = at_last if leg_1_price is None else leg_1_price
            return [Leg(first, Side.BUY, near, quantity), Leg(second, Side.SELL, near - price, quantity)]
        delta = self._worth_at(contract, price).delta
        hedge = Leg(
            second, Side.SELL if delta > 0 else Side.BUY, second.tape.reference, divide(abs(delta) * quantity, SCALE)
        )
        return [Leg(first, Side.BUY, price, quantity), *([hedge] if hedge.quantity else [])]

    def _trade_legs(self, book: Book, whole: Trade, parties: list[_Party]) -> None:
        """Against an implied order they trade with its bases. Otherwise they are only printed (MITCH 5.4.2)."""
        bases = next((party.order.bases for party in parties if party.order.bases), ())
        legs = self.legs(book, whole.price, whole.quantity, bases[0].terms.price if bases else None)
        for place, leg in enumerate(legs):
            kind = TradeKind.VISIBLE if bases else TradeKind.LEG
            trade = self.new_trade(leg.book, leg.price, leg.quantity, kind, whole.phase)
            trade.strategy = whole
            whole.legs += (trade,)
            if bases:
                self.fill(leg.book, bases[place], leg.quantity, trade, Role.PASSIVE)
                self.traded[leg.book.listing.id] = leg.book
            for order, quantity, role in parties:
                if not order.bases and (share := divide(leg.quantity * quantity, whole.quantity)):
                    self.record(order, share, trade, role, leg.side if order.terms.side is Side.BUY else leg.side.other)
            self.print(leg.book, trade)

    def _worth_at(self, option: Contract, price: Price) -> Valuation:
        future, today = self._last(option.future or option), day_of(self._clock.now)
        volatility = price / SCALE if option.in_volatility else black.implied_volatility(option, future, price, today)
        return black.value(option, future, volatility, today)

    def _last(self, contract: Contract) -> Price:
        return self.books[contract.id].tape.reference


def contract_of(book: Book) -> Contract:
    assert isinstance(book.listing, Contract)
    return book.listing


def _trail(order: Order, last: Price, book: Book) -> None:
    """The stop follows a move away from it, and the limit keeps its distance from the stop."""
    stop, limit = order.terms.stop, order.terms.price
    if order.trail and stop is not None and (move := last + order.sign * order.trail - stop) * order.sign < 0:
        if limit is not None:
            limit = limit + move if book.listing.signed else max(limit + move, book.listing.tick)
        order.terms = replace(order.terms, stop=stop + move, price=limit)
