"""Where each data set's rows come from. Any other data set is empty."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from heapq import merge
from typing import Any, TypeAlias

from protocol.nutron.body import Body
from protocol.nutron.datasets import accounts, cfds, listings, market, silos, spot, trading
from protocol.venue.nutron import clearing_house, reference
from protocol.venue.nutron.cfd import Cfd
from protocol.venue.nutron.firm import directory
from protocol.venue.nutron.firm.rights import message_types
from protocol.venue.nutron.parameters import GRAIN_MARKET
from protocol.venue.nutron.rows import Record, row_of
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.silos.reports import DATED
from protocol.venue.nutron.table import Table

_Rows: TypeAlias = Iterator[tuple[int, Body]]


def rows_after(server: Server, session: Session, layout: type[Body], after: int, day: date) -> _Rows:
    """Those that a connection may see, each with its number, in order. The day's records are made only as taken."""
    if layout in _TABLES:
        records = merge(*(table.after(after) for table in _TABLES[layout](server)), key=_sequence)
        return _visible(server, session, records, layout)
    if layout in _SMALL:
        return _in_order(_SMALL[layout](server, session), after)
    if layout in clearing_house.LAYOUTS:
        return _in_order(server.clearing_house.rows(layout, session, day), after)
    if session.market != GRAIN_MARKET:
        return iter(())
    if layout is silos.SiloCertificate:
        return server.register.rows_after(after)
    if layout in DATED:
        return _in_order(server.reports.on(day, layout), after)
    return _in_order(_GRAIN[layout](server) if layout in _GRAIN else {}, after)


def _in_order(rows: Mapping[int, Body], after: int) -> _Rows:
    return ((number, rows[number]) for number in sorted(rows) if number > after)


def _sequence(record: Record) -> int:
    return record.sequence


def _visible(server: Server, session: Session, records: Iterable[Record], layout: type[Body]) -> _Rows:
    family = layout in _CFD_LAYOUTS, layout in _SPOT_LAYOUTS
    for record in records:
        contract = record.contract
        if (isinstance(contract, Cfd), bool(contract.basis)) == family and session.may_see(record.dealer, contract):
            yield record.sequence, row_of(record, server.today)


def _orders(server: Server, session: Session, layout: type[Body]) -> dict[int, Body]:
    return dict(_visible(server, session, server.engine.live_orders(), layout))


def _displays(server: Server, session: Session) -> dict[int, Body]:
    return {book.contract.sequence: reference.market_display(book) for book in server.books_on(session.market)}


def _instruments(server: Server, session: Session) -> dict[int, Body]:
    contracts = {book.contract.instrument_sequence: book.contract for book in server.books_on(session.market)}
    return {number: reference.instrument(contract) for number, contract in contracts.items()}


def _dates(server: Server, session: Session) -> dict[int, Body]:
    contracts = [book.contract for book in server.books_on(session.market)]
    return {
        future.date_sequence: reference.contract_date(
            future,
            [each for each in contracts if future in (each.near, each.far)],
            server.today,
            server.parameters.smallest_report,
        )
        for future in contracts
        if future.is_future
    }


def _strikes(server: Server, session: Session) -> dict[int, Body]:
    contracts = (book.contract for book in server.books_on(session.market))
    return {option.strike_sequence: reference.strike(option) for option in contracts if option.is_option}


def _shares(server: Server, session: Session) -> dict[int, Body]:
    shares = sorted({book.contract.product.share for book in server.books_on(session.market)} - {""})
    return {n: listings.EquityInstrument(equity_sequence=n, sets_code=share) for n, share in enumerate(shares, 1)}


def _closes(server: Server, session: Session) -> dict[int, Body]:
    """A spread has no row: the three sequence numbers that would name it are those of its near month (6.7, 9.6)."""
    return {
        book.contract.sequence: reference.mark_to_market(book, server.previous_business_day)
        for book in server.books_on(session.market)
        if not book.contract.far
    }


_SMALL: dict[type[Body], Callable[[Server, Session], Mapping[int, Body]]] = {
    listings.MarketDisplay: _displays,
    listings.Instrument: _instruments,
    listings.ContractDate: _dates,
    listings.Strike: _strikes,
    listings.EquityInstrument: _shares,
    market.MarkToMarket: _closes,
    market.Announcement: lambda server, _: dict(enumerate(server.announcements, 1)),
    trading.ActiveOrder: lambda server, session: _orders(server, session, trading.ActiveOrder),
    spot.ActiveSpotOrder: lambda server, session: _orders(server, session, spot.ActiveSpotOrder),
    accounts.ClientAccount: lambda server, _: {key: each.account for key, each in server.clients.by_sequence.items()},
    accounts.ClientDetail: lambda server, _: {key: each.detail for key, each in server.clients.by_sequence.items()},
    accounts.DealerAccount: lambda server, _: directory.dealers(server.parameters),
    accounts.DealerLimits: lambda server, _: {row.sequence_number: row for row in server.limits.rows.values()},
    accounts.MessageSubscription: lambda server, _: {row.sequence_number: row for row in server.rights.rows.values()},
    accounts.MarginMultiplier: lambda server, _: server.margins.rows,
    accounts.MessageType: lambda *_: message_types(),
    accounts.MemberFirm: lambda *_: directory.MEMBERS,
    accounts.ClearingMember: lambda *_: directory.CLEARING_MEMBERS,
    accounts.Country: lambda *_: directory.COUNTRIES,
    accounts.TripartiteSetup: lambda *_: directory.AGREEMENTS,
    cfds.BaseRate: lambda *_: directory.RATES,
}
_GRAIN: dict[type[Body], Callable[[Server], Mapping[int, Body]]] = {
    silos.SiloLocation: lambda server: server.directory.silo_rows(),
    silos.SiloOwner: lambda server: server.directory.owner_rows(),
    silos.PhysicalGrade: lambda server: server.directory.grade_rows(),
    silos.CertificateOrigin: lambda server: server.directory.origin_rows(),
    silos.SiloAccreditation: lambda server: server.directory.accreditation_rows(),
    silos.CertificateSplit: lambda server: server.register.splits,
    spot.SpotContract: lambda server: server.spot.rows,
    spot.SpotPosition: lambda server: server.tally.rows,
}
_TABLES: dict[type[Body], Callable[[Server], list[Table[Any]]]] = {
    trading.CompletedOrder: lambda server: [server.engine.clearing.fills, server.engine.ledger.completions],
    trading.Deal: lambda server: [server.engine.ledger.deals],
    trading.Position: lambda server: [server.engine.ledger.positions],
    trading.UnmatchedDeal: lambda server: [server.unmatched.legs],
    trading.TraceDeal: lambda server: [server.engine.ledger.traces],
    spot.CompletedSpotOrder: lambda server: [server.engine.clearing.fills, server.engine.ledger.completions],
    spot.SpotDeal: lambda server: [server.engine.ledger.deals],
    spot.UnmatchedSpotDeal: lambda server: [server.unmatched.legs],
    cfds.UnmatchedCfdTrade: lambda server: [server.unmatched.legs],
    cfds.CfdTrade: lambda server: [server.engine.ledger.deals],
    cfds.CfdExposure: lambda server: [server.engine.ledger.positions],
    cfds.CfdAuditDeal: lambda server: [server.engine.ledger.traces],
}
_CFD_LAYOUTS = (cfds.UnmatchedCfdTrade, cfds.CfdTrade, cfds.CfdExposure, cfds.CfdAuditDeal)
_SPOT_LAYOUTS = (spot.ActiveSpotOrder, spot.CompletedSpotOrder, spot.SpotDeal, spot.UnmatchedSpotDeal)
