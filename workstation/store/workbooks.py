"""The worksheets of an xlsx workbook, as rows of text."""

import io
import re
import warnings
import zlib
from contextlib import closing
from decimal import Decimal
from typing import Any
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

import openpyxl

from protocol.desk.wishes import InputError
from protocol.model.price import spaced
from protocol.model.text import printable
from workstation.store.cells import has_two_readings
from workstation.store.rows import Page, Row
from workstation.store.worksheet_survey import MOST_COLUMNS, Survey, TooLargeError

MOST_CELLS = 1_000_000

# openpyxl has no error of its own for a damaged part: it fails with whatever the damage happens to cause.
_DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ExpatError, SyntaxError),
    *(ValueError, LookupError, TypeError, AttributeError, ArithmeticError),
)
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_HIDDEN = "It is hidden or filtered out. Unhide it if it counts, and delete it if not."
_STRUCK = "It is struck through. Clear the line if the row counts, and delete the row if not."


def read_workbook(data: bytes, source: str, *, most_unpacked: int, spare_rows: int, most_rows: int) -> list[Page]:
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            _refuse_other_archives(archive, source, most_unpacked)
            calculated = not re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
        with warnings.catch_warnings():
            # They concern features that openpyxl drops, and would be printed over the screen.
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            with closing(book):
                return _pages(book.worksheets, source, calculated=calculated, most_rows=most_rows + spare_rows)
    except InputError:
        raise
    except TooLargeError:
        raise InputError(
            f"{source} goes beyond {spaced(most_rows)} rows or {MOST_COLUMNS} columns in a worksheet, or "
            f"{spaced(MOST_CELLS)} cells in all. Save the table as a file of its own."
        ) from None
    except _DAMAGE:
        raise InputError(
            f"{source} is not a text file or a whole workbook: it is damaged or cut off. Save it again as xlsx or CSV."
        ) from None


def _refuse_other_archives(archive: ZipFile, source: str, most_unpacked: int) -> None:
    parts, names = archive.infolist(), set(archive.namelist())
    if any(part.flag_bits & 1 for part in parts):
        raise InputError(f"{source} is protected by a password. Save a copy without one.")
    if "xl/workbook.xml" not in names:
        what = "an ods file" if "mimetype" in names else "an xlsb file" if "xl/workbook.bin" in names else "an archive"
        raise InputError(f"{source} is {what}, not an xlsx workbook. Save its table as xlsx or CSV.")
    # zipfile unpacks no more of a part than the size that it declares.
    if sum(part.file_size for part in parts) > most_unpacked:
        raise InputError(
            f"{source} unpacks to more than {most_unpacked >> 20} MiB. Save the table as a file of its own."
        )


def _pages(worksheets: list[Any], source: str, *, calculated: bool, most_rows: int) -> list[Page]:
    if not worksheets:
        raise InputError(
            f"{source} has no worksheet that can be read. Save it as ordinary, not Strict, xlsx or as CSV."
        )
    surveys = []
    for worksheet in worksheets:
        with worksheet._get_source() as xml:
            surveys.append(Survey(xml, calculated=calculated, most_rows=most_rows))
    spans = sum(max(bottom - top, 0) for survey in surveys for _, top, bottom in survey.merged)
    if max(spans, sum(survey.height * survey.width for survey in surveys)) > MOST_CELLS:
        raise TooLargeError
    return [_page(worksheet, survey) for worksheet, survey in zip(worksheets, surveys, strict=True) if survey.height]


def _page(worksheet: Any, survey: Survey) -> Page:
    rows: dict[int, Row] = {}
    for number, cells in enumerate(worksheet.iter_rows(max_row=survey.height, max_col=survey.width), 1):
        texts = [survey.formulas.get((number, column)) or _text(cell) for column, cell in enumerate(cells, 1)]
        texts = [printable(text).strip() for text in texts]
        if any(texts):
            struck = any(cell.value is not None and cell.font.strike for cell in cells)
            doubt = _HIDDEN if number in survey.hidden_rows else _STRUCK * struck
            rows[number] = Row(number, tuple(texts), doubt, set_aside=bool(doubt))
    for column, top, bottom in survey.merged:
        if top in rows and column <= survey.width:
            for row in [rows[number] for number in range(top + 1, bottom + 1) if number in rows]:
                filled = (*row.cells[: column - 1], rows[top].cells[column - 1], *row.cells[column:])
                rows[row.number] = row._replace(cells=filled, merged=row.merged | {column - 1})
    return Page(
        [row for row in rows.values() if any(row.cells)],
        worksheet=printable(worksheet.title) or "unnamed",
        hidden=worksheet.sheet_state != "visible",
        hidden_columns=frozenset(column - 1 for column in survey.hidden_columns if column <= survey.width),
    )


def _text(cell: Any) -> str:
    """A number keeps every digit that a spreadsheet does, however few its format shows."""
    value = cell.value
    if type(value) not in (int, float):
        return "" if value is None else str(value)
    # Past 15 digits there is only the noise of binary arithmetic, as in 0.07 * 100.
    number, style = Decimal(f"{value:.15g}"), cell.number_format
    if "%" in style:
        scaled = number * 100 if "%" in _LITERALS.sub("", style) else number
        return f"{scaled.normalize():f}%"
    text = f"{number:f}"
    if set(style) == {"0"} and text.isdigit():
        return text.zfill(len(style))
    # A fourth decimal shows that the point in 18.255 does not mark thousands.
    return f"{text}0" if has_two_readings(text.removeprefix("-")) else text
