"""Rows of an allocation that has no header: an account, perhaps a name, and an amount."""

import re

from protocol.desk.wishes import InputError
from protocol.model.text import printable
from workstation.store.cells import shown
from workstation.store.delimited import split
from workstation.store.rows import MOST_ROWS, Page, Row, too_many_rows

_PAIR = re.compile(r"\s*[^\s=,;|]+\s*=")
_BETWEEN_PAIRS = re.compile(r"(?<![\s,;])[\s,;]+(?=[^\s,;=]+\s*=)")
_COMMA_AFTER_A_WORD = re.compile(r"^ *[^\s,]+ *,", re.MULTILINE)
_NUMBER = re.compile(r"[-+(]?[0-9][0-9.,' ]*\)? ?%?")


def split_bare(text: str, source: str) -> Page:
    """With no header to show the delimiter, a comma counts only if it ends the account: 33,3% has one too."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if printable(line).strip()]
    if len(lines) + text.count("=") > 2 * MOST_ROWS:
        raise too_many_rows(source, MOST_ROWS)
    telling = [line for _, line in lines if not line.lstrip().startswith("#")]
    if telling and _PAIR.match(telling[0]):
        return Page([Row(number, cells) for number, line in lines for cells in _pairs(printable(line))])
    body = "\n".join(telling)
    delimiter = next((each for each in "\t;|" if each in body), "," if _COMMA_AFTER_A_WORD.search(body) else "")
    if delimiter:
        return without_empty_columns(split(text, delimiter, source, MOST_ROWS))
    return Page([Row(number, _words(printable(line))) for number, line in lines])


def without_empty_columns(page: Page) -> Page:
    filled = {index for row in page.rows for index, cell in enumerate(row.cells) if cell}
    rows = [row._replace(cells=tuple(c for index, c in enumerate(row.cells) if index in filled)) for row in page.rows]
    return page._replace(rows=rows)


def bare_cells(row: Row) -> dict[str, str]:
    account, *others = row.cells
    *names, amount = others or [""]
    if row.merged:
        raise InputError("A cell is merged with the one above. Give each row its own.")
    if len(names) > 1 or (names and _NUMBER.fullmatch(names[0])):
        raise InputError(
            f"{shown(', '.join(others))} is more than a name and one amount. "
            "Write numbers with no mark between thousands, or add a header row."
        )
    return {"account": account, "amount": amount}


def _pairs(line: str) -> list[tuple[str, ...]]:
    if line.lstrip().startswith("#"):
        return []
    pairs = _BETWEEN_PAIRS.split(line.strip(" ,;"))
    return [tuple(part.strip() for part in pair.split("=", 1)) for pair in pairs]


def _words(line: str) -> tuple[str, ...]:
    """A number before the amount gets a cell of its own, since it may be the thousands of `1 500`."""
    account, *words = line.replace(" %", "%").split()
    last = 2 if len(words) > 1 and (_NUMBER.fullmatch(words[-2]) or words[-2] == "-") else 1
    name = " ".join(words[:-last])
    if words[-last:-1] == ["-"] and not name:
        return account, " ".join(words)
    return account, *([name] if name else []), *words[-last:]
