"""The rows of a basket in a file or a paste: order lines, a table with a header, or four bare cells a row."""

import csv
import hashlib
import re
from collections.abc import Iterator

from protocol.desk import grammar
from protocol.desk.baskets.written import MOST_ROWS, Source, Written
from protocol.desk.wishes import InputError, Load
from protocol.model.text import printable
from workstation.store import basket_cells
from workstation.store.basket_cells import SIDES, heading
from workstation.store.cells import is_error, is_total, refuse_broken, shown
from workstation.store.dates import Order, proved_order
from workstation.store.delimited import DELIMITERS
from workstation.store.rows import Row, too_many_rows
from workstation.store.sheets import MOST_BYTES, Columns, NoHeaderError, Sheet, Table, find_table, only_page, read_sheet
from workstation.store.text import one_line_ending, path_of

_SPARE_ROWS = 200
_COLUMNS = Columns(heading, (("side",), ("quantity",), ("symbol",)), MOST_ROWS, _SPARE_ROWS)
_ORDER_LINE = re.compile(
    r'(?im)^[ "]*(?:buy|sell|bid|offer +certificate) +[0-9][0-9.]*k? .*(?:@|market|\b(?:best|stop)\b)'
)
_NO_HEADER = "There is no header, so the first number in each row is read as its quantity and the second as its price."
_NOT_FOUR = "With no header, a row is four cells: side, quantity, symbol and price. Add the header row."
_GAP = "An empty cell lies between the others, so one could be taken for another. Fill it in, or add the header row."
_MARKED = "It starts with #, and also holds an order. Take out the # to send it, or take out the row."


def read_basket(command: Load) -> Source:
    """A bad row comes with its fault. Raises InputError for what is wrong with the whole."""
    sheet: Sheet
    if command.path:
        path = path_of(command.path)
        title, name = printable(path.name), re.sub(r"[^\w.-]+", "_", path.stem)[-grammar.LONGEST_REFERENCE :]
        sheet = read_sheet(path, spare_rows=_SPARE_ROWS, most_rows=MOST_ROWS)
    elif len(command.pasted) > MOST_BYTES:
        raise InputError(f"The paste is larger than {MOST_BYTES >> 20} MiB. Copy only the orders.")
    else:
        # The same paste gets the same name, so that its rows are known if it comes again.
        digest = hashlib.sha256(" ".join(command.pasted.split()).encode(errors="replace")).hexdigest()
        title, name, sheet = "The paste", f"PASTE-{digest[:6]}", one_line_ending(command.pasted).lstrip("\ufeff")
    try:
        table = find_table(sheet, _COLUMNS, title)
    except NoHeaderError as absence:
        # Among order lines, a comment such as `# Shares` is no part of a header.
        if not (absence.nothing_like_one or (isinstance(sheet, str) and _ORDER_LINE.search(sheet))):
            raise
        rows, warnings = _without_a_header(sheet, title)
    else:
        rows, warnings = list(_under_the_header(table, title)), _unread_columns(table)
    if len(rows) > MOST_ROWS:
        raise too_many_rows(title, MOST_ROWS)
    if not rows:
        raise InputError(f"{title} holds no orders. Write one on each line, as in: buy 500 NPN @ 351230")
    return Source(title if command.path else "the paste", (command.name or name).upper(), tuple(rows), warnings)


def _has_a_side(row: Row) -> bool:
    return any(cell.lower() in SIDES for cell in row.cells)


def _under_the_header(table: Table, title: str) -> Iterator[Written]:
    for row in table.page.rows:
        if row.number >= table.header.number:
            break
        if (_has_a_side(row) and sum(map(bool, row.cells)) > 2) or _ORDER_LINE.match(row.cells[0]):
            raise InputError(f"{title} has an order above its header, in {table.page.unit} {row.number}. Move it down.")
    headings = {column: table.header.cells[place] for column, place in table.places.items()}
    dated = table.places.keys() & {"till", "month"}
    order = proved_order(((row.number, table.cell(row, column)) for row in table.rows for column in dated), title)
    rows = [row for row in table.rows if not (_is_a_total(table, row) or _is_a_comment(table, row))]
    are_numbered = all(re.fullmatch("# ?[0-9]+", row.cells[0]) for row in rows)
    for row in rows:
        try:
            if row.doubt:
                raise InputError(row.doubt)
            if _is_marked(row.cells[0]) and not are_numbered:
                raise InputError(_MARKED)
            table.refuse_merged(row, "quantity")
            for column in table.places.keys() & {"quantity", "price", "stop"}:
                table.refuse_split(row, column)
            yield basket_cells.order_in(row.number, table.cells(row), headings, order)
        except InputError as error:
            yield _bad(row, str(error))


def _is_marked(cell: str) -> bool:
    """As a comment is, and as an error such as #N/A only seems to be."""
    return cell.startswith("#") and not is_error(cell)


def _is_a_comment(table: Table, row: Row) -> bool:
    """Ahead of any cell but the side, a # may be part of a row's number or its ref."""
    has_an_order = table.cell(row, "side").lower() in SIDES or table.cell(row, "quantity")[:1].isdigit()
    return _is_marked(row.cells[0]) and (table.places["side"] == 0 or not has_an_order)


def _is_a_total(table: Table, row: Row) -> bool:
    side, symbol = table.cell(row, "side"), table.cell(row, "symbol")
    return is_total(side) or (not side and any(map(is_total, (symbol,) if symbol else row.cells)))


def _unread_columns(table: Table) -> tuple[str, ...]:
    """One may hold an instruction, which the order would then go without."""
    unread = [
        shown(cell) or f"number {place + 1}"
        for place, cell in enumerate(table.header.cells)
        if place not in table.places.values()
        and not basket_cells.is_only_description(cell)
        and any(any(row.cells[place : place + 1]) for row in table.rows)
    ]
    return (f"These columns are not read: {', '.join(unread[:8])}{', …' * (len(unread) > 8)}.",) if unread else ()


def _without_a_header(sheet: Sheet, title: str) -> tuple[list[Written], tuple[str, ...]]:
    if isinstance(sheet, str):
        rows = [Row(number, _cells(line)) for number, line in enumerate(sheet.split("\n"), 1) if line.strip()]
    else:
        rows = only_page(sheet, title).rows if sheet else []
    written, is_assumed = [], False
    for row in rows:
        cells = [cell for cell in row.cells if cell]
        if not cells or _is_marked(cells[0]):
            continue
        try:
            if row.doubt:
                raise InputError(row.doubt)
            refuse_broken(cells[0])
            if len(cells) == 1 or any(cell.startswith("@") for cell in cells):
                written.append(Written(row.number, " ".join(cells)))
                continue
            named = _four_cells(row)
            is_assumed |= next(iter(named)) == "symbol"
            written.append(basket_cells.order_in(row.number, named, {}, Order.YEAR_FIRST))
        except InputError as error:
            written.append(_bad(row, str(error)))
    return written, (_NO_HEADER,) * is_assumed


def _four_cells(row: Row) -> dict[str, str]:
    """By column, in the row's own order but with the side last."""
    filled = [place for place, cell in enumerate(row.cells) if cell]
    if len(filled) != 4 or row.merged or not _has_a_side(row):
        raise InputError(_NOT_FOUR)
    cells = list(row.cells[filled[0] : filled[-1] + 1])
    if not all(cells):
        raise InputError(_GAP)
    side = next(cell for cell in cells if cell.lower() in SIDES)
    cells.remove(side)
    columns = ("quantity", "symbol", "price") if cells[0][0].isdigit() else ("symbol", "quantity", "price")
    return dict(zip(columns, cells, strict=True), side=side)


def _cells(line: str) -> tuple[str, ...]:
    """An order line stays whole, less what a spreadsheet puts around a single column."""
    if len(line) > grammar.LONGEST_LINE:
        return (line.strip(),)
    for delimiter in sorted(DELIMITERS, key="\t;|,".index):
        if delimiter in line:
            cells = next(csv.reader([printable(line) if delimiter != "\t" else line], delimiter=delimiter))
            if any(map(is_error, cells[:1])) or any(cell.strip().lower() in SIDES for cell in cells):
                return tuple(printable(cell).strip() for cell in cells)
    text = line.strip().strip(DELIMITERS).strip()
    return (text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] == '"' else text,)


def _bad(row: Row, fault: str) -> Written:
    return Written(row.number, " ".join(filter(None, row.cells))[: grammar.LONGEST_LINE], fault)
