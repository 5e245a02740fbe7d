"""`highveld decode`: every message of a capture, as one JSON object a line."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from workstation.cli.command import Command, Parameter
from workstation.errors import UsageError

if TYPE_CHECKING:
    from workstation.decoding import Damage
    from workstation.store.capture import Timed

_SKIPPED = "It was left out: check --protocol, or record the capture again."


def decode(file: Path, *, protocol: str, times: bool) -> int:
    """Print each message of a capture as one line of JSON."""
    import json

    from workstation.decoding import PROTOCOLS, Damage
    from workstation.meter import metered
    from workstation.store.capture import Capture

    if protocol not in PROTOCOLS:
        *others, last = PROTOCOLS
        raise UsageError(f"This version cannot decode {protocol!r}. Give --protocol {', '.join(others)} or {last}.")
    status = 0
    try:
        # Lines that scroll past are progress enough.
        with metered(file, wanted=not sys.stdout.isatty()) as advance:
            for frame, line in PROTOCOLS[protocol](Capture(file, advance)):
                if isinstance(line, Damage):
                    sys.stdout.flush()
                    print(f"highveld: {file}, {_place(frame, line)}: {line.cause}. {_SKIPPED}", file=sys.stderr)
                    status = 1
                else:
                    # Everything but printable ASCII is escaped, so the exchange's text cannot steer a terminal.
                    shown = line | {"packet": _packet(frame)} if times else line
                    sys.stdout.write(json.dumps(shown, ensure_ascii=True) + "\n")
    finally:
        # Where both streams go to one place, a complaint comes after the lines that led up to it.
        sys.stdout.flush()
    return status


def _place(frame: "Timed", damage: "Damage") -> str:
    if frame.at is None:
        return f"byte {frame.offset - len(frame.unit) + damage.offset}"
    return f"the packet that ends at byte {frame.offset}"


def _packet(frame: "Timed") -> dict[str, str | None] | None:
    from datetime import datetime

    from protocol.model.day import SAST

    if frame.at is None:
        return None
    try:
        time = datetime.fromtimestamp(frame.at, SAST).isoformat(timespec="microseconds")
    except (OverflowError, OSError, ValueError):
        time = None
    return {"time": time, "source": frame.source}


COMMAND = Command(
    decode,
    Parameter("file", "A capture: pcap, pcapng or bare frames.", Path, required=True),
    Parameter(
        "--protocol",
        "What the capture holds: mitch, native-basic, native-enhanced, nutron-client (what a member sent) or "
        "nutron-server.",
        str,
        required=True,
    ),
    Parameter("--times", "Add when each message was captured, and on which line or connection."),
)
