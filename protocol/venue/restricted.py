"""Listings with stricter rules than the twenty shares have. The companies and the warrants are made up."""

from datetime import timedelta

from msgspec.structs import replace

from protocol.model.price import Price, price
from protocol.venue.listings import Listing


class Warrant(Listing, frozen=True, kw_only=True):
    underlying: str
    """A share's symbol, or an index's code."""
    on_index: bool = False
    right: str
    """C for a call, P for a put."""
    strike: Price
    cover: int
    """How many warrants stand for one of the underlying."""


_KAROO = Listing(
    id=1101,
    symbol="KWL",
    name="Karoo Wool",
    opens_at=price(1000),
    previous_close=price(996),
    segment="ZA03",
    wider_ticks=((price(1000), price(5)), (price(5000), price(25))),
    lot=100,
    minimum_quantity=200,
    maximum_quantity=50_000,
    longest_life=timedelta(days=30),
    stop_orders=False,
    pegged_orders=False,
    gtt_orders=False,
    icebergs=False,
    usual_size=1200,
    levels=10,
    pace=1.5,
)
_CALL = Warrant(
    id=1201,
    symbol="NPNHVA",
    name="HV NPN call",
    opens_at=price(142),
    previous_close=price(139),
    segment="ZA04",
    market_orders=False,
    usual_size=20_000,
    levels=5,
    pace=1.5,
    underlying="NPN",
    right="C",
    strike=price(360_000),
    cover=200,
)

RESTRICTED = (
    _KAROO,
    replace(_KAROO, id=1102, symbol="TGT", name="Tugela Tmbr", opens_at=price(6250), previous_close=price(6300)),
    _CALL,
    replace(
        _CALL,
        id=1202,
        symbol="TOPHVP",
        name="HV Top40 put",
        opens_at=price(87),
        previous_close=price(90),
        underlying="J200",
        on_index=True,
        right="P",
        strike=price(78_000),
        cover=4000,
    ),
)
