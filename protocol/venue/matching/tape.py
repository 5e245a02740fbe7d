"""One instrument's recent trades, and its statistics for the day."""

from collections import deque
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import NamedTuple

from msgspec import Struct

from protocol.model.instrument import Phase
from protocol.model.price import Price

_REMEMBERED = timedelta(minutes=60)


class TradeKind(Enum):
    VISIBLE = auto()
    HIDDEN = auto()
    AUCTION = auto()
    CROSS = auto()
    OFF_BOOK = auto()
    NEGOTIATED = auto()
    LEG = auto()


_COUNTED = (TradeKind.VISIBLE, TradeKind.HIDDEN, TradeKind.AUCTION)


class Conversion(NamedTuple):
    """An option's price both ways, and the price of its future that links the two."""

    premium: Price = 0
    volatility: Price = 0
    future: Price = 0


class Trade(Struct, eq=False, kw_only=True):
    """One print. A whole auction is a single trade."""

    id: int
    instrument_id: int
    time: datetime
    price: Price
    quantity: int
    kind: TradeKind
    phase: Phase
    broken: datetime | None = None
    conversion: Conversion = Conversion()
    sub_type: int = 0
    """Of a negotiated trade."""
    legs: "tuple[Trade, ...]" = ()
    strategy: "Trade | None" = None
    """The trade that this one is a leg of."""

    @property
    def counts(self) -> bool:
        """Only a price that the book itself found moves the statistics and the last price (MITCH 5.6)."""
        return self.kind in _COUNTED


class Tape:
    def __init__(self, previous_close: Price) -> None:
        self.previous_close = previous_close
        self.trades: deque[Trade] = deque()
        """The last hour's, as the recovery channel needs (MITCH 7.1.2.9)."""
        self.first: Trade | None = None
        self.last: Price | None = None
        self.high: Price | None = None
        self.low: Price | None = None
        self.close: Price | None = None
        self.volume = 0
        self.turnover = 0
        self.count = 0

    @property
    def reference(self) -> Price:
        return self.previous_close if self.last is None else self.last

    def record(self, trade: Trade) -> None:
        self.trades.append(trade)
        while trade.time - self.trades[0].time > _REMEMBERED:
            self.trades.popleft()
        if trade.counts:
            self.first = self.first or trade
            self.last = trade.price
            self.high = trade.price if self.high is None else max(self.high, trade.price)
            self.low = trade.price if self.low is None else min(self.low, trade.price)
            self._tally(trade, 1)

    def strike(self, trade: Trade, now: datetime) -> None:
        """Take a trade back. The high and the low stand, since older trades are forgotten."""
        trade.broken = now
        if trade.counts:
            self._tally(trade, -1)
            standing = (other.price for other in reversed(self.trades) if other.counts and not other.broken)
            self.last = next(standing, None)

    def _tally(self, trade: Trade, sign: int) -> None:
        self.volume += sign * trade.quantity
        self.turnover += sign * trade.quantity * trade.price
        self.count += sign
