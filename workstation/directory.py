"""Puts what the links list on the desk's market, completed from the daily files."""

from collections import deque

from protocol.desk.market import Market
from protocol.model.almanac import Almanac
from protocol.model.book import Book
from protocol.model.instrument import Instrument

_AT_A_TIME = 40
"""About a millisecond's work, so that new files hold up no key."""


class Directory:
    def __init__(self, market: Market) -> None:
        self._market = market
        self._as_listed: dict[str, Instrument] = {}
        self._to_redo: deque[str] = deque()

    @property
    def busy(self) -> bool:
        return bool(self._to_redo)

    def add(self, instrument: Instrument, book: Book) -> None:
        self._as_listed[instrument.key] = instrument
        self._market.add(self._completed(instrument), book)

    def use(self, almanac: Almanac) -> None:
        """Also for the same files on a new day, when their prices have grown old."""
        self._market.almanac = almanac
        self._to_redo = deque(self._as_listed)

    def step(self) -> None:
        for _ in range(min(len(self._to_redo), _AT_A_TIME)):
            key = self._to_redo.popleft()
            if (instrument := self._completed(self._as_listed[key])) != self._market[key]:
                self._market.add(instrument)

    def _completed(self, instrument: Instrument) -> Instrument:
        return self._market.almanac.complete(instrument, self._market.day)
