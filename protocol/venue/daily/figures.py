"""The exchange's integers as the files' decimals."""

from decimal import Decimal

from protocol.model.price import Price, decimal, rounded


def figure(value: Price) -> Decimal:
    """To the six decimals that a record has room for."""
    return Decimal(decimal(rounded(value, 6)))


def percent(fraction: Price) -> Decimal:
    return figure(100 * fraction)
