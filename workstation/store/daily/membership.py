"""Which files belong to a day's set: by name on the server, and by name and content in a folder."""

import re
from pathlib import Path
from typing import NamedTuple

from protocol.daily.day_set import DaySet
from workstation.store.daily.equity_rows import layout_named
from workstation.store.daily.folder import files_in, gather, read_files

# Currency Derivatives Files 3 and 4.
_EXCHANGES_ZIP = re.compile(r"(DDAP\.SPRD\.\w+\.)?CD([0-9]{2}|RS)?\.zip", re.IGNORECASE)
# Also loose, and also named for a record type or with a date.
_LIKE_CURRENCY = re.compile(r"(.*[._ -])?[ACDIMORSX]?CD(RS)?[0-9._ -]*(\.zip|\.txt|\.dat)?", re.IGNORECASE)


class Survey(NamedTuple):
    day_set: DaySet
    """Of every file in the folder."""
    members: list[Path]
    """What the next set replaces."""
    mixed: list[Path]
    """Zips that hold daily files among other things."""
    unreadable: list[Path]
    """Not known to be daily files, yet the cause of a problem in the set."""


def looks_daily(name: str) -> bool:
    return bool(layout_named(name) or _LIKE_CURRENCY.fullmatch(name))


def survey(folder: Path) -> Survey:
    readings = {file: list(read_files(file)) for file in files_in(folder)}
    members, mixed, unreadable = [], [], []
    for file, parts in readings.items():
        daily = [bool(part.tables) for part in parts]
        has_its_name = layout_named(file.name) or _EXCHANGES_ZIP.fullmatch(file.name)
        if has_its_name or (any(daily) and (all(daily) or looks_daily(file.name))):
            members.append(file)
        elif any(daily):
            mixed.append(file)
        elif any(part.problems for part in parts):
            unreadable.append(file)
    return Survey(gather([part for parts in readings.values() for part in parts], folder), members, mixed, unreadable)
