"""Market Operations takes a trade back, or corrects it. No quantity returns to the book (Native 3.9.2)."""

from collections.abc import Mapping
from datetime import datetime

from msgspec.structs import replace

from protocol.model.price import Price
from protocol.venue.matching.book import Book
from protocol.venue.matching.clerk import Clerk
from protocol.venue.matching.events import Broken, Fill, FillStatus, Outcome
from protocol.venue.matching.order import Order, OrderState
from protocol.venue.matching.tape import Trade, TradeKind


def bust(clerk: Clerk, books: Mapping[int, Book], fill: Fill, now: datetime) -> None:
    """A strategy's trade and its legs fall together."""
    for side in _sides_of(clerk, fill):
        order, was_filled = side.order, side.order.state is OrderState.FILLED
        side.status = FillStatus.CANCELLED
        if side.leg_side:
            clerk.report(order, Outcome.FILL_BUSTED, fill=side, by_operations=True)
            continue
        _shrink(order, side.quantity)
        if was_filled:
            order.state = OrderState.CANCELLED
        clerk.report(order, Outcome.FILL_BUSTED, fill=side, by_operations=True)
        # The second report is a cancellation in 3.2.9 and a restatement in 3.9.2. A client meets both here.
        clerk.report(order, Outcome.CANCELLED if was_filled else Outcome.RESTATED, by_operations=True)
    whole = _whole(fill)
    if whole.kind is not TradeKind.AUCTION:
        for trade in (whole, *whole.legs):
            strike(clerk, books[trade.instrument_id], trade, now)


def strike(clerk: Clerk, book: Book, trade: Trade, now: datetime) -> None:
    book.tape.strike(trade, now)
    clerk.announce(Broken(book, trade))


def correct(clerk: Clerk, fill: Fill, price: Price, quantity: int) -> None:
    """The quantity can only fall. The market is not told (MITCH 5.4.5)."""
    clerk.reprice(fill.trade, price)
    for side in _sides_of(clerk, fill):
        reduction = side.quantity - quantity
        side.status, side.price, side.quantity = FillStatus.CORRECTED, price, quantity
        _shrink(side.order, reduction)
        clerk.report(side.order, Outcome.FILL_CORRECTED, fill=side, by_operations=True)
        if reduction:
            clerk.report(side.order, Outcome.RESTATED, by_operations=True)


def _sides_of(clerk: Clerk, fill: Fill) -> list[Fill]:
    """An auction's fills all share one print, which stands when one of them falls."""
    whole = _whole(fill)
    sides = [other for other in clerk.fills if _whole(other) is whole]
    return [side for side in sides if side.order is fill.order] if whole.kind is TradeKind.AUCTION else sides


def _whole(fill: Fill) -> Trade:
    return fill.trade.strategy or fill.trade


def _shrink(order: Order, quantity: int) -> None:
    order.filled -= quantity
    order.terms = replace(order.terms, quantity=order.terms.quantity - quantity)
