"""Opening positions from a CSV or xlsx file, as a spreadsheet or a back office saves it."""

import re
from pathlib import Path

from protocol.desk.market import Market
from protocol.desk.numbers import read_price
from protocol.desk.wishes import InputError
from protocol.model.events import OpeningPosition
from protocol.model.instrument import Instrument
from protocol.model.price import DECIMALS, decimal
from workstation.store import cells as forms
from workstation.store.rows import Row
from workstation.store.sheets import Columns, Heading, Table, read_table

COLUMNS = ("account", "symbol", "quantity", "average")


def _heading(cell: str) -> Heading | None:
    return Heading(cell.lower()) if cell.lower() in COLUMNS else None


_COLUMNS = Columns(_heading, needed=tuple((column,) for column in COLUMNS), most_rows=None)


def read_openings(path: Path, market: Market) -> tuple[OpeningPosition, ...]:
    """All of the file or none of it: raises InputError naming the first bad line."""
    table = read_table(path, _COLUMNS)
    openings: dict[tuple[str, str], OpeningPosition] = {}
    for row in table.rows:
        try:
            cells = _cells(table, row)
            if row.cells[0].startswith("#") and not forms.is_error(row.cells[0]):
                continue
            opening = _opening(cells, market)
            if (opening.account, opening.instrument) in openings:
                raise InputError(f"Account {opening.account} has {cells['symbol']} twice. Keep one row.")
        except InputError as error:
            raise InputError(f"{path}, {table.page.unit} {row.number}: {error} Nothing was loaded.") from None
        openings[opening.account, opening.instrument] = opening
    return tuple(opening for opening in openings.values() if opening.quantity)


def _cells(table: Table, row: Row) -> dict[str, str]:
    cells = table.cells(row)
    if table.page.worksheet:
        if row.doubt:
            raise InputError(row.doubt)
        table.refuse_merged(row, "quantity")
        for cell in (row.cells[0], *cells.values()):
            forms.refuse_broken(cell)
    return cells


def _opening(cells: dict[str, str], market: Market) -> OpeningPosition:
    for column in COLUMNS[:3]:
        if not cells[column]:
            raise InputError(f"The {column} is empty. Fill it in, or take the row out.")
    account = forms.account(cells["account"])
    instrument = market.find(" ".join(cells["symbol"].split()))
    if instrument.code:
        raise InputError(f"The exchange itself gives the opening position in {instrument.symbol}. Take the row out.")
    quantity = forms.whole(cells["quantity"], such_as="-1500")
    return OpeningPosition(account, instrument.key, quantity, _average(cells["average"], instrument) if quantity else 0)


def _average(cell: str, instrument: Instrument) -> int:
    if not cell:
        raise InputError("The average is empty. Give the price that was paid.")
    unit, digits = forms.rand_and_digits(cell)
    if "," in digits:
        forms.refuse_two_readings(digits)
    # Three decimals after a point are usual in an average; if thousands were meant, the close shows it below.
    number = digits if forms.has_two_readings(digits) else forms.plain(digits)
    # A spreadsheet works an average out to more decimals than a price holds.
    average = read_price(unit + re.sub(rf"(\.[0-9]{{{DECIMALS}}})[0-9]+$", r"\1", number), instrument)
    close = instrument.previous_close
    if close and not close < 50 * average < 2500 * close:
        raise InputError(
            f"An average of {decimal(average)} is far from the close of {decimal(close)}. "
            f"{instrument.symbol} is in {instrument.unit}; put R before a price in rand."
        )
    return average
