"""An equity file's cells as values, a column at a time: a clean one in bulk, any other by its distinct cells."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from datetime import date, time
from decimal import Decimal
from functools import lru_cache, partial
from itertools import islice, repeat, zip_longest
from typing import NamedTuple

from msgspec.structs import force_setattr, replace

from protocol.daily.day_set import R
from protocol.daily.fields import Field, Value, fields_of
from protocol.desk.wishes import InputError
from workstation.store.daily.equity_dates import Dates, time_of_day
from workstation.store.daily.equity_numbers import Numbers, trimmed
from workstation.store.daily.equity_text import DESCRIPTIONS, code, cover_ratio, description

_CLEAN_CODE = re.compile(r"[A-Z0-9_]+")
_CLEAN_DECIMAL = re.compile(r"[0-9]{1,11}+(?:\.(?![0-9]{3}\b)[0-9]{1,4}+0{0,20}+)?+")
"""Not with three decimals, which could be thousands."""
_CLEAN_DECIMALS = re.compile(rf"(?:(?:{_CLEAN_DECIMAL.pattern})?+\|)*+")
_TEXT_FORMULA = re.compile(r'^="([^"]*)"$')


_BATCH = 512
"""Rows that are read together: few enough for their cells to stay in the processor's cache."""


class Column(NamedTuple):
    values: Sequence[Value]
    refused: dict[str, str]
    """The reason for each cell that has no value."""


class Refusal(NamedTuple):
    row: int
    field: str
    cell: str
    reason: str


def rows_in(
    layout: type[R], records: Sequence[Sequence[str]], places: Sequence[int | None], delimiter: str
) -> tuple[list[R], list[Refusal]]:
    """A row for every record, with None for each cell that is refused. `places` has each field's column."""
    fields = fields_of(layout)

    def cells_of(*types: type) -> Iterator[str]:
        wanted = [place for field, place in zip(fields, places, strict=True) if field.type in types]
        return (cells[place] for cells in records for place in wanted if place is not None and place < len(cells))

    numbers, dates = Numbers(cells_of(int, Decimal), delimiter), Dates(cells_of(date))
    readers = [_reader(field, numbers, dates) for field in fields]
    width = max(place or 0 for place in places) + 1
    rows: list[R] = []
    refusals: list[Refusal] = []
    for start in range(0, len(records), _BATCH):
        batch = records[start : start + _BATCH]
        given = list(islice(zip_longest(*batch, fillvalue=""), width))
        columns = []
        for field, place, read in zip(fields, places, readers, strict=True):
            cells = ("",) * len(batch) if place is None or place >= len(given) else given[place]
            values, refused = _in_bulk(field, cells) or _by_cell(field, cells, read)
            columns.append(values)
            if refused:
                numbered = enumerate(cells, start)
                refusals += (Refusal(row, field.name, cell, refused[cell]) for row, cell in numbered if cell in refused)
        rows += _rows_of(layout, columns)
    return rows, refusals


def _reader(field: Field, numbers: Numbers, dates: Dates) -> Callable[[str], Value]:
    if field.name in DESCRIPTIONS:
        return description
    if field.name == "cover_ratio":
        return cover_ratio
    by_type: dict[type, Callable[[str], Value]] = {
        str: lambda cell: cell if _CLEAN_CODE.fullmatch(cell) else code(cell),
        int: partial(_whole, field, numbers),
        Decimal: lambda cell: trimmed(cell) if _CLEAN_DECIMAL.fullmatch(cell) else numbers.decimal(cell),
        date: dates.date,
        time: time_of_day,
    }
    return lru_cache(_BATCH * 8)(by_type[field.type])


def _rows_of(layout: type[R], columns: Sequence[Sequence[Value]]) -> list[R]:
    """Filled in a column at a time, before anyone else sees them: a third of the cost of passing keywords."""
    names = [field.name for field in fields_of(layout)]
    blank = layout(**dict.fromkeys(names))
    rows = list(map(replace, repeat(blank, len(columns[0]))))
    for name, column in zip(names, columns, strict=True):
        deque(map(force_setattr, rows, repeat(name), column), maxlen=0)
    return rows


def _whole(field: Field, numbers: Numbers, cell: str) -> int:
    number, allowed = numbers.whole(cell), field.form.values
    if allowed and number not in allowed:
        raise InputError(f"It is not from {allowed[0]} to {allowed[-1]}. Correct it, or fetch the file again.")
    return number


def _in_bulk(field: Field, cells: Sequence[str]) -> Column | None:
    """If no cell needs a closer look."""
    # A column that repeats itself is quicker by its distinct cells, and its equal values are then one object.
    repeats = len(set(cells[:64])) < 32
    if repeats or field.type in (date, time) or field.form.values or (field.required and "" in cells):
        return None
    if field.type is Decimal:
        is_clean = _CLEAN_DECIMALS.fullmatch("|".join(cells) + "|") and "|" not in "".join(cells)
        return Column([trimmed(cell) if cell else None for cell in cells], {}) if is_clean else None
    joined = "".join(cells)
    if not joined.isascii():
        return None
    if field.type is int:
        is_clean = joined.encode().isdigit() and max(map(len, cells)) <= 30
        return Column([int(cell) if cell else None for cell in cells], {}) if is_clean else None
    if field.name in DESCRIPTIONS:
        is_clean = joined.isprintable() and "#" not in joined and "=" not in joined and "Err:" not in joined
        return Column(list(map(str.strip, cells)), {}) if is_clean else None
    return Column(cells, {}) if _CLEAN_CODE.fullmatch(joined) else None


def _by_cell(field: Field, cells: Sequence[str], read: Callable[[str], Value]) -> Column:
    values: dict[str, Value] = dict.fromkeys(cells)
    refused = {}
    blank = "" if field.type is str else None
    for cell in values:
        text = cell.strip()
        if text.startswith("="):
            text = _TEXT_FORMULA.sub(r"\1", text)
        try:
            values[cell] = value = read(text) if text else blank
        except InputError as error:
            refused[cell] = str(error)
        else:
            if field.required and value == blank:
                refused[cell] = "It is empty. Fill it in, or fetch the file again."
    return Column(list(map(values.__getitem__, cells)), refused)
