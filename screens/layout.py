"""How the dealer left the screens. No account, arming or staged order is part of it: those are chosen afresh."""

from collections.abc import Mapping
from typing import NamedTuple

from protocol.model.instrument import Instrument


class Named(NamedTuple):
    """Both must fit, so that an id which the exchange has given to another instrument fits nothing."""

    key: str
    symbol: str

    @classmethod
    def of(cls, instrument: Instrument) -> "Named":
        return cls(instrument.key, instrument.symbol)


class Placed(NamedTuple):
    instrument: Named
    compact: bool = False
    ticks_a_row: int = 1


class Layout(NamedTuple):
    ladders: Mapping[int, Placed] = {}
    """By their place, from 0 on the left."""
    active: int = 0
    sizes: Mapping[Named, int] = {}
    theme: str = "dark"
    watchlist: str = ""
