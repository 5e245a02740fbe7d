"""The equity reference files: comma-separated, with no header row (Reference Data 5.2)."""

from datetime import date, time
from decimal import Decimal
from typing import Annotated, ClassVar, TypeAlias

from protocol.daily.fields import Form, Row

Whole: TypeAlias = int | None
Number: TypeAlias = Decimal | None
Switch: TypeAlias = Annotated[int | None, Form(values=range(2))]
"""0 or 1: no or yes, or disabled or enabled, unless the field says otherwise."""
OneOfThree: TypeAlias = Annotated[int | None, Form(values=range(3))]
CompactDate: TypeAlias = Annotated[date | None, Form(compact=True)]


class CalendarEntry(Row, frozen=True, kw_only=True):
    """5.2.1"""

    title: ClassVar = "CalendarEntries"
    key: ClassVar = ("table_id", "calendar_date")

    table_id: str
    calendar_date: date
    description: str = ""
    trading_allowed: Annotated[int, Form(values=range(2))]
    early_close: Switch = None
    futures_close_out_day: Switch = None


class CorporateAction(Row, frozen=True, kw_only=True):
    """5.2.2"""

    title: ClassVar = "CorporateActionIndicatorTableEntries"

    instrument_ca_table_id: str
    ex_marker_id: str
    effective_from_date: CompactDate = None
    effective_to_date: CompactDate = None


class Currency(Row, frozen=True, kw_only=True):
    """5.2.3"""

    title: ClassVar = "Currencies"
    key: ClassVar = ("currency_id",)

    currency_id: str
    description: str = ""


class ExMarker(Row, frozen=True, kw_only=True):
    """5.2.4. Type 0 is an ex-marker, and 1 an annotation."""

    title: ClassVar = "ExMarkers"
    key: ClassVar = ("ex_marker_id",)

    ex_marker_id: str
    ex_marker_type: Annotated[int, Form(values=range(2))]
    description: str = ""


class Firm(Row, frozen=True, kw_only=True):
    """5.2.5"""

    title: ClassVar = "Firms"
    key: ClassVar = ("broker_id", "exchange_code")

    broker_id: str
    description: str = ""
    member_alpha_code: str = ""
    exchange_code: str = ""
    reserved_1: str = ""


class EquityInstrument(Row, frozen=True, kw_only=True):
    """5.2.6. The statuses are active, suspended, inactive and halted."""

    title: ClassVar = "InstrumentsEquity"
    key: ClassVar = ("instrument_id",)

    symbol: str
    instrument_id: int
    security_description: str = ""
    market_id: str = ""
    isin: str = ""
    reference_price: Number = None
    trading_currency: str = ""
    segment: str = ""
    instrument_status: Annotated[int | None, Form(values=range(4))] = None
    trading_parameters: str = ""
    post_trade_parameters: str = ""
    bt_op_min_value: Number = None
    min_reserve_size: Number = None
    calendar_id: str = ""
    corporate_action_indicator: str = ""
    tidm: str = ""
    price_improve_tks: Number = None
    fco_trading_cycle_id: str = ""
    instrument_type: str = ""
    shares_in_issue: Whole = None


class Market(Row, frozen=True, kw_only=True):
    """5.2.7. Status 1 is suspended."""

    title: ClassVar = "Markets"
    key: ClassVar = ("market_id",)

    market_id: str
    time_zone_id: str = ""
    start_time: time | None = None
    end_time: time | None = None
    status: Switch = None
    calendar_id: str = ""
    auto_start: Switch = None
    halt_reason_table: str = ""
    early_end_time: time | None = None


class _OrderBook(Row, frozen=True, kw_only=True):
    key: ClassVar = ("instrument_id",)

    instrument_id: int
    standard_trading_cycle_id: str = ""
    early_closing_trading_cycle_id: str = ""


class NormalOrderBook(_OrderBook, frozen=True, kw_only=True):
    """5.2.8"""

    title: ClassVar = "NormalOrderBooks"

    futures_close_out: str = ""


class OffBookOrderBook(_OrderBook, frozen=True, kw_only=True):
    """5.2.8. Its fourth field is struck out."""

    title: ClassVar = "OffBookOrderBooks"


class PostTradeParameters(Row, frozen=True, kw_only=True):
    """5.2.9. Policy 0 is binary."""

    title: ClassVar = "PostTradeParameters"
    key: ClassVar = ("object_id",)

    object_id: str
    off_book_max_qty: Whole = None
    trade_types: str = ""
    trade_reporting_policy: Switch = None
    off_book_min_qty: Whole = None
    off_book_min_value: Number = None


class Segment(Row, frozen=True, kw_only=True):
    """5.2.10. Status 1 is suspended."""

    title: ClassVar = "Segments"
    key: ClassVar = ("object_id",)

    object_id: str
    description: str = ""
    status: Switch = None


class SessionParameterEntry(Row, frozen=True, kw_only=True):
    """5.2.11"""

    title: ClassVar = "SessionParameterEntries"
    key: ClassVar = ("table_id", "trading_session_id")

    table_id: str
    trading_session_id: Annotated[int, Form(values=range(17))]
    static_circuit_breaker: Number = None
    dynamic_circuit_breaker: Number = None
    static_cb_tks: Whole = None
    dynamic_cb_tks: Whole = None
    market_order_ext: Whole = None
    market_order_ext_duration: Whole = None
    price_mon_ext: Whole = None
    price_mon_ext_duration: Whole = None


class SessionReason(Row, frozen=True, kw_only=True):
    """5.2.12"""

    title: ClassVar = "SessionReason"
    key: ClassVar = ("table_id", "reason_code")

    table_id: str
    reason_code: int
    reason: str = ""


class TickStructure(Row, frozen=True, kw_only=True):
    """5.2.13. A price with just this many decimals is taken even off the tick."""

    title: ClassVar = "TickStructures"
    key: ClassVar = ("table_id",)

    table_id: str
    description: str = ""
    decimals: Whole = None


class TickStructureEntry(Row, frozen=True, kw_only=True):
    """5.2.14"""

    title: ClassVar = "TickStructureEntries"
    key: ClassVar = ("table_id", "min_value")

    table_id: str
    min_value: Decimal
    max_value: Number = None
    tick_value: Decimal


class TimeZone(Row, frozen=True, kw_only=True):
    """5.2.15. The offset is in minutes."""

    title: ClassVar = "TimeZones"
    key: ClassVar = ("time_zone_id",)

    time_zone_id: str
    zone_name: str = ""
    offset: Whole = None
    custom: Switch = None


class TradeTypeEntry(Row, frozen=True, kw_only=True):
    """5.2.16"""

    title: ClassVar = "TradeTypeEntries"
    key: ClassVar = ("table_id", "short_code")

    table_id: str
    short_code: str
    description: str = ""
    update_statistics: Switch = None
    capacity_a_a: Switch = None
    capacity_p_p: Switch = None
    capacity_a_p: Switch = None
    capacity_p_a: Switch = None
    trade_reporting_model: Annotated[int | None, Form(values=range(1, 4))] = None
    publish_indicator: Switch = None
    trade_sub_type_value: str = ""


class TradingParameters(Row, frozen=True, kw_only=True):
    """5.2.17. A GFA or GFX policy of 2 is "none"."""

    title: ClassVar = "TradingParameters"
    key: ClassVar = ("object_id",)

    object_id: str
    tick_structure_id: str = ""
    stop_orders: Switch = None
    session_parameter: str = ""
    max_order_duration: Whole = None
    iap_policy: OneOfThree = None
    first_iap_frequency: Whole = None
    second_iap_start_time: Whole = None
    second_iap_frequency: Whole = None
    opening_price_convention: Annotated[int | None, Form(values=range(4))] = None
    primary_closing_price_convention: Annotated[int | None, Form(values=range(6))] = None
    secondary_closing_price_convention: Annotated[int | None, Form(values=range(5))] = None
    closing_price_duration: Whole = None
    maximum_random_duration: Number = None
    """Typed as a whole number, and described with fractions."""
    minimum_auction_volume: Whole = None
    cb_remainder_policy: Switch = None
    cb_trigger_session: Switch = None
    auto_resume_duration: Whole = None
    halt_resume_policy: Switch = None
    halt_resume_session: Switch = None
    halt_resume_duration: Whole = None
    early_close_threshold: Whole = None
    lot_size: Number = None
    max_qty: Number = None
    minimum_size: Number = None
    gfa_policy: OneOfThree = None
    stat_ref_price_policy: Switch = None
    cb_alert_percentage: Number = None
    cb_alert_tks: Whole = None
    static_cb_percentage: Number = None
    dynamic_cb_percentage: Number = None
    static_cb_tks: Whole = None
    dynamic_cb_tks: Whole = None
    ioc_orders: Switch = None
    gtd_orders: Switch = None
    gtc_orders: Switch = None
    gtt_orders: Switch = None
    fok_orders: Switch = None
    opg_orders: Switch = None
    atc_orders: Switch = None
    cpx_orders: Switch = None
    stats_update_on_trade_adjust: OneOfThree = None
    new_orders_during_cpp: Switch = None
    iceberg_orders: Switch = None
    reserved_3: str = ""
    reserved_4: Number = None
    reserved_5: str = ""
    reserved_6: str = ""
    reserved_7: str = ""
    gdx_orders: Switch = None
    cpp_duration: Whole = None
    cpx_duration: Whole = None
    market_orders_in_auction: Switch = None
    cross_orders: Switch = None
    cb_cross_policy: Switch = None
    eod_vol_auc_duration: Whole = None
    pegged_orders: Switch = None
    gfx_policy: OneOfThree = None
    market_orders: Switch = None
    ref_price_allowance: Number = None


class SectorInstrument(Row, frozen=True, kw_only=True):
    """5.2.18"""

    title: ClassVar = "SectorInstrument"
    key: ClassVar = ("instrument_id", "trading_sector_code")

    instrument_id: int
    symbol: str = ""
    trading_sector_code: str = ""
    trading_sector_name: str = ""


class Index(Row, frozen=True, kw_only=True):
    """5.2.19"""

    title: ClassVar = "Indices"
    key: ClassVar = ("index_code",)

    index_code: str
    index_short_name: str = ""
    index_long_name: str = ""


class WarrantDetail(Row, frozen=True, kw_only=True):
    """5.2.20"""

    title: ClassVar = "WarrantsDetail"
    key: ClassVar = ("instrument_id",)

    instrument_id: int
    symbol: str = ""
    strike_price: Number = None
    expiry_date: date | None = None
    cover_ratio: str = ""
    warrant_style_code: str = ""
    underlying_type_code: str = ""
    stop_loss: Number = None
    barrier_level: Number = None
    underlying_security: str = ""


LAYOUTS: tuple[type[Row], ...] = (
    *(CalendarEntry, CorporateAction, Currency, ExMarker, Firm, EquityInstrument, Market, NormalOrderBook),
    *(OffBookOrderBook, PostTradeParameters, Segment, SessionParameterEntry, SessionReason, TickStructure),
    *(TickStructureEntry, TimeZone, TradeTypeEntry, TradingParameters, SectorInstrument, Index, WarrantDetail),
)
