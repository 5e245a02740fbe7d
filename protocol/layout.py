"""A wire record is declared once; encoding, decoding and JSON follow from the declaration.

A field's annotation carries its wire type. Fields that default to None form the record's tail: later versions
of a protocol append them, so they are read only from a message that is long enough to hold them.
"""

import struct
from collections.abc import Callable, Iterable
from functools import cache
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    NamedTuple,
    Self,
    dataclass_transform,
    get_args,
    get_type_hints,
)

import msgspec

from protocol.model.price import decimal
from protocol.model.secret import Secret


class MalformedError(ValueError):
    """Bytes that cannot be the message they claim to be."""


class DoesNotFitError(ValueError):
    """A value that its field cannot carry."""


class Wire:
    """How one field is carried. On its own, an integer in the given `struct` format."""

    nullable: ClassVar[bool] = False
    """Whether None is one of the field's values, as for a blank date, and so does not mean that it is absent."""

    def __init__(self, format: str) -> None:
        self.format = format
        self.size = struct.calcsize("<" + format)

    def read(self, raw: Any) -> Any:
        return raw

    def write(self, value: Any) -> Any:
        bits = 8 * self.size
        lowest = -(1 << bits - 1) if self.format.islower() else 0
        if not lowest <= value < lowest + (1 << bits):
            raise DoesNotFitError(f"{value} is out of range")
        return value

    def json(self, value: Any) -> Any:
        return value


class Fixed(Wire):
    """A signed 64-bit integer with implied decimals. It keeps the wire's own scale."""

    def __init__(self, decimals: int) -> None:
        super().__init__("q")
        self._to_eight_decimals: int = 10 ** (8 - decimals)

    def json(self, value: int) -> str:
        return decimal(value * self._to_eight_decimals)


class Text(Wire):
    """ASCII text, padded on the right."""

    def __init__(self, size: int, padding: bytes) -> None:
        super().__init__(f"{size}s")
        self._padding = padding

    def read(self, raw: bytes) -> Any:
        return raw.partition(b"\0")[0].rstrip(self._padding).decode("latin-1")

    def write(self, value: str) -> bytes:
        if not value.isascii() or "\0" in value:
            raise DoesNotFitError("it holds a character that is not ASCII text")
        if len(value) > self.size:
            raise DoesNotFitError(f"it has {len(value)} characters, and there is room for {self.size}")
        return value.encode().ljust(self.size, self._padding)


class Password(Text):
    """Text that neither `repr` nor JSON shows."""

    def read(self, raw: bytes) -> Secret:
        return Secret(super().read(raw))

    def write(self, value: Any) -> bytes:
        return super().write(value.reveal())

    def json(self, value: Secret) -> str:
        return str(value)


class Filler(Wire):
    """Reserved bytes: written as the specification asks, and never read."""

    def __init__(self, size: int, byte: bytes = b"\0") -> None:
        super().__init__(f"{size}s")
        self._bytes = byte * size

    def read(self, raw: bytes) -> None:
        return None

    def write(self, value: None) -> bytes:
        return self._bytes


Int8 = Annotated[int, Wire("b")]
UInt8 = Annotated[int, Wire("B")]
Int16 = Annotated[int, Wire("h")]
UInt16 = Annotated[int, Wire("H")]
Int32 = Annotated[int, Wire("i")]
UInt32 = Annotated[int, Wire("I")]
UInt64 = Annotated[int, Wire("Q")]
Price = Annotated[int, Fixed(8)]


class Field(NamedTuple):
    name: str
    offset: int
    wire: Wire
    in_tail: bool

    @property
    def end(self) -> int:
        return self.offset + self.wire.size


class Layout:
    """A record's fields, with offsets that count from the first byte of its header."""

    def __init__(self, record: "type[Record]") -> None:
        hints = get_type_hints(record, include_extras=True)
        self.fields: list[Field] = []
        offset = self.shortest = record.header_size
        for declared in msgspec.structs.fields(record):
            wire = _wire_of(hints[declared.name])
            in_tail = declared.default is None and not (wire.nullable or isinstance(wire, Filler))
            self.fields.append(Field(declared.name, offset, wire, in_tail))
            offset += wire.size
            if not in_tail:
                self.shortest = offset
        self.longest = offset

    def offset(self, name: str) -> int:
        """For hot paths, which read a field from the bytes themselves."""
        return {field.name: field.offset for field in self.fields}[name]


def _wire_of(hint: Any) -> Wire:
    """The wire type in `Annotated[T, wire]`, or in the same `| None`."""
    arguments = get_args(hint)
    return arguments[1] if isinstance(arguments[1], Wire) else _wire_of(arguments[0])


@cache
def layout_of(record: "type[Record]") -> Layout:
    """Worked out on first use, so that declaring hundreds of records costs nothing at start."""
    return Layout(record)


@cache
def _codec(record: "type[Record]", size: int) -> tuple[struct.Struct, list[Field]]:
    fields = [field for field in layout_of(record).fields if field.end <= size]
    return struct.Struct("<" + "".join(field.wire.format for field in fields)), fields


@cache
def _decoder(record: "type[Record]", size: int) -> "Callable[[bytes], Any]":
    """For messages of one size. Most fields are integers that need no reading, and those are not visited."""
    codec, fields = _codec(record, size)
    unpack, start, names = codec.unpack_from, record.header_size, [field.name for field in fields]
    readers = [(field.name, field.wire.read) for field in fields if type(field.wire).read is not Wire.read]

    def decode(message: bytes) -> Record:
        values = dict(zip(names, unpack(message, start)))  # noqa: B905 - one layout gives both, and the check is slow
        for name, read in readers:
            values[name] = read(values[name])
        return record(**values)

    return decode


class _Declaration(msgspec.StructMeta):
    def __new__(mcls, name: str, bases: tuple[type, ...], body: dict[str, Any], **options: Any) -> Any:
        if "kind" in options:
            kind = options.pop("kind")
            body["kind"] = kind if isinstance(kind, int) else ord(kind)
        return super().__new__(mcls, name, bases, body, kw_only=True, **options)


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Record(msgspec.Struct, frozen=True, metaclass=_Declaration):
    """A message. Each protocol derives a base that knows its header."""

    kind: ClassVar[int]
    header_size: ClassVar[int]

    if TYPE_CHECKING:

        def __init_subclass__(cls, kind: bytes | int = b"") -> None: ...

    @classmethod
    def header(cls, size: int) -> bytes:
        """The header of a message of this type that is `size` bytes in all."""
        return b""

    @classmethod
    def decode(cls, message: bytes) -> Self:
        """Read a whole message, header included. Bytes past the last known field are stepped over."""
        layout = layout_of(cls)
        if len(message) < layout.shortest:
            raise MalformedError(f"{cls.__name__} needs {layout.shortest} bytes but has {len(message)}")
        decoded: Self = _decoder(cls, min(len(message), layout.longest))(message)
        return decoded

    def encode(self) -> bytes:
        """The whole message. Refuses a value that does not fit, where `struct` would cut it."""
        raws, size = [], self.header_size
        for field in layout_of(type(self)).fields:
            value = getattr(self, field.name)
            if field.in_tail and value is None:
                continue
            try:
                if field.offset != size:
                    raise DoesNotFitError("a field before it is absent")
                raws.append(field.wire.write(value))
            except DoesNotFitError as error:
                raise DoesNotFitError(
                    f"The {field.name.replace('_', ' ')} does not fit: {str(error).rstrip('.')}."
                ) from None
            size = field.end
        return self.header(size) + _codec(type(self), size)[0].pack(*raws)

    def as_json(self) -> dict[str, Any]:
        """Every field that is present, in wire order, without fillers or passwords."""
        values = ((field, getattr(self, field.name)) for field in layout_of(type(self)).fields)
        return {
            field.name: field.wire.json(value) for field, value in values if value is not None or field.wire.nullable
        }


class Catalogue:
    """The records of one protocol, by type byte."""

    def __init__(self, records: Iterable[type[Record]]) -> None:
        self.records = tuple(records)
        self._by_kind: dict[int, list[type[Record]]] = {}
        self._chosen: dict[tuple[int, int], type[Record]] = {}
        """By type byte and size."""
        for record in self.records:
            self._by_kind.setdefault(record.kind, []).append(record)

    def name_of(self, kind: int) -> str:
        """What a known type is called. Where layouts share a type, the first listed names them all."""
        return self._by_kind[kind][0].__name__

    def decode(self, kind: int, message: bytes) -> Record | None:
        """None for an unknown type. Where layouts share a type, the last listed that fits is read."""
        if record := self._chosen.get((kind, len(message))):
            return record.decode(message)
        layouts = self._by_kind.get(kind)
        if layouts is None:
            return None
        fitting = [record for record in layouts if layout_of(record).shortest <= len(message)]
        record = fitting[-1] if fitting else layouts[0]
        if len(message) <= layout_of(record).longest:
            self._chosen[kind, len(message)] = record
        return record.decode(message)
