"""A listing, as the feed's Symbol Directory describes it (8.9.3)."""

from msgspec.structs import replace

from protocol.mitch import messages
from protocol.mitch.framing import Message
from protocol.model.price import Price, price
from protocol.venue.contract import Contract, Kind
from protocol.venue.listings import Listing
from protocol.venue.matching.book import Book

_ON_AND_OFF_BOOK = messages.REGULAR_BIT | messages.OFF_BOOK_BIT


def of_book(book: Book, nanosecond: int) -> Message:
    return entry(book.listing, book.tape.previous_close, nanosecond)


def entry(listing: Listing, previous_close: Price, nanosecond: int) -> Message:
    message = messages.SymbolDirectory(
        nanosecond=nanosecond,
        instrument_id=listing.id,
        isin=listing.isin,
        symbol=listing.symbol,
        tidm=listing.name,
        segment=listing.segment,
        previous_close_price=previous_close,
        flags=messages.INVERSE_BOOK if listing.inverse else 0,
        sub_book=_ON_AND_OFF_BOOK,
    )
    if not isinstance(listing, Contract):
        return message
    first, second = [leg.symbol for leg in listing.legs] or ("", "")
    return replace(
        message,
        expiration_date=f"{listing.expiry:%Y%m%d}" if listing.expiry else "",
        underlying=listing.underlying,
        strike_price=listing.strike,
        option_type=listing.right,
        sub_book=_sub_books(listing),
        leg_1_symbol=first,
        leg_2_symbol=second,
        contract_multiplier=price(listing.multiplier),
        settlement_method="" if listing.kind is Kind.UNDERLYING else "C",
        instrument_sub_category=listing.kind.value,
        exercise_style="E" if listing.right else "",
    )


def _sub_books(contract: Contract) -> int:
    if contract.kind is Kind.UNDERLYING:
        return 0
    return _ON_AND_OFF_BOOK | messages.NEGOTIATED_BIT | (messages.FX_AUCTION_BIT if contract.has_fx_auction else 0)
