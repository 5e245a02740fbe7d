"""A table as an Excel workbook, in which each cell has the type of what it holds."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from typing import Any, BinaryIO

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from protocol.desk.tables import Row
from protocol.model.day import SAST
from protocol.model.text import printable

_DIGITS = 15
"""All that a spreadsheet keeps of a number."""

_NAMES = ("account", "certificate", "reference", "ref")
"""Like every id, these may be all digits, and are never added up."""

_TIMES = ("time",)
_DATES = ("day", "paid", "issued", "valid", "expiry", "first_notice", "last_notice", "noticed", "delivery")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_SAMPLED, _WIDEST = 1000, 60


def write(columns: Sequence[str], rows: Sequence[Row], numbers: frozenset[str], title: str, file: BinaryIO) -> None:
    """`numbers` names the columns whose text is a decimal number."""
    book = Workbook(write_only=True)
    sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", printable(title))[:31] or "Sheet")
    sheet.freeze_panes = "A2"
    for index, column in enumerate(columns, 1):
        widest = max(len(str(text)) for text in (column, *(row[column] for row in rows[:_SAMPLED])))
        sheet.column_dimensions[get_column_letter(index)].width = min(widest + 3, _WIDEST)
    header = [_cell(sheet, column) for column in columns]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in rows:
        sheet.append([_cell(sheet, _typed(column, row[column], numbers)) for column in columns])
    book.save(file)


def _typed(column: str, value: Any, numbers: frozenset[str]) -> str | bool | Decimal | date | None:
    if value is None or isinstance(value, bool):
        return value
    text = str(value)
    if column in _NAMES or column.endswith("_id"):
        return text
    if (isinstance(value, int | Decimal) or column in numbers) and _NUMBER.fullmatch(text):
        return Decimal(text) if len(text.replace(".", "").strip("-0")) <= _DIGITS else text
    with suppress(ValueError):
        if column in _TIMES:
            return datetime.fromisoformat(text).astimezone(SAST).replace(tzinfo=None)
        # A spreadsheet's calendar starts in 1900.
        if column in _DATES and (day := date.fromisoformat(text)).year >= 1900:
            return day
    return text


def _cell(sheet: Any, value: str | bool | Decimal | date | None) -> Any:
    if value is None or value == "":
        return None
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        # Excel reads _x0041_ as A, and openpyxl would take =1+1 for a formula and #N/A for an error.
        cell = WriteOnlyCell(sheet, _ESCAPE.sub("_x005F_", printable(value)))
        cell.data_type = "s"
    elif isinstance(value, Decimal):
        # Given the number itself, openpyxl goes by way of a float, and writes 8.2 as 8.199999999999999.
        text = f"{value:f}"
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "n"
        cell.number_format = f"0.{'0' * len(text.partition('.')[2])}".rstrip(".")
    else:
        cell = WriteOnlyCell(sheet)
        cell.value = value
        cell.number_format = "yyyy-mm-dd hh:mm:ss.000" if isinstance(value, datetime) else "yyyy-mm-dd"
    return cell
