"""The currency market's statistics, rates and close-out prices, from their records."""

from collections.abc import Iterator

from protocol.daily import currency
from protocol.daily.day_set import DaySet
from protocol.daily.figures import if_given, scaled
from protocol.model.almanac import Fixing, Period, Turnover

_PERIODS: dict[Period, type[currency.MarketStatistics]] = {
    Period.DAY: currency.DailyStatistics,
    Period.WEEK: currency.WeeklyStatistics,
    Period.MONTH: currency.MonthlyStatistics,
}
_CONTRACT_TYPES = {"F": "futures", "Y": "options"}
_RATE_TIMES: dict[type[currency.Rates], str] = {
    currency.MorningRates: "10:00",
    currency.LateMorningRates: "11:30",
    currency.ClosingRates: "end of day",
}
_RATES = {
    "interest_on_initial_margin": "Interest on initial margin",
    "jibar_one_month_yield": "JIBAR 1 month",
    "jibar_three_month_yield": "JIBAR 3 months",
    "jibar_six_month_yield": "JIBAR 6 months",
    "jibar_nine_month_yield": "JIBAR 9 months",
    "jibar_twelve_month_yield": "JIBAR 12 months",
    "jibar_three_month_discount": "JIBAR 3 months, discount",
    "rand_overnight_deposit_rate": "Rand overnight deposit",
    "sarb_interbank_call_rate": "SARB interbank call",
    "call_deposit_index": "Call deposit index",
    "three_month_call_deposit_index": "Call deposit index, 3 months",
    "six_month_call_deposit_index": "Call deposit index, 6 months",
    "twelve_month_call_deposit_index": "Call deposit index, 12 months",
    "stefi": "STeFI",
    "prime_rate": "Prime",
    "cpi": "CPI",
}
_CLOSE_OUTS: dict[type[currency.CurrencyRate], str] = {
    currency.CloseOutPrice: "quarterly close-out",
    currency.DailyCloseOutRate: "daily close-out",
    currency.AfternoonSpot: "afternoon spot",
    currency.MorningSpot: "morning spot",
}


def turnovers(day_set: DaySet, period: Period) -> Iterator[Turnover]:
    return (
        Turnover(
            name=row.contract_code,
            deals=row.deals,
            contracts=row.contracts_traded,
            value=if_given(row.nominal_value),
            open_interest=row.open_interest,
            premium=if_given(row.premium_value),
            delta_value=if_given(
                -abs(row.delta_value) if row.delta_value and row.delta_value_sign == "N" else row.delta_value
            ),
        )
        for row in day_set[_PERIODS[period]]
    )


def totals(day_set: DaySet) -> list[Turnover]:
    by_type = [
        _total(f"{row.instrument_type} {_CONTRACT_TYPES.get(row.contract_type, row.contract_type)}".strip(), row)
        for row in day_set[currency.TypeTotals]
    ]
    whole = [
        _total("whole market", row)._replace(margin=if_given(row.total_margin_on_deposit))
        for row in day_set[currency.OverallTotals]
    ]
    return by_type + whole


def _total(name: str, row: currency.Totals) -> Turnover:
    return Turnover(name, row.total_deals, row.total_contracts, if_given(row.total_value), row.total_open_interest)


def rates(day_set: DaySet) -> list[Fixing]:
    published = [(row, time) for layout, time in _RATE_TIMES.items() for row in day_set[layout]]
    latest = {
        field: Fixing(name, scaled(rate), time, row.run_date)
        for row, time in sorted(published, key=lambda each: each[0].run_date)
        for field, name in _RATES.items()
        if (rate := getattr(row, field)) is not None
    }
    return [latest[field] for field in _RATES if field in latest]


def close_outs(day_set: DaySet) -> list[Fixing]:
    return [
        Fixing(row.currency, scaled(row.rate), kind, row.run_date)
        for layout, kind in _CLOSE_OUTS.items()
        for row in day_set[layout]
        if row.rate is not None
    ]
