"""A dealer who tries everything, at random."""

from datetime import timedelta

from protocol.desk.wishes import InputError, Reconnect
from protocol.model.link import LinkState
from protocol.model.price import SCALE
from protocol.model.terms import Side


def act(world, random):
    if world.desk.killed and random.random() < 0.3:
        lines = ["resume"]
    else:
        lines = random.choices(list(_HABITS), list(_HABITS.values()))[0](world, random)
    for line in lines:
        try:
            world.submit(f"{line} !")
        except InputError:
            # Just after a start, the instruments may not be known yet.
            assert not world.feed.current, line


def see_to_stopped_links(world):
    """A link that lost its first logon will not risk the password again until the dealer says so."""
    if any(link.state is LinkState.STOPPED for link in world.station.links()):
        world.station.attend(Reconnect())


def near_the_market(world, random, symbol, side):
    """Mostly a little behind the touch, and sometimes through it."""
    book = world.truth.book(symbol)
    return (book.last_trade or book.previous_close) // SCALE - side.sign * random.randint(-2, 4)


def _order(world, random):
    symbol, side = random.choice(world.symbols), random.choice(list(Side))
    price = near_the_market(world, random, symbol, side)
    soon = world.clock.now() + timedelta(seconds=random.randint(2, 15))
    how = random.choice(
        [
            *[f"@ {price}"] * 6,
            f"@ {price} show 100",
            f"@ {price} show 100",
            f"@ {price} ioc",
            f"@ {price} fok",
            f"@ {price} gtc",
            f"@ {price} gfa",
            f"@ {price} gtt {soon:%H:%M:%S}",
            f"@ {price + 3 * side.sign} stop {price + 2 * side.sign}",
            f"stop {price + 3 * side.sign}",
            "market",
            "peg mid min 100",
        ]
    )
    return [f"{side} {random.randint(1, 12) * 100} {symbol} {how} for {random.choice(['1001', '1002'])}"]


def _burst(world, random):
    """More than the throttle lets through at once."""
    symbol = random.choice(world.symbols)
    price = near_the_market(world, random, symbol, Side.BUY) - 5
    return [*(f"buy {size} {symbol} @ {price}" for size in range(1, 101)), f"cancel {symbol} buys"]


def _cross(world, random):
    symbol = random.choice(world.symbols)
    return [f"cross 300 {symbol} @ {near_the_market(world, random, symbol, Side.BUY)} buyer 1001 seller 1002 adjust"]


def _amend(world, random):
    lines = []
    for order in some_live_order(world, random):
        symbol = world.symbol_of[world.desk.market[order.terms.instrument].id]
        for _ in range(random.randint(1, 3)):
            price = near_the_market(world, random, symbol, order.terms.side)
            change = random.choice([f"@ {price}", f"@ {price}", random.randint(1, 12) * 100, "for 1003"])
            lines.append(f"amend {order.number} {change}")
    return lines


def cancel(world, random):
    return [f"cancel {order.number}" for order in some_live_order(world, random)]


def _cancel_many(world, random):
    symbol = random.choice(world.symbols)
    return [f"cancel {random.choice(['all', symbol, f'{symbol} sells'])}"]


def some_live_order(world, random):
    live = list(world.desk.blotter.live.values())
    return random.sample(live, min(len(live), 1))


_HABITS = {_order: 50, _amend: 25, cancel: 10, _cancel_many: 3, _cross: 2, _burst: 0.2, lambda *_: ["kill"]: 1.5}
