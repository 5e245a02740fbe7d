"""The numbers of an equity file. Whether a mark parts thousands or decimals is proved by the file, never guessed."""

import re
from collections.abc import Iterable
from decimal import Context, Decimal
from functools import cached_property
from unicodedata import normalize

from protocol.desk.wishes import InputError
from workstation.store.cells import has_two_readings, plain

_PLAIN = re.compile(r"[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30}")
_EXPONENT = re.compile(r"[0-9]{1,30}(?:[.,][0-9]{1,30})?[eE][-+]?[0-9]{1,2}")
_SPREADSHEET = Context(prec=15)
"""A spreadsheet keeps this many digits. Any more that it writes are the noise of binary fractions."""


class Numbers:
    def __init__(self, cells: Iterable[str], delimiter: str) -> None:
        """`cells` is every number in the file, and is gone through only if one is in doubt."""
        self._cells = cells
        self._has_commas = delimiter == ","

    def decimal(self, cell: str) -> Decimal:
        return self._read(cell, is_whole=False)

    def whole(self, cell: str) -> int:
        number = self._read(cell, is_whole=True)
        if number != int(number):
            raise InputError("It is not a whole number. Correct it, or fetch the file again.")
        return int(number)

    @cached_property
    def _uses(self) -> tuple[set[str], set[str]]:
        """The marks that the file's unmistakable numbers put between thousands, and before decimals."""
        thousands, decimals = set(), {"."} if self._has_commas else set()  # 3.4 g
        for cell in {cell for cell in self._cells if not cell.isdigit()}:
            digits = _sign_and_digits(cell)[1]
            if not has_two_readings(digits) and _PLAIN.fullmatch(bare := plain(digits)):
                marks = re.findall("[.,]", digits)
                if "." in bare:
                    decimals.add(marks.pop())
                thousands.update(marks)
        return thousands, decimals

    def _read(self, cell: str, *, is_whole: bool) -> Decimal:
        sign, digits = _sign_and_digits(cell)
        if has_two_readings(digits):
            digits = self._settled(digits, is_whole=is_whole)
        elif _EXPONENT.fullmatch(digits):
            digits = _in_full(digits)
        else:
            digits = plain(digits)
        if not _PLAIN.fullmatch(digits):
            raise InputError("It is not a number. Correct it, or fetch the file again.")
        number = trimmed(digits)
        if "." in digits and len(number.as_tuple().digits) in (16, 17):
            rounded = trimmed(f"{_SPREADSHEET.plus(number):f}")
            number = rounded if len(rounded.as_tuple().digits) <= 12 else number
        return number.copy_negate() if sign == "-" and number else number

    def _settled(self, digits: str, *, is_whole: bool) -> str:
        before, mark, after = digits[:-4], digits[-4], digits[-3:]
        parts_thousands, parts_decimals = (mark in marks for marks in self._uses)
        if parts_decimals and not parts_thousands:
            return f"{before}.{after}"
        if not parts_decimals and (parts_thousands or (is_whole and after != "000")):
            return before + after
        raise InputError(
            f"It could mean {before}{after} or {before}.{after}. "
            "Write it with no mark between thousands, or with a fourth decimal."
        )


def trimmed(digits: str) -> Decimal:
    """Without the zeros that end a fraction, so that 1.50 and 1.5 are shown alike."""
    return Decimal(f"0{digits}".rstrip("0") if "." in digits else digits)


def _sign_and_digits(cell: str) -> tuple[str, str]:
    # Normalising would make digits of superscripts too.
    text = re.sub("[\uff01-\uff5e]", lambda wide: normalize("NFKC", wide[0]), cell.strip().removeprefix("'"))
    text = text.replace("\N{MINUS SIGN}", "-").replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")
    return (text[0], text[1:]) if text.startswith(("+", "-")) else ("", text)


def _in_full(digits: str) -> str:
    number = Decimal(digits.replace(",", "."))
    written = len(number.as_tuple().digits)
    if number and written <= number.adjusted() and written < _SPREADSHEET.prec:
        raise InputError("It may have lost digits. Fetch the file again, or format the column as a number.")
    return f"{number:f}"
