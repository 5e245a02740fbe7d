"""`highveld replay`: the screens on a capture."""

import sys
from pathlib import Path

from workstation.cli.command import Command, Parameter
from workstation.errors import UsageError
from workstation.lasting import lasting


def replay(file: Path, *, config: Path | None) -> int:
    """Watch a capture on the screens, with that day's orders: pause, step, speed and seek. Sends nothing."""
    with lasting():
        from workstation.replay.finding import open_day

        day = open_day(file, config)
        if not (sys.stdin.isatty() and sys.stderr.isatty()):
            raise UsageError("A replay needs a terminal. For a capture's books as text, use: highveld book FILE")
        from workstation.replay import showing

    return showing.run(day)


COMMAND = Command(
    replay,
    Parameter("file", "The capture: pcap, pcapng or bare frames.", Path, required=True),
    Parameter("--config", "The settings whose journal to read. Default: the one beside the capture.", Path, "FILE"),
)
