"""Numbered rows of text cells, whatever kind of file they came from."""

from typing import NamedTuple

from protocol.desk.wishes import InputError
from protocol.model.price import spaced

MOST_ROWS = 20_000


class Row(NamedTuple):
    number: int
    """As a spreadsheet or an editor shows it."""
    cells: tuple[str, ...]
    """Printable, with no space at either end. At least one is filled."""
    doubt: str = ""
    """Why the row may not be what its writer saw, and the remedy."""
    set_aside: bool = False
    """The doubt is only whether the row counts: its cells are sure."""
    merged: frozenset[int] = frozenset()
    """The columns whose cell is shared with the row above."""


class Page(NamedTuple):
    """One worksheet, or a text split at one delimiter."""

    rows: list[Row]
    delimiter: str = ""
    worksheet: str = ""
    hidden: bool = False
    hidden_columns: frozenset[int] = frozenset()

    @property
    def unit(self) -> str:
        return "row" if self.worksheet else "line"


def too_many_rows(source: str, most: int) -> InputError:
    return InputError(f"{source} has more than {spaced(most)} rows. Divide it, or keep only the rows to load.")
