"""The engine's books and trades, as MITCH messages. Each takes the nanosecond that it is stamped with."""

from datetime import datetime
from typing import TypeVar

from msgspec.structs import replace

from protocol.mitch import messages
from protocol.mitch.framing import Message
from protocol.model.day import clock_time
from protocol.model.instrument import Phase
from protocol.model.terms import Side
from protocol.venue.announcement import Announcement
from protocol.venue.matching.book import Book
from protocol.venue.matching.events import Executed, Modified
from protocol.venue.matching.order import Order
from protocol.venue.matching.tape import Trade, TradeKind

TRADING_STATUS = {
    Phase.START_OF_TRADING: "y",
    Phase.OPENING_AUCTION: "a",
    Phase.TRADING: "T",
    Phase.INTRADAY_AUCTION: "u",
    Phase.VOLATILITY_AUCTION: "e",
    Phase.REOPENING_AUCTION: "f",
    Phase.CLOSING_AUCTION: "d",
    Phase.CLOSING_PRICE_PUBLICATION: "z",
    Phase.CLOSING_PRICE_CROSS: "s",
    Phase.VOLUME_AUCTION: "E",
    Phase.POST_CLOSE: "b",
    Phase.CLOSED: "c",
    Phase.PAUSED: "l",
    Phase.HALTED: "H",
}
_AUCTION_TYPE = {
    Phase.OPENING_AUCTION: "O",
    Phase.INTRADAY_AUCTION: "K",
    Phase.VOLATILITY_AUCTION: "A",
    Phase.REOPENING_AUCTION: "E",
    Phase.CLOSING_AUCTION: "C",
    Phase.VOLUME_AUCTION: "D",
}
_SIDE = {Side.BUY: "B", Side.SELL: "S"}
_FLAGS = {TradeKind.CROSS: messages.CROSS_TRADE, TradeKind.LEG: messages.LEG_TRADE}
_SUB_BOOK = {TradeKind.OFF_BOOK: messages.OFF_BOOK, TradeKind.NEGOTIATED: messages.NEGOTIATED}
_BROKEN_TYPE = {TradeKind.OFF_BOOK: "N", TradeKind.NEGOTIATED: "R"}
_BLOCK_TRADE = "2001"
UINT32_MAX = 2**32 - 1
_MessageT = TypeVar("_MessageT", bound=Message)


def time(now: datetime) -> messages.Time:
    return messages.Time(seconds=3600 * now.hour + 60 * now.minute + now.second)


def status(book: Book, nanosecond: int, change_reason: int = 0) -> Message:
    return messages.SymbolStatus(
        nanosecond=nanosecond,
        instrument_id=book.listing.id,
        trading_status=TRADING_STATUS[book.phase],
        session_change_reason=change_reason,
    )


def trade_reporting_open(book: Book, nanosecond: int) -> Message:
    """The same letter as continuous trading, for another book (5.1.2)."""
    return messages.SymbolStatus(
        nanosecond=nanosecond, instrument_id=book.listing.id, trading_status="T", book_type=messages.OFF_BOOK
    )


def fx_auction_status(book: Book, nanosecond: int) -> Message:
    """In the values of version 4.07, since 3.10 has none for this book."""
    return messages.SymbolStatus(
        nanosecond=nanosecond,
        instrument_id=book.listing.id,
        trading_status="Z" if book.fx_auction else "c",
        book_type=messages.FX_AUCTION,
    )


def added(order: Order, nanosecond: int) -> Message:
    price = order.terms.price
    if order.attribution and price is not None:
        return messages.AddAttributedOrder(
            nanosecond=nanosecond,
            order_id=order.public_id,
            side=_SIDE[order.terms.side],
            quantity=order.shown,
            instrument_id=order.instrument_id,
            price=price,
            attribution=order.attribution,
        )
    return messages.AddOrder(
        nanosecond=nanosecond,
        order_id=order.public_id,
        side=_SIDE[order.terms.side],
        quantity=order.shown,
        instrument_id=order.instrument_id,
        price=price or 0,
        flags=messages.MARKET_ORDER if price is None else 0,
    )


def modified(change: Modified, nanosecond: int) -> Message:
    return messages.OrderModified(
        nanosecond=nanosecond,
        order_id=change.order.public_id,
        new_quantity=change.order.shown,
        new_price=change.order.terms.price or 0,
        flags=messages.PRIORITY_RETAINED if change.kept_priority else 0,
    )


def executed(change: Executed, nanosecond: int) -> Message:
    return _converted(_executed(change, nanosecond), change.trade)


def _executed(change: Executed, nanosecond: int) -> Message:
    """The price is given where it may not be the order's, and an auction prints once by itself (5.2.6)."""
    order, trade = change.order, change.trade
    if trade.phase is Phase.TRADING and trade.price == order.terms.price:
        return messages.OrderExecuted(
            nanosecond=nanosecond,
            order_id=order.public_id,
            executed_quantity=change.quantity,
            trade_id=trade.id,
        )
    return messages.OrderExecutedWithPrice(
        nanosecond=nanosecond,
        order_id=order.public_id,
        executed_quantity=change.quantity,
        display_quantity=order.shown,
        trade_id=trade.id,
        printable="N" if trade.kind is TradeKind.AUCTION else "Y",
        price=trade.price,
    )


def printed(trade: Trade, nanosecond: int) -> Message:
    """For a trade that no visible order's execution has told of (5.4)."""
    return _converted(_printed(trade, nanosecond), trade)


def _printed(trade: Trade, nanosecond: int) -> Message:
    in_fx_auction = trade.phase is Phase.FX_AUCTION
    if trade.kind is TradeKind.AUCTION and not in_fx_auction:
        return messages.AuctionTrade(
            nanosecond=nanosecond,
            quantity=min(trade.quantity, UINT32_MAX),
            instrument_id=trade.instrument_id,
            price=trade.price,
            trade_id=trade.id,
            auction_type=_AUCTION_TYPE[trade.phase],
        )
    if trade.kind is TradeKind.OFF_BOOK:
        return messages.OffBookTrade(
            nanosecond=nanosecond,
            executed_quantity=trade.quantity,
            instrument_id=trade.instrument_id,
            price=trade.price,
            trade_id=trade.id,
            off_book_trade_type=_BLOCK_TRADE,
            trade_time=clock_time(trade.time),
            trade_date=f"{trade.time:%Y%m%d}",
        )
    return messages.Trade(
        nanosecond=nanosecond,
        executed_quantity=min(trade.quantity, UINT32_MAX),
        instrument_id=trade.instrument_id,
        price=trade.price,
        trade_id=trade.id,
        sub_book=messages.FX_AUCTION if in_fx_auction else _SUB_BOOK.get(trade.kind, messages.REGULAR),
        flags=messages.FX_AUCTION_TRADE if in_fx_auction else _FLAGS.get(trade.kind, 0),
        trade_sub_type=f"{trade.sub_type:04d}" if trade.sub_type else "",
    )


def broken(trade: Trade, nanosecond: int) -> Message:
    return messages.TradeBreak(nanosecond=nanosecond, trade_id=trade.id, trade_type=_BROKEN_TYPE.get(trade.kind, "T"))


def _converted(message: _MessageT, trade: Trade) -> _MessageT:
    premium, volatility, future = trade.conversion
    if not future:
        return message
    return replace(message, last_opt_px=premium, volatility=volatility, underlying_reference_price=future)


def recovered(trade: Trade, nanosecond: int, *, cancellation: bool) -> Message:
    off_book = trade.kind is TradeKind.OFF_BOOK
    message = messages.RecoveryTrade(
        nanosecond=nanosecond,
        executed_quantity=min(trade.quantity, UINT32_MAX),
        instrument_id=trade.instrument_id,
        price=trade.price,
        trade_id=trade.id,
        auction_type=_AUCTION_TYPE[trade.phase] if trade.kind is TradeKind.AUCTION else "",
        off_book_trade_type=_BLOCK_TRADE if off_book else "",
        trade_time=clock_time(trade.time),
        trade_date=f"{trade.time:%Y%m%d}" if off_book else "",
        action_type="C" if cancellation else "N",
        sub_book=_SUB_BOOK.get(trade.kind, messages.REGULAR),
        flags=_FLAGS.get(trade.kind, 0),
    )
    return _converted(message, trade)


def auction_info(book: Book, nanosecond: int) -> Message:
    price, volume = book.indication or (0, 0)
    return messages.AuctionInfo(
        nanosecond=nanosecond,
        paired_quantity=min(volume, UINT32_MAX),
        imbalance_direction="" if volume else "O",
        instrument_id=book.listing.id,
        price=price,
        auction_type=_AUCTION_TYPE[book.phase],
    )


def top_of_book(book: Book, side: Side, nanosecond: int) -> Message:
    orders = book.side(side)
    best = orders.queues[orders.prices[0]] if orders.prices else []
    return messages.TopOfBook(
        nanosecond=nanosecond,
        instrument_id=book.listing.id,
        action=1 if best or orders.at_market else 2,
        side=_SIDE[side],
        price=orders.best or 0,
        quantity=min(sum(order.shown for order in best), UINT32_MAX),
        market_order_quantity=min(sum(order.shown for order in orders.at_market), UINT32_MAX),
    )


def news(announcement: Announcement, nanosecond: int) -> Message:
    return messages.News(
        nanosecond=nanosecond,
        time=clock_time(announcement.time),
        urgency=2,
        headline=announcement.headline,
        text=announcement.text,
        instruments=announcement.symbol,
    )
