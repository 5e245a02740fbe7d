"""Fetches and follows certificates, silo lists and delivery reports, beside the trading tables and after them.

There may be tens of thousands of certificates, and no order should wait for those. So this has rounds of its own, and
takes each row as it comes. A row that an update has touched since the round began is not taken from the download.
"""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from msgspec.structs import replace

from protocol.channel import Backoff
from protocol.layout import DoesNotFitError
from protocol.model import events as e
from protocol.model import tasks as t
from protocol.model.findings import Inventory
from protocol.model.firm import Firm
from protocol.model.text import plural
from protocol.nutron import silo_reports
from protocol.nutron.back_room import BackRoom
from protocol.nutron.body import Body
from protocol.nutron.codes import Action
from protocol.nutron.datasets import silos as s
from protocol.nutron.downloads import Round
from protocol.nutron.listings import Listings
from protocol.nutron.outputs import DataPiece, Download, LoginReply, Recovery
from protocol.nutron.session import Session
from protocol.nutron.silo_lists import LISTS, SiloLists, certificate_id

_KEYS: dict[type[Body], Callable[[Any], object]] = {
    s.SiloOwner: lambda row: row.silo_owner_sequence,
    s.SiloLocation: lambda row: row.silo_location_sequence,
    s.PhysicalGrade: lambda row: row.grade_sequence,
    s.CertificateOrigin: lambda row: row.origin_sequence,
    s.SiloAccreditation: lambda row: row.sequence_number,
    s.SiloCertificate: lambda row: row.certificate_sequence,
    **silo_reports.KEYS,
}
"""In the order that they are fetched, since a certificate is read by the lists."""
DATA_SETS = frozenset(layout.kind for layout in _KEYS)

_NEEDED = frozenset(layout.kind for layout in (*LISTS, s.SiloCertificate))
_DOWNLOAD_WAIT = 30.0
_BETWEEN_ROUNDS = 1.0


class Stock:
    def __init__(self, session: Session, reply: LoginReply, firm: Firm, listings: Listings, room: BackRoom) -> None:
        assert firm.granary is not None
        self._found: list[e.Certificate | e.Noted | Inventory] = []
        self._session = session
        self._today, self._yesterday = reply.today, reply.previous_business_day
        self._member = firm.member
        self._granary = firm.granary
        self._listings = listings
        self._room = room
        self._rows: dict[type[Body], dict[object, tuple[date | None, Any]]] = {layout: {} for layout in _KEYS}
        self._certificates: dict[str, s.SiloCertificate] = {}
        self._lists: SiloLists | None = None
        self._rounds: list[dict[int, date | None]] = []
        self._round: Round | None = None
        self._began_at = 0.0
        self._is_whole = True
        self._skipped: dict[int, str] = {}
        self._updated: set[tuple[int, object]] = set()
        self._downloaded: set[tuple[int, object]] = set()
        self._told: set[str] = set()
        self._has_changed = False
        self._retry = Backoff(5.0, 300.0)
        self._granary.is_known, self._granary.problem, self._granary.search_wanted = False, "", True

    def step(self, now: float, *, may_begin: bool, shard_is_down: bool) -> None:
        granary = self._granary
        self._is_whole &= not shard_is_down
        if self._round and now - self._round.moved_at > _DOWNLOAD_WAIT and not len(self._session.inbox):
            self._round.skip(f"no answer came in {_DOWNLOAD_WAIT:.0f} s", now)
        if self._round and self._round.data_set is None:
            self._skipped |= self._round.skipped
            self._round = Round(self._session, self._rounds.pop(0), now) if self._rounds else None
            if self._round is None:
                self._end(now)
        elif self._round is None and granary.search_wanted and may_begin and now >= self._retry.until:
            granary.search_wanted, self._began_at, self._is_whole = False, now, not shard_is_down
            self._skipped, self._updated, self._downloaded = {}, set(), set()
            self._rounds = [{layout.kind: self._yesterday for layout in silo_reports.DATED}]
            self._round = Round(self._session, {layout.kind: self._today for layout in _KEYS}, now)
        if self._has_changed and self._round is None:
            self._describe()

    def take(self, piece: DataPiece, rows: Sequence[Body], now: float) -> None:
        if isinstance(piece, Recovery):
            self._granary.search_wanted = True
        elif not isinstance(piece, Download):
            for row in rows:
                self._updated.add((row.kind, _KEYS[type(row)](row)))
                self._tell_of(row)
                self._put(row, self._today, deleted=piece.action == Action.DELETE)
        elif self._round and piece.data_set == self._round.data_set:
            for row in rows:
                key = (row.kind, _KEYS[type(row)](row))
                if key not in self._updated and key not in self._downloaded:
                    self._put(row, self._today if self._rounds else self._yesterday)
                self._downloaded.add(key)
            self._round.take(piece, rows, now)

    def take_findings(self) -> list[e.Certificate | e.Noted | Inventory]:
        found, self._found = self._found, []
        return found

    def fail(self, data_set: int, problem: str, now: float) -> bool:
        """Whether that was the download that is awaited."""
        if self._round is None or data_set != self._round.data_set:
            return False
        self._round.skip(problem, now)
        return True

    def message(self, task: t.Certify) -> Body:
        """Raises DoesNotFitError."""
        if not self._granary.is_known:
            raise DoesNotFitError("The certificates are still being fetched. Try again soon.")
        return self._silo_lists().message(task, self._certificates.get(task.id), self._room.roster)

    def _silo_lists(self) -> SiloLists:
        if self._lists is None:
            rows = (row for layout in LISTS for _, row in self._rows[layout].values())
            self._lists = SiloLists(self._listings.gateway, self._member, self._listings, rows)
        return self._lists

    def _put(self, row: Body, day: date | None, *, deleted: bool = False) -> None:
        if isinstance(row, s.SiloCertificate):
            self._keep(row, deleted=deleted)
            return
        rows, key = self._rows[type(row)], _KEYS[type(row)](row)
        if deleted:
            rows.pop(key, None)
        else:
            rows[key] = day, row
        self._has_changed = True
        if isinstance(row, LISTS):
            self._lists = None

    def _keep(self, row: s.SiloCertificate, *, deleted: bool) -> None:
        lists = self._silo_lists()
        # Without the lists it would be journalled under bare numbers. The round that brings them brings it too.
        has_lists = self._granary.is_known or (self._round and self._round.data_set not in {x.kind for x in LISTS})
        if not has_lists:
            self._updated.discard((row.kind, row.certificate_sequence))
        elif self._room.roster.is_ours(row.member_sequence, self._member):
            certificate = lists.certificate(row, self._room.roster.client_codes)
            self._certificates[certificate.id] = row
            self._found.append(replace(certificate, gone=True) if deleted else certificate)
            if deleted:
                del self._certificates[certificate.id]

    def _end(self, now: float) -> None:
        granary, gateway = self._granary, self._listings.gateway
        granary.withheld, self._has_changed = self._skipped, True
        needed = next((f"data set {n}: {why}" for n, why in self._skipped.items() if n in _NEEDED), "")
        granary.problem, granary.is_known = needed, not needed
        if needed:
            granary.search_wanted = True
            self._retry.fail(now)
            return
        self._retry.reset()
        self._retry.until = now + _BETWEEN_ROUNDS
        if not self._is_whole:
            return
        heard = self._downloaded | self._updated
        for layout, rows in self._rows.items():
            if layout.kind not in self._skipped:
                self._rows[layout] = {key: row for key, row in rows.items() if (layout.kind, key) in heard}
        kept = (row for row in self._certificates.values() if (row.kind, row.certificate_sequence) in heard)
        self._certificates, self._lists = {certificate_id(gateway, row): row for row in kept}, None
        self._found.append(Inventory(gateway, frozenset(self._certificates)))
        if not granary.search_wanted:
            granary.searched_from = self._began_at

    def _describe(self) -> None:
        self._silo_lists().describe(self._granary)
        reports = (each for layout in silo_reports.KEYS for each in self._rows[layout].values())
        accounts = {**self._room.roster.client_codes, 0: self._member}
        silo_reports.describe(self._granary, reports, accounts, self._listings)
        self._granary.revision += 1
        self._has_changed = False

    def _tell_of(self, row: Body) -> None:
        if isinstance(row, s.AllocationNotice) and row.delivery_notice_reference not in self._told:
            self._told.add(row.delivery_notice_reference)
            notice = silo_reports.notice(row)
            what = f"{plural(notice.quantity, 'contract')} of {notice.product}"
            text = f"{notice.account} has been allocated {what}, on notice {notice.reference}. See F5."
            self._found.append(e.Noted("delivery", text, urgent=True))
