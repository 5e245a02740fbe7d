"""What goes wrong at the exchange and in the machine."""

from contextlib import suppress

from protocol.model.instrument import Phase
from protocol.model.price import price
from protocol.model.terms import Side
from protocol.venue.faults import BOTH, FaultError
from protocol.venue.feed.lines import Line
from tests.simulator.dealer import near_the_market

_PHASES = (Phase.TRADING, Phase.TRADING, Phase.INTRADAY_AUCTION, Phase.HALTED, Phase.START_OF_TRADING)


def strike(world, random):
    seconds, lines = random.uniform(0.5, 9), random.choice([BOTH, BOTH, (Line.A,), (Line.B,)])
    symbol, side = random.choice(world.symbols), random.choice(list(Side))
    limit = price(near_the_market(world, random, symbol, side))
    one_of(world, random, usual(world, random, seconds, lines, (symbol, side, 400, limit)))


def one_of(world, random, mishaps):
    name = random.choice(list(mishaps))
    with suppress(FaultError):
        mishaps[name]()
        world.log(name)


def usual(world, random, seconds, lines, order):
    """What can befall any Native gateway and its feed. `order` is the one that Market Operations may place."""
    faults, symbol = world.faults, order[0]
    return {
        "die": lambda: setattr(world.fuse, "steps_left", random.randrange(8)),
        "die at once": lambda: setattr(world.fuse, "steps_left", 0),
        "sleep": lambda: world.sleep(4 + seconds),
        "fill the disk": lambda: world.fill_disk(seconds / 3),
        "lose packets": lambda: faults.lose_packets(random.randint(1, 6), lines),
        "silence": lambda: faults.silence_lines(seconds, lines),
        "gap beyond replay": faults.gap_beyond_replay,
        "refuse replays": lambda: faults.refuse_replays(seconds),
        "refuse snapshots": lambda: faults.refuse_snapshots(seconds),
        "restart the feed": world.restart_feed,
        "cut the gateway": faults.cut_gateway,
        "half open": faults.silence_gateway,
        "gateway down": lambda: faults.take_gateway_down(seconds / 2),
        "swallow a request": faults.swallow_next_request,
        "lose an answer": faults.lose_next_answer,
        "repeat a fill": faults.repeat_last_fill,
        "fill first": faults.fill_before_acknowledgement,
        "refuse a change": faults.refuse_next_change,
        "suspend": lambda: world.suspend(seconds / 2),
        "no recovery": lambda: faults.interrupt_recovery(seconds),
        "bust": faults.bust_last_fill,
        "correct a price": lambda: world.correct(ticks=random.choice([-1, 1])),
        "correct a quantity": lambda: faults.correct_last_fill(quantity=random.randint(1, 100)),
        "place for us": lambda: world.placed_for_us.add(faults.place_order(*order)),
        "restate": lambda: world.restate(ticks=random.choice([-2, -1, 1])),
        "cancel for us": faults.cancel_order,
        "change phase": lambda: world.change_phase(symbol, random.choice(_PHASES)),
    }
