"""A contract's name, such as `WMAZ MAR27`, from the cells that hold its product, its month or both."""

import re
from functools import lru_cache

from protocol.desk.wishes import InputError
from workstation.store.cells import label, shown
from workstation.store.dates import MONTH_NAMES, Order, has_one_reading, in_words, is_date, month_named, read_date

_YEAR = r"(?:20)?(?P<year>[0-9]{2})"
_MONTH_FORMS = (
    re.compile(rf"(?P<month>[A-Z]+)[-/.' ]*{_YEAR}"),
    re.compile(rf"{_YEAR}[-/. ]+(?P<month>[A-Z]+)"),
    re.compile(r"20(?P<year>[0-9]{2})[-/ ]?(?P<month>0?[1-9]|1[0-2])"),
    re.compile(r"(?P<month>0?[1-9]|1[0-2])[-/. ]20(?P<year>[0-9]{2})"),
)
_DATED_MONTH = re.compile(r"[0-9]{1,2}[A-Z]{3}[0-9]{2}")
"""As a contract is named where its product has two expiries in one month."""
_CODE = re.compile(r"[A-Z0-9]{4}")


def _name(month: int, year: int) -> str:
    return f"{MONTH_NAMES[month - 1][:3].upper()}{year % 100:02}"


def _month(text: str, order: Order | None) -> str:
    """Empty if the text is no month. Part of a cell has no `order`, since only whole cells went to prove it."""
    if _DATED_MONTH.fullmatch(text):
        return text
    for form in _MONTH_FORMS:
        found = form.fullmatch(text)
        if found and (month := int(found["month"]) if found["month"].isdigit() else month_named(found["month"])):
            return _name(month, int(found["year"]))
    if order is None and not has_one_reading(text):
        return ""
    day = read_date(text, order or Order.YEAR_FIRST)
    # Some spreadsheets take a typed MAR27 for 27 March of the year in which it is typed.
    if day.day - day.year % 100 in (-1, 1, 2):
        raise InputError(
            f"{in_words(day)} could mean {_name(day.month, day.year)}, or be what a spreadsheet made of "
            f"{_name(day.month, day.day)}. Format the column as text, and write the month as in MAR27."
        )
    return _name(day.month, day.year)


@lru_cache(maxsize=256)
def product_and_month(cell: str, order: Order) -> tuple[str, str]:
    """Either may be empty."""
    words = label(cell).upper().split()
    if is_date(cell):
        return "", _month(" ".join(words), order)
    for cut in range(max(len(words) - 3, 0), len(words)):
        if month := _month(" ".join(words[cut:]), None):
            return " ".join(words[:cut]), month
    for cut in (1, 2):
        if month := _month(" ".join(words[:cut]), None):
            return " ".join(words[cut:]), month
    return " ".join(words), ""


def month_alone(cell: str, order: Order) -> tuple[str, str]:
    product, month = product_and_month(cell, order)
    if not month:
        raise InputError(f"{shown(cell)} is not a month with its year. Write one such as MAR27.")
    return product, month


def joined(parts: list[tuple[str, str]]) -> str:
    """The first product is taken, since a later one may be its name in words. Two codes must agree."""
    products = list(dict.fromkeys(product for product, _ in parts if product))
    months = list(dict.fromkeys(month for _, month in parts if month))
    if not products:
        raise InputError(f"{' '.join(months) or 'It'} has no product. Write one, as in WMAZ MAR27.")
    for rivals in (months, list(filter(_CODE.fullmatch, products))):
        if len(rivals) > 1:
            raise InputError(f"One cell says {rivals[0]}, and another {rivals[1]}. Make them agree.")
    return " ".join([products[0], *months])
