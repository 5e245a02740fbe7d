"""A day's whole set: as tables, and as the files that hold them."""

from collections.abc import Sequence
from datetime import date, timedelta
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from protocol.daily import currency, equity
from protocol.daily.day_set import DaySet, Table
from protocol.daily.writing import csv_bytes, record_bytes
from protocol.venue.daily import calendar, instruments, market, rates, risk, rules, settlement, statistics
from protocol.venue.derivatives.listings import Product
from protocol.venue.listings import Listing
from protocol.venue.parameters import FIRM

_MAIN_ZIP = "CD"
_OTHER_ZIPS: dict[type[currency.Record], str] = {
    currency.MorningRates: "CD10",
    currency.LateMorningRates: "CD11",
    currency.MorningSpot: "CD11",
    currency.EarlyMarkToMarket: "CD15",
    currency.CloseOutPrice: "CD17",
    currency.AfternoonSpot: "CDRS",
    currency.DailyCloseOutRate: "CDRS",
}
"""Currency Derivatives Files 4"""
_UNIX, _READABLE_FILE = 3, 0o100644 << 16


def day_set(shares: Sequence[Listing], products: Sequence[Product], today: date) -> DaySet:
    """What would have been published last night. Products that are not currencies are left out."""
    published = DaySet()
    evening = published.day = today - timedelta(days=1)
    pairs = [product for product in products if product.is_currency]
    closes = [close for pair in pairs for close in settlement.closes(pair, today)]
    rows = [
        *calendar.rows(today),
        *market.rows(),
        *rules.rows(shares),
        *instruments.rows(shares, today),
        *settlement.directory(pairs, today, evening),
        *settlement.rows(closes, evening),
        *statistics.rows(closes, evening),
        *risk.rows(closes, today, evening),
        *rates.rows(pairs, evening),
    ]
    for layout in (*equity.LAYOUTS, *currency.LAYOUTS):
        published.tables[layout] = Table([row for row in rows if type(row) is layout])
    return published


def files(published: DaySet) -> dict[str, bytes]:
    """By name. The same set always gives the same bytes."""
    records: dict[str, bytes] = {}
    for layout in currency.LAYOUTS:
        name = f"DDAP.SPRD.{FIRM}.{_OTHER_ZIPS.get(layout, _MAIN_ZIP)}"  # Currency Derivatives Files 3
        records[name] = records.get(name, b"") + record_bytes(published[layout])
    return {
        **{f"{layout.title}.csv": csv_bytes(published[layout]) for layout in equity.LAYOUTS},
        **{f"{name}.zip": _zipped(name, content, published.day) for name, content in records.items() if content},
    }


def _zipped(name: str, content: bytes, day: date | None) -> bytes:
    member = ZipInfo(name, (day.year, day.month, day.day, 20, 30, 0)) if day else ZipInfo(name)
    member.create_system, member.external_attr = _UNIX, _READABLE_FILE
    buffer = BytesIO()
    with ZipFile(buffer, "w") as archive:
        archive.writestr(member, content, ZIP_DEFLATED)
    return buffer.getvalue()
