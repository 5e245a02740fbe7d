"""Whether the equity files make sense together."""

from protocol.daily.day_set import DaySet, Problem
from protocol.daily.equity import EquityInstrument, TradingParameters


def problems_in(day_set: DaySet) -> list[Problem]:
    if TradingParameters not in day_set.tables:
        return []
    known = {"", *(row.object_id for row in day_set[TradingParameters])}
    reason = "TradingParameters.csv has no such row. Fetch the whole set again."
    named = dict.fromkeys(row.trading_parameters for row in day_set[EquityInstrument])
    return [
        Problem("InstrumentsEquity.csv", 0, "trading_parameters", name, reason) for name in named if name not in known
    ]
