"""Contract names, read and written (6.9, 7.11).

A name spells out the day of expiry, so an any-day contract needs no form of its own.
"""

import re
from datetime import date
from typing import NamedTuple, TypeAlias

import msgspec

from protocol.layout import DoesNotFitError, MalformedError
from protocol.model.price import Price, decimal, from_decimal

_MONTHS = "FGHJKMNQUVXZ"
# 2000 to 2009 are digits. From `A`, which is 2010, the years run on through ASCII (6.9.2).
_YEARS = "0123456789" + "".join(map(chr, range(ord("A"), ord("~") + 1)))
_FIRST_YEAR = 2000
_INSTRUMENT_WIDTH = 4
_STRIKE_WIDTH = 8

_CODE = "[!-.0-~]{1,4}"
_MONTH = f"[{_MONTHS}][0-9A-~]"
_DAY = f"{_MONTH}[0-9]{{2}}"


class Month(NamedTuple):
    """A leg of a spread or a switch, whose name leaves out the day (6.9.4)."""

    year: int
    month: int


class Future(msgspec.Struct, frozen=True):
    """`FK721 ALSI`"""

    instrument: str
    expiry: date

    @property
    def name(self) -> str:
        return f"F{_day_code(self.expiry)} {_checked(self.instrument)}"


class Option(msgspec.Struct, frozen=True):
    """`YK721 ALSI26000.00C`. A delta option has `D` in place of the space."""

    instrument: str
    expiry: date
    strike: Price
    is_call: bool
    is_delta: bool = False

    @property
    def name(self) -> str:
        head = f"Y{_day_code(self.expiry)}{'D' if self.is_delta else ' '}"
        instrument = _checked(self.instrument).ljust(_INSTRUMENT_WIDTH)
        return f"{head}{instrument}{_strike_code(self.strike)}{'C' if self.is_call else 'P'}"


class Spread(msgspec.Struct, frozen=True):
    """`ZZ6Z7 ALSI`: two expiries of one instrument."""

    instrument: str
    first: Month
    second: Month

    @property
    def name(self) -> str:
        return f"Z{_month_code(self.first)}{_month_code(self.second)} {_checked(self.instrument)}"


class Switch(msgspec.Struct, frozen=True):
    """`XZ6Z6 ALSI/FBWC`: two instruments. The API also calls it a split."""

    instrument: str
    first: Month
    second_instrument: str
    second: Month

    @property
    def name(self) -> str:
        months = _month_code(self.first) + _month_code(self.second)
        return f"X{months} {_checked(self.instrument)}/{_checked(self.second_instrument)}"


class Cfd(msgspec.Struct, frozen=True):
    """`CZ_24 ANGC`"""

    instrument: str
    expiry: date

    @property
    def name(self) -> str:
        return f"C{_day_code(self.expiry)} {_checked(self.instrument)}"


class Spot(msgspec.Struct, frozen=True):
    """`B00122WMAZ`. Number zero stands for all of a product's spot contracts, in a subscription (7.11.1)."""

    instrument: str
    number: int = 0

    @property
    def name(self) -> str:
        if not 0 <= self.number < 100_000:
            raise DoesNotFitError(f"A spot contract's number has five digits, so it cannot be {self.number}.")
        return f"B{self.number:05d}{_checked(self.instrument)}"


Contract: TypeAlias = Future | Option | Spread | Switch | Cfd | Spot


def read_contract(name: str) -> Contract:
    """What a name stands for. Raises MalformedError for a name of no known form.

    The API's own examples vary (`YZ615 ALSI 1500 P`, `B0133WMAZ`), and those forms are read too. So `.name` need
    not give back the same text: send a contract's name as the exchange spelled it.
    """
    try:
        return _read(name.rstrip(" "))
    except ValueError:
        raise MalformedError(f"{name!r} is not a contract's name") from None


def _read(name: str) -> Contract:
    if found := re.fullmatch(f"([FC])({_DAY}) ({_CODE})", name):
        return (Future if found[1] == "F" else Cfd)(found[3], _day(found[2]))
    if found := re.fullmatch(f"[YF]({_DAY})([ D])({_CODE}) *([0-9.]+) *([CP])", name):
        return Option(found[3], _day(found[1]), from_decimal(found[4]), found[5] == "C", found[2] == "D")
    if found := re.fullmatch(f"Z({_MONTH})({_MONTH}) ({_CODE})", name):
        return Spread(found[3], _month(found[1]), _month(found[2]))
    if found := re.fullmatch(f"X({_MONTH})({_MONTH}) ({_CODE}) */({_CODE})", name):
        return Switch(found[3], _month(found[1]), found[4], _month(found[2]))
    if found := re.fullmatch(f"B([0-9]{{4,5}})({_CODE})", name):
        return Spot(found[2], int(found[1]))
    raise ValueError(name)


def _month(code: str) -> Month:
    return Month(_FIRST_YEAR + _YEARS.index(code[1]), 1 + _MONTHS.index(code[0]))


def _day(code: str) -> date:
    return date(*_month(code), int(code[2:]))


def _month_code(when: Month | date) -> str:
    if not (0 <= when.year - _FIRST_YEAR < len(_YEARS) and 1 <= when.month <= len(_MONTHS)):
        raise DoesNotFitError(f"A contract's name cannot hold month {when.month} of {when.year}.")
    return _MONTHS[when.month - 1] + _YEARS[when.year - _FIRST_YEAR]


def _day_code(day: date) -> str:
    return f"{_month_code(day)}{day.day:02d}"


def _strike_code(strike: Price) -> str:
    """As many decimals as fill the width: `26000.00`, `2.530000` (6.9.5)."""
    code = decimal(strike, _STRIKE_WIDTH)[:_STRIKE_WIDTH]
    if strike < 0 or from_decimal(code) != strike:
        raise DoesNotFitError(f"A contract's name cannot hold a strike of {decimal(strike)}.")
    return code


def _checked(instrument: str) -> str:
    if not re.fullmatch(_CODE, instrument):
        raise DoesNotFitError(f"A contract's name cannot hold the instrument {instrument!r}.")
    return instrument
