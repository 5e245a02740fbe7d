"""The equity files that are the same whatever is listed: the market, its members and its codes."""

from collections.abc import Iterator
from datetime import time

from protocol.daily import equity
from protocol.daily.fields import Row
from protocol.venue.daily.calendar import CALENDAR
from protocol.venue.derivatives.makers import OTHER_FIRM
from protocol.venue.parameters import FIRM

MARKET = "JSE"
CENTS = "ZAC"
TRADE_TYPES = "OFF_BOOK"
_ZONE = "SAST"
_HALTS = "HALTS"

_CURRENCIES = {CENTS: "South African cent", "ZAR": "South African rand", "USD": "US dollar"}
_FIRMS = {FIRM: "Practice Securities (Pty) Ltd", OTHER_FIRM: "XYZ Markets, Cape Town"}
_INDICES = (
    ("J200", "Top 40", "Top 40 Index"),
    ("J203", "All Share", "All Share Index"),
    ("J210", "Resources 10", "Resources 10 Index"),
    ("J211", "Industrials 25", "Industrials 25 Index"),
    ("J212", "Financials 15", "Financials 15 Index"),
)
_EX_MARKERS = {"XD": "Ex dividend", "XR": "Ex rights"}
_ANNOTATIONS = {"C": "Under cautionary", "R": "Results overdue"}
_REASONS = {1: "Halted as a rehearsal", 9998: "Partition suspended"}
_TRADES = (("BT", "Block trade", "3001"), ("OP", "Principal trade off the book", "3002"))


def rows() -> Iterator[Row]:
    yield equity.Market(
        market_id=MARKET,
        time_zone_id=_ZONE,
        start_time=time.min,
        end_time=time(23, 59, 59),
        status=0,
        calendar_id=CALENDAR,
        auto_start=1,
        halt_reason_table=_HALTS,
        early_end_time=time(12),
    )
    yield equity.TimeZone(time_zone_id=_ZONE, zone_name="South Africa Standard Time", offset=120, custom=0)
    for code, name in _CURRENCIES.items():
        yield equity.Currency(currency_id=code, description=name)
    for code, name in _FIRMS.items():
        yield equity.Firm(broker_id=code, description=name, member_alpha_code=code, exchange_code=MARKET)
    for code, short, name in _INDICES:
        yield equity.Index(index_code=code, index_short_name=short, index_long_name=name)
    for kind, markers in enumerate((_EX_MARKERS, _ANNOTATIONS)):
        for code, name in markers.items():
            yield equity.ExMarker(ex_marker_id=code, ex_marker_type=kind, description=name)
    for number, reason in _REASONS.items():
        yield equity.SessionReason(table_id=_HALTS, reason_code=number, reason=reason)
    for code, name, sub_type in _TRADES:
        yield equity.TradeTypeEntry(
            table_id=TRADE_TYPES,
            short_code=code,
            description=name,
            update_statistics=0,
            capacity_a_a=int(code == "BT"),
            capacity_p_p=1,
            capacity_a_p=1,
            capacity_p_a=1,
            trade_reporting_model=1,
            publish_indicator=1,
            trade_sub_type_value=sub_type,
        )
