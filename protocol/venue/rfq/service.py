"""Joins the negotiation to the Enhanced gateway, with the gateway's own checks of its messages (3.18)."""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import TYPE_CHECKING, Any

from protocol.native import codes, enhanced, rfq
from protocol.native.codes import OrderBook, QuoteRespType, RejectCode
from protocol.venue.gateway import validation as valid
from protocol.venue.gateway.member import Member
from protocol.venue.matching.book import Book
from protocol.venue.parameters import DERIVATIVES_PARTITION, FIRM
from protocol.venue.refusals import RefusedError
from protocol.venue.rfq.controls import Controls, RfqTruth
from protocol.venue.rfq.counterparties import Banks, Requester
from protocol.venue.rfq.negotiator import Negotiator
from protocol.venue.rfq.records import Party

if TYPE_CHECKING:
    from protocol.venue.derivatives.service import Derivatives

_FromClient = rfq.QuoteRequest | rfq.QuoteRequestReject | rfq.RfqQuote | rfq.QuoteResponse


class Rfqs:
    def __init__(self, market: "Derivatives") -> None:
        """The firm's first CompID is a market maker in every contract."""
        clock, engine, gateway = market.clock, market.engine, market.gateway
        random = None if market.quiet else Random(f"rfq {market.seed}")
        negotiator = self._negotiator = Negotiator(clock, engine)
        self._gateway = gateway
        self._parties = {member: Party(FIRM, partial(gateway.post.send, member)) for member in gateway.members.values()}
        negotiator.makers += list(self._parties.values())[:1]
        banks = Banks(clock, negotiator, market.makers.fair, random)
        self.controls = Controls(engine, negotiator, banks, Requester(clock, engine, negotiator, random))
        self.truth = RfqTruth(negotiator)

        acts: dict[type[_FromClient], Callable[[Party, Any], object]] = {
            rfq.QuoteRequest: negotiator.ask,
            rfq.QuoteRequestReject: negotiator.decline,
            rfq.RfqQuote: negotiator.quote,
            rfq.QuoteResponse: negotiator.respond,
        }
        for kind, act in acts.items():
            gateway.handlers[kind], gateway.checks[kind] = partial(self._serve, act), _check
        self._cancel_order = gateway.handlers[enhanced.OrderCancelRequest]
        gateway.handlers[enhanced.OrderCancelRequest] = self._cancel
        gateway.orders.on_negotiated_mass_cancel.append(self._mass_cancel)
        gateway.on_log_off.append(self._cancel_on_disconnect)
        gateway.on_new_day.append(negotiator.start_day)

    def _serve(self, act: Callable[[Party, Any], object], member: Member, message: _FromClient) -> None:
        if self._gateway.orders.reach(member, message.security_id, _label(message)):
            act(self._parties[member], message)

    def _cancel(self, member: Member, request: enhanced.OrderCancelRequest) -> None:
        if request.order_book != OrderBook.NEGOTIATED:
            self._cancel_order(member, request)
        elif self._gateway.orders.reach(member, request.security_id, request.client_order_id):
            try:
                self._negotiator.withdraw(self._parties[member], request)
            except RefusedError as error:
                reject = enhanced.OrderCancelReject(
                    partition_id=DERIVATIVES_PARTITION,
                    sequence_number=0,
                    client_order_id=request.client_order_id,
                    order_id="",
                    transact_time=self._gateway.clock.now,
                    reject_code=error.refusal,
                    order_book=OrderBook.NEGOTIATED,
                    rfq_id=request.rfq_id,
                )
                self._gateway.post.send(member, reject)

    def _mass_cancel(
        self, member: Member, request: enhanced.OrderMassCancelRequest, books: list[Book], firm_wide: bool
    ) -> None:
        owners = list(self._parties.values()) if firm_wide else [self._parties[member]]
        for pair in self._negotiator.quotes(lambda enquiry, quote: quote.maker in owners and enquiry.book in books):
            self._negotiator.sweep(*pair)

    def _cancel_on_disconnect(self, member: Member) -> None:
        for enquiry, quote in self._negotiator.quotes(lambda _, quote: quote.maker is self._parties[member]):
            if quote.message.cancel_on_disconnect:
                self._negotiator.expire(enquiry, quote)


def _label(message: _FromClient) -> str:
    is_request = isinstance(message, rfq.QuoteRequest | rfq.QuoteRequestReject)
    return str(getattr(message, "quote_req_id" if is_request else "quote_msg_id"))


def _check(message: _FromClient) -> None:
    valid.text(_label(message), "Identifier")
    valid.text(message.rfq_id, "RFQ ID")
    valid.require(message.security_id > 0, "Security ID")
    valid.trader(message.trader_mnemonic, RejectCode.BAD_TRADER)
    if isinstance(message, rfq.RfqQuote):
        valid.one_of(message.cancel_on_disconnect, (0, 1), "Cancel On Disconnect")
    else:
        valid.one_of(message.side, (0, *codes.Side), "Side")
    if isinstance(message, rfq.QuoteRequest):
        valid.one_of(message.order_book, (OrderBook.NEGOTIATED,), "Order Book")
        valid.one_of(message.private_quote, (codes.PRIVATE_QUOTE,), "Private Quote")
        valid.require(message.expire_time_millisecond_portion < 1000, "Millisecond Portion")
        valid.text(message.market_makers, "Market Makers")
    if isinstance(message, rfq.QuoteResponse):
        valid.one_of(message.quote_resp_type, (QuoteRespType.HIT_LIFT, QuoteRespType.END_TRADE), "Quote Resp Type")
        valid.text(message.bid_id + message.offer_id, "Bid ID or Offer ID")
    if isinstance(message, rfq.QuoteRequest | rfq.RfqQuote):
        valid.text(message.account, "Account")
        if expiry := message.expire_time if isinstance(message, rfq.QuoteRequest) else message.valid_until_time:
            valid.expiry(expiry, with_time=False)
