"""Implied orders. MITCH does not mark them, so they are recognised by what the legs' books would make."""

from protocol.desk.desk import Desk
from protocol.desk.market import Market
from protocol.desk.strategies import Implied
from protocol.model.price import Price
from protocol.model.terms import Side


def level(market: Market, key: str, side: Side) -> Price | None:
    """The price in a spread's book that holds an implied order. NUTRON, whose orders have no ids, implies none."""
    book, made = market.books.get(key), market.implied(key, side)
    if book is None or made is None or book.stale or book.ours is not None:
        return None
    shown = book.at(side, made.price)
    return made.price if shown and shown.quantity >= made.quantity else None


def ours(desk: Desk, key: str) -> dict[Price, Implied]:
    """Those that the exchange made of our own orders. No report gives their prices, so the feed must."""
    book, found = desk.market.books.get(key), {}
    for each in desk.blotter.strategies.implied.values():
        if each.instrument == key and book and each.public_id is not None and (place := book.place_of(each.public_id)):
            found[place.price] = each
    return found
