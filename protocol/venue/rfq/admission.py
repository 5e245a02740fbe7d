"""Why the exchange refuses a request, a quote or an acceptance that is well formed. Each raises RefusedError."""

from datetime import datetime, timedelta

from protocol.model.instrument import Phase
from protocol.model.terms import Side
from protocol.native import fields, rfq
from protocol.native.codes import QuoteRequestType
from protocol.venue.derivatives.clerk import contract_of
from protocol.venue.derivatives.engine import HIGHEST_PRICE
from protocol.venue.matching.book import Book
from protocol.venue.refusals import Refusal, RefusedError, require
from protocol.venue.rfq.records import Enquiry, Party, Quote

_MANUAL = (QuoteRequestType.MANUAL, QuoteRequestType.MANUAL_NAMED, QuoteRequestType.MANUAL_ANONYMOUS)


def moment(text: str, milliseconds: int = 0) -> datetime | None:
    """None for the end of the day."""
    return fields.read_time(text) + timedelta(milliseconds=milliseconds) if "-" in text else None


def sides_of(message: rfq.RfqQuote) -> list[Side]:
    return [side for side, size in zip(Side, (message.bid_quantity, message.offer_quantity), strict=True) if size]


def check_request(request: rfq.QuoteRequest, book: Book, now: datetime) -> None:
    """8.2.1, event 1."""
    expires = moment(request.expire_time, request.expire_time_millisecond_portion)
    is_anonymous = request.quote_request_type == QuoteRequestType.MANUAL_ANONYMOUS
    require(not request.rfq_id and not (is_anonymous and request.market_makers), Refusal.BAD_RFQ)
    require(request.quote_request_type in _MANUAL, Refusal.BAD_RFQ)
    require(book.phase is Phase.TRADING, Refusal.RFQ_MARKET_SHUT)
    require(0 <= request.order_quantity <= book.listing.maximum_quantity, Refusal.ABOVE_MAXIMUM_SIZE)
    require(expires is None or expires > now, Refusal.BAD_EXPIRY)


def check_quote(message: rfq.RfqQuote, enquiry: Enquiry, now: datetime) -> None:
    """Event 7."""
    book, sides, expires = enquiry.book, sides_of(message), moment(message.valid_until_time)
    quote = Quote(enquiry.requester, message, {})
    require(book.phase is Phase.TRADING, Refusal.RFQ_MARKET_SHUT)
    require(bool(sides) and enquiry.side not in sides, Refusal.WRONG_RFQ_SIDE)
    require(expires is None or expires > now, Refusal.BAD_EXPIRY)
    for side in sides:
        require(0 < quote.quantity(side) <= book.listing.maximum_quantity, Refusal.ABOVE_MAXIMUM_SIZE)
        require(message.minimum_quantity <= quote.quantity(side), Refusal.BELOW_OWN_MINIMUM)
        require(quote.price(side) > 0 or book.listing.signed, Refusal.BAD_LIMIT_PRICE)
        require(abs(quote.price(side)) <= HIGHEST_PRICE, Refusal.PRICE_OUT_OF_RANGE)
        require(quote.price(side) % book.listing.tick == 0, Refusal.OFF_TICK)
    require(len(sides) == 1 or (message.offer_price - message.bid_price) * book.sense > 0, Refusal.CROSSED_QUOTE)
    require(not contract_of(book).legs or 0 < message.leg_1_reference_price <= HIGHEST_PRICE, Refusal.NO_LEG_PRICE)


def accepted(response: rfq.QuoteResponse, enquiry: Enquiry) -> tuple[Quote, Side]:
    """Event 14. Gives the quote and the market maker's side."""
    require(bool(response.bid_id) != bool(response.offer_id), Refusal.WRONG_RFQ_SIDE)
    side, id = (Side.BUY, response.bid_id) if response.bid_id else (Side.SELL, response.offer_id)
    quote = next((each for each in enquiry.quotes.values() if each.ids.get(side) == id), None)
    if quote is None:
        raise RefusedError(Refusal.NO_LIVE_QUOTE)
    require(enquiry.book.phase is Phase.TRADING, Refusal.RFQ_MARKET_SHUT)
    require(response.cover_price == quote.price(side), Refusal.QUOTE_HAS_CHANGED)
    most = min(quote.quantity(side), enquiry.request.order_quantity or quote.quantity(side))
    require(max(quote.message.minimum_quantity, 1) <= response.order_quantity <= most, Refusal.QUOTE_HAS_CHANGED)
    return quote, side


def live(enquiry: Enquiry | None, party: Party, security_id: int, *, as_maker: bool) -> Enquiry:
    if enquiry is None or not enquiry.is_live or enquiry.request.security_id != security_id:
        raise RefusedError(Refusal.NO_LIVE_RFQ)
    require(party in enquiry.makers if as_maker else party is enquiry.requester, Refusal.NO_LIVE_RFQ)
    return enquiry
