"""Orders, amends and cancels that have passed validation, on their way to the engine (3.2, 3.5)."""

from typing import TypeAlias, assert_never

from protocol.model.instrument import Phase
from protocol.model.terms import Side, Terms
from protocol.native import admin, basic, codes, fields
from protocol.native.codes import MassCancelType, RejectCode
from protocol.venue.clock import Clock
from protocol.venue.conduct import Conduct
from protocol.venue.gateway import translation
from protocol.venue.gateway.member import Member
from protocol.venue.gateway.post import NO_PARTITION, Post
from protocol.venue.gateway.translation import Ticket
from protocol.venue.gateway.validation import BY_INSTRUMENT, BY_SEGMENT
from protocol.venue.matching.book import Book
from protocol.venue.matching.engine import Engine
from protocol.venue.matching.events import Report
from protocol.venue.matching.order import Order
from protocol.venue.parameters import EQUITIES_PARTITION, PARTITIONS, TRADER
from protocol.venue.refusals import Refusal, RefusedError

Change: TypeAlias = basic.OrderCancelRequest | basic.OrderCancelReplaceRequest
Request: TypeAlias = basic.NewOrder | basic.NewOrderCross | Change | basic.OrderMassCancelRequest

_FIRM_WIDE = (MassCancelType.FIRM, MassCancelType.FIRM_INSTRUMENT, MassCancelType.FIRM_SEGMENT)


class OrderEntry:
    def __init__(self, clock: Clock, engine: Engine, members: dict[str, Member], post: Post, conduct: Conduct) -> None:
        self.tickets: dict[int, Ticket] = {}
        """The day's orders and those carried into it, by the engine's id."""
        self.suspended: set[int] = set()
        """Partitions."""
        self.changes_to_refuse = 0
        self._clock = clock
        self._engine = engine
        self._members = members
        self._post = post
        self._conduct = conduct
        self._named: dict[tuple[str, str], Order] = {}
        """By CompID and Client Order ID. A repeated id names the later order only (3.21)."""
        self._ids_seen: set[tuple[str, str]] = set()
        self._cross_ids: set[str] = set()
        for comp_id in members:
            engine.admit(comp_id, self._report)

    def handle(self, member: Member, request: Request) -> None:
        self._note_ids(member, request)
        with self._post.answering(member):
            match request:
                case basic.NewOrder():
                    self._new(member, request)
                case basic.NewOrderCross():
                    self._cross(member, request)
                case basic.OrderCancelRequest() | basic.OrderCancelReplaceRequest():
                    self._change(member, request)
                case basic.OrderMassCancelRequest():
                    self._mass_cancel(member, request)
                case _:
                    assert_never(request)

    def place_for(self, member: Member, book: Book, terms: Terms) -> Order:
        """As Market Operations does (3.9.1)."""
        label = f"OPS{self._clock.now:%y%m%d}{len(self.tickets) + 1}"
        order = self._file(member, book, terms, label, TRADER).order
        self._engine.enter(order, by_operations=True)
        return order

    def cancel_on_disconnect(self, member: Member) -> None:
        """4.8"""
        for ticket in self.tickets.values():
            if ticket.cancel_on_disconnect and ticket.order.owner == member.comp_id:
                self._engine.expire(ticket.order)

    def start_day(self) -> None:
        self.tickets = {id: ticket for id, ticket in self.tickets.items() if ticket.order.leaves}
        self._named = {name: order for name, order in self._named.items() if order.leaves}
        self._cross_ids.clear()

    def _new(self, member: Member, request: basic.NewOrder) -> None:
        if book := self._reach(member, request.security_id, request.client_order_id):
            terms = translation.new_terms(request, book.listing)
            ticket = self._file(member, book, terms, request.client_order_id, request.trader_mnemonic)
            ticket.cancel_on_disconnect = bool(request.cancel_on_disconnect)
            self._engine.enter(ticket.order)

    def _cross(self, member: Member, cross: basic.NewOrderCross) -> None:
        ids = (cross.buy_side_client_order_id, cross.sell_side_client_order_id)
        book = self._reach(member, cross.security_id, *ids)
        if book is None:
            return
        traders = (cross.buy_side_trader_mnemonic, cross.sell_side_trader_mnemonic)
        buy, sell = tickets = [
            self._file(member, book, translation.cross_terms(cross, book.listing, side), id, trader)
            for side, id, trader in zip((Side.BUY, Side.SELL), ids, traders, strict=True)
        ]
        for ticket in tickets:
            ticket.cross_id, ticket.cross_type = cross.cross_id, cross.cross_type
        if cross.cross_id in self._cross_ids:
            for ticket in tickets:
                self._engine.reject(ticket.order, Refusal.REPEATED_CROSS_ID)
            return
        self._cross_ids.add(cross.cross_id)
        self._engine.cross(buy.order, sell.order, adjustable=cross.cross_type == codes.CrossType.ADJUSTABLE)

    def _change(self, member: Member, request: Change) -> None:
        label = request.client_order_id
        if request.security_id not in self._engine.books:
            self._refuse_change(member, label, None, RejectCode.UNKNOWN_INSTRUMENT, NO_PARTITION)
            return
        book = self._reach(member, request.security_id, label, order_id=request.order_id)
        if book is None:
            return
        order = self._find(member, request)
        if order is None:
            self._refuse_change(member, label, None, Refusal.UNKNOWN_ORDER)
            return
        old_label = order.label
        try:
            self._apply(request, order, book)
        except RefusedError as error:
            self._refuse_change(member, label, order, error.refusal)
            return
        self._rename(order, old_label)
        if order.owner != member.comp_id:
            self._post.copy_answer(member)

    def _apply(self, request: Change, order: Order, book: Book) -> None:
        if order.instrument_id != book.listing.id or order.terms.side is not translation.side_of(request.side):
            raise RefusedError(Refusal.WRONG_SIDE_OR_INSTRUMENT)
        if self.changes_to_refuse:
            self.changes_to_refuse -= 1
            raise RefusedError(Refusal.ON_DEMAND)
        if isinstance(request, basic.OrderCancelRequest):
            self._engine.cancel(order, request.client_order_id)
        else:
            terms = translation.amended_terms(request, book.listing, order.terms)
            self._engine.amend(order, terms, request.client_order_id)

    def _find(self, member: Member, request: Change) -> Order | None:
        """The Order ID, where there is one, is all that counts (3.2.7)."""
        if request.order_id:
            ticket = self.tickets.get(fields.feed_id(request.order_id) or 0)
            return ticket.order if ticket else None
        if isinstance(request, basic.OrderCancelRequest):
            return self._named.get((member.comp_id, request.orig_client_order_id))
        return self._named.get((member.comp_id, request.original_client_order_id))

    def _mass_cancel(self, member: Member, request: basic.OrderMassCancelRequest) -> None:
        scope, label = request.mass_cancel_request_type, request.client_order_id
        if scope in BY_INSTRUMENT:
            if book := self._reach(member, request.security_id, label):
                self._cancel_in(member, request, EQUITIES_PARTITION, [book])
            return
        books = [
            book
            for book in self._engine.books.values()
            if scope not in BY_SEGMENT or book.listing.segment == request.segment
        ]
        for partition in PARTITIONS:
            if partition in self.suspended:
                self._business_reject(member, partition, RejectCode.PARTITION_SUSPENDED, label)
            elif not books:
                self._mass_cancel_report(member, partition, label, Refusal.UNKNOWN_SEGMENT)
            else:
                self._cancel_in(member, request, partition, books if partition == EQUITIES_PARTITION else [])

    def _cancel_in(
        self, member: Member, request: basic.OrderMassCancelRequest, partition: int, books: list[Book]
    ) -> None:
        label, firm_wide = request.client_order_id, request.mass_cancel_request_type in _FIRM_WIDE
        phases = {book.listing.id: book.phase for book in books}
        tickets = [
            ticket
            for ticket in self.tickets.values()
            if ticket.order.leaves
            and ticket.order.instrument_id in phases
            and (firm_wide or ticket.order.owner == member.comp_id)
        ]
        if Phase.START_OF_TRADING in phases.values():
            self._conduct.mass_cancels_in_start_of_trading += 1
            for ticket in tickets:
                ticket.escapes_mass_cancel |= phases[ticket.order.instrument_id] is Phase.START_OF_TRADING
            self._mass_cancel_report(member, partition, label, Refusal.NOT_IN_THIS_PHASE)
            return
        self._mass_cancel_report(member, partition, label, None)
        for ticket in tickets:
            if ticket.escapes_mass_cancel:
                self._refuse_change(member, label, ticket.order, Refusal.CANCEL_SINGLY)
            elif ticket.order.leaves:  # One cancel can move a peg, and so fill another order.
                self._engine.cancel(ticket.order, label)

    def _reach(self, member: Member, security_id: int, *labels: str, order_id: str = "") -> Book | None:
        """The instrument's book, or else a Business Reject for each Client Order ID (3.5)."""
        book = self._engine.books.get(security_id)
        if book is None:
            partition, code = NO_PARTITION, RejectCode.UNKNOWN_INSTRUMENT
        elif EQUITIES_PARTITION in self.suspended:
            partition, code = EQUITIES_PARTITION, RejectCode.PARTITION_SUSPENDED
        else:
            return book
        for label in labels:
            self._business_reject(member, partition, code, label, order_id)
        return None

    def _file(self, member: Member, book: Book, terms: Terms, label: str, trader: str) -> Ticket:
        order = self._named[member.comp_id, label] = self._engine.draft(book, terms, member.comp_id, label)
        ticket = self.tickets[order.id] = Ticket(order=order, first_client_order_id=label, trader=trader)
        return ticket

    def _rename(self, order: Order, old_label: str) -> None:
        """A live order answers to its latest id alone. A closed one keeps its old id too, to say so."""
        if order.leaves and self._named.get((order.owner, old_label)) is order:
            del self._named[order.owner, old_label]
        self._named[order.owner, order.label] = order

    def _note_ids(self, member: Member, request: Request) -> None:
        if isinstance(request, basic.NewOrderCross):
            labels = [request.buy_side_client_order_id, request.sell_side_client_order_id]
        else:
            labels = [request.client_order_id]
        for label in filter(None, labels):
            self._conduct.repeated_client_order_ids += (member.comp_id, label) in self._ids_seen
            self._ids_seen.add((member.comp_id, label))

    def _report(self, report: Report) -> None:
        message = translation.execution_report(report, self.tickets[report.order.id], self._clock.now)
        self._post.send(self._members[report.order.owner], message)

    def _refuse_change(
        self, member: Member, label: str, order: Order | None, code: int, partition: int = EQUITIES_PARTITION
    ) -> None:
        reject = basic.OrderCancelReject(
            partition_id=partition,
            sequence_number=0,
            client_order_id=label,
            order_id=fields.order_id(order.id) if order else "",
            transact_time=self._clock.now,
            reject_code=code,
        )
        self._post.send(member, reject)

    def _business_reject(self, member: Member, partition: int, code: int, label: str, order_id: str = "") -> None:
        reject = admin.BusinessReject(
            partition_id=partition,
            sequence_number=0,
            reject_code=code,
            client_order_id=label,
            order_id=order_id,
            transact_time=self._clock.now,
        )
        self._post.send(member, reject)

    def _mass_cancel_report(self, member: Member, partition: int, label: str, refusal: Refusal | None) -> None:
        report = basic.OrderMassCancelReport(
            partition_id=partition,
            sequence_number=0,
            client_order_id=label,
            status=0 if refusal else codes.MASS_CANCEL_ACCEPTED,
            reject_code=refusal or 0,
            transact_time=self._clock.now,
        )
        self._post.send(member, report)
