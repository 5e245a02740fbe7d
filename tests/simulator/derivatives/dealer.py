"""A dealer in derivatives who tries everything, at random."""

from datetime import timedelta
from typing import NamedTuple

from protocol.desk.wishes import InputError
from protocol.model.instrument import instrument_key
from protocol.model.price import decimal
from protocol.model.terms import Side
from protocol.native import codes
from tests.simulator.dealer import cancel, some_live_order

_TYPES = codes.OrderType


class Meant(NamedTuple):
    """A line, with the fields that its message must have."""

    line: str
    fields: dict


def habits(random, negotiate):
    """Each seed's dealer has a leaning, so that some do little but quote."""
    usual = _HABITS | {negotiate: 15}
    return usual | {random.choice([_order, _quote, _quote, negotiate, negotiate]): 150}


def act(world, random):
    if world.desk.killed and random.random() < 0.3:
        lines = ["resume"]
    else:
        lines = random.choices(list(world.habits), list(world.habits.values()))[0](world, random)
    for each in lines:
        line, fields = each if isinstance(each, Meant) else (each, None)
        try:
            outcome = world.submit(f"{line} !")
        except InputError as error:
            world.log(f"  {error}")
            continue
        if not outcome.done:
            world.log(f"  {outcome.review.refusal}")
        elif fields:
            world.witness.expect(outcome.requests[0].client_id, fields)


def some_book(world, random):
    """Often the same one, so that what is done there collides."""
    symbol = world.favourite if random.random() < 0.4 else random.choice(world.symbols)
    return world.venue.engine.find(symbol)


def name_of(world, book):
    return world.desk.market[instrument_key("currencies", book.listing.id)].symbol


def near_the_market(world, random, book, side):
    """Mostly a little behind fair, and sometimes through it. Now and then a spread is at zero."""
    if book.listing.signed and random.random() < 0.05:
        return 0
    return world.venue.makers.fair(book) - step(book, side) * random.randint(-4, 4)


def step(book, side):
    """One tick keener."""
    return side.sign * book.sense * book.listing.tick


def _order(world, random):
    book, side, quantity = some_book(world, random), random.choice(list(Side)), random.randint(1, 30)
    price, tick = near_the_market(world, random, book, side), step(book, side)
    stop, at = price + 2 * tick, f"@ {decimal(price)}"
    soon = world.clock.now() + timedelta(seconds=random.randint(2, 15))
    limit, trail = {"order_type": _TYPES.LIMIT, "limit_price": price}, {"trailing_offset": abs(3 * tick)}
    stop_limit = {"order_type": _TYPES.STOP_LIMIT, "limit_price": price, "stop_price": stop}
    auction = (f"{at} fx", limit | {"order_book": codes.OrderBook.FX_AUCTION})
    how, fields = random.choice(
        [
            *[(at, limit)] * 8,
            *[(f"{at} {word}", limit) for word in ("ioc", "fok", "gtc", "gfa", "named", f"gtt {soon:%H:%M:%S}")],
            *[auction] * (12 if book.fx_auction else 1),
            (f"{at} stop {decimal(stop)}", stop_limit),
            (f"{at} stop {decimal(stop)} trail {decimal(abs(3 * tick))}", stop_limit | trail),
            (f"stop {decimal(stop)}", {"order_type": _TYPES.STOP, "stop_price": stop}),
            (f"trail {decimal(abs(3 * tick))}", {"order_type": _TYPES.STOP} | trail),
            (f"touch {decimal(price)}", {"order_type": _TYPES.MARKET_IF_TOUCHED, "stop_price": price}),
            ("market", {"order_type": _TYPES.MARKET}),
            ("mtl", {"order_type": _TYPES.MARKET_TO_LIMIT}),
        ]
    )
    account = random.choice(["1001", "1002"])
    plain = {"security_id": book.listing.id, "side": codes.Side[side.name], "order_quantity": quantity}
    line = f"{side} {quantity} {name_of(world, book)} {how} for {account}"
    return [Meant(line, {"account": account, "order_book": codes.OrderBook.REGULAR} | plain | fields)]


def _both_legs(world, random):
    """Inside the touch in each, so that our own two imply an order in the spread."""
    spread = random.choice([each for each in world.venue.engine.contracts.values() if each.is_spread])
    legs = zip((world.venue.engine.books[leg.id] for leg in spread.legs), random.sample(list(Side), 2), strict=True)
    return [
        f"{side} {random.randint(1, 30)} {name_of(world, book)} @ {decimal(world.venue.makers.fair(book))}"
        for book, side in legs
    ]


def _quote(world, random):
    book, lines = some_book(world, random), []
    name = name_of(world, book)
    for _ in range(random.choice([1, 1, 2, 3])):
        if random.random() < 0.5:
            lines.append(f"quote {name} {random.choice(['up', 'down', 'up 3', 'down 3', 'wider', 'narrower', 'pull'])}")
            continue
        bid = near_the_market(world, random, book, Side.BUY)
        offer = bid + step(book, Side.BUY) * random.randint(1, 5)
        bids, offers, account = random.randint(1, 12), random.randint(1, 12), random.choice(["1001"] * 5 + ["1002"])
        fields = {"bid_price": bid, "bid_quantity": bids, "offer_price": offer, "offer_quantity": offers}
        line = f"quote {name} {bids} @ {decimal(bid)} / {offers} @ {decimal(offer)} for {account}"
        lines.append(Meant(line, fields | {"security_id": book.listing.id, "account": account}))
    return lines


def burst(world, random):
    """More than the throttle lets through at once."""
    book = some_book(world, random)
    name, price = name_of(world, book), world.venue.makers.fair(book) - 8 * step(book, Side.BUY)
    return [f"buy {size} {name} @ {decimal(price)}" for size in range(1, 101)]


def _swamp(world, random):
    quotes = _quote(world, random) + _quote(world, random)
    return [*burst(world, random), *quotes, random.choice(["cancel all buys", "quote pull", "kill"])]


def _amend(world, random):
    lines = []
    for order in some_live_order(world, random):
        book = world.venue.engine.books[world.desk.market[order.terms.instrument].id]
        for _ in range(random.randint(1, 3)):
            price = decimal(near_the_market(world, random, book, order.terms.side))
            change = random.choice([f"@ {price}", f"@ {price}", f"stop {price}", random.randint(1, 30), "for 1003"])
            lines.append(f"amend {order.number} {change}")
    return lines


def _cancel_many(world, random):
    book = some_book(world, random)
    scope = random.choice(
        ["all", name_of(world, book), f"underlying {book.listing.underlying}", f"segment {book.listing.segment}"]
    )
    firm, only = random.choice([("", ""), ("", ""), ("", "sells"), ("", "quotes"), ("firm", ""), ("firm", "quotes")])
    return [f"cancel {firm} {scope} {only}"]


def _create(world, random):
    day = f"2027-02-{random.randint(8, 10):02}"
    return [
        random.choice(
            [
                f"create future USDZAR MAR27 expiry {day} @ 18.45",
                f"create {random.choice(['call', 'put'])} USDZAR MAR27 strike 18.6 @ 0.3",
                f"create delta USDZAR MAR27 18.5 {random.choice('CP')}",
                f"create forward USDZAR MAR27 expiry {day} far 2027-05-10 months 1/4",
            ]
        )
    ]


_HABITS = {
    _order: 35,
    _quote: 25,
    _amend: 15,
    cancel: 8,
    _both_legs: 6,
    _cancel_many: 5,
    _create: 3,
    _swamp: 0.3,
    lambda *_: ["kill"]: 2,
}
