"""One instrument's time and sales, kept as plain numbers until somebody reads them. Compiled."""

from collections.abc import Iterator
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from protocol.model.bars import Bar, summed
from protocol.model.terms import Side
from protocol.model.trades import PRICE_FORMING, Print, TradeKind
from protocol.model.words64 import signed, unsigned

LENGTH: Final = 2000
"""The trades kept for each instrument."""

_SORTS: Final[list[tuple[TradeKind, Side | None]]] = [
    (kind, aggressor)
    for kind in sorted(TradeKind, key=lambda each: each not in PRICE_FORMING)
    for aggressor in (None, Side.BUY, Side.SELL)
]
"""A trade's kind and aggressor are kept as their place in this list. Those that form prices come first."""
_PRICE_FORMING: Final[i64] = 3 * len(PRICE_FORMING)
VISIBLE: Final[i64] = _SORTS.index((TradeKind.VISIBLE, None))
BOUGHT: Final[i64] = _SORTS.index((TradeKind.VISIBLE, Side.BUY))
SOLD: Final[i64] = _SORTS.index((TradeKind.VISIBLE, Side.SELL))
HIDDEN: Final[i64] = _SORTS.index((TradeKind.HIDDEN, None))

_MINUTE: Final = 60
_DAY: Final = 86_400
_WORDS: Final = 4
"""To a trade: its second and its sort together, its price, its quantity and its id."""


@final
class Tape:
    """A sequence of the latest prints, oldest first."""

    def __init__(self) -> None:
        self.revision: i64 = 0
        self._words = vec[i64]()
        self._oldest: i64 = 0
        """Once the tape is full, it is a ring, and this is the word that it starts at."""
        self._last = (i64(0), i64(0), i64(0), i64(0))
        self._has_last = False
        self._is_whole = True
        """No trade has yet left it."""
        self._traded: dict[int, int] = {}
        self._minutes: dict[int, Bar] = {}
        self._uncounted: i64 = 0
        """How many of the latest trades are in neither yet. A dict is far quicker to reach many at a time."""

    def __len__(self) -> int:
        return len(self._words) // _WORDS

    def __getitem__(self, index: int) -> Print:
        if not -len(self) <= index < len(self):
            raise IndexError(index)
        words = self._words
        at: i64 = (self._oldest + index * _WORDS) % len(words)
        return _print(words[at], words[at + 1], words[at + 2], words[at + 3])

    def __iter__(self) -> Iterator[Print]:
        return iter(self.latest(LENGTH)[::-1])

    def latest(self, most: int) -> list[Print]:
        """Newest first."""
        return [self[-1 - back] for back in range(min(most, len(self)))]

    @property
    def last(self) -> Print | None:
        """The latest that formed a price, even if it has left the tape."""
        stamp, price, quantity, trade_id = self._last
        return _print(stamp, price, quantity, trade_id) if self._has_last else None

    def set_last(self, trade: Print | None) -> None:
        self._has_last = trade is not None
        if trade is not None:
            self._last = (i64(trade.seconds) << 8 | _sort(trade), trade.price, trade.quantity, signed(trade.trade_id))
        self.revision += 1

    @property
    def traded(self) -> dict[int, int]:
        """The day's volume at each price."""
        self._count()
        return self._traded

    @property
    def resolution(self) -> int:
        """In seconds, of its `bars`. Trades that have left the tape are known only by the minute."""
        return 1 if self._is_whole else _MINUTE

    def bars(self) -> list[Bar]:
        """Of the whole day's price-forming trades, in no order."""
        self._count()
        return list(self._minutes.values()) if self.resolution == _MINUTE else _bars_of(list(self))

    def note(self, seconds: i64, price: i64, quantity: i64, trade_id: i64, sort: i64) -> None:
        stamp = seconds << 8 | sort
        if self._uncounted == LENGTH:
            self._count()
        self._keep(stamp, price, quantity, trade_id)
        self._uncounted += 1
        if sort < _PRICE_FORMING:
            self._last, self._has_last = (stamp, price, quantity, trade_id), True

    def record(self, trade: Print) -> None:
        self.note(trade.seconds, trade.price, trade.quantity, signed(trade.trade_id), _sort(trade))

    def has(self, trade_id: i64) -> bool:
        words, at = self._words, i64(3)
        while at < len(words) and words[at] != trade_id:
            at += _WORDS
        return at < len(words)

    def with_id(self, trade_id: int) -> list[Print]:
        words, wanted = self._words, signed(trade_id)
        found = [at for at in range(0, len(words), _WORDS) if words[at + 3] == wanted]
        return [_print(words[at], words[at + 1], words[at + 2], words[at + 3]) for at in found]

    def take_back(self, trade: Print) -> None:
        trades = list(self)
        trades.remove(trade)
        if trade.kind in PRICE_FORMING:
            self.traded[trade.price] -= trade.quantity
            self._redo_minute(trade, trades)
        self._rewrite(trades)

    def merge(self, missed: list[Print]) -> None:
        """Add trades that were missed, in their place by time."""
        trades = sorted([*missed, *self], key=lambda trade: (trade.seconds, trade.trade_id))
        for trade in missed:
            self.record(trade)
        self._rewrite(trades)

    def clear(self) -> None:
        self.traded.clear()
        self._minutes.clear()
        self._is_whole = True
        self._rewrite([])

    def _keep(self, stamp: i64, price: i64, quantity: i64, trade_id: i64) -> None:
        self.revision += 1
        if len(self._words) < LENGTH * _WORDS:
            self._words = append(append(append(append(self._words, stamp), price), quantity), trade_id)
            return
        at, self._is_whole = self._oldest, False
        self._words[at], self._words[at + 1] = stamp, price
        self._words[at + 2], self._words[at + 3] = quantity, trade_id
        self._oldest = (at + _WORDS) % (LENGTH * _WORDS)

    def _count(self) -> None:
        words, traded = self._words, self._traded
        bar: Bar | None = None
        for back in range(self._uncounted, 0, -1):
            at = (self._oldest - back * _WORDS) % len(words)
            if words[at] & 0xFF < _PRICE_FORMING:
                price = int(words[at + 1])
                traded[price] = traded.get(price, 0) + int(words[at + 2])
                second = (words[at] >> 8) % _DAY
                if bar is None or bar.first // _MINUTE != second // _MINUTE:
                    bar = self._minutes.setdefault(second // _MINUTE, Bar(second, words[at + 1]))
                bar.add(second, words[at + 1], words[at + 2])
        self._uncounted = 0

    def _redo_minute(self, broken: Print, left: list[Print]) -> None:
        """Its price can be taken out of the minute's range only if the rest of that minute is still on the tape."""
        minute = broken.seconds % _DAY // _MINUTE
        bar, rest = self._minutes.get(minute), summed(_bars_of(left), _MINUTE).get(minute)
        if bar is None:
            return
        bar.volume -= broken.quantity
        if not bar.volume:
            del self._minutes[minute]
        elif rest is not None and rest.volume == bar.volume:
            self._minutes[minute] = rest

    def _rewrite(self, trades: list[Print]) -> None:
        self._count()
        self._words, self._oldest = vec[i64](), 0
        for trade in trades:
            self._keep(i64(trade.seconds) << 8 | _sort(trade), trade.price, trade.quantity, signed(trade.trade_id))
        forming = [trade for trade in trades if trade.kind in PRICE_FORMING]
        self.set_last(forming[-1] if forming else None)


def _bars_of(trades: list[Print]) -> list[Bar]:
    bars = []
    for trade in trades:
        if trade.kind in PRICE_FORMING:
            bars.append(bar := Bar(trade.seconds % _DAY, trade.price))
            bar.volume = trade.quantity
    return bars


def _sort(trade: Print) -> i64:
    return _SORTS.index((trade.kind, trade.aggressor))


def _print(stamp: i64, price: i64, quantity: i64, trade_id: i64) -> Print:
    kind, aggressor = _SORTS[stamp & 0xFF]
    return Print(stamp >> 8, price, quantity, unsigned(trade_id), kind, aggressor)
