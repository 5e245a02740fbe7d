"""Each currency contract's margin figures, and what one long contract gains in each of 18 scenarios."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from protocol.daily import currency
from protocol.model.price import SCALE, Amount, divide, from_decimal, price, rounded
from protocol.venue.daily.figures import figure, percent
from protocol.venue.daily.settlement import Close, identity, type_of
from protocol.venue.derivatives import black

_VSR = from_decimal("0.025")
_QUARTERS = range(-4, 5)
_MARGIN_THOUSANDTHS = 40
"""Of the near future's value. Each later quarter adds one."""


def initial_margin(close: Close) -> int:
    """In rand, to the nearest ten. An option has its future's."""
    future = close.future
    later = future.id - close.product.id - 1
    return 10 * divide(future.previous_close * future.multiplier * (_MARGIN_THOUSANDTHS + later), price(10_000))


def rows(closes: Sequence[Close], today: date, evening: date) -> Iterator[currency.Record]:
    for close in closes:
        contract, margin = close.contract, initial_margin(close)
        spread_margin = divide(margin, 10)
        parameters = currency.RiskParameters(
            **identity(contract, evening),
            business_date=evening,
            pricing_tag="End of day",
            contract_id=contract.id,
            contract_code=contract.symbol,
            alpha_code=contract.underlying,
            expiry_date=contract.expiry,
            instrument_class="Option" if contract.right else "Future",
            call_put=close.right if contract.right else "",
            strike=figure(contract.strike),
            contract_size=contract.multiplier,
            contract_size_type="Base",
            jse_instrument_type=type_of(contract),
            delta=figure(close.delta),
            mtm_price=figure(close.price),
            atm_volatility=percent(round(close.product.volatility * SCALE)),
            mtm_volatility=None if close.volatility is None else percent(close.volatility),
            imr=Decimal(margin),
            csg=contract.underlying,
            csmr=Decimal(spread_margin),
            vsr=percent(_VSR),
            smr=None if contract.right else Decimal(margin),
            one_day_var=Decimal("2.8"),
            liquidation_period=2,
            average_daily_value_traded=figure(close.product.spot * 100_000_000),
        )
        gains = enumerate(_gains(close, today), 1)
        yield replace(parameters, **{f"risk_scenario_{n}": figure(rounded(gain, 2)) for n, gain in gains})
        if not contract.right:
            yield currency.MarginRequirement(
                **identity(contract, evening),
                contract_code=contract.symbol,
                expiry_date=contract.expiry,
                fixed_margin=margin,
                spread_margin=spread_margin,
                vsr=percent(_VSR),
            )


def _gains(close: Close, today: date) -> Iterator[Amount]:
    """The future moves from one margin down to one up, in quarters: with volatility down, and then with it up."""
    contract, margin = close.contract, price(initial_margin(close))
    for shift in (-_VSR, _VSR):
        for quarters in _QUARTERS:
            worth = close.future.previous_close + divide(margin * quarters, 4 * contract.multiplier)
            if close.volatility is not None:
                worth = black.value(contract, worth, (close.volatility + shift) / SCALE, today).premium
            yield (worth - close.price) * contract.multiplier
