"""Quantities, prices, dates and times as a dealer types them. What could mean two things is refused."""

import re
from datetime import date, datetime, time

from protocol.desk.wishes import InputError
from protocol.model.day import SAST
from protocol.model.instrument import Instrument, Unit
from protocol.model.price import SCALE, Amount, Price, from_decimal

_WITH_A_COMMA = re.compile(r"([rR]?-?[0-9]+),([0-9]+)([kKcC]?)")
_MOST_PERCENT = 1000 * SCALE
_CLOCK = re.compile(r"([01]?[0-9]|2[0-3])[:hH]([0-5][0-9])(?::([0-5][0-9]))?")
_DATE = re.compile(r"([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})")


def _refuse_commas(text: str) -> None:
    if match := _WITH_A_COMMA.fullmatch(text):
        whole, rest, unit = match.groups()
        raise InputError(f"{text} could mean {whole}{rest}{unit} or {whole}.{rest}{unit}. Write the one you mean.")
    if "," in text:
        raise InputError(f"{text} has a comma, which could mean thousands or decimals. Write it without.")


def read_quantity(text: str) -> int:
    _refuse_commas(text)
    digits = text.lower().removesuffix("k")
    in_thousands = len(digits) < len(text)
    try:
        scaled = from_decimal(digits) * (1000 if in_thousands else 1)
    except ValueError:
        raise InputError(f"{text} is not a quantity. Write a whole number, such as 500 or 2k.") from None
    if scaled <= 0:
        raise InputError(f"A quantity must be above zero, and {text} is not.")
    # `1.000` is a thousand to some dealers, so a point needs a `k`.
    if scaled % SCALE or ("." in digits and not in_thousands):
        raise InputError(f"{text} is not a whole quantity. Write it without decimals, such as 1500 or 1.5k.")
    return scaled // SCALE


def read_price(text: str, instrument: Instrument) -> Price:
    """In the instrument's quoted unit, or in rand after an R."""
    _refuse_commas(text)
    lowered = text.lower().replace("-r", "r-")
    try:
        if instrument.unit is Unit.VOLATILITY and lowered.endswith("%") and not from_decimal(lowered[:-1]) % 100:
            return from_decimal(lowered[:-1]) // 100
        if lowered.startswith("r") and instrument.unit not in (Unit.POINTS, Unit.VOLATILITY, Unit.YIELD):
            return from_decimal(lowered[1:]) * instrument.unit.to_the_rand
        return from_decimal(lowered.removesuffix("c") if instrument.unit is Unit.CENTS else lowered)
    except ValueError:
        in_rand = ", or rand as in R3512.40" * (instrument.unit is Unit.CENTS)
        raise InputError(f"{text} is not a price. Write {instrument.unit} as plain digits{in_rand}.") from None


def read_percent(text: str, *, signed: bool = False) -> int:
    """Times `SCALE`. The % may be left out."""
    digits = text.removesuffix("%")
    _refuse_commas(digits)
    try:
        percent = from_decimal(digits.removeprefix("+") if signed else digits)
    except ValueError:
        raise InputError(f"{text} is not a percentage. Write plain digits, such as 12.5%.") from None
    if (percent <= 0 and not signed) or abs(percent) > _MOST_PERCENT:
        raise InputError(f"{text} is out of range: a percentage here is {'above 0 and ' * (not signed)}at most 1000.")
    return percent


def read_amount(text: str) -> Amount:
    """Rand, to the cent."""
    _refuse_commas(text)
    try:
        amount = from_decimal(text.lower().removeprefix("r"))
    except ValueError:
        amount = -1
    if amount < 0 or amount % (SCALE // 100):
        raise InputError(f"{text} is not an amount. Write rand as plain digits, such as 500000.")
    return amount


def read_date(text: str) -> date:
    if match := _DATE.fullmatch(text):
        try:
            return date(*map(int, match.groups()))
        except ValueError:
            raise InputError(f"There is no such day as {text}. Write year-month-day.") from None
    raise InputError(f"{text} is not a date. Write year-month-day, such as 2027-01-29.")


def read_time(text: str, today: date) -> datetime:
    """A time today, in SAST."""
    match = _CLOCK.fullmatch(text)
    if not match:
        raise InputError(f"{text} is not a time. Write it on the 24-hour clock in SAST, such as 15:30.")
    return datetime.combine(today, time(int(match[1]), int(match[2]), int(match[3] or 0)), SAST)
