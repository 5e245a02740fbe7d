"""The titles and header that a person may put above an equity file's rows. What could be a row is left as one."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from protocol.daily.fields import Row, fields_of
from workstation.store.delimited import DELIMITERS

_MOST_TITLES = 20
_FORMER_NAMES = {"ems": "bt_op_min_value", "ehl orders": "reserved_6", "ehl expiry time": "reserved_7"}
_ANY_COLUMN = {"id", "code", "name", "description", "desc", "value", "type", "number", "no"}
_OF_AN_EXPORT = re.compile(r"#.*|.*:|(?:exported|generated|created|printed|downloaded|source|report|date)\b.*", re.I)
_OF_A_TITLE = re.compile(r"\b(?:report|export|data|list|file|overview|summary)\b|\b20[0-9]{2}\b", re.I)
_TOTAL = re.compile(r"(?:grand )?totals?:?|totaal:?", re.I)
_VALUE = re.compile(r"[-+.]?[0-9]")


class Heading(NamedTuple):
    records: int
    """How many stand above the rows."""
    header: Sequence[str]
    places: list[int | None] | None = None
    """Each field's column, if the header gives another order than the layout's."""
    misplaced: str = ""
    """A name that is out of place, in a header that is not clear enough to follow."""


def heading_of(layout: type[Row], records: Sequence[Sequence[str]], fewest: int) -> Heading:
    top = records[:_MOST_TITLES]
    for index, cells in enumerate(top):
        if is_header(layout, cells):
            if all(_is_caption(above, fewest) or _is_title(layout, above, records, fewest) for above in top[:index]):
                return _followed(layout, index + 1, cells, fewest)
            break
    titles = next((index for index, cells in enumerate(top) if not _is_title(layout, cells, records, fewest)), 0)
    return Heading(titles, [])


def is_total(cells: Sequence[str]) -> bool:
    first, *rest = _filled(cells)
    return bool(_TOTAL.fullmatch(first)) and all(_VALUE.match(cell) for cell in rest)


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]


def _is_caption(cells: Sequence[str], fewest: int) -> bool:
    """Too little for a row, which is evidence enough above a header."""
    return len(_filled(cells)) < min(fewest, 3)


def _is_title(layout: type[Row], cells: Sequence[str], records: Sequence[Sequence[str]], fewest: int) -> bool:
    filled = _filled(cells)
    first = filled[0]
    codes = [other[0].strip().upper() for other in records[: 10 * _MOST_TITLES] if len(_filled(other)) >= fewest]
    if len(filled) > 3 or any(first.count(mark) >= min(fewest - 1, 3) > 1 for mark in DELIMITERS):
        return False
    if len(filled) >= fewest:
        return len(filled) == 2 and bool(_OF_AN_EXPORT.fullmatch(first))
    if first.upper() in codes or (not cells[0].strip() and len(filled) > 1):
        return False
    if _OF_AN_EXPORT.fullmatch(first):
        return True
    # What follows tells a title from a row that has lost a delimiter, and so has a code run into a name.
    if '"' in first or any(cell.isdigit() for cell in filled[1:]) or sum(map(str.isdigit, first.split())) > 2:
        return False
    is_phrase = first.count(" ") > max((code.count(" ") for code in codes), default=0)
    is_narrow = len(fields_of(layout)) <= len(filled) + 1
    names_the_file = _letters(layout.title)[:6] in _letters(first)
    return names_the_file or (is_phrase and (not is_narrow or bool(_OF_A_TITLE.search(first))))


def _letters(name: str) -> str:
    """The specification's typeface makes I and l alike, and a header may be copied from it."""
    return re.sub(r"[\W_]", "", name.lower()).replace("l", "i")


def _stems(name: str) -> set[str]:
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)
    return {word.lower()[:3] for word in words if word.lower() not in _ANY_COLUMN}


@cache
def _names(layout: type[Row]) -> dict[str, int]:
    places = {field.name: place for place, field in enumerate(fields_of(layout))}
    places |= {former: places[name] for former, name in _FORMER_NAMES.items() if name in places}
    return {_letters(name): place for name, place in places.items()}


def _meanings(layout: type[Row], name: str) -> list[int]:
    """The fields that a column's name fits best."""
    if _letters(name) in _names(layout):
        return [_names(layout)[_letters(name)]]
    stems = _stems(name)
    shared = [len(stems & _stems(field.name)) for field in fields_of(layout)]
    most = max(shared)
    return [place for place, count in enumerate(shared) if count == most > 0]


def is_header(layout: type[Row], cells: Sequence[str], *, exactly: bool = False) -> bool:
    names = _filled(cells)
    exact = sum(_letters(name) in _names(layout) for name in names)
    if exactly or exact >= 2:
        return exact >= 2 and not any(_VALUE.match(name) for name in names)
    if len(names) < 2:
        return False
    if _are_numbered(names):
        return True
    if any(_VALUE.match(name) for name in names):
        return False
    own = names[: len(fields_of(layout))]
    fitting = sum(name.lower() in _ANY_COLUMN or bool(_meanings(layout, name)) for name in own)
    # In a narrow layout, a row whose one number is damaged is all words too.
    return (fitting == len(own) and not any(map(str.isdigit, own[0]))) or fitting > max(len(own) / 2, 3)


def _are_numbered(names: Sequence[str]) -> bool:
    """As in Column1, Column2."""
    bare = [re.sub(r"^(?:column|col|field|kolom)[ _]?", "", name.lower()) for name in names]
    return any(bare == [str(start + place) for place in range(len(names))] for start in (0, 1))


def _followed(layout: type[Row], records: int, header: Sequence[str], fewest: int) -> Heading:
    width = len(fields_of(layout))
    named = [_names(layout).get(_letters(name)) for name in header]
    misplaced = [
        name
        for column, name in enumerate(header)
        if (column < width or (named[column] is not None and named[column] not in named[:column]))
        and column not in (_meanings(layout, name) or [column])
    ]
    if not misplaced or _are_numbered(_filled(header)):
        return Heading(records, header)
    places = [named.index(place) if named.count(place) == 1 else None for place in range(width)]
    # A field with no column is taken for blank only if no column could be that field under another name.
    all_known = len(_filled(header)) == width - places.count(None)
    if None in places[:fewest] or (None in places and not all_known):
        return Heading(records, header, misplaced=misplaced[0])
    return Heading(records, header, places)
