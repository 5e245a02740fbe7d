"""The instruments and books of every feed, and how a dealer's name for one is resolved."""

import difflib
from collections import deque
from datetime import date
from itertools import islice
from typing import NamedTuple

from protocol.desk.listed import Listed
from protocol.desk.wishes import InputError
from protocol.model import black
from protocol.model.almanac import Almanac
from protocol.model.basis import basis_of, is_spot
from protocol.model.book import Book, Depth
from protocol.model.firm import Firm
from protocol.model.instrument import Instrument, Kind, Unit, gateway_of
from protocol.model.news import Bulletin, CloseOut
from protocol.model.price import Price
from protocol.model.terms import Side

_MOST_SUGGESTED = 12
_MOST_COMPARED = 40


class Reference(NamedTuple):
    """A price that something is measured from, and where it came from."""

    price: Price
    source: str


class Market:
    def __init__(self) -> None:
        self.instruments: dict[str, Instrument] = {}
        self.books: dict[str, Book] = {}
        """Only for instruments that a feed has listed in this run. The rest are known from the journal."""
        self.listed = Listed()
        self.filling = False
        """A feed is part of the way through its instrument list."""
        self.firms: dict[str, Firm] = {}
        """By gateway, for those that manage deals after the trade."""
        self.almanac = Almanac()
        self.day = date.min
        self.marks: dict[str, Price] = {}
        self.news: deque[Bulletin] = deque(maxlen=1000)
        self.close_outs: dict[str, CloseOut] = {}
        self.underlyings: set[str] = set()
        self._gateways: set[str] = set()
        # These hold keys in dicts and not in sets, which the garbage collector would have to search.
        self._by_name: dict[str, dict[str, None]] = {}
        self._by_sort: dict[tuple[object, ...], dict[str, None]] = {}

    def add(self, instrument: Instrument, book: Book | None = None) -> None:
        key = instrument.key
        if book is not None:
            self.books[key] = book
        if key in self.books:
            self.listed.put(key, instrument)
        if former := self.instruments.get(key):
            for name in _names(former):
                del self._by_name[name][key]
            del self._by_sort[_sort(former)][key]
        self.instruments[key] = instrument
        self._gateways.add(instrument.gateway)
        self.underlyings.add(instrument.underlying)
        for name in _names(instrument):
            self._by_name.setdefault(name, {})[key] = None
        self._by_sort.setdefault(_sort(instrument), {})[key] = None

    def samples(self) -> list[Instrument]:
        """One instrument of each sort. Between them they have every gateway, segment and underlying that there is."""
        return [self.instruments[next(reversed(keys))] for keys in self._by_sort.values() if keys]

    def announce(self, bulletin: Bulletin) -> None:
        """One announcement can come by several routes, on two connections, and again after a restart."""
        alike = (each for each in self.news if (each.headline, each.text) == (bulletin.headline, bulletin.text))
        if not any(each.time[:5] == bulletin.time[:5] and each.symbols == bulletin.symbols for each in alike):
            self.news.append(bulletin)

    def __getitem__(self, key: str) -> Instrument:
        return self.instruments.get(key) or self._unlisted(key)

    def front(self, gateway: str, product: str) -> Instrument | None:
        """A product's nearest future."""
        known = self.listed.of_kind(Kind.FUTURE, underlying=product) if self.books else self.instruments.values()
        listed = [
            each for each in known if (each.gateway, each.underlying, each.kind) == (gateway, product, Kind.FUTURE)
        ]
        return min(listed, key=lambda each: each.expiry or date.max, default=None)

    def knows(self, name: str) -> bool:
        return bool(self._named(name))

    def is_contract(self, name: str) -> bool:
        """Whether a name starts with the code of a product that has contracts, such as WMAZ."""
        return bool(product := _product_in(name)) and product in self.underlyings

    def find(self, name: str) -> Instrument:
        """The one instrument with this symbol or ISIN, which may follow `gateway:`."""
        keys = self._named(name)
        keys = {key for key in keys if key in self.books} or keys
        fits = [self.instruments[key] for key in sorted(keys)]
        if len(fits) == 1:
            return fits[0]
        if fits:
            distinct = len({each.gateway for each in fits}) == len(fits)
            choices = (f"{each.gateway}:{each.symbol}" if distinct else each.key for each in fits)
            raise InputError(f"{name.upper()} fits {len(fits)} instruments. Write {' or '.join(choices)}.")
        if not self.instruments:
            raise InputError(f"{name.upper()} is not known, as no feed has listed its instruments yet.")
        if self.is_contract(name):
            raise InputError(f"There is no contract {name.upper()}. Listed are: {self._contracts_like(name)}.")
        symbols = [each.symbol for each in self.search(name, 1)]
        symbols = symbols or difflib.get_close_matches(name.upper(), self._symbols_like(name), 1, 0.6)
        raise InputError(
            f"There is no instrument {name.upper()}. "
            + (f"Did you mean {symbols[0]}?" if symbols else "Check the symbol.")
        )

    def search(self, text: str, most: int) -> list[Instrument]:
        """Listed instruments, best match first. With no text, in the order that the feeds listed them."""
        text = text.strip().upper()
        named = (self.instruments[key] for key in self._named(text))
        return self.listed.search(text, most, [each.key for each in named if text in _exact_names(each)])

    def reference(self, key: str) -> Reference | None:
        book = self.books.get(key)
        if is_spot(key) and not (book and book.last):
            return Reference(0, "no premium")
        if book is None:
            return None
        if book.last:
            return Reference(book.last.price, "the last trade")
        close = self.instruments[key].previous_close
        return None if close is None else Reference(close, "the previous close")

    def mark(self, key: str) -> Price | None:
        marking = self.marking(key)
        return marking.price if marking else None

    def marking(self, key: str) -> Reference | None:
        """What a position is worth: the last trade, as the feed or else the journal has it, or the close."""
        book, instrument = self.books.get(key), self[key]
        price, source = instrument.previous_close, "close"
        if book and book.last:
            price, source = book.last.price, "stale" if book.stale else "live"
        elif key in self.marks:
            price, source = self.marks[key], "last seen"
        elif instrument.settlement is not None:
            return Reference(instrument.settlement, "settlement")
        worth = None if price is None else self.worth(key, price)
        return None if worth is None else Reference(worth, source)

    def worth(self, key: str, price: Price) -> Price | None:
        """A price as money changes hands. For a volatility that is an estimate, and needs the future's price."""
        option = self[key]
        if option.unit is not Unit.VOLATILITY:
            return price
        future = next(map(self.mark, option.legs), None)
        if future is None or option.strike is None or option.expiry is None:
            return None
        return black.premium(
            future, option.strike, price, (option.expiry - self.day).days, is_call=option.kind is Kind.CALL
        )

    def implied(self, key: str, side: Side) -> Depth | None:
        """The bid or offer in a spread that the best prices in its two months make between them."""
        legs = self[key].legs
        return self.between(legs[0], legs[1], side) if self[key].kind is Kind.SPREAD and len(legs) == 2 else None

    def between(self, near: str, far: str, side: Side) -> Depth | None:
        """The same for any two months, whether or not their spread is listed."""
        books = [book for book in map(self.books.get, (near, far)) if book and not book.stale and not book.inverse]
        if len(books) != 2:
            return None
        first, second = books[0].depth(side, 1), books[1].depth(side.other, 1)
        if not first or not second:
            return None
        return Depth(first[0].price - second[0].price, min(first[0].quantity, second[0].quantity), None)

    def _named(self, name: str) -> set[str]:
        name = name.upper()
        gateway, _, rest = name.partition(":")
        there = (key for key in self._by_name.get(rest, ()) if gateway_of(key).upper() == gateway)
        keys = (f"{each}:{rest}" for each in self._gateways if each.upper() == gateway)
        return {*self._by_name.get(name, ()), *there, *(key for key in keys if key in self.instruments)}

    def _unlisted(self, key: str) -> Instrument:
        """A spot market is listed only once it has had an order, and until then takes its terms from its future."""
        future = self.front(gateway_of(key), basis_of(key).product) if is_spot(key) else None
        return future.at(basis_of(key)) if future else Instrument.unlisted(key)

    def _contracts_like(self, name: str) -> str:
        """Those of the same product and the same sort: futures, spreads, or one month's options."""
        product, words = _product_in(name), name.upper().rpartition(":")[2].split()
        in_month = self.listed.starting(f"{' '.join(words[:2])} ") if len(words) > 2 else ()
        options = (each for each in in_month if each.is_option and each.underlying == product)
        alike = (
            (self.listed.of_kind(Kind.SPREAD, underlying=product) if "/" in name else [])
            or list(islice(options, _MOST_SUGGESTED + 1))
            or self.listed.of_kind(Kind.FUTURE, underlying=product)
        )
        return ", ".join([each.symbol for each in alike[:_MOST_SUGGESTED]] + ["…"] * (len(alike) > _MOST_SUGGESTED))

    def _symbols_like(self, name: str) -> list[str]:
        """Comparing two takes long, so these are only some that share its first three letters, or two, or one."""
        if not self.books:
            return [each.symbol for each in islice(self.instruments.values(), _MOST_COMPARED)]
        starts = (self.listed.starting(name[:letters].upper()) for letters in (3, 2, 1))
        return list({each.symbol for start in starts for each in islice(start, _MOST_COMPARED)})


def _product_in(name: str) -> str:
    return name.upper().rpartition(":")[2].partition(" ")[0]


def _names(instrument: Instrument) -> set[str]:
    names = {instrument.symbol, instrument.isin, instrument.code, instrument.alias} - {""}
    if instrument.is_option:
        stem = instrument.symbol.rpartition(" ")[0]
        names |= {stem + instrument.symbol[-1], f"{stem} {instrument.kind}"}
    return {" ".join(name.upper().split()) for name in names}


def _exact_names(instrument: Instrument) -> tuple[str, ...]:
    symbol = instrument.symbol.upper()
    return symbol, instrument.isin, instrument.code, f"{instrument.gateway.upper()}:{symbol}"


def _sort(each: Instrument) -> tuple[object, ...]:
    """All that a wide cancel asks about an instrument."""
    return each.gateway, each.segment, each.underlying, each.underlying_id, bool(each.order_types), each.takes_quotes
