"""The rows of an allocation, checked and gathered into lots. One bad row refuses them all."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from protocol.desk.wishes import InputError
from protocol.model.price import SCALE, decimal, spaced
from protocol.model.shares import Lot, Share
from protocol.model.terms import Side
from protocol.model.text import plural
from workstation.store import cells as forms
from workstation.store.contract_cells import product_and_month
from workstation.store.dates import Order
from workstation.store.rows import Row

MOST_SHARES = 1000

_MOST_NAMED = 10
_SIDES = {
    **dict.fromkeys(("buy", "b", "bought", "long", "purchase", "koop", "gekoop"), Side.BUY),
    **dict.fromkeys(("sell", "s", "sold", "short", "sale", "verkoop"), Side.SELL),
}


class _Amount(NamedTuple):
    is_percent: bool
    value: int
    cell: str

    @property
    def kind(self) -> str:
        return "a percentage" if self.is_percent else "contracts"

    @property
    def rounding(self) -> int:
        """How far a percentage may be from the one that a spreadsheet added into its total."""
        decimals = re.search(r"[.,]([0-9]+)", self.cell)
        return max(SCALE // int(2 * 10 ** len(decimals[1])), 1) if self.is_percent and decimals else 0


class _Entry(NamedTuple):
    row: int
    share: Share
    amount: _Amount


class _Sum:
    """The rows that a total may be of."""

    def __init__(self) -> None:
        self.values: dict[bool, int] = {}
        self.rounding = 0

    def add(self, amount: _Amount) -> None:
        self.values[amount.is_percent] = self.values.get(amount.is_percent, 0) + amount.value
        self.rounding += amount.rounding

    def agrees(self, total: _Amount) -> bool:
        return abs(self.values.get(total.is_percent, 0) - total.value) <= self.rounding * total.is_percent


class Lots:
    """Reads one allocation."""

    def __init__(self, source: str, place: Callable[[int], str]) -> None:
        self.source = source
        self._place = place
        self._lots: dict[tuple[int, ...], dict[str, _Entry]] = {}
        self._lot_of_deal: dict[int, tuple[int, ...]] = {}
        self._all, self._since_total = _Sum(), _Sum()
        self._faults: list[tuple[int, str]] = []

    def read(self, rows: Iterable[Row], cells_of: Callable[[Row], dict[str, str]]) -> tuple[Lot, ...]:
        for row in rows:
            try:
                self._take(row, cells_of)
            except InputError as error:
                # A row that cannot be seen must be said to be hidden, whatever else is wrong with it.
                self._faults.append((row.number, row.doubt or str(error)))
        if len(self._lots) > 1:
            remedy = "The deal is empty, though other rows name one. Fill it in."
            self._faults += [(entry.row, remedy) for entry in self._lots.get((), {}).values()]
        if self._faults:
            raise self._refusal()
        if not self._lots:
            raise InputError(f"{self.source} gives nothing to any account. Fill in the contracts or the percentages.")
        for entries in self._lots.values():
            self._check_lot(list(entries.values()))
        return tuple(Lot(deals, tuple(e.share for e in entries.values())) for deals, entries in self._lots.items())

    def _take(self, row: Row, cells_of: Callable[[Row], dict[str, str]]) -> None:
        if row.doubt and not row.set_aside:
            raise InputError(row.doubt)
        cells = cells_of(row)
        account = cells["account"]
        if any(map(forms.is_total, [account] if account else row.cells)):
            self._check_total(cells)
            return
        amount = _amount(cells)
        # A filter is often there to hide just the rows that get nothing.
        if amount.value:
            if row.doubt:
                raise InputError(row.doubt)
            self._add(row.number, cells, amount)

    def _add(self, row: int, cells: dict[str, str], amount: _Amount) -> None:
        if not cells["account"]:
            raise InputError("The account is empty. Fill it in, or write Total there if the row is one.")
        sub_account, price, deal = (cells.get(column, "") for column in ("sub-account", "price", "deal"))
        for cell in (cells["account"], sub_account, price, deal):
            forms.refuse_broken(cell)
        share = Share(
            *forms.account_and_sub_account(cells["account"], sub_account),
            contracts=None if amount.is_percent else amount.value,
            percent=amount.value if amount.is_percent else None,
            price=forms.price(price) if price else None,
            place=self._place(row),
            side=_side(cells.get("side", "")),
            contract=_contract(cells),
        )
        entries = self._lot(_deals(deal))
        if share.name in entries:
            raise InputError(f"{share.name} is also in row {entries[share.name].row}. Keep one row.")
        first = next(iter(entries.values()), None)
        if first and first.amount.is_percent != amount.is_percent:
            raise InputError(f"It gives {amount.kind}, and row {first.row} gives {first.amount.kind}. Use one kind.")
        entries[share.name] = _Entry(row, share, amount)
        self._all.add(amount)
        self._since_total.add(amount)

    def _lot(self, deals: tuple[int, ...]) -> dict[str, _Entry]:
        known = next((self._lot_of_deal[deal] for deal in deals if deal in self._lot_of_deal), None)
        if known is None:
            self._lot_of_deal |= dict.fromkeys(deals, deals)
        elif set(known) != set(deals):
            other = forms.shown(" ".join(map(str, known)))
            deal = min(set(known) & set(deals))
            raise InputError(f"Deal {deal} is also in an earlier row, as `{other}`. List it one way in every row.")
        return self._lots.setdefault(known or deals, {})

    def _check_total(self, cells: dict[str, str]) -> None:
        since, self._since_total = self._since_total, _Sum()
        if self._faults:
            return  # With a bad row above it, the sum is not known.
        rows = since if since.values else self._all
        for column in ("contracts", "amount", "percent"):
            total = _read_amount(column, cells[column]) if cells.get(column) else None
            if total and total.is_percent in rows.values:
                if since.agrees(total) or self._all.agrees(total):
                    return
                value = rows.values[total.is_percent]
                raise InputError(
                    f"The total is {total.cell}, and the rows above add up to "
                    f"{f'{decimal(value)}%' if total.is_percent else value}. Mend the total or the rows."
                )
            if total and total.value and not rows.values:
                raise InputError(f"The total is {total.cell}, with no rows above it. Put it under them.")

    def _check_lot(self, entries: list[_Entry]) -> None:
        if len(entries) > MOST_SHARES:
            raise InputError(
                f"{self.source} shares a lot among more than {spaced(MOST_SHARES)} accounts, "
                f"from row {entries[MOST_SHARES].row} on. Divide it."
            )
        amounts = [entry.amount for entry in entries]
        unmarked = all(amount.is_percent and "%" not in amount.cell for amount in amounts)
        if unmarked and abs(sum(amount.value for amount in amounts) - SCALE) <= SCALE // 50:
            raise InputError(
                f"{self.source} has percentages that look like fractions of 1: {amounts[0].cell} in row "
                f"{entries[0].row} could mean {decimal(amounts[0].value * 100)}% or {decimal(amounts[0].value)}%. "
                "Write each with a % sign."
            )

    def _refusal(self) -> InputError:
        faults = sorted(self._faults, key=lambda fault: fault[0])
        named = [f"Row {row}: {cause}" for row, cause in faults[:_MOST_NAMED]]
        if more := len(faults) - len(named):
            named.append(f"And {plural(more, 'more bad row')}.")
        return InputError(
            f"{self.source} has {plural(len(faults), 'bad row')}, so nothing was loaded. {' '.join(named)}"
        )


def _amount(cells: dict[str, str]) -> _Amount:
    column = next((column for column in ("contracts", "percent", "amount") if cells.get(column)), None)
    if column is None:
        if not cells["account"]:
            raise InputError("It has no account and no amount. Fill them in, or take the row out.")
        raise InputError(f"{forms.shown(cells['account'])} has no amount. Fill it in, write 0, or take the row out.")
    amount = _read_amount(column, cells[column])
    if amount.value < 0:
        raise InputError(f"{amount.cell} is negative. Write it without a sign, for a sale too.")
    if amount.is_percent and amount.value > 100 * SCALE:
        raise InputError(f"{amount.cell} is more than 100%. Check the column and its format.")
    return amount


def _read_amount(column: str, cell: str) -> _Amount:
    forms.refuse_broken(cell)
    if column == "percent" or (column == "amount" and "%" in cell):
        return _Amount(True, forms.percent(cell), cell)
    if "%" in cell:
        raise InputError(f"{forms.shown(cell)} is under a heading for contracts. Head the column Percent.")
    return _Amount(False, forms.whole(cell, such_as="50"), cell)


def _side(cell: str) -> Side | None:
    forms.refuse_broken(cell)
    if cell and cell.lower() not in _SIDES:
        raise InputError(f"{forms.shown(cell)} is not a side. Write buy or sell.")
    return _SIDES.get(cell.lower())


def _contract(cells: dict[str, str]) -> str:
    words: list[str] = []
    for cell in filter(None, map(cells.get, ("contract", "product", "month"))):
        forms.refuse_broken(cell)
        words += " ".join(product_and_month(cell, Order.YEAR_FIRST)).split()
    return " ".join(dict.fromkeys(words))


def _deals(cell: str) -> tuple[int, ...]:
    text = cell.removeprefix("'")
    if "," in text:
        forms.refuse_two_readings(text, "Write one deal without the comma, or several with spaces between.")
    numbers = [re.fullmatch(r"#?([0-9]{1,9})(?:\.0)?", word) for word in re.findall(r"[^ ,;+&]+", text)]
    deals = [int(number[1]) for number in numbers if number]
    if len(deals) < len(numbers) or 0 in deals or (cell and not deals):
        raise InputError(f"{forms.shown(cell)} is not a deal. Write its short number, or several as in 41 45.")
    return tuple(dict.fromkeys(deals))
