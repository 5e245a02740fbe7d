"""The equity files that state what `matching.admission` enforces: segments, trading parameters and ticks."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest

from msgspec.structs import replace

from protocol.daily import equity
from protocol.daily.fields import Row
from protocol.venue.daily.figures import figure
from protocol.venue.daily.market import TRADE_TYPES
from protocol.venue.listings import Listing
from protocol.venue.matching.admission import CROSS_ALLOWANCE_PERCENT

_SEGMENTS = {"ZA01": "Largest companies", "ZA02": "Medium companies", "ZA03": "Small companies", "ZA04": "Warrants"}
_AUCTIONS = (1, 3, 5, 11, 12)
"""Opening, closing, re-opening, intraday and volatility (5.2.11)."""
_SINGLE_AUCTION = _EACH_UPDATE = _CLOSING_AUCTION = 1
_FIRST_TRADE, _LAST_TRADE = 0, 3


def table_of(share: Listing, shares: Sequence[Listing]) -> str:
    """Trading parameters are named for the segment (5.2.17). A share that departs from its first has its own."""
    first = next(each for each in shares if each.segment == share.segment)
    alike = (share.ticks, _parameters(share)) == (first.ticks, _parameters(first))
    return share.segment if alike else f"{share.segment}_{share.symbol}"


def rows(shares: Sequence[Listing]) -> Iterator[Row]:
    for segment in dict.fromkeys(share.segment for share in shares):
        yield equity.Segment(object_id=segment, description=_SEGMENTS.get(segment, segment), status=0)
        yield equity.PostTradeParameters(
            object_id=segment, trade_types=TRADE_TYPES, trade_reporting_policy=0, off_book_min_qty=1
        )
        for session in _AUCTIONS:
            # Nothing here breaks a circuit or extends an auction.
            yield equity.SessionParameterEntry(
                table_id=segment, trading_session_id=session, market_order_ext=0, price_mon_ext=0
            )
    tick_tables = {ticks: f"TICKS_{n}" for n, ticks in enumerate(dict.fromkeys(each.ticks for each in shares), 1)}
    for ticks, name in tick_tables.items():
        description = "Widens with the price" if ticks.bands[1:] else "The same at any price"
        yield equity.TickStructure(table_id=name, description=description, decimals=0)
        for (start, tick), following in zip_longest(ticks.bands, ticks.bands[1:]):
            highest = figure(ticks.step(following[0], -1)) if following else None
            yield equity.TickStructureEntry(
                table_id=name, min_value=figure(start), max_value=highest, tick_value=figure(tick)
            )
    for name, share in {table_of(share, shares): share for share in shares}.items():
        yield replace(_parameters(share), object_id=name, tick_structure_id=tick_tables[share.ticks])


def _parameters(share: Listing) -> equity.TradingParameters:
    return equity.TradingParameters(
        object_id=share.segment,
        session_parameter=share.segment,
        lot_size=Decimal(share.lot),
        minimum_size=Decimal(share.minimum_quantity),
        max_qty=Decimal(share.maximum_quantity),
        max_order_duration=share.longest_life.days,
        market_orders=int(share.market_orders),
        market_orders_in_auction=int(share.market_orders),
        stop_orders=int(share.stop_orders),
        pegged_orders=int(share.pegged_orders),
        iceberg_orders=int(share.icebergs),
        gtt_orders=int(share.gtt_orders),
        ioc_orders=1,
        fok_orders=1,
        gtd_orders=1,
        gtc_orders=1,
        opg_orders=1,
        atc_orders=1,
        cpx_orders=1,
        gdx_orders=1,
        gfa_policy=_SINGLE_AUCTION,
        gfx_policy=_SINGLE_AUCTION,
        cross_orders=1,
        ref_price_allowance=Decimal(CROSS_ALLOWANCE_PERCENT),
        iap_policy=_EACH_UPDATE,
        opening_price_convention=_FIRST_TRADE,
        primary_closing_price_convention=_CLOSING_AUCTION,
        secondary_closing_price_convention=_LAST_TRADE,
        maximum_random_duration=Decimal(0),
        minimum_auction_volume=0,
        new_orders_during_cpp=0,
        cpx_duration=1,
        eod_vol_auc_duration=1,
    )
