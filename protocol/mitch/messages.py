"""The application messages (8.9). Tail fields are those of derivative groups and of version 4.07."""

from typing import Annotated

from protocol.layout import Catalogue, DoesNotFitError, Filler, Fixed, Price, UInt8, UInt32, UInt64, Wire
from protocol.mitch import admin
from protocol.mitch.framing import Message, alpha


class _Digit(Wire):
    """A Byte that holds a digit: written as its ASCII character (8.4), and read as that or as the number."""

    def read(self, raw: int) -> int:
        return raw - 0x30 if 0x30 <= raw <= 0x39 else raw

    def write(self, value: int) -> int:
        if not 0 <= value <= 9:
            raise DoesNotFitError(f"{value} is not one digit")
        return value + 0x30


Byte = Annotated[str, alpha(1)]
Digit = Annotated[int, _Digit("B")]
Code = Annotated[str, alpha(4)]
Date = Annotated[str, alpha(8)]
TimeOfDay = Annotated[str, alpha(8)]
Symbol = Annotated[str, alpha(25)]
Reserved = Annotated[None, Filler(2)]

# Sub Book, and Symbol Status's Book Type, where they are numbers.
REGULAR = 1
OFF_BOOK = 2
NEGOTIATED = 11
FX_AUCTION = 51

# Bits of the various Flags fields.
REGULAR_BIT = 0x01
OFF_BOOK_BIT = 0x02
NEGOTIATED_BIT = 0x40
FX_AUCTION_BIT = 0x80
INVERSE_BOOK = 0x01
PRIORITY_RETAINED = 0x01
LEG_TRADE = 0x01
CROSS_TRADE = 0x02
FX_AUCTION_TRADE = 0x04
MARKET_ORDER = 0x10
BULLETIN_BOARD = 0x20

CLEARED = -9_223_372_036_754_775_808
"""A statistic that has no value, where one below zero could be real (5.6)."""


class Time(Message, kind=b"T"):
    """8.9.1. Seconds since midnight, SAST."""

    seconds: UInt32


class SystemEvent(Message, kind=b"S"):
    """8.9.2"""

    nanosecond: UInt32 = 0
    event_code: Byte


class SymbolDirectory(Message, kind=b"R"):
    """8.9.3. On equity groups it ends after the corporate action."""

    nanosecond: UInt32 = 0
    instrument_id: UInt32
    reserved: Reserved = None
    symbol_status: Byte = ""
    isin: Annotated[str, alpha(12)] = ""
    symbol: Symbol
    tidm: Annotated[str, alpha(12)] = ""
    segment: Annotated[str, alpha(6)]
    previous_close_price: Price = 0
    expiration_date: Date = ""
    underlying: Symbol = ""
    strike_price: Price = 0
    option_type: Byte = ""
    issuer: Annotated[str, alpha(6)] = ""
    issue_date: Date = ""
    coupon: Price = 0
    flags: UInt8 = 0
    sub_book: UInt8 = REGULAR_BIT
    corporate_action: Annotated[str, alpha(189)] = ""
    leg_1_symbol: Symbol | None = None
    leg_2_symbol: Symbol | None = None
    contract_multiplier: Price | None = None
    settlement_method: Byte | None = None
    instrument_sub_category: Annotated[str, alpha(30)] | None = None
    exercise_style: Byte | None = None


class SymbolStatus(Message, kind=b"H"):
    """8.9.4"""

    nanosecond: UInt32 = 0
    instrument_id: UInt32
    reserved: Reserved = None
    trading_status: Byte
    flags: UInt8 = 0
    reason: Code = ""
    session_change_reason: UInt8 = 0
    new_end_time: TimeOfDay = ""
    book_type: UInt8 = REGULAR


class WideSymbolStatus(SymbolStatus):
    """Version 4.07 adds milliseconds to the end time, which moves the book type."""

    new_end_time: Annotated[str, alpha(12)] = ""


class AddOrder(Message, kind=b"A"):
    """8.9.5"""

    nanosecond: UInt32 = 0
    order_id: UInt64
    side: Byte
    quantity: UInt32
    instrument_id: UInt32
    reserved: Reserved = None
    price: Price
    flags: UInt8 = 0


class AddAttributedOrder(Message, kind=b"F"):
    """8.9.6"""

    nanosecond: UInt32 = 0
    order_id: UInt64
    side: Byte
    quantity: UInt32
    instrument_id: UInt32
    price: Price
    attribution: Annotated[str, alpha(11)]
    flags: UInt8 = REGULAR_BIT


class OrderDeleted(Message, kind=b"D"):
    """8.9.7"""

    nanosecond: UInt32 = 0
    order_id: UInt64


class OrderModified(Message, kind=b"U"):
    """8.9.8"""

    nanosecond: UInt32 = 0
    order_id: UInt64
    new_quantity: UInt32
    new_price: Price
    flags: UInt8 = 0


class OrderBookClear(Message, kind=b"y"):
    """8.9.9. Book type 0 is order by order, and 1 is top of book."""

    nanosecond: UInt32 = 0
    instrument_id: UInt32
    sub_book: UInt8 = REGULAR
    book_type: Digit = 0


class OrderExecuted(Message, kind=b"E"):
    """8.9.10"""

    nanosecond: UInt32 = 0
    order_id: UInt64
    executed_quantity: UInt32
    trade_id: UInt64
    last_opt_px: Price = 0
    volatility: Price = 0
    underlying_reference_price: Price = 0


class OrderExecutedWithPrice(Message, kind=b"C"):
    """8.9.11"""

    nanosecond: UInt32 = 0
    order_id: UInt64
    executed_quantity: UInt32
    display_quantity: UInt32
    trade_id: UInt64
    printable: Byte
    price: Price
    last_opt_px: Price = 0
    volatility: Price = 0
    underlying_reference_price: Price = 0


class Trade(Message, kind=b"P"):
    """8.9.12"""

    nanosecond: UInt32 = 0
    executed_quantity: UInt32
    instrument_id: UInt32
    reserved: Reserved = None
    price: Price
    trade_id: UInt64
    sub_book: UInt8 = REGULAR
    flags: UInt8 = 0
    trade_sub_type: Code = ""
    last_opt_px: Price = 0
    volatility: Price = 0
    underlying_reference_price: Price = 0
    venue_of_execution: Code | None = None
    cancellation_flag: Code | None = None
    amendment_flag: Code | None = None


class AuctionTrade(Message, kind=b"Q"):
    """8.9.13"""

    nanosecond: UInt32 = 0
    quantity: UInt32
    instrument_id: UInt32
    reserved: Reserved = None
    price: Price
    trade_id: UInt64
    auction_type: Byte
    last_opt_px: Price = 0
    volatility: Price = 0
    underlying_reference_price: Price = 0
    cancellation_flag: Code | None = None
    amendment_flag: Code | None = None
    venue_of_execution: Code | None = None


class OffBookTrade(Message, kind=b"x"):
    """8.9.14"""

    nanosecond: UInt32 = 0
    executed_quantity: UInt32
    instrument_id: UInt32
    reserved: Reserved = None
    price: Price
    trade_id: UInt64
    off_book_trade_type: Code
    trade_time: TimeOfDay
    trade_date: Date
    last_opt_px: Price = 0
    volatility: Price = 0
    underlying_reference_price: Price = 0
    cancellation_flag: Code | None = None


class TradeBreak(Message, kind=b"B"):
    """8.9.15. The type is T on book, N off book, or R negotiated."""

    nanosecond: UInt32 = 0
    trade_id: UInt64
    trade_type: Byte


class RecoveryTrade(Message, kind=b"v"):
    """8.9.16. The action is N for a trade, or C for its cancellation."""

    nanosecond: UInt32 = 0
    executed_quantity: UInt32
    instrument_id: UInt32
    reserved: Reserved = None
    price: Price
    trade_id: UInt64
    auction_type: Byte = ""
    off_book_trade_type: Code = ""
    trade_time: TimeOfDay
    trade_date: Date = ""
    action_type: Byte = "N"
    sub_book: UInt8 = REGULAR
    flags: UInt8 = 0
    last_opt_px: Price = 0
    volatility: Price = 0
    underlying_reference_price: Price = 0
    venue_of_execution: Code | None = None
    cancellation_flag: Code | None = None
    amendment_flag: Code | None = None


class AuctionInfo(Message, kind=b"I"):
    """8.9.17. An imbalance direction of O means that there is no indicative price."""

    nanosecond: UInt32 = 0
    paired_quantity: UInt32
    reserved_1: Annotated[None, Filler(4)] = None
    imbalance_direction: Byte = ""
    instrument_id: UInt32
    reserved_2: Reserved = None
    price: Price
    auction_type: Byte


class Statistics(Message, kind=b"w"):
    """8.9.18. The type is O for the opening price, or C for the closing price."""

    nanosecond: UInt32 = 0
    instrument_id: UInt32
    reserved: Reserved = None
    statistic_type: Byte
    price: Price
    open_close_indicator: Byte
    sub_book: UInt8 = REGULAR


class ExtendedStatistics(Message, kind=b"\x80"):
    """8.9.19. A negative value is not set, but for a strategy's prices and an option's Greeks."""

    nanosecond: UInt32 = 0
    instrument_id: UInt32
    high_price: Price
    low_price: Price
    vwap: Price
    volume: UInt32
    turnover: Annotated[int, Fixed(4)]
    number_of_trades: UInt32
    reserved: Annotated[None, Filler(8, b" ")] = None
    sub_book: UInt8 = REGULAR
    notional_exposure: Price
    notional_delta_exposure: Price
    open_interest: Price
    theoretical_price: Price | None = None
    delta: Price | None = None
    gamma: Price | None = None
    vega: Price | None = None
    theta: Price | None = None
    rho: Price | None = None
    volatility: Price | None = None


class News(Message, kind=b"u"):
    """8.9.20. Urgency 0 is regular, 1 high and 2 low."""

    nanosecond: UInt32 = 0
    time: TimeOfDay
    urgency: Digit = 0
    headline: Annotated[str, alpha(100)]
    text: Annotated[str, alpha(750)] = ""
    instruments: Annotated[str, alpha(100)] = ""
    underlyings: Annotated[str, alpha(100)] = ""


class TopOfBook(Message, kind=b"q"):
    """8.9.21. Action 1 updates a side, and 2 deletes it."""

    nanosecond: UInt32 = 0
    instrument_id: UInt32
    reserved_1: Reserved = None
    sub_book: UInt8 = REGULAR_BIT
    action: Digit
    side: Byte
    price: Price
    quantity: UInt32
    market_order_quantity: UInt32 = 0
    reserved_2: Reserved = None
    splits: UInt32 | None = None


CATALOGUE = Catalogue(
    [
        admin.LoginRequest,
        admin.ReplayRequest,
        admin.SnapshotRequest,
        admin.LogoutRequest,
        admin.LoginResponse,
        admin.ReplayResponse,
        admin.SnapshotResponse,
        admin.SnapshotComplete,
        Time,
        SystemEvent,
        SymbolDirectory,
        SymbolStatus,
        WideSymbolStatus,
        AddOrder,
        AddAttributedOrder,
        OrderDeleted,
        OrderModified,
        OrderBookClear,
        OrderExecuted,
        OrderExecutedWithPrice,
        Trade,
        AuctionTrade,
        OffBookTrade,
        TradeBreak,
        RecoveryTrade,
        AuctionInfo,
        Statistics,
        ExtendedStatistics,
        News,
        TopOfBook,
    ]
)
