"""Every book of one feed."""

from collections.abc import Callable

from protocol.mitch.booker import Booker
from protocol.mitch.slices import SLICE
from protocol.model.book import Book, Lag
from protocol.model.queues import Queues
from protocol.model.tape import Tape


class Books(dict[int, Book]):
    """By instrument id. `other` gets each message that the booker does not deal with itself."""

    def __init__(self, other: Callable[[bytes, int], None]) -> None:
        super().__init__()
        self.lag = Lag()
        self.queues = Queues()
        self.booker = Booker(self.queues, self.__getitem__, self._tape, self._doubt, other)
        self.apply = self.booker.apply
        self.whole = False
        """Whether nothing has been missed, so that a book met for the first time really is empty."""
        self.in_question = False
        """Some book has turned out to be incomplete, and only a snapshot can mend it."""
        self.phaseless: set[int] = set()
        self._yesterdays: dict[int, Book] = {}

    def __missing__(self, instrument_id: int) -> Book:
        book = self[instrument_id] = Book(instrument_id, self.lag, self.queues)
        book.trusted = self.whole
        self.phaseless.add(instrument_id)
        return book

    @property
    def seconds(self) -> int:
        return self.booker.seconds

    @property
    def all_trusted(self) -> bool:
        return self.lag.exceptions == (0 if self.lag.presumed else len(self))

    def trust(self) -> None:
        self.whole = True
        self.lag.presume(trusted=True)

    def distrust(self) -> None:
        self.whole = False
        self.lag.presume(trusted=False)

    def start_day(self) -> None:
        """Each book forgets its trades when `turn_some` comes to it or, if sooner, when it has one of today's."""
        self._yesterdays = self.copy()
        self.booker.forget_tapes()
        self.turn_some()

    def turn_some(self) -> None:
        for _ in range(min(len(self._yesterdays), SLICE)):
            self._yesterdays.popitem()[1].clear_trades()
        self.lag.yesterday = bool(self._yesterdays)

    def today(self, instrument_id: int) -> Book:
        """The book to write a trade or a statistic in."""
        if self._yesterdays and (book := self._yesterdays.pop(instrument_id, None)):
            book.clear_trades()
        return self[instrument_id]

    def _tape(self, instrument_id: int) -> Tape:
        return self.today(instrument_id).tape

    def _doubt(self, instrument_id: int) -> None:
        self[instrument_id].trusted, self.in_question = False, True
