"""Yesterday's made-up trading in currencies: each contract's figures, and totals that add up to them."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import TypedDict

from protocol.daily import currency
from protocol.model.price import SCALE, Amount, price
from protocol.venue.daily.figures import figure, percent
from protocol.venue.daily.risk import initial_margin
from protocol.venue.daily.settlement import INSTRUMENT_TYPE, Close, identity, type_of

_DAYS_IN: dict[type[currency.MarketStatistics], int] = {
    currency.DailyStatistics: 1,
    currency.WeeklyStatistics: 5,
    currency.MonthlyStatistics: 21,
}


class _Sums(TypedDict):
    total_contracts: int
    total_deals: int
    total_value: Decimal
    total_open_interest: int


def rows(closes: Sequence[Close], evening: date) -> Iterator[currency.Record]:
    for close in closes:
        yield _traded(close, evening)
        yield currency.OpenInterest(
            **identity(close.contract, evening),
            contract_code=close.contract.symbol,
            open_interest=close.contract.open_interest,
            contracts_traded=_volume(close),
        )
        for layout, days in _DAYS_IN.items():
            yield _period(layout, days, close, evening)
    for kind, options in (("F", False), ("Y", True)):
        if alike := [close for close in closes if bool(close.contract.right) is options]:
            yield currency.TypeTotals(
                run_date=evening, contract_type=kind, instrument_type=INSTRUMENT_TYPE, **_sums(alike)
            )
    if closes:
        # Both sides of an open future put up margin.
        margin = sum(
            2 * each.contract.open_interest * initial_margin(each) for each in closes if not each.contract.right
        )
        yield currency.OverallTotals(run_date=evening, total_margin_on_deposit=figure(price(margin)), **_sums(closes))


def _deals(close: Close) -> int:
    return close.contract.open_interest // close.contract.usual_size // 8


def _volume(close: Close) -> int:
    return _deals(close) * close.contract.usual_size


def _value(close: Close) -> Amount:
    return _volume(close) * close.contract.multiplier * close.price


def _sums(closes: Sequence[Close]) -> _Sums:
    return _Sums(
        total_contracts=sum(map(_volume, closes)),
        total_deals=sum(map(_deals, closes)),
        total_value=figure(sum(map(_value, closes))),
        total_open_interest=sum(close.contract.open_interest for close in closes),
    )


def _traded(close: Close, evening: date) -> currency.Record:
    contract = close.contract
    return currency.TradedStatistics(
        **identity(contract, evening),
        **close.session,
        instrument=contract.underlying,
        expiry_date=contract.expiry,
        strike_price=figure(contract.strike),
        option_type=contract.right,
        spot_price=figure(close.product.spot),
        closing_bid=figure(close.near(-1)),
        closing_offer=figure(close.near(1)),
        mtm=figure(close.price),
        number_of_deals=_deals(close),
        volume_traded=_volume(close),
        value_traded=figure(_value(close)),
        open_interest=contract.open_interest,
        volatility=None if close.volatility is None else percent(close.volatility),
    )


def _period(layout: type[currency.MarketStatistics], days: int, close: Close, evening: date) -> currency.Record:
    contract, volume = close.contract, days * _volume(close)
    nominal = volume * contract.multiplier * (contract.strike or close.price)
    return layout(
        **identity(contract, evening),
        derivatives_instrument_type=type_of(contract),
        contract_code=contract.symbol,
        call_put_future=close.right,
        deals=days * _deals(close),
        contracts_traded=volume,
        nominal_value=figure(nominal),
        delta_value=figure(nominal * abs(close.delta) // SCALE),
        delta_value_sign="N" if close.delta < 0 else "P",
        premium_value=figure(days * _value(close) if contract.right else 0),
        open_interest=contract.open_interest,
        contracts_per_deal=contract.usual_size,
    )
