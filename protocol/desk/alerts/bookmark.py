"""A place on a tape, which holds even when the tape is rewritten by a recovery or a bust."""

from protocol.model.book import Book
from protocol.model.trades import Print


class Bookmark:
    def __init__(self) -> None:
        self._newest: Print | None = None
        self._length = 0

    def skip(self, book: Book) -> None:
        """Take all that has traded as read."""
        tape = book.tape
        self._length, self._newest = len(tape), tape[-1] if len(tape) else book.last

    def unread(self, book: Book) -> list[Print]:
        """The trades since the last call, oldest first."""
        tape, newest, length = book.tape, self._newest, self._length
        self.skip(book)
        if newest is None:
            return list(tape)
        # NUTRON's trades have no ids, so two may be alike: the place is surer than the search below.
        if 0 < length < len(tape) and tape[length - 1] == newest:
            return [tape[index] for index in range(length, len(tape))]
        later: list[Print] = []
        for index in reversed(range(len(tape))):
            trade = tape[index]
            if trade == newest:
                return later[::-1]
            if trade.seconds < newest.seconds:
                break
            later.append(trade)
        # The marked trade has gone, so any other of its second may be one that was read.
        return [trade for trade in reversed(later) if trade.seconds > newest.seconds]
