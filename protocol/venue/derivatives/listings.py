"""The derivatives that the practice exchange lists. The names are familiar; every number is made up."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import combinations, count

from msgspec import Struct
from msgspec.structs import replace

from protocol.model.price import SCALE, Price, decimal, divide, from_decimal
from protocol.venue.contract import Contract, Kind
from protocol.venue.derivatives import black

_VOLATILITY_TICK = from_decimal("0.0005")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


class Product(Struct, frozen=True, kw_only=True):
    """An underlying, and what is listed on it. Its contracts take the ids that follow its own."""

    id: int
    symbol: str
    name: str
    spot: Price
    carry: Price = 0
    """What each quarter adds to a future's price."""
    kind: Kind = Kind.FUTURE
    segment: str = "ZAFX"
    tick: Price = from_decimal("0.0001")
    multiplier: int = 1000
    months: int = 3
    options: Kind = Kind.OPTION
    strikes: tuple[Price, ...] = ()
    volatility: float = 0.14
    usual_size: int = 100
    levels: int = 8
    """How many prices the made-up traders stock on each side of a future."""

    @property
    def is_currency(self) -> bool:
        return self.kind is Kind.FUTURE


def _prices(text: str) -> tuple[Price, ...]:
    return tuple(map(from_decimal, text.split()))


USDZAR = Product(
    id=2000,
    symbol="USDZAR",
    name="US dollar",
    spot=from_decimal("18.35"),
    carry=from_decimal("0.15"),
    strikes=_prices("18 18.25 18.5 18.75 19"),
)
EURZAR = Product(
    id=2100,
    symbol="EURZAR",
    name="Euro",
    spot=from_decimal("19.8"),
    carry=from_decimal("0.2"),
    options=Kind.VOLATILITY_OPTION,
    strikes=_prices("19.5 19.75 20 20.25 20.5"),
    volatility=0.125,
)
GBPZAR = Product(id=2200, symbol="GBPZAR", name="Pound", spot=from_decimal("23.22"), carry=from_decimal("0.18"))
DTOP = Product(
    id=2300,
    symbol="DTOP",
    name="Capped Top40",
    spot=from_decimal("21200"),
    carry=from_decimal("250"),
    kind=Kind.INDEX_FUTURE,
    segment="ZAED",
    tick=SCALE,
    multiplier=10,
    months=1,
    usual_size=20,
)
R2030 = Product(
    id=2400,
    symbol="R2030",
    name="R2030 bond",
    spot=from_decimal("9.1"),
    carry=from_decimal("0.025"),
    kind=Kind.RATE_FUTURE,
    segment="ZAIR",
    tick=from_decimal("0.005"),
    months=1,
    usual_size=20,
)

LISTINGS = (USDZAR, EURZAR, GBPZAR, DTOP, R2030)
SMALL = (replace(USDZAR, months=2, strikes=_prices("18.5"), levels=3),)


def contracts_of(product: Product, today: date) -> Iterator[Contract]:
    """The underlying first; then futures, spreads and options."""
    ids = count(product.id + 1)
    yield underlying(product)
    futures = [
        future(next(ids), product, expiry, product.spot + quarters * product.carry)
        for quarters, expiry in zip(range(1, product.months + 1), _quarterly_expiries(today), strict=False)
    ]
    yield from futures
    for near, far in combinations(futures, 2):
        yield spread(next(ids), near, far, Kind.SPREAD)
    near = futures[0]
    for strike in product.strikes:
        for right in "CP":
            yield option(next(ids), product, near, near.expiry or today, right, strike, today)


def underlying(product: Product) -> Contract:
    return Contract(
        id=product.id,
        symbol=product.symbol,
        name=product.name,
        opens_at=product.spot,
        previous_close=product.spot,
        segment=product.segment,
        tick=product.tick,
        icebergs=False,
        maximum_quantity=1_000_000,
        usual_size=product.usual_size,
        levels=product.levels,
        kind=Kind.UNDERLYING,
    )


def future(id: int, product: Product, expiry: date, opens_at: Price) -> Contract:
    return replace(
        underlying(product),
        id=id,
        symbol=f"{product.symbol}-{_dated(expiry)}",
        opens_at=opens_at,
        previous_close=max(opens_at - 20 * product.tick, product.tick),
        inverse=product.kind is Kind.RATE_FUTURE,
        kind=product.kind if _is_quarterly(expiry) else Kind.ANYDAY_FUTURE,
        underlying=product.symbol,
        expiry=expiry,
        multiplier=product.multiplier,
    )


def spread(id: int, near: Contract, far: Contract, kind: Kind) -> Contract:
    return replace(
        near,
        id=id,
        symbol=near.symbol + far.symbol.removeprefix(far.underlying),
        opens_at=near.opens_at - far.opens_at,
        previous_close=near.previous_close - far.previous_close,
        signed=True,
        levels=min(near.levels, 3),
        kind=kind,
        legs=(near, far),
    )


def option(id: int, product: Product, on: Contract, expiry: date, right: str, strike: Price, today: date) -> Contract:
    in_volatility = product.options is Kind.VOLATILITY_OPTION
    # A smile: the further from the money, the dearer.
    volatility = product.volatility + min(4 * (strike / on.opens_at - 1) ** 2, 0.2)
    contract = replace(
        on,
        id=id,
        symbol=f"{product.symbol}-{_dated(expiry)}-{right}{decimal(strike, 2 if on.tick < SCALE else 0)}",
        tick=_VOLATILITY_TICK if in_volatility else on.tick,
        levels=min(on.levels, 2),
        kind=product.options,
        expiry=expiry,
        strike=strike,
        right=right,
        future=on,
        volatility=volatility,
    )
    worth = black.value(contract, on.opens_at, volatility, today)
    opens_at = max(divide(worth.volatility if in_volatility else worth.premium, contract.tick), 1) * contract.tick
    return replace(contract, opens_at=opens_at, previous_close=opens_at)


def delta_option(id: int, naked: Contract, hedge: Contract) -> Contract:
    stem, _, strike = naked.symbol.rpartition("-")
    kind = Kind.DELTA_VOLATILITY_OPTION if naked.in_volatility else Kind.DELTA_OPTION
    return replace(naked, id=id, symbol=f"{stem}-D{strike}", kind=kind, legs=(naked, hedge))


def _expiry_in(year: int, month: int) -> date:
    """The Monday before the third Wednesday."""
    fifteenth = date(year, month, 15)
    return fifteenth + timedelta(days=(2 - fifteenth.weekday()) % 7 - 2)


def _quarterly_expiries(today: date) -> Iterator[date]:
    expiries = (_expiry_in(year, month) for year in count(today.year) for month in (3, 6, 9, 12))
    return (expiry for expiry in expiries if expiry > today)


def _is_quarterly(expiry: date) -> bool:
    return expiry.month % 3 == 0 and expiry == _expiry_in(expiry.year, expiry.month)


def _dated(expiry: date) -> str:
    return f"{'' if _is_quarterly(expiry) else f'{expiry.day:02d}'}{_MONTHS[expiry.month - 1]}{expiry:%y}"
