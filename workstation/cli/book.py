"""`highveld book`: each book as it stands at the end of a capture."""

import sys
from pathlib import Path

from workstation.cli.command import Command, Parameter, whole_number
from workstation.errors import UsageError
from workstation.lasting import lasting


def book(file: Path, *, depth: int) -> int:
    """Print each book at the end of a MITCH capture, one JSON object a line."""
    if depth < 1:
        raise UsageError("--depth takes a whole number from 1 up.")
    # Nothing here becomes garbage, so looking for it among the books would be time lost, here and at the exit.
    with lasting():
        import json

        from protocol.desk.book_row import book_row
        from protocol.mitch.recording import Recording
        from workstation.store.capture import CaptureError, pour_mitch

        recording = Recording()
        problems = []
        try:
            pour_mitch(file, recording.receive_all)
        except CaptureError as error:
            problems.append(str(error))
        picture = recording.finish()
    for instrument_id, each in sorted(picture.books.items()):
        instrument = picture.instruments.get(instrument_id)
        print(json.dumps(book_row(each, (instrument.alias or instrument.symbol) if instrument else None, depth)))
    if recording.malformed:
        problems.append(f"{file}: malformed messages in {recording.malformed} units. `highveld decode` names them.")
    remarks = (
        recording.remarks if picture.books or problems else [f"{file} holds no books. Check that it is the right file."]
    )
    sys.stdout.flush()
    for message in (*remarks, *problems):
        print(f"highveld: {message}", file=sys.stderr)
    return int(bool(problems))


COMMAND = Command(
    book,
    Parameter("file", "The capture.", Path, required=True),
    Parameter("--depth", "How many price levels to print on each side.", whole_number, "N", default=10),
)
