"""Downloads, a set at a time, and the same sent unasked when a shard recovers (6.4, 7.7.1, 8.9.2)."""

from functools import lru_cache
from itertools import islice

from protocol.nutron.catalogue import DATA_SETS
from protocol.nutron.compression import compress
from protocol.nutron.datasets import clearing, listings, market, trading
from protocol.nutron.inputs.requests import DOWNLOAD, DataRequest, RecoveryRequest
from protocol.nutron.outputs import DataPiece, Download, Recovery
from protocol.venue.nutron import clearing_house
from protocol.venue.nutron.data_sets import rows_after
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.silos.reports import DATED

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
    if request.data_set == clearing.DailyAccountSummary.kind and not session.clears:
        raise RefusedError(Refusal.NO_RIGHTS, "Only a clearing member has the account summary")
    if answer is Download and request.data_set in server.downloads_to_refuse:
        server.downloads_to_refuse.remove(request.data_set)
        raise RefusedError(Refusal.OTHER, "Refused for practice")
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
    held = answer.download_date == server.today or layout in (*_HISTORICAL, *DATED, *clearing_house.LAYOUTS)
    waiting = rows_after(server, session, layout, after, answer.download_date or server.today) if held else iter(())
    rows = dict(islice(waiting, server.parameters.records_in_a_set))
    another_set = next(waiting, None) is not None
    if another_set:
        session.further_sets[answer.kind, answer.data_set] = max(rows)
    else:
        session.further_sets.pop((answer.kind, answer.data_set), None)
    sub_header = type(answer)(data_type=answer.data_type, another_set=another_set, download_date=answer.download_date)
    session.send_pieces(sub_header, _compress(b"".join(row.encode() for row in rows.values())))
