"""`highveld` with no command: trades."""

import sys
from pathlib import Path

from workstation.errors import UsageError
from workstation.lasting import lasting


def trade(*, config: Path | None, secondary: bool) -> int:
    """A keyboard trading workstation for the JSE. New here? Run: highveld practice"""
    with lasting():
        from workstation.store import settings as settings_file

        settings = settings_file.load(config)
        need_terminal()
        from workstation import screen_run

    return screen_run.run(settings, secondary=secondary)


def need_terminal() -> None:
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        raise UsageError("The screens need a terminal. To run order lines from a file or a pipe, use: highveld batch")
