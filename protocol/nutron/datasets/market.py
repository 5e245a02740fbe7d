"""What the exchange publishes about the day: closing prices, volatilities, rates and announcements."""

from typing import Annotated

from protocol.layout import Int32
from protocol.nutron.body import Array, Body
from protocol.nutron.fields import Char, ContractName, Date, Double, LongDate, Number, Pascal, Time


class Valuation(Body):
    """9.6"""

    instrument_sequence: Int32 = 0
    date_sequence: Int32 = 0
    strike_sequence: Int32 = 0
    days_close: Number = 0
    open_interest: Number = 0
    date: Date = None
    spot_price: Number = 0
    volatility: Number = 0


class MarkToMarket(Valuation, kind=16):
    """9.6"""


class IntradayMarkToMarket(Valuation, kind=112):
    """9.66"""


class Skew(Body, kind=19):
    """9.16"""

    skew_sequence: Int32 = 0
    instrument_sequence: Int32 = 0
    date_sequence: Int32 = 0
    entry_date: Date = None
    at_the_money: Number = 0
    mtm_volatility: Number = 0
    volatility_weight: Number = 0
    maximum_skew: Number = 0
    minimum_skew: Number = 0
    moneyness: Annotated[tuple[int, ...], Array(Double(), 9)] = (0,) * 9
    skews: Annotated[tuple[int, ...], Array(Double(), 9)] = (0,) * 9
    weights: Annotated[tuple[int, ...], Array(Double(), 9)] = (0,) * 9


class DailyRates(Body, kind=25):
    """9.18"""

    daily_rate_sequence: Int32 = 0
    effective_date: Date = None
    rate: Number = 0
    rodi: Number = 0
    jrodi: Number = 0
    jrodi_factor: Number = 0
    jibar: Number = 0
    jibar_3_month: Number = 0
    jibar_6_month: Number = 0
    jibar_9_month: Number = 0
    jibar_12_month: Number = 0
    prime: Number = 0
    discount_rate_3_month: Number = 0
    sarb_call_rate: Number = 0
    usd_rate: Number = 0
    eur_rate: Number = 0
    gbp_rate: Number = 0
    ocad: Number = 0
    ncd_3_month: Number = 0
    ncd_6_month: Number = 0
    ncd_12_month: Number = 0
    stefi: Number = 0
    foreign_currency_interest: Number = 0


class Announcement(Body, kind=89):
    """9.41"""

    announcement_sequence: Int32 = 0
    announcement_date: LongDate = None
    announcement_time: Time = None
    announcement: Annotated[str, Pascal(255)] = ""


class OptionTraded(Body, kind=94):
    """9.44. Equity derivatives only."""

    trade_date: Date = None
    trade_time: Time = None
    contract: ContractName = ""
    number_of_contracts: Int32 = 0
    volatility: Number = 0
    premium: Number = 0
    origin: Char = ""
    spot_price: Number = 0


class EarlyValuation(Body, kind=100):
    """9.46"""

    instrument_sequence: Int32 = 0
    date_sequence: Int32 = 0
    strike_sequence: Int32 = 0
    days_close: Number = 0
    date: Date = None
    volatility: Number = 0


class FirstTrade(Body, kind=103):
    """9.49"""

    contract: ContractName = ""
    traded_price: Number = 0
    traded_rate: Number = 0
    traded_time: Time = None


class OptionConcentration(Body, kind=107):
    """9.50"""

    instrument_sequence: Int32 = 0
    date_sequence: Int32 = 0
    strike_sequence: Int32 = 0
    open_interest: Int32 = 0
