"""Prices and amounts: integers with eight implied decimals, and how they are written."""

from typing import TypeAlias

Price: TypeAlias = int
"""In the unit that the instrument is quoted in, times `SCALE`."""

Amount: TypeAlias = int
"""Rand, times `SCALE`."""

DECIMALS = 8
SCALE = 100_000_000


def price(whole: int) -> Price:
    return whole * SCALE


def divide(dividend: int, divisor: int) -> int:
    """Divide by a positive number, rounding a half away from zero."""
    quotient = (2 * abs(dividend) + divisor) // (2 * divisor)
    return quotient if dividend >= 0 else -quotient


def from_decimal(text: str) -> int:
    """Read plain decimal digits exactly. Raises ValueError for anything else, or for a ninth decimal."""
    whole, _, fraction = text.removeprefix("-").partition(".")
    digits = whole + fraction
    if not (digits.isascii() and digits.isdigit()) or len(whole) > 18:
        raise ValueError(f"{text} is not a number")
    fraction = fraction.rstrip("0")
    if len(fraction) > DECIMALS:
        raise ValueError(f"{text} has more than {DECIMALS} decimals")
    value = int(whole + fraction.ljust(DECIMALS, "0"))
    return -value if text.startswith("-") else value


def decimal(value: int, at_least: int = 0) -> str:
    """Every digit of a value, with no more trailing zeros than `at_least` decimals need."""
    whole, fraction = divmod(abs(value), SCALE)
    decimals = f"{fraction:08d}".rstrip("0").ljust(at_least, "0")
    return f"{'-' if value < 0 else ''}{whole}{'.' if decimals else ''}{decimals}"


def rounded(value: int, decimals: int) -> int:
    step: int = 10 ** (DECIMALS - decimals)
    return divide(value, step) * step


def to_cents(amount: Amount) -> str:
    """An amount for a file or a script: `-840.00`."""
    return decimal(rounded(amount, 2), 2)


def spaced(number: int) -> str:
    """A whole number in groups of three: `12 000`."""
    return f"{number:,}".replace(",", " ")


def rand(amount: Amount, *, signed: bool = False, exact: bool = False) -> str:
    """An amount for a dealer: `R1 756 150.00`, to the cent unless it is to be exact."""
    amount = amount if exact else rounded(amount, 2)
    whole, fraction = decimal(abs(amount), 2).split(".")
    sign = "-" if amount < 0 else "+" if signed and amount else ""
    return f"{sign}R{spaced(int(whole))}.{fraction}"
