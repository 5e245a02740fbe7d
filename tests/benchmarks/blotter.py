"""What a frame and a key cost in the Blotter, on a day of 50,000 orders beside one of 500."""

import asyncio
import statistics
import time
from random import Random

from protocol.model import events as e
from protocol.model.price import price
from protocol.model.terms import Side, Terms
from tests.screens.seat import keys_of, seated
from tests.world import World
from widgets.keys import Key

FEW, MANY = 500, 50_000
_LIVE = 100
_FRAMES = 60


def measure() -> list[str]:
    few, many = (asyncio.run(_costs(count)) for count in (FEW, MANY))
    return [
        f"{'Blotter, in ms, before painting:':48}{FEW:>8,}{MANY:>8,} orders",
        *(f"  {name:46}{few[name]:8.2f}{many[name]:8.2f}" for name in few),
    ]


def _add_order(world, random, *, live):
    desk, now = world.desk, world.clock.now()
    (number,) = desk.blotter.free_numbers(1)
    key, side = random.choice(list(desk.market.books)), random.choice(list(Side))
    terms = Terms(instrument=key, side=side, quantity=random.randint(1, 5000), account="1001", price=price(number))
    desk.apply(e.NewOrder(f"C{number}", number, terms), now)
    report = e.OrderReport(
        gateway="equities",
        happening=e.Happening.ACCEPTED if live else e.Happening.TRADED,
        state=e.State.WORKING if live else e.State.FILLED,
        client_id=f"C{number}",
        order_id=f"O{number}",
        instrument=key,
        side=side,
        account="1001",
        leaves=terms.quantity * live,
        quantity=terms.quantity * (not live),
        price=terms.price,
    )
    desk.apply(report, now)


async def _costs(count):
    world, random = World().ready(), Random(1)
    for number in range(count):
        _add_order(world, random, live=number >= count - _LIVE)

    def cost(keys=""):
        started = time.thread_time()
        for name in keys_of(keys):
            seat.workspace.press(Key(name, world.clock.monotonic()))
        seat.workspace.draw()
        return (time.thread_time() - started) * 1000

    def frames_as_orders_arrive():
        for _ in range(_FRAMES):
            _add_order(world, random, live=False)
            yield cost()

    async with seated(world) as seat:
        seat.type("<f3>")
        await seat.drawn()
        costs = {
            "frame, with a new order in each (median)": statistics.median(frames_as_orders_arrive()),
            "Down and its frame (median)": statistics.median(cost("<down>") for _ in range(_FRAMES)),
            "End and its frame": cost("<end>"),
            "sort by the next column (worst of four)": max(cost("o") for _ in range(4)),
            "filter, while sorted": cost("/buy<enter>"),
        }
        frames = list(frames_as_orders_arrive())
        costs["frame, filtered and sorted (median)"] = statistics.median(frames)
        costs["frame, filtered and sorted (worst)"] = max(frames)
        return costs
