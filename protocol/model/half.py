"""One side of one book: which levels of the `Queues` are its own, and how they read. Compiled.

Levels are put in order only when somebody reads them: a screen reads twenty times a second, and a feed writes half a
million. A level that empties is kept for a while, as orders are likely to come back to its price.
"""

from typing import Final, final

from mypy_extensions import i64

from protocol.model.queues import NONE, Queues
from protocol.model.words64 import signed, unsigned

OFFERS: Final = 1
AT_MARKET: Final = 2
"""A half's number is four times its instrument's id, plus these. Orders with no limit stand at a price of zero."""

_SPARE_LEVELS: Final = 64


@final
class Half:
    """A level is read as its price, its quantity and how many orders make it up."""

    def __init__(self, queues: Queues, number: i64) -> None:
        self.number = number
        self._queues = queues
        self._levels: list[int] = []
        self._is_sorted = True
        self._sweep_at: i64 = _SPARE_LEVELS
        self._past_changes: i64 = 0
        """At levels that have been closed."""

    def __bool__(self) -> bool:
        return any(self._queues.quantity(level) for level in self._levels)

    @property
    def revision(self) -> int:
        changes = self._past_changes
        for level in self._levels:
            changes += self._queues.changes_at(level)
        return changes

    def at(self, price: int) -> tuple[int, int, int] | None:
        level = self._find(price)
        return self._read(level) if self._queues.quantity(level) else None

    def best(self, most: int, *, highest_first: bool) -> list[tuple[int, int, int]]:
        if not self._is_sorted:
            self._levels.sort(key=self._price_of)
            self._is_sorted = True
        found: list[tuple[int, int, int]] = []
        for place in range(len(self._levels)):
            if len(found) >= most:
                break
            level = self._levels[-1 - place if highest_first else place]
            if self._queues.quantity(level):
                found.append(self._read(level))
        return found

    def prices(self) -> list[int]:
        return [self._price_of(level) for level in self._levels if self._queues.quantity(level)]

    def queue(self, price: int) -> list[tuple[int, int]]:
        """Each order's public id and quantity, from the front."""
        queues, level = self._queues, self._find(price)
        queue, slot = [], queues.behind(level)
        while slot != level:
            queue.append((unsigned(queues.id_of(slot)), int(queues.quantity(slot))))
            slot = queues.behind(slot)
        return queue

    def place_of(self, public_id: int) -> tuple[int, int, int, int] | None:
        """An order's price and quantity, the quantity that is ahead of it, and its rank."""
        queues = self._queues
        order = queues.find_order(signed(public_id)) if 0 <= public_id < 1 << 64 else NONE
        level = queues.level_of(order)
        if not order or queues.half_of(level) != self.number:
            return None
        slot, ahead, rank = queues.behind(level), i64(0), i64(1)
        while slot != order:
            slot, ahead, rank = queues.behind(slot), ahead + queues.quantity(slot), rank + 1
        return queues.price_of(level), queues.quantity(order), ahead, rank

    def level(self, price: i64) -> i64:
        """Its slot. It is opened if need be."""
        if level := self._queues.find_level(self.number, price):
            return level
        if len(self._levels) >= self._sweep_at:
            self._sweep()
        level = self._queues.open_level(self.number, price)
        self._levels.append(level)
        self._is_sorted = False
        return level

    def add(self, id: i64, price: i64, quantity: i64) -> None:
        self._queues.add(id, self.level(price), quantity)

    def state(self, price: i64, quantity: i64) -> None:
        """For a feed that gives a level, and not its orders."""
        self._queues.add_to_level(self.level(price), quantity)

    def clear(self) -> None:
        for level in self._levels:
            self._close(level)
        self._levels.clear()

    def _find(self, price: int) -> i64:
        """A price that is typed may be of any size."""
        return self._queues.find_level(self.number, price) if -(1 << 63) <= price < 1 << 63 else NONE

    def _read(self, level: i64) -> tuple[int, int, int]:
        return self._queues.price_of(level), self._queues.quantity(level), self._queues.orders_at(level)

    def _price_of(self, level: int) -> int:
        return self._queues.price_of(level)

    def _close(self, level: i64) -> None:
        self._past_changes += self._queues.changes_at(level) + 1
        self._queues.close_level(level)

    def _sweep(self) -> None:
        levels, self._levels = self._levels, []
        for level in levels:
            if self._queues.quantity(level):
                self._levels.append(level)
            else:
                self._close(level)
        self._sweep_at = 2 * len(self._levels) + _SPARE_LEVELS
