"""What can be traded, and on what terms (9.3 to 9.5, 9.7, 9.8, 9.21, 10.2.1)."""

from typing import Annotated

from protocol.layout import Filler, Int16, Int32, UInt8
from protocol.nutron.body import Body, Nested
from protocol.nutron.fields import Char, ContractName, Date, Flag, Number, Pascal, Price, Reference


class Figures(Body):
    """9.8. The day's statistics at the time of the download, as the exchange's own screen would print them."""

    buy_quantity: Annotated[str, Pascal(8)] = ""
    buy_price: Annotated[str, Pascal(8)] = ""
    sell_price: Annotated[str, Pascal(8)] = ""
    sell_quantity: Annotated[str, Pascal(8)] = ""
    change: Annotated[str, Pascal(8)] = ""
    last_trade_time: Annotated[str, Pascal(8)] = ""
    last_trade_price: Annotated[str, Pascal(8)] = ""
    high: Annotated[str, Pascal(8)] = ""
    low: Annotated[str, Pascal(8)] = ""
    volume: Annotated[str, Pascal(8)] = ""


class MarketDisplay(Body, kind=1):
    """9.8. One for each contract that can be traded today."""

    display_sequence: Int32 = 0
    contract: ContractName = ""
    display: Annotated[Figures, Nested(Figures)] = Figures()
    open_price: Number = 0
    instrument_sequence: Int32 = 0
    date_sequence: Int32 = 0
    strike_sequence: Int32 = 0
    second_instrument_sequence: Int32 = 0
    second_date_sequence: Int32 = 0
    first_traded_price: Number = 0
    unused_1: Annotated[None, Filler(42)] = None


class Instrument(Body, kind=2):
    """9.3. The market, shard and type are typed as characters there, but are numbers."""

    instrument_sequence: Int32 = 0
    unused_1: Annotated[None, Filler(4)] = None
    instrument_group_sequence: Int32 = 0
    future_fee_sequence: Int32 = 0
    option_fee_sequence: Int32 = 0
    delivery_fee_sequence: Int32 = 0
    market_number: UInt8 = 0
    market_shard_number: UInt8 = 0
    instrument_name: Annotated[str, Pascal(5)] = ""
    instrument_type_number: UInt8 = 0
    isin_code: Annotated[str, Pascal(13)] = ""
    description: Annotated[str, Pascal(62)] = ""
    on_screen: Flag = False
    first_trade_reference: Reference = ""
    minimum_initiation_fee: Number = 0
    display_name: Annotated[str, Pascal(30)] = ""
    unused_2: Annotated[None, Filler(20)] = None
    issue_date: Date = None
    zero_fee_auto_close_trades: Flag = False
    unused_3: Annotated[None, Filler(1)] = None
    apply_mtm_after_expiry: Flag = False
    dividend_paid: Flag = False
    underlying: Int32 = 0
    options_exercise_is_percentage: Flag = False
    options_exercise_cost: Number = 0
    group_margin: Number = 0
    vat: Flag = False
    settlement_margin: Number = 0
    physical_settlement: Flag = False
    group_description: Annotated[str, Pascal(60)] = ""
    top_40: Flag = False
    top_100: Flag = False


class ContractDate(Body, kind=3):
    """9.4. One expiry of an instrument. The nominal is a contract's size, and the price interval its tick."""

    instrument_sequence: Int32 = 0
    date_sequence: Int32 = 0
    expiry_date: Date = None
    expiry_months: Int16 = 0
    valuation_date: Date = None
    nominal: Number = 0
    strike_interval: Number = 0
    strike_interval_off_screen: Number = 0
    spread_margin: Number = 0
    lot_size: Int32 = 0
    option_lot_size: Int32 = 0
    big_depth: UInt8 = 0
    price_or_rate: Char = ""
    max_change: Number = 0
    max_days_move: Number = 0
    max_gap: Number = 0
    multiple_option_expiries_allowed: Flag = False
    unused_1: Annotated[None, Filler(1)] = None
    options_allowed: Flag = False
    deltas_allowed: Flag = False
    spreads_allowed: Flag = False
    dynamic_max_day_move: Number = 0
    dynamic_max_day_move_percentage: Number = 0
    max_day_move_percentage: Number = 0
    initial_margin: Number = 0
    quote_format: Annotated[str, Pascal(12)] = ""
    price_format: Annotated[str, Pascal(12)] = ""
    unused_2: Annotated[None, Filler(26)] = None
    clearance_date: Date = None
    vsr: Number = 0
    rpve: Number = 0
    options_tradable_on_screen: Flag = False
    options_tradable_report_only: Flag = False
    futures_tradable_on_screen: Flag = False
    futures_tradable_report_only: Flag = False
    unused_3: Annotated[None, Filler(12)] = None
    minimum_report_only_volume: Int32 = 0
    price_interval: Number = 0
    all_or_nothing_allowed: Flag = False
    at_best_orders_allowed: Flag = False
    stop_orders_allowed: Flag = False
    iceberg_orders_allowed: Flag = False
    hold_over_orders_allowed: Flag = False
    at_close_orders_allowed: Flag = False
    unused_4: Annotated[None, Filler(8)] = None
    future_anonymous: Flag = False
    option_anonymous: Flag = False
    silo_certificate_anonymous: Flag = False
    silo_certificate_auction_bid_interval: Number = 0


class Strike(Body, kind=4):
    """9.5"""

    strike_sequence: Int32 = 0
    date_sequence: Int32 = 0
    strike: Price = 0
    strike_expiry_date: Date = None
    deltas: Flag = False
    call_or_put: Char = ""
    unused_1: Annotated[None, Filler(16)] = None


class Holiday(Body, kind=18):
    """9.7"""

    holiday_sequence: Int32 = 0
    centre_code: Annotated[str, Pascal(6)] = ""
    holiday_date: Date = None


class EquityInstrument(Body, kind=29):
    """10.2.1. A share whose future can be quoted automatically."""

    equity_sequence: Int32 = 0
    sets_code: Annotated[str, Pascal(4)] = ""


class CustomFuture(Body, kind=63):
    """9.21. One constituent of a custom future."""

    instrument_sequence: Int32 = 0
    date_sequence: Int32 = 0
    underlying_instrument_sequence: Int32 = 0
    underlying_date_sequence: Int32 = 0
    weight: Number = 0
