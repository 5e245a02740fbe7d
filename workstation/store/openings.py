"""Opening positions from a CSV file, as a spreadsheet or a back office saves it."""

import csv
import io
import os
import re
from collections.abc import Iterator
from pathlib import Path

from protocol.desk.market import Market
from protocol.desk.numbers import read_price
from protocol.desk.wishes import InputError
from protocol.model.events import OpeningPosition
from protocol.model.instrument import Instrument
from protocol.model.price import DECIMALS, decimal
from workstation.store.text import UnreadableError, read_text

COLUMNS = ("account", "symbol", "quantity", "average")
_LARGEST = 4 << 20
_DELIMITERS = ",;\t|"
_GROUPED = re.compile(r"[0-9]{1,3}([ ',.])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_TWO_READINGS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def read_openings(path: Path, market: Market) -> tuple[OpeningPosition, ...]:
    """All of the file or none of it: raises InputError naming the first bad line."""
    if os.path.exists(path) and not os.path.isfile(path):  # noqa: PTH110, PTH113 - pathlib's raise for a closed folder
        # Reading a pipe or a terminal would hold up every link.
        raise InputError(f"{path} is not an ordinary file. Name a CSV file.")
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
    lacking = list(COLUMNS)
    for delimiter in _DELIMITERS:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error:
            continue
        for index, (line, row) in enumerate(rows):
            header = [cell.lower() for cell in row]
            if absent := [column for column in COLUMNS if column not in header]:
                lacking = min(lacking, absent, key=len)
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
    what = "header row" if len(lacking) == len(COLUMNS) else f"column headed {' or '.join(lacking)}"
    raise InputError(f"{path} has no {what}. It needs these columns: {', '.join(COLUMNS)}.")


def _opening(cells: dict[str, str], market: Market) -> OpeningPosition:
    for column in COLUMNS[:3]:
        if not cells[column]:
            raise InputError(f"The {column} is empty. Fill it in, or take the row out.")
    account = cells["account"].removeprefix("'").removesuffix(".0").upper()
    if not (account.isascii() and account.isalnum() and len(account) <= 10):
        raise InputError(f"{account} is not an account. Write up to 10 letters or digits.")
    instrument = market.find(" ".join(cells["symbol"].split()))
    if instrument.code:
        raise InputError(f"The exchange itself gives the opening position in {instrument.symbol}. Take the row out.")
    quantity = _quantity(cells["quantity"])
    return OpeningPosition(account, instrument.key, quantity, _average(cells["average"], instrument) if quantity else 0)


def _plain(number: str) -> str:
    """With no marks between thousands, and a point before any decimals."""
    number = re.sub(r"\s", " ", number.strip())
    if (grouped := _GROUPED.fullmatch(number)) and not number.startswith("0"):
        number = number.replace(grouped[1], "")
    return number.replace(",", ".")


def _refuse_two_readings(number: str) -> None:
    if _TWO_READINGS.fullmatch(number):
        whole, rest = re.split("[.,]", number)
        raise InputError(
            f"{number} could mean {whole}{rest} or {whole}.{rest}. Write it with no mark between thousands."
        )


def _quantity(cell: str) -> int:
    text = re.sub(r"^\((.*)\)$|^(.*)-$", r"-\1\2", cell.removeprefix("'").replace("\N{MINUS SIGN}", "-"))
    sign, digits = (text[0], text[1:].strip()) if text.startswith(("+", "-")) else ("", text)
    _refuse_two_readings(digits)
    whole = re.fullmatch(r"([0-9]{1,12})(?:\.0+)?", _plain(digits))
    if not whole:
        raise InputError(f"{cell} is not a plain quantity. Write a whole number, such as -1500.")
    return int(sign + whole[1])


def _average(cell: str, instrument: Instrument) -> int:
    if not cell:
        raise InputError("The average is empty. Give the price that was paid.")
    text = cell.removeprefix("'")
    unit, digits = ("R", text[1:].strip()) if text.startswith(("R", "r")) else ("", text)
    if re.fullmatch(r"[0-9.,]+[eE][-+]?[0-9]+", digits):
        raise InputError(f"{cell} may have lost digits. Format the column as a number, and save it again.")
    if "," in digits:
        _refuse_two_readings(digits)
    # Three decimals after a point are usual in an average; if thousands were meant, the close shows it below.
    number = digits if _TWO_READINGS.fullmatch(digits) else _plain(digits)
    # A spreadsheet works an average out to more decimals than a price holds.
    average = read_price(unit + re.sub(rf"(\.[0-9]{{{DECIMALS}}})[0-9]+$", r"\1", number), instrument)
    close = instrument.previous_close
    if close and not close < 50 * average < 2500 * close:
        raise InputError(
            f"An average of {decimal(average)} is far from the close of {decimal(close)}. "
            f"{instrument.symbol} is in {instrument.unit}; put R before a price in rand."
        )
    return average
