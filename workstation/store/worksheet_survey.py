"""What openpyxl's streaming reader does not tell of a worksheet: its true extent, and what is hidden or merged.

Its other reader would tell, but builds every cell of a merged range before any limit can be applied.
"""

from typing import IO
from xml.parsers import expat

from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

MOST_COLUMNS = 256


class TooLargeError(Exception):
    pass


class Survey:
    """Rows and columns count from 1."""

    def __init__(self, xml: IO[bytes], *, calculated: bool, most_rows: int) -> None:
        self.height = self.width = 0
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.merged: list[tuple[int, int, int]] = []
        """The column, top row and bottom row of each range that spans rows."""
        self.formulas: dict[tuple[int, int], str] = {}
        """Those with no saved result."""
        self._calculated = calculated
        self._most_rows = most_rows
        self._row = self._column = 0
        self._kind = self._inside = ""
        self._parts: dict[str, str] = {}
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.ParseFile(xml)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        match name.rpartition(" ")[2]:
            case "c":
                column = coordinate_to_tuple(attributes["r"])[1] if "r" in attributes else self._column + 1
                self._column, self._kind, self._parts = column, attributes.get("t", ""), {}
            case "v" | "f" | "t" as part:
                self._inside = part
                self._parts.setdefault(part, "")
            case "row":
                row = int(attributes.get("r", self._row + 1))
                if row <= self._row:
                    raise ValueError("rows out of order, which openpyxl would pass over")
                self._row, self._column = row, 0
                if _is_hidden(attributes, "ht"):
                    self.hidden_rows.add(row)
            case "col" if "min" in attributes and _is_hidden(attributes, "width"):
                first, last = max(int(attributes["min"]), 1), min(int(attributes["max"]), MOST_COLUMNS)
                self.hidden_columns.update(range(first, last + 1))
            case "mergeCell":
                left, top, _, bottom = range_boundaries(attributes["ref"])
                if left and top and bottom and bottom > top:
                    self.merged.append((left, top, min(bottom, self.height)))

    def _text(self, text: str) -> None:
        if self._inside:
            self._parts[self._inside] += text

    def _end(self, name: str) -> None:
        self._inside = ""
        if name.rpartition(" ")[2] != "c":
            return
        result = self._parts.get("v") or self._parts.get("t")
        if "f" in self._parts:
            empty_text = self._kind == "str" and "v" in self._parts
            # A program that writes formulas without working them out may put 0 in place of each result.
            if not (result or empty_text) or (result == "0" and not self._calculated):
                self.formulas[self._row, self._column] = f"={self._parts['f'] or '…'}"
        elif not result:
            return
        self.height, self.width = self._row, max(self.width, self._column)
        if self.height > self._most_rows or self.width > MOST_COLUMNS:
            raise TooLargeError


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in ("1", "true") or float(attributes.get(size) or 1) == 0
