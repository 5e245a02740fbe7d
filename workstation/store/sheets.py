"""The table in a CSV or xlsx file: its kind by its content, its header, and the numbered rows under it."""

import re
import stat
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeAlias

from protocol.desk.wishes import InputError
from workstation.store.cells import shown
from workstation.store.delimited import DELIMITERS, split
from workstation.store.rows import MOST_ROWS, Page, Row
from workstation.store.text import UnreadableError, read_bytes, text_in

MOST_BYTES = 4 << 20

Sheet: TypeAlias = str | list[Page]
"""A text, whose delimiter only a header can show, or the worksheets of a workbook."""

_MOST_SWELLING = 4
"""How many times the limit on its size a workbook may unpack to."""
_ZIP = b"PK\3\4"
_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_NOT_FILES = {stat.S_IFDIR: "a folder", stat.S_IFIFO: "a pipe (FIFO)", stat.S_IFSOCK: "a socket"}


class Heading(NamedTuple):
    column: str
    rank: int = 0
    """Of two headings for one column, the lower rank is taken: `Client` beside `Account` holds names."""


def ranked(synonyms: dict[str, tuple[str, ...]]) -> dict[str, Heading]:
    """From each column's headings, in groups from the surest to the least sure."""
    return {
        word: Heading(column, rank)
        for column, ranks in synonyms.items()
        for rank, words in enumerate(ranks)
        for word in words.split()
    }


class Columns(NamedTuple):
    """What a reader looks for."""

    heading: Callable[[str], Heading | None]
    needed: tuple[tuple[str, ...], ...]
    """A header has at least one column of each group."""
    most_rows: int | None = MOST_ROWS
    """In a text. A workbook, being slower to read, is always held to `MOST_ROWS`."""
    spare_rows: int = 0
    """Allowed on top for titles, headers and totals, by a reader that counts the other rows itself."""
    most_bytes: int = MOST_BYTES


class Table(NamedTuple):
    page: Page
    header: Row
    places: dict[str, int]
    """Each column that the header has, by its index."""
    rows: list[Row]

    def cells(self, row: Row) -> dict[str, str]:
        if any(row.cells[len(self.header.cells) :]):
            raise InputError("There are more cells than columns. Check for a stray comma.")
        return {column: self.cell(row, column) for column in self.places}

    def cell(self, row: Row, column: str) -> str:
        """Empty where the header lacks the column, or the row stops short of it."""
        index = self.places.get(column, len(row.cells))
        return row.cells[index] if index < len(row.cells) else ""

    def refuse_merged(self, row: Row, column: str) -> None:
        """For an amount, which could be meant for each of the rows or for all of them together."""
        if self.places.get(column) in row.merged:
            raise InputError(f"Its {column} cell is merged with the one above. Give each row its own.")

    def refuse_split(self, row: Row, column: str) -> None:
        """A comma in a number that has no quotation marks pushes the rest of it under an empty heading."""
        place = self.places[column]
        if self.page.delimiter == "," and self.header.cells[place + 1 : place + 2] == ("",):
            pair = ",".join(row.cells[place : place + 2])
            if re.fullmatch(r"[0-9]+,[0-9.]+%?", pair):
                raise InputError(f"{pair} is split over two cells. Write it without a comma.")


class NoHeaderError(InputError):
    def __init__(self, source: str, columns: Columns, lacking: list[tuple[str, ...]]) -> None:
        self.nothing_like_one = len(lacking) == len(columns.needed)
        absent = " or ".join(column for group in lacking for column in group)
        what = "header row" if self.nothing_like_one else f"column headed {absent}"
        needed = ", ".join(" or ".join(group) for group in columns.needed)
        super().__init__(f"{source} has no {what}. It needs these columns: {needed}.")


def read_table(path: Path, columns: Columns) -> Table:
    return find_table(read_sheet(path, columns.most_bytes, columns.spare_rows), columns, str(path))


def read_sheet(path: Path, most_bytes: int = MOST_BYTES, spare_rows: int = 0, most_rows: int = MOST_ROWS) -> Sheet:
    with suppress(OSError):
        kind = stat.S_IFMT(path.stat().st_mode)
        if kind != stat.S_IFREG:
            # Reading a pipe or a terminal would hold up every link.
            what = _NOT_FILES.get(kind, "a device")
            raise InputError(f"{path} is {what}, not an ordinary file. Name a CSV or xlsx file.")
    try:
        data = read_bytes(path, most_bytes)
        if data.startswith(_ZIP):
            from workstation.store.workbooks import read_workbook  # Only a workbook pays for importing openpyxl.

            unpacked = _MOST_SWELLING * most_bytes
            return read_workbook(data, str(path), most_unpacked=unpacked, spare_rows=spare_rows, most_rows=most_rows)
        if data.startswith(_COMPOUND_FILE):
            if _ENCRYPTED in data:
                raise InputError(f"{path} is protected by a password. Save a copy without one.")
            raise InputError(f"{path} is in the old xls format, or is no workbook. Save it as xlsx or CSV.")
        text = text_in(data, path)
    except UnreadableError as error:
        raise InputError(str(error)) from None
    if text.lstrip()[:9].lower().startswith(("<?xml", "<html", "<!doctype", "<table", "%pdf-")):
        raise InputError(f"{path} is a web page, XML or PDF. Save its table as xlsx or CSV.")
    return text


def find_table(sheet: Sheet, columns: Columns, source: str) -> Table:
    """The rows under the header, which may follow a title, and may be repeated on each page of a report."""
    is_text = isinstance(sheet, str)
    limits = columns.most_rows, columns.spare_rows
    pages = (split(sheet, each, source, *limits) for each in DELIMITERS) if isinstance(sheet, str) else sheet
    lacking = list(columns.needed)
    headed: list[tuple[Page, int]] = []
    for page in pages:
        for index, row in enumerate(page.rows):
            found = {heading.column for heading in map(columns.heading, row.cells) if heading}
            absent = [group for group in columns.needed if found.isdisjoint(group)]
            if not absent:
                headed.append((page, index))
                break
            lacking = min(lacking, absent, key=len)
        if headed and is_text:
            break
    if not headed:
        raise NoHeaderError(source, columns, lacking)
    page = only_page((page for page, _ in headed), source)
    header, *rows = page.rows[headed[0][1] :]
    places = _places(page, header, columns, f"{source}, {page.unit} {header.number}")
    return Table(page, header, places, [row for row in rows if row.cells != header.cells])


def only_page(candidates: Iterable[Page], source: str) -> Page:
    """Which worksheet was last on show is an accident, so it is no ground for choosing."""
    first, *others = pages = list(candidates)
    if others:
        names = ", ".join(shown(page.worksheet) + " (hidden)" * page.hidden for page in pages[:5])
        raise InputError(
            f"{source} has {len(pages)} worksheets that could be the one to load: {names}{', …' * (len(pages) > 5)}. "
            "Save the right one as a file of its own."
        )
    if first.hidden:
        raise InputError(f"{source} has its table on the hidden worksheet {first.worksheet}. Unhide it, and check it.")
    return first


def _places(page: Page, header: Row, columns: Columns, where: str) -> dict[str, int]:
    claims: dict[str, list[tuple[int, int]]] = {}
    for index, cell in enumerate(header.cells):
        if heading := columns.heading(cell):
            claims.setdefault(heading.column, []).append((heading.rank, index))
    places = {}
    for column, claimed in claims.items():
        (rank, index), *others = sorted(claimed)
        name = shown(header.cells[index])
        if others and others[0][0] == rank:
            other = shown(header.cells[others[0][1]])
            raise InputError(f"{where}: a column is named twice, as {name} and as {other}. Keep one.")
        if index in page.hidden_columns:
            raise InputError(f"{where}: the column {name} is hidden. Unhide it, or delete it.")
        places[column] = index
    return places
