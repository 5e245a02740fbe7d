"""The order line's words for futures and options. This one table feeds the help, the palette and the line's hints."""

from typing import NamedTuple


class Phrase(NamedTuple):
    name: str
    does: str
    example: str
    opens: str = ""
    """What the palette types on the order line for it."""


PHRASES = (
    Phrase("best", "At best: no price, and stays at the best on its side", "buy 5 WMAZ MAR27 best"),
    Phrase("follow", "At best, and withdrawn below its price; no stop-loss", "buy 5 WMAZ MAR27 follow @ 3580"),
    Phrase("aon", "All or nothing: trades only in full", "buy 20 WMAZ MAR27 @ 3590 aon"),
    Phrase("iceberg", "An iceberg: shows only so many at a time", "buy 20 WMAZ MAR27 @ 3590 iceberg 5"),
    Phrase("atc", "At the close: parked until the market closes", "sell 5 WMAZ MAR27 @ 3590 atc"),
    Phrase("hold", "Hold an order off the book, at the exchange", "hold 14", "hold "),
    Phrase("release", "Release a held order back onto the book", "release 14", "release "),
)
