"""Joins the equity reference files into what is known of each share."""

import math
from collections import Counter, defaultdict
from datetime import date
from fractions import Fraction

from msgspec.structs import replace

from protocol.daily import equity
from protocol.daily.day_set import DaySet
from protocol.daily.figures import if_positive, scaled
from protocol.model.almanac import Calendar, CalendarDay, Marker, Rules, ShareFacts, Warrant
from protocol.model.instrument import Instrument, Unit
from protocol.model.terms import OrderType, TimeInForce
from protocol.model.ticks import Band, Ticks

_SWITCHES: dict[str, tuple[OrderType | TimeInForce, ...]] = {
    "stop_orders": (OrderType.STOP, OrderType.STOP_LIMIT),
    "market_orders": (OrderType.MARKET, OrderType.STOP),
    "pegged_orders": (OrderType.PEGGED, OrderType.PEGGED_LIMIT),
    "cross_orders": (OrderType.CROSS,),
    "ioc_orders": (TimeInForce.IOC,),
    "fok_orders": (TimeInForce.FOK,),
    "gtc_orders": (TimeInForce.GTC,),
    "gtd_orders": (TimeInForce.GTD,),
    "gtt_orders": (TimeInForce.GTT,),
    "opg_orders": (TimeInForce.OPG,),
    "atc_orders": (TimeInForce.ATC,),
    "cpx_orders": (TimeInForce.CPX,),
    "gdx_orders": (TimeInForce.GDX,),
}
"""What each switch bars when it is off (5.2.17)."""
_NO_AUCTION = 2
_STYLES = {
    f"{style[0]}{letter}": f"{style} {right}"
    for style in ("American", "European")
    for letter, right in (("C", "call"), ("P", "put"), ("X", "combined"))
}


class Shares:
    def __init__(self, day_set: DaySet) -> None:
        self._instruments, self._warrants = day_set[equity.EquityInstrument], day_set[equity.WarrantDetail]
        self._by_isin = {row.isin: row for row in self._instruments if row.isin}
        self._rules = _rules(day_set)
        self._markets = {row.market_id: row for row in day_set[equity.Market]}
        self._days: defaultdict[str, dict[date, CalendarDay]] = defaultdict(dict)
        for day in day_set[equity.CalendarEntry]:
            flags = (day.trading_allowed, day.early_close)
            self._days[day.table_id][day.calendar_date] = CalendarDay(day.description, *map(bool, flags))
        meanings = {row.ex_marker_id: row.description for row in day_set[equity.ExMarker]}
        self._markers: defaultdict[str, list[Marker]] = defaultdict(list)
        for action in day_set[equity.CorporateAction]:
            code, dates = action.ex_marker_id, (action.effective_from_date, action.effective_to_date)
            self._markers[action.instrument_ca_table_id].append(Marker(code, meanings.get(code, ""), *dates))
        self._sectors: defaultdict[int, list[str]] = defaultdict(list)
        for sector in day_set[equity.SectorInstrument]:
            self._sectors[sector.instrument_id].append(sector.trading_sector_name or sector.trading_sector_code)

    @property
    def main_calendar(self) -> Calendar:
        """That of the market with the most instruments."""
        busiest = Counter((row.market_id, row.calendar_id) for row in self._instruments).most_common(1)
        return self._calendar(*busiest[0][0]) if busiest else self._calendar(min(self._markets, default=""), "")

    def complete(self, share: Instrument) -> Instrument:
        row = self._row(share)
        if row is None:
            return share
        rules = self._rules_of(row)
        close = if_positive(row.reference_price) if share.previous_close is None else share.previous_close
        return replace(
            share,
            name=row.security_description or share.name,
            unit=Unit.RAND if row.trading_currency == "ZAR" else share.unit,
            tick=Ticks(rules.ticks).at(close or 0) if rules.ticks else share.tick,
            tick_bands=rules.ticks if len(rules.ticks) > 1 else (),
            lot=rules.lot,
            previous_close=close,
            order_types=tuple(each for each in share.order_types if each not in rules.barred),
            times_in_force=tuple(each for each in share.times_in_force if each not in rules.barred),
        )

    def facts(self, share: Instrument) -> ShareFacts:
        row = self._row(share)
        if row is None:
            return ShareFacts()
        warrant = self._warrants.of(row.instrument_id)
        return ShareFacts(
            rules=self._rules_of(row),
            calendar=self._calendar(row.market_id, row.calendar_id),
            currency=row.trading_currency,
            least_hidden=math.ceil(row.min_reserve_size or 0),
            markers=tuple(self._markers.get(row.corporate_action_indicator or row.symbol, ())),
            sectors=tuple(self._sectors.get(row.instrument_id, ())),
            warrant=_warrant(warrant) if warrant else None,
        )

    def _row(self, share: Instrument) -> equity.EquityInstrument | None:
        """An id alone is not enough: files from the exchange's test system give the same ids to other shares."""
        row = self._instruments.of(share.id)
        if row and (row.symbol == share.symbol.upper() or (row.isin and row.isin == share.isin)):
            return row
        return self._by_isin.get(share.isin)

    def _rules_of(self, row: equity.EquityInstrument) -> Rules:
        return self._rules.get(row.trading_parameters or row.segment, Rules())

    def _calendar(self, market_id: str, calendar_id: str) -> Calendar:
        market = self._markets.get(market_id)
        name = calendar_id or (market.calendar_id if market else min(self._days, default=""))
        return Calendar(self._days.get(name, {}), market.early_end_time if market else None)


def _rules(day_set: DaySet) -> dict[str, Rules]:
    bands: defaultdict[str, list[Band]] = defaultdict(list)
    for entry in day_set[equity.TickStructureEntry]:
        bands[entry.table_id].append((scaled(entry.min_value), scaled(entry.tick_value)))
    irregular = {row.table_id: row.decimals or 0 for row in day_set[equity.TickStructure]}
    return {
        row.object_id: Rules(
            name=row.object_id,
            ticks=tuple(sorted(bands[row.tick_structure_id])),
            irregular=irregular.get(row.tick_structure_id, 0),
            # Quantities are whole, and the whole multiples of a lot of 2.5 are those of 5.
            lot=Fraction(row.lot_size or 1).numerator,
            least=math.ceil(row.minimum_size or 1),
            most=None if row.max_qty is None else int(row.max_qty),
            longest_life=row.max_order_duration or None,
            barred=_barred(row),
            icebergs=row.iceberg_orders != 0,
            market_orders_in_auction=row.market_orders_in_auction != 0,
        )
        for row in day_set[equity.TradingParameters]
    }


def _barred(row: equity.TradingParameters) -> frozenset[OrderType | TimeInForce]:
    barred = {each for switch, kinds in _SWITCHES.items() if getattr(row, switch) == 0 for each in kinds}
    policies = {TimeInForce.GFA: row.gfa_policy, TimeInForce.GFX: row.gfx_policy}
    return frozenset(barred | {lasts for lasts, policy in policies.items() if policy == _NO_AUCTION})


def _warrant(row: equity.WarrantDetail) -> Warrant:
    return Warrant(
        style=_STYLES.get(row.warrant_style_code, ""),
        underlying=row.underlying_security,
        strike=if_positive(row.strike_price),
        expiry=row.expiry_date,
        cover_ratio=row.cover_ratio,
        barrier=if_positive(row.barrier_level),
        stop_loss=if_positive(row.stop_loss),
    )
