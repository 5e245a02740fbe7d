"""What either gateway does with orders, amends and cancels that have passed validation (3.2, 3.5)."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

from protocol.layout import Record
from protocol.model.instrument import Phase
from protocol.model.terms import Terms
from protocol.native import admin, basic, codes, fields
from protocol.native.codes import MassCancelType, RejectCode
from protocol.native.framing import Message
from protocol.venue.clock import Clock
from protocol.venue.conduct import Conduct
from protocol.venue.gateway import translation
from protocol.venue.gateway.member import Member
from protocol.venue.gateway.post import NO_PARTITION, Post
from protocol.venue.gateway.translation import Ticket
from protocol.venue.gateway.validation import BY_INSTRUMENT, BY_SEGMENT, Amend, Cancel, original_id_of
from protocol.venue.matching.book import Book
from protocol.venue.matching.engine import Engine
from protocol.venue.matching.events import Report
from protocol.venue.matching.order import Order
from protocol.venue.parameters import PARTITIONS, TRADER
from protocol.venue.refusals import Refusal, RefusedError

Handlers: TypeAlias = dict[type[Record], Callable[[Member, Any], None]]
Checks: TypeAlias = dict[type[Record], Callable[[Any], None]]

FIRM_WIDE = (
    MassCancelType.FIRM,
    MassCancelType.FIRM_INSTRUMENT,
    MassCancelType.FIRM_SEGMENT,
    MassCancelType.FIRM_UNDERLYING,
)


class OrderEntry(ABC):
    partition: ClassVar[int]
    """The one that has this gateway's instruments."""
    _cancel_reject: ClassVar[type[basic.OrderCancelReject]]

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
        for comp_id in members:
            engine.admit(comp_id, self._report)

    @abstractmethod
    def handlers(self) -> Handlers: ...

    def checks(self) -> Checks:
        """Where they are not the Basic gateway's."""
        return {}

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

    @abstractmethod
    def _carry_out(self, request: Any, ticket: Ticket) -> None:
        """An amend or a cancel. Raises RefusedError."""

    @abstractmethod
    def _execution_report(self, report: Report) -> Message: ...

    def _change(self, member: Member, request: Cancel | Amend) -> None:
        label = request.client_order_id
        if request.security_id not in self._engine.books:
            self._refuse_change(member, request, None, RejectCode.UNKNOWN_INSTRUMENT, NO_PARTITION)
            return
        book = self.reach(member, request.security_id, label, order_id=request.order_id)
        if book is None:
            return
        order = self._find(member, request)
        if order is None:
            self._refuse_change(member, request, None, Refusal.UNKNOWN_ORDER)
            return
        old_label = order.label
        try:
            self._apply(request, order, book)
        except RefusedError as error:
            self._refuse_change(member, request, order, error.refusal)
            return
        self._rename(order, old_label)
        if order.owner != member.comp_id:
            self._post.copy_answer(member)

    def _apply(self, request: Cancel | Amend, order: Order, book: Book) -> None:
        ticket = self.tickets[order.id]
        # The side of a request that names a quote is ignored (3.3.1).
        right_side = ticket.is_quote or order.terms.side is translation.side_of(request.side)
        if order.instrument_id != book.listing.id or not right_side:
            raise RefusedError(Refusal.WRONG_SIDE_OR_INSTRUMENT)
        if self.changes_to_refuse:
            self.changes_to_refuse -= 1
            raise RefusedError(Refusal.ON_DEMAND)
        self._carry_out(request, ticket)

    def _find(self, member: Member, request: Cancel | Amend) -> Order | None:
        """The Order ID, where there is one, is all that counts (3.2.7)."""
        if request.order_id:
            ticket = self.tickets.get(fields.feed_id(request.order_id) or 0)
            return ticket.order if ticket else None
        return self._named.get((member.comp_id, original_id_of(request)))

    def _mass_cancel(self, member: Member, request: basic.OrderMassCancelRequest) -> None:
        scope, label = request.mass_cancel_request_type, request.client_order_id
        if scope in BY_INSTRUMENT:
            if book := self.reach(member, request.security_id, label):
                self._cancel_in(member, request, self.partition, [book])
            return
        books = [
            book
            for book in self._engine.books.values()
            if scope not in BY_SEGMENT or book.listing.segment == request.segment
        ]
        for partition in PARTITIONS:
            if partition in self.suspended:
                self.business_reject(member, partition, RejectCode.PARTITION_SUSPENDED, label)
            elif not books:
                self._mass_cancel_report(member, partition, request, Refusal.UNKNOWN_SEGMENT)
            else:
                self._cancel_in(member, request, partition, books if partition == self.partition else [])

    def _cancel_in(
        self, member: Member, request: basic.OrderMassCancelRequest, partition: int, books: list[Book]
    ) -> None:
        label, firm_wide = request.client_order_id, request.mass_cancel_request_type in FIRM_WIDE
        phases = {book.listing.id: book.phase for book in books}
        tickets = [
            ticket
            for ticket in self.tickets.values()
            if ticket.order.leaves
            and ticket.order.instrument_id in phases
            and (firm_wide or ticket.order.owner == member.comp_id)
            and self._is_reached(ticket, request)
        ]
        if Phase.START_OF_TRADING in phases.values():
            self._conduct.mass_cancels_in_start_of_trading += 1
            for ticket in tickets:
                ticket.escapes_mass_cancel |= phases[ticket.order.instrument_id] is Phase.START_OF_TRADING
            self._mass_cancel_report(member, partition, request, Refusal.NOT_IN_THIS_PHASE)
            return
        self._mass_cancel_report(member, partition, request, None)
        for ticket in tickets:
            if ticket.escapes_mass_cancel:
                self._refuse_change(member, request, ticket.order, Refusal.CANCEL_SINGLY)
            elif ticket.order.leaves:  # One cancel can move a peg, and so fill another order.
                self._engine.cancel(ticket.order, label)

    def _is_reached(self, ticket: Ticket, request: basic.OrderMassCancelRequest) -> bool:
        """Whether an order within a mass cancel's scope is of the kind that it names."""
        return True

    def reach(self, member: Member, security_id: int, *labels: str, order_id: str = "") -> Book | None:
        """The instrument's book, or else a Business Reject for each Client Order ID (3.5)."""
        book = self._engine.books.get(security_id)
        if book is None:
            partition, code = NO_PARTITION, RejectCode.UNKNOWN_INSTRUMENT
        elif self.partition in self.suspended:
            partition, code = self.partition, RejectCode.PARTITION_SUSPENDED
        else:
            return book
        for label in labels:
            self.business_reject(member, partition, code, label, order_id)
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

    def note_ids(self, member: Member, request: Record) -> None:
        if isinstance(request, basic.NewOrderCross):
            labels = [request.buy_side_client_order_id, request.sell_side_client_order_id]
        else:
            labels = [getattr(request, "client_order_id", "")]
        for label in filter(None, labels):
            self._conduct.repeated_client_order_ids += (member.comp_id, label) in self._ids_seen
            self._ids_seen.add((member.comp_id, label))

    def _report(self, report: Report) -> None:
        self._post.send(self._members[report.order.owner], self._execution_report(report))

    def _refuse_change(
        self,
        member: Member,
        request: Cancel | Amend | basic.OrderMassCancelRequest,
        order: Order | None,
        code: int,
        partition: int | None = None,
    ) -> None:
        reject = self._cancel_reject(
            partition_id=self.partition if partition is None else partition,
            sequence_number=0,
            client_order_id=request.client_order_id,
            order_book=request.order_book or basic.REGULAR_BOOK,
            order_id=fields.order_id(order.id) if order else "",
            transact_time=self._clock.now,
            reject_code=code,
        )
        self._post.send(member, reject)

    def business_reject(self, member: Member, partition: int, code: int, label: str, order_id: str = "") -> None:
        reject = admin.BusinessReject(
            partition_id=partition,
            sequence_number=0,
            reject_code=code,
            client_order_id=label,
            order_id=order_id,
            transact_time=self._clock.now,
        )
        self._post.send(member, reject)

    def _mass_cancel_report(
        self, member: Member, partition: int, request: basic.OrderMassCancelRequest, refusal: Refusal | None
    ) -> None:
        report = basic.OrderMassCancelReport(
            partition_id=partition,
            sequence_number=0,
            client_order_id=request.client_order_id,
            order_book=request.order_book or basic.REGULAR_BOOK,
            status=0 if refusal else codes.MASS_CANCEL_ACCEPTED,
            reject_code=refusal or 0,
            transact_time=self._clock.now,
        )
        self._post.send(member, report)
