"""A day's trading, summed up by the minute or by any other stretch. Compiled."""

from typing import final

from mypy_extensions import i64


@final
class Bar:
    """The trades from second `first` to second `last` of the day."""

    def __init__(self, second: i64, price: i64) -> None:
        self.first = self.last = second
        self.open = self.high = self.low = self.close = price
        self.volume: i64 = 0

    def add(self, second: i64, price: i64, quantity: i64) -> None:
        """A trade that was missed may come after later ones."""
        if second < self.first:
            self.first, self.open = second, price
        if second >= self.last:
            self.last, self.close = second, price
        self.high, self.low = max(self.high, price), min(self.low, price)
        self.volume += quantity

    def absorb(self, other: "Bar") -> None:
        self.add(other.first, other.open, 0)
        self.add(other.last, other.close, other.volume)
        self.high, self.low = max(self.high, other.high), min(self.low, other.low)


def summed(bars: list[Bar], seconds: int) -> dict[int, Bar]:
    """Longer bars from shorter ones, each under its start divided by `seconds`."""
    sums: dict[int, Bar] = {}
    for bar in bars:
        place = int(bar.first) // seconds
        if place not in sums:
            sums[place] = Bar(bar.first, bar.open)
        sums[place].absorb(bar)
    return sums
