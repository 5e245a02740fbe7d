"""The made-up firms: market makers who answer RFQs, and a requester who sends them."""

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from random import Random

from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.native import codes, enhanced, fields, rfq
from protocol.native.codes import OrderBook, QuoteRequestType, QuoteRespType
from protocol.venue.clock import Clock
from protocol.venue.contract import FUTURES
from protocol.venue.derivatives.clerk import contract_of
from protocol.venue.derivatives.engine import DerivativesEngine
from protocol.venue.derivatives.makers import OTHER_FIRM
from protocol.venue.matching.book import Book
from protocol.venue.refusals import Refusal
from protocol.venue.rfq.negotiator import Negotiator
from protocol.venue.rfq.records import Enquiry, Party, Quote

BANKS = ("BNKA", "BNKB", "BNKC")
QUOTE_SECONDS = 30.0
RFQ_SECONDS = 60.0

_THINKING_TIME = 0.1
_TRADER = "GR9_000001"


class Manner(StrEnum):
    QUOTE = "quote"
    DECLINE = "decline"
    IGNORE = "ignore"


class Banks:
    def __init__(
        self, clock: Clock, negotiator: Negotiator, fair: Callable[[Book], Price], random: Random | None
    ) -> None:
        """With no `random`, each quotes once, a tick wider than the one before."""
        self.manner = Manner.QUOTE
        self.parties = {firm: Party(firm, partial(self._hear, firm)) for firm in BANKS}
        self._clock = clock
        self._negotiator = negotiator
        self._fair = fair
        self._random = random
        negotiator.makers += self.parties.values()

    def quote(
        self, firm: str, enquiry: Enquiry, prices: dict[Side, Price], seconds: float = QUOTE_SECONDS, size: int = 0
    ) -> Refusal | None:
        contract = contract_of(enquiry.book)
        size = size or enquiry.request.order_quantity or contract.usual_size
        message = rfq.RfqQuote(
            rfq_id=enquiry.id,
            security_id=contract.id,
            trader_mnemonic=_TRADER,
            bid_price=prices.get(Side.BUY, 0),
            bid_quantity=size * (Side.BUY in prices),
            offer_price=prices.get(Side.SELL, 0),
            offer_quantity=size * (Side.SELL in prices),
            valid_until_time=fields.expire_time(self._clock.later(seconds)),
            leg_1_reference_price=contract.legs[0].opens_at if contract.legs else 0,
        )
        return self._negotiator.quote(self.parties[firm], message)

    def withdraw(self, enquiry: Enquiry, quote: Quote) -> None:
        side, id = next(iter(quote.ids.items()))
        request = enhanced.OrderCancelRequest(
            client_order_id="",
            order_id=id,
            security_id=enquiry.request.security_id,
            trader_mnemonic=_TRADER,
            side=codes.Side[side.name],
            order_book=OrderBook.NEGOTIATED,
            rfq_id=enquiry.id,
        )
        self._negotiator.withdraw(quote.maker, request)

    def decline(self, firm: str, enquiry: Enquiry) -> None:
        message = rfq.QuoteRequestReject(security_id=enquiry.request.security_id, rfq_id=enquiry.id)
        self._negotiator.decline(self.parties[firm], message)

    def _hear(self, firm: str, message: rfq.Negotiation) -> None:
        if isinstance(message, rfq.QuoteRequest) and self.manner is not Manner.IGNORE:
            delay = self._random.uniform(0.3, 2.5) if self._random else _THINKING_TIME * (BANKS.index(firm) + 1)
            answer = self._price if self.manner is Manner.QUOTE else self.decline
            self._clock.after(delay, partial(answer, firm, self._negotiator.live[message.rfq_id]))

    def _price(self, firm: str, enquiry: Enquiry) -> None:
        if not enquiry.is_live:
            return
        book, random = enquiry.book, self._random
        away = (random.randint(1, 8) if random else BANKS.index(firm) + 2) * book.listing.tick * book.sense
        prices = {side: self._fair(book) - side.sign * away for side in Side if side is not enquiry.side}
        self.quote(firm, enquiry, {side: price for side, price in prices.items() if price > 0 or book.listing.signed})
        if random:
            self._clock.after(random.uniform(20, 40), partial(self._price, firm, enquiry))


class Requester:
    def __init__(self, clock: Clock, engine: DerivativesEngine, negotiator: Negotiator, random: Random | None) -> None:
        """With no `random`, it does only what it is told."""
        self.party = Party(OTHER_FIRM, lambda message: None)
        self._clock = clock
        self._engine = engine
        self._negotiator = negotiator
        self._random = random
        if random:
            clock.after(random.uniform(60, 120), partial(self._carry_on, random))

    def ask(
        self, book: Book, side: Side | None, quantity: int, seconds: float = RFQ_SECONDS, *, anonymous: bool = False
    ) -> Enquiry | None:
        request = rfq.QuoteRequest(
            security_id=book.listing.id,
            trader_mnemonic=_TRADER,
            side=codes.Side[side.name] if side else 0,
            order_quantity=quantity,
            expire_time=fields.expire_time(self._clock.later(seconds)),
            quote_request_type=QuoteRequestType.MANUAL_ANONYMOUS if anonymous else QuoteRequestType.MANUAL,
        )
        enquiry = self._negotiator.ask(self.party, request)
        if enquiry and self._random:
            self._clock.after(seconds * 0.75, partial(self._decide, enquiry, side or self._random.choice(list(Side))))
        return enquiry

    def accept(self, enquiry: Enquiry, quote: Quote, side: Side) -> Refusal | None:
        """`side` is the market maker's."""
        response = rfq.QuoteResponse(
            rfq_id=enquiry.id,
            quote_resp_type=QuoteRespType.HIT_LIFT,
            security_id=enquiry.request.security_id,
            order_quantity=min(quote.quantity(side), enquiry.request.order_quantity or quote.quantity(side)),
            cover_price=quote.price(side),
            bid_id=quote.ids[side] * (side is Side.BUY),
            offer_id=quote.ids[side] * (side is Side.SELL),
        )
        return self._negotiator.respond(self.party, response)

    def cancel(self, enquiry: Enquiry) -> None:
        response = rfq.QuoteResponse(
            rfq_id=enquiry.id, quote_resp_type=QuoteRespType.END_TRADE, security_id=enquiry.request.security_id
        )
        self._negotiator.respond(self.party, response)

    def _decide(self, enquiry: Enquiry, side: Side) -> None:
        if ranked := enquiry.ranked(side.other):
            self.accept(enquiry, ranked[0], side.other)

    def _carry_on(self, random: Random) -> None:
        if books := [book for book in self._engine.books.values() if contract_of(book).kind in FUTURES]:
            self.ask(random.choice(books), random.choice([*Side, None]), random.choice((10, 20, 25)))
        self._clock.after(random.uniform(180, 420), partial(self._carry_on, random))
