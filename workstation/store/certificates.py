"""Silo certificates from a CSV or xlsx file: the rows that can be read, and a fault for each that cannot."""

from collections import Counter
from functools import partial
from pathlib import Path

from protocol.desk.wishes import InputError
from protocol.model.certificates import Fault, Written
from protocol.model.price import decimal
from protocol.model.text import printable
from workstation.store.cells import is_error, is_total
from workstation.store.certificate_columns import AMOUNT_COLUMNS, COLUMNS, CONTRACT_COLUMNS, DATE_COLUMNS
from workstation.store.certificate_row import CertificateRow, amount
from workstation.store.dates import Order, is_date, proved_order, refuse_half_converted
from workstation.store.rows import MOST_ROWS, Page, Row, too_many_rows
from workstation.store.sheets import NoHeaderError, Table, find_table, only_page, read_sheet

_MOST_IN_A_TITLE = 6
_ABOVE_HEADER = "It looks like a certificate, but stands above the header. Put the header first."


def read_certificates(path: Path) -> tuple[tuple[Written, ...], tuple[Fault, ...]]:
    """Raises InputError only for a fault of the whole file. Nothing is checked against the exchange's lists."""
    source = printable(path.name)
    sheet = read_sheet(path, COLUMNS.most_bytes, COLUMNS.spare_rows)
    try:
        table = find_table(sheet, COLUMNS, source)
    except NoHeaderError as error:
        raise InputError(f"{error} Add each that is missing, and origin if a product has more than one.") from None
    if not isinstance(sheet, str):
        only_page((page for page in sheet if page is table.page or _is_like_certificates(page)), source)
    rows = [row for row in table.rows if row.doubt or not _is_comment(row)]
    entries = [row for row in rows if not _is_total(table, row)]
    if len(entries) > MOST_ROWS:
        raise too_many_rows(source, MOST_ROWS)
    # Sorting a sheet can move its header down among the rows, and those above it would pass for a title.
    above = [row for row in table.page.rows if row.number < table.header.number and _is_like_a_certificate(row)]
    if not entries and not above:
        raise InputError(f"{source} has no certificates under its header. Give each certificate a row.")
    register = _Register(table, _order(table, entries, source))
    register.faults += [Fault(row.number, _ABOVE_HEADER) for row in above]
    entry_numbers = {row.number for row in entries}
    for row in rows:
        register.take(row, is_entry=row.number in entry_numbers)
    return tuple(register.written), tuple(register.faults)


class _Register:
    """What the rows so far have given."""

    def __init__(self, table: Table, order: Order) -> None:
        self._table, self._order = table, order
        self.written: list[Written] = []
        self.faults: list[Fault] = []
        self._first_rows: dict[int, int] = {}
        self._all: Counter[str] = Counter()
        self._since_total: Counter[str] = Counter()

    def take(self, row: Row, *, is_entry: bool) -> None:
        try:
            if row.doubt:
                raise InputError(row.doubt)
            cells = CertificateRow(self._table, row, self._order)
        except InputError as error:
            self.faults.append(Fault(row.number, str(error)))
            return
        if not is_entry:
            self._check_total(cells)
        elif written := cells.written(self._first_rows):
            self.written.append(written)
            for sums in (self._all, self._since_total):
                sums["quantity"] += written.quantity or 0
                sums["tons"] += written.tons or 0
        if cells.faults:
            self.faults.append(Fault(row.number, " ".join(cells.faults)))

    def _check_total(self, cells: CertificateRow) -> None:
        since, self._since_total = self._since_total, Counter()
        if self.faults:
            return  # With a bad row above it, the sum is not known.
        for column in AMOUNT_COLUMNS:
            total = cells.read(column, partial(amount, column))
            if total is not None and total not in (self._all[column], (since or self._all)[column]):
                show = decimal if column == "tons" else str
                cells.blame(
                    f"The total is {show(total)}, and the rows above add up to {show((since or self._all)[column])}. "
                    "Mend the total or the rows.",
                    column,
                )


def _order(table: Table, rows: list[Row], source: str) -> Order:
    dates: list[tuple[int, str]] = []
    for column in (*DATE_COLUMNS, *CONTRACT_COLUMNS):
        if column in table.places:
            cells = [(row.number, table.cell(row, column)) for row in rows]
            if table.page.worksheet:
                refuse_half_converted(cells, source)
            dates += cells
    return proved_order(dates, source)


def _is_total(table: Table, row: Row) -> bool:
    """A depositor may be called Total too, but only a certificate has dates, or a number with a silo and a grade."""
    if all(cell and not is_total(cell) for cell in (table.cell(row, c) for c in ("certificate", "silo", "grade"))):
        return False
    dates = (table.cell(row, column) for column in DATE_COLUMNS)
    return all(not cell or is_total(cell) for cell in dates) and any(map(is_total, row.cells))


def _is_comment(row: Row) -> bool:
    """`#700123` could as well be a number, so it is refused and not passed over."""
    first = row.cells[0]
    if not first.startswith("#") or is_error(first):
        return False
    return not (first.lstrip("# ").isdigit() or _is_like_a_certificate(row))


def _is_like_a_certificate(row: Row) -> bool:
    """A title may give a period's two dates as well, but has fewer cells."""
    return sum(map(bool, row.cells)) > _MOST_IN_A_TITLE and any(map(is_date, row.cells))


def _is_like_certificates(page: Page) -> bool:
    """With no header, as when a list runs on to a second worksheet."""
    first = page.rows[:20]
    return bool(first) and all(_is_like_a_certificate(row) for row in first[: len(first) // 2 + 1])
