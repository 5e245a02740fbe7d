"""Derivatives, put together from Symbol Directory entries that name each other and come in any order (8.9.3)."""

from bisect import bisect_left
from collections import Counter
from datetime import date

from msgspec.structs import replace

from protocol.mitch import messages as m
from protocol.mitch.slices import Work, advance
from protocol.model.instrument import Instrument, Kind, Unit
from protocol.model.price import SCALE, decimal
from protocol.model.text import printable

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_RIGHTS = {"C": Kind.CALL, "P": Kind.PUT}
_TICKS = {Unit.RAND: SCALE // 10_000, Unit.POINTS: SCALE, Unit.YIELD: SCALE // 200, Unit.VOLATILITY: SCALE // 2000}
"""The directory carries no tick, so these are assumed."""


def is_contract(entry: m.SymbolDirectory) -> bool:
    return bool(entry.instrument_sub_category) and _expiry(entry) is not None


def is_underlying(entry: m.SymbolDirectory) -> bool:
    """It has no book. Only a mass cancel ever names it."""
    return bool(entry.instrument_sub_category) and not entry.sub_book and not entry.expiration_date


def is_spread(entry: m.SymbolDirectory) -> bool:
    return is_contract(entry) and bool(entry.leg_1_symbol) and entry.option_type not in _RIGHTS


class Contracts:
    def __init__(self) -> None:
        self._families: dict[str, dict[int, tuple[m.SymbolDirectory, Instrument]]] = {}
        """By underlying, and then by id: each entry, with what it would be as a share."""
        self._underlyings: dict[str, int] = {}
        self._listed: dict[int, Instrument] = {}
        self._changed: set[str] = set()
        self._changes: list[Instrument] = []
        self._work: Work | None = None

    @property
    def busy(self) -> bool:
        return bool(self._changed) or self._work is not None

    def put(self, entry: m.SymbolDirectory, plain: Instrument) -> None:
        if is_underlying(entry):
            is_news = self._underlyings.get(name := _code(entry.symbol)) != entry.instrument_id
            self._underlyings[name] = entry.instrument_id
        else:
            family, told = self._families.setdefault(name := _code(entry.underlying), {}), replace(entry, nanosecond=0)
            is_news = family.get(entry.instrument_id) != (told, plain)
            family[entry.instrument_id] = (told, plain)
        if is_news:
            self._changed.add(name)

    def some_changes(self) -> list[Instrument]:
        """Those that are new, or that a later entry has told more about, as far as one slice of work finds them."""
        if self.busy:
            work, self._work = self._work or self._revise(), None
            if advance(work):
                self._work = work
        changes, self._changes = self._changes, []
        return changes

    def _revise(self) -> Work:
        for name in sorted(self._changed):
            self._changed.remove(name)
            yield from self._revise_family(name)

    def _revise_family(self, name: str) -> Work:
        """As it stood at the start. What has been listed since then marks it as changed again."""
        alone, by_alias, futures = [], {}, []
        for entry, plain in list(self._families.get(name, {}).values()):
            alone.append((entry, each := _alone(entry, plain, self._underlyings.get(name, 0))))
            by_alias[each.alias] = each
            futures += [each] * (each.kind is Kind.FUTURE)
            yield 2
        futures.sort(key=lambda each: (each.expiry, each.id))
        family, uses = [], Counter[str]()
        for entry, each in alone:
            family.append(related := _related(entry, each, by_alias, futures))
            uses[related.symbol] += 1
            yield 2
        for each in family:
            # Two contracts of different sizes may share an underlying and a month. Then neither has the short name.
            named = each if uses[each.symbol] == 1 else replace(each, symbol=each.alias)
            if is_news := self._listed.get(named.id) != named:
                self._listed[named.id] = named
                self._changes.append(named)
            yield 5 if is_news else 1


def _alone(entry: m.SymbolDirectory, plain: Instrument, underlying_id: int) -> Instrument:
    category, expiry, code = (entry.instrument_sub_category or "").lower(), _expiry(entry), _code(entry.underlying)
    assert expiry is not None
    kind = Kind.SPREAD if is_spread(entry) else _RIGHTS.get(entry.option_type, Kind.FUTURE)
    unit = Unit.POINTS if "index" in category else Unit.YIELD if entry.flags & m.INVERSE_BOOK else Unit.RAND
    unit = Unit.VOLATILITY if "volatility" in category and entry.option_type in _RIGHTS else unit
    has_close = kind is Kind.SPREAD and entry.previous_close_price != m.CLEARED
    return replace(
        plain,
        symbol=f"{code} {_month(expiry, 'anyday' in category)}" if code and kind is Kind.FUTURE else plain.symbol,
        alias=plain.symbol.upper(),
        kind=kind,
        unit=unit,
        tick=_TICKS[unit],
        underlying=code,
        underlying_id=underlying_id,
        expiry=expiry,
        strike=entry.strike_price if entry.option_type in _RIGHTS else None,
        previous_close=entry.previous_close_price if has_close else plain.previous_close,
    )


def _related(
    entry: m.SymbolDirectory, alone: Instrument, by_alias: dict[str, Instrument], futures: list[Instrument]
) -> Instrument:
    """Until what it refers to has been listed, a spread or an option keeps the feed's own symbol."""
    if alone.kind is Kind.SPREAD:
        near, far = by_alias.get(_code(entry.leg_1_symbol)), by_alias.get(_code(entry.leg_2_symbol))
        if near is None or far is None:
            return alone
        return replace(
            alone,
            symbol=f"{near.symbol}/{far.symbol.removeprefix(f'{far.underlying} ')}",
            legs=(near.key, far.key),
            leg_price=near.previous_close or far.previous_close,
            unit=near.unit,
            tick=near.tick,
        )
    assert alone.expiry is not None
    place = bisect_left(futures, alone.expiry, key=lambda each: each.expiry or date.min)
    if not alone.is_option or place == len(futures) or not alone.underlying:
        return alone
    future = futures[place]
    stem = future.symbol if future.expiry == alone.expiry else f"{alone.underlying} {_month(alone.expiry, True)}"
    symbol = f"{stem} {decimal(entry.strike_price)}{'D' * bool(entry.leg_1_symbol)} {entry.option_type}"
    in_points = (future.unit, alone.unit) == (Unit.POINTS, Unit.RAND)
    unit = Unit.POINTS if in_points else alone.unit
    plain = by_alias.get(_code(entry.leg_1_symbol)) if entry.leg_1_symbol else None
    return replace(
        alone, symbol=symbol, legs=(future.key,), hedges=plain.key if plain else "", unit=unit, tick=_TICKS[unit]
    )


def _code(symbol: str | None) -> str:
    return printable(symbol or "").strip().upper()


def _month(day: date, with_day: bool) -> str:
    return f"{f'{day.day:02d}' * with_day}{_MONTHS[day.month - 1]}{day.year % 100:02d}"


def _expiry(entry: m.SymbolDirectory) -> date | None:
    try:
        return date.fromisoformat(entry.expiration_date)
    except ValueError:
        return None
