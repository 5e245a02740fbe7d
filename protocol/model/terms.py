"""What an order says. These names are stored in journals, so they are permanent."""

from datetime import date, datetime
from enum import StrEnum

from msgspec import Struct

from protocol.model.price import Price


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"

    @property
    def sign(self) -> int:
        return 1 if self is Side.BUY else -1

    @property
    def other(self) -> "Side":
        return Side.SELL if self is Side.BUY else Side.BUY


class OrderType(StrEnum):
    LIMIT = "limit"
    MARKET = "market"
    STOP = "stop"
    STOP_LIMIT = "stop limit"
    PEGGED = "pegged"
    PEGGED_LIMIT = "pegged limit"
    CROSS = "cross"
    MARKET_TO_LIMIT = "market to limit"
    """Trades at the market, and what is left rests at the last price that it got."""
    IF_TOUCHED = "market if touched"
    TRAILING_STOP = "trailing stop"
    TRAILING_STOP_LIMIT = "trailing stop limit"
    AT_BEST = "at best"
    """Has no price of its own, and stays at the best on its side."""
    FOLLOW = "follow"
    """At best, until the market passes its price and it is withdrawn."""
    ALL_OR_NOTHING = "all or nothing"
    ICEBERG = "iceberg"
    """Where an iceberg is a type of its own, and not a limit order that shows less."""


class Peg(StrEnum):
    MID = "mid"
    BID = "bid"
    OFFER = "offer"


class TimeInForce(StrEnum):
    DAY = "day"
    IOC = "ioc"
    FOK = "fok"
    GTC = "gtc"
    GTD = "gtd"
    GTT = "gtt"
    OPG = "opg"
    GFA = "gfa"
    GFX = "gfx"
    ATC = "atc"
    CPX = "cpx"
    GDX = "gdx"


class Capacity(StrEnum):
    AGENCY = "agency"
    PRINCIPAL = "principal"


class Terms(Struct, frozen=True, kw_only=True, omit_defaults=True):
    instrument: str
    """The instrument's key."""
    side: Side
    quantity: int
    """The total, fills included."""
    account: str
    capacity: Capacity = Capacity.AGENCY
    type: OrderType = OrderType.LIMIT
    price: Price | None = None
    """The limit, which for a pegged order is its hard limit."""
    stop: Price | None = None
    peg: Peg | None = None
    time_in_force: TimeInForce = TimeInForce.DAY
    good_till_date: date | None = None
    good_till_time: datetime | None = None
    show: int | None = None
    """An iceberg's peak."""
    minimum: int | None = None
    """A pegged order's least execution."""
    volume_auction: bool = False
    """Whether what is left joins the end-of-day volume auction."""
    reference: str = ""
    """The dealer's own label. It is never sent."""
    held: bool = False
    """Taken off the book, and kept at the exchange until it is released."""
    certificate: int = 0
    """The number of the silo certificate that a spot order sells."""
    deliver_today: bool = False
    """If a spot order has not traded by the close, the delivery run allocates the stock."""
    trail: Price | None = None
    """How far behind the market a trailing stop follows. `stop` is where it starts."""
    named: bool = False
    """The feed shows the member's name beside it."""
    fx_auction: bool = False
    """It is for the FX auction's own book."""
    quote: bool = False
    """It is one side of a two-sided quote."""

    @property
    def follows_the_market(self) -> bool:
        return self.type in (OrderType.AT_BEST, OrderType.FOLLOW)

    @property
    def is_immediate(self) -> bool:
        """What it cannot trade on entry is meant to expire."""
        return self.time_in_force in (TimeInForce.IOC, TimeInForce.FOK) or self.type is OrderType.MARKET

    @property
    def hidden(self) -> bool:
        return self.peg is not None or self.time_in_force is TimeInForce.GDX
