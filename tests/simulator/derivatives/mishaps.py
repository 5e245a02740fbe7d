"""What goes wrong in derivatives beyond what does in shares, and what other members do to our orders."""

from protocol.model.terms import Side
from protocol.venue.faults import BOTH, FaultError
from protocol.venue.feed.lines import Line
from tests.simulator import mishaps
from tests.simulator.derivatives.dealer import near_the_market, some_book


def strike(world, random):
    faults, book, side = world.faults, some_book(world, random), random.choice(list(Side))
    seconds, lines = random.uniform(0.5, 9), random.choice([BOTH, BOTH, (Line.A,), (Line.B,)])
    order = (book.listing.symbol, side, 20, near_the_market(world, random, book, side))
    mishaps.one_of(world, random, mishaps.usual(world, random, seconds, lines, order))
    others = {
        "hold an FX auction": lambda: faults.hold_fx_auction(book.listing.symbol, seconds),
        "refuse definitions": lambda: faults.refuse_definitions(seconds),
        "a colleague's order": lambda: faults.place_for_colleague(*order),
        "hit one of ours": lambda: _hit_one_of_ours(world, random),
    }
    mishaps.one_of(world, random, others)


def strike_the_next_request(world, random):
    faults = world.faults
    fates = {
        "lose an answer": faults.lose_next_answer,
        "swallow a request": faults.swallow_next_request,
        "hit one of ours": lambda: _hit_one_of_ours(world, random),
        "fill first": faults.fill_before_acknowledgement,
    }
    mishaps.one_of(world, random, fates)


def strike_the_latest_order(world, random):
    fates = {"hit one of ours": lambda: _hit_one_of_ours(world, random, 3), "cancel for us": world.faults.cancel_order}
    mishaps.one_of(world, random, fates)


def _hit_one_of_ours(world, random, of_the_latest=0):
    """Implied orders too."""
    books = world.venue.engine.books.values()
    ours = [(book, order) for book in books for side in Side for order in book.side(side) if order.owner]
    if not (priced := [(book, order) for book, order in ours if order.terms.price is not None]):
        raise FaultError
    book, order = random.choice(sorted(priced, key=lambda pair: pair[1].id)[-of_the_latest:])
    quantity = random.choice([1, order.leaves, 60])
    world.faults.place_for_another_member(book.listing.symbol, order.terms.side.other, quantity, order.terms.price)
