"""A grain dealer who tries everything, at random."""

from datetime import timedelta

from protocol.model.price import decimal, from_decimal
from protocol.model.terms import Side

_TICK = from_decimal("0.20")


def act(world, random):
    if not world.desk.market.books.keys() >= {f"commodities:{name}" for name in world.contracts}:
        return
    resumes = world.desk.killed and random.random() < 0.3
    for line in ["resume"] if resumes else random.choices(list(_HABITS), list(_HABITS.values()))[0](world, random):
        world.submit(f"{line} !")


def near_the_market(world, random, contract, side):
    """Mostly a little behind the touch, and sometimes through it."""
    book = world.truth.book(contract)
    last = book.previous_close if book.last_trade is None else book.last_trade
    return last - side.sign * random.randint(-2, 4) * _TICK


def _symbol(world, contract):
    return world.desk.market[f"commodities:{contract}"].symbol


def _order(world, random):
    contract, side = random.choice(world.contracts[:2] + world.contracts), random.choice(list(Side))
    at = f"@ {decimal(near_the_market(world, random, contract, side))}"
    soon = world.clock.now() + timedelta(seconds=random.randint(2, 15))
    words = ["ioc", "fok", "aon", "atc", "follow", "iceberg 2", "iceberg 2", f"gtt {soon:%H:%M:%S}"]
    how = random.choice([*[at] * 8, *(f"{at} {word}" for word in words), "best"])
    return [f"{side} {random.randint(3, 20)} {_symbol(world, contract)} {how} for {random.choice(['PRAC', 'ABC101'])}"]


def _burst(world, random):
    """More than the throttle lets through at once."""
    contract = world.contracts[0]
    price, symbol = decimal(near_the_market(world, random, contract, Side.BUY) - 9 * _TICK), _symbol(world, contract)
    return [*[f"buy 1 {symbol} @ {price}"] * 55, f"cancel {symbol} buys"]


def _amend(world, random):
    lines = []
    for order in _some_live_order(world, random):
        for _ in range(random.randint(1, 3)):
            price = decimal(near_the_market(world, random, order.terms.instrument.partition(":")[2], order.terms.side))
            change = random.choice([f"@ {price}", f"@ {price}", random.randint(1, 20), "for ABC102"])
            lines.append(f"amend {order.number} {change}")
    return lines


def _hold_or_release(world, random):
    return [f"{'release' if order.terms.held else 'hold'} {order.number}" for order in _some_live_order(world, random)]


def _cancel(world, random):
    return [f"cancel {order.number}" for order in _some_live_order(world, random)]


def _cancel_many(world, random):
    symbol = _symbol(world, random.choice(world.contracts))
    return [f"cancel {random.choice(['all', symbol, f'{symbol} sells'])}"]


def _some_live_order(world, random):
    live = list(world.desk.blotter.live.values())
    return random.sample(live, min(len(live), 1))


_HABITS = {
    _order: 45,
    _amend: 25,
    _hold_or_release: 12,
    _cancel: 10,
    _cancel_many: 3,
    _burst: 0.1,
    lambda *_: ["kill"]: 1.5,
}
