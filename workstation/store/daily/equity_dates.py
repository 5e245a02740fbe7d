"""The dates and times of an equity file, as the exchange writes them (3.4 e, f) and as spreadsheets do."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, time
from functools import cached_property

from protocol.desk.wishes import InputError
from workstation.store.dates import Order, in_words, read_date

_AS_SPECIFIED = re.compile(r"[0-9]{4}([-/]?)[0-9]{2}\1[0-9]{2}")
_AS_A_NUMBER = re.compile(
    r"[0-9]{2}([\s,.'])[0-9]{3}\1[0-9]{3}(?:[.,]0+)?|[0-9]{8}[.,]0+|[0-9][.,][0-9]{7}0*[eE]\+?0?7"
)
"""The eight digits of 5.2.2 are a number to a spreadsheet."""
_NEVER = re.compile(r"(?<![0-9])9999(?![0-9])")
_TIME = re.compile(
    r"(?:(?:1899|190[04])[-/][0-9]{2}[-/][0-9]{2}[ t])?"  # A spreadsheet's day zero.
    r"([0-9]{1,2})[:h.]([0-9]{2})(?:[:.]([0-9]{2})(?:[., ]([0-9]{1,9}))?)?(?: ?([ap])\.?m\.?)?"
)


class Dates:
    def __init__(self, cells: Iterable[str]) -> None:
        """`cells` is every date in the file."""
        self._cells = cells

    def date(self, cell: str) -> date:
        readings = _readings(cell)
        if not readings:
            return read_date(cell, Order.DAY_FIRST)  # It raises, with the reason.
        days = sorted({day for order, day in readings.items() if order in self._orders} or set(readings.values()))
        if len(days) > 1:
            either = " or ".join(map(in_words, days))
            raise InputError(f"It could be {either}. Write the year first, as in 2026/12/01.")
        return days[0]

    @cached_property
    def _orders(self) -> set[Order]:
        """Those that fit every date in the file."""
        cells = {cell.strip() for cell in self._cells}
        return set(Order).intersection(*filter(None, map(_readings, cells)))


def _readings(cell: str) -> dict[Order, date]:
    if _AS_A_NUMBER.fullmatch(cell):
        cell = re.sub("[^0-9]", "", cell)[:8]
    with suppress(ValueError):
        # Any year goes in this form, since the first or the last may stand for "no date".
        if _AS_SPECIFIED.fullmatch(cell) and ("/" in cell or "-" in cell or cell.startswith(("19", "2", "9999"))):
            return dict.fromkeys(Order, date.fromisoformat(cell.replace("/", "-")))
    within_range, never = _NEVER.subn("2099", " ".join(cell.split()))
    readings = {}
    for order in Order:
        with suppress(InputError):
            day = read_date(within_range, order)
            readings[order] = day.replace(year=9999) if never else day
    return readings


def time_of_day(cell: str) -> time:
    text = re.sub(r"^([0-9]{2})([0-9]{2})([0-9]{2})$", r"\1:\2:\3", " ".join(cell.lower().removeprefix("'").split()))
    # 0.25 is a spreadsheet's part of a day, and no time with a full stop for its colon.
    if (found := _TIME.fullmatch(text)) and not re.fullmatch(r"0\.[0-9]+", text):
        hour, minute, second = (int(part or 0) for part in found.groups()[:3])
        fraction, half = found[4] or "", found[5]
        with suppress(ValueError):
            if not half or 1 <= hour <= 12:
                hour = hour % 12 + 12 * (half == "p") if half else hour
                return time(hour, minute, second, int(fraction[:6].ljust(6, "0")))
    raise InputError("It is not a time of day. Write one such as 17:30:00.")
