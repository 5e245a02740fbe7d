"""Sends each change to a record as a 123, to every connection that may see it (6.5)."""

from collections import defaultdict, deque
from random import Random
from typing import NamedTuple, Protocol

from protocol.nutron.body import Body
from protocol.nutron.compression import compress
from protocol.nutron.outputs import Update
from protocol.venue.clock import Clock
from protocol.venue.nutron.book import Book, Print
from protocol.venue.nutron.deal import Action
from protocol.venue.nutron.depth import Depth
from protocol.venue.nutron.parameters import GRAIN_MARKET, NutronParameters
from protocol.venue.nutron.rows import Record, has_row, row_of
from protocol.venue.nutron.session import Session


class Letter(NamedTuple):
    action: Action
    sequence: int
    row: Body
    market: int
    addressees: dict[Session, int]
    """Each with the User Number that its copy carries."""


class Watcher(Protocol):
    def record_changed(self, action: Action, record: Record, /) -> None: ...

    def report(self) -> None:
        """An event is over, and this is the last chance to add to its letters."""


class Post:
    """Hears what the engine does. A shard that is down says nothing, and its recovery makes that good."""

    def __init__(
        self, clock: Clock, parameters: NutronParameters, sessions: list[Session], depth: Depth, random: Random
    ) -> None:
        self.last_letter: Letter | None = None
        self.loses_event = False
        """Whether the letters of the event under way go astray."""
        self.watchers: list[Watcher] = []
        self._clock = clock
        self._parameters = parameters
        self._sessions = sessions
        self._depth = depth
        self._random = random
        self._letters: list[Letter] = []

    def record_changed(self, action: Action, record: Record, /) -> None:
        contract, echoes = record.contract, self._parameters.echoes_user_number
        addressees = {
            session: session.user_number if echoes else 0
            for session in self._sessions
            if session.may_see(record.dealer, contract)
        }
        if addressees and has_row(record) and not contract.shard.down:
            row = row_of(record, self._clock.now.date())
            self._letters.append(Letter(action, record.sequence, row, contract.market, addressees))
        for watcher in self.watchers:
            watcher.record_changed(action, record)

    def circulate(self, action: Action, sequence: int, row: Body) -> None:
        """A row that is the whole member's, and belongs to no market or shard."""
        echoes = self._parameters.echoes_user_number
        addressees = {session: session.user_number if echoes else 0 for session in self._sessions}
        self._letters.append(Letter(action, sequence, row, 0, addressees))

    def circulate_grain(self, action: Action, sequence: int, row: Body) -> None:
        """A row that is the whole member's, on the agricultural market alone."""
        if addressees := self._grain_addressees():
            self._letters.append(Letter(action, sequence, row, GRAIN_MARKET, addressees))

    def proclaim(self, sequence: int, row: Body) -> None:
        """A new public row of that market. It goes at once, so that nothing which refers to it can overtake it."""
        if addressees := self._grain_addressees():
            self.deliver(Letter(Action.INSERT, sequence, row, GRAIN_MARKET, addressees))

    def settled(self, books: dict[Book, list[Print]], /) -> None:
        for watcher in self.watchers:
            watcher.report()
        letters = [] if self.loses_event else self._letters
        self._letters, self.loses_event = [], False
        for letter in self._shuffled(letters) if self._parameters.shuffles_updates else letters:
            self.deliver(letter)
        for book, trades in books.items():
            self._depth.publish(book, trades)

    def deliver(self, letter: Letter) -> None:
        self.last_letter = letter
        packed = compress(letter.row.encode())
        update = Update(
            data_type=letter.row.kind,
            action=int(letter.action),
            specific_record=letter.sequence,
            download_date=self._clock.now.date(),
        )
        for session, user_number in letter.addressees.items():
            with session.answering(user_number):
                session.send_pieces(update, packed, letter.market)

    def _grain_addressees(self) -> dict[Session, int]:
        echoes = self._parameters.echoes_user_number
        return {each: each.user_number if echoes else 0 for each in self._sessions if each.market == GRAIN_MARKET}

    def _shuffled(self, letters: list[Letter]) -> list[Letter]:
        """The records take turns at random, and each record's letters keep their order."""
        turns = [(letter.row.kind, letter.sequence) for letter in letters]
        by_record: defaultdict[tuple[int, int], deque[Letter]] = defaultdict(deque)
        for record, letter in zip(turns, letters, strict=True):
            by_record[record].append(letter)
        self._random.shuffle(turns)
        return [by_record[record].popleft() for record in turns]
