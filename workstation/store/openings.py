"""Opening positions from a CSV file, as a spreadsheet or a back office saves it."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from protocol.desk.market import Market
from protocol.desk.numbers import read_price
from protocol.desk.wishes import InputError
from protocol.model.events import OpeningPosition
from protocol.model.instrument import Instrument
from protocol.model.price import decimal
from workstation.store.text import UnreadableError, read_text

COLUMNS = ("account", "symbol", "quantity", "average")
_LARGEST = 4 << 20
_DELIMITERS = ",;\t|"
_WHOLE = re.compile(r"[-+]?[0-9]{1,12}(?:[.,]0{1,2})?")
_DECIMAL_COMMA = re.compile(r"[^,.]*,(?:[0-9]{1,2}|[0-9]{4,})")


def read_openings(path: Path, market: Market) -> tuple[OpeningPosition, ...]:
    """All of the file or none of it: raises InputError naming the first bad line."""
    try:
        text = read_text(path, _LARGEST)
    except UnreadableError as error:
        raise InputError(str(error)) from None
    openings: dict[tuple[str, str], OpeningPosition] = {}
    for line, cells in _rows(path, text):
        try:
            opening = _opening(cells, market)
            if (opening.account, opening.instrument) in openings:
                raise InputError(f"Account {opening.account} has {cells['symbol']} twice. Keep one row.")
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error} Nothing was loaded.") from None
        openings[opening.account, opening.instrument] = opening
    return tuple(opening for opening in openings.values() if opening.quantity)


def _rows(path: Path, text: str) -> Iterator[tuple[int, dict[str, str]]]:
    """The rows under the header, which may follow a title and may use any common delimiter."""
    for delimiter in _DELIMITERS:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error:
            continue
        for index, (line, row) in enumerate(rows):
            header = [cell.lower() for cell in row]
            if not set(COLUMNS) <= set(header):
                continue
            if any(header.count(column) > 1 for column in COLUMNS):
                raise InputError(f"{path}, line {line}: a column is named twice. Keep one.")
            for number, cells in rows[index + 1 :]:
                if any(cells[len(header) :]):
                    raise InputError(
                        f"{path}, line {number}: there are more cells than columns. Check for a stray comma."
                    )
                if any(cells) and cells != row and not cells[0].startswith("#"):
                    yield number, dict.fromkeys(COLUMNS, "") | dict(zip(header, cells, strict=False))
            return
    raise InputError(f"{path} has no header row. It needs these columns: {', '.join(COLUMNS)}.")


def _opening(cells: dict[str, str], market: Market) -> OpeningPosition:
    for column in COLUMNS[:3]:
        if not cells[column]:
            raise InputError(f"The {column} is empty.")
    account = cells["account"].removeprefix("'").upper()
    if not (account.isascii() and account.isalnum() and len(account) <= 10):
        raise InputError(f"{account} is not an account. Write up to 10 letters or digits.")
    instrument = market.find(" ".join(cells["symbol"].split()))
    quantity = _quantity(cells["quantity"])
    return OpeningPosition(account, instrument.key, quantity, _average(cells["average"], instrument) if quantity else 0)


def _quantity(cell: str) -> int:
    text = re.sub(r"[\s']", "", cell).replace("\N{MINUS SIGN}", "-")
    text = re.sub(r"^\((.*)\)$|^(.*)-$", r"-\1\2", text)
    if not _WHOLE.fullmatch(text):
        raise InputError(f"{cell} is not a plain quantity. Write a whole number with no comma or point, such as -1500.")
    return int(re.split("[.,]", text)[0])


def _average(cell: str, instrument: Instrument) -> int:
    if not cell:
        raise InputError("The average is empty.")
    text = re.sub(r"[\s']", "", cell)
    if re.fullmatch(r"R?[0-9]{1,3}(,[0-9]{3})+\.[0-9]+", text):
        text = text.replace(",", "")
    average = read_price(text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text, instrument)
    close = instrument.previous_close
    if close and not close < 50 * average < 2500 * close:
        raise InputError(
            f"An average of {decimal(average)} is far from the close of {decimal(close)}. "
            f"{instrument.symbol} is in {instrument.unit}; put R before a price in rand."
        )
    return average
