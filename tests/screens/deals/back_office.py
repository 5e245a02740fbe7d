"""A seat on the Deals screen, with the practice exchange's opening deals.

1, 2 and 3 are 100, 40 and 25 WMAZ MAR27 bought at three prices, 4 is 20 WEAT MAR27 bought as principal, and 5 is an
assignment that waits for us.
"""

from contextlib import asynccontextmanager

from protocol.model.events import StepSent
from protocol.model.price import from_decimal
from protocol.model.terms import Side
from protocol.venue.nutron.parameters import STOCKED
from protocol.venue.parameters import Parameters
from tests.protocol.desk.deals.office import CONTRACTS
from tests.screens.seat import HOME, seated
from tests.world import World
from workstation.store.templates import Templates

HALVES = "abc101=50% abc102=50%"


def stocked_world(nutron=STOCKED):
    more = "[limits]\nmax_order_value = 50_000_000"
    return World(contracts=CONTRACTS, parameters=Parameters(nutron=nutron), more=more).ready()


@asynccontextmanager
async def at_the_deals(folder, size=HOME, world=None):
    world = world or stocked_world()
    world.station.shares.templates = Templates(folder)
    world.station.see_notices(len(world.desk.unseen))
    async with seated(world, size) as seat:
        seat.type("<f4>")
        await seat.drawn()
        yield seat


def faults(seat):
    return seat.world.exchange.commodities.faults


def stock(seat, quantity, at="3593", contract="WMAZ"):
    faults(seat).stock_deal(contract, Side.BUY, quantity, from_decimal(at))


async def enter(seat):
    """One deliberate Enter, by a dealer who has read the screen."""
    seat.world.step(1.1)
    seat.workspace.draw()
    seat.type("<enter>")
    seat.world.clock.elapsed += 0.2
    seat.stage.settle(seat.world.clock.monotonic())


def settled(seat):
    plans = seat.desk.plans.open
    seat.world.until(lambda: not any(plan.is_running or plan.unanswered for plan in plans.values()))


def steps_sent(seat):
    return [request.task for request in seat.requests() if isinstance(request, StepSent)]


def allocated(seat):
    rows = (deal.row for deal in seat.desk.register.deals.values() if deal.stands and not deal.is_fill)
    return sorted((row.account, row.quantity) for row in rows if row.account != "PRAC")
