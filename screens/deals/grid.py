"""The allocate panel's table: a cursor over its cells, and the rows that are in view."""

from bisect import bisect_right
from itertools import accumulate

from protocol.desk.deals import planner, words
from protocol.model.firm import Firm
from protocol.model.price import rand, spaced
from protocol.model.terms import Capacity
from screens.deals.preview import Block, Preview
from screens.deals.sheet import ACCOUNT, PRICE, SHARE, Row
from widgets.field import Field
from widgets.lines import Line, Span, fitted, inked, spread, width_of

_TITLES = ("account", "name", "share", "price", "contracts", "average", "value")
_LEAST = (8, 0, 5, 5, 9, 8, 13)
_NAME, _PRICE, _AVERAGE, _VALUE = 1, 3, 5, 6
_LEAST_NAME = 8


class Grid:
    def __init__(self, preview: Preview) -> None:
        self.column = ACCOUNT
        self._block = self._row = self._top = 0
        self._page = 1
        self.show(preview)

    @property
    def block(self) -> Block:
        return self._preview.blocks[self._block]

    @property
    def row(self) -> Row:
        return self.block.section.rows[self._row]

    @property
    def cell(self) -> Field:
        return self.row.cells[self.column]

    def show(self, preview: Preview) -> None:
        self._preview, blocks = preview, preview.blocks
        self._block = min(self._block, len(blocks) - 1)
        self._row = min(self._row, len(self.block.section.rows) - 1)
        self._has_headings = len(blocks) > 1
        sizes = (len(block.section.rows) + self._has_headings for block in blocks)
        self._starts = list(accumulate(sizes, initial=0))
        is_principal = (
            not each.is_instruction and each.deals[0].row.capacity is Capacity.PRINCIPAL for each in preview.parcels
        )
        is_priced = (row.cells[PRICE].text for block in blocks for row in block.section.rows)
        self.takes_prices = any(is_principal) or any(is_priced)
        self.column = min(self.column, PRICE if self.takes_prices else SHARE)

    def go_to(self, column: int) -> None:
        self.cell.selected = False
        self.column = column
        self.cell.selected = bool(self.cell.text)

    def move(self, rows: int, column: int | None = None) -> None:
        self.cell.selected = False
        blocks, row = self._preview.blocks, self._row + rows
        while row < 0 and self._block:
            self._block -= 1
            row += len(self.block.section.rows)
        while row >= len(self.block.section.rows) and self._block < len(blocks) - 1:
            row -= len(self.block.section.rows)
            self._block += 1
        self._row = max(min(row, len(self.block.section.rows) - 1), 0)
        self.go_to(self.column if column is None else column)

    def turn(self, pages: int) -> None:
        self.move(pages * self._page)

    def step(self, by: int) -> None:
        rows, column = divmod(self.column + by, (PRICE if self.takes_prices else SHARE) + 1)
        self.move(rows, column)

    def draw(self, firm: Firm | None, width: int, height: int) -> tuple[list[Line], str]:
        """The lines, and a word on those that are out of view."""
        self._page = room = max(height - 1, 1)
        at, total = self._starts[self._block] + self._has_headings + self._row, self._starts[-1]
        heading = self._has_headings and not self._row and room > 1
        self._top = max(min(self._top, at - heading, total - room), at - room + 1, 0)
        places = range(self._top, min(self._top + room, total))
        found = [self._at(place) for place in places]
        cells = {
            place: self._cells(block, row, firm, place == at)
            for place, (block, row) in zip(places, found, strict=True)
            if row
        }
        widths = {
            index: max(least, *(width_of(each[index]) for each in cells.values()), 0)
            for index, least in enumerate(_LEAST)
            if index != _PRICE or self.takes_prices
        }
        widths[_NAME] = 0
        if width - sum(widths.values()) - 2 * len(widths) < _LEAST_NAME:
            del widths[_VALUE]
        widths[_NAME] = max(width - sum(widths.values()) - 2 * len(widths), 0)
        titles = list(_TITLES)
        if any(parcel.cumulates for parcel in self._preview.parcels):
            titles[_AVERAGE] = "estimate"
        lines = [_line([((title, "muted"),) for title in titles], widths, " ", width)]
        for place, (block, row) in zip(places, found, strict=True):
            line = _line(cells[place], widths, "▸" if place == at else " ", width) if row else _heading(block, width)
            lines.append(inked(line, "selected") if place == at else line)
        hidden = (("↑", self._top), ("↓", total - places.stop - 1))
        return lines, "  ".join(f"{arrow} {spaced(count)} more" for arrow, count in hidden if count > 0)

    def _at(self, place: int) -> tuple[Block, Row | None]:
        index = bisect_right(self._starts, place) - 1
        block, row = self._preview.blocks[index], place - self._starts[index] - self._has_headings
        return block, block.section.rows[row] if row >= 0 else None

    def _cells(self, block: Block, row: Row, firm: Firm | None, has_cursor: bool) -> list[Line]:
        portion, is_blank = block.portions.get(row), row.is_blank
        typed: list[Line] = []
        for column, (field, blank) in enumerate(zip(row.cells, ("+", "" if is_blank else "rest", ""), strict=True)):
            text = field.text.upper() if column == ACCOUNT else field.text
            if has_cursor and column == self.column:
                typed.append(field.draw(24) if text or column != SHARE else ((blank or " ", "caret"),))
            else:
                typed.append(
                    ((text, "loss" if row in self._preview.unreadable else ""),) if text else ((blank, "muted"),)
                )
        figures: list[Span] = [("", "")] * 3
        if portion and block.parcel and portion.average is not None:
            average = words.price(portion.average, block.parcel.instrument)
            figures = [(spaced(portion.contracts), "strong"), (average, ""), (rand(portion.value), "")]
        elif portion:
            figures[0] = ("none", "caution")
        name = _name(row, firm, is_being_typed=has_cursor and self.column == ACCOUNT)
        return [typed[ACCOUNT], (name,), typed[SHARE], typed[PRICE], *((each,) for each in figures)]


def left_over(left: int) -> Span:
    return (
        (f"over by {spaced(-left)}", "loss strong")
        if left < 0
        else (f"left {spaced(left)}", "caution strong" if left else "gain")
    )


def _heading(block: Block, width: int) -> Line:
    parcel = block.parcel
    deals = words.numbers([deal.number for deal in parcel.deals] if parcel else block.section.deals)
    what = ((f" {planner.summary(parcel)} ·", "key"),) if parcel else ()
    return spread((*what, (f" {deals}", "muted")), (left_over(parcel.left), (" ", "")) if parcel else (), width)


def _name(row: Row, firm: Firm | None, *, is_being_typed: bool) -> Span:
    account = row.texts[ACCOUNT].partition("/")[0].upper()
    if firm is None or not account:
        return "", ""
    if client := firm.clients.get(account):
        return (client.name, "") if client.verified else (f"NOT VERIFIED {client.name}", "loss")
    if account == firm.member:
        return "the house", "muted"
    return "" if is_being_typed else "? no such client", "loss"


def _line(cells: list[Line], widths: dict[int, int], pointer: str, width: int) -> Line:
    spans: list[Span] = [(pointer, "key")]
    for index, room in widths.items():
        padding = (" " * (room - width_of(cells[index])), "")
        spans += fitted(cells[index], room) if index <= _NAME else (padding, *cells[index])
        spans.append(("  ", ""))
    return fitted(spans[:-1], width)
