"""The engine's books and trades, as MITCH messages. Each takes the nanosecond that it is stamped with."""

from collections.abc import Iterator
from datetime import datetime

from protocol.mitch import messages
from protocol.mitch.framing import Message
from protocol.model.day import clock_time
from protocol.model.instrument import Phase
from protocol.model.price import divide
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
_REGULAR_AND_OFF_BOOK = 0x03
_BLOCK_TRADE = "2001"
_NOT_SET = -(10**8)
_UINT32_MAX = 2**32 - 1
_INT64_MAX = 2**63 - 1


def time(now: datetime) -> messages.Time:
    return messages.Time(seconds=3600 * now.hour + 60 * now.minute + now.second)


def directory(book: Book, nanosecond: int) -> Message:
    listing = book.listing
    return messages.SymbolDirectory(
        nanosecond=nanosecond,
        instrument_id=listing.id,
        isin=listing.isin,
        symbol=listing.symbol,
        tidm=listing.name,
        segment=listing.segment,
        previous_close_price=book.tape.previous_close,
        sub_book=_REGULAR_AND_OFF_BOOK,
    )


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


def added(order: Order, nanosecond: int) -> Message:
    price = order.terms.price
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
    """Outside continuous trading the price is given, and an auction prints once by itself (5.2.6)."""
    order, trade = change.order, change.trade
    if trade.phase is Phase.TRADING:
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
    if trade.kind is TradeKind.AUCTION:
        return messages.AuctionTrade(
            nanosecond=nanosecond,
            quantity=min(trade.quantity, _UINT32_MAX),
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
        executed_quantity=trade.quantity,
        instrument_id=trade.instrument_id,
        price=trade.price,
        trade_id=trade.id,
        flags=messages.CROSS_TRADE if trade.kind is TradeKind.CROSS else 0,
    )


def recovered(trade: Trade, nanosecond: int, *, cancellation: bool) -> Message:
    off_book = trade.kind is TradeKind.OFF_BOOK
    return messages.RecoveryTrade(
        nanosecond=nanosecond,
        executed_quantity=min(trade.quantity, _UINT32_MAX),
        instrument_id=trade.instrument_id,
        price=trade.price,
        trade_id=trade.id,
        auction_type=_AUCTION_TYPE[trade.phase] if trade.kind is TradeKind.AUCTION else "",
        off_book_trade_type=_BLOCK_TRADE if off_book else "",
        trade_time=clock_time(trade.time),
        trade_date=f"{trade.time:%Y%m%d}" if off_book else "",
        action_type="C" if cancellation else "N",
        sub_book=messages.OFF_BOOK if off_book else messages.REGULAR,
        flags=messages.CROSS_TRADE if trade.kind is TradeKind.CROSS else 0,
    )


def auction_info(book: Book, nanosecond: int) -> Message:
    price, volume = book.indication or (0, 0)
    return messages.AuctionInfo(
        nanosecond=nanosecond,
        paired_quantity=min(volume, _UINT32_MAX),
        imbalance_direction="" if volume else "O",
        instrument_id=book.listing.id,
        price=price,
        auction_type=_AUCTION_TYPE[book.phase],
    )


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
        price=book.tape.close or _NOT_SET,
        open_close_indicator="A",
    )


def extended_statistics(book: Book, nanosecond: int) -> Message:
    tape = book.tape
    # Statistics are rounded down to three decimals (5.6), and turnover is carried with four (8.9.19).
    vwap = tape.turnover // tape.volume // 10**5 * 10**5 if tape.volume else _NOT_SET
    return messages.ExtendedStatistics(
        nanosecond=nanosecond,
        instrument_id=book.listing.id,
        high_price=tape.high or _NOT_SET,
        low_price=tape.low or _NOT_SET,
        vwap=vwap,
        volume=min(tape.volume, _UINT32_MAX),
        turnover=min(divide(tape.turnover, 10**4), _INT64_MAX) if tape.volume else _NOT_SET,
        number_of_trades=tape.count,
        notional_exposure=_NOT_SET,
        notional_delta_exposure=_NOT_SET,
        open_interest=_NOT_SET,
    )


def statistics(book: Book, nanosecond: int) -> Iterator[Message]:
    """All that there are, which before the first trade is none (7.1.2.8)."""
    if book.tape.first:
        yield opening_price(book.tape.first, nanosecond)
        yield extended_statistics(book, nanosecond)
    if book.tape.close:
        yield closing_price(book, nanosecond)


def top_of_book(book: Book, side: Side, nanosecond: int) -> Message:
    orders = book.side(side)
    best = orders.queues[orders.prices[0]] if orders.prices else []
    return messages.TopOfBook(
        nanosecond=nanosecond,
        instrument_id=book.listing.id,
        action=1 if best or orders.at_market else 2,
        side=_SIDE[side],
        price=orders.best or 0,
        quantity=min(sum(order.shown for order in best), _UINT32_MAX),
        market_order_quantity=min(sum(order.shown for order in orders.at_market), _UINT32_MAX),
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
