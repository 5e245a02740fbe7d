"""`highveld files`: the exchange's daily files."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from workstation.cli.command import Command, Parameter
from workstation.errors import CommandError, UsageError

if TYPE_CHECKING:
    from protocol.daily.day_set import Problem
    from workstation.store.daily.reading import Reading


def check(path: Path) -> int:
    """Check a day's files, and count the rows in each."""
    from protocol.model.text import plural
    from workstation.store.daily.folder import gather
    from workstation.store.daily.replacement import whole_set

    # A fetch that is under way, or was stopped, leaves a mixture in the folder itself.
    source = whole_set(path)
    readings = _read(source)
    # Counted first, since joining moves one file's rows into another's table.
    counts = [
        [f"{plural(len(rows), 'row')} of {kind.title}" for kind, rows in each.tables.items()] for each in readings
    ]
    day_set = gather(readings, source)
    for reading, kinds in zip(readings, counts, strict=True):
        if kinds or reading.problems:
            print(f"{reading.file}: {', '.join(kinds) or 'no rows'}")
    return _report(path, readings, day_set.problems)


def show(file: Path) -> int:
    """Print each row of a daily file as one line of JSON."""
    import json

    from workstation.store.daily.json_rows import as_json

    if os.path.isdir(file):  # noqa: PTH112 - pathlib's raises for a path that it may not look at
        raise UsageError(f"{file} is a folder. Name one file in it, or use highveld files check.")
    readings = _read(file)
    for reading in readings:
        for row in reading.rows():
            # Everything but printable ASCII is escaped, so the file's text cannot steer a terminal.
            sys.stdout.write(json.dumps(as_json(row), ensure_ascii=True) + "\n")
    return _report(file, readings, [problem for reading in readings for problem in reading.problems])


def _read(path: Path) -> "list[Reading]":
    from workstation.store.daily.folder import read_files

    try:
        path.stat()
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    return list(read_files(path))


def _report(path: Path, readings: "Sequence[Reading]", problems: "Sequence[Problem]") -> int:
    from protocol.model.text import printable

    # Where both streams go to one place, complaints come after the results.
    sys.stdout.flush()
    remarks = [f"{reading.file}: {remark}" for reading in readings for remark in reading.remarks]
    for message in (*remarks, *problems):
        print(f"highveld: {printable(str(message))}", file=sys.stderr)
    if not problems and not any(reading.tables for reading in readings):
        raise CommandError(
            f"Nothing in {path} is a daily file. An equity file needs the exchange's name for it, "
            "such as InstrumentsEquity.csv."
        )
    return 1 if problems else 0


def files() -> None:
    """Check, show or fetch the exchange's daily files."""
    raise UsageError(f"Say what to do with the files: {', '.join(COMMAND.within)}.")


CHECK = Command(check, Parameter("path", "A folder, a zip or one file.", Path, required=True))
SHOW = Command(
    show,
    Parameter(
        "file",
        "An equity CSV, a file of currency records, or a zip. A delta value is printed with its sign applied.",
        Path,
        required=True,
    ),
)
COMMAND = Command(files, within={"check": "files:CHECK", "show": "files:SHOW", "fetch": "fetch:COMMAND"})
