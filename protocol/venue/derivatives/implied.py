"""The orders that the best prices in a spread's two legs imply in its own book (Native 3.6.1)."""

from collections.abc import Iterator
from typing import NamedTuple

from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.venue.matching.book import Book, BookSide
from protocol.venue.matching.order import Order


class Pairing(NamedTuple):
    bases: tuple[Order, ...]
    price: Price | None
    quantity: int


def pairings(spread: Book, near: Book, far: Book, side: Side) -> Iterator[Pairing]:
    """The two best queues, matched off in order of time. No lot of a base order is in two pairings."""
    if any(book.phase is not Phase.TRADING for book in (spread, near, far)):
        return
    firsts, seconds = _best_queue(near.side(side)), _best_queue(far.side(side.other))
    while firsts and seconds:
        (first, one), (second, other) = firsts.pop(), seconds.pop()
        quantity = min(one, other)
        yield Pairing((first, second), (first.terms.price or 0) - (second.terms.price or 0), quantity)
        if one > quantity:
            firsts.append((first, one - quantity))
        if other > quantity:
            seconds.append((second, other - quantity))


def _best_queue(side: BookSide[Order]) -> list[tuple[Order, int]]:
    """The oldest last."""
    return [(order, order.shown) for order in reversed(side.queues[side.prices[0]])] if side.prices else []
