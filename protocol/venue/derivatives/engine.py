"""What matching derivatives adds to matching shares: implied orders, market-to-limit, and the FX auction book."""

from collections.abc import Callable, Iterable

from msgspec.structs import replace

from protocol.model.instrument import Phase
from protocol.model.price import Price, price
from protocol.model.terms import OrderType, Side, Terms, TimeInForce
from protocol.venue.clock import Clock
from protocol.venue.contract import Contract, Kind
from protocol.venue.derivatives import implied
from protocol.venue.derivatives.clerk import DerivativesClerk, Leg, contract_of
from protocol.venue.matching import auction, continuous
from protocol.venue.matching.book import Book, Valuation
from protocol.venue.matching.engine import Engine
from protocol.venue.matching.events import FxAuctionCalled, Listed, Outcome, Role, Valued
from protocol.venue.matching.order import Order
from protocol.venue.matching.tape import Tape, Trade, TradeKind
from protocol.venue.refusals import Refusal, require

HIGHEST_PRICE = price(1_000_000)


class DerivativesEngine(Engine):
    _clerk: DerivativesClerk

    def __init__(self, clock: Clock, contracts: Iterable[Contract], next_id: Callable[[], int]) -> None:
        super().__init__(clock, (), DerivativesClerk(clock, next_id))
        self._clerk.books = self.books
        self.contracts: dict[int, Contract] = {}
        """With the underlyings."""
        self.on_listing: list[Callable[[Book], None]] = []
        self._spreads_on: dict[int, list[Book]] = {}
        """By the id of either leg, and of the spread itself."""
        for contract in contracts:
            self.add(contract)

    def add(self, contract: Contract) -> None:
        self.contracts[contract.id] = contract
        if contract.kind is Kind.UNDERLYING:
            self.underlyings[contract.id] = contract
            return
        book = self.books[contract.id] = Book(contract)
        if contract.is_spread:
            for each in (contract, *contract.legs):
                self._spreads_on.setdefault(each.id, []).append(book)
        self._clerk.announce(Listed(book))
        self._settle(book)
        for welcome in self.on_listing:
            welcome(book)

    def check(self, book: Book, terms: Terms) -> None:
        """3.2.2, 3.6"""
        require(terms.time_in_force is not TimeInForce.GFX, Refusal.TIME_IN_FORCE_DOES_NOT_SUIT)
        for value, refusal in ((terms.price, Refusal.BAD_LIMIT_PRICE), (terms.stop, Refusal.BAD_STOP_PRICE)):
            require(value is None or value > 0 or book.listing.signed, refusal)
            require(abs(value or 0) <= HIGHEST_PRICE, Refusal.PRICE_OUT_OF_RANGE)
        if book.phase is Phase.FX_AUCTION:
            for_the_day = terms.time_in_force in (TimeInForce.DAY, TimeInForce.GFA)
            require(for_the_day and terms.stop is None, Refusal.NOT_FOR_THE_FX_AUCTION)

    def legs(self, book: Book, price: Price, quantity: int, leg_1_price: Price | None = None) -> list[Leg]:
        """What a trade at this price is made of. Nothing, for an outright."""
        return self._clerk.legs(book, price, quantity, leg_1_price)

    def report_negotiated(self, book: Book, price: Price, quantity: int, sub_type: int = 1) -> Trade:
        trade = self._clerk.new_trade(book, price, quantity, TradeKind.NEGOTIATED, book.phase)
        trade.sub_type = sub_type
        self._clerk.print(book, trade)
        return trade

    def revalue(self, book: Book, open_interest: int, valuation: Valuation | None) -> None:
        if (open_interest, valuation) != (book.open_interest, book.valuation):
            book.open_interest, book.valuation = open_interest, valuation
            self._clerk.announce(Valued(book))

    def open_fx_auction(self, book: Book) -> None:
        book.fx_auction = Book(book.listing)
        book.fx_auction.phase, book.fx_auction.tape = Phase.FX_AUCTION, Tape(book.tape.reference)
        self._clerk.announce(FxAuctionCalled(book))

    def close_fx_auction(self, book: Book) -> None:
        """Nothing trades in an instrument that has been halted meanwhile."""
        if call := book.fx_auction:
            if book.phase is Phase.TRADING:
                auction.uncross(self._clerk, call, Phase.FX_AUCTION)
            for order in call.orders():
                self._clerk.expire(call, order)
            book.fx_auction = None
            self._clerk.announce(FxAuctionCalled(book))

    def change_phase(self, book: Book, phase: Phase) -> None:
        # An implied order takes no part in whatever ends the phase.
        if phase is not book.phase:
            for spread in self._spreads_on.get(book.listing.id, ()):
                for order in spread.orders():
                    if order.bases:
                        self._clerk.expire(spread, order)
        super().change_phase(book, phase)

    def start_day(self) -> None:
        for book in self.books.values():
            self.close_fx_auction(book)
        super().start_day()

    def _book_of(self, order: Order) -> Book:
        book = self.books[order.instrument_id]
        return (book.fx_auction or book) if order.in_fx_auction else book

    def _aggress(self, book: Book, order: Order) -> None:
        filled = order.filled
        if contract_of(book).is_spread:
            self._aggress_spread(book, order)
        else:
            super()._aggress(book, order)
        if order.to_limit and order.terms.price is None and order.leaves and order.filled > filled:
            order.terms = replace(order.terms, type=OrderType.LIMIT, price=book.tape.last)

    def _aggress_spread(self, book: Book, order: Order) -> None:
        """One price at a time, since taking the best in the legs uncovers the next."""
        filled = -1
        while order.leaves and order.filled > filled:
            filled = order.filled
            self._imply(book, order.terms.side.other)
            continuous.aggress(self._clerk, book, order, None if order.terms.time_in_force is TimeInForce.FOK else 1)

    def _settle(self, book: Book) -> None:
        unsettled = self._clerk.traded
        if book.phase is not Phase.FX_AUCTION:
            unsettled[book.listing.id] = book
        while unsettled:
            each = unsettled.pop(next(iter(unsettled)))
            super()._settle(each)
            for spread in self._spreads_on.get(each.listing.id, ()):
                for side in Side:
                    self._imply(spread, side)

    def _imply(self, spread: Book, side: Side) -> None:
        """Bring one side's implied orders up to date. Any that meets an order in the book trades with it."""
        near, far = (self.books[leg.id] for leg in contract_of(spread).legs)
        while True:
            wanted = list(implied.pairings(spread, near, far, side))
            for order in [order for order in spread.side(side) if order.bases]:
                if (pairing := implied.Pairing(order.bases, order.terms.price, order.leaves)) in wanted:
                    wanted.remove(pairing)
                else:
                    self._clerk.expire(spread, order)
            if not any(self._enter_implied(spread, side, pairing) for pairing in wanted):
                return
            self._clerk.traded[spread.listing.id] = spread

    def _enter_implied(self, spread: Book, side: Side, pairing: implied.Pairing) -> bool:
        """True if it traded, and so changed the legs."""
        earlier, later = sorted(pairing.bases, key=lambda base: base.id)
        terms = Terms(
            instrument=spread.listing.key,
            side=side,
            quantity=pairing.quantity,
            account=later.terms.account,
            price=pairing.price,
        )
        order = self.draft(spread, terms, later.owner if later.owner == earlier.owner else "", later.label)
        order.bases = pairing.bases
        self._clerk.report(order, Outcome.ACCEPTED)
        resting = next((other for other in spread.side(side.other) if not other.bases), None)
        if resting is None or pairing.price is None or not resting.accepts(pairing.price):
            self._clerk.rest(spread, order)
            return False
        # At the implied price, since each leg must trade at its own.
        quantity = min(order.leaves, resting.leaves)
        trade = self._clerk.new_trade(spread, pairing.price, quantity, TradeKind.VISIBLE, spread.phase)
        self._clerk.fill(spread, resting, quantity, trade, Role.PASSIVE)
        self._clerk.fill(spread, order, quantity, trade, Role.AGGRESSOR)
        self._clerk.print(spread, trade)
        if order.leaves:
            self._clerk.expire(spread, order)
        return True
