"""The text of an equity file: names, codes and cover ratios, less what a spreadsheet did to them."""

import re
from unicodedata import normalize

from protocol.desk.wishes import InputError
from protocol.model.text import printable
from workstation.store.cells import is_error, label
from workstation.store.dates import is_date, month_named

DESCRIPTIONS = frozenset(
    {"description", "security_description", "reason", "zone_name", "trading_sector_name"}
    | {"index_short_name", "index_long_name"}
)
"""These keep their letter case. All other text is a code."""

_AS_TEXT = "Fetch the file again, or import the column as text."
_CODE_AS_NUMBER = re.compile(r"([1-9][0-9]{0,2}(?:[ ,][0-9]{3})+|[0-9]+)(?:[.,]00?)?")
_RATIO_AS_TIME = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::00)?(?: ?([AP])M)?")
_RATIO_LOST = re.compile(r"[0-9]+[.,][0-9]{6,}|.*:.*:.*|.*:0[0-9].*|.* DAYS?\b.*")


def description(cell: str) -> str:
    if is_error(cell):
        raise InputError(f"It is a spreadsheet's error. {_AS_TEXT}")
    return normalize("NFC", printable(cell)).strip()


def code(cell: str) -> str:
    """In capitals, so that files still join."""
    if re.search(r"[\x00-\x1f]", cell):
        raise InputError("A code cannot hold a line break, a tab or the like. Correct it, or fetch the file again.")
    text = label(normalize("NFKC", description(cell))).upper()
    if number := _CODE_AS_NUMBER.fullmatch(text):
        return re.sub("[ ,]", "", number[1])
    if re.search("[;|\"“”\ufffd]|^=|['’]$", text):
        raise InputError("It is not a code, and may have run into the next cell. Correct it, or fetch the file again.")
    if re.fullmatch(r"[0-9](?:[.,][0-9]+)?E\+[0-9]+", text):
        raise InputError(f"A spreadsheet has made a number of this code. {_AS_TEXT}")
    short_date = re.fullmatch(r"[0-9]{1,2}-([A-Z]{3})|([A-Z]{3})-[0-9]{2}", text)
    if (short_date and month_named(short_date[1] or short_date[2])) or (
        re.search("[-/].*[-/]", text) and is_date(text)
    ):
        raise InputError(f"A spreadsheet has made a date of this code. {_AS_TEXT}")
    return text


def cover_ratio(cell: str) -> str:
    """A spreadsheet takes 40:1 for forty hours and a minute, and saves 40:01:00."""
    text = re.sub(" ?: ?", ":", description(cell).removeprefix("'").upper())
    if (found := _RATIO_AS_TIME.fullmatch(text)) and int(found[2]):
        hours = int(found[1]) % 12 + 12 * (found[3] == "P") if found[3] else int(found[1])
        if hours:
            return f"{hours}:{int(found[2])}"
    if _RATIO_LOST.fullmatch(text):
        raise InputError(f"A spreadsheet has made a time of this ratio. {_AS_TEXT}")
    return text if re.fullmatch("[0-9.,]+", text) else code(text)
