"""Accounts and numbers as spreadsheets write them in a cell. What could mean two things is refused."""

import re
from decimal import ROUND_HALF_UP, Decimal

from protocol.desk.wishes import InputError
from protocol.model.price import SCALE, Price, spaced

_GROUPED = re.compile(r"[0-9]{1,3}([ ',.])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_TWO_READINGS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_DECIMAL = re.compile(r"[0-9]{1,12}(?:\.[0-9]{0,30})?|\.[0-9]{1,30}")
_ERROR = re.compile(r"#(?:N/[AB]|[^\W\d][\w/]*[!?]|##+)|Err:[0-9]+")
_TOTAL = re.compile(r"(?:.* )?(?:sub-?|groot)?(?:totals?|totaal)(?:[ :].*)?|sum:?", re.IGNORECASE)
_SUB_ACCOUNT = re.compile(r"[A-Z0-9][A-Z0-9 _-]{0,9}")


def shown(cell: str) -> str:
    """Short enough to quote in a message."""
    return cell if len(cell) <= 40 else f"{cell[:39]}…"


def is_error(cell: str) -> bool:
    return bool(_ERROR.fullmatch(cell))


def is_total(cell: str) -> bool:
    return bool(_TOTAL.fullmatch(cell))


def refuse_broken(cell: str) -> None:
    if is_error(cell):
        raise InputError(f"A cell shows the error {shown(cell)}. Mend it in the spreadsheet.")
    if cell.startswith("="):
        raise InputError(
            f"The formula {shown(cell)} has no saved result. Open the file in a spreadsheet, and save it again."
        )


def _code(cell: str) -> str:
    """Without the apostrophe that marks text, or the decimal that a code gets when it is taken for a number."""
    return cell.removeprefix("'").removesuffix(".0").upper()


def account(cell: str) -> str:
    code = _code(cell)
    if not (code.isascii() and code.isalnum() and len(code) <= 10):
        raise InputError(f"{shown(code)} is not an account. Write up to 10 letters or digits.")
    return code


def account_and_sub_account(cell: str, sub_account_cell: str = "") -> tuple[str, str]:
    """The sub-account may follow a slash, or have a cell of its own."""
    before, _, after = (part.strip() for part in cell.partition("/"))
    if not before:
        raise InputError("The account is empty. Fill it in, or take the row out.")
    code, joined, apart = account(before), _code(after), _code(sub_account_cell)
    if joined and apart and joined != apart:
        raise InputError(f"{code} has two sub-accounts, {shown(joined)} and {shown(apart)}. Keep one.")
    sub_account = joined or apart
    if sub_account and not _SUB_ACCOUNT.fullmatch(sub_account):
        raise InputError(f"{shown(sub_account)} is not a sub-account. Write up to 10 letters or digits, or nothing.")
    return code, sub_account


def plain(number: str) -> str:
    """With no marks between thousands, and a point before any decimals."""
    number = re.sub(r"\s", " ", number.strip())
    if (grouped := _GROUPED.fullmatch(number)) and not number.startswith("0"):
        number = number.replace(grouped[1], "")
    return number.replace(",", ".")


def has_two_readings(number: str) -> bool:
    return bool(_TWO_READINGS.fullmatch(number))


def refuse_two_readings(number: str, remedy: str = "Write it with no mark between thousands.") -> None:
    if has_two_readings(number):
        before, after = re.split("[.,]", number)
        raise InputError(f"{number} could mean {before}{after} or {before}.{after}. {remedy}")


def _sign_and_digits(cell: str) -> tuple[int, str]:
    text = re.sub(r"^\((.*)\)$|^(.*)-$", r"-\1\2", cell.removeprefix("'").replace("\N{MINUS SIGN}", "-"))
    return (-1 if text[0] == "-" else 1, text[1:].strip()) if text.startswith(("+", "-")) else (1, text)


def whole(cell: str, *, such_as: str) -> int:
    sign, digits = _sign_and_digits(cell)
    refuse_two_readings(digits)
    number = re.fullmatch(r"([0-9]{1,12})(?:\.0+)?", plain(digits))
    if not number:
        raise InputError(f"{shown(cell)} is not a plain quantity. Write a whole number, such as {such_as}.")
    return sign * int(number[1])


def rand_and_digits(cell: str) -> tuple[str, str]:
    """`R` if the cell starts with one, and what follows."""
    text = cell.removeprefix("'")
    unit, digits = ("R", text[1:].strip()) if text.startswith(("R", "r")) else ("", text)
    _refuse_exponent(cell, digits)
    return unit, digits


def _refuse_exponent(cell: str, digits: str) -> None:
    if re.fullmatch(r"[0-9.,]+[eE][-+]?[0-9]+", digits):
        raise InputError(f"{shown(cell)} may have lost digits. Format the column as a number, and save it again.")


def _scaled(number: str) -> int | None:
    """Rounded, since a spreadsheet works to more decimals than `SCALE` holds."""
    return int((Decimal(number) * SCALE).to_integral_value(ROUND_HALF_UP)) if _DECIMAL.fullmatch(number) else None


def percent(cell: str) -> int:
    """Times `SCALE`. No share runs to thousands of percent, so a comma can only come before decimals."""
    sign, digits = _sign_and_digits(cell.replace("%", "", 1).strip() if cell.rstrip(")-").endswith("%") else cell)
    _refuse_exponent(cell, digits)
    value = _scaled(digits.replace(",", "."))
    if value is None:
        raise InputError(f"{shown(cell)} is not a percentage. Write one such as 33.3%.")
    return sign * value


def tons(cell: str) -> int:
    """Times `SCALE`."""
    sign, digits = _sign_and_digits(re.sub(r"(?i) ?(?:m?t|tons?|tonnes?)$", "", cell))
    _refuse_exponent(cell, digits)
    refuse_two_readings(digits, "Write it with no mark between thousands, and not with three decimals.")
    value = _scaled(plain(digits))
    if value is None:
        raise InputError(f"{shown(cell)} is not a number of tons. Write one such as 100.")
    return sign * value


def certificate_number(cell: str) -> int:
    digits = _code(cell).strip()
    _refuse_exponent(cell, digits)
    # It has no fraction, so a comma can only mark thousands, unless nothing but zeros follow.
    if re.fullmatch(r"[1-9][0-9]{0,2},000", digits) or "." in digits:
        refuse_two_readings(digits)
    number = re.fullmatch(r"([0-9]{1,20})(?:\.0+)?", plain(digits))
    if not number:
        raise InputError(f"{shown(cell)} is not a certificate number. Write only its digits, as in 700123.")
    if not 0 < int(number[1]) < 2**31:
        raise InputError(f"{shown(cell)} is not from 1 to {spaced(2**31 - 1)}. Check it against the certificate.")
    return int(number[1])


def label(cell: str) -> str:
    """A code or a name, without the apostrophe that marks text or the decimal of a code taken for a number."""
    text = free_text(cell).removeprefix("'").strip()
    return text.removesuffix(".0") if text[:-2].isdigit() else text


def free_text(cell: str) -> str:
    """Without the apostrophes that keep it from being run as a formula. The one in `'n Boer` stays."""
    return re.sub(r"(^|;)'(?![^\W\d])", r"\1", cell).strip()


def price(cell: str) -> Price:
    sign, unsigned = _sign_and_digits(cell)
    inner_sign, digits = _sign_and_digits(rand_and_digits(unsigned)[1])
    refuse_two_readings(digits, "Write it with no mark between thousands, or with a fourth decimal.")
    value = _scaled(plain(digits))
    if value is None or sign == inner_sign == -1:
        raise InputError(f"{shown(cell)} is not a price. Write one such as 3593.40, or leave the cell empty.")
    return sign * inner_sign * value
