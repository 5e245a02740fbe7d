"""Dates as people and spreadsheets write them. Whether the day or the month comes first is proved, never guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from enum import Enum
from functools import lru_cache

from protocol.desk.wishes import InputError
from protocol.model.certificates import YEARS
from workstation.store.cells import shown

MONTH_NAMES = (
    *("january januarie", "february februarie", "march maart mrt", "april", "may mei", "june junie", "july julie"),
    *("august augustus", "september sept", "october oktober", "november", "december desember"),
)
"""In English, then in Afrikaans."""

_MONTHS = {form: n for n, names in enumerate(MONTH_NAMES, 1) for name in names.split() for form in (name, name[:3])}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun|maan|dins|woens|donder|vry|son)[a-z]*,? ")
_TIME = re.compile(r"(?:,? +|t)([0-9]{1,2}:[0-9:.]+(?: ?[ap]m)?)(?: ?(?:z|[-+][0-9:]{2,5}))?$")
_MIDNIGHT = re.compile(r"00?:[0:.]+(?: ?am)?|12:[0:.]+ ?am")
_PARTS = re.compile(r"([0-9]+|[a-z]+)[-/., ]*([a-z]+|(?<=[-/., a-z])[0-9]+)[-/., ]*((?<![0-9])[0-9]+)\.?")
_DATE_CELL = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2} 00:00:00")
_REMEDY = "Write year-month-day, as in 2026-12-01."


class Order(Enum):
    """The places of the year, the month and the day."""

    DAY_FIRST = (2, 1, 0)
    MONTH_FIRST = (2, 0, 1)
    YEAR_FIRST = (0, 1, 2)


def month_named(word: str) -> int | None:
    return _MONTHS.get(word.lower())


def in_words(day: date) -> str:
    return f"{day.day} {MONTH_NAMES[day.month - 1].split()[0].title()} {day.year}"


def _date(order: Order, parts: tuple[str, ...]) -> date | None:
    year, month, day = (parts[place] for place in order.value)
    with suppress(ValueError, OverflowError):
        # Keeping short years to these decades is what tells 15/11/26 from 26/11/15.
        full_year = 2000 + int(year) if len(year) == 2 and 20 <= int(year) < 70 else int(year)
        if full_year in YEARS and len(day) <= 2:
            return date(full_year, month_named(month) or int(month), int(day))
    return None


@lru_cache(maxsize=4096)
def _readings(cell: str) -> dict[Order, date]:
    """A date whose own form shows its order is the same under every order."""
    text = _TIME.sub("", _WEEKDAY.sub("", cell.lower().removeprefix("'"))) if len(cell) <= 60 else ""
    text = re.sub(r"^([0-9]{4})([0-9]{2})([0-9]{2})(?:\.0)?$", r"\1-\2-\3", text)
    found = _PARTS.fullmatch(re.sub(r"(?<=[0-9])(?:ste?|nd|rd|th|de)\b", "", text))
    if not found:
        return {}
    first, second, _ = parts = found.groups()
    if first.isalpha():
        own = Order.MONTH_FIRST
    elif len(first) == 4:
        own = Order.YEAR_FIRST
    elif second.isalpha():
        own = Order.DAY_FIRST
    else:
        return {order: day for order in Order if (day := _date(order, parts))}
    day = _date(own, parts)
    return dict.fromkeys(Order, day) if day else {}


def is_date(cell: str) -> bool:
    return bool(_readings(cell))


def has_one_reading(cell: str) -> bool:
    """Its own form shows its order."""
    readings = _readings(cell)
    return len(readings) == len(Order) and len(set(readings.values())) == 1


def read_date(cell: str, order: Order) -> date:
    day = _readings(cell).get(order)
    if day is None:
        if re.fullmatch(r"[3-7][0-9]{4}(?:\.0+)?", cell):
            # The count starts in 1900 or in 1904, and nothing in the number says which.
            raise InputError(f"{cell} may be a spreadsheet's count of days. Format the column as a date.")
        raise InputError(f"{shown(cell)} is not a whole date that exists, from {YEARS[0]} to {YEARS[-1]}. {_REMEDY}")
    if ":" in cell and (time := _TIME.search(cell.lower())) and not _MIDNIGHT.fullmatch(time[1]):
        # It may be midnight of another day, moved by a time zone.
        raise InputError(f"{shown(cell)} has a time of day. Write the date alone, as in 2026-12-01.")
    return day


def proved_order(cells: Iterable[tuple[int, str]], source: str) -> Order:
    """The order of a whole file, from its cells and their row numbers. What is no date proves nothing."""
    dates = [(row, cell, readings) for row, cell in cells if (readings := _readings(cell))]
    orders, proof = list(Order), ""
    for row, cell, readings in dates:
        left = [order for order in orders if order in readings]
        if not left:
            raise InputError(
                f"{source} writes its dates in more than one order: {proof}, but {cell} in row {row} can only be "
                f"{_either(readings.values())}. {_REMEDY}"
            )
        if left != orders:
            orders, proof = left, f"{cell} in row {row} is {_either(readings[order] for order in left)}"
    for row, cell, readings in dates:
        if len({readings[order] for order in orders}) > 1:
            raise InputError(
                f"{source} has dates that could be read two ways: {cell} in row {row} could be "
                f"{_either(readings[order] for order in orders)}. {_REMEDY}"
            )
    return orders[0]


def _either(days: Iterable[date]) -> str:
    return " or ".join(map(in_words, dict.fromkeys(days)))


def refuse_half_converted(column: Iterable[tuple[int, str]], source: str) -> None:
    """A spreadsheet that expects the other order swaps day and month where it can, and leaves the rest as text."""
    left_as_text, swappable = "", None
    for row, cell in column:
        readings = _readings(cell)
        if readings and _DATE_CELL.fullmatch(cell):
            day = readings[Order.YEAR_FIRST]
            if day.day > 12:
                return
            if day.day != day.month:
                swappable = swappable or (row, day)
        elif (Order.DAY_FIRST in readings) != (Order.MONTH_FIRST in readings):
            left_as_text = left_as_text or f"{cell} in row {row}"
    if left_as_text and swappable:
        row, day = swappable
        raise InputError(
            f"{source} has dates that could be read two ways: {left_as_text} was left as text, so the spreadsheet may "
            f"have made {in_words(day)} in row {row} out of {in_words(date(day.year, day.day, day.month))}. {_REMEDY}"
        )
