"""Listings made into contracts: each gets an expiry, a name and the sequence numbers that tie it together (6.7)."""

from calendar import FRIDAY, THURSDAY
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import count, islice

from msgspec import Struct

from protocol.model.price import decimal
from protocol.nutron import contracts as names
from protocol.venue.nutron.listings import Listing, Product
from protocol.venue.nutron.parameters import MUTUAL_MARKET
from protocol.venue.nutron.shard import Shard
from protocol.venue.nutron.silos.places import Basis

_GRAIN_MONTHS = (3, 5, 7, 9, 12)
_INDEX_MONTHS = (3, 6, 9, 12)
_GRAIN_EXPIRY_DAY = 23
_MONTH_NAMES = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


class Contract(Struct, eq=False, kw_only=True):
    listing: Listing
    name: str
    """As on the wire."""
    label: str
    """As a dealer says it: `WMAZ MAR27`, `WMAZ MAR27 3600C` or `WMAZ MAR27/MAY27`."""
    expiry: date
    shard: Shard
    sequence: int
    instrument_sequence: int
    date_sequence: int
    strike_sequence: int = 0
    near: "Contract | None" = None
    """An option's future, or a spread's first month."""
    far: "Contract | None" = None
    basis: Basis | None = None
    """Only of a spot contract."""

    @property
    def product(self) -> Product:
        return self.listing.product

    @property
    def market(self) -> int:
        return self.product.market

    @property
    def is_future(self) -> bool:
        return self.near is None and self.basis is None

    @property
    def is_option(self) -> bool:
        return self.strike_sequence != 0

    def is_on(self, market: int) -> bool:
        """The mutual market is on both the others (4.17)."""
        return self.product.market in (market, MUTUAL_MARKET)


def list_contracts(listings: Sequence[Listing], today: date) -> list[Contract]:
    shards: dict[int, Shard] = {}
    instruments: dict[str, int] = {}
    futures: dict[tuple[str, int], Contract] = {}
    contracts = []
    for sequence, listing in enumerate(listings, 1):
        product, code = listing.product, listing.product.code
        shard = shards.setdefault(product.shard, Shard(product.shard))
        shard.markets.add(product.market)
        expiry = next(islice(_expiries(product, today), listing.month, None))
        contract = Contract(
            listing=listing,
            name=names.Future(code, expiry).name,
            label=f"{code} {_month_label(expiry)}",
            expiry=expiry,
            shard=shard,
            sequence=sequence,
            instrument_sequence=instruments.setdefault(code, 101 + len(instruments)),
            date_sequence=1000 + sequence,
        )
        if listing.strike is not None:
            contract.near = futures[code, listing.month]
            contract.name = names.Option(code, expiry, listing.strike, is_call=not listing.put).name
            contract.label += f" {decimal(listing.strike)}{'P' if listing.put else 'C'}"
            contract.strike_sequence = 5000 + sequence
        elif listing.far_month is not None:
            contract.near, contract.far = futures[code, listing.month], futures[code, listing.far_month]
            contract.name = names.Spread(code, _month(expiry), _month(contract.far.expiry)).name
            contract.label += f"/{_month_label(contract.far.expiry)}"
        else:
            futures[code, listing.month] = contract
        contract.date_sequence = (contract.near or contract).date_sequence
        contracts.append(contract)
    return contracts


def weekday_up_to(day: date) -> date:
    """The practice exchange keeps no holidays."""
    return day - timedelta(days=max(day.weekday() - FRIDAY, 0))


def _expiries(product: Product, today: date) -> Iterator[date]:
    for year in count(today.year):
        for month in _GRAIN_MONTHS if product.is_grain else _INDEX_MONTHS:
            if product.is_grain:
                expiry = weekday_up_to(date(year, month, _GRAIN_EXPIRY_DAY))
            else:
                third_week = date(year, month, 15)
                expiry = third_week + timedelta(days=(THURSDAY - third_week.weekday()) % 7)
            if expiry >= today:
                yield expiry


def _month(day: date) -> names.Month:
    return names.Month(day.year, day.month)


def _month_label(day: date) -> str:
    return f"{_MONTH_NAMES[day.month - 1]}{day:%y}"
