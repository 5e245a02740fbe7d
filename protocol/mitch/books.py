"""Every book of one feed."""

from collections.abc import Callable

from protocol.mitch.booker import Booker
from protocol.model.book import Book, Lag
from protocol.model.queues import Queues


class Books(dict[int, Book]):
    """By instrument id. `other` gets each message that the booker does not deal with itself."""

    def __init__(self, other: Callable[[bytes, int], None]) -> None:
        super().__init__()
        self.lag = Lag()
        self.queues = Queues()
        self.booker = Booker(self.queues, self.__getitem__, self._doubt, other)
        self.apply = self.booker.apply
        self.whole = False
        """Whether nothing has been missed, so that a book met for the first time really is empty."""
        self.in_question = False
        """Some book has turned out to be incomplete, and only a snapshot can mend it."""

    def __missing__(self, instrument_id: int) -> Book:
        book = self[instrument_id] = Book(instrument_id, self.lag, self.queues)
        book.trusted = self.whole
        return book

    @property
    def seconds(self) -> int:
        return self.booker.seconds

    def distrust(self) -> None:
        self.whole = False
        for book in self.values():
            book.trusted = False

    def _doubt(self, instrument_id: int) -> None:
        self[instrument_id].trusted, self.in_question = False, True
