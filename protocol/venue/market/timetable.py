"""When a share leaves continuous trading for its auctions, and when it comes back."""

from functools import partial
from random import Random

from protocol.model.instrument import Phase
from protocol.venue.clock import Clock
from protocol.venue.matching.book import Book
from protocol.venue.matching.engine import Engine

_PHASE_SECONDS = 20
_TRADING_SECONDS = (60, 180)


class Timetable:
    def __init__(self, clock: Clock, engine: Engine, book: Book, random: Random) -> None:
        self._clock = clock
        self._engine = engine
        self._book = book
        self._random = random
        self._round = (Phase.TRADING, *book.listing.calls, Phase.TRADING)

    def carry_on(self) -> None:
        self._clock.after(self._random.uniform(*_TRADING_SECONDS), partial(self._move_on, 1))

    def _move_on(self, step: int) -> None:
        # A phase that was set by hand is left alone.
        undisturbed = self._book.phase is self._round[step - 1]
        if undisturbed:
            self._engine.change_phase(self._book, self._round[step])
        if undisturbed and step + 1 < len(self._round):
            self._clock.after(_PHASE_SECONDS, partial(self._move_on, step + 1))
        else:
            self.carry_on()
