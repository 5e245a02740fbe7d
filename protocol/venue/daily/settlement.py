"""Where each currency contract closed last night, and the records that list and mark it."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypedDict

from protocol.daily import currency
from protocol.model.price import SCALE, Price, rounded
from protocol.venue.contract import Contract, Kind
from protocol.venue.daily.figures import figure, percent
from protocol.venue.derivatives import black
from protocol.venue.derivatives.listings import Product, contracts_of

INSTRUMENT_TYPE = "FOREX"
_RIGHTS = {"": "Future", "C": "Call", "P": "Put"}


class Identity(TypedDict):
    """The fields that every record about one contract has."""

    run_date: date
    contract_type: str
    instrument_type: str
    isin: str
    instrument_id: int


class Session(TypedDict):
    first_price: Decimal
    last_price: Decimal
    high_price: Decimal
    low_price: Decimal


class Close(NamedTuple):
    product: Product
    contract: Contract
    price: Price
    """An option's is its premium, however it is quoted."""
    delta: Price = SCALE
    volatility: Price | None = None

    @property
    def future(self) -> Contract:
        return self.contract.future or self.contract

    @property
    def right(self) -> str:
        return _RIGHTS[self.contract.right]

    def near(self, steps: int) -> Price:
        """A made-up price beside the close. A step is 2.5% of a premium, or 0.025% of a future."""
        return rounded(self.price + steps * self.price // (40 if self.contract.right else 4000), 4)

    @property
    def session(self) -> Session:
        first, last, high, low = (figure(self.near(steps)) for steps in (-2, 0, 4, -5))
        return Session(first_price=first, last_price=last, high_price=high, low_price=low)


def closes(product: Product, today: date) -> Iterator[Close]:
    """Of the futures and options. A spread is held as its legs, so it is not marked."""
    for contract in contracts_of(product, today):
        if future := contract.future:
            volatility = contract.previous_close if contract.in_volatility else round(contract.volatility * SCALE)
            worth = black.value(contract, future.previous_close, volatility / SCALE, today)
            premium = rounded(worth.premium, 6) if contract.in_volatility else contract.previous_close
            yield Close(product, contract, premium, worth.delta, volatility)
        elif contract.kind is Kind.FUTURE:
            yield Close(product, contract, contract.previous_close)


def identity(contract: Contract, evening: date) -> Identity:
    return Identity(
        run_date=evening,
        contract_type="Y" if contract.right else "F",
        instrument_type=INSTRUMENT_TYPE,
        isin=contract.isin,
        instrument_id=contract.id,
    )


def type_of(contract: Contract) -> str:
    return f"Forex {contract.kind.value}"


def directory(products: Sequence[Product], today: date, evening: date) -> Iterator[currency.Record]:
    for product in products:
        for contract in contracts_of(product, today):
            if contract.kind is not Kind.UNDERLYING:
                yield currency.DetailedInstrument(
                    **identity(contract, evening),
                    derivative_instrument_name=f"{product.name} against the rand, {contract.kind.value.lower()}",
                    derivative_instrument_type=type_of(contract),
                    contract_code=contract.symbol,
                    volatility_surface_code=product.symbol if contract.right else "",
                )


def rows(closes: Sequence[Close], evening: date) -> Iterator[currency.Record]:
    for close in closes:
        contract = close.contract
        volatility = None if close.volatility is None else percent(close.volatility)
        yield currency.EarlyMarkToMarket(
            **identity(contract, evening),
            contract_code=contract.symbol,
            derivatives_instrument_type=type_of(contract),
            strike_price=figure(contract.strike) if contract.right else None,
            call_put_future=close.right,
            future_expiry_date=close.future.expiry,
            option_expiry_date=contract.expiry if contract.right else None,
            mtm_price=figure(close.near(1)),
            mtm_volatility=volatility,
            spot=figure(close.product.spot),
        )
        yield currency.MarkToMarket(
            **identity(contract, evening),
            contract_code=contract.symbol,
            derivatives_instrument_type=type_of(contract),
            strike_price=figure(contract.strike),
            call_put_future=close.right,
            future_expiry_date=close.future.expiry,
            option_expiry_date=contract.expiry if contract.right else None,
            mtm_price=figure(close.price),
            mtm_volatility=volatility,
            previous_mtm_price=figure(close.near(-3)),
            previous_mtm_volatility=volatility,
            delta=figure(close.delta),
            **close.session,
            spot=figure(close.product.spot),
        )
