"""Requests for market data: subscriptions, re-requests and the day's trades (7.1.4, 7.2, 7.8, 11.1)."""

from collections.abc import Iterable

from protocol.nutron.compression import compress
from protocol.nutron.inputs import requests
from protocol.nutron.outputs import DailyTrend, DailyTrendReply, TrendTrade
from protocol.venue.nutron.book import Book
from protocol.venue.nutron.parameters import GRAIN_MARKET
from protocol.venue.nutron.refusals import Notice, Refusal, RefusedError, shard_down
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session

_TRADES_IN_A_TREND = 300
"""A 61 cannot be cut into pieces, and this many fit one message however badly they compress."""


def subscribe(server: Server, session: Session, request: requests.Subscribe) -> None:
    books, futures = _named(server, session, request), _spot_products(server, session, request)
    up = reachable(session, [*books, *futures])
    session.spot_products |= {future.contract.product.code for future in futures if future in up}
    for book in (book for book in books if book in up):
        session.subscriptions.add(book.contract)
        server.depth.show(session, book)


def subscribe_options(server: Server, session: Session, request: requests.SubscribeOptions) -> None:
    options = _options(server, session)
    if request.contract:
        named = server.book(session, request.contract).contract
        options = [book for book in options if named in (book.contract, book.contract.near)]
    for book in reachable(session, options):
        session.subscriptions.add(book.contract)
        if book.bids.prices or book.offers.prices:
            server.depth.show(session, book)


def unsubscribe(server: Server, session: Session, request: requests.Unsubscribe) -> None:
    every_option = request.quantity == 1 and not request.contracts
    books = _options(server, session) if every_option else _named(server, session, request)
    session.subscriptions -= {book.contract for book in books}
    session.spot_products -= {future.contract.product.code for future in _spot_products(server, session, request)}


def show_option_statistics(server: Server, session: Session, request: requests.OptionStatisticsRequest) -> None:
    if request.contract:
        raise RefusedError(Refusal.OTHER, "A request for option statistics names no contract")
    for book in reachable(session, _options(server, session)):
        if book.prints:
            server.depth.show(session, book)


def re_request(server: Server, session: Session, request: requests.ReRequest) -> None:
    server.conduct.re_requests += 1
    shard = server.shards.get(request.market_shard_number)
    if shard is None or not session.hears_of(shard):
        raise RefusedError(Refusal.OTHER, f"Market {session.market} has no shard {request.market_shard_number}")
    if shard.down:
        raise shard_down(shard.number)
    if request.from_sequence > request.to_sequence:
        raise RefusedError(Refusal.RANGE, "The range ends before it starts")
    if server.re_request_outage:
        raise RefusedError(Notice.NO_RE_REQUESTS, "Too many re-requests are waiting; ask again soon")
    server.depth.replay(session, shard.number, request.from_sequence, request.to_sequence)


def send_daily_trend(server: Server, session: Session, request: requests.DailyTrendRequest) -> None:
    for book in reachable(session, [server.book(session, request.contract, spot=None)]):
        trades = [TrendTrade(price=each.price, quantity=each.quantity, time=each.time.time()) for each in book.prints]
        for at in range(0, len(trades) or 1, _TRADES_IN_A_TREND):
            trend = DailyTrend(contract=book.contract.name, trades=tuple(trades[at : at + _TRADES_IN_A_TREND]))
            session.send(DailyTrendReply(data=compress(trend.encode())), book.contract.product.market)


def subscribe_close_out(_: Server, session: Session, request: requests.CloseOutSubscription) -> None:
    session.close_out = request


def reachable(session: Session, books: Iterable[Book]) -> list[Book]:
    """Those whose shards are up. The sender is told once of each shard that is not."""
    books = list(books)
    for number in sorted({book.contract.shard.number for book in books if book.contract.shard.down}):
        refusal = shard_down(number)
        session.tell(refusal.code, refusal.words)
    return [book for book in books if not book.contract.shard.down]


def _named(server: Server, session: Session, request: requests.ContractList) -> list[Book]:
    if not 0 < request.quantity == len(request.contracts):
        server.conduct.malformed_messages += 1
        raise RefusedError(Refusal.OTHER, f"The quantity is {request.quantity}, for {len(request.contracts)} names")
    books = []
    for name in request.contracts:
        if name in server.spot.wildcards and session.market == GRAIN_MARKET:
            books += server.spot.books_of(server.spot.wildcards[name].product.code)
        else:
            books.append(server.book(session, name))
    return books


def _spot_products(server: Server, session: Session, request: requests.ContractList) -> list[Book]:
    """Each product whose spot contracts are named, as its nearest future, which is on the same shard (7.11.1)."""
    futures = (server.spot.wildcards[name] for name in request.contracts if name in server.spot.wildcards)
    return [server.book(session, future.name) for future in futures]


def _options(server: Server, session: Session) -> list[Book]:
    return [book for book in server.books_on(session.market) if book.contract.is_option]
