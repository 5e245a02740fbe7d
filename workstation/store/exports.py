"""Tables from the journal, as CSV, JSON or xlsx."""

import csv
import io
import json
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from protocol.desk import tables
from protocol.desk.tables import Row
from protocol.model.text import printable
from workstation.config import Settings
from workstation.errors import CommandError
from workstation.store.journal import FILE_NAME, CorruptError
from workstation.store.records import read_records, rebuild

_NUMBERS = frozenset(
    {
        "price",
        "average",
        "stop",
        "mark",
        "value",
        "realised",
        "unrealised",
        "spread",
        "location_discount",
        "estimated_value",
        "trail",
        "premium",
        "tons",
        "their_price",
    }
)
"""Columns whose text we write ourselves, and whose minus sign is therefore only a minus sign."""

_MOST_XLSX_ROWS = 1_048_575
"""Excel's limit, less the header."""

_FORMULA_STARTS = tuple("=+-@＝＋－＠")


class Sheet(NamedTuple):
    columns: tuple[str, ...]
    rows: list[Row]
    remark: str = ""


def read_table(settings: Settings, name: str, day: date) -> Sheet:
    columns = tables.AUDIT_COLUMNS if name == "audit" else tables.TABLES[name].columns
    path = settings.records / FILE_NAME
    try:
        path.stat()
    except FileNotFoundError:
        return Sheet(columns, [], f"There is no journal at {path} yet.")
    except OSError as error:
        raise CommandError(
            f"Cannot read {path}: {error.strerror}. Check storage.directory, and who may read it."
        ) from None
    try:
        with read_records(settings) as journal:
            days = journal.days()
            if day not in days:
                latest = f" The last day is {days[-1]}." if days else ""
                return Sheet(columns, [], f"Nothing was recorded on {day}.{latest}")
            desk = rebuild(settings, journal.replay(day))
            if name == "audit":
                return Sheet(columns, [tables.audit_row(desk, entry) for entry in journal.read(journal.span(day))])
            return Sheet(columns, tables.TABLES[name].rows(desk))
    except CorruptError as damage:
        raise CommandError(
            f"{damage} Restore it from a backup, or start the workstation to recover today from the exchange."
        ) from None


def write_json(sheet: Sheet, file: TextIO) -> None:
    file.writelines(json.dumps(row) + "\n" for row in sheet.rows)


def write_csv(sheet: Sheet, file: TextIO) -> None:
    writer = csv.writer(file)
    writer.writerow(sheet.columns)
    writer.writerows([_cell(column, row[column]) for column in sheet.columns] for row in sheet.rows)


def as_xlsx(sheet: Sheet, title: str) -> bytes:
    if len(sheet.rows) > _MOST_XLSX_ROWS:
        raise CommandError(
            f"There are {len(sheet.rows):_} rows, and a worksheet holds {_MOST_XLSX_ROWS:_}. ".replace("_", " ")
            + "Nothing was written. Use --format csv."
        )
    from workstation.store import xlsx

    file = io.BytesIO()
    try:
        xlsx.write(sheet.columns, sheet.rows, _NUMBERS, title, file)
    except OSError as error:
        raise CommandError(
            f"Cannot make the workbook in the temporary folder: {error.strerror}. Make room there, or use --format csv."
        ) from None
    return file.getvalue()


def write_xlsx(sheet: Sheet, path: Path, title: str = "") -> None:
    """The file is not touched until the workbook is whole. Raises OSError if it cannot be written."""
    path.write_bytes(as_xlsx(sheet, title or path.stem))


def _cell(column: str, value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str) or column in _NUMBERS:
        return value
    # A spreadsheet set up for decimal commas splits cells at semicolons, so text may start after one too.
    parts = printable(value).split(";")
    return ";".join(f"'{part}" if part.lstrip(' "').startswith(_FORMULA_STARTS) else part for part in parts)
