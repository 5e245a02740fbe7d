"""The Enhanced gateway's orders and quotes (3.2, 3.3, 6.7)."""

from collections.abc import Callable

from msgspec.structs import replace

from protocol.model.terms import Capacity, Side, Terms
from protocol.native import enhanced, fields
from protocol.native.codes import OrderBook, OrderSubType, RejectCode
from protocol.native.framing import Message
from protocol.venue.clock import Clock
from protocol.venue.conduct import Conduct
from protocol.venue.derivatives import translation
from protocol.venue.derivatives.engine import HIGHEST_PRICE, DerivativesEngine
from protocol.venue.derivatives.validation import CHECKS
from protocol.venue.gateway.member import Member
from protocol.venue.gateway.orders import FIRM_WIDE, Checks, Handlers, OrderEntry
from protocol.venue.gateway.post import NO_PARTITION, Post
from protocol.venue.gateway.translation import Ticket
from protocol.venue.gateway.validation import BY_UNDERLYING
from protocol.venue.matching import admission
from protocol.venue.matching.book import Book
from protocol.venue.matching.events import Report
from protocol.venue.matching.order import Order
from protocol.venue.parameters import DERIVATIVES_PARTITION, FIRM, PARTITIONS
from protocol.venue.refusals import Refusal, RefusedError, require


class EnhancedEntry(OrderEntry):
    partition = DERIVATIVES_PARTITION
    _cancel_reject = enhanced.OrderCancelReject
    _engine: DerivativesEngine

    def __init__(
        self, clock: Clock, engine: DerivativesEngine, members: dict[str, Member], post: Post, conduct: Conduct
    ) -> None:
        super().__init__(clock, engine, members, post, conduct)
        self.on_negotiated_mass_cancel: list[
            Callable[[Member, enhanced.OrderMassCancelRequest, list[Book], bool], None]
        ] = []
        """Each is given the books in scope, and whether the whole firm is."""
        self._quotes: dict[tuple[str, int], dict[Side, Order]] = {}
        """By CompID and instrument."""
        self._implied: dict[str, Order] = {}
        """The live ones that a client has been told of, by Order ID."""

    def handlers(self) -> Handlers:
        return {
            enhanced.NewOrder: self._new,
            enhanced.Quote: self._quote,
            enhanced.OrderCancelRequest: self._change_unless_implied,
            enhanced.OrderCancelReplaceRequest: self._change_unless_implied,
            enhanced.OrderMassCancelRequest: self._mass_cancel,
        }

    def checks(self) -> Checks:
        return dict(CHECKS)

    def _new(self, member: Member, request: enhanced.NewOrder) -> None:
        book = self.reach(member, request.security_id, request.client_order_id)
        if book is None:
            return
        terms = translation.new_terms(request, book)
        ticket = self._file(member, book, terms, request.client_order_id, request.trader_mnemonic)
        ticket.cancel_on_disconnect = bool(request.cancel_on_disconnect)
        ticket.clearing_note = request.secondary_trade_report_id
        order = ticket.order
        translation.mark(order, request)
        if order.in_fx_auction and not book.fx_auction:
            self._engine.reject(order, Refusal.NO_FX_AUCTION)
        elif not 0 <= order.trail <= HIGHEST_PRICE or order.trail % book.listing.tick:
            self._engine.reject(order, Refusal.BAD_TRAILING_OFFSET)
        else:
            self._engine.enter(order)

    def _quote(self, member: Member, quote: enhanced.Quote) -> None:
        """Both sides are taken or neither is, and a refused update leaves the quote as it was."""
        label = quote.client_order_id
        if quote.order_book == OrderBook.NEGOTIATED:
            self.business_reject(member, NO_PARTITION, RejectCode.UNKNOWN_INSTRUMENT, label)
            return
        book = self.reach(member, quote.security_id, label)
        if book is None:
            return
        bid = Terms(
            instrument=book.listing.key,
            side=Side.BUY,
            quantity=quote.bid_quantity,
            account=quote.account,
            capacity=Capacity.PRINCIPAL,
            price=quote.bid_price,
        )
        offer = replace(bid, side=Side.SELL, quantity=quote.offer_quantity, price=quote.offer_price)
        sides = self._quotes.setdefault((member.comp_id, quote.security_id), {})
        try:
            require((quote.offer_price - quote.bid_price) * book.sense > 0, Refusal.CROSSED_QUOTE)
            for terms in (bid, offer):
                old = sides.get(terms.side)
                total = terms.quantity + (old.filled if old and old.leaves else 0)
                self._engine.check(book, terms)
                admission.check_new(replace(terms, quantity=total), book, self._clock.now)
        except RefusedError as error:
            self._engine.reject(self._file(member, book, bid, label, quote.trader_mnemonic).order, error.refusal)
            return
        # A bid that moves up to the old offer must not find it still there.
        offer_first = Side.SELL in sides and sides[Side.SELL].accepts(quote.bid_price)
        for terms in (offer, bid) if offer_first else (bid, offer):
            sides[terms.side] = self._quote_side(member, book, quote, terms, sides.get(terms.side))

    def _quote_side(self, member: Member, book: Book, quote: enhanced.Quote, terms: Terms, old: Order | None) -> Order:
        label, live = quote.client_order_id, old if old and old.leaves else None
        ticket = self.tickets[live.id] if live else self._file(member, book, terms, label, quote.trader_mnemonic)
        ticket.is_quote, ticket.cancel_on_disconnect = True, bool(quote.cancel_on_disconnect)
        if live:
            old_label = live.label
            try:
                self._engine.amend(live, replace(terms, quantity=live.filled + terms.quantity), label)
            except RefusedError:
                # The other side set off a stop whose fills have taken this one's total past the maximum.
                self._engine.expire(live)
            self._rename(live, old_label)
        else:
            ticket.order.attribution = FIRM if quote.anonymity else ""
            self._engine.enter(ticket.order)
        return ticket.order

    def _change_unless_implied(
        self, member: Member, request: enhanced.OrderCancelRequest | enhanced.OrderCancelReplaceRequest
    ) -> None:
        if order := self._implied.get(request.order_id):
            self._refuse_change(member, request, order, Refusal.IMPLIED_ORDER)
        else:
            self._change(member, request)

    def _carry_out(
        self, request: enhanced.OrderCancelRequest | enhanced.OrderCancelReplaceRequest, ticket: Ticket
    ) -> None:
        order, label = ticket.order, request.client_order_id
        require(request.order_book == _book_code(order), Refusal.UNKNOWN_ORDER)
        if isinstance(request, enhanced.OrderCancelReplaceRequest):
            require(not ticket.is_quote, Refusal.NOT_AMENDABLE)
            self._amend(request, ticket)
        elif ticket.is_quote:
            sides = self._quotes[order.owner, order.instrument_id].values()
            require(any(side.leaves for side in sides), Refusal.ORDER_IS_CLOSED)
            for side in sides:
                if side.leaves:
                    self._engine.cancel(side, label)
        else:
            self._engine.cancel(order, label)

    def _amend(self, request: enhanced.OrderCancelReplaceRequest, ticket: Ticket) -> None:
        terms = translation.amended_terms(request, ticket.order, self._engine.books[request.security_id])
        note, ticket.clearing_note = ticket.clearing_note, request.secondary_trade_report_id
        try:
            self._engine.amend(ticket.order, terms, request.client_order_id)
        except RefusedError:
            ticket.clearing_note = note
            raise

    def _mass_cancel(self, member: Member, request: enhanced.OrderMassCancelRequest) -> None:
        """The partition that has no derivatives refuses a request by underlying (3.2.7)."""
        if request.mass_cancel_request_type not in BY_UNDERLYING:
            super()._mass_cancel(member, request)
            return
        named = self._engine.contracts.get(request.security_id)
        books = [
            self._engine.books[contract.id]
            for contract in self._engine.contracts.values()
            if named and (contract.underlying == named.symbol or contract.future is named)
        ]
        for partition in PARTITIONS:
            if partition in self.suspended:
                self.business_reject(member, partition, RejectCode.PARTITION_SUSPENDED, request.client_order_id)
            elif books and partition == self.partition:
                self._cancel_in(member, request, partition, books)
            else:
                self._mass_cancel_report(member, partition, request, Refusal.UNKNOWN_UNDERLYING)

    def _cancel_in(
        self, member: Member, request: enhanced.OrderMassCancelRequest, partition: int, books: list[Book]
    ) -> None:
        if request.order_book != OrderBook.NEGOTIATED:
            super()._cancel_in(member, request, partition, books)
            return
        self._mass_cancel_report(member, partition, request, None)
        for cancel in self.on_negotiated_mass_cancel if books else ():
            cancel(member, request, books, request.mass_cancel_request_type in FIRM_WIDE)

    def _is_reached(self, ticket: Ticket, request: enhanced.OrderMassCancelRequest) -> bool:
        """With no book named, it is the regular one (3.3.1)."""
        of_quotes = request.order_sub_type == OrderSubType.QUOTE
        return ticket.is_quote == of_quotes and _book_code(ticket.order) == (request.order_book or OrderBook.REGULAR)

    def _execution_report(self, report: Report) -> Message:
        order = report.order
        if order.bases:
            self._implied[fields.order_id(order.id)] = order
            if not order.leaves:
                del self._implied[fields.order_id(order.id)]
        ticket = self.tickets[max(base.id for base in order.bases) if order.bases else order.id]
        return translation.execution_report(
            report, ticket, self._engine.contracts[order.instrument_id], self._clock.now
        )


def _book_code(order: Order) -> OrderBook:
    return OrderBook.FX_AUCTION if order.in_fx_auction else OrderBook.REGULAR
