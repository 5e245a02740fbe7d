"""A book as `show book` and `highveld book` give it."""

from typing import Any

from protocol.model.book import Book
from protocol.model.price import decimal
from protocol.model.terms import Side


def book_row(book: Book, symbol: str | None, levels: int) -> dict[str, Any]:
    row: dict[str, Any] = {"symbol": symbol, "instrument_id": book.id, "status": book.phase, "stale": book.stale}
    for name, side in (("bids", Side.BUY), ("offers", Side.SELL)):
        row[name] = [
            {"price": decimal(level.price), "quantity": level.quantity, "orders": level.orders}
            for level in book.depth(side, levels)
        ]
    if book.indicative:
        row["indicative"] = {"price": decimal(book.indicative.price), "quantity": book.indicative.quantity}
    if book.market_bids or book.market_offers:
        row["market_orders"] = {side.value: book.market_orders(side) for side in Side}
    return row
