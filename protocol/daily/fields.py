"""How a row of a daily file is declared. Reading, writing and JSON all follow from the declaration."""

from datetime import date, time
from decimal import Decimal
from functools import cache
from types import NoneType
from typing import Annotated, ClassVar, NamedTuple, TypeAlias, get_args, get_origin

from msgspec import Struct, structs

Value: TypeAlias = str | int | Decimal | date | time | None


class Form(NamedTuple):
    """What the specification says of a field, beyond its type."""

    width: int = 0
    """In a fixed-width record."""
    decimals: int = 0
    values: range | None = None
    compact: bool = False
    """A date with no strokes, in a CSV."""
    filler: bool = False


class Row(Struct, frozen=True, kw_only=True, gc=False):
    """A field with no default must be filled in. A blank is "" in text and None in anything else, never zero."""

    title: ClassVar[str]
    """A CSV's file name less its ending, or a record's type and sub-type."""
    about: ClassVar[str] = ""
    """What it holds, where the title is only a code."""
    key: ClassVar[tuple[str, ...]] = ()
    """The fields that tell one row from another."""


class Field(NamedTuple):
    name: str
    type: type
    required: bool
    form: Form
    start: int
    """In a fixed-width record, counted from 0."""

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + self.form.width)


@cache
def fields_of(layout: type[Row]) -> tuple[Field, ...]:
    """In the file's order, less fillers."""
    found, start = [], 0
    for field in structs.fields(layout):
        hint, form = get_args(field.type) if get_origin(field.type) is Annotated else (field.type, Form())
        if not form.filler:
            kind = next(each for each in get_args(hint) or (hint,) if each is not NoneType)
            found.append(Field(field.name, kind, field.required, form, start))
        start += form.width
    return tuple(found)
