"""Whatever dealers, traders and faults do, the feed and the reports add up to the exchange's own record."""

from collections import Counter
from contextlib import suppress
from random import Random

import pytest
from msgspec.structs import replace

from protocol.mitch.books import Books
from protocol.model.instrument import Phase
from protocol.model.price import decimal
from protocol.native import enhanced
from protocol.venue.derivatives.listings import R2030, SMALL
from protocol.venue.faults import FaultError
from protocol.venue.matching.events import FillStatus
from tests.protocol.venue.derivatives.ring import NEAR, Ring, only
from tests.protocol.venue.floor import BUY, SELL, sequence_of

PRODUCTS = (replace(SMALL[0], months=3, usual_size=10), replace(R2030, levels=2))
PHASES = (*[Phase.TRADING] * 6, Phase.HALTED, Phase.INTRADAY_AUCTION, Phase.CLOSING_PRICE_CROSS)


def act(ring, dealer, random, reports):
    market = ring.exchange.derivatives
    book = random.choice(list(market.engine.books.values()))
    symbol, tick = book.listing.symbol, book.listing.tick
    price, stop = (market.makers.fair(book) + random.randint(-7, 7) * tick for _ in range(2))
    quantity, roll = random.randint(1, 40), random.random()
    if roll < 0.5:
        fields = {
            "order_type": random.choice((1, 2, 2, 2, 2, 3, 4, 5, 6)),
            "time_in_force": random.choice((0, 0, 0, 1, 3, 4, 9)),
            "stop_price": stop,
            "trailing_offset": random.choice((0, 2 * tick)),
            "anonymity": random.getrandbits(1),
            "order_book": 51 if book.fx_auction else 1,
        }
        return dealer.enter(random.choice((BUY, SELL)), quantity, decimal(price), symbol, **fields)
    if roll < 0.65:
        return dealer.quote(decimal(price), decimal(price + 3 * tick * book.sense), (quantity, 9), symbol)
    if roll < 0.85 and reports:
        report = random.choice(reports[-30:])
        fair = market.makers.fair(market.engine.books[report.security_id])
        return dealer.cancel(report) if roll < 0.73 else dealer.amend(report, quantity, decimal(fair))
    with suppress(FaultError):
        if roll < 0.88:
            ring.faults.bust_last_fill()
        elif roll < 0.89:
            ring.faults.hold_fx_auction(NEAR, 1)
        elif roll < 0.98:
            ring.faults.change_phase(symbol, random.choice(PHASES))
        else:
            return dealer.mass_cancel(order_sub_type=random.choice((0, 3)))
    return dealer.reports()


def check_books(ring, books):
    for unit in ring.packets():
        books.apply(unit, sequence_of(unit))
    for true in ring.truth.books():
        seen = books[true.instrument_id]
        for half, queued in ((seen.bids, true.bids), (seen.offers, true.offers)):
            heard = {(id, price, quantity) for price in half.prices() for id, quantity in half.queue(price)}
            assert heard == {(each.public_id, each.price, each.quantity) for each in queued if each.price is not None}
        if true.phase is Phase.TRADING and true.bids and true.offers:
            sense = ring.exchange.derivatives.engine.books[true.instrument_id].sense
            assert (true.offers[0].price - true.bids[0].price) * sense > 0


@pytest.mark.parametrize("seed", range(3))
def test_the_feed_and_the_reports_agree_with_the_truth(seed):
    ring, random, reports = Ring(PRODUCTS, seed=seed, quiet=False), Random(seed), []
    dealer, books = ring.dealer(), Books(lambda *_: None)
    for _ in range(200):
        ring.wait(0.05, step=0.05)
        reports += only(enhanced.ExecutionReport, act(ring, dealer, random, reports))
        check_books(ring, books)
    reports += only(enhanced.ExecutionReport, dealer.reports())

    latest = {report.order_id: report.leaves_quantity for report in reports}
    assert all(latest[order.order_id] == order.leaves for order in ring.truth.orders())
    fills = {report.execution_id: report for report in reports if report.execution_type == "F"}
    for report in reports:
        if report.execution_type == "H":
            del fills[report.execution_id]
    assert set(fills) == {fill.execution_id for fill in ring.truth.fills() if fill.status is FillStatus.GOOD}
    value, explicit = Counter(), {order.order_id for order in ring.truth.orders()}
    for fill in fills.values():
        sign = {1: 0, 2: 1, 3: -1}[fill.multi_leg_reporting_type] * (1 if fill.side == BUY else -1)
        value[fill.order_id] += sign * fill.executed_quantity * fill.executed_price
    assert not any(value[order_id] for order_id in explicit), "a strategy's legs do not add up to it"


def test_the_same_seed_gives_the_same_market_and_it_keeps_trading():
    rings = [Ring(SMALL, quiet=False) for _ in range(2)]
    opening = rings[0].truth.book(NEAR).volume
    for ring in rings:
        ring.wait(30)
    assert rings[0].packets() == rings[1].packets()
    assert rings[0].truth.book(NEAR).volume > opening
