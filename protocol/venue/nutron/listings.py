"""The derivatives that the practice exchange lists. The names are familiar; every price is made up."""

from collections.abc import Iterator

from msgspec import Struct

from protocol.model.price import Price, from_decimal, price
from protocol.venue.nutron.parameters import EQUITY_MARKET, GRAIN_MARKET, MUTUAL_MARKET

_GRAIN_TICK = from_decimal("0.20")
PREMIUM_TICK = price(1)
"""On the spot market."""


class Product(Struct, frozen=True, kw_only=True):
    """What the specification calls an instrument, with the terms that all its expiries share."""

    code: str
    description: str
    size: int
    """Tons in a contract, or rand a point."""
    daily_limit: Price
    """How far a future may move from its previous close."""
    margin: Price
    shard: int
    market: int = GRAIN_MARKET
    tick: Price = _GRAIN_TICK
    lot: int = 1
    anonymous: bool = False
    icebergs: bool = True
    special_orders: bool = True
    """Stop, at best, all or nothing and at close."""
    share: str = ""
    """Of a single-stock future."""

    @property
    def spread_margin(self) -> Price:
        """For each leg of a calendar spread. Crops differ from month to month more than an index does."""
        return self.margin // (5 if self.is_grain else 20)

    @property
    def is_grain(self) -> bool:
        return self.market == GRAIN_MARKET

    @property
    def type_code(self) -> str:
        """Of its type of instrument (9.3)."""
        return "AGRIF" if self.is_grain else "SSF" if self.share else "INDEX"


class Listing(Struct, frozen=True, kw_only=True):
    """A future, unless it has a strike or a far month. An option or a spread needs its futures listed before it."""

    product: Product
    month: int = 0
    """Which of the product's coming expiries, the nearest being 0."""
    far_month: int | None = None
    strike: Price | None = None
    put: bool = False
    opens_at: Price
    previous_close: Price

    levels: int = 6
    """How many prices the made-up traders stock on each side, with one or two orders at each."""
    step: int = 5
    """Ticks between those prices."""
    usual_size: int = 10
    pace: float = 0.1
    """How many times a second they act. At 0 they never do."""
    traded: bool = True
    """Whether they have traded before the exchange starts."""


def _grain(code: str, description: str, tons: int, limit: int, shard: int, *, icebergs: bool = True) -> Product:
    return Product(
        code=code,
        description=description,
        size=tons,
        daily_limit=price(limit),
        margin=price(2 * limit * tons),
        shard=shard,
        icebergs=icebergs,
    )


def _index(code: str, description: str, market: int, shard: int, *, anonymous: bool) -> Product:
    return Product(
        code=code,
        description=description,
        size=10,
        daily_limit=price(8000),
        margin=price(80_000),
        market=market,
        shard=shard,
        tick=price(1),
        anonymous=anonymous,
        special_orders=anonymous,
    )


WMAZ = _grain("WMAZ", "White maize", 100, 150, shard=1)
YMAZ = _grain("YMAZ", "Yellow maize", 100, 150, shard=1)
WEAT = _grain("WEAT", "Wheat", 50, 190, shard=2)
SOYA = _grain("SOYA", "Soya beans", 50, 270, shard=2)
SUNS = _grain("SUNS", "Sunflower seed", 50, 300, shard=2, icebergs=False)
ALSI = _index("ALSI", "Top 40 index", MUTUAL_MARKET, shard=2, anonymous=True)
INDI = _index("INDI", "Industrial index", EQUITY_MARKET, shard=3, anonymous=False)


def _curve(product: Product, change: str, *prices: str, pace: float) -> Iterator[Listing]:
    """The nearest month is at one tick a level and at the given pace. The others are wider and slow."""
    for month, text in enumerate(prices):
        opens_at = from_decimal(text)
        yield Listing(
            product=product,
            month=month,
            opens_at=opens_at,
            previous_close=opens_at - from_decimal(change),
            levels=6 if month else 10,
            step=5 if month else 1,
            pace=0.08 if month else pace,
        )


def _chain(product: Product, future: int, *strikes: int) -> Iterator[Listing]:
    for strike in strikes:
        for put in (False, True):
            in_the_money = (strike - future) * (1 if put else -1)
            premium = price(max(in_the_money, 0) + 130 - abs(in_the_money) * 2 // 5)
            yield Listing(
                product=product,
                strike=price(strike),
                put=put,
                opens_at=premium,
                previous_close=premium + price(4 if put else -4),
                levels=3,
                step=10,
                pace=0.03,
                traded=abs(in_the_money) < 50,
            )


CONTRACTS = (
    *_curve(WMAZ, "11.40", "3593.00", "3593.40", "3641.00", "3702.00", "3779.00", pace=6),
    *_curve(YMAZ, "-6.20", "3418.00", "3442.00", "3480.00", "3537.00", "3606.00", pace=1),
    *_curve(WEAT, "8.40", "4100.40", "4152.00", "4197.00", "4176.00", pace=0.4),
    *_curve(SOYA, "-21.00", "7215.00", "7128.00", "7236.00", "7359.00", pace=0.4),
    *_curve(SUNS, "34.00", "9140.00", "8985.00", "9122.00", "9310.00", pace=0.4),
    *_chain(WMAZ, 3593, 3400, 3500, 3600, 3700, 3800),
    *_chain(YMAZ, 3418, 3200, 3300, 3400, 3500, 3600),
    Listing(product=WMAZ, far_month=1, opens_at=0, previous_close=from_decimal("-0.40"), step=1, pace=0.4),
    *_curve(ALSI, "215", "88450", pace=1),
    *_curve(INDI, "-130", "131200", pace=0.3),
)

SOLQ = Product(
    code="SOLQ",
    description="Sasol future",
    size=100,
    daily_limit=price(30),
    margin=price(2000),
    market=MUTUAL_MARKET,
    shard=2,
    tick=from_decimal("0.01"),
    share="SOL",
)
SINGLE_STOCKS = (Listing(product=SOLQ, opens_at=from_decimal("119.50"), previous_close=price(118), step=20),)
"""On the mutual market, so that a grain dealer's logon reaches it."""

FEW_CONTRACTS = (
    Listing(product=WMAZ, opens_at=price(3593), previous_close=price(3580), levels=2, step=1, pace=1),
    Listing(product=WEAT, opens_at=from_decimal("4100.40"), previous_close=price(4092), levels=2, step=1, pace=1),
)
"""One small book on each shard, for a simulation that builds many exchanges."""
