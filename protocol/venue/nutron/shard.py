"""One of the engines that the contracts are shared between, and the numbers that it gives out (4.19)."""

from collections import Counter
from enum import Enum, auto

_RANGE = 100_000_000


class Series(Enum):
    ORDERS = auto()
    FILLS = auto()
    DEALS = auto()
    LEGS = auto()


class Shard:
    def __init__(self, number: int) -> None:
        self.number = number
        self.down = False
        self.markets: set[int] = set()
        self._issued: Counter[Series] = Counter()

    def next_sequence(self, series: Series) -> int:
        self._issued[series] += 1
        return self.number * _RANGE + self._issued[series] % _RANGE
