"""Each protocol's messages in a capture, as fields. A protocol's layouts are loaded only if it is asked for."""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from protocol.layout import Catalogue
    from protocol.nutron.body import Body
    from protocol.nutron.chunks import Reassembly
    from workstation.store.capture import Capture, Timed


class Damage(NamedTuple):
    """Something that cannot be read, but can be stepped over."""

    offset: int
    """From the start of its frame."""
    cause: str


_Line: TypeAlias = dict[str, Any] | Damage
_Lines: TypeAlias = Iterator[tuple["Timed", _Line]]


def _mitch(capture: "Capture") -> _Lines:
    from protocol.layout import MalformedError
    from protocol.mitch.framing import MESSAGE_HEADER, UNIT_HEADER, messages_in
    from protocol.mitch.messages import CATALOGUE
    from workstation.store.capture.framings import MITCH

    for frame in capture.frames(MITCH):
        unit, at = frame.unit, UNIT_HEADER.size
        _, _, group, first = UNIT_HEADER.unpack_from(unit)
        try:
            for index, message in enumerate(messages_in(unit)):
                _, kind = MESSAGE_HEADER.unpack_from(message)
                # A unit numbered zero is unsequenced, and so is all that it holds (MITCH 8.2).
                sequence = first + index if first else None
                yield frame, _line(CATALOGUE, kind, message, at, group=chr(group), sequence=sequence)
                at += len(message)
        except MalformedError as error:
            yield frame, Damage(at, str(error))
            continue
        if at < len(unit):
            yield frame, Damage(at, "a unit holds more than the messages that its header counts")
        elif len(unit) == UNIT_HEADER.size:
            yield frame, {"message": "Heartbeat", "group": chr(group), "sequence": first or None}


def _native_basic(capture: "Capture") -> _Lines:
    from protocol.native.rfq import BASIC_CATALOGUE

    return _native(capture, BASIC_CATALOGUE)


def _native_enhanced(capture: "Capture") -> _Lines:
    from protocol.native.enhanced import CATALOGUE

    return _native(capture, CATALOGUE)


def _native(capture: "Capture", catalogue: "Catalogue") -> _Lines:
    from protocol.native.framing import kind_of
    from workstation.store.capture.framings import NATIVE

    for frame in capture.frames(NATIVE):
        yield frame, _line(catalogue, kind_of(frame.unit), frame.unit, 0)


def _line(catalogue: "Catalogue", kind: int, message: bytes, offset: int, **envelope: Any) -> _Line:
    from protocol.layout import MalformedError

    try:
        record = catalogue.decode(kind, message)
    except MalformedError as error:
        return Damage(offset, str(error))
    if record is None:
        return {"message": "Unknown", **envelope, "type": f"0x{kind:02x}", "length": len(message)}
    return {"message": catalogue.name_of(kind), **envelope, **record.as_json()}


def _nutron_client(capture: "Capture") -> _Lines:
    from protocol.nutron.catalogue import INPUTS

    return _nutron(capture, INPUTS, from_server=False)


def _nutron_server(capture: "Capture") -> _Lines:
    from protocol.nutron.catalogue import OUTPUTS

    return _nutron(capture, OUTPUTS, from_server=True)


def _nutron(capture: "Capture", layouts: "Mapping[int, type[Body]]", *, from_server: bool) -> _Lines:
    """The header has an object of its own, since some bodies have fields of the same names."""
    from protocol.layout import MalformedError
    from protocol.nutron.chunks import Reassembly
    from protocol.nutron.framing import split
    from workstation.store.capture.framings import NUTRON

    unfinished: dict[str, tuple[Timed, Reassembly]] = {}
    for frame in capture.frames(NUTRON._replace(from_server=from_server)):
        reassembly = unfinished.pop(frame.source)[1] if frame.source in unfinished else Reassembly()
        try:
            header, body = split(frame.unit)
            layout = layouts.get(header.message_type)
            if layout is None:
                unknown = {"type": header.message_type, "length": len(frame.unit)}
                yield frame, {"message": "Unknown", "header": header.as_json(), **unknown}
            elif (fields := _unpacked(layout.decode(body), reassembly)) is not None:
                yield frame, {"message": layout.__name__, "header": header.as_json(), **fields}
        except MalformedError as error:
            yield frame, Damage(0, str(error))
        if reassembly.unfinished:
            unfinished[frame.source] = (frame, reassembly)
    for frame, reassembly in unfinished.values():
        for kind, _ in reassembly.unfinished:
            cause = f"the capture is cut off before the last piece of a message of type {kind}"
            yield frame, Damage(len(frame.unit), cause)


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


PROTOCOLS: dict[str, Callable[["Capture"], _Lines]] = {
    "mitch": _mitch,
    "native-basic": _native_basic,
    "native-enhanced": _native_enhanced,
    "nutron-client": _nutron_client,
    "nutron-server": _nutron_server,
}
