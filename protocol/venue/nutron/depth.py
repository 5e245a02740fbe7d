"""Numbers each 59, keeps it for re-requests, and sends it to whoever has subscribed (4.8, 4.19, 8.3)."""

from collections import Counter, defaultdict, deque
from functools import partial

from protocol.nutron.outputs import DisplayUpdate
from protocol.venue.clock import Clock
from protocol.venue.nutron.book import Book, Print
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.parameters import NutronParameters
from protocol.venue.nutron.picture import Picture
from protocol.venue.nutron.session import Session

_NUMBERS_IN_A_SET = 100  # 7.1.4
_BETWEEN_SETS = 0.1
_LONGEST_DELAY = 0.5
"""A delayed update goes out after the next one, or after this many seconds if none comes."""


class Depth:
    def __init__(self, clock: Clock, parameters: NutronParameters, sessions: list[Session]) -> None:
        self.to_lose = 0
        self.to_delay = 0
        self._clock = clock
        self._sessions = sessions
        self._numbers: Counter[int] = Counter()
        self._latest: dict[Contract, Picture] = {}
        self._stored: defaultdict[int, deque[Picture]] = defaultdict(lambda: deque(maxlen=parameters.stored_updates))
        self._delayed: Picture | None = None

    def last_number(self, shard: int) -> int:
        return self._numbers[shard]

    def publish(self, book: Book, trades: list[Print]) -> None:
        """Each trade's volume follows in an amendment, which repeats the global number (8.3.2)."""
        shard = book.contract.shard
        if shard.down:
            return
        self._numbers[shard.number] += 1
        uncounted = sum(trade.quantity for trade in trades)
        for counted in (0, *(trade.quantity for trade in trades)):
            uncounted -= counted
            stack = self._stack(book.contract) + 1
            picture = Picture(book, self._clock.now, self._numbers[shard.number], stack, uncounted=uncounted)
            picture.compare(self._latest.get(book.contract), traded=bool(trades))
            self._latest[book.contract] = picture
            self._stored[shard.number].append(picture)
            self._transmit(picture)

    def show(self, session: Session, book: Book) -> None:
        """An answer to a subscription takes no number of its own (7.2.4)."""
        contract = book.contract
        _send(session, Picture(book, self._clock.now, self._numbers[contract.shard.number], self._stack(contract)))

    def replay(self, session: Session, shard: int, first: int, last: int) -> None:
        self._replay(session, shard, deque(each for each in self._stored[shard] if first <= each.number <= last))

    def forget(self, shard: int) -> None:
        """Nothing that a failed shard has said can be had again."""
        self._stored[shard].clear()
        if self._delayed and self._delayed.contract.shard.number == shard:
            self._delayed = None

    def restart(self, shard: int) -> None:
        """Global and stack numbers begin again from 1."""
        self.forget(shard)
        self._numbers[shard] = 0
        self._latest = {contract: each for contract, each in self._latest.items() if contract.shard.number != shard}

    def _stack(self, contract: Contract) -> int:
        return self._latest[contract].stack if contract in self._latest else 0

    def _replay(self, session: Session, shard: int, pictures: deque[Picture]) -> None:
        if session.closed or not pictures or pictures[-1] not in self._stored[shard]:
            return
        end = pictures[0].number + _NUMBERS_IN_A_SET
        while pictures and pictures[0].number < end:
            _send(session, pictures.popleft())
        if pictures:
            self._clock.after(_BETWEEN_SETS, partial(self._replay, session, shard, pictures))

    def _transmit(self, picture: Picture) -> None:
        if not any(picture.contract in session.subscriptions for session in self._sessions):
            return
        if self.to_lose:
            self.to_lose -= 1
        elif self.to_delay and self._delayed is None:
            self.to_delay -= 1
            self._delayed = picture
            self._clock.after(_LONGEST_DELAY, partial(self._release, picture))
        else:
            self._broadcast(picture)
            if self._delayed:
                self._release(self._delayed)

    def _release(self, picture: Picture) -> None:
        if picture is self._delayed:
            self._delayed = None
            self._broadcast(picture)

    def _broadcast(self, picture: Picture) -> None:
        for session in self._sessions:
            if picture.contract in session.subscriptions:
                _send(session, picture)


def _send(session: Session, picture: Picture) -> None:
    session.send_pieces(DisplayUpdate(), picture.packed, picture.contract.product.market)
