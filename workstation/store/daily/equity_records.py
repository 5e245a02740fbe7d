"""An equity file's bytes as records of cells, whatever its encoding, delimiter and quoting.

Quotation marks are read strictly, unlike in `delimited`: one that is lost joins two cells and shifts all the rest.
"""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from workstation.store.delimited import DELIMITERS
from workstation.store.text import UnreadableError, text_in, wide_encoding

_SEP = re.compile(r'\s*"?sep=([,;\t|])"?[,;\t| ]*(?=\n|$)', re.IGNORECASE)
_FIRST_DELIMITER = re.compile(r'(?:"[^"]*+"|[0-9],(?=[0-9])|[^",;\t|])*+([,;\t|])')
"""A comma between digits may be part of a number."""
_SAMPLE = 50
_LINES_IN_A_RECORD = 4


class Records(NamedTuple):
    """Lines and cells are kept side by side, since an object for each record would slow a large file."""

    lines: list[int]
    cells: list[Sequence[str]]
    delimiter: str
    misquoted: list[tuple[int, str]]
    """The lines that could not be parted into cells, with their text."""
    unended: str
    """The last line, if it has no line ending."""


def records_in(data: bytes, fewest: int) -> Records | None:
    """None if it is not text. A whole row has at least `fewest` cells. Blank records are left out."""
    try:
        text = text_in(data.removeprefix(codecs.BOM_UTF8), Path()).replace("\ufeff", "")
    except UnreadableError:
        return None
    stated = _SEP.match(text)
    if stated:
        text = "\n" * stated[0].count("\n") + text[stated.end() :]
    lines = text.split("\n")
    found = _records(lines, stated[1] if stated else _delimiter(lines, fewest), fewest)
    if found.cells and not found.misquoted and not any(any(cells[1:]) for cells in found.cells):
        # A spreadsheet that expects another delimiter takes each line for one cell, and saves it in quotation marks.
        inner = [""] * len(lines)
        for line, cells in zip(found.lines, found.cells, strict=True):
            inner[line - 1] = cells[0].replace("\n", " ")
        unwrapped = _records(inner, _delimiter(inner, fewest), fewest)
        if any(len(cells) >= fewest for cells in unwrapped.cells):
            return unwrapped
    return found


def line_of_null(data: bytes) -> int:
    """0 where bytes are not characters."""
    return 0 if wide_encoding(data) else data.count(b"\n", 0, data.find(b"\0")) + 1


def _delimiter(lines: Sequence[str], fewest: int) -> str:
    """The one that makes most rows whole. A row starts with a code, so a tie goes to the one that comes first."""
    sample = [line for line in lines if line][:_SAMPLE]
    first = [found[1] for line in sample if (found := _FIRST_DELIMITER.match(line))]

    def merit(delimiter: str) -> tuple[int, int]:
        return sum(len(_cells(line, delimiter) or ()) >= fewest for line in sample), first.count(delimiter)

    return max(DELIMITERS, key=merit)


def _records(lines: Sequence[str], delimiter: str, fewest: int) -> Records:
    found = Records([], [], delimiter, [], lines[-1] if lines[-1].strip(f" {delimiter}") else "")
    for line, cells in _parted(lines, delimiter, fewest):
        if cells is None:
            found.misquoted.append((line, lines[line - 1]))
        elif cells and (cells[0].strip() or "".join(cells).strip()):
            found.lines.append(line)
            found.cells.append(cells)
    return found


def _parted(lines: Sequence[str], delimiter: str, fewest: int) -> Iterator[tuple[int, Sequence[str] | None]]:
    with suppress(csv.Error):
        # The garbage collector soon stops looking at tuples of text, but would go over lists again and again.
        records = list(map(tuple, csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)))
        if len(records) == len(lines):
            return enumerate(records, 1)
    return _parted_singly(lines, delimiter, fewest)


def _parted_singly(lines: Sequence[str], delimiter: str, fewest: int) -> Iterator[tuple[int, Sequence[str] | None]]:
    start = 0
    while start < len(lines):
        cells, taken = _cells(lines[start], delimiter), 1
        if cells is None:
            cells, taken = _run_on(lines[start : start + _LINES_IN_A_RECORD], delimiter, fewest)
        yield start + 1, cells
        start += taken


def _run_on(lines: Sequence[str], delimiter: str, fewest: int) -> tuple[list[str] | None, int]:
    """A record with a line break in a cell, and its count of lines, unless that cell could be hiding a row."""
    for taken in range(2, len(lines) + 1):
        if cells := _well_quoted("\n".join(lines[:taken]), delimiter):
            hides = any("\n" in cell and cell.count(delimiter) >= fewest - 1 for cell in cells)
            return (None, 1) if hides else (cells, taken)
    return None, 1


def _cells(line: str, delimiter: str) -> list[str] | None:
    cells = _well_quoted(line, delimiter)
    return _loosely_quoted(line, delimiter) if cells is None else cells


def _well_quoted(text: str, delimiter: str) -> list[str] | None:
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return None


def _loosely_quoted(line: str, delimiter: str) -> list[str] | None:
    """Allows padding after a closing mark, and a mark within text that is not doubled, as in 3.4 c."""
    part = re.escape(delimiter)
    within = rf'(?<!{part})(?<!{part} )"(?! *+{part})'
    pattern = re.compile(rf' *+(?:"((?:[^"]|""|{within})*+)" *+|(?!")([^{part}]*+)){part}')
    cells, start, line = [], 0, line + delimiter
    while start < len(line):
        if not (cell := pattern.match(line, start)):
            return None
        cells.append(cell[2] if cell[1] is None else cell[1].replace('""', '"'))
        start = cell.end()
    return cells
