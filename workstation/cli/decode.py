"""`highveld decode`: every message of a capture, as one JSON object a line."""

import sys
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from workstation.cli.command import Command, Parameter
from workstation.errors import UsageError

if TYPE_CHECKING:
    from protocol.layout import Catalogue
    from protocol.nutron.body import Body
    from protocol.nutron.chunks import Reassembly


class _Damage(NamedTuple):
    """Something that cannot be read, but can be stepped over."""

    offset: int
    cause: str


_Line: TypeAlias = dict[str, Any] | _Damage


def decode(file: Path, *, protocol: str) -> int:
    """Print each message of a capture as one line of JSON."""
    import json

    if protocol not in _PROTOCOLS:
        *others, last = _PROTOCOLS
        raise UsageError(f"This version cannot decode {protocol!r}. Give --protocol {', '.join(others)} or {last}.")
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
    from protocol.native.rfq import BASIC_CATALOGUE

    return _native(file, BASIC_CATALOGUE)


def _native_enhanced(file: Path) -> Iterator[_Line]:
    from protocol.native.enhanced import CATALOGUE

    return _native(file, CATALOGUE)


def _native(file: Path, catalogue: "Catalogue") -> Iterator[_Line]:
    from protocol.native.framing import kind_of
    from workstation.store.capture import native_frames

    at = 0
    for frame in native_frames(file):
        yield _line(catalogue, kind_of(frame), frame, at)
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


def _nutron_client(file: Path) -> Iterator[_Line]:
    from protocol.nutron.catalogue import INPUTS

    return _nutron(file, INPUTS)


def _nutron_server(file: Path) -> Iterator[_Line]:
    from protocol.nutron.catalogue import OUTPUTS

    return _nutron(file, OUTPUTS)


def _nutron(file: Path, layouts: "Mapping[int, type[Body]]") -> Iterator[_Line]:
    """The header has an object of its own, since some bodies have fields of the same names."""
    from protocol.layout import MalformedError
    from protocol.nutron.chunks import Reassembly
    from protocol.nutron.framing import split
    from workstation.store.capture import nutron_frames

    reassembly, end = Reassembly(), 0
    for frame in nutron_frames(file):
        at, end = end, end + len(frame)
        try:
            header, body = split(frame)
            layout = layouts.get(header.message_type)
            if layout is None:
                unknown = {"type": header.message_type, "length": len(frame)}
                yield {"message": "Unknown", "header": header.as_json(), **unknown}
            elif (fields := _unpacked(layout.decode(body), reassembly)) is not None:
                yield {"message": layout.__name__, "header": header.as_json(), **fields}
        except MalformedError as error:
            yield _Damage(at, str(error))
    for kind, _ in reassembly.unfinished:
        yield _Damage(end, f"the capture is cut off before the last piece of a message of type {kind}")


def _unpacked(message: "Body", reassembly: "Reassembly") -> dict[str, Any] | None:
    """A message's fields, with records in place of compressed bytes. None until a series has its last piece."""
    from protocol.nutron.catalogue import DATA_SETS
    from protocol.nutron.chunks import displays_in, record_in, records_in
    from protocol.nutron.compression import decompress
    from protocol.nutron.outputs import DailyTrend, DailyTrendReply, DataPiece, DisplayUpdate, Update

    fields = message.as_json()
    if isinstance(message, DailyTrendReply):
        return DailyTrend.decode(decompress(message.data)).as_json()
    if not isinstance(message, DataPiece | DisplayUpdate):
        return fields
    packed = reassembly.add(message)
    if packed is None:
        return None
    plain = decompress(packed)
    del fields["data"]
    if isinstance(message, DisplayUpdate):
        return {**fields, "records": [display.as_json() for display in displays_in(plain)]}
    fields["data_set"] = message.data_set
    data_set = DATA_SETS.get(message.data_set)
    if data_set is None:
        return {**fields, "name": "Unknown", "length": len(plain)}
    rows = [record_in(data_set, plain)] if isinstance(message, Update) else records_in(data_set, plain)
    return {**fields, "name": data_set.__name__, "records": [row.as_json() for row in rows]}


_SKIPPED = "It was left out: check --protocol, or record the capture again."

_PROTOCOLS: dict[str, Callable[[Path], Iterator[_Line]]] = {
    "mitch": _mitch,
    "native-basic": _native_basic,
    "native-enhanced": _native_enhanced,
    "nutron-client": _nutron_client,
    "nutron-server": _nutron_server,
}


COMMAND = Command(
    decode,
    Parameter("file", "A capture: bare frames, one after another.", Path, required=True),
    Parameter(
        "--protocol",
        "What the capture holds: mitch, native-basic, native-enhanced, nutron-client (what a member sent) or "
        "nutron-server.",
        str,
        required=True,
    ),
)
