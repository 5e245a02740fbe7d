"""A day's files behind the desk's `Almanac`. A record is decoded when it is first needed."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache

from protocol.daily import equity, statistics
from protocol.daily.contracts import Contracts
from protocol.daily.day_set import DaySet
from protocol.daily.shares import Shares
from protocol.model.almanac import Almanac, ContractFacts, Fixing, Index, Period, ShareFacts, Turnover
from protocol.model.instrument import Instrument, Kind
from protocol.model.margin import Requirement

_REMEMBERED = 4096


class FiledAlmanac(Almanac):
    def __init__(self, day_set: DaySet) -> None:
        self._set = day_set
        self._shares, self._contracts = Shares(day_set), Contracts(day_set)
        self.day = day_set.day
        self.contents = {layout.title: len(table) for layout, table in day_set.tables.items()}
        self.about = {layout.title: layout.about for layout in day_set.tables if layout.about}
        self.calendar = self._shares.main_calendar
        self.indices = [
            Index(row.index_code, row.index_short_name, row.index_long_name) for row in day_set[equity.Index]
        ]
        # The screens ask for these on every frame.
        self._share = lru_cache(_REMEMBERED)(self._shares.facts)
        self._contract = lru_cache(_REMEMBERED)(self._contracts.facts)
        self._requirement = lru_cache(_REMEMBERED)(self._contracts.requirement)

    def complete(self, instrument: Instrument, today: date) -> Instrument:
        if _is_share(instrument):
            return self._shares.complete(instrument)
        if _is_contract(instrument):
            is_tonights = self.day is not None and self.day >= today
            return self._contracts.complete(instrument, is_current=self.is_current(today), is_tonights=is_tonights)
        return instrument

    def share(self, instrument: Instrument) -> ShareFacts:
        return self._share(instrument) if _is_share(instrument) else ShareFacts()

    def contract(self, instrument: Instrument) -> ContractFacts | None:
        return self._contract(instrument) if _is_contract(instrument) else None

    def requirement(self, instrument: Instrument) -> Requirement | None:
        return self._requirement(instrument) if _is_contract(instrument) else None

    def statistics(self, period: Period) -> Iterable[Turnover]:
        return statistics.turnovers(self._set, period)

    def totals(self) -> Sequence[Turnover]:
        return statistics.totals(self._set)

    def rates(self) -> Sequence[Fixing]:
        return statistics.rates(self._set)

    def close_outs(self) -> Sequence[Fixing]:
        return statistics.close_outs(self._set)


def _is_share(instrument: Instrument) -> bool:
    return instrument.kind is Kind.SHARE


def _is_contract(instrument: Instrument) -> bool:
    """One that is known by a code is NUTRON's, and its id is not the one that the files use."""
    return instrument.kind is not Kind.SHARE and not instrument.code
