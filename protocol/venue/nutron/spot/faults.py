"""Spot orders, deals and legs on demand."""

from itertools import count

from protocol.model.price import Price
from protocol.model.terms import Capacity, Side, Terms
from protocol.venue.nutron import admission
from protocol.venue.nutron.book import Book
from protocol.venue.nutron.parameters import MEMBER, OTHER_MEMBERS
from protocol.venue.nutron.post_trade import checks
from protocol.venue.nutron.post_trade.counterparty import Counterparty
from protocol.venue.nutron.post_trade.faults import PostTradeFaults, as_fault
from protocol.venue.nutron.post_trade.stock import Stock
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.silos import claims


class SpotFaults(PostTradeFaults):
    """A basis is a spot contract's name, or `WMAZ REITZ WM1 ZA` up to any word. A new one is listed.

    A sale of ours is of the certificate given, or else of the oldest that is free and large enough.
    """

    def __init__(self, server: Server, stock: Stock, counterparty: Counterparty) -> None:
        super().__init__(server, stock, counterparty)
        self._dealer = server.parameters.logins[0].dealer
        self._placed = count(1)

    def enter_others_spot_order(self, basis: str, side: Side, quantity: int, premium: Price) -> str:
        """Another member's, on that member's side. What does not trade rests. Returns the contract's name."""
        engine = self._server.engine
        with as_fault():
            book = self._book_for_order(basis, quantity, premium)
        self._server.spot.admit(book)
        terms = Terms(instrument=book.contract.name, side=side, quantity=quantity, account="", price=premium)
        engine.enter(engine.draft(book, terms, OTHER_MEMBERS[0]))
        engine.settle()
        return book.contract.name

    def place_spot_order(self, basis: str, side: Side, quantity: int, premium: Price, certificate: int = 0) -> str:
        """From another terminal of the dealer's, for the house or the certificate's holder. Returns its reference."""
        engine = self._server.engine
        with as_fault():
            book = self._book_for_order(basis, quantity, premium)
            account, certificate = self._cover(book, side, quantity, certificate)
        self._server.spot.admit(book)
        terms = Terms(instrument=book.contract.name, side=side, quantity=quantity, account=account, price=premium)
        order = engine.draft(book, terms, MEMBER, dealer=self._dealer)
        order.label, order.certificate = self._next_reference(), certificate
        engine.enter(order)
        engine.settle()
        return order.label

    def report_spot_to_us(self, basis: str, side: Side, quantity: int, premium: Price, certificate: int = 0) -> int:
        """Returns the leg's sequence number, or 0 if it matched a single leg of ours at once."""
        with as_fault():
            book = self._book_for_deal(basis, quantity, premium)
            awaited = any(leg.single and leg.contract is book.contract for leg in self._server.unmatched.legs)
            cover = (MEMBER, 0) if awaited and not certificate else self._cover(book, side, quantity, certificate)
        self._server.spot.admit(book)
        leg = self._counterparty.report_spot(book.contract, side, quantity, premium, *cover)
        self._server.engine.settle()
        return leg.sequence

    def assign_spot_to_us(self, basis: str, side: Side, quantity: int, premium: Price) -> int:
        """Returns the leg's sequence number. An assigned sale is of the other member's certificate."""
        with as_fault():
            book = self._book_for_deal(basis, quantity, premium)
        self._server.spot.admit(book)
        leg = self._counterparty.assign(book.contract, side, quantity, premium)
        self._server.engine.settle()
        return leg.sequence

    def stock_spot_purchase(
        self, basis: str, quantity: int, premium: Price, account: str = MEMBER, capacity: Capacity = Capacity.AGENCY
    ) -> int:
        """A deal with no order or fill behind it. Returns its sequence number."""
        with as_fault():
            book = self._book_for_deal(basis, quantity, premium)
            self._server.clients.check_principal(account)
        self._server.spot.admit(book)
        deal = self._stock.deal(book.contract, Side.BUY, quantity, premium, account, capacity)
        self._server.engine.settle()
        return deal.sequence

    def _next_reference(self) -> str:
        return f"OTHER{next(self._placed) % 10_000:04d}"

    def _book_for_deal(self, basis: str, quantity: int, premium: Price) -> Book:
        server = self._server
        named = next((book for book in server.spot.books.values() if book.contract.name == basis), None)
        book = named or server.spot.book_for(server.directory.spelled(basis), server.today)
        checks.check_up(book.contract)
        checks.check_count(quantity)
        admission.check_premium(premium)
        return book

    def _book_for_order(self, basis: str, quantity: int, premium: Price) -> Book:
        book = self._book_for_deal(basis, quantity, premium)
        admission.check_trading(self._server.engine, book)
        admission.check_quantity(quantity, book, self._server.parameters)
        admission.check_price(premium, book, self._server.engine)
        return book

    def _cover(self, book: Book, side: Side, quantity: int, number: int) -> tuple[str, int]:
        """The account, and the certificate's number."""
        server, basis = self._server, book.contract.basis
        if side is Side.BUY:
            return MEMBER, 0
        fitting = (each for each in server.register.certificates if each.basis == basis and each.for_sale >= quantity)
        number = number or next((each.number for each in fitting if not claims.claims_on(server, each.number)), 0)
        if not number:
            raise RefusedError(Refusal.OTHER, f"No free certificate holds {quantity} of {book.contract.label}")
        account = claims.numbered(server, number).account
        claims.check_sale(server, number, account, book.contract, quantity)
        return account, number
