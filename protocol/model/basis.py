"""A spot-basis market: one grade and origin of a product, at one silo (NUTRON 7.11).

The exchange creates its contract only with the first order, so it is known here by its terms and not by that name.
"""

from typing import NamedTuple

_ORIGIN_WIDTH = 2
"""Some data sets have room for three letters, and the orders' have room for two."""


class Basis(NamedTuple):
    product: str
    silo: str
    grade: str
    origin: str

    @property
    def code(self) -> str:
        """`WMAZ-REITZ-WM1-ZA`"""
        return "-".join((self.product, self.silo, self.grade, self.origin[:_ORIGIN_WIDTH]))

    def key(self, gateway: str) -> str:
        return f"{gateway}:{self.code}"


def is_spot(name: str) -> bool:
    """Of an instrument's key, or its code. No other contract's name has so many hyphens."""
    return name.rpartition(":")[2].count("-") >= 3


def basis_of(name: str) -> Basis:
    product, _, rest = name.rpartition(":")[2].partition("-")
    return Basis(product, *rest.rsplit("-", 2))
