"""The course of a private negotiation (3.4.1, 8.2.1)."""

from collections.abc import Callable, Iterator
from functools import partial

from protocol.model.day import day_of
from protocol.model.terms import Side
from protocol.native import enhanced, fields, rfq
from protocol.native.codes import QuoteRequestType, QuoteRespType
from protocol.venue.clock import Clock
from protocol.venue.derivatives.engine import DerivativesEngine
from protocol.venue.gateway.translation import execution_id
from protocol.venue.refusals import Refusal, RefusedError, require
from protocol.venue.rfq import admission
from protocol.venue.rfq.courier import Courier
from protocol.venue.rfq.records import Enquiry, Party, Quote
from protocol.venue.rfq.trades import Trades


class Negotiator:
    def __init__(self, clock: Clock, engine: DerivativesEngine) -> None:
        self.makers: list[Party] = []
        self.live: dict[str, Enquiry] = {}
        self.trades = Trades(clock, engine)
        self._clock = clock
        self._engine = engine
        self._courier = Courier(clock)
        self._count = 0

    def ask(self, requester: Party, request: rfq.QuoteRequest) -> Enquiry | None:
        self._count += 1
        id = f"R{day_of(self._clock.now):%j}{self._count % 10**6:06d}"
        book, named = self._engine.books[request.security_id], list(filter(None, request.market_makers.split("|")))
        eligible = {maker.firm: maker for maker in self.makers if maker.firm != requester.firm}
        strangers = [firm for firm in named if firm not in eligible]
        try:
            admission.check_request(request, book, self._clock.now)
            require(not strangers, Refusal.NO_SUCH_MARKET_MAKER)
        except RefusedError as error:
            echoed = "|".join(strangers) * (error.refusal is Refusal.NO_SUCH_MARKET_MAKER)
            self._courier.reject(requester, request.security_id, id, error.refusal, request.quote_req_id, echoed)
            return None
        enquiry = self.live[id] = Enquiry(
            id=id,
            requester=requester,
            request=request,
            book=book,
            expires=admission.moment(request.expire_time, request.expire_time_millisecond_portion),
            is_named=request.quote_request_type != QuoteRequestType.MANUAL_ANONYMOUS,
            makers=[maker for firm, maker in eligible.items() if firm in named or not named],
        )
        self._courier.opened(enquiry)
        if enquiry.expires:
            self._clock.at(enquiry.expires, partial(self.time_out, enquiry))
        return enquiry

    def quote(self, maker: Party, message: rfq.RfqQuote) -> Refusal | None:
        """A second quote replaces the first, and a side that it repeats keeps its id."""
        try:
            enquiry = admission.live(self.live.get(message.rfq_id), maker, message.security_id, as_maker=True)
            admission.check_quote(message, enquiry, self._clock.now)
        except RefusedError as error:
            self._courier.acknowledge(maker, message.rfq_id, message.quote_msg_id, None, error.refusal)
            return error.refusal
        old, sides = enquiry.quotes.pop(maker, None), admission.sides_of(message)
        kept = {side: id for side, id in old.ids.items() if side in sides} if old else {}
        if old and not kept:
            self._courier.respond(enquiry.requester, enquiry, QuoteRespType.CANCELLED, old)
        ids = {side: kept.get(side) or fields.order_id(self._engine.next_id()) for side in sides}
        quote = enquiry.quotes[maker] = Quote(maker, message, ids)
        enquiry.answered.add(maker)
        self._courier.acknowledge(maker, enquiry.id, message.quote_msg_id, quote)
        self._courier.route(enquiry, quote)
        if expires := admission.moment(message.valid_until_time):
            self._clock.at(expires, partial(self.expire, enquiry, quote))
        return None

    def decline(self, maker: Party, message: rfq.QuoteRequestReject) -> None:
        try:
            enquiry = admission.live(self.live.get(message.rfq_id), maker, message.security_id, as_maker=True)
        except RefusedError as error:
            self._courier.reject(maker, message.security_id, message.rfq_id, error.refusal)
            return
        if quote := enquiry.quotes.pop(maker, None):
            self._courier.respond(enquiry.requester, enquiry, QuoteRespType.CANCELLED, quote)
        enquiry.makers.remove(maker)
        enquiry.answered.add(maker)
        self._courier.respond(maker, enquiry, QuoteRespType.END_TRADE)
        named = maker.firm * enquiry.is_named
        self._courier.reject(enquiry.requester, message.security_id, enquiry.id, Refusal.RFQ_DECLINED, named=named)
        if not enquiry.makers:
            self._close(enquiry)
            self._courier.respond(enquiry.requester, enquiry, QuoteRespType.EXPIRED)

    def respond(self, requester: Party, response: rfq.QuoteResponse) -> Refusal | None:
        try:
            enquiry = admission.live(self.live.get(response.rfq_id), requester, response.security_id, as_maker=False)
            if response.quote_resp_type == QuoteRespType.END_TRADE:
                self._cancel(enquiry)
            else:
                self._execute(enquiry, *admission.accepted(response, enquiry), response.order_quantity)
        except RefusedError as error:
            self._courier.refuse(requester, response, error.refusal)
            return error.refusal
        return None

    def withdraw(self, maker: Party, request: enhanced.OrderCancelRequest) -> None:
        """Either side's id withdraws both. Raises RefusedError, which earns a Cancel Reject."""
        enquiry = admission.live(self.live.get(request.rfq_id), maker, request.security_id, as_maker=True)
        quote = enquiry.quotes.get(maker)
        if quote is None:
            raise RefusedError(Refusal.NO_LIVE_QUOTE)
        by_label = not request.order_id and request.orig_client_order_id == quote.message.quote_msg_id
        require(by_label or request.order_id in quote.ids.values(), Refusal.NO_LIVE_QUOTE)
        del enquiry.quotes[maker]
        self._courier.acknowledge(maker, enquiry.id, request.client_order_id[:10], quote)
        self._courier.respond(enquiry.requester, enquiry, QuoteRespType.CANCELLED, quote)

    def quotes(self, wanted: Callable[[Enquiry, Quote], bool]) -> Iterator[tuple[Enquiry, Quote]]:
        every = [(enquiry, quote) for enquiry in self.live.values() for quote in enquiry.quotes.values()]
        return (pair for pair in every if wanted(*pair))

    def sweep(self, enquiry: Enquiry, quote: Quote) -> None:
        del enquiry.quotes[quote.maker]
        for side in quote.ids:
            self._courier.swept(enquiry, quote, side, execution_id(self._engine.next_id()))
        self._courier.respond(enquiry.requester, enquiry, QuoteRespType.CANCELLED, quote)

    def expire(self, enquiry: Enquiry, quote: Quote) -> None:
        if enquiry.quotes.get(quote.maker) is quote:
            del enquiry.quotes[quote.maker]
            for party in (quote.maker, enquiry.requester):
                self._courier.respond(party, enquiry, QuoteRespType.EXPIRED, quote)

    def time_out(self, enquiry: Enquiry) -> None:
        """Only those who have not answered are told, and the requester only if nobody has."""
        if not enquiry.is_live:
            return
        self._close(enquiry)
        for quote in list(enquiry.quotes.values()):
            self.expire(enquiry, quote)
        silent = [maker for maker in enquiry.makers if maker not in enquiry.answered]
        for party in silent if enquiry.answered else [*silent, enquiry.requester]:
            self._courier.respond(party, enquiry, QuoteRespType.TIMED_OUT)

    def start_day(self) -> None:
        for enquiry in list(self.live.values()):
            self._close(enquiry)
            enquiry.quotes.clear()
        self.trades.today.clear()

    def _cancel(self, enquiry: Enquiry) -> None:
        self._close(enquiry)
        self._courier.respond(enquiry.requester, enquiry, QuoteRespType.CANCELLED)
        for maker in enquiry.makers:
            self._courier.respond(maker, enquiry, QuoteRespType.WITHDRAWN)
        for quote in list(enquiry.quotes.values()):
            self.expire(enquiry, quote)

    def _execute(self, enquiry: Enquiry, winner: Quote, side: Side, quantity: int) -> None:
        self._close(enquiry)
        self.trades.strike(enquiry, winner, side, quantity)
        del enquiry.quotes[winner.maker]
        prices = [quote.price(side) for quote in enquiry.ranked(side)]
        for quote in enquiry.quotes.values():
            if side not in quote.ids:
                kind = QuoteRespType.CONTRA_SIDE
            elif quote.price(side) == winner.price(side):
                kind = QuoteRespType.TIED
            elif quote.price(side) == prices[0]:
                kind = QuoteRespType.TIED_COVER if prices.count(prices[0]) > 1 else QuoteRespType.COVER
            else:
                kind = QuoteRespType.DONE_AWAY
            self._courier.respond(quote.maker, enquiry, kind, quote)
        enquiry.quotes.clear()

    def _close(self, enquiry: Enquiry) -> None:
        enquiry.is_live = False
        del self.live[enquiry.id]
