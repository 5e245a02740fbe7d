"""`highveld close`: ends the day."""

import sys
from pathlib import Path

from workstation.cli.command import CONFIG, Command, Parameter
from workstation.errors import UsageError
from workstation.lasting import lasting

TIMEOUT = 15


def close(*, config: Path | None, output: Path | None, format: str, timeout: float) -> int:
    """End the day: recover every link, write the exports with totals, and list what is unsettled.

    It exits 1 if anything is in doubt, unallocated, unmatched or not recovered. Working orders are left as they are.
    Quit the workstation first. It is safe to run again.
    """
    with lasting():
        import anyio

        from workstation import closing
        from workstation.store import day_folder
        from workstation.store import settings as settings_file

    if not timeout > 0:
        raise UsageError("--timeout takes a number of seconds above zero.")
    settings = settings_file.load(config)
    if output:
        day_folder.make(output)
    closed = anyio.run(closing.close, settings, output, format, timeout)
    encoding = sys.stdout.encoding or "utf-8"
    sys.stdout.write(closed.report.encode(encoding, "replace").decode(encoding))
    return int(not closed.is_clean)


COMMAND = Command(
    close,
    CONFIG,
    Parameter("--output", "The folder to write to. Default: exports/DATE, in the records folder.", Path, "FOLDER"),
    Parameter("--format", "JSON is one row a line.", str, default="csv", choices=("csv", "json", "xlsx")),
    Parameter("--timeout", "How long to wait for every link to recover.", float, "SECONDS", default=TIMEOUT),
)
