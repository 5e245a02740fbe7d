"""Rows of a text whose cells are parted by commas, semicolons, tabs or bars."""

import csv
import io

from protocol.model.text import printable
from workstation.store.rows import Page, Row, too_many_rows

DELIMITERS = ",;\t|"

_END = "\0"
"""Put after the text, where only a quotation mark that never closes can draw it into a cell."""
_OPEN_QUOTE = "A quotation mark opens and never closes, so the text may be cut off. Close it, or save the file again."
_RUN_ON = "A quoted cell runs over several lines, and may hide rows. Take out its line breaks or quotation marks."
_CUT_OFF = "It stops short of the rows above, so the text may be cut off. Complete it, or save the file again."


def split(text: str, delimiter: str, source: str, most_rows: int | None, spare_rows: int = 0) -> Page:
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    start = 1
    try:
        for cells in reader:
            number, doubt = reader.line_num, ""
            if cells and cells[-1].endswith(_END) and number > start:
                number, doubt = start, _OPEN_QUOTE
            elif number > start and any("\n" in cell and cell.count(delimiter) >= len(cells) - 1 > 0 for cell in cells):
                doubt = _RUN_ON
            start = reader.line_num + 1
            if printable("".join(cells)).strip():
                rows.append(Row(number, tuple(printable(cell).strip() for cell in cells), doubt))
                if most_rows and len(rows) > most_rows + spare_rows:
                    raise too_many_rows(source, most_rows)
    except csv.Error:
        return Page([], delimiter)
    if len(rows) > 2 and rows[-1].number == text.count("\n") + 1 and not rows[-1].doubt:
        *_, earlier, above, last = rows
        if len(earlier.cells) == len(above.cells) > len(last.cells):
            rows[-1] = last._replace(doubt=_CUT_OFF)
    return Page(rows, delimiter)
