"""The prices that an instrument may trade at, where the tick depends on the price."""

from bisect import bisect_right
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from protocol.model.price import Price

Band: TypeAlias = tuple[Price, Price]
"""Where it starts, and its tick. It ends where the next starts."""


class Ticks(NamedTuple):
    """A price is on the grid if it is a multiple of its band's tick. The first band also runs down without end."""

    bands: tuple[Band, ...]

    def at(self, price: Price) -> Price:
        return self.bands[self._band(price) if len(self.bands) > 1 else 0][1]

    def floor(self, price: Price) -> Price:
        return self._price(self._rung(price))

    def ceiling(self, price: Price) -> Price:
        return price if self.floor(price) == price else self.step(price, 1)

    def step(self, price: Price, ticks: int) -> Price:
        """From between two ticks, one step is to the nearer tick in that direction."""
        rung = self._rung(price)
        return self._price(rung + ticks + (ticks < 0 and self._price(rung) != price))

    def run(self, start: Price, step: int, count: int) -> list[Price]:
        """So many prices of the grid from `start`, which is on it: upwards with a step of 1, or downwards with -1."""
        if len(self.bands) == 1:
            return list(range(start, start + step * count * self.bands[0][1], step * self.bands[0][1]))
        return [self.step(start, step * each) for each in range(count)]

    def between(self, start: Price, end: Price) -> int:
        return self._rung(end) - self._rung(start)

    def _band(self, price: Price) -> int:
        return max(bisect_right(self.bands, price, key=itemgetter(0)) - 1, 0)

    def _rung(self, price: Price) -> int:
        """Numbers the prices of the grid in order. One that is off it has the number of the one below."""
        band = self._band(price)
        return price // self.bands[band][1] + sum(map(self._shift, range(1, band + 1)))

    def _price(self, rung: int) -> Price:
        band = 0
        while band + 1 < len(self.bands) and rung > (self.bands[band + 1][0] - 1) // self.bands[band][1]:
            band += 1
            rung -= self._shift(band)
        return rung * self.bands[band][1]

    def _shift(self, band: int) -> int:
        """What makes a band's first multiple follow on from the last of the band below."""
        start, tick = self.bands[band]
        return (start - 1) // self.bands[band - 1][1] - (start - 1) // tick
