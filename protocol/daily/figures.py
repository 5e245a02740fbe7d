"""A file's exact decimals as the model's integers."""

from decimal import ROUND_HALF_UP, Decimal

from protocol.model.price import DECIMALS


def scaled(number: Decimal | int) -> int:
    """A few fields have more decimals than a price holds, and are rounded."""
    return int(Decimal(number).scaleb(DECIMALS).to_integral_value(ROUND_HALF_UP))


def if_given(number: Decimal | int | None) -> int | None:
    return None if number is None else scaled(number)


def if_positive(number: Decimal | int | None) -> int | None:
    """For a field where zero stands for nothing."""
    return scaled(number) if number is not None and number > 0 else None
