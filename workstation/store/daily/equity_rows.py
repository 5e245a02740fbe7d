"""The rows of one equity reference file, and what is ambiguous or damaged in it."""

import re
from collections.abc import Sequence
from heapq import nsmallest
from itertools import compress
from operator import attrgetter

from protocol.daily.coherence import MOST_PROBLEMS, capped, problems_in_rows
from protocol.daily.day_set import Numbered, Problem, R
from protocol.daily.equity import LAYOUTS, NormalOrderBook, WarrantDetail
from protocol.daily.fields import Field, Row, fields_of
from protocol.model.text import plural, printable
from workstation.store.cells import shown
from workstation.store.daily.equity_columns import rows_in
from workstation.store.daily.equity_headings import Heading, heading_of, is_header, is_total
from workstation.store.daily.equity_records import Records, line_of_null, records_in
from workstation.store.daily.equity_shape import fewest_cells, may_end_unended, misshapen

_NAMED: dict[str, type[Row]] = {
    **{layout.title.lower(): layout for layout in LAYOUTS},
    "orderbooks": NormalOrderBook,  # 5.1
    "warrantsdetailnew": WarrantDetail,  # Its name until version 3.01.
}
_FILE_NAME = re.compile(r"([a-z _-]+?)(?:[ _-]?[0-9]{4}-?[0-9]{2}-?[0-9]{2})?(?: ?\([0-9]+\))?(?:\.csv|\.txt|\.tsv)+")

_NOT_TEXT = "It has a null character, so it is damaged or is not text. Fetch the file again, or save it as CSV."
_MISQUOTED = "A quotation mark is missing or out of place. Correct it, or fetch the file again."
_MISPLACED = "The header puts this column out of order. Name every column as the exchange does, or restore the order."
_UNENDED = (
    "The last line has no line ending, so it may be cut off. Fetch the file again or, if it is whole, end the line."
)


def layout_named(file_name: str) -> type[Row] | None:
    """Allows a date, the number of a second download, and the endings that an editor adds."""
    found = _FILE_NAME.fullmatch(re.split(r"[/\\]", file_name)[-1].lower())
    return _NAMED.get(re.sub("[ _-]", "", found[1])) if found else None


def read_rows(layout: type[R], data: bytes, file: str) -> tuple[list[R], list[Problem]]:
    """The rows are those that could be read. With any problem, they are not the whole file."""
    fewest = fewest_cells(layout)
    records = records_in(data, fewest)
    if records is None:
        return Numbered([], file, [], is_whole=False), [Problem(file, line_of_null(data), "", "", _NOT_TEXT)]
    heading = heading_of(layout, records.cells, fewest)
    if heading.misplaced:
        problem = Problem(file, records.lines[heading.records - 1], "", _quoted(heading.misplaced), _MISPLACED)
        return Numbered([], file, [], is_whole=False), [problem]
    reading = _Reading(file, fields_of(layout), records, heading)
    reading.refuse_headers(layout)
    reading.refuse_misshapen(fewest)
    rows = reading.rows(layout)
    rows = reading.without_repeats(rows, layout.key)
    numbered = Numbered(rows, file, reading.lines, is_whole=not reading.problems)
    problems = [*reading.problems, *problems_in_rows(layout, numbered)]
    return numbered, capped(sorted(problems, key=attrgetter("line")))


def _quoted(text: str) -> str:
    return printable(shown(text.strip()))


class _Reading:
    """Each step sets aside the records that it finds fault with."""

    def __init__(self, file: str, fields: Sequence[Field], records: Records, heading: Heading) -> None:
        self._file, self._fields, self._records, self._heading = file, fields, records, heading
        self._places = heading.places or range(len(fields))
        self._cells = records.cells[heading.records :]
        self.lines = records.lines[heading.records :]
        self.problems = [Problem(file, line, "", _quoted(text), _MISQUOTED) for line, text in records.misquoted]
        if heading.header:
            self._set_aside({index for index, cells in enumerate(self._cells) if cells == heading.header})

    def refuse_headers(self, layout: type[Row]) -> None:
        """A sort leaves one among the rows, where it would pass for a row if the layout is all text."""
        if all(field.type is str for field in self._fields):
            headers = {index for index, cells in enumerate(self._cells) if is_header(layout, cells, exactly=True)}
            for index in headers:
                self._refuse(index, "", self._cells[index][0], "It is a header among the rows. Take it out.")
            self._set_aside(headers)

    def refuse_misshapen(self, fewest: int) -> None:
        if not self._cells:
            return
        at = dict(zip(self._places, self._fields, strict=True))
        columns = [at.get(place) for place in range(max(place or 0 for place in self._places) + 1)]
        fewest = max(place or 0 for place in self._places[:fewest]) + 1
        faults: dict[int, tuple[Field | None, str, str]] = {}
        for index, expected in misshapen(self.lines, self._cells, len(columns), fewest, len(self._heading.header)):
            cells = self._cells[index]
            count = f"The row has {plural(len(cells), 'cell')} where {expected} are expected"
            if len(cells) < expected:
                reason = (
                    f"{count}, and stops before this field. Fetch the file again, or take the line out if it is no row."
                )
                faults[index] = columns[len(cells)], self._records.delimiter.join(cells), reason
            else:
                reason = f"{count}, so its columns may have shifted. Put quotation marks round any cell with a comma."
                faults[index] = None, self._records.delimiter.join(cells), reason
        last, cells = len(self._cells) - 1, self._cells[-1]
        if is_total(cells):
            faults[last] = columns[0], cells[0], "It is a row of totals. Take it out."
        elif self._ends_unended() and not may_end_unended(self._records.unended, self._cells, columns):
            faults.setdefault(last, (at.get(len(cells) - 1), cells[-1], _UNENDED))
        for index, (field, value, reason) in faults.items():
            self._refuse(index, field.name if field else "", value, reason)
        self._set_aside(set(faults))

    def rows(self, layout: type[R]) -> list[R]:
        rows, refusals = rows_in(layout, self._cells, self._places, self._records.delimiter)
        for refusal in nsmallest(MOST_PROBLEMS + 1, refusals, key=attrgetter("row")):
            self._refuse(*refusal)
        return self._kept(rows, {refusal.row for refusal in refusals})

    def without_repeats(self, rows: list[R], key: tuple[str, ...]) -> list[R]:
        """A row that is repeated exactly counts once."""
        keys = list(map(attrgetter(*key), rows)) if key else []
        if len(set(keys)) == len(keys):
            return rows
        firsts: dict[object, int] = {}
        repeats = set()
        for index, each in enumerate(keys):
            if (first := firsts.setdefault(each, index)) != index:
                repeats.add(index)
                if rows[index] != rows[first]:
                    value = ", ".join(str(getattr(rows[index], name)) for name in key)
                    reason = f"Line {self.lines[first]} has the same, with other values. Keep the one that is right."
                    self._refuse(index, " and ".join(key), value, reason)
        return self._kept(rows, repeats)

    def _ends_unended(self) -> bool:
        misquoted = self._records.misquoted
        is_last = self.lines[-1] == self._records.lines[-1] and not (misquoted and misquoted[-1][0] > self.lines[-1])
        return is_last and bool(self._records.unended)

    def _refuse(self, index: int, field: str, value: str, reason: str) -> None:
        self.problems.append(Problem(self._file, self.lines[index], field, _quoted(value), printable(reason)))

    def _kept(self, rows: list[R], indices: set[int]) -> list[R]:
        self._set_aside(indices)
        return [row for index, row in enumerate(rows) if index not in indices] if indices else rows

    def _set_aside(self, indices: set[int]) -> None:
        if indices:
            kept = [index not in indices for index in range(len(self.lines))]
            self.lines, self._cells = list(compress(self.lines, kept)), list(compress(self._cells, kept))
