"""Our copy of the data sets beside the futures' own: unmatched legs, CFDs, spot, history and the firm's roster.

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
from protocol.model.text import printable
from protocol.nutron import roster
from protocol.nutron.body import Body
from protocol.nutron.codes import Action
from protocol.nutron.datasets.cfds import CfdAuditDeal, CfdTrade, UnmatchedCfdTrade
from protocol.nutron.datasets.spot import ActiveSpotOrder, CompletedSpotOrder, SpotContract, SpotDeal, UnmatchedSpotDeal
from protocol.nutron.datasets.trading import TraceDeal, UnmatchedDeal
from protocol.nutron.deal_rows import AnyLeg, Reader, is_incoming
from protocol.nutron.listings import Listings
from protocol.nutron.roster import Roster
from protocol.nutron.spot_rows import basis_in

Found: TypeAlias = e.Deal | e.Leg | e.Voided | Stocktake
Held: TypeAlias = AnyLeg | CfdTrade | SpotDeal

PARTS = roster.PARTS | {
    UnmatchedDeal.kind: Part.LEGS,
    UnmatchedCfdTrade.kind: Part.CFDS,
    CfdTrade.kind: Part.CFDS,
    TraceDeal.kind: Part.HISTORY,
    CfdAuditDeal.kind: Part.CFDS,
    **{
        each.kind: Part.SPOT
        for each in (SpotContract, ActiveSpotOrder, CompletedSpotOrder, SpotDeal, UnmatchedSpotDeal)
    },
}
"""By data set."""


class _Copy:
    def __init__(self) -> None:
        self.roster = Roster()
        self.history = History()
        self.held: dict[str, Held] = {}
        self.spot_orders: dict[int, ActiveSpotOrder] = {}
        self.seen: set[object] = set()

    @property
    def sales(self) -> set[SpotDeal]:
        return {row for row in self.held.values() if isinstance(row, SpotDeal) and row.silo_receipt_number}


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

    def spot_order(self, request: e.AmendOrder) -> ActiveSpotOrder | None:
        row = self._copy.spot_orders.get(request.public_id or 0) if self._copy else None
        return row if row and basis_in(row).key(self._gateway) == request.terms.instrument else None

    def update(self, action: int, row: Body) -> None:
        """Raises MalformedError."""
        if action not in tuple(Action):
            raise MalformedError(f"an update has the action {action}, which the specification does not list")
        if self._copy:
            self._found += self._take(self._copy, action, row)
            if isinstance(row, ActiveSpotOrder):
                self._list_offers(self._copy)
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
            if not is_whole or ActiveSpotOrder.kind in skipped:
                copy.spot_orders = dict(self._copy.spot_orders)
        downloaded = ((Action.INSERT, row) for row in rows if row.kind in PARTS)
        for action, row in (*downloaded, *(self._crossing or ())):
            try:
                for found in self._take(copy, action, row):
                    latest[found if isinstance(found, e.Voided) else found.id] = found
            except MalformedError as error:
                withheld[PARTS[row.kind]] = str(error)
            yield None
        if self._firm.granary and self._copy and self._copy.sales != copy.sales:
            # The update of a sale went missing, and that of its certificate will have gone with it.
            self._firm.granary.search_wanted = True
        firm, self._copy, self._crossing, self._found = self._firm, copy, None, []
        firm.history, firm.withheld, firm.is_known = copy.history, withheld, True
        copy.roster.describe(firm, self._listings.products)
        self._list_offers(copy)
        yield from latest.values()
        if is_whole:
            given = (part not in withheld for part in (Part.LEGS, Part.CFDS, Part.SPOT))
            yield Stocktake(self._gateway, frozenset(copy.held), *given)

    def _list_offers(self, copy: _Copy) -> None:
        """A colleague's too, since a certificate belongs to the whole firm."""
        offers = (
            row for row in copy.spot_orders.values() if row.buy_or_sell == "S" and row.member == self._firm.member
        )
        self._firm.offers = {row.sequence_number: (row.silo_receipt_number, printable(row.dealer)) for row in offers}

    def _take(self, copy: _Copy, action: int, row: Body) -> list[e.Deal | e.Leg | e.Voided]:
        is_deleted = action == Action.DELETE
        if isinstance(row, ActiveSpotOrder):
            copy.spot_orders[row.sequence_number] = row
            if is_deleted or row.quantity <= 0:
                del copy.spot_orders[row.sequence_number]
        elif not isinstance(row, Held | TraceDeal | CfdAuditDeal):
            if row.kind in roster.PARTS:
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
        if isinstance(row, SpotDeal | UnmatchedSpotDeal):
            return self._reader.spot_deal(row) if isinstance(row, SpotDeal) else self._reader.spot_leg(row)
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
        if firm.cfds_on and PARTS[row.kind] is Part.CFDS:
            return False
        is_for_all = isinstance(row, AnyLeg) and is_incoming(row)
        is_here = not isinstance(row, UnmatchedDeal | TraceDeal) or self._listings.is_ours(row.contract)
        return row.member == firm.member and (row.dealer == firm.dealer or is_for_all) and is_here
