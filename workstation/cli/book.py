"""`highveld book`: each book as it stands at the end of a capture."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from workstation.cli.command import Command, Parameter, whole_number
from workstation.errors import UsageError
from workstation.lasting import lasting

if TYPE_CHECKING:
    from protocol.mitch.picture import Picture
    from workstation.store.capture import Capture


def book(file: Path, *, depth: int) -> int:
    """Print each book at the end of a MITCH capture, one JSON object a line."""
    if depth < 1:
        raise UsageError("--depth takes a whole number from 1 up.")
    # Nothing here becomes garbage, so looking for it among the books would be time lost, here and at the exit.
    with lasting():
        import json

        from protocol.desk.book_row import book_row
        from workstation.meter import metered
        from workstation.store.capture import Capture

        problems: list[str] = []
        with metered(file) as advance:
            capture = Capture(file, advance)
            pictures, remarks, malformed = (_from_frames if capture.is_bare else _from_packets)(capture, problems)
    for picture in pictures:
        for instrument_id, each in sorted(picture.books.items()):
            instrument = picture.instruments.get(instrument_id)
            print(json.dumps(book_row(each, (instrument.alias or instrument.symbol) if instrument else None, depth)))
    if malformed:
        problems.append(f"{file}: malformed messages in {malformed} units. `highveld decode` names them.")
    with_books = sum(bool(picture.books) for picture in pictures)
    if with_books > 1:
        remarks.append(f"{file} holds {with_books} feeds, whose books are printed in turn.")
    elif not with_books and not problems:
        remarks = [f"{file} holds no books. Check that it is the right file."]
    sys.stdout.flush()
    for message in (*remarks, *problems):
        print(f"highveld: {message}", file=sys.stderr)
    return int(bool(problems))


def _from_frames(capture: "Capture", problems: list[str]) -> "tuple[list[Picture], list[str], int]":
    """With no sources to tell apart, whole blocks go straight to compiled code."""
    from protocol.mitch.recording import Recording
    from workstation.store.capture import CaptureError

    recording = Recording()
    try:
        capture.pour(recording.receive_all)
    except CaptureError as error:
        problems.append(str(error))
    return [recording.finish()], recording.remarks, recording.malformed


def _from_packets(capture: "Capture", problems: list[str]) -> "tuple[list[Picture], list[str], int]":
    from protocol.mitch.playback import Playback
    from workstation.store.capture import CaptureError
    from workstation.store.capture.framings import MITCH

    playback = Playback()
    try:
        for at, unit, source, live, _ in capture.frames(MITCH):
            playback.receive(unit, source, live, at)
    except CaptureError as error:
        problems.append(str(error))
    playback.finish()
    return playback.pictures, playback.remarks, playback.malformed


COMMAND = Command(
    book,
    Parameter("file", "A capture: pcap, pcapng or bare frames.", Path, required=True),
    Parameter("--depth", "How many price levels to print on each side.", whole_number, "N", default=10),
)
