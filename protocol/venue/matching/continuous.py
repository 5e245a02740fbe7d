"""Continuous trading: by price, then visible before hidden, then time."""

from collections.abc import Iterator
from heapq import merge
from typing import NamedTuple

from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.model.terms import TimeInForce
from protocol.venue.matching.book import Book
from protocol.venue.matching.clerk import Clerk
from protocol.venue.matching.events import Role
from protocol.venue.matching.order import Order
from protocol.venue.matching.tape import TradeKind


class Take(NamedTuple):
    """A quantity to be had at one price: from a pegged order, or else from the visible queue."""

    price: Price
    quantity: int
    pegged: Order | None = None


def plan(book: Book, order: Order) -> list[Take]:
    """What an incoming order would take. Pegs keep the prices that they had when it arrived."""
    takes, wanted = [], order.leaves
    for price, available, pegged in _within_reach(book, order):
        quantity = min(wanted, available)
        if pegged and quantity < max(pegged.terms.minimum or 0, order.terms.minimum or 0):
            continue
        takes.append(Take(price, quantity, pegged))
        wanted -= quantity
        if not wanted:
            break
    return [] if wanted and order.terms.time_in_force is TimeInForce.FOK else takes


def aggress(clerk: Clerk, book: Book, order: Order, most_prices: int | None = None) -> None:
    queues = book.side(order.terms.side.other).queues
    for price, quantity, pegged in plan(book, order)[:most_prices]:
        if pegged:
            _trade(clerk, book, order, pegged, price, quantity)
            _expire_if_below_minimum(clerk, book, pegged)
            continue
        traded_at = book.tape.reference if book.phase is Phase.CLOSING_PRICE_CROSS else price
        while quantity:
            head = queues[price][0]
            part = min(quantity, head.shown)
            _trade(clerk, book, order, head, traded_at, part)
            quantity -= part
    _expire_if_below_minimum(clerk, book, order)


def match_pegs(clerk: Clerk, book: Book) -> None:
    """A move in the visible prices can bring resting pegs together. The later one is the aggressor."""
    if len({order.terms.side for order in book.hidden}) == 2:
        for order in book.hidden[::-1]:
            if order.leaves:
                aggress(clerk, book, order)


def elected_stops(book: Book) -> list[Order]:
    """Those that the last trade has reached: the furthest passed first, and then the oldest."""
    reached = [order for order in book.parked if is_reached(book, order)]
    return sorted(reached, key=lambda order: -abs(book.tape.reference - (order.terms.stop or 0)))


def is_reached(book: Book, order: Order) -> bool:
    last, stop = book.tape.last, order.terms.stop
    if book.phase is not Phase.TRADING or last is None or stop is None:
        return False
    return (stop - last if order.if_touched else last - stop) * order.sign >= 0


def _within_reach(book: Book, order: Order) -> Iterator[Take]:
    if book.phase is Phase.CLOSING_PRICE_CROSS:
        return _at_closing_price(book, order)
    if order.terms.peg:
        return iter(_pegs(book, order))
    if not book.hidden:
        return _queues(book, order)
    sign = order.terms.side.sign
    return merge(_queues(book, order), _pegs(book, order), key=lambda take: take.price * sign)


def _queues(book: Book, order: Order) -> Iterator[Take]:
    far_side = book.side(order.terms.side.other)
    for price in far_side.prices:
        if not order.accepts(price):
            return
        yield Take(price, far_side.leaves_at(price))


def _at_closing_price(book: Book, order: Order) -> Iterator[Take]:
    close, sign = book.tape.reference, order.sign
    if order.accepts(close) and not order.terms.peg:
        yield from (take for take in _queues(book, order) if (close - take.price) * sign >= 0)


def _pegs(book: Book, order: Order) -> list[Take]:
    side = order.terms.side
    limit = book.pegged_price(order) if order.terms.peg else order.terms.price
    if order.terms.peg and limit is None:
        return []
    takes = [
        Take(price, other.leaves, other)
        for other in book.hidden
        if other.terms.side is not side
        and (price := book.pegged_price(other)) is not None
        and (limit is None or (limit - price) * side.sign >= 0)
    ]
    return sorted(takes, key=lambda take: take.price * side.sign)


def _trade(clerk: Clerk, book: Book, aggressor: Order, passive: Order, price: Price, quantity: int) -> None:
    kind = TradeKind.VISIBLE if passive.shown else TradeKind.HIDDEN
    trade = clerk.new_trade(book, price, quantity, kind, book.phase)
    clerk.fill(book, passive, quantity, trade, Role.PASSIVE)
    clerk.fill(book, aggressor, quantity, trade, Role.AGGRESSOR)
    clerk.print(book, trade)


def _expire_if_below_minimum(clerk: Clerk, book: Book, order: Order) -> None:
    if 0 < order.leaves < (order.terms.minimum or 0):
        clerk.expire(book, order)
