"""On a moving market, after each fault of the feed, every book equals the exchange's or says STALE."""

import pytest

from protocol.model.instrument import Phase
from protocol.model.terms import Side
from protocol.venue.feed.lines import Line
from protocol.venue.listings import SHARES
from protocol.venue.parameters import Parameters
from tests.queues import in_queue
from tests.world import World

SYMBOLS = ("NPN", "SOL")


def queues(world):
    """For each share, the feed's orders and the exchange's, as (public id, shown quantity) in queue order."""
    for symbol in SYMBOLS:
        book, true = world.book(symbol), world.truth.book(symbol)
        for side, orders in zip(Side, (true.bids, true.offers), strict=True):
            ours = [(order, size) for order, _, size in in_queue(book, side)]
            yield ours, [(order.public_id, order.quantity) for order in orders if order.price is not None]


def right_or_stale(world):
    """A client cannot know of a message until it hears a later number."""
    up_to_date = world.feed.stream.highest == world.truth.next_sequence
    return world.book("NPN").stale or not up_to_date or all(ours == theirs for ours, theirs in queues(world))


FAULTS = {
    "loss on A": (lambda faults: faults.lose_packets(20, [Line.A]), False, False),
    "loss on B": (lambda faults: faults.lose_packets(20, [Line.B]), False, False),
    "A is silent": (lambda faults: faults.silence_lines(7, [Line.A]), False, False),
    "duplicates": (lambda faults: faults.duplicate_packets(20), False, False),
    "reordering on A": (lambda faults: faults.reorder_packets(10, [Line.A]), False, False),
    "loss on both": (lambda faults: faults.lose_packets(5), True, False),
    "a refused replay": (lambda faults: (faults.refuse_replays(30), faults.lose_packets(5)), True, True),
    "loss beyond replay": (lambda faults: faults.gap_beyond_replay(), None, True),
    "snapshots refused": (lambda faults: (faults.refuse_snapshots(4), faults.gap_beyond_replay()), None, True),
    "both are silent": (lambda faults: faults.silence_lines(6), None, None),
}


@pytest.mark.parametrize(("fault", "replays", "snapshots"), FAULTS.values(), ids=list(FAULTS))
def test_books_mend_at_no_more_cost_than_the_fault_demands(fault, replays, snapshots):
    world = World(quiet=False, listings=SHARES[:2], parameters=Parameters(replay_cache=500)).ready()
    before = world.truth.conduct
    fault(world.faults)
    for _ in range(120):
        world.step(0.1)
        assert right_or_stale(world)
    after = world.truth.conduct
    assert not world.book("NPN").stale
    assert all(ours == theirs for ours, theirs in queues(world))
    assert world.book("NPN").last.price == world.truth.book("NPN").last_trade
    assert replays in (None, after.replay_requests > before.replay_requests)
    assert snapshots in (None, after.snapshot_requests > before.snapshot_requests)


def test_after_a_restart_of_the_feed_books_are_stale_and_then_right_with_the_trades_made_meanwhile():
    world = World(quiet=False, listings=SHARES[:2]).ready()
    world.faults.restart_feed()
    world.run(5.5)
    assert world.book("NPN").stale
    world.run(6)
    assert not world.book("NPN").stale
    assert all(ours == theirs for ours, theirs in queues(world))
    assert sum(world.book("NPN").tape.traded.values()) == world.truth.book("NPN").volume
    assert world.truth.conduct.replay_requests == 0


def test_an_auction_shows_its_indicative_price_and_market_orders_and_uncrosses():
    world = World(listings=SHARES[:2]).ready()
    world.faults.change_phase("NPN", Phase.VOLATILITY_AUCTION)
    world.step()
    world.do("buy 100 NPN market")
    book = world.book("NPN")
    assert (book.phase, book.indicative.quantity, len(book.market_bids.queue(0))) == ("volatility auction", 100, 1)
    world.faults.change_phase("NPN", Phase.TRADING)
    world.step()
    assert (book.indicative, book.last.kind, book.last.quantity) == (None, "auction", 100)
    assert not book.market_bids
    assert all(ours == theirs for ours, theirs in queues(world))
