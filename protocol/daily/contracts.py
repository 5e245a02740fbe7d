"""Joins the currency-derivative records into what is known of each contract."""

from datetime import date
from typing import Any

from msgspec.structs import replace

from protocol.daily import currency
from protocol.daily.day_set import DaySet
from protocol.daily.figures import if_positive, scaled
from protocol.model.almanac import ContractFacts
from protocol.model.instrument import Instrument, Kind, Unit
from protocol.model.margin import Requirement
from protocol.model.price import Amount, Price

_SCENARIOS = tuple(f"risk_scenario_{number}" for number in range(1, 21))


class Contracts:
    def __init__(self, day_set: DaySet) -> None:
        self._set = day_set

    def complete(self, contract: Instrument, *, is_current: bool, is_tonights: bool) -> Instrument:
        """Old files still know a contract's size, but the feed knows its close better."""
        if contract.kind is Kind.SPREAD:
            return self._spread(contract)
        size, expiry = self._values(currency.RiskParameters, contract, "contract_size", "expiry_date")
        settlement, volatility = self._settlement(contract)
        is_in_volatility, close = contract.unit is Unit.VOLATILITY, settlement
        if is_tonights:
            # Until midnight the day's profit still runs from the settlement before.
            before = self._values(currency.MarkToMarket, contract, "previous_mtm_price", "previous_mtm_volatility")
            close, volatility = map(if_positive, before)
            # The previous close of an option priced in volatility is no premium, so its profit runs from this.
            settlement = (close or settlement) if is_in_volatility else settlement
        if is_in_volatility:
            close = volatility and volatility // 100
        if not is_current and contract.previous_close is not None:
            settlement = close = None
        return replace(
            contract,
            multiplier=if_positive(size) or contract.multiplier,
            expiry=expiry or self._expiry(contract) or contract.expiry,
            settlement=settlement,
            previous_close=close or contract.previous_close,
        )

    def facts(self, contract: Instrument) -> ContractFacts | None:
        settlement, volatility = self._settlement(contract)
        (spot,) = self._values(currency.MarkToMarket, contract, "spot")
        sources = (currency.OpenInterest, currency.TradedStatistics, currency.DailyStatistics)
        counts = (self._values(layout, contract, "open_interest")[0] for layout in sources)
        open_interest = next((count for count in counts if count is not None), None)
        facts = ContractFacts(settlement, volatility, open_interest, if_positive(spot))
        return facts if any(each is not None for each in facts) else None

    def requirement(self, contract: Instrument) -> Requirement | None:
        """The risk parameters come daily, so the fortnightly margin requirements only fill their blanks."""
        group, imr, csmr, delta, *array = self._values(
            currency.RiskParameters, contract, "csg", "imr", "csmr", "delta", *_SCENARIOS
        )
        fixed, spread = self._values(currency.MarginRequirement, contract, "fixed_margin", "spread_margin")
        scenarios = _scenarios(array)
        offset = if_positive(csmr or spread)
        need = Requirement(group or contract.underlying, contract.expiry, spread=offset, size=contract.multiplier)
        if contract.is_option:
            # Without its delta, nothing says how much of a spread an option makes.
            offset = None if delta is None else offset
            return need._replace(spread=offset, delta=scaled(delta or 0), scenarios=scenarios) if scenarios else None
        alone = if_positive(imr or fixed)
        scenarios = scenarios if any(scenarios) else ()
        return need._replace(fixed=alone, scenarios=scenarios) if alone or scenarios else None

    def _values(self, layout: type[currency.Record], contract: Instrument, *names: str) -> tuple[Any, ...]:
        """Blanks, unless there is a record with this contract's id and no other contract's ISIN."""
        found = self._set[layout].values(contract.id, "isin", *names)
        is_its_own = found is not None and (found[0] == contract.isin or not found[0] or not contract.isin)
        return found[1:] if found and is_its_own else (None,) * len(names)

    def _settlement(self, contract: Instrument) -> tuple[Price | None, Price | None]:
        """With its volatility. An option may settle at nothing, and a future may not."""
        for layout, *names in (
            (currency.MarkToMarket, "mtm_price", "mtm_volatility"),
            (currency.RiskParameters, "mtm_price", "mtm_volatility"),
            (currency.TradedStatistics, "mtm", "volatility"),
        ):
            price, volatility = self._values(layout, contract, *names)
            if price or (price is not None and contract.is_option):
                return scaled(price), if_positive(volatility)
        return None, None

    def _expiry(self, contract: Instrument) -> date | None:
        name = "option_expiry_date" if contract.is_option else "future_expiry_date"
        expiry: date | None = self._values(currency.MarkToMarket, contract, name)[0]
        return expiry

    def _spread(self, spread: Instrument) -> Instrument:
        """It has no risk parameters of its own, and is the size of its legs."""
        near = Instrument.unlisted(spread.legs[0]) if spread.legs else spread
        size = if_positive(self._values(currency.RiskParameters, near, "contract_size")[0])
        leg_price = spread.leg_price or (self._settlement(near)[0] if spread.legs else None)
        return replace(spread, multiplier=size or spread.multiplier, leg_price=leg_price)


def _scenarios(array: list[Any]) -> tuple[Amount, ...]:
    """The last few may be blank. An array with a hole in it could hide the worst loss, and is not used."""
    given = [each for each in array if each is not None]
    return tuple(map(scaled, given)) if None not in array[: len(given)] else ()
