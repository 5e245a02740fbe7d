"""How each state of the Deals screen looks. `make snapshots` accepts a change."""

import pytest

from protocol.model.price import price
from protocol.model.terms import Side
from protocol.venue.nutron.post_trade.unmatched import Answer
from tests.screens.deals.back_office import HALVES, at_the_deals, enter, faults, settled
from tests.screens.seat import HOME, SMALL
from tests.world import World
from workstation.store.journal import Journal


@pytest.fixture(autouse=True)
def _one_tag(monkeypatch):
    monkeypatch.setattr(Journal, "tag", lambda journal: "TAG00")


@pytest.mark.parametrize("size", [HOME, SMALL], ids=["120x36", "80x24"])
async def test_allocating(tmp_path, size, looks_as_before):
    async with at_the_deals(tmp_path, size) as seat:

        async def shows(name, keys=""):
            seat.type(keys)
            await looks_as_before(seat, name)

        await shows("list")
        await shows("marked", "=")
        await shows("panel", "<enter>")
        await shows("completing", "abc101=50% mills")
        await shows("fair", "<down><tab>33.3% abc107/farm1=16.7%")
        await shows("refusal", "<backspace><backspace><backspace><backspace><backspace>60%")
        await shows("average", "<ctrl+u><ctrl+f>")
        await enter(seat)
        await shows("warned")
        faults(seat).refuse_post_trade(3)
        await enter(seat)
        seat.world.wires.carry()
        seat.world.station.step()
        await looks_as_before(seat, "running")
        settled(seat)
        await shows("halted")


async def test_other_states(tmp_path, looks_as_before):
    async with at_the_deals(tmp_path) as seat:
        world = seat.world

        async def shows(name, keys=""):
            seat.type(keys, gap=0.01)
            await looks_as_before(seat, name)

        await shows("parcels", f"*<enter>{HALVES}")
        await shows("principal", "<escape>-<end><enter>abc101=12@4101 abc102")
        seat.type("<escape>")
        faults(seat).answer_legs(Answer.IGNORE)
        world.run(130, tick=5)
        world.do("assign 3 to XYZM")
        world.run(200, tick=5)
        faults(seat).report_to_us("WEAT", Side.SELL, 8, price(4100))
        world.run(45, tick=5)
        await shows("legs", ":dismiss all<enter><right>")
        world.do("allocate 1 ABC101=60 ABC102=40")
        settled(seat)
        await shows("trace", ":trace 1<enter>")
        await shows("allocations", "<escape>:show allocations<enter>")
        await shows("clients", "<tab>/mills")
        await shows("client-form", "<escape>nDusty Acre Farms<tab>011 555 0100<tab>desk@dusty.example<tab>")
        await shows("dealers", "<escape><tab>")
        faults(seat).swallow_post_trade(2)
        world.do(f"allocate 2 {HALVES}")
        world.until(lambda: any(plan.state == "in doubt" for plan in seat.desk.plans.open.values()))
        await shows("in-doubt", "<f4>")


async def test_instructions(tmp_path, looks_as_before):
    async with at_the_deals(tmp_path, world=World().ready()) as seat:
        await looks_as_before(seat, "empty")
        for line in ("buy 300 NPN @ 351202 !", "buy 200 NPN @ 351203 !"):
            seat.world.do(line)
        seat.type("<f4>*<enter>2001=60% 2002")
        await looks_as_before(seat, "instruction")
        await enter(seat)
        seat.world.faults.bust_last_fill()
        seat.world.step()
        await looks_as_before(seat, "flagged")
