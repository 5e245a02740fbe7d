"""Market Operations takes a trade back, or corrects it. No quantity returns to the book (Native 3.9.2)."""

from datetime import datetime

from msgspec.structs import replace

from protocol.model.price import Price
from protocol.venue.matching.book import Book
from protocol.venue.matching.clerk import Clerk
from protocol.venue.matching.events import Broken, Fill, FillStatus, Outcome
from protocol.venue.matching.order import Order, OrderState
from protocol.venue.matching.tape import TradeKind


def bust(clerk: Clerk, book: Book, fill: Fill, now: datetime) -> None:
    for side in _sides_of(clerk, fill):
        order, was_filled = side.order, side.order.state is OrderState.FILLED
        side.status = FillStatus.CANCELLED
        _shrink(order, side.quantity)
        if was_filled:
            order.state = OrderState.CANCELLED
        clerk.report(order, Outcome.FILL_BUSTED, fill=side, by_operations=True)
        # The second report is a cancellation in 3.2.9 and a restatement in 3.9.2. A client meets both here.
        clerk.report(order, Outcome.CANCELLED if was_filled else Outcome.RESTATED, by_operations=True)
    if fill.trade.kind is not TradeKind.AUCTION:
        book.tape.strike(fill.trade, now)
        clerk.announce(Broken(book, fill.trade))


def correct(clerk: Clerk, fill: Fill, price: Price, quantity: int) -> None:
    """The quantity can only fall. The market is not told (MITCH 5.4.5)."""
    for side in _sides_of(clerk, fill):
        reduction = side.quantity - quantity
        side.status, side.price, side.quantity = FillStatus.CORRECTED, price, quantity
        _shrink(side.order, reduction)
        clerk.report(side.order, Outcome.FILL_CORRECTED, fill=side, by_operations=True)
        if reduction:
            clerk.report(side.order, Outcome.RESTATED, by_operations=True)


def _sides_of(clerk: Clerk, fill: Fill) -> list[Fill]:
    """An auction's fills all share one print, which stands when one of them falls."""
    if fill.trade.kind is TradeKind.AUCTION:
        return [fill]
    return [other for other in clerk.fills if other.trade is fill.trade]


def _shrink(order: Order, quantity: int) -> None:
    order.filled -= quantity
    order.terms = replace(order.terms, quantity=order.terms.quantity - quantity)
