"""The specifications' tables as data, and messages built from them without the layouts' help.

The workstation and the practice exchange share layouts, so a wrong offset would cancel out between them.
The figures in these tables come from the exchange's documents: never correct one to agree with the code.
"""

from datetime import UTC, datetime
from typing import Any, NamedTuple

from protocol.layout import layout_of
from protocol.model.secret import Secret


class Row(NamedTuple):
    name: str
    offset: int
    length: int
    type: str


class Table(NamedTuple):
    name: str
    kind: int
    sizes: list[int]
    rows: list[Row]


def read_tables(text: str) -> list[Table]:
    """Paragraphs, each a heading (name, type byte, every known size) and then a row for each field."""
    tables = []
    for paragraph in text.strip().split("\n\n"):
        (name, kind, *sizes), *rows = (line.partition("#")[0].split() for line in paragraph.splitlines())
        fields = [Row(field, int(offset), int(length), type) for field, offset, length, type in rows]
        tables.append(Table(name, int(kind, 16), [int(size) for size in sizes], fields))
    return tables


def places(record: type) -> list[tuple[str, int, int]]:
    """What the code declares, in the form of a table's first three columns."""
    return [(field.name, field.offset, field.wire.size) for field in layout_of(record).fields]


def sample(table: Table, header: bytes, size: int, padding: bytes) -> tuple[bytes, dict[str, Any]]:
    """A message of this size, and the values that it holds."""
    message = bytearray(header.ljust(size, b"\xee"))
    values = {}
    for row in table.rows:
        if row.offset < size:
            message[row.offset : row.offset + row.length], values[row.name] = _field(row, padding)
    return bytes(message), values


def _field(row: Row, padding: bytes) -> tuple[bytes, Any]:
    """Text is one short of its field, to show the padding. A number has its top bit set, to show its sign."""
    number = bytes(0x80 | (row.offset + index) % 0x80 for index in range(row.length))
    text = "".join(chr(ord("A") + (row.offset + index) % 26) for index in range(max(row.length - 1, 1)))
    match row.type:
        case "UInt8" | "UInt16" | "UInt32" | "UInt64" | "Bits":
            return number, int.from_bytes(number, "little")
        case "Int8" | "Int32" | "Price":
            return number, int.from_bytes(number, "little", signed=True)
        case "Alpha" | "Byte" | "Date" | "Time":
            return text.encode().ljust(row.length, padding), text
        case "Password":
            return text.encode().ljust(row.length, padding), Secret(text)
        case "Digit":
            return b"2", 2
        case "Timestamp":
            raw = (1_603_869_407).to_bytes(4, "little") + (622_747).to_bytes(4, "little")
            return raw, datetime(2020, 10, 28, 7, 16, 47, 622_747, UTC)
        case "Zeros":
            return bytes(row.length), None
        case "Spaces":
            return b" " * row.length, None
    raise ValueError(f"{row.type} is not a type that the tables use")
