"""The currency-derivative records: fixed-width, behind one header (Currency Derivatives Files 7)."""

from datetime import date
from decimal import Decimal
from typing import Annotated, ClassVar, TypeAlias

from protocol.daily.fields import Form, Row

Day: TypeAlias = Annotated[date | None, Form(8)]
Count: TypeAlias = Annotated[int | None, Form(14)]
Figure: TypeAlias = Annotated[Decimal | None, Form(17, 6)]
Money: TypeAlias = Annotated[Decimal | None, Form(21, 6)]
Delta: TypeAlias = Annotated[Decimal | None, Form(21, 10)]
Rate: TypeAlias = Annotated[Decimal | None, Form(11, 5)]
ContractCode: TypeAlias = Annotated[str, Form(50)]
InstrumentType: TypeAlias = Annotated[str, Form(60)]
CallPutFuture: TypeAlias = Annotated[str, Form(6)]
Isin: TypeAlias = Annotated[str, Form(13)]
InstrumentId: TypeAlias = Annotated[int | None, Form(17)]

CODES = (
    *("contract_type", "record_type", "instrument", "option_type", "contract_code"),
    *("alpha_code", "delta_value_sign", "currency", "isin"),
)
"""The text fields that mean the same in either letter case, and are read as capitals."""


class Record(Row, frozen=True, kw_only=True):
    """7.1. The contract type is F for a future, and Y for an option."""

    market_number: Annotated[int | None, Form(1)] = 6
    contract_type: Annotated[str, Form(1)] = ""
    instrument_type: Annotated[str, Form(10)] = ""
    record_type: Annotated[str, Form(4)] = ""
    record_sub_type: Annotated[str, Form(4)] = ""
    run_date: Annotated[date, Form(8)]
    filler: Annotated[None, Form(20, filler=True)] = None


class TradedStatistics(Record, frozen=True, kw_only=True):
    """7.2"""

    title: ClassVar = "DCD 01"
    about: ClassVar = "traded statistics"
    key: ClassVar = ("instrument_id",)

    instrument: Annotated[str, Form(7)] = ""
    expiry_date: Day = None
    strike_price: Figure = None
    option_type: Annotated[str, Form(1)] = ""
    spot_price: Figure = None
    closing_bid: Figure = None
    closing_offer: Figure = None
    mtm: Figure = None
    first_price: Figure = None
    last_price: Figure = None
    high_price: Figure = None
    low_price: Figure = None
    number_of_deals: Count = None
    volume_traded: Count = None
    value_traded: Money = None
    open_interest: Count = None
    volatility: Annotated[Decimal | None, Form(11, 6)] = None
    isin: Isin = ""
    instrument_id: InstrumentId = None


class OpenInterest(Record, frozen=True, kw_only=True):
    """7.3"""

    title: ClassVar = "DCD 05"
    about: ClassVar = "open interest"
    key: ClassVar = ("instrument_id",)

    contract_code: ContractCode = ""
    open_interest: Count = None
    contracts_traded: Count = None
    isin: Isin = ""
    instrument_id: InstrumentId = None


class MarketStatistics(Record, frozen=True, kw_only=True):
    """The delta value's sign is N or P, in a field of its own."""

    key: ClassVar = ("instrument_id",)

    derivatives_instrument_type: InstrumentType = ""
    contract_code: ContractCode = ""
    call_put_future: CallPutFuture = ""
    deals: Count = None
    contracts_traded: Count = None
    nominal_value: Money = None
    delta_value: Money = None
    delta_value_sign: Annotated[str, Form(1)] = ""
    premium_value: Money = None
    open_interest: Count = None
    contracts_per_deal: Count = None
    isin: Isin = ""
    instrument_id: InstrumentId = None

    @property
    def signed_delta_value(self) -> Decimal | None:
        return -abs(self.delta_value) if self.delta_value and self.delta_value_sign == "N" else self.delta_value


class DailyStatistics(MarketStatistics, frozen=True, kw_only=True):
    """7.4"""

    title: ClassVar = "MCD 02"
    about: ClassVar = "the day's statistics"


class WeeklyStatistics(MarketStatistics, frozen=True, kw_only=True):
    """7.5"""

    title: ClassVar = "MCD 05"
    about: ClassVar = "the week's statistics"


class MonthlyStatistics(MarketStatistics, frozen=True, kw_only=True):
    """7.6"""

    title: ClassVar = "MCD 04"
    about: ClassVar = "the month's statistics"


class Totals(Record, frozen=True, kw_only=True):
    total_contracts: Count = None
    total_deals: Count = None
    total_value: Money = None
    total_open_interest: Count = None


class TypeTotals(Totals, frozen=True, kw_only=True):
    """7.7. One for each contract type and instrument type in the header."""

    title: ClassVar = "SCD 02"
    about: ClassVar = "totals by type"


class OverallTotals(Totals, frozen=True, kw_only=True):
    """7.8"""

    title: ClassVar = "OCD 02"
    about: ClassVar = "market totals"

    total_margin_on_deposit: Money = None


class Valuation(Record, frozen=True, kw_only=True):
    key: ClassVar = ("instrument_id",)

    contract_code: ContractCode = ""
    derivatives_instrument_type: InstrumentType = ""
    strike_price: Figure = None
    call_put_future: CallPutFuture = ""
    future_expiry_date: Day = None
    option_expiry_date: Day = None
    mtm_price: Figure = None
    mtm_yield: Figure = None
    mtm_volatility: Figure = None


class EarlyMarkToMarket(Valuation, frozen=True, kw_only=True):
    """7.9"""

    title: ClassVar = "MCD 03"
    about: ClassVar = "early marks"

    spot: Figure = None
    isin: Isin = ""
    instrument_id: InstrumentId = None


class MarkToMarket(Valuation, frozen=True, kw_only=True):
    """7.10"""

    title: ClassVar = "MCD 01"
    about: ClassVar = "settlement prices"

    previous_mtm_price: Figure = None
    previous_mtm_yield: Figure = None
    previous_mtm_volatility: Figure = None
    delta: Delta = None
    first_price: Figure = None
    last_price: Figure = None
    high_price: Figure = None
    low_price: Figure = None
    spot: Figure = None
    isin: Isin = ""
    instrument_id: InstrumentId = None


class Rates(Record, frozen=True, kw_only=True):
    interest_on_initial_margin: Rate = None
    jibar_one_month_yield: Rate = None
    jibar_three_month_yield: Rate = None
    jibar_six_month_yield: Rate = None
    jibar_nine_month_yield: Rate = None
    jibar_twelve_month_yield: Rate = None
    jibar_three_month_discount: Rate = None
    rand_overnight_deposit_rate: Rate = None
    sarb_interbank_call_rate: Rate = None
    call_deposit_index: Rate = None
    three_month_call_deposit_index: Rate = None
    six_month_call_deposit_index: Rate = None
    twelve_month_call_deposit_index: Rate = None
    stefi: Rate = None
    prime_rate: Rate = None
    cpi: Rate = None


class MorningRates(Rates, frozen=True, kw_only=True):
    """7.11, at 10:00."""

    title: ClassVar = "RCD 01"
    about: ClassVar = "rates at 10:00"


class LateMorningRates(Rates, frozen=True, kw_only=True):
    """7.12, at 11:30."""

    title: ClassVar = "RCD 02"
    about: ClassVar = "rates at 11:30"


class ClosingRates(Rates, frozen=True, kw_only=True):
    """7.13"""

    title: ClassVar = "RCD 03"
    about: ClassVar = "closing rates"


class RiskParameters(Record, frozen=True, kw_only=True):
    """7.14. Scenarios 19 and 20 are blank until the exchange says otherwise."""

    title: ClassVar = "ACD 01"
    about: ClassVar = "risk arrays and sizes"
    key: ClassVar = ("instrument_id",)

    business_date: Day = None
    pricing_tag: Annotated[str, Form(50)] = ""
    contract_id: Annotated[int | None, Form(11)] = None
    contract_code: ContractCode = ""
    alpha_code: Annotated[str, Form(20)] = ""
    expiry_date: Day = None
    instrument_class: Annotated[str, Form(10)] = ""
    call_put: Annotated[str, Form(6)] = ""
    strike: Figure = None
    contract_size: Annotated[int | None, Form(8)] = None
    contract_size_type: Annotated[str, Form(10)] = ""
    jse_instrument_type: Annotated[str, Form(50)] = ""
    delta: Delta = None
    mtm_price: Figure = None
    atm_volatility: Figure = None
    mtm_volatility: Figure = None
    imr: Figure = None
    csg: Annotated[str, Form(10)] = ""
    csmr: Figure = None
    ssg: Annotated[str, Form(50)] = ""
    ssmr: Figure = None
    vsr: Figure = None
    smr: Figure = None
    one_day_var: Figure = None
    liquidation_period: Annotated[int | None, Form(17)] = None
    average_daily_value_traded: Figure = None
    risk_scenario_1: Figure = None
    risk_scenario_2: Figure = None
    risk_scenario_3: Figure = None
    risk_scenario_4: Figure = None
    risk_scenario_5: Figure = None
    risk_scenario_6: Figure = None
    risk_scenario_7: Figure = None
    risk_scenario_8: Figure = None
    risk_scenario_9: Figure = None
    risk_scenario_10: Figure = None
    risk_scenario_11: Figure = None
    risk_scenario_12: Figure = None
    risk_scenario_13: Figure = None
    risk_scenario_14: Figure = None
    risk_scenario_15: Figure = None
    risk_scenario_16: Figure = None
    risk_scenario_17: Figure = None
    risk_scenario_18: Figure = None
    risk_scenario_19: Figure = None
    risk_scenario_20: Figure = None
    isin: Isin = ""
    instrument_id: InstrumentId = None


class CurrencyRate(Record, frozen=True, kw_only=True):
    key: ClassVar = ("currency",)

    currency: Annotated[str, Form(10)] = ""
    rate: Figure = None


class CloseOutPrice(CurrencyRate, frozen=True, kw_only=True):
    """7.15"""

    title: ClassVar = "CCD 01"
    about: ClassVar = "close-out prices"
    key: ClassVar = ("instrument_id",)

    isin: Isin = ""
    instrument_id: InstrumentId = None


class MorningSpot(CurrencyRate, frozen=True, kw_only=True):
    """7.16"""

    title: ClassVar = "CCD 02"
    about: ClassVar = "morning spot rates"


class AfternoonSpot(CurrencyRate, frozen=True, kw_only=True):
    """7.17"""

    title: ClassVar = "CCD 03"
    about: ClassVar = "afternoon spot rates"


class DailyCloseOutRate(CurrencyRate, frozen=True, kw_only=True):
    """7.18"""

    title: ClassVar = "CCD 04"
    about: ClassVar = "daily close-out rates"


class MarginRequirement(Record, frozen=True, kw_only=True):
    """7.19"""

    title: ClassVar = "ICD 01"
    about: ClassVar = "margin requirements"
    key: ClassVar = ("instrument_id",)

    contract_code: ContractCode = ""
    expiry_date: Day = None
    fixed_margin: Count = None
    spread_margin: Count = None
    vsr: Figure = None
    series_spread_margin: Count = None
    isin: Isin = ""
    instrument_id: InstrumentId = None


class DetailedInstrument(Record, frozen=True, kw_only=True):
    """7.20"""

    title: ClassVar = "XCD 01"
    about: ClassVar = "contract names"
    key: ClassVar = ("instrument_id",)

    derivative_instrument_name: Annotated[str, Form(70)] = ""
    derivative_instrument_type: InstrumentType = ""
    contract_code: ContractCode = ""
    isin: Isin = ""
    instrument_id: InstrumentId = None
    volatility_surface_code: Annotated[str, Form(50)] = ""


SETTLING: tuple[type[Record], ...] = (MarkToMarket, RiskParameters, TradedStatistics)
"""The evening's records, which give a contract its settlement price."""

LAYOUTS: tuple[type[Record], ...] = (
    *(TradedStatistics, OpenInterest, DailyStatistics, WeeklyStatistics, MonthlyStatistics),
    *(TypeTotals, OverallTotals, EarlyMarkToMarket, MarkToMarket, MorningRates),
    *(LateMorningRates, ClosingRates, RiskParameters, CloseOutPrice, MorningSpot),
    *(AfternoonSpot, DailyCloseOutRate, MarginRequirement, DetailedInstrument),
)
