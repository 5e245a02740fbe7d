"""The base of every NUTRON layout, and the fields that hold several values: records, arrays and open ends."""

import math
import struct
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, ClassVar, NamedTuple, Self

from msgspec.structs import force_setattr

from protocol.layout import DoesNotFitError, Filler, MalformedError, Record, Wire, layout_of
from protocol.nutron.fields import Pascal


class Body(Record):
    """A message without its headers, a row of a data set, or a part of either. Offsets count from its start."""

    header_size: ClassVar[int] = 0

    @classmethod
    def size(cls) -> int:
        """In bytes, not counting an open end."""
        return layout_of(cls).longest

    @classmethod
    def decode(cls, message: bytes) -> Self:
        """Bytes past the last known field are stepped over. A complaint names the field at fault."""
        codec, readers, end = _plan(cls)
        if len(message) < codec.size:
            raise MalformedError(f"{cls.__name__} needs {codec.size} bytes but has {len(message)}")
        values: dict[str, Any] = {}
        name = ""
        try:
            for (name, read), raw in zip(readers, codec.unpack_from(message), strict=True):
                values[name] = read(raw)
            if end:
                name, wire = end
                values[name] = wire.read_end(message[codec.size :], values)
        except MalformedError as error:
            raise MalformedError(f"the {name.replace('_', ' ')} of {cls.__name__} {error}") from None
        return cls(**values)

    def encode(self) -> bytes:
        end = _plan(type(self)).end
        if end is None:
            return super().encode()
        name, wire = end
        value = getattr(self, name)
        if isinstance(wire, Counted):
            # A copy made with other rows has kept the old count.
            force_setattr(self, wire.by, len(value))
        try:
            written = wire.write_end(value)
        except DoesNotFitError as error:
            raise DoesNotFitError(f"The {name.replace('_', ' ')} does not fit: {error}.") from None
        return super().encode() + written


class Nested(Wire):
    """One record inside another."""

    def __init__(self, record: type[Body]) -> None:
        super().__init__(f"{record.size()}s")
        self.record = record

    def read(self, raw: bytes) -> Body:
        try:
            return self.record.decode(raw)
        except MalformedError as error:
            raise MalformedError(f"cannot be read: {error}") from None

    def write(self, value: Body) -> bytes:
        return value.encode()

    def json(self, value: Body) -> dict[str, Any]:
        return value.as_json()


class _Repeat(Wire):
    """Values of one type, as a tuple."""

    def __init__(self, size: int, item: Wire, most: int) -> None:
        super().__init__(f"{size}s")
        self.item = item
        self.most = most
        self._codec = struct.Struct("<" + item.format)

    def _unpack(self, raw: bytes, count: int) -> tuple[Any, ...]:
        return tuple(self.item.read(each) for (each,) in self._codec.iter_unpack(raw[: count * self.item.size]))

    def _unpack_used(self, raw: bytes) -> tuple[Any, ...]:
        """Up to the last value that is not blank. A blank need not be all zeros: a string may have leftovers."""
        (blank,) = self._unpack(bytes(self.item.size), 1)
        values = list(self._unpack(raw, math.ceil(len(raw.rstrip(b"\0")) / self.item.size)))
        while values and values[-1] == blank:
            values.pop()
        return tuple(values)

    def _pack(self, values: tuple[Any, ...]) -> bytes:
        if len(values) > self.most:
            raise DoesNotFitError(f"there are {len(values)}, and there is room for {self.most}")
        return b"".join(self._codec.pack(self.item.write(value)) for value in values)

    def json(self, value: tuple[Any, ...]) -> list[Any]:
        return [self.item.json(each) for each in value]


class Array(_Repeat):
    """A fixed number of values. Those not given are written as zeros."""

    def __init__(self, item: Wire, count: int) -> None:
        super().__init__(item.size * count, item, count)

    def read(self, raw: bytes) -> tuple[Any, ...]:
        return self._unpack(raw, self.most)

    def write(self, value: tuple[Any, ...]) -> bytes:
        return self._pack(value)


class Slots(Array):
    """An array that is filled from the front. The blank places at its end are not read."""

    def read(self, raw: bytes) -> tuple[Any, ...]:
        return self._unpack_used(raw)


class OpenEnd(Wire, ABC):
    """A last field whose length varies. It takes no room in the layout, and reads what follows the rest."""

    @abstractmethod
    def read_end(self, raw: bytes, before: Mapping[str, Any]) -> Any: ...

    @abstractmethod
    def write_end(self, value: Any) -> bytes: ...

    def write(self, value: Any) -> bytes:
        return b""


class Counted(OpenEnd, _Repeat):
    """As many values as an earlier field counts."""

    def __init__(self, item: Wire, *, by: str, most: int) -> None:
        super().__init__(0, item, most)
        self.by = by

    def read_end(self, raw: bytes, before: Mapping[str, Any]) -> tuple[Any, ...]:
        count, room = before[self.by], min(len(raw) // self.item.size, self.most)
        if not 0 <= count <= room:
            raise MalformedError(f"is counted as {count} rows where there is room for {room}")
        return self._unpack(raw, count)

    def write_end(self, value: tuple[Any, ...]) -> bytes:
        return self._pack(value)


class Padded(OpenEnd, _Repeat):
    """Slots that nothing counts. All are written, but a sender that leaves off the blank ones is understood."""

    def __init__(self, item: Wire, most: int) -> None:
        super().__init__(0, item, most)

    def read_end(self, raw: bytes, before: Mapping[str, Any]) -> tuple[Any, ...]:
        if len(raw) % self.item.size or len(raw) > self.most * self.item.size:
            raise MalformedError(f"has {len(raw)} bytes, which is not up to {self.most} rows of {self.item.size}")
        return self._unpack_used(raw)

    def write_end(self, value: tuple[Any, ...]) -> bytes:
        return self._pack(value).ljust(self.most * self.item.size, b"\0")


class Sentence(OpenEnd):
    """A Pascal string that is sent without the rest of its width."""

    def __init__(self, width: int) -> None:
        super().__init__("0s")
        self.text = Pascal(width)

    def read_end(self, raw: bytes, before: Mapping[str, Any]) -> Any:
        # A refusal matters more than its wording, so text that stops short is kept as far as it goes.
        return raw[1 : 1 + raw[0]].decode("latin-1") if raw else ""

    def write_end(self, value: str) -> bytes:
        return self.text.write(value)


class Packed(OpenEnd):
    """Compressed bytes, to the end of the frame. JSON gives their number."""

    def __init__(self) -> None:
        super().__init__("0s")

    def read_end(self, raw: bytes, before: Mapping[str, Any]) -> bytes:
        return raw

    def write_end(self, value: bytes) -> bytes:
        return value

    def json(self, value: bytes) -> int:
        return len(value)


class _Plan(NamedTuple):
    """How to unpack the fields that are not fillers, how to read each, and the open end if there is one."""

    codec: struct.Struct
    readers: tuple[tuple[str, Callable[[Any], Any]], ...]
    end: tuple[str, OpenEnd] | None


@cache
def _plan(record: type[Body]) -> _Plan:
    format, readers, end = "<", [], None
    for name, _, wire, _ in layout_of(record).fields:
        if isinstance(wire, OpenEnd):
            end = name, wire
        elif isinstance(wire, Filler):
            format += f"{wire.size}x"
        else:
            format += wire.format
            readers.append((name, wire.read))
    return _Plan(struct.Struct(format), tuple(readers), end)
