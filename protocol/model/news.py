"""What an exchange tells the whole market."""

from typing import NamedTuple

from protocol.model.price import Price


class Bulletin(NamedTuple):
    source: str
    time: str
    """HH:MM:SS in SAST, as the exchange gave it."""
    headline: str
    text: str = ""
    symbols: tuple[str, ...] = ()


class CloseOut(NamedTuple):
    """One minute's price of an index, or of one of its constituents, while a future is being closed out."""

    code: str
    is_index: bool
    time: str
    price: Price
    average: Price
