"""Rows as the bytes of a daily file. What does not fit is refused with a ValueError, never cut or rounded."""

from collections.abc import Callable, Iterable
from datetime import date, time
from decimal import Decimal

from protocol.daily.currency import Record
from protocol.daily.fields import Field, Row, Value, fields_of

_END = "\r\n"


def csv_bytes(rows: Iterable[Row]) -> bytes:
    """Reference Data 3.4"""
    lines = (",".join(_written(row, field, _cell) for field in fields_of(type(row))) for row in rows)
    return "".join(line + _END for line in lines).encode("ascii")


def record_bytes(records: Iterable[Record]) -> bytes:
    """Currency Derivatives Files 6 and 7.1. They name no line ending, so it is that of the CSVs."""
    return "".join(_record(record) + _END for record in records).encode("ascii")


def _record(record: Record) -> str:
    kind, sub_type = record.title.split()
    from_title = {"record_type": kind, "record_sub_type": sub_type}
    line = ""
    for field in fields_of(type(record)):
        line = line.ljust(field.start) + _written(record, field, _column, from_title.get(field.name))
    return line


def _written(row: Row, field: Field, write: Callable[[Field, Value], str], instead: str | None = None) -> str:
    value: Value = instead or getattr(row, field.name)
    try:
        _check(field, value)
        return write(field, value)
    except ValueError as error:
        raise ValueError(f"{row.title}, {field.name} {str(value)!r}: {error}") from None


def _check(field: Field, value: Value) -> None:
    allowed = field.form.values
    if value is None or value == "":
        if field.required:
            raise ValueError("it cannot be blank")
    elif isinstance(value, str) and not (value.isascii() and value.isprintable()):
        raise ValueError("only printable ASCII can be written")
    elif isinstance(value, Decimal) and not value.is_finite():
        raise ValueError("it is not a number")
    elif allowed is not None and value not in allowed:
        raise ValueError(f"it must be from {allowed[0]} to {allowed[-1]}")


def _cell(field: Field, value: Value) -> str:
    match value:
        case None | "":
            return ""
        case str():
            return _quoted(value)
        case date():
            return value.isoformat().replace("-", "" if field.form.compact else "/")
        case Decimal():
            return f"{value:f}"
        # The specification types a market's hours and an instrument's id as text (5.2.6, 5.2.7).
        case time():
            return _quoted(value.isoformat() + ("0" if value.microsecond else ""))
        case _:
            return _quoted(f"{value:d}") if field.name == "instrument_id" else f"{value:d}"


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _column(field: Field, value: Value) -> str:
    match value:
        case None:
            text = ""
        case str():
            text = value
        case date() | time():
            text = value.isoformat().replace("-", "")
        case _:
            text = _number(field, Decimal(value))
    if len(text) > field.form.width:
        raise ValueError(f"it is wider than the field's {field.form.width} characters")
    return text.ljust(field.form.width)


def _number(field: Field, value: Decimal) -> str:
    """Filled with zeros, behind any sign. A delta that is not negative starts with a space (7.10)."""
    sign = "-" if value < 0 else " " if field.name == "delta" else ""
    digits = f"{value.copy_abs():.{field.form.decimals}f}"
    if Decimal(digits) != value.copy_abs():
        raise ValueError(f"it has more than the field's {field.form.decimals} decimals")
    return sign + digits.zfill(field.form.width - len(sign))
