"""Every resting order of a feed, found by its id and standing in the queue at its price. Compiled.

Neither an order nor a price level is an object. Each is a slot: a few machine words in one long vector, known by where
they start. So a million orders give the garbage collector nothing to do, and adding one allocates nothing. No other
module knows what is in a slot.

A queue is a ring that starts and ends at its level's own slot, so no order is a special case for being first or last.
A `half` is a number that names one side of one book.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from protocol.model.words64 import scatter

NONE: Final = 0
"""The slot that is never used."""

_KEY: Final = 0  # An order's id, or a level's price.
_OWNER: Final = 1  # An order's level, or a level's half.
_CHAINED: Final = 2  # The next slot in the same bucket or, of a vacant slot, the next that is vacant.
_QUANTITY: Final = 3
_AHEAD: Final = 4
_BEHIND: Final = 5
_ORDER_WORDS: Final = 6
_JOINED: Final = 6  # How many orders have ever joined a level,
_LEFT: Final = 7  # and how many have left. A change of size counts as both.
_LEVEL_WORDS: Final = 8


@final
class Queues:
    def __init__(self) -> None:
        self.order_slots: i64 = 0
        """The most orders that there have been at once."""
        self._level_slots: i64 = 0
        self._vacant_order: i64 = NONE
        self._vacant_level: i64 = NONE
        self._words = vec[i64]([0] * _LEVEL_WORDS)
        self._by_id = vec[i64]([NONE])
        self._by_price = vec[i64]([NONE])
        self._highest_id: i64 = -1 << 63

    def find_order(self, id: i64) -> i64:
        order = self._by_id[_id_hash(id) & (len(self._by_id) - 1)]
        while order and self._words[order + _KEY] != id:
            order = self._words[order + _CHAINED]
        return order

    def find_level(self, half: i64, price: i64) -> i64:
        level = self._by_price[_price_hash(half, price) & (len(self._by_price) - 1)]
        while level and (self._words[level + _KEY] != price or self._words[level + _OWNER] != half):
            level = self._words[level + _CHAINED]
        return level

    def id_of(self, order: i64) -> i64:
        return self._words[order + _KEY]

    def level_of(self, order: i64) -> i64:
        return self._words[order + _OWNER]

    def price_of(self, level: i64) -> i64:
        return self._words[level + _KEY]

    def half_of(self, level: i64) -> i64:
        return self._words[level + _OWNER]

    def orders_at(self, level: i64) -> i64:
        return self._words[level + _JOINED] - self._words[level + _LEFT]

    def changes_at(self, level: i64) -> i64:
        return self._words[level + _JOINED] + self._words[level + _LEFT]

    def quantity(self, slot: i64) -> i64:
        return self._words[slot + _QUANTITY]

    def behind(self, slot: i64) -> i64:
        """Behind a level is its first order, and behind its last order is the level."""
        return self._words[slot + _BEHIND]

    def add(self, id: i64, level: i64, quantity: i64) -> None:
        """To the back of the queue, in place of any order with the same id."""
        if id > self._highest_id:
            self._highest_id = id
        else:
            self.delete(id)
        if not self._vacant_order:
            self._grow_orders()
        words, order, bucket = self._words, self._vacant_order, _id_hash(id) & (len(self._by_id) - 1)
        self._vacant_order = words[order + _CHAINED]
        words[order + _CHAINED], self._by_id[bucket] = self._by_id[bucket], order
        words[order + _KEY], words[order + _OWNER], words[order + _QUANTITY] = id, level, quantity
        last = words[level + _AHEAD]
        words[order + _AHEAD], words[order + _BEHIND] = last, level
        words[last + _BEHIND] = words[level + _AHEAD] = order
        words[level + _QUANTITY] += quantity
        words[level + _JOINED] += 1

    def delete(self, id: i64) -> None:
        """If there is such an order."""
        words, bucket = self._words, _id_hash(id) & (len(self._by_id) - 1)
        order, before = self._by_id[bucket], i64(NONE)
        while order and words[order + _KEY] != id:
            order, before = words[order + _CHAINED], order
        if not order:
            return
        if before:
            words[before + _CHAINED] = words[order + _CHAINED]
        else:
            self._by_id[bucket] = words[order + _CHAINED]
        words[order + _CHAINED], self._vacant_order = self._vacant_order, order
        level, ahead, behind = words[order + _OWNER], words[order + _AHEAD], words[order + _BEHIND]
        words[ahead + _BEHIND], words[behind + _AHEAD] = behind, ahead
        words[level + _QUANTITY] -= words[order + _QUANTITY]
        words[level + _LEFT] += 1

    def resize(self, order: i64, quantity: i64) -> None:
        """It keeps its place, unless it is left with nothing."""
        if quantity <= 0:
            self.delete(self.id_of(order))
        else:
            self.add_to_level(self.level_of(order), quantity - self.quantity(order))
            self._words[order + _QUANTITY] = quantity

    def add_to_level(self, level: i64, quantity: i64) -> None:
        words = self._words
        words[level + _QUANTITY] += quantity
        words[level + _JOINED] += 1
        words[level + _LEFT] += 1

    def open_level(self, half: i64, price: i64) -> i64:
        """There may be none at this price already."""
        if not self._vacant_level:
            self._grow_levels()
        words, level = self._words, self._vacant_level
        self._vacant_level = words[level + _CHAINED]
        words[level + _KEY], words[level + _OWNER] = price, half
        words[level + _QUANTITY] = words[level + _JOINED] = words[level + _LEFT] = 0
        words[level + _AHEAD] = words[level + _BEHIND] = level
        self._chain(level, self._by_price, _price_hash(half, price))
        return level

    def close_level(self, level: i64) -> None:
        """With any orders that it has."""
        while self.behind(level) != level:
            self.delete(self.id_of(self.behind(level)))
        words = self._words
        bucket = _price_hash(self.half_of(level), self.price_of(level)) & (len(self._by_price) - 1)
        before = self._by_price[bucket]
        if before == level:
            self._by_price[bucket] = words[level + _CHAINED]
        else:
            while words[before + _CHAINED] != level:
                before = words[before + _CHAINED]
            words[before + _CHAINED] = words[level + _CHAINED]
        words[level + _CHAINED], self._vacant_level = self._vacant_level, level

    def _grow_orders(self) -> None:
        self.order_slots += 1
        self._vacant_order = self._new_slot(_ORDER_WORDS)
        if 2 * self.order_slots > len(self._by_id):
            orders, self._by_id = self._slots_in(self._by_id), _empty(2 * len(self._by_id))
            for order in orders:
                self._chain(order, self._by_id, _id_hash(self.id_of(order)))

    def _grow_levels(self) -> None:
        self._level_slots += 1
        self._vacant_level = self._new_slot(_LEVEL_WORDS)
        if 2 * self._level_slots > len(self._by_price):
            levels, self._by_price = self._slots_in(self._by_price), _empty(2 * len(self._by_price))
            for level in levels:
                self._chain(level, self._by_price, _price_hash(self.half_of(level), self.price_of(level)))

    def _new_slot(self, size: i64) -> i64:
        words = self._words
        for _ in range(size):
            words = append(words, 0)
        self._words = words
        return len(words) - size

    def _slots_in(self, table: vec[i64]) -> vec[i64]:
        slots = vec[i64]()
        for slot in table:
            while slot:
                slots, slot = append(slots, slot), self._words[slot + _CHAINED]
        return slots

    def _chain(self, slot: i64, table: vec[i64], hashed: i64) -> None:
        bucket = hashed & (len(table) - 1)
        self._words[slot + _CHAINED], table[bucket] = table[bucket], slot


def _empty(buckets: i64) -> vec[i64]:
    return vec[i64]([NONE] * buckets)


def _id_hash(id: i64) -> i64:
    """Ids that are close in number are close in time, so they are kept close in memory, 256 at a stretch."""
    return id + scatter(id >> 8)


def _price_hash(half: i64, price: i64) -> i64:
    return scatter(price ^ scatter(half))
