"""Our copy of the data sets that matter only after a trade: unmatched legs, CFDs, history and the firm's roster.

Trading goes on without any of them, so one that the exchange withholds is noted and stepped over.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias

from msgspec.structs import replace

from protocol.layout import MalformedError
from protocol.model import events as e
from protocol.model import origins
from protocol.model.findings import Stocktake
from protocol.model.firm import Firm, History, Part, Version
from protocol.nutron import roster
from protocol.nutron.body import Body
from protocol.nutron.codes import Action
from protocol.nutron.datasets.cfds import CfdAuditDeal, CfdTrade, UnmatchedCfdTrade
from protocol.nutron.datasets.trading import TraceDeal, UnmatchedDeal
from protocol.nutron.deal_rows import Reader, is_incoming
from protocol.nutron.listings import Listings
from protocol.nutron.roster import Roster

Found: TypeAlias = e.Deal | e.Leg | e.Voided | Stocktake
Held: TypeAlias = UnmatchedDeal | UnmatchedCfdTrade | CfdTrade

PARTS = roster.PARTS | {
    UnmatchedDeal.kind: Part.LEGS,
    UnmatchedCfdTrade.kind: Part.CFDS,
    CfdTrade.kind: Part.CFDS,
    TraceDeal.kind: Part.HISTORY,
    CfdAuditDeal.kind: Part.CFDS,
}
"""By data set."""


class _Copy:
    def __init__(self) -> None:
        self.roster = Roster()
        self.history = History()
        self.held: dict[str, Held] = {}
        self.seen: set[object] = set()


class BackRoom:
    def __init__(self, gateway: str, firm: Firm, listings: Listings) -> None:
        self._gateway = gateway
        self._firm = firm
        self._listings = listings
        self._reader = Reader(gateway, listings.today)
        self._copy: _Copy | None = None
        self._crossing: list[tuple[int, Body]] | None = None
        self._found: list[Found] = []

    @property
    def roster(self) -> Roster:
        return (self._copy or _Copy()).roster

    def row(self, id: str) -> Held | None:
        return self._copy.held.get(id) if self._copy else None

    def update(self, action: int, row: Body) -> None:
        """Raises MalformedError."""
        if action not in tuple(Action):
            raise MalformedError(f"an update has the action {action}, which the specification does not list")
        if self._copy:
            self._found += self._take(self._copy, action, row)
        if self._crossing is not None:
            self._crossing.append((action, row))

    def findings(self) -> list[Found]:
        if self._copy and self._copy.roster.has_changed:
            self._copy.roster.describe(self._firm, self._listings.products)
        found, self._found = self._found, []
        return found

    def begin_round(self) -> None:
        self._crossing = []

    def abandon_round(self) -> None:
        self._crossing = None

    def end_round(self, rows: Iterable[Body], skipped: Mapping[int, str], *, is_whole: bool) -> Iterator[Found | None]:
        """A little at a time, as the other tables are. Only a whole round can show that a row has gone."""
        withheld = {PARTS[data_set]: reason for data_set, reason in skipped.items() if data_set in PARTS}
        copy, latest = _Copy(), dict[object, Found]()
        if self._copy:
            copy.held = {id: row for id, row in self._copy.held.items() if not is_whole or row.kind in skipped}
        downloaded = ((Action.INSERT, row) for row in rows if row.kind in PARTS)
        for action, row in (*downloaded, *(self._crossing or ())):
            try:
                for found in self._take(copy, action, row):
                    latest[found if isinstance(found, e.Voided) else found.id] = found
            except MalformedError as error:
                withheld[PARTS[row.kind]] = str(error)
            yield None
        firm, self._copy, self._crossing, self._found = self._firm, copy, None, []
        firm.history, firm.withheld, firm.is_known = copy.history, withheld, True
        copy.roster.describe(firm, self._listings.products)
        yield from latest.values()
        if is_whole:
            yield Stocktake(self._gateway, frozenset(copy.held), Part.LEGS not in withheld, Part.CFDS not in withheld)

    def _take(self, copy: _Copy, action: int, row: Body) -> list[e.Deal | e.Leg | e.Voided]:
        is_deleted = action == Action.DELETE
        if not isinstance(row, Held | TraceDeal | CfdAuditDeal):
            copy.roster.take(row, deleted=is_deleted)
        elif not self._is_ours(row):
            pass
        elif isinstance(row, Held):
            event = self._event(row)
            if not is_deleted:
                copy.held[event.id] = row
                return [event]
            if copy.held.pop(event.id, None):
                return [replace(event, quantity=0)]
        elif not is_deleted and (version := self._new_version(copy, row)):
            copy.history.add(version)
            self._firm.revision += 1
            if version.origin == origins.CANCELLATION and version.parent not in ("", version.deal):
                return [e.Voided(version.parent)]
        return []

    def _event(self, row: Held) -> e.Deal | e.Leg:
        if isinstance(row, CfdTrade):
            return self._reader.cfd_deal(row)
        return self._reader.leg(row) if isinstance(row, UnmatchedDeal) else self._reader.cfd_leg(row)

    def _new_version(self, copy: _Copy, row: TraceDeal | CfdAuditDeal) -> Version | None:
        """One can come both in a download and as an update that crossed it."""
        is_cfd = isinstance(row, CfdAuditDeal)
        reader, place = self._reader, copy.history.count
        version = reader.cfd_version(row, place) if isinstance(row, CfdAuditDeal) else reader.version(row)
        key = (*version[1:], row.exchange_suffix) if is_cfd else version
        if key in copy.seen:
            return None
        copy.seen.add(key)
        return version

    def _is_ours(self, row: Held | TraceDeal | CfdAuditDeal) -> bool:
        """What another member sends names no dealer of ours that we can rely on, so every dealer is shown it."""
        firm = self._firm
        is_for_all = isinstance(row, UnmatchedDeal | UnmatchedCfdTrade) and is_incoming(row)
        is_here = not isinstance(row, UnmatchedDeal | TraceDeal) or self._listings.is_ours(row.contract)
        return row.member == firm.member and (row.dealer == firm.dealer or is_for_all) and is_here
