"""Where each data set's rows come from. Any other data set is empty."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from heapq import merge
from typing import Any, TypeAlias

from protocol.nutron.body import Body
from protocol.nutron.datasets import accounts, cfds, listings, market, trading
from protocol.venue.nutron import reference
from protocol.venue.nutron.cfd import Cfd
from protocol.venue.nutron.firm import directory
from protocol.venue.nutron.firm.rights import message_types
from protocol.venue.nutron.rows import Record, row_of
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.table import Table

_Rows: TypeAlias = Iterator[tuple[int, Body]]


def rows_after(server: Server, session: Session, layout: type[Body], after: int) -> _Rows:
    """Those that a connection may see, each with its number, in order. The day's records are made only as taken."""
    if layout in _TABLES:
        records = merge(*(table.after(after) for table in _TABLES[layout](server)), key=_sequence)
        return _visible(server, session, records, cfd=layout in _CFD_LAYOUTS)
    rows = _SMALL[layout](server, session) if layout in _SMALL else {}
    return ((number, rows[number]) for number in sorted(rows) if number > after)


def _sequence(record: Record) -> int:
    return record.sequence


def _visible(server: Server, session: Session, records: Iterable[Record], *, cfd: bool = False) -> _Rows:
    for record in records:
        if isinstance(record.contract, Cfd) == cfd and session.may_see(record.dealer, record.contract):
            yield record.sequence, row_of(record, server.today)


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
    market.MarkToMarket: _closes,
    market.Announcement: lambda server, _: dict(enumerate(server.announcements, 1)),
    trading.ActiveOrder: lambda server, session: dict(_visible(server, session, server.engine.live_orders())),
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
_TABLES: dict[type[Body], Callable[[Server], list[Table[Any]]]] = {
    trading.CompletedOrder: lambda server: [server.engine.clearing.fills, server.engine.ledger.completions],
    trading.Deal: lambda server: [server.engine.ledger.deals],
    trading.Position: lambda server: [server.engine.ledger.positions],
    trading.UnmatchedDeal: lambda server: [server.unmatched.legs],
    trading.TraceDeal: lambda server: [server.engine.ledger.traces],
    cfds.UnmatchedCfdTrade: lambda server: [server.unmatched.legs],
    cfds.CfdTrade: lambda server: [server.engine.ledger.deals],
    cfds.CfdExposure: lambda server: [server.engine.ledger.positions],
    cfds.CfdAuditDeal: lambda server: [server.engine.ledger.traces],
}
_CFD_LAYOUTS = (cfds.UnmatchedCfdTrade, cfds.CfdTrade, cfds.CfdExposure, cfds.CfdAuditDeal)
