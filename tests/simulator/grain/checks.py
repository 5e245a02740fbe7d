"""What must be true of the commodity market once the faults have stopped."""

from collections import Counter

from protocol.model.events import State
from protocol.model.instrument import instrument_key
from protocol.model.terms import OrderType, Side
from protocol.nutron.mirror import reference_in
from protocol.venue.nutron.parameters import DEALER
from tests.queues import in_queue
from tests.simulator.checks import differ, links_not_ready


def queues(book):
    return tuple(tuple((price, size) for _, price, size in in_queue(book, side)) for side in Side)


def true_queues(book):
    return tuple(tuple((each.price, each.quantity) for each in side) for side in (book.bids, book.offers))


def differences(world):
    yield from links_not_ready(world)
    yield from _orders(world)
    yield from _fills(world)
    yield from _positions(world)
    yield from _books(world)


def ours_alone(records):
    """A colleague's are no business of this desk's, even where it is sent them."""
    return [each for each in records if each.dealer == DEALER.dealer]


def _reference(order):
    return reference_in(order.order_id) if order.adopted else order.first_id


def _orders(world):
    """The tables keep no row of an order that has ended unfilled, so of those it is enough to know that they have."""
    orders = world.desk.blotter.orders.values()
    ours, theirs = {_reference(order): order for order in orders}, {o.reference: o for o in world.truth.orders()}
    yield from differ("references in use", len(ours), len(orders))
    for reference, order in ours.items():
        if order.pending or order.state in (State.SENT, State.IN_DOUBT):
            yield f"order {order.number} is {order.state}, with {order.pending} pending"
        if order.live and world.desk.killed:
            yield f"order {order.number} has outlived a kill"
        if (order.live or order.filled) and reference not in theirs:
            yield f"order {order.number} is {order.state}, and the exchange never had it"
        yield from differ(f"order {order.number}, adopted", order.adopted, reference in world.placed_for_us)
    for reference, true in theirs.items():
        order = ours.get(reference)
        if order is None:
            yield from differ(f"{reference}, filled and left", (0, 0), (true.filled, true.leaves))
            continue
        what = f"order {order.number}"
        yield from differ(what, (order.terms.side, order.filled, order.leaves), (true.side, true.filled, true.leaves))
        if true.leaves:
            ours_now = (order.state.value, order.terms.account, order.terms.quantity)
            yield from differ(what, ours_now, (true.state.value, true.principal, true.filled + true.leaves))
            if order.terms.type not in (OrderType.AT_BEST, OrderType.FOLLOW):
                yield from differ(f"{what}, price", order.terms.price, true.price)


def _fills(world):
    standing = [fill for fill in world.desk.blotter.fills if fill.standing]
    ours = Counter((f.execution_id, _reference(f.order), f.account, f.quantity, f.price) for f in standing)
    theirs = Counter((str(f.sequence), f.reference, f.principal, f.quantity, f.price) for f in world.truth.fills())
    yield from differ("fills that the other lacks", list(ours - theirs), list(theirs - ours))


def _positions(world):
    held, cash, positions = Counter(), Counter(), world.desk.blotter.positions
    for true in ours_alone(world.truth.positions()):
        key = (true.principal, instrument_key("commodities", true.contract))
        held[key] += true.net
        cash[key] -= true.opening * world.truth.book(true.contract).previous_close
    for deal in ours_alone(world.truth.deals()):
        cash[deal.principal, instrument_key("commodities", deal.contract)] -= (
            deal.side.sign * deal.quantity * deal.price
        )
    for key in sorted(positions.keys() | held.keys()):
        position = positions.get(key)
        ours = (position.quantity, position.realised - position.cost, position.difference) if position else (0, 0, 0)
        yield from differ(f"position, cash and break of {key}", ours, (held[key], cash[key], 0))


def _books(world):
    for true in world.truth.books():
        book = world.desk.market.books.get(instrument_key("commodities", true.contract))
        if book is None or book.stale:
            yield f"the book of {true.label} is STALE"
            continue
        yield from differ(f"the book of {true.label}", queues(book), true_queues(true))
        yield from differ(f"the auction in {true.label}", book.phase.is_auction, true.in_auction)
