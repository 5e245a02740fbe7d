"""What holds whatever a client does."""

from collections import Counter
from contextlib import suppress
from datetime import timedelta
from random import Random

import pytest
from msgspec.structs import replace

from protocol.mitch import admin as mitch_admin
from protocol.mitch.framing import pack_unit
from protocol.model.instrument import Phase
from protocol.model.price import price
from protocol.native import admin, basic
from protocol.native.codes import CrossType, ExecutionType, MassCancelType, OrderType, Peg, TimeInForce
from protocol.native.fields import expire_time
from protocol.venue.exchange import Service
from protocol.venue.faults import PHASES, FaultError
from protocol.venue.parameters import COLLEAGUE, DEALER
from tests.protocol.venue.floor import BUY, SELL, STOCKED, Floor
from tests.protocol.venue.reader import Reader

SHARE = replace(STOCKED, levels=4, minimum_reserve=100)


def any_terms(random, floor):
    kind = random.choice([OrderType.LIMIT] * 5 + list(OrderType))
    time_in_force = random.choice([TimeInForce.DAY] * 12 + list(TimeInForce))
    return {
        "security_id": SHARE.id,
        "order_type": kind,
        "time_in_force": time_in_force,
        "expire_time": expire_time(floor.now + timedelta(seconds=random.randint(1, 9))),
        "minimum_quantity": random.choice([100, 300]),
        "stop_price": price(random.randint(996, 1005)),
    }


def any_size(random, terms):
    quantity = random.randint(1, 2000)
    hidden = terms["order_type"] >= OrderType.PEGGED or terms["time_in_force"] == TimeInForce.GDX
    shown = 0 if hidden else random.choice([quantity, quantity, quantity // 4 + 1])
    return {"quantity": quantity, "cents": random.randint(996, 1005), "display_quantity": shown}


def act(random, floor, dealer, placed, *, corrections=True):
    roll = random.random()
    if roll < 0.5 or not placed:
        terms = any_terms(random, floor)
        choices = {"order_sub_type": random.choice(list(Peg)), "execution_instruction": random.choice([0, 2])}
        answers = dealer.send(dealer.order(random.choice([BUY, SELL]), **any_size(random, terms), **terms, **choices))
        placed += [(each, terms) for each in answers[:1] if isinstance(each, basic.ExecutionReport)]
        return answers
    order, terms = random.choice(placed[-12:])
    if roll < 0.72:
        return dealer.amend(order, **any_size(random, terms), **terms)
    if roll < 0.8:
        return dealer.cancel(order)
    if roll < 0.81:
        return dealer.mass_cancel(random.choice(list(MassCancelType)), security_id=SHARE.id, segment="ZA01")
    if roll < 0.83:
        return dealer.cross(random.randint(996, 1005), cross_type=random.choice(list(CrossType)))
    with suppress(FaultError):
        if roll < 0.85 and corrections:
            floor.faults.bust_last_fill()
        elif roll < 0.87 and corrections:
            floor.faults.correct_last_fill(quantity=random.randint(1, 50))
        elif roll < 0.88:
            floor.faults.restate_order(price(random.randint(996, 1005)))
        else:
            floor.faults.change_phase("AAA", random.choice([Phase.TRADING] * 14 + list(PHASES)))
    return dealer.reports()


@pytest.mark.parametrize("seed", range(20))
def test_the_feed_the_reports_and_the_books_always_agree(seed):
    random, reader = Random(seed), Reader()
    floor = Floor(seed=seed, quiet=seed % 2 == 0, listings=[SHARE])
    dealer, placed, reports = floor.dealer(), [], []
    for _ in range(300):
        reports += act(random, floor, dealer, placed)
        floor.wait(0.25, dealer)
        reports += dealer.reports()
        reader.read(floor.packets())
        book = floor.truth.book("AAA")
        assert reader.agrees_with(book)
        if book.phase is Phase.TRADING and book.bids and book.offers:
            assert book.bids[0].price < book.offers[0].price

    reports = [each for each in reports if isinstance(each, basic.ExecutionReport)]
    leaves = {each.order_id: each.leaves_quantity for each in reports}
    executions = (ExecutionType.TRADE, ExecutionType.TRADE_CORRECT, ExecutionType.TRADE_CANCEL)
    filled = Counter()
    for fill in {each.execution_id: each for each in reports if each.execution_type in executions}.values():
        filled[fill.order_id] += fill.executed_quantity
    assert filled.total() > 0
    for order in floor.truth.orders():
        assert (order.filled, order.leaves) == (filled[order.order_id], leaves[order.order_id])
        if order.state in ("working", "parked", "suspended", "filled"):
            assert order.filled + order.leaves == order.quantity


@pytest.mark.parametrize("seed", range(5))
def test_every_share_that_is_bought_is_sold(seed):
    random, placed = Random(seed), []
    floor = Floor(listings=[replace(SHARE, levels=0)])
    dealer = floor.dealer()
    for _ in range(300):
        act(random, floor, dealer, placed, corrections=False)
        floor.wait(0.25, dealer)
    fills = floor.truth.fills()
    assert fills
    assert sum(fill.side.sign * fill.quantity for fill in fills) == 0
    assert sum(fill.side.sign * fill.quantity * fill.price for fill in fills) == 0


def garbled(random, message):
    """Noise alone, or a good message with a few bytes changed, which gets much further."""
    if random.random() < 0.1:
        return random.randbytes(random.randint(1, 200))
    data = bytearray(message)
    for _ in range(random.randint(1, 3)):
        data[random.randrange(len(data))] = random.choice([0, 1, 2, 50, 127, 255, random.randrange(256)])
    return bytes(data)


def good_requests(service, dealer):
    if service in (Service.REPLAY, Service.SNAPSHOTS):
        requests = [
            mitch_admin.SnapshotRequest(snapshot_type=kind, segment="ZA02", recover_from_time="09:00:00")
            for kind in mitch_admin.SnapshotType
        ]
        requests += [mitch_admin.ReplayRequest(market_data_group="1", first_message=1, count=5)] * 3
        return [pack_unit([request.encode()], "1") for request in requests]
    [order] = dealer.buy(security_id=STOCKED.id, cents=995)
    dealer.amend(order, cents=996)
    dealer.cancel(order, side=SELL)
    dealer.cross(1000)
    dealer.mass_cancel(MassCancelType.FIRM_SEGMENT, segment="ZA02")
    dealer.missed()
    return [*dealer.sent, admin.Logout().encode()]


def admitted(floor, service):
    if service in (Service.REPLAY, Service.SNAPSHOTS):
        return floor.visitor(service).connection
    return floor.dealer(COLLEAGUE if service is Service.GATEWAY else DEALER, service).connection


@pytest.mark.parametrize("service", [each for each in Service if each is not Service.NUTRON])
def test_no_bytes_on_any_equities_service_raise(service):
    random, floor = Random(service), Floor(quiet=False, snapshot_logins=2000, snapshot_requests=2000)
    dealer = floor.dealer()
    requests, connection = good_requests(service, dealer), admitted(floor, service)
    answered = 0
    for _ in range(1500):
        connection.receive(garbled(random, random.choice(requests)), floor.now)
        answered += bool(connection.take_output())
        floor.wait(0.02, dealer, step=0.02)
        dealer.read()
        if connection.closed or random.random() < 0.1:
            connection.disconnect(floor.now)
            stranger = floor.exchange.connect(service, floor.now)
            stranger.receive(random.randbytes(80), floor.now)
            connection = admitted(floor, service)
    assert answered > 300
