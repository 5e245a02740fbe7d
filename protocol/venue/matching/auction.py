"""Auctions: finding the one price, and trading at it."""

from itertools import accumulate
from typing import NamedTuple

from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.model.terms import Side, TimeInForce
from protocol.venue.matching.book import Book, BookSide, Indication, OrderT
from protocol.venue.matching.clerk import Clerk
from protocol.venue.matching.events import Role
from protocol.venue.matching.order import Order
from protocol.venue.matching.tape import TradeKind


class _Candidate(NamedTuple):
    price: Price
    volume: int
    surplus: int
    """Of buyers, when positive."""


def indicate(book: Book) -> Indication | None:
    if book.listing.inverse:
        return equilibrium(book.offers, book.bids, book.tape.reference)
    return equilibrium(book.bids, book.offers, book.tape.reference)


def equilibrium(bids: BookSide[OrderT], offers: BookSide[OrderT], reference: Price) -> Indication | None:
    """The most volume; then the least surplus; then towards the surplus; then nearest the last price."""
    prices = sorted({*bids.prices, *offers.prices}) or [reference]
    demand = _willing(bids, prices[::-1])[::-1]
    supply = _willing(offers, prices)
    candidates = [
        _Candidate(price, min(buyers, sellers), buyers - sellers)
        for price, buyers, sellers in zip(prices, demand, supply, strict=True)
    ]
    best = max((each.volume, -abs(each.surplus)) for each in candidates)
    tied = [each for each in candidates if (each.volume, -abs(each.surplus)) == best]
    if all(each.surplus > 0 for each in tied):
        chosen = tied[-1]
    elif all(each.surplus < 0 for each in tied):
        chosen = tied[0]
    else:
        chosen = min(tied, key=lambda each: abs(each.price - reference))
    return Indication(chosen.price, chosen.volume) if chosen.volume else None


def uncross(clerk: Clerk, book: Book, call: Phase) -> None:
    if indication := indicate(book):
        _trade_at(clerk, book, indication.price, [*book.bids, *book.offers], call)


def uncross_volume(clerk: Clerk, book: Book) -> None:
    """The volume auction finds no price: those who asked to join trade at the close, oldest first."""
    joined = [
        order
        for order in (*book.hidden, *book.bids, *book.offers)
        if order.terms.time_in_force is TimeInForce.GDX or (order.terms.volume_auction and order.shown)
    ]
    joined.sort(key=lambda order: order.id)
    _trade_at(clerk, book, book.tape.reference, joined, Phase.VOLUME_AUCTION)


def _willing(side: BookSide[OrderT], best_first: list[Price]) -> list[int]:
    at_market = sum(order.leaves for order in side.at_market)
    return [at_market + total for total in accumulate(map(side.leaves_at, best_first))]


def _trade_at(clerk: Clerk, book: Book, price: Price, orders: list[Order], call: Phase) -> None:
    sides = [[order for order in orders if order.terms.side is side and order.accepts(price)] for side in Side]
    volume = min(sum(order.leaves for order in side) for side in sides)
    if not volume:
        return
    trade = clerk.new_trade(book, price, volume, TradeKind.AUCTION, call)
    for side in sides:
        unfilled = volume
        for order in side:
            if quantity := min(unfilled, order.leaves):
                clerk.fill(book, order, quantity, trade, Role.AUCTION)
                unfilled -= quantity
    clerk.print(book, trade)
