"""What one fixed-width record says, and what is wrong with it (Currency Derivatives Files 6)."""

import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any, NamedTuple

from protocol.daily.currency import CODES, CloseOutPrice, Record
from protocol.daily.fields import Field, fields_of
from protocol.model.text import printable

SIGN = "delta_value_sign"
SIGNED_APART = "delta_value"

_NO_DATE = (" " * 8, "0" * 8)
_DATE = re.compile(r"(?:19|2[0-9])[0-9]{6}")
_HEADER = re.compile(r"(?i)[A-Z]CD[ 0-9]{5}[0-9]{8}")
_SHIFTED = "The record may be shifted. Fetch the file again."
_NARROWEST_NUMBER = 8


class Fault(NamedTuple):
    field: str
    value: str
    reason: str


@cache
def width_of(layout: type[Record]) -> int:
    last = fields_of(layout)[-1]
    return last.start + last.form.width


@cache
def readers_of(layout: type[Record]) -> dict[str, tuple[slice, Callable[[str], Any]]]:
    """Where each field is, and what turns its text into its value, once the record is known to be sound."""
    by_type: dict[type, Callable[[str], Any]] = {str: _text, int: _whole, Decimal: _decimal, date: _date}
    by_name: dict[str, Callable[[str], Any]] = {**dict.fromkeys(CODES, _code), "record_sub_type": _sub_type}
    return {field.name: (field.span, by_name.get(field.name, by_type[field.type])) for field in fields_of(layout)}


def _text(text: str) -> str:
    return printable(text).strip()


def _code(text: str) -> str:
    return _text(text).upper()


def _sub_type(text: str) -> str:
    return f"{int(text):02}"


def _whole(text: str) -> int | None:
    digits = text.replace(" ", "")
    return int(digits) if digits else None


def _decimal(text: str) -> Decimal | None:
    digits = text.replace(" ", "").replace(",", ".")
    return Decimal(digits) if digits else None


@lru_cache(maxsize=4096)
def _date(text: str) -> date | None:
    return None if text in _NO_DATE else date(int(text[:4]), int(text[4:6]), int(text[6:]))


@cache
def usual_form(field: Field) -> re.Pattern[str]:
    """Of a number or an ISIN. It treats all digits alike, and all letters."""
    if field.type is str:
        return re.compile(r" *|[A-Za-z].*")
    sign = r"\+?" if field.name == SIGNED_APART else "[-+]?"
    if field.type is int:
        return re.compile(rf" *|(?:{sign} *| *{sign})[0-9]+")
    figure = rf"[0-9]*[.,][0-9]{{{field.form.decimals}}}"
    # The last is for ACD's MtM volatility, which is typed as text and so may be padded on the right.
    return re.compile(rf" *|(?:{sign} *| *{sign}){figure}|{sign}{figure} *")


@cache
def _bare_form(field: Field) -> re.Pattern[str]:
    """Against either edge and with no zeros for padding, which a shift does not produce."""
    if field.type is int:
        return re.compile(r"[-+]?(?:0|[1-9][0-9]*) *")
    figure = rf"[-+]?(?:(?:0|[1-9][0-9]*)\.[0-9]{{1,{field.form.decimals}}}|0+)"
    return re.compile(rf" *{figure}|{figure} *")


def objection(field: Field, text: str) -> str | None:
    """What is wrong with one field, taken alone."""
    if field.type is date:
        return None if _is_date(text, field.required) else "not a date that exists. Write it as in 20261201."
    if field.name == SIGN:
        return None if text in " NPnp" else "not a sign. Write N or P, or leave it blank."
    if field.name == "isin":
        return (
            None
            if usual_form(field).fullmatch(text)
            else f"an ISIN starts with letters, at its field's edge. {_SHIFTED}"
        )
    if field.type is str or usual_form(field).fullmatch(text) or _bare_form(field).fullmatch(text):
        return None
    if field.name == SIGNED_APART and usual_form(field).fullmatch(text.replace("-", "+")):
        return None
    if not re.fullmatch(r"[-+., 0-9]*", text):
        return "not a number. Correct it, or fetch the file again."
    wanted = f"a number with a point and {field.form.decimals} decimals" if field.type is Decimal else "a whole number"
    return f"not {wanted}, ending at column {field.span.stop}. {_SHIFTED}"


def _is_date(text: str, required: bool) -> bool:
    if text in _NO_DATE:
        return not required
    try:
        return bool(_DATE.fullmatch(text) and _date(text))
    except ValueError:
        return False


def faults_in(layout: type[Record], line: str, fields: Iterable[Field]) -> Iterator[Fault]:
    """In those fields of a line that has its full width."""
    for field in fields:
        text = line[field.span]
        reason = objection(field, text)
        if field.name == SIGNED_APART and "-" in text and line[readers_of(layout)[SIGN][0]] in "Pp":
            reason = "negative, though its sign field says P. Correct one of them."
        if reason:
            yield Fault(field.name, printable(text).strip(), reason)


def length_fault(layout: type[Record], line: str) -> Fault | None:
    """Trimmed spaces and further columns are harmless. A cut, or a number pushed past the end, is not."""
    width, fields = width_of(layout), fields_of(layout)
    if len(line) >= width:
        last, beyond = fields[-1], line[width:].rstrip()
        if last.type is not str and beyond[:1].isdigit() and len(beyond) < _NARROWEST_NUMBER:
            value = printable(line[last.start :]).strip()
            return Fault(last.name, value, f"runs past column {width}. {_SHIFTED}")
        if another := _HEADER.search(beyond):
            return Fault("record_type", another[0], "a second record on one line. Fetch the file again.")
        return None
    if len(line) >= _least_width(layout) and len(line) not in _inside_figures(layout):
        return None
    return cut_off(layout, line)


def cut_off(layout: type[Record], line: str) -> Fault:
    field = next(field for field in fields_of(layout) if field.span.stop > len(line))
    reason = f"the record is cut off at column {len(line)} of {width_of(layout)}. Fetch the file again."
    return Fault(field.name, printable(line[field.span]).strip(), reason)


@cache
def _least_width(layout: type[Record]) -> int:
    """A contract's record reaches its id (5.3), and any other its first figure. A close-out rate may have no id."""
    fields = [field for field in fields_of(layout) if field.start >= fields_of(Record)[-1].span.stop]
    if layout.key == ("instrument_id",) and layout is not CloseOutPrice:
        fields = [field for field in fields if field.name in layout.key]
    return next(field.start + field.form.width for field in fields if field.type is not str)


@cache
def _inside_figures(layout: type[Record]) -> frozenset[int]:
    figures = (field.span for field in fields_of(layout) if field.type is not str)
    return frozenset(column for span in figures for column in range(span.start + 1, span.stop))
