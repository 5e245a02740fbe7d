"""Keeps the mirror whole: downloads, the live updates that cross them, and a shard's recovery (6.4, 6.5, 8.9)."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import chain

from protocol.layout import MalformedError
from protocol.model.basis import is_spot
from protocol.nutron.body import Body
from protocol.nutron.codes import SIDES, Action
from protocol.nutron.datasets.trading import ActiveOrder, Deal, Position
from protocol.nutron.listings import Listings
from protocol.nutron.mirror import Found, Mirror, Row, key_of
from protocol.nutron.session import Identity
from protocol.nutron.spot_rows import recast

_LONG_AGO = float("-inf")


class Tables:
    def __init__(self, gateway: str, who: Identity, listings: Listings, today: date) -> None:
        self._new_mirror: Callable[[], Mirror] = lambda: Mirror(gateway, today)
        self.is_whole = False
        self._who = who
        self._listings = listings
        self._mirror: Mirror | None = None
        self._crossing: list[tuple[int, Row, float, str]] | None = None
        """The updates that have come since a round of downloads began."""
        self._unseen_shards: set[int] = set()
        self._doubts = self._doubts_searched = self._doubts_settled = 0
        self._updated: set[tuple[int, int]] = set()

    def update(self, action: int, row: Body, now: float, answers: str) -> None:
        if action not in tuple(Action):
            raise MalformedError(f"an update has the action {action}, which the specification does not list")
        for ours in self._ours([row]):
            self._updated.add(key_of(ours))
            self._take(action, ours, now, answers)

    @property
    def sees_every_shard(self) -> bool:
        """Whether none has been down since the latest round began."""
        return not self._unseen_shards

    def deal(self, sequence: int) -> Row | None:
        return self._mirror.rows.get((Deal.kind, sequence)) if self._mirror else None

    def position_sequence(self, account: str, instrument: str) -> int | None:
        return self._mirror.position_sequence(account, instrument) if self._mirror else None

    def take_request_for_download(self) -> bool:
        if self._mirror is None or not self._mirror.wants_download:
            return False
        self._mirror.wants_download = False
        return True

    def doubt(self) -> None:
        """An update may have been lost. Until the next download, a missing row proves nothing."""
        self._doubts += 1

    def shard_failed(self, number: int) -> None:
        self._unseen_shards.add(number)
        self._updated.clear()

    def merge(self, rows: Iterable[Body], now: float) -> None:
        """What a shard sends when it is back. It may be older than an update, and it cannot show what has gone."""
        for row in self._ours(rows):
            if key_of(row) not in self._updated:
                self._take(Action.UPDATE, row, now, "")

    def begin_round(self, shards_down: Iterable[int]) -> None:
        self._crossing, self._unseen_shards = [], set(shards_down)
        self._doubts_searched = self._doubts

    def abandon_round(self) -> None:
        self._crossing = None

    def end_round(
        self, rows: Iterable[Body], contracts: Iterable[str], now: float, has_spot: bool = True
    ) -> Iterator[Found | None]:
        """Everything that the tables say, a little at a time: None marks work that has nothing to show yet.

        No update may be made until it is exhausted. Of a shard that was down meanwhile, a missing row proves nothing.
        """

        def is_unseen(contract: str) -> bool:
            if not has_spot and is_spot(contract):
                return True
            return bool(self._unseen_shards) and self._listings.shard_of(contract) in self._unseen_shards

        mirror = self._new_mirror()
        kept = self._mirror.rows_in(is_unseen) if self._mirror else []
        downloaded: Iterable[Row] = self._ours(rows)
        if kept:
            # An edit renumbers an order, and its old row kept beside its new one would pass for a second order.
            downloaded = list(downloaded)
            resting = {_order_in(row) for row in downloaded if isinstance(row, ActiveOrder)}
            kept = [row for row in kept if not (isinstance(row, ActiveOrder) and _order_in(row) in resting)]
        for row in chain(kept, downloaded):
            mirror.put(row, _LONG_AGO)
            yield None
        for update in self._crossing or ():
            _apply(mirror, *update)
            yield None
        self._mirror, self._crossing, self._doubts_settled = mirror, None, self._doubts_searched
        # What has gone comes first, or a position would be held against deals that no longer stand.
        yield mirror.census(filter(is_unseen, map(self._listings.code_of, contracts)))
        yield from mirror.findings(now)

    def findings(self, now: float) -> Iterable[Found]:
        return self._mirror.findings(now if self._doubts == self._doubts_settled else _LONG_AGO) if self._mirror else ()

    def _take(self, action: int, row: Row, now: float, answers: str) -> None:
        if self._crossing is not None:
            self._crossing.append((action, row, now, answers))
        if self._mirror:
            _apply(self._mirror, action, row, now, answers)

    def _ours(self, rows: Iterable[Body]) -> Iterator[Row]:
        """A master dealer is sent the colleagues' rows too, and a mutual contract's come on two connections."""
        for row in map(recast, rows):
            if not isinstance(row, Row) or (row.member, row.dealer) != (self._who.member, self._who.dealer):
                continue
            if not isinstance(row, Position) and row.buy_or_sell not in SIDES:
                raise MalformedError(f"a row of data set {row.kind} has the side {row.buy_or_sell!r}, not B or S")
            if self._listings.is_ours(row.contract):
                yield row


def _order_in(row: ActiveOrder) -> tuple[str, str, str]:
    return row.user_reference, row.buy_or_sell, row.contract


def _apply(mirror: Mirror, action: int, row: Row, at: float, answers: str) -> None:
    (mirror.remove if action == Action.DELETE else mirror.put)(row, at, answers)
