"""`highveld decode`: every message of a capture, as one JSON object a line."""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from workstation.errors import UsageError

if TYPE_CHECKING:
    from protocol.layout import Catalogue


class _Damage(NamedTuple):
    """Something that cannot be read, but can be stepped over."""

    offset: int
    cause: str


_Line: TypeAlias = dict[str, Any] | _Damage


def decode(file: Path, /, *, protocol: str) -> int:
    """Print each message of a capture as one line of JSON.

    Parameters
    ----------
    file
        A capture: bare frames, one after another.
    protocol
        What the capture holds: mitch or native-basic.
    """
    import json

    if protocol not in _PROTOCOLS:
        raise UsageError(f"This version cannot decode {protocol!r}. Give --protocol {' or '.join(_PROTOCOLS)}.")
    status = 0
    try:
        for line in _PROTOCOLS[protocol](file):
            if isinstance(line, _Damage):
                sys.stdout.flush()
                print(f"highveld: {file}, byte {line.offset}: {line.cause}. {_SKIPPED}", file=sys.stderr)
                status = 1
            else:
                # Everything but printable ASCII is escaped, so the exchange's text cannot steer a terminal.
                sys.stdout.write(json.dumps(line, ensure_ascii=True) + "\n")
    finally:
        # Where both streams go to one place, a complaint comes after the lines that led up to it.
        sys.stdout.flush()
    return status


def _mitch(file: Path) -> Iterator[_Line]:
    from protocol.layout import MalformedError
    from protocol.mitch.framing import MESSAGE_HEADER, UNIT_HEADER, messages_in
    from protocol.mitch.messages import CATALOGUE
    from workstation.store.capture import mitch_units

    end = 0
    for unit in mitch_units(file):
        at, end = end + UNIT_HEADER.size, end + len(unit)
        _, _, group, first = UNIT_HEADER.unpack_from(unit)
        try:
            for index, message in enumerate(messages_in(unit)):
                _, kind = MESSAGE_HEADER.unpack_from(message)
                # A unit numbered zero is unsequenced, and so is all that it holds (MITCH 8.2).
                sequence = first + index if first else None
                yield _line(CATALOGUE, kind, message, at, group=chr(group), sequence=sequence)
                at += len(message)
        except MalformedError as error:
            yield _Damage(at, str(error))
            continue
        if at < end:
            yield _Damage(at, "a unit holds more than the messages that its header counts")
        elif len(unit) == UNIT_HEADER.size:
            yield {"message": "Heartbeat", "group": chr(group), "sequence": first or None}


def _native_basic(file: Path) -> Iterator[_Line]:
    from protocol.native.basic import CATALOGUE
    from protocol.native.framing import kind_of
    from workstation.store.capture import native_frames

    at = 0
    for frame in native_frames(file):
        yield _line(CATALOGUE, kind_of(frame), frame, at)
        at += len(frame)


def _line(catalogue: "Catalogue", kind: int, message: bytes, offset: int, **envelope: Any) -> _Line:
    from protocol.layout import MalformedError

    try:
        record = catalogue.decode(kind, message)
    except MalformedError as error:
        return _Damage(offset, str(error))
    if record is None:
        return {"message": "Unknown", **envelope, "type": f"0x{kind:02x}", "length": len(message)}
    return {"message": catalogue.name_of(kind), **envelope, **record.as_json()}


_SKIPPED = "It was left out: check --protocol, or record the capture again."

_PROTOCOLS: dict[str, Callable[[Path], Iterator[_Line]]] = {"mitch": _mitch, "native-basic": _native_basic}
