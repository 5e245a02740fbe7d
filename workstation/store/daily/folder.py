"""Reads a day's set from a folder, a zip or one file. Bad content is never raised: it is listed as problems."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import Any

from protocol.daily.coherence import problems_in
from protocol.daily.currency import SETTLING
from protocol.daily.day_set import DaySet, Problem, Table
from protocol.daily.fields import Row
from protocol.model.day import SAST
from protocol.model.text import printable
from workstation.store.daily.equity_rows import layout_named, read_rows
from workstation.store.daily.reading import Reading
from workstation.store.daily.record_file import read_records
from workstation.store.daily.record_table import RecordTable
from workstation.store.daily.sources import RefusedError, Source, is_hidden, sources_in

MOST_CSV_BYTES = 64 << 20


def files_in(folder: Path) -> list[Path]:
    """The files that `read_set` would read. A folder that cannot be listed has none."""
    try:
        return _listed(folder)
    except OSError:
        return []


def read_set(path: Path) -> DaySet:
    return gather(list(read_files(path)), path)


def read_files(path: Path) -> Iterator[Reading]:
    """One for each loose file, and for each file in a zip."""
    try:
        files = _listed(path)
    except OSError as error:
        yield _refused(Reading(printable(str(path))), f"it cannot be read: {error.strerror}. Check the path.")
        return
    for file in files:
        try:
            yield from map(_read, sources_in(file))
        except RefusedError as error:
            yield _refused(Reading(printable(file.name)), str(error))


def gather(readings: Sequence[Reading], path: Path) -> DaySet:
    """Joins the files into one set. What that shows of a file is added to its reading too."""
    day_set = DaySet()
    for layout in dict.fromkeys(layout for reading in readings for layout in reading.tables):
        day_set.tables[layout] = _joined(layout, [reading for reading in readings if layout in reading.tables])
    day_set.problems = [problem for reading in readings for problem in reading.problems]
    # A row that was refused would be missed again by each row that refers to it.
    day_set.problems = day_set.problems or problems_in(day_set)
    day_set.day = _day(day_set, path, readings)
    return day_set


def _listed(path: Path) -> list[Path]:
    if not path.is_dir():
        path.stat()
        return [path]
    return sorted(file for file in path.iterdir() if not is_hidden(file.name) and file.is_file())


def _refused(reading: Reading, reason: str) -> Reading:
    reading.note([Problem(reading.file, 0, "", "", reason)])
    return reading


def _read(source: Source) -> Reading:
    reading = Reading(source.name)
    try:
        if layout := layout_named(source.own_name):
            rows, problems = read_rows(layout, _whole(source), source.name)
            reading.tables[layout] = Table(rows)
            reading.note(problems)
        else:
            read_records(source.pieces, reading)
    except RefusedError as error:
        return _refused(reading, str(error))
    if not (reading.tables or reading.problems or reading.remarks):
        reading.remarks.append("skipped, as it has no equity file's name and holds no currency record.")
    return reading


def _whole(source: Source) -> bytes:
    data = bytearray()
    for piece in source.pieces:
        data += piece
        if len(data) > MOST_CSV_BYTES:
            raise RefusedError(f"it is over the limit of {MOST_CSV_BYTES >> 20} MiB. Check that it is the right file.")
    return bytes(data)


def _joined(layout: type[Row], readings: list[Reading]) -> Table[Any]:
    """Each run replaces the last. An equity file has no date to go by, so its copies must agree."""
    first, *others = sorted(readings, key=lambda reading: _run_date(reading.tables[layout]), reverse=True)
    table = first.tables[layout]
    for reading in others:
        other = reading.tables[layout]
        if _run_date(other) < _run_date(table):
            reading.remarks.append(f"skipped its {layout.title} records, as {first.file} has later ones.")
        elif isinstance(table, RecordTable) and isinstance(other, RecordTable):
            reading.note(table.absorb(other))
        elif set(table) != set(other):
            _refused(reading, f"its rows differ from those of {first.file}. Remove the wrong file.")
    return table


def _run_date(table: Table[Any]) -> date:
    return table.run_date if isinstance(table, RecordTable) else date.min


def _day(day_set: DaySet, path: Path, readings: Sequence[Reading]) -> date | None:
    """Rates and early marks come during the next day, and must not make old prices or rules pass for new."""
    run_dates = {layout: each.run_date for layout, each in day_set.tables.items() if isinstance(each, RecordTable)}
    if settled := [run_dates[layout] for layout in SETTLING if layout in run_dates]:
        return min(settled)
    if of_shares := [reading for reading in readings if reading.tables.keys() - run_dates.keys()]:
        return _last_changed(path, of_shares)
    return max(run_dates.values(), default=None)


def _last_changed(path: Path, readings: Sequence[Reading]) -> date | None:
    """A note left in the folder does not make the set any newer."""
    read = {reading.file.partition("/")[0] for reading in readings if reading.tables}
    with suppress(OSError, ValueError, OverflowError):
        times = [file.stat().st_mtime for file in files_in(path) if printable(file.name) in read]
        return datetime.fromtimestamp(max(times), SAST).date()
    return None
