"""The Basic gateway's requests, which are for shares (6.5)."""

from protocol.model.terms import Side
from protocol.native import basic, codes
from protocol.native.framing import Message
from protocol.venue.clock import Clock
from protocol.venue.conduct import Conduct
from protocol.venue.gateway import translation
from protocol.venue.gateway.member import Member
from protocol.venue.gateway.orders import Handlers, OrderEntry
from protocol.venue.gateway.post import Post
from protocol.venue.gateway.translation import Ticket
from protocol.venue.matching.engine import Engine
from protocol.venue.matching.events import Report
from protocol.venue.parameters import EQUITIES_PARTITION
from protocol.venue.refusals import Refusal


class BasicEntry(OrderEntry):
    partition = EQUITIES_PARTITION
    _cancel_reject = basic.OrderCancelReject

    def __init__(self, clock: Clock, engine: Engine, members: dict[str, Member], post: Post, conduct: Conduct) -> None:
        super().__init__(clock, engine, members, post, conduct)
        self._cross_ids: set[str] = set()

    def handlers(self) -> Handlers:
        return {
            basic.NewOrder: self._new,
            basic.NewOrderCross: self._cross,
            basic.OrderCancelRequest: self._change,
            basic.OrderCancelReplaceRequest: self._change,
            basic.OrderMassCancelRequest: self._mass_cancel,
        }

    def start_day(self) -> None:
        super().start_day()
        self._cross_ids.clear()

    def _new(self, member: Member, request: basic.NewOrder) -> None:
        if book := self.reach(member, request.security_id, request.client_order_id):
            terms = translation.new_terms(request, book.listing)
            ticket = self._file(member, book, terms, request.client_order_id, request.trader_mnemonic)
            ticket.cancel_on_disconnect = bool(request.cancel_on_disconnect)
            self._engine.enter(ticket.order)

    def _cross(self, member: Member, cross: basic.NewOrderCross) -> None:
        ids = (cross.buy_side_client_order_id, cross.sell_side_client_order_id)
        book = self.reach(member, cross.security_id, *ids)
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

    def _carry_out(self, request: basic.OrderCancelRequest | basic.OrderCancelReplaceRequest, ticket: Ticket) -> None:
        order = ticket.order
        if isinstance(request, basic.OrderCancelRequest):
            self._engine.cancel(order, request.client_order_id)
        else:
            terms = translation.amended_terms(request, self._engine.books[order.instrument_id].listing, order.terms)
            self._engine.amend(order, terms, request.client_order_id)

    def _execution_report(self, report: Report) -> Message:
        return translation.execution_report(report, self.tickets[report.order.id], self._clock.now)
