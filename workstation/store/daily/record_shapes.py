"""Clears thousands of records at once, so that only doubtful fields are looked at one by one.

With every digit written as 9 and every letter as A, a few neighbouring figures have only so many shapes, however
many records there are. Each shape is judged once.
"""

import string
from collections.abc import Sequence
from datetime import date
from itertools import chain
from struct import Struct

from protocol.daily.currency import Record
from protocol.daily.fields import Field, fields_of
from workstation.store.daily.record_fields import SIGN, objection, usual_form, width_of

_SHAPE = bytes.maketrans((string.digits + string.ascii_letters).encode(), b"9" * 10 + b"A" * 52)
_NEIGHBOURS = 3
"""More would make fewer pieces to cut, but far more shapes to judge."""


class Sieve:
    """For the records of one layout."""

    def __init__(self, layout: type[Record]) -> None:
        fields, width = fields_of(layout), width_of(layout)
        exact = [[field] for field in fields if field.type is date or field.name == SIGN]
        shaped = [field for field in fields if field.type not in (str, date) or field.name == "isin"]
        self._exact, self._shaped = _Columns(exact, width), _Columns(_neighbours(shaped), width)

    def doubtful_fields(self, lines: Sequence[str]) -> list[Field]:
        """Every other field is sound in all of these lines, which have the layout's width."""
        block = "".join(lines).encode("ascii", "replace")
        doubtful = self._exact.doubtful(block) + self._shaped.doubtful(block.translate(_SHAPE))
        return sorted(doubtful, key=lambda field: field.start)


def _neighbours(fields: list[Field]) -> list[list[Field]]:
    groups: list[list[Field]] = []
    for field in fields:
        if groups and len(groups[-1]) < _NEIGHBOURS and groups[-1][-1].span.stop == field.start:
            groups[-1].append(field)
        else:
            groups.append([field])
    return groups


class _Columns:
    """Cuts groups of fields out of a block of records, and remembers the texts that it has found sound."""

    def __init__(self, groups: list[list[Field]], width: int) -> None:
        form, end = "", 0
        for group in groups:
            form += f"{group[0].start - end}x{group[-1].span.stop - group[0].start}s"
            end = group[-1].span.stop
        self._cut = Struct(f"{form}{width - end}x").iter_unpack
        self._groups = groups
        # Groups of one make share what is known: there are twenty risk scenarios.
        known: dict[object, set[bytes]] = {}
        self._sound = [known.setdefault(tuple(map(_make, group)), set()) for group in groups]

    def doubtful(self, block: bytes) -> list[Field]:
        texts, doubtful = list(chain.from_iterable(self._cut(block))), set[Field]()
        for place, (group, sound) in enumerate(zip(self._groups, self._sound, strict=True)):
            column = texts[place :: len(self._groups)]
            if sound.issuperset(column):
                continue
            for text in set(column) - sound:
                placed = " " * group[0].start + text.decode()
                if odd := [field for field in group if not _is_usual(field, placed[field.span])]:
                    doubtful.update(odd)
                else:
                    sound.add(text)
        return list(doubtful)


def _make(field: Field) -> object:
    return field if field.type is date or field.name == SIGN else (usual_form(field), field.form.width)


def _is_usual(field: Field, text: str) -> bool:
    if field.type is date or field.name == SIGN:
        return objection(field, text) is None
    return bool(usual_form(field).fullmatch(text))
