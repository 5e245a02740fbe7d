"""`highveld export`: a table from the journal, whether or not the workstation is running."""

import os
import sys
from pathlib import Path

from workstation.cli.command import CONFIG, Command, Parameter
from workstation.errors import CommandError, UsageError


def export(table: str, *, config: Path | None, date: str | None, format: str, output: Path | None) -> None:
    """Write the day's orders, fills, positions, deals, allocations, certificates, tenders or audit trail."""
    from protocol.desk.numbers import read_date
    from protocol.desk.wishes import InputError
    from protocol.model.day import day_of
    from workstation.clock import Clock
    from workstation.store import exports
    from workstation.store import settings as settings_file

    try:
        day = read_date(date) if date is not None else day_of(Clock().now())
    except InputError as error:
        raise UsageError(f"--date: {error}") from None
    is_piped = output is None or str(output) == "-"
    if format == "xlsx" and is_piped and sys.stdout.isatty():
        raise UsageError(f"A workbook cannot be shown on a terminal. Add --output {table}.xlsx.")
    settings = settings_file.load(config)
    sheet = exports.read_table(settings, table, day)
    if sheet.remark:
        print(f"highveld: {sheet.remark}", file=sys.stderr)
    write = exports.write_csv if format == "csv" else exports.write_json
    if output is None or is_piped:
        with open(sys.stdout.fileno(), "w", encoding="utf-8", newline="", closefd=False) as file:
            if format == "xlsx":
                file.buffer.write(exports.as_xlsx(sheet, table))
            else:
                write(sheet, file)
        return
    target = Path(os.path.realpath(output))
    if target == settings.path.resolve() or (target.parent == settings.records.resolve() and ".sqlite" in target.name):
        raise UsageError(f"--output would overwrite {output}, which Highveld needs. Choose another name.")
    try:
        if format == "xlsx":
            exports.write_xlsx(sheet, output, table)
        else:
            with output.open("w", encoding="utf-8", newline="") as file:
                write(sheet, file)
    except OSError as error:
        advice = (
            "Close it if it is open in a spreadsheet, or choose" if isinstance(error, PermissionError) else "Choose"
        )
        raise CommandError(f"Cannot write {output}: {error.strerror}. {advice} another --output.") from None


_TABLES = ("orders", "fills", "positions", "deals", "allocations", "certificates", "tenders", "audit")

COMMAND = Command(
    export,
    Parameter("table", "What to write.", str, required=True, choices=_TABLES),
    CONFIG,
    Parameter("--date", "The trading day, as 2027-01-29. Default: today in Johannesburg.", str),
    Parameter("--format", "JSON is one row a line.", str, default="csv", choices=("csv", "json", "xlsx")),
    Parameter("--output", "The file to write. Default: standard output.", Path, "FILE", takes_dash=True),
)
