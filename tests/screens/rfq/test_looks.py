"""How each state of the RFQ screen looks. `make snapshots` accepts a change."""

import pytest

from protocol.model.events import Doubted
from protocol.model.terms import Side
from tests.screens.rfq.rfq_desk import ASK, at_the_rfqs, press, send
from tests.screens.seat import SMALL


@pytest.fixture
def shows(looks_as_before):
    async def after(seat, name, keys=""):
        press(seat, keys)
        await looks_as_before(seat, name)

    return after


async def test_requester(shows):
    async with at_the_rfqs() as seat:
        world = seat.world
        await shows(seat, "asking", "nt<tab>10<tab>usdzar mar27")
        press(seat, "<enter>")
        send(seat)
        world.bank("BNKA", "18.4950", "18.5060", seconds=2)
        world.bank("BNKB", "18.4970", "18.5050", seconds=12)
        world.bank("BNKC", "18.4960", "18.5040", quantity=5)
        press(seat)
        await shows(seat, "accepting", "B")
        send(seat)
        await shows(seat, "traded", ":dismiss all<enter>")
        world.ask("rfq sell 10 USDZAR MAR27/JUN27")
        world.bank("BNKA", bid="-0.16")
        press(seat, "<f7>")
        world.faults.swallow_next_request()
        press(seat, "S<enter>")
        seat.desk.apply(Doubted(world.newest.acceptance.client_id), world.clock.now())
        await shows(seat, "in-doubt")


async def test_small(shows):
    async with at_the_rfqs(SMALL) as seat:
        world = seat.world
        await shows(seat, "empty")
        world.asked(None, 20)
        await shows(seat, "alerted", "<f3>")
        await shows(seat, "quoting", "<f7>q18.495<tab>18.505")
        press(seat, "<enter>")
        send(seat)
        await shows(seat, "quoted")
        world.faults.suspend_partition(2)
        press(seat, "q18.496<enter>")
        send(seat)
        await shows(seat, "refused")
        world.then(world.faults.resume_partition, 2)
        world.bank("BNKB", offer="18.5040")
        world.then(world.others.accept, Side.BUY)
        await shows(seat, "lost", ":dismiss all<enter>")
        press(seat, f"{ASK}<tab>5s<enter>")
        send(seat)
        world.bank("BNKA", offer="18.5060")
        await shows(seat, "ranked")
        world.wait(4)
        await shows(seat, "expired", "b")
        press(seat, ":dismiss all<enter>a<enter>")
        send(seat)
        world.wires.cut()
        await shows(seat, "link-down")


async def test_every_other_ending(shows):
    async with at_the_rfqs() as seat:
        world = seat.world
        world.ask()
        world.do("rfq cancel 1")
        world.ask("rfq buy 10 USDZAR MAR27 to NOBODY")
        world.asked()
        world.do("rfq decline 3")
        world.asked()
        world.then(world.others.cancel)
        world.ask(BNKA="18.5005")
        world.do("rfq accept 5")
        world.then(world.others.bust)
        await shows(seat, "endings", ":dismiss all<enter>")


async def test_with_no_gateway(seat, shows):
    await shows(seat, "no-gateway", "<f7>n")
