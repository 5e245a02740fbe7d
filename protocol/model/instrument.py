"""What can be traded, and the phases that its market goes through."""

from datetime import date
from enum import StrEnum

from msgspec import Struct
from msgspec.structs import replace

from protocol.model.basis import Basis, is_spot
from protocol.model.price import SCALE, Amount, Price, decimal, divide
from protocol.model.terms import OrderType, TimeInForce
from protocol.model.ticks import Band, Ticks


class Unit(StrEnum):
    """What a price is counted in."""

    CENTS = "cents"
    RAND = "rand"
    RAND_A_TON = "R/t"
    POINTS = "points"
    VOLATILITY = "vol"
    """A plain fraction: 0.145 is 14.5%."""
    YIELD = "yield"

    @property
    def to_the_rand(self) -> int:
        return 100 if self is Unit.CENTS else 1


class Phase(StrEnum):
    START_OF_TRADING = "start of trading"
    OPENING_AUCTION = "opening auction"
    TRADING = "trading"
    INTRADAY_AUCTION = "intraday auction"
    VOLATILITY_AUCTION = "volatility auction"
    REOPENING_AUCTION = "reopening auction"
    CLOSE_OUT_AUCTION = "close-out auction"
    AUCTION = "auction"
    FX_AUCTION = "fx auction"
    CLOSING_AUCTION = "closing auction"
    CLOSING_PRICE_PUBLICATION = "closing price publication"
    CLOSING_PRICE_CROSS = "closing price cross"
    VOLUME_AUCTION = "volume auction"
    POST_CLOSE = "post-close"
    CLOSED = "closed"
    PAUSED = "paused"
    HALTED = "halted"
    SUSPENDED = "suspended"
    INACTIVE = "inactive"

    @property
    def is_auction(self) -> bool:
        return self.endswith("auction")


class Kind(StrEnum):
    SHARE = "share"
    FUTURE = "future"
    CALL = "call"
    PUT = "put"
    SPREAD = "spread"
    SPOT = "spot"
    """Grain in a silo, priced as a premium over a future."""


def instrument_key(gateway: str, exchange_id: int | str) -> str:
    """Names an instrument for good: symbols change, and two markets may share one."""
    return f"{gateway}:{exchange_id}"


def gateway_of(key: str) -> str:
    return key.partition(":")[0]


class Instrument(Struct, frozen=True, kw_only=True, omit_defaults=True):
    gateway: str
    """Where it trades. For an instrument that is only watched, the name of its feed."""
    id: int
    symbol: str
    name: str = ""
    isin: str = ""
    segment: str = ""
    unit: Unit = Unit.CENTS
    tick: Price = SCALE
    lot: int = 1
    multiplier: int = SCALE
    """What one of quantity stands for, times `SCALE`."""
    previous_close: Price | None = None
    order_types: tuple[OrderType, ...] = ()
    """None at all where the instrument is only watched."""
    times_in_force: tuple[TimeInForce, ...] = ()
    kind: Kind = Kind.SHARE
    code: str = ""
    """The exchange's own name for it, where that and not `id` lasts from day to day."""
    underlying: str = ""
    expiry: date | None = None
    strike: Price | None = None
    legs: tuple[str, ...] = ()
    """Of a spread, by key: buying it buys the first and sells the second. Of an option or spot, its future."""
    leg_price: Price | None = None
    """A spread's price says nothing of its size, so it is valued at this."""
    daily_limits: tuple[Price, Price] | None = None
    can_hold: bool = False
    least_reported: int = 0
    """The smallest trade that may be reported."""
    premium_tick: Price = 0
    """Of the spot markets that are priced against this future, where it is not the future's own."""
    alias: str = ""
    """The feed's own symbol, where the one above is ours."""
    underlying_id: int = 0
    hedges: str = ""
    """Of a delta option, the plain option that its fills go to."""
    takes_quotes: bool = False
    """Its gateway takes two-sided quotes, RFQs, named orders and requests for new instruments."""
    tick_bands: tuple[Band, ...] = ()
    """Where the tick depends on the price. `tick` is then the one at the previous close."""
    settlement: Price | None = None
    """From the daily files. Of an option that is priced in volatility, the premium."""

    @classmethod
    def unlisted(cls, key: str) -> "Instrument":
        """Stands in for an instrument that a gateway has named and no feed has described yet."""
        gateway, _, name = key.partition(":")
        if name.removeprefix("-").isdecimal():
            return cls(gateway=gateway, id=int(name), symbol=f"#{name}")
        kind, unit = (Kind.SPOT, Unit.RAND_A_TON) if is_spot(name) else (Kind.FUTURE, Unit.RAND)
        return cls(gateway=gateway, id=0, symbol=name, code=name, kind=kind, unit=unit)

    def at(self, basis: Basis, id: int = 0) -> "Instrument":
        """The spot market that is priced against this future."""
        return replace(
            self,
            id=id,
            symbol=basis.code,
            code=basis.code,
            name=f"{self.name} at {basis.silo}",
            kind=Kind.SPOT,
            tick=self.premium_tick or self.tick,
            lot=1,
            previous_close=None,
            order_types=(OrderType.LIMIT,),
            times_in_force=(TimeInForce.DAY, TimeInForce.IOC, TimeInForce.FOK, TimeInForce.GTT),
            expiry=None,
            legs=(self.key,),
            daily_limits=None,
            least_reported=0,
        )

    @property
    def key(self) -> str:
        return instrument_key(self.gateway, self.code or self.id)

    @property
    def ticks(self) -> Ticks:
        return Ticks(self.tick_bands or ((0, self.tick),))

    @property
    def decimals(self) -> int:
        """How many a price is written with."""
        places = max(len(decimal(tick).partition(".")[2]) for _, tick in self.ticks.bands)
        return max(places, 2) if places else 0

    @property
    def is_option(self) -> bool:
        return self.kind in (Kind.CALL, Kind.PUT)

    def as_profit(self, rise_times_quantity: int) -> Amount:
        """A buyer gains when a price rises, and when a yield falls."""
        return self.in_rand(-rise_times_quantity if self.unit is Unit.YIELD else rise_times_quantity)

    def in_rand(self, price_times_quantity: int) -> Amount:
        return divide(price_times_quantity * self.multiplier, SCALE * self.unit.to_the_rand)
