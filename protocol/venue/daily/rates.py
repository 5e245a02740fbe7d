"""Made-up interest rates, and the rand at each of yesterday's fixings."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from protocol.daily import currency
from protocol.venue.daily.figures import figure
from protocol.venue.derivatives.listings import Product, underlying

_FIXINGS = {currency.MorningSpot: -140, currency.AfternoonSpot: -35, currency.DailyCloseOutRate: -20}
"""In ticks from the closing spot price."""
_LAST_CLOSE_OUT = -1850


def rows(products: Sequence[Product], evening: date) -> Iterator[currency.Record]:
    for rates in (currency.MorningRates, currency.LateMorningRates, currency.ClosingRates):
        yield rates(
            run_date=evening,
            interest_on_initial_margin=Decimal("6.85"),
            jibar_one_month_yield=Decimal("6.95"),
            jibar_three_month_yield=Decimal("7.025"),
            jibar_six_month_yield=Decimal("7.18"),
            jibar_nine_month_yield=Decimal("7.31"),
            jibar_twelve_month_yield=Decimal("7.45"),
            jibar_three_month_discount=Decimal("6.904"),
            rand_overnight_deposit_rate=Decimal("6.72"),
            sarb_interbank_call_rate=Decimal("6.78"),
            call_deposit_index=Decimal("512.431"),
            three_month_call_deposit_index=Decimal("548.207"),
            six_month_call_deposit_index=Decimal("583.916"),
            twelve_month_call_deposit_index=Decimal("627.354"),
            stefi=Decimal("571.682"),
            prime_rate=Decimal("10.5"),
            cpi=Decimal("3.9"),
        )
    for product in products:
        for fixing, ticks in _FIXINGS.items():
            yield fixing(run_date=evening, currency=product.symbol, rate=figure(product.spot + ticks * product.tick))
        # The future that closed out is no longer listed, so the row names its underlying.
        yield currency.CloseOutPrice(
            run_date=evening,
            currency=product.symbol,
            rate=figure(product.spot + _LAST_CLOSE_OUT * product.tick),
            isin=underlying(product).isin,
            instrument_id=product.id,
        )
