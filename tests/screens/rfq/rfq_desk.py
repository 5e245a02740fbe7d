"""A seat on the RFQ screen. The banks say nothing until they are told to."""

from contextlib import asynccontextmanager

from protocol.model import rfq as r
from tests.protocol.desk.rfq.bench import Bench
from tests.screens.seat import HOME, seated

ASK = "nb<tab>10<tab>usdzar mar27"


@asynccontextmanager
async def at_the_rfqs(size=HOME):
    async with seated(Bench(), size) as seat:
        seat.type("<f7>")
        yield seat


def press(seat, keys=""):
    """After a pause, so that the keys are no part of a word. Then a frame lists what came of them."""
    seat.world.step(1.1)
    seat.type(keys)
    seat.workspace.draw()


def send(seat):
    """An Enter that is not held down."""
    press(seat, "<enter>")
    seat.world.step(0.2)
    seat.stage.settle(seat.world.clock.monotonic())
    seat.world.step()


def sent(seat, kind=r.RfqRequest):
    return [request for request in seat.requests() if isinstance(request, kind)]
