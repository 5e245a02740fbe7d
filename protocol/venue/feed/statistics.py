"""A book's figures for the day, as MITCH messages (5.6)."""

from collections.abc import Iterator

from msgspec.structs import replace

from protocol.mitch import messages
from protocol.mitch.framing import Message
from protocol.model.price import SCALE, Price, divide
from protocol.venue.contract import Contract
from protocol.venue.feed.translation import UINT32_MAX
from protocol.venue.matching.book import Book
from protocol.venue.matching.tape import Trade, TradeKind

_NOT_SET = -(10**8)
_INT64_MAX = 2**63 - 1


def opening_price(first: Trade, nanosecond: int) -> Message:
    return messages.Statistics(
        nanosecond=nanosecond,
        instrument_id=first.instrument_id,
        statistic_type="O",
        price=first.price,
        open_close_indicator="A" if first.kind is TradeKind.AUCTION else "B",
    )


def closing_price(book: Book, nanosecond: int) -> Message:
    return messages.Statistics(
        nanosecond=nanosecond,
        instrument_id=book.listing.id,
        statistic_type="C",
        price=_or_unset(book.tape.close, book),
        open_close_indicator="A",
    )


def extended(book: Book, nanosecond: int) -> Message:
    tape = book.tape
    # Statistics are rounded down to three decimals (5.6).
    vwap = tape.turnover // tape.volume // 10**5 * 10**5 if tape.volume else None
    message = messages.ExtendedStatistics(
        nanosecond=nanosecond,
        instrument_id=book.listing.id,
        high_price=_or_unset(tape.high, book),
        low_price=_or_unset(tape.low, book),
        vwap=_or_unset(vwap, book),
        volume=min(tape.volume, UINT32_MAX),
        turnover=_or_unset(_turnover(book), book),
        number_of_trades=tape.count,
        notional_exposure=_NOT_SET,
        notional_delta_exposure=_NOT_SET,
        open_interest=_NOT_SET if book.open_interest is None else book.open_interest * SCALE,
    )
    if book.valuation is None:
        return message
    greeks = book.valuation._asdict()
    return replace(message, theoretical_price=greeks.pop("premium"), **greeks)


def all_of(book: Book, nanosecond: int) -> Iterator[Message]:
    """Before its first trade a share has none (7.1.2.8)."""
    if book.tape.first:
        yield opening_price(book.tape.first, nanosecond)
    if book.tape.first or book.open_interest is not None:
        yield extended(book, nanosecond)
    if book.tape.close is not None:
        yield closing_price(book, nanosecond)


def _turnover(book: Book) -> int | None:
    """With four decimals (8.9.19). A yield, a volatility or a difference is no sum of money."""
    listing, multiplier = book.listing, 1
    if isinstance(listing, Contract):
        multiplier = 0 if listing.inverse or listing.in_volatility or listing.legs else listing.multiplier
    return min(divide(book.tape.turnover * multiplier, 10**4), _INT64_MAX) if book.tape.volume and multiplier else None


def _or_unset(value: Price | None, book: Book) -> Price:
    unset = messages.CLEARED if book.listing.signed else _NOT_SET
    return unset if value is None else value
