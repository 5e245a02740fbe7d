"""What a logon downloads and in what order, and how the dealer's rows are fetched again after a doubt (7.7)."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import islice
from typing import TypeAlias

from protocol.channel import Backoff
from protocol.layout import MalformedError
from protocol.model.firm import Part
from protocol.nutron import back_room, codes, listings
from protocol.nutron.back_room import BackRoom
from protocol.nutron.body import Body
from protocol.nutron.codes import Action
from protocol.nutron.datasets.listings import EquityInstrument
from protocol.nutron.datasets.market import Announcement, MarkToMarket
from protocol.nutron.datasets.spot import SpotContract
from protocol.nutron.depth import Depth
from protocol.nutron.downloads import Round
from protocol.nutron.inputs.requests import CloseOutSubscription, RecoveryRequest, SubscribeOptions
from protocol.nutron.listings import Listing, Listings
from protocol.nutron.mirror import TABLES
from protocol.nutron.mirror import Found as FoundInTables
from protocol.nutron.outputs import DataPiece, Download, LoginReply, Notice, Recovery
from protocol.nutron.session import Session
from protocol.nutron.spot_rows import SPOT_TABLES
from protocol.nutron.tables import Tables

Found: TypeAlias = FoundInTables | back_room.Found

_DISPENSABLE = (MarkToMarket.kind, Announcement.kind, *back_room.PARTS)
_ROWS_IN_A_TURN = 60
_BETWEEN_ROUNDS = 1.0


class Loading:
    """The contracts first, then the subscriptions, and then the dealer's own rows."""

    def __init__(
        self,
        session: Session,
        reply: LoginReply,
        listed: Listings,
        depth: Depth,
        ours: tuple[Tables, BackRoom],
        now: float,
    ) -> None:
        self.problem = ""
        self.searched_from = float("-inf")
        """When the last search began that every shard answered."""
        self.announcements: list[Announcement] = []
        self._session = session
        self._has_spot = session.identity.market == codes.GRAIN_MARKET
        others = [each for each, part in back_room.PARTS.items() if self._has_spot or part is not Part.SPOT]
        self._searched = (*TABLES, *others)
        self._days: dict[int, date | None] = dict.fromkeys(
            (*listings.DATA_SETS, *self._searched, Announcement.kind), reply.today
        )
        self._days[MarkToMarket.kind] = reply.previous_business_day
        self._listings = listed
        self._depth = depth
        self._tables, self._back_room = ours
        self._has_listings = self._subscribed = False
        self._listing_updates: list[Body] = []
        self._retry = Backoff(1.0, 30.0)
        self._round: Round | None = None
        self._keeping: Iterator[Found | None] | None = None
        # Without this the exchange leaves the options out of data set 1 (7.2.2).
        session.say(SubscribeOptions(), now)

    @property
    def waited_since(self) -> float | None:
        return self._round.moved_at if self._round else None

    @property
    def busy(self) -> bool:
        return self.is_keeping or (self._has_listings and self._listings.has_changes)

    @property
    def is_keeping(self) -> bool:
        """A round is being taken in, and whatever has arrived since must wait for it."""
        return self._keeping is not None

    def may_search(self, now: float) -> bool:
        return self._subscribed and self._is_free(now)

    def search(self, now: float) -> None:
        self._tables.begin_round(number for number, shard in self._depth.shards.items() if shard.down)
        self._back_room.begin_round()
        wanted = [each for each in self._searched if each != EquityInstrument.kind or self._listings.has_single_stocks]
        self._begin(wanted if self._tables.is_whole else (*wanted, Announcement.kind), now)

    def list_contracts(self, now: float) -> list[Listing]:
        if not self._has_listings and self._is_free(now):
            self._begin(listings.DATA_SETS, now)
        if self._has_listings and not self._subscribed and not self._listings.has_changes:
            self._subscribed = True
            self._depth.spot_products = self._listings.physical_products if self._has_spot else {}
            self._depth.subscribe(now)
            self._session.say(CloseOutSubscription(index_prices=True, constituent_prices=True), now)
        return list(self._listings.changes(_ROWS_IN_A_TURN)) if self._has_listings else []

    def take(self, piece: DataPiece, rows: Sequence[Body], now: float, answers: str) -> None:
        """Raises MalformedError for a row that makes no sense."""
        if isinstance(piece, Download):
            if self._round:
                self._round.take(piece, rows, now)
        elif isinstance(piece, Recovery):
            if piece.another_set:
                further = RecoveryRequest(data_type=piece.data_type, re_request=True, download_date=self._today)
                self._session.say(further, now)
            self._tables.merge(rows, now)
        elif piece.data_set in TABLES:
            self._tables.update(piece.action, rows[0], now, answers)
        elif piece.data_set in back_room.PARTS and piece.data_set != SpotContract.kind:
            if piece.data_set in SPOT_TABLES:
                self._tables.update(piece.action, rows[0], now, answers)
            self._back_room.update(piece.action, rows[0])
        elif piece.action != Action.DELETE:
            self.announcements += [row for row in rows if isinstance(row, Announcement)]
            (self._listings.put if self._has_listings else self._listing_updates.extend)(rows)

    def spoil(self, piece: DataPiece, problem: str, now: float) -> bool:
        """Whether it was the download that is awaited, which has now failed."""
        if not (self._round and isinstance(piece, Download) and piece.data_set == self._round.data_set):
            return False
        if piece.data_set in back_room.PARTS:
            self._round.skip(problem, now)
        else:
            self._round.fail(problem)
        return True

    def is_refusal(self, notice: Notice, user_number: int, now: float) -> bool:
        """Takes a notice that turns down the download that is awaited."""
        is_failure = notice.is_error or notice.number == codes.Information.SHARD_DOWN
        if self._round is None or user_number != self._round.data_set or not is_failure:
            return False
        if user_number in _DISPENSABLE:
            self._round.skip(codes.in_words(notice.number, notice.text), now)
        else:
            self._round.fail(f"data set {user_number} was refused: {codes.in_words(notice.number, notice.text)}")
        return True

    def keep(self, now: float) -> tuple[list[Found], bool]:
        """Take in a little of a round that has ended: what the dealer's rows say, and whether a search is complete.

        Raises MalformedError if the round has failed.
        """
        if self._round and self._round.data_set is None:
            self._keeping, self._round = self._kept(self._round, now), None
        if self._keeping is None:
            return [], False
        try:
            taken = list(islice(self._keeping, _ROWS_IN_A_TURN))
        except MalformedError as error:
            self.problem, self._keeping = str(error), None
            self._tables.abandon_round()
            self._back_room.abandon_round()
            self._retry.fail(now)
            raise
        is_over = len(taken) < _ROWS_IN_A_TURN
        if is_over:
            self.problem, self._keeping = "", None
            self._retry.reset()
            self._retry.until = now + _BETWEEN_ROUNDS * self._subscribed
        return [each for each in taken if each is not None], is_over and self._subscribed

    def _kept(self, ended: Round, now: float) -> Iterator[Found | None]:
        if ended.problem:
            raise MalformedError(ended.problem)
        if self._has_listings:
            self.announcements += [row for row in ended.rows if isinstance(row, Announcement)]
            is_whole = self._tables.sees_every_shard
            self._listings.put(row for row in ended.rows if isinstance(row, SpotContract))
            has_spot = ended.skipped.keys().isdisjoint(SPOT_TABLES)
            yield from self._tables.end_round(ended.rows, self._depth.boards, now, has_spot)
            yield from self._back_room.end_round(ended.rows, ended.skipped, is_whole=is_whole)
            self._tables.is_whole = True
            if is_whole:
                self.searched_from = ended.began_at
            return
        for row in (*ended.rows, *self._listing_updates):
            self._listings.put([row])
            yield None
        self._has_listings = True

    @property
    def _today(self) -> date | None:
        return self._days[Announcement.kind]

    def _is_free(self, now: float) -> bool:
        return self._round is None and not self.is_keeping and now >= self._retry.until

    def _begin(self, data_sets: Sequence[int], now: float) -> None:
        self._round = Round(self._session, {each: self._days[each] for each in data_sets}, now)
