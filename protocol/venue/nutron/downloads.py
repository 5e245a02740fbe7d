"""Downloads, a set at a time, and the same sent unasked when a shard recovers (6.4, 7.7.1, 8.9.2)."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from protocol.nutron.body import Body
from protocol.nutron.catalogue import DATA_SETS
from protocol.nutron.compression import compress
from protocol.nutron.datasets import listings, market, trading
from protocol.nutron.inputs.requests import DOWNLOAD, DataRequest, RecoveryRequest
from protocol.nutron.outputs import DataPiece, Download, Recovery
from protocol.venue.nutron import reference
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.rows import Record, row_of
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session

_RECOVERED = (trading.ActiveOrder, trading.CompletedOrder, trading.Deal, trading.Position, trading.UnmatchedDeal)
_HISTORICAL = (listings.MarketDisplay, listings.Instrument, listings.ContractDate, listings.Strike, market.MarkToMarket)

_compress = lru_cache(maxsize=32)(compress)
"""Reference data is the same from one logon to the next, and compressing it is most of a logon's cost."""


def download(server: Server, session: Session, request: DataRequest) -> None:
    server.conduct.downloads += 1
    answer = Recovery if isinstance(request, RecoveryRequest) else Download
    if request.data_set not in DATA_SETS:
        raise RefusedError(Refusal.OTHER, f"Data type {request.data_type} is not a data set's number plus {DOWNLOAD}")
    if request.download_date not in (server.today, server.previous_business_day):
        raise RefusedError(Refusal.OTHER, "A download is for today or for the previous business day")
    after = request.specific_record - 1
    if request.re_request or answer is Recovery:
        if not request.re_request or (answer.kind, request.data_set) not in session.further_sets:
            raise RefusedError(Refusal.OTHER, f"No further set of data set {request.data_set} is waiting")
        after = session.further_sets[answer.kind, request.data_set]
    _send_set(server, session, answer(data_type=request.data_type, download_date=request.download_date), after)


def push_recovery(server: Server, session: Session) -> None:
    """Each data set whole, and not just the recovered shard's part of it."""
    for layout in _RECOVERED:
        _send_set(server, session, Recovery(data_type=DOWNLOAD + layout.kind, download_date=server.today), after=0)


def _send_set(server: Server, session: Session, answer: DataPiece, after: int) -> None:
    """Each set is read afresh, so it is never older than a 123 sent before it."""
    layout = DATA_SETS[answer.data_set]
    held = layout in _SOURCES and (answer.download_date == server.today or layout in _HISTORICAL)
    rows = _SOURCES[layout](server, session) if held else {}
    waiting = sorted(number for number in rows if number > after)
    numbers = waiting[: server.parameters.records_in_a_set]
    another_set = len(numbers) < len(waiting)
    if another_set:
        session.further_sets[answer.kind, answer.data_set] = numbers[-1]
    else:
        session.further_sets.pop((answer.kind, answer.data_set), None)
    sub_header = type(answer)(data_type=answer.data_type, another_set=another_set, download_date=answer.download_date)
    session.send_pieces(sub_header, _compress(b"".join(rows[number].encode() for number in numbers)))


def _displays(server: Server, session: Session) -> dict[int, Body]:
    return {book.contract.sequence: reference.market_display(book) for book in server.books_on(session.market)}


def _instruments(server: Server, session: Session) -> dict[int, Body]:
    contracts = {book.contract.instrument_sequence: book.contract for book in server.books_on(session.market)}
    return {number: reference.instrument(contract) for number, contract in contracts.items()}


def _dates(server: Server, session: Session) -> dict[int, Body]:
    contracts = [book.contract for book in server.books_on(session.market)]
    return {
        future.date_sequence: reference.contract_date(
            future, [each for each in contracts if future in (each.near, each.far)], server.today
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


def _private(server: Server, session: Session, records: Iterable[Record]) -> dict[int, Body]:
    visible = (record for record in records if session.may_see(record.dealer, record.contract))
    return {record.sequence: row_of(record, server.today) for record in visible}


_SOURCES: dict[type[Body], Callable[[Server, Session], dict[int, Body]]] = {
    listings.MarketDisplay: _displays,
    listings.Instrument: _instruments,
    listings.ContractDate: _dates,
    listings.Strike: _strikes,
    market.MarkToMarket: _closes,
    market.Announcement: lambda server, _: dict(enumerate(server.announcements, 1)),
    trading.ActiveOrder: lambda server, session: _private(server, session, server.engine.live_orders()),
    trading.CompletedOrder: lambda server, session: _private(server, session, server.engine.clearing.fills),
    trading.Deal: lambda server, session: _private(server, session, server.engine.clearing.deals),
    trading.Position: lambda server, session: _private(server, session, server.engine.clearing.positions.values()),
}
"""The rows that a connection may see, by sequence number. Any other data set is empty."""
