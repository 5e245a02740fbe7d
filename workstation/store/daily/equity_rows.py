"""The rows of one equity reference file, or what is wrong with it."""

import csv
import io
import re
from collections.abc import Callable
from datetime import date, time
from decimal import Decimal
from typing import Any

from protocol.daily.day_set import Problem, R
from protocol.daily.equity import LAYOUTS, NormalOrderBook, WarrantDetail
from protocol.daily.fields import Row, fields_of
from workstation.store.text import decode_narrow

_NAMED = {
    **{layout.title.lower(): layout for layout in LAYOUTS},
    "orderbooks": NormalOrderBook,
    "warrantsdetailnew": WarrantDetail,
}
_READERS: dict[type, Callable[[str], Any]] = {
    str: str,
    int: int,
    Decimal: Decimal,
    time: time.fromisoformat,
    date: lambda cell: date.fromisoformat(cell.replace("/", "")),
}


def layout_named(file_name: str) -> type[Row] | None:
    return _NAMED.get(re.sub(r"(\.csv|\.txt)+$", "", file_name.lower()))


def read_rows(layout: type[R], data: bytes, file: str) -> tuple[list[R], list[Problem]]:
    rows, problems = [], []
    for line, cells in enumerate(csv.reader(io.StringIO(decode_narrow(data), newline=None)), 1):
        try:
            pairs = zip(fields_of(layout), cells, strict=True)
            rows.append(layout(**{field.name: _READERS[field.type](cell) for field, cell in pairs if cell}))
        except (ArithmeticError, TypeError, ValueError):
            problems.append(Problem(file, line, "", "", "The row is damaged. Fetch the file again."))
    return rows, problems
