"""The equity files that describe each listing. The names are familiar; every number and marker is made up."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from protocol.daily import equity
from protocol.daily.fields import Row
from protocol.venue.daily.calendar import CALENDAR, close_out
from protocol.venue.daily.figures import figure
from protocol.venue.daily.market import CENTS, MARKET
from protocol.venue.daily.rules import table_of
from protocol.venue.listings import Listing
from protocol.venue.restricted import Warrant

_SECTORS = {
    ("S10", "Technology"): {"NPN": "Naspers Limited", "PRX": "Prosus N.V."},
    ("S15", "Telecommunications"): {"MTN": "MTN Group Limited", "VOD": "Vodacom Group Limited"},
    ("S30", "Banks"): {
        "SBK": "Standard Bank Group Limited",
        "FSR": "FirstRand Limited",
        "ABG": "Absa Group Limited",
        "NED": "Nedbank Group Limited",
        "CPI": "Capitec Bank Holdings Limited",
    },
    ("S35", "Insurance"): {"SLM": "Sanlam Limited", "DSY": "Discovery Limited"},
    ("S40", "Retailers"): {"SHP": "Shoprite Holdings Limited", "WHL": "Woolworths Holdings Limited"},
    ("S45", "Consumer Goods"): {"CFR": "Compagnie Financiere Richemont", "BTI": "British American Tobacco plc"},
    ("S50", "Chemicals"): {"SOL": "Sasol Limited"},
    ("S55", "Mining"): {
        "AGL": "Anglo American plc",
        "BHG": "BHP Group Limited",
        "GFI": "Gold Fields Limited",
        "IMP": "Impala Platinum Holdings Ltd",
    },
    ("S60", "Farming and Forestry"): {"KWL": "Karoo Wool Limited", "TGT": "Tugela Timber, Pulp and Board"},
    ("S90", "Warrants"): {"NPNHVA": "Highveld call warrant on NPN", "TOPHVP": "Highveld put warrant on Top 40"},
}
_NAMES = {symbol: name for members in _SECTORS.values() for symbol, name in members.items()}
_SECTOR_OF = {symbol: sector for sector, members in _SECTORS.items() for symbol in members}

_MARKERS = {
    "SOL": (("XD", -1, 3),),
    "SBK": (("XD", 0, 4),),
    "MTN": (("XD", -12, -8),),
    "IMP": (("C", -5, 25),),
    "TGT": (("XR", -2, 2), ("R", -20, 40)),
}
"""Each with its first and last days, counted from today."""


def rows(shares: Sequence[Listing], today: date) -> Iterator[Row]:
    for share in shares:
        yield _instrument(share, table_of(share, shares))
        standard, early, at_close_out = (f"{share.segment}_{cycle}" for cycle in ("STD", "EARLY", "FCO"))
        yield equity.NormalOrderBook(
            instrument_id=share.id,
            standard_trading_cycle_id=standard,
            early_closing_trading_cycle_id=early,
            futures_close_out=at_close_out,
        )
        yield equity.OffBookOrderBook(
            instrument_id=share.id, standard_trading_cycle_id=standard, early_closing_trading_cycle_id=early
        )
        if sector := _SECTOR_OF.get(share.symbol):
            code, name = sector
            yield equity.SectorInstrument(
                instrument_id=share.id, symbol=share.symbol, trading_sector_code=code, trading_sector_name=name
            )
        for marker, first, last in _MARKERS.get(share.symbol, ()):
            yield equity.CorporateAction(
                instrument_ca_table_id=share.symbol,
                ex_marker_id=marker,
                effective_from_date=today + timedelta(days=first),
                effective_to_date=today + timedelta(days=last),
            )
        if isinstance(share, Warrant):
            yield _terms(share, today)


def _instrument(share: Listing, trading_parameters: str) -> equity.EquityInstrument:
    return equity.EquityInstrument(
        symbol=share.symbol,
        instrument_id=share.id,
        security_description=_NAMES.get(share.symbol, share.name),
        market_id=MARKET,
        isin=share.isin,
        reference_price=figure(share.previous_close),
        trading_currency=CENTS,
        segment=share.segment,
        instrument_status=0,
        trading_parameters=trading_parameters,
        post_trade_parameters=share.segment,
        min_reserve_size=Decimal(share.minimum_reserve),
        calendar_id=CALENDAR,
        corporate_action_indicator=share.symbol if share.symbol in _MARKERS else "",
        tidm=share.symbol[:4],
        price_improve_tks=Decimal("0.5"),
        fco_trading_cycle_id=f"{share.segment}_FCO",
        instrument_type=("Index" if share.on_index else "Vanilla") if isinstance(share, Warrant) else "Ordinary",
        shares_in_issue=share.usual_size * share.id * 1000,
    )


def _terms(warrant: Warrant, today: date) -> equity.WarrantDetail:
    return equity.WarrantDetail(
        instrument_id=warrant.id,
        symbol=warrant.symbol,
        strike_price=figure(warrant.strike),
        expiry_date=close_out(today.year + 1, 6),
        cover_ratio=f"{warrant.cover}:1",
        warrant_style_code=("E" if warrant.on_index else "A") + warrant.right,
        underlying_type_code="Index" if warrant.on_index else "Instr",
        stop_loss=Decimal(0),
        barrier_level=Decimal(0),
        underlying_security=warrant.underlying,
    )
