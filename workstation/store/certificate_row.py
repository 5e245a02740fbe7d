"""One row of a sheet as a silo certificate, or everything that is wrong with its cells."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from protocol.desk.wishes import InputError
from protocol.model.certificates import Written
from workstation.store import cells as forms
from workstation.store.certificate_columns import AMOUNT_COLUMNS, CONTRACT_COLUMNS, DATE_COLUMNS, FORM_COLUMNS
from workstation.store.contract_cells import joined, month_alone, product_and_month
from workstation.store.dates import Order, read_date
from workstation.store.rows import Row
from workstation.store.sheets import Table

_T = TypeVar("_T")

_NEEDED = (
    *(("certificate",), CONTRACT_COLUMNS, ("account",), ("silo",), ("grade",)),
    *(AMOUNT_COLUMNS, ("issued",), ("paid",)),
)
_IS_PAPER = {"paper": True, "papier": True, "electronic": False, "elektronies": False}
_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "ja", "j", "waar"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nee", "onwaar", "vals"), False),
}


def amount(column: str, cell: str) -> int:
    return forms.tons(cell) if column == "tons" else forms.whole(cell, such_as="1")


def _above_zero(column: str, cell: str) -> int:
    value = amount(column, cell)
    if value <= 0:
        raise InputError(f"{forms.shown(cell)} is not above zero. Write what the certificate holds.")
    return value


def _is_paper(column: str, cell: str) -> bool:
    word = forms.label(cell).lower()
    if word in _IS_PAPER:
        return _IS_PAPER[word]
    if word in _ANSWERS and column != "form":
        return _ANSWERS[word] == (column == "paper")
    raise InputError(f"{forms.shown(cell)} does not say which kind of certificate it is. Write paper or electronic.")


class CertificateRow:
    """Goes on past a bad cell, so that one round of corrections is enough."""

    def __init__(self, table: Table, row: Row, order: Order) -> None:
        self._table, self._row, self._order = table, row, order
        self._cells = table.cells(row)
        self.faults: list[str] = []

    def read(self, column: str, reader: Callable[[str], _T]) -> _T | None:
        """None for an empty cell, and for a bad one."""
        cell = self._cells.get(column)
        if not cell:
            return None
        try:
            forms.refuse_broken(cell)
            if column in AMOUNT_COLUMNS:
                self._table.refuse_merged(self._row, column)
                self._table.refuse_split(self._row, column)
            return reader(cell)
        except InputError as error:
            self.blame(str(error), column)
            return None

    def blame(self, cause: str, *columns: str) -> None:
        self.faults.append(f"{' and '.join(self._headings(columns))}: {cause}")

    def written(self, first_rows: dict[int, int]) -> Written | None:
        """`first_rows` has the row of each number so far, and gains this one even if the rest of the row is bad."""
        number = self.read("certificate", forms.certificate_number)
        if number and (first := first_rows.setdefault(number, self._row.number)) != self._row.number:
            self.blame(f"{number} is also in row {first}. Keep one row, or correct the number.", "certificate")
        contract = self._contract()
        account, sub_account = self._account()
        owner, silo, grade, origin = (self.read(c, forms.label) or "" for c in ("owner", "silo", "grade", "origin"))
        quantity, tons = (self.read(column, partial(_above_zero, column)) for column in AMOUNT_COLUMNS)
        issued, paid, valid = (self.read(column, partial(read_date, order=self._order)) for column in DATE_COLUMNS)
        depositor, paper = self.read("depositor", forms.free_text) or "", self._paper()
        self._note_empty_cells()
        if self.faults or not (number and issued and paid):
            return None
        return Written(
            *(number, contract, silo, grade, issued, paid, quantity, tons),
            account=account,
            sub_account=sub_account,
            owner=owner,
            origin=origin,
            valid=valid,
            depositor=depositor,
            paper=paper,
            row=self._row.number,
        )

    def _headings(self, columns: tuple[str, ...]) -> list[str]:
        header, places = self._table.header.cells, self._table.places
        return [header[places[column]].rstrip(":") for column in columns if column in places]

    def _filled(self, columns: tuple[str, ...]) -> list[str]:
        return [column for column in columns if self._cells.get(column, "").strip("'")]

    def _note_empty_cells(self) -> None:
        empty = [" or ".join(self._headings(group)) for group in _NEEDED if not self._filled(group)]
        if empty:
            is_sum = not self._filled(("certificate", "issued", "paid")) and self._filled(AMOUNT_COLUMNS)
            other = "write Total in the row if it is one" if is_sum else "take the row out"
            fill = "The cell is empty. Fill it in" if len(empty) == 1 else "The cells are empty. Fill them in"
            self.faults.append(f"{', '.join(empty)}: {fill}, or {other}.")

    def _contract(self) -> str:
        columns = self._filled(CONTRACT_COLUMNS)
        parts = [
            self.read(column, partial(month_alone if column == "month" else product_and_month, order=self._order))
            for column in columns
        ]
        if parts and None not in parts:
            try:
                return joined([part for part in parts if part])
            except InputError as error:
                self.blame(str(error), *columns)
        return ""

    def _account(self) -> tuple[str, str]:
        account, sub_account = self.read("account", str), self.read("sub-account", str)
        if account:
            try:
                return forms.account_and_sub_account(account, sub_account or "")
            except InputError as error:
                self.blame(str(error), *self._filled(("account", "sub-account")))
        return "", ""

    def _paper(self) -> bool:
        columns = self._filled(FORM_COLUMNS)
        answers = {self.read(column, partial(_is_paper, column)) for column in columns}
        if answers >= {True, False}:
            said = " and ".join(forms.shown(self._cells[column]) for column in columns)
            self.blame(f"{said} make it both paper and electronic. Keep one.", *columns)
        return True in answers
