"""What must be true: of a book at every moment, and of everything once the faults have stopped."""

from collections import Counter

from protocol.desk.tables import TABLES
from protocol.model.events import State
from protocol.model.instrument import instrument_key
from protocol.model.terms import Side
from tests.queues import in_queue

FROM_FEED = frozenset({"ahead", "mark", "mark_source", "unrealised"})
_REPLAYED = ("orders", "fills", "positions", "deals", "unmatched", "plans", "allocations", "certificates", "tenders")


def queues(book):
    """A workstation's book, order by order, in the exchange's terms."""
    return tuple((*in_queue(book, side, at_market=True), *in_queue(book, side)) for side in Side)


def true_queues(book):
    return tuple(
        tuple((each.public_id, each.price, each.quantity) for each in side) for side in (book.bids, book.offers)
    )


def differences(world):
    """Each way in which the workstation disagrees with the exchange's own record."""
    yield from links_not_ready(world)
    yield from _orders(world)
    yield from _fills(world)
    yield from books(world)


def differ(what, ours, theirs):
    if ours != theirs:
        yield f"{what}: the workstation has {ours}, and the exchange {theirs}"


def links_not_ready(world):
    for link in world.station.links():
        if link.state != "ready":
            yield f"the {link.title} is {link.state}: {link.problem}"


def loose_ends(world):
    for order in world.desk.blotter.orders.values():
        if order.pending or order.state in (State.SENT, State.IN_DOUBT) or (order.live and not order.order_id):
            yield f"order {order.number} is {order.state}, with {order.pending} pending"
        if order.live and world.desk.killed:
            yield f"order {order.number} has outlived a kill"


def _orders(world):
    orders, true_orders = world.desk.blotter.orders.values(), world.truth.orders()
    ours = {order.order_id: order for order in orders if order.order_id}
    yield from differ("order ids", sorted(ours), sorted(true.order_id for true in true_orders))
    yield from loose_ends(world)
    for true in true_orders:
        order = ours.get(true.order_id)
        if order is None:
            continue
        what = f"order {order.number}"
        yield from differ(f"{what}, adopted", order.adopted, true.order_id in world.placed_for_us)
        yield from differ(
            what,
            (order.state.value, order.terms.side, order.filled, order.leaves, order.terms.account),
            (true.state.value, true.side, true.filled, true.leaves, true.account),
        )
        if order.live:
            yield from differ(f"{what}, total", order.terms.quantity, true.quantity)
        # No report gives a price, so one that the exchange has set is known only while the feed shows the order.
        if not order.price_from_feed or (order.state is State.WORKING and not order.terms.hidden):
            yield from differ(f"{what}, price", order.terms.price, true.price)
        if order.state is State.WORKING and not order.terms.hidden:
            place = world.desk.place_of(order)
            yield from differ(f"{what}, ahead", place and place.ahead, ahead_of(world, true))


def ahead_of(world, true):
    book = next(book for book in world.truth.books() if book.instrument_id == true.instrument_id)
    queue = [each for each in (book.bids if true.side is Side.BUY else book.offers) if each.price == true.price]
    ids = [each.public_id for each in queue]
    return sum(each.quantity for each in queue[: ids.index(true.public_id)]) if true.public_id in ids else None


def _fills(world):
    blotter, true_fills = world.desk.blotter, world.truth.fills()
    ours = Counter(
        (f.execution_id, f.order.order_id, f.account, f.quantity, f.price, f.status.value) for f in blotter.fills
    )
    theirs = Counter((f.execution_id, f.order_id, f.account, f.quantity, f.price, f.status.value) for f in true_fills)
    yield from differ("fills that the other lacks", list(ours - theirs), list(theirs - ours))
    yield from positions(blotter, "equities", true_fills)


def positions(blotter, gateway, true_fills):
    held, cash = Counter(), Counter()
    for fill in true_fills:
        if fill.status != "cancelled":
            key = (fill.account, instrument_key(gateway, fill.instrument_id))
            held[key] += fill.side.sign * fill.quantity
            cash[key] -= fill.side.sign * fill.quantity * fill.price
    for key in sorted(blotter.positions.keys() | held.keys()):
        position = blotter.positions.get(key)
        ours = (position.quantity, position.realised - position.cost) if position else (0, 0)
        yield from differ(f"position and cash of {key}", ours, (held[key], cash[key]))


def books(world):
    for true in world.truth.books():
        book = world.feed.picture.books.get(true.instrument_id)
        if book is None or book.stale:
            yield f"the book of {true.symbol} is STALE"
            continue
        yield from differ(f"the book of {true.symbol}", queues(book), true_queues(true))
        yield from differ(f"the phase of {true.symbol}", book.phase, true.phase)
        yield from differ(f"the last trade in {true.symbol}", book.last and book.last.price, true.last_trade)


def bad_manners(conduct):
    for name in ("throttle_breaches", "repeated_client_order_ids", "repeated_references", "malformed_messages"):
        if getattr(conduct, name, 0):
            yield f"the exchange counted {getattr(conduct, name)} {name.replace('_', ' ')}"


def replay_differences(live, replayed, from_feed=FROM_FEED):
    """The desk is the replay of the journal. Only the queue and the marks come from the feed."""
    for name in _REPLAYED:
        rows = [
            [{key: row[key] for key in row.keys() - from_feed} for row in TABLES[name].rows(desk)]
            for desk in (live, replayed)
        ]
        if rows[0] != rows[1]:
            yield f"the {name} are not those that the journal gives"
