"""Reads a file of currency-derivative records: sorts its lines by layout, checks them, and keeps the sound ones."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache

from protocol.daily.currency import LAYOUTS, Record
from protocol.daily.day_set import Problem
from protocol.daily.fields import fields_of
from protocol.model.text import plural, printable
from workstation.store.daily.reading import Reading
from workstation.store.daily.record_fields import Fault, cut_off, faults_in, length_fault, readers_of, width_of
from workstation.store.daily.record_lines import LongLineError, blocks_of_lines
from workstation.store.daily.record_shapes import Sieve
from workstation.store.daily.record_table import RecordTable
from workstation.store.daily.sources import RefusedError

MOST_TITLES = 50
MOST_LINES = 5_000_000
MOST_BLANKS = 10_000
"""Beyond one for each record."""

_SAMPLE = 20
_TITLED = {layout.title: layout for layout in LAYOUTS}
_TYPES = {title[:3] for title in _TITLED}
_KIND = slice(readers_of(Record)["record_type"][0].start, readers_of(Record)["record_sub_type"][0].stop)
_WELL_FORMED = re.compile(r"[0-9].{19}[0-9]{8}")
_DAMAGED_HEADER = re.compile(
    r"(?i)6[FY ].{0,24}(?:[0-9]{8}|[A-Z]CD)|.{6,24}[A-Z]CD[ 0-9]{3,7}[0-9]{8} {10}|6[FY][A-Z ]*$"
)
_PIECE_OF_RECORD = re.compile(r"(?i)^6[FY]|[0-9][.,][0-9]{5}|0{6}|ZA[A-Z][A-Z0-9][0-9]{8}|^ *[0-9]+ *$")


def read_records(pieces: Iterator[bytes], reading: Reading) -> None:
    """A file with nothing like a record in it is left with no tables and no problems. Raises RefusedError."""
    file = _RecordFile(reading)
    try:
        for lines, ended in blocks_of_lines(pieces):
            file.take(lines, ended)
            if reading.is_hopeless or file.is_unrelated:
                break
    except LongLineError:
        if reading.tables:
            raise
    reading.remarks += [
        f"skipped {plural(count, 'record')} of the unknown kind {title}." for title, count in file.unknown.items()
    ]


@lru_cache(maxsize=256)
def _title(kind: str) -> str | None:
    """A record type and sub-type, however they are padded."""
    record_type, sub_type = kind[:4].strip().upper(), kind[4:].strip(" ")
    if len(kind) == 8 and re.fullmatch("[A-Z]{3}", record_type) and re.fullmatch("[0-9]+", sub_type):
        return f"{record_type} {int(sub_type):02}"
    return None


def _sorted_by_kind(lines: list[str], first: int) -> tuple[dict[str, list[int]], list[int]]:
    """The line numbers of each layout, and those of no layout."""
    by_kind: defaultdict[str, list[int]] = defaultdict(list)
    for number, line in enumerate(lines, first):
        by_kind[line[_KIND]].append(number)
    by_title: defaultdict[str, list[int]] = defaultdict(list)
    strays: list[int] = []
    for kind, numbers in by_kind.items():
        title = _title(kind)
        (by_title[title] if title and title in _TITLED else strays).extend(numbers)
    return by_title, sorted(strays)


class _RecordFile:
    def __init__(self, reading: Reading) -> None:
        self.unknown = Counter[str]()
        self._reading = reading
        self._kept: dict[type[Record], tuple[Sieve, RecordTable[Record]]] = {}
        self._titles: dict[int, str] = {}
        self._has_records = self._keeps_spaces = False
        self._lines_read = self._blanks = 0

    @property
    def is_unrelated(self) -> bool:
        return not self._has_records and len(self._titles) > MOST_TITLES

    def take(self, lines: list[str], ended: bool) -> None:
        first, self._lines_read = self._lines_read + 1, self._lines_read + len(lines)
        self._keeps_spaces |= any(line.endswith(" ") and _title(line[_KIND]) for line in lines[-_SAMPLE:])
        by_title, strays = _sorted_by_kind(lines, first)
        first_record = min((numbers[0] for numbers in by_title.values()), default=self._lines_read + 1)
        problems = self._strays({n: lines[n - first] for n in strays if n < first_record})
        if by_title:
            problems += self._begin()
        problems += self._strays({n: lines[n - first] for n in strays if n > first_record})
        unended = self._lines_read if self._keeps_spaces and not ended else None
        for title, numbers in by_title.items():
            problems += self._records(_TITLED[title], {n: lines[n - first] for n in sorted(numbers)}, unended)
        self._reading.note(sorted(problems, key=lambda problem: problem.line))

        if self._lines_read > MOST_LINES:
            raise RefusedError(f"it is over the limit of {MOST_LINES:,} lines. Check that it is the right file.")
        if self._blanks > MOST_BLANKS + self._lines_read - self._blanks:
            raise RefusedError("it is mostly blank lines. Check that it is the right file.")

    def _begin(self) -> list[Problem]:
        """Now that this is known to be a file of records, a title with figures in it is what is left of one."""
        titles = {} if self._has_records else self._titles
        self._has_records = True
        return [self._no_record(number, line) for number, line in titles.items() if _PIECE_OF_RECORD.search(line)]

    def _strays(self, lines: dict[int, str]) -> list[Problem]:
        """The lines of no known layout."""
        problems = []
        for number, line in lines.items():
            if not line or line.isspace():
                self._blanks += 1
            elif self.is_unrelated:
                break
            elif (
                _WELL_FORMED.match(line) and (title := _title(line[_KIND])) and (title[:3] in _TYPES or line[0] != "6")
            ):
                self.unknown[title] += 1
            elif _DAMAGED_HEADER.match(line):
                problems += [*self._begin(), self._no_record(number, line)]
            elif not self._has_records:
                self._titles[number] = line
            elif line not in self._titles.values():
                problems.append(self._no_record(number, line))
        return problems

    def _no_record(self, number: int, line: str) -> Problem:
        reason = f"no known record type and sub-type in columns {_KIND.start + 1} to {_KIND.stop}."
        value = printable(line[_KIND].strip() or line.strip()[:28])
        return Problem(self._reading.file, number, "record_type", value, f"{reason} Correct or remove the line.")

    def _records(self, layout: type[Record], lines: dict[int, str], unended: int | None) -> list[Problem]:
        """`unended` is a last line with no line ending, in a file whose spaces were not trimmed."""
        if layout not in self._kept:
            self._kept[layout] = Sieve(layout), RecordTable(layout, self._reading.file)
        sieve, table = self._kept[layout]
        width = width_of(layout)
        faults: dict[int, list[Fault]] = {}
        for number in [number for number, line in lines.items() if len(line) != width]:
            line = _by_characters(layout, lines[number])
            fault = cut_off(layout, line) if number == unended and len(line) < width else length_fault(layout, line)
            if fault:
                faults[number] = [fault]
                del lines[number]
            else:
                lines[number] = line[:width].ljust(width)
        if doubtful := sieve.doubtful_fields(list(lines.values())):
            for number, line in list(lines.items()):
                if found := list(faults_in(layout, line, doubtful)):
                    # A shift spoils every field after it, and the first says where to look.
                    faults[number] = found if len(found) < 3 else found[:1]
                    del lines[number]
        problems = table.add(list(lines.values()), list(lines), table.file)
        if table:
            self._reading.tables[layout] = table
        return problems + [Problem(table.file, number, *fault) for number, found in faults.items() for fault in found]


def _by_characters(layout: type[Record], line: str) -> str:
    """A program that writes UTF-8 may count its widths in bytes, where one that converts a file keeps characters."""
    if line.isascii() or not _is_damaged(layout, line):
        return line
    data, recut = line.encode(), ""
    for field in fields_of(layout):
        if field.start < len(data):
            recut = recut.ljust(field.start) + data[field.span].decode(errors="replace")
    recut = recut.ljust(min(len(data), width_of(layout)))
    return line if _is_damaged(layout, recut) else recut


def _is_damaged(layout: type[Record], line: str) -> bool:
    return bool(length_fault(layout, line)) or any(faults_in(layout, line.ljust(width_of(layout)), fields_of(layout)))
