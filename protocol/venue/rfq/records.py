"""What the exchange holds about a negotiation and its parties."""

from collections.abc import Callable
from datetime import datetime

from msgspec import Struct

from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.native import codes, rfq
from protocol.venue.matching.book import Book


class Party(Struct, eq=False):
    """A CompID, or a made-up firm. Both are sent the same messages."""

    firm: str
    hear: Callable[[rfq.Negotiation], None]


class Quote(Struct, eq=False):
    maker: Party
    message: rfq.RfqQuote
    ids: dict[Side, str]
    """Of the sides that are quoted."""

    def price(self, side: Side) -> Price:
        return self.message.bid_price if side is Side.BUY else self.message.offer_price

    def quantity(self, side: Side) -> int:
        return self.message.bid_quantity if side is Side.BUY else self.message.offer_quantity


class Enquiry(Struct, kw_only=True, eq=False):
    id: str
    requester: Party
    request: rfq.QuoteRequest
    book: Book
    expires: datetime | None
    is_named: bool
    makers: list[Party]
    """Those who were asked and have not declined."""
    quotes: dict[Party, Quote] = {}
    """The live ones, oldest first."""
    answered: set[Party] = set()
    is_live: bool = True

    @property
    def side(self) -> Side | None:
        return Side[codes.Side(self.request.side).name] if self.request.side else None

    def ranked(self, side: Side) -> list[Quote]:
        """The bids or the offers, best first."""
        quoted = (quote for quote in self.quotes.values() if side in quote.ids)
        return sorted(quoted, key=lambda quote: -quote.price(side) * side.sign * self.book.sense)
