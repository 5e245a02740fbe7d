"""The shares that the practice exchange lists. The names are familiar; every number is made up."""

from datetime import timedelta

from msgspec import Struct

from protocol.model.instrument import Phase, instrument_key
from protocol.model.price import SCALE, Price, price
from protocol.model.ticks import Band, Ticks

TICK: Price = SCALE


class Listing(Struct, frozen=True, kw_only=True):
    id: int
    symbol: str
    name: str
    """Twelve characters at most."""
    opens_at: Price
    previous_close: Price
    segment: str = "ZA01"
    tick: Price = TICK
    wider_ticks: tuple[Band, ...] = ()
    """What takes the place of `tick` as the price rises."""
    inverse: bool = False
    """Priced in yield, so that the best bid is the lowest."""
    signed: bool = False
    """Whether a price may be zero or below."""
    icebergs: bool = True
    minimum_reserve: int = 1000
    """The least that a pegged order may give as its minimum execution size."""
    maximum_quantity: int = 10_000_000
    minimum_quantity: int = 1
    lot: int = 1
    longest_life: timedelta = timedelta(days=90)
    market_orders: bool = True
    """Without them there are no stops either, though there may be stop limits."""
    stop_orders: bool = True
    pegged_orders: bool = True
    gtt_orders: bool = True

    usual_size: int = 500
    """Of the made-up traders' orders."""
    levels: int = 15
    """How many ticks they stock on each side."""
    pace: float = 3
    """How many times a second they act."""
    calls: tuple[Phase, ...] = ()
    """The phases that the share goes through now and then, before it trades on."""

    @property
    def key(self) -> str:
        return instrument_key("practice", self.id)

    @property
    def ticks(self) -> Ticks:
        return Ticks(((0, self.tick), *self.wider_ticks))

    @property
    def isin(self) -> str:
        """Well formed, check digit and all (ISO 6166), in a range that is our own."""
        body = f"ZAE9{self.id:07d}"
        digits = "".join(str(int(character, 36)) for character in body)
        weighted = (int(digit) * (2 - place % 2) for place, digit in enumerate(reversed(digits)))
        return f"{body}{-sum(sum(divmod(value, 10)) for value in weighted) % 10}"


_BUSY = 10
_CLOSE = (Phase.CLOSING_AUCTION, Phase.CLOSING_PRICE_CROSS, Phase.VOLUME_AUCTION)


def _share(
    id: int,
    symbol: str,
    name: str,
    cents: int,
    close: int,
    size: int,
    segment: str = "ZA01",
    *,
    pace: float = 3,
    calls: tuple[Phase, ...] = (),
    icebergs: bool = True,
) -> Listing:
    return Listing(
        id=id,
        symbol=symbol,
        name=name,
        opens_at=price(cents),
        previous_close=price(close),
        usual_size=size,
        segment=segment,
        pace=pace,
        calls=calls,
        icebergs=icebergs,
    )


SHARES = (
    _share(1042, "NPN", "Naspers", 351_200, 349_850, 300, pace=_BUSY),
    _share(1057, "SOL", "Sasol", 11_840, 11_925, 1500, pace=_BUSY),
    _share(1003, "AGL", "Anglo Amer", 61_000, 60_720, 600, pace=_BUSY),
    _share(1038, "MTN", "MTN Group", 12_050, 11_990, 1500, pace=_BUSY),
    _share(1051, "SBK", "Standard Bk", 23_410, 23_485, 900),
    _share(1021, "FSR", "FirstRand", 7_625, 7_590, 2500),
    _share(1001, "ABG", "Absa Group", 18_260, 18_335, 1000),
    _share(1040, "NED", "Nedbank", 26_780, 26_690, 700),
    _share(1014, "CPI", "Capitec", 318_400, 317_150, 100),
    _share(1046, "PRX", "Prosus", 84_350, 83_910, 500),
    _share(1008, "BHG", "BHP Group", 47_920, 48_140, 600),
    _share(1012, "CFR", "Richemont", 324_600, 325_900, 150),
    _share(1010, "BTI", "BAT", 76_150, 75_980, 400, icebergs=False),
    _share(1023, "GFI", "Gold Fields", 41_870, 41_520, 700, calls=(Phase.VOLATILITY_AUCTION,)),
    _share(1054, "SHP", "Shoprite", 28_430, 28_515, 700, calls=(Phase.OPENING_AUCTION,)),
    _share(1066, "VOD", "Vodacom", 13_560, 13_505, 1200, "ZA02", calls=(Phase.INTRADAY_AUCTION,)),
    _share(1055, "SLM", "Sanlam", 8_715, 8_748, 2000, "ZA02", calls=_CLOSE),
    _share(1029, "IMP", "Implats", 15_240, 15_110, 1300, "ZA02"),
    _share(1017, "DSY", "Discovery", 21_090, 21_160, 800, "ZA02"),
    _share(1069, "WHL", "Woolworths", 5_480, 5_462, 3000, "ZA02"),
)
