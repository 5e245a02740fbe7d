"""How every screen and dialog looks. `make snapshots` accepts a change; open the SVG files to judge it first."""

import pytest

from protocol.model.instrument import Phase
from tests.screens.seat import HOME, SMALL, grain_world, seated
from tests.world import World
from workstation.store.journal import Journal

MORNINGS_WORK = (
    "buy 300 NPN @ 351202 !",
    "sell 2k SOL @ 11839 for 1002 !",
    "buy 50 AGL @ 60990 gtc",
    "cancel 3",
    "sell 200 NPN @ 351203",
    "buy 5k SOL @ 11837 show 1k ref PENSION7",
    "buy 500 NPN @ 351197",
    "amend 6 @ 351198",
)
SCENES = {
    "trade": "<down>250b",
    "line": ":sell 2k sol @ R118.30 gtd 2027-01-29",
    "account": "f",
    "ticket": "tb<tab><tab>s<right><tab><tab>351205",
    "search": "/s",
    "palette": "<ctrl+p>",
    "help": "?",
    "quit": "<ctrl+q>",
    "orders": "<f3><home>",
    "fills": "<tab>",
    "positions": "<tab>",
    "system": "<f9>",
}
GRAIN_WORK = (
    "buy 5 WMAZ MAR27 @ 3593.20",
    "buy 3 WMAZ MAR27 @ 3592.60",
    "sell 4 WMAZ MAR27 @ 3593.80",
    "hold 3",
    "buy 2 WMAZ MAR27 follow @ 3580",
    "sell 2 WMAZ MAR27/MAY27 @ 0.40",
)
GRAIN_SCENES = {
    "grain": "<left><down>b",
    "iceberg": "tb<tab><tab>i<tab><tab>2",
    "watchlist": "<f6>",
    "futures": "<tab>",
    "options": "<tab><down> ",
    "spreads": "<tab> ",
    "news": "<tab>",
    "close-out": "<tab>",
}


@pytest.fixture
def world(monkeypatch):
    monkeypatch.setattr(Journal, "tag", lambda journal: "TAG00")
    world = World().ready()
    for line in MORNINGS_WORK:
        world.run(1, tick=0.5)
        world.do(line)
    return world


@pytest.mark.parametrize("size", [HOME, SMALL], ids=["120x36", "80x24"])
async def test_screens(world, size, looks_as_before):
    async with seated(world, size) as seat:
        for name, keys in SCENES.items():
            seat.type(keys)
            await looks_as_before(seat, f"{name}-{size[0]}x{size[1]}")
            seat.type("<escape>")


@pytest.mark.parametrize("size", [HOME, SMALL], ids=["120x36", "80x24"])
async def test_grain(monkeypatch, size, looks_as_before):
    monkeypatch.setattr(Journal, "tag", lambda journal: "TAG00")
    world = grain_world()
    world.exchange.commodities.faults.run_close_out(1)
    for line in GRAIN_WORK:
        world.run(1, tick=0.5)
        world.do(line)
    async with seated(world, size) as seat:
        for name, keys in GRAIN_SCENES.items():
            seat.type(keys)
            await looks_as_before(seat, f"{name}-{size[0]}x{size[1]}")
            seat.type("<escape>")
        world.exchange.commodities.faults.fail_shard(1)
        seat.type("<tab>" * 4)
        await looks_as_before(seat, f"shard-down-{size[0]}x{size[1]}")


async def test_themes(world, looks_as_before):
    async with seated(world) as seat:
        for theme in ("light", "contrast"):
            seat.type(f":theme {theme}<enter><up>s")
            await looks_as_before(seat, theme)


async def test_states(world, looks_as_before):
    async with seated(world, SMALL) as seat:
        seat.type("a<enter>")
        await looks_as_before(seat, "armed")
        world.faults.change_phase("NPN", Phase.VOLATILITY_AUCTION)
        world.step()
        world.do("buy 700 NPN market !")
        await seat.wait()
        await looks_as_before(seat, "auction")
        world.faults.silence_lines(60)
        world.until(lambda: seat.pane.book.stale)
        await looks_as_before(seat, "stale")
        world.ready()
        world.faults.suspend_partition()
        world.step()
        seat.type(":dismiss all<enter><f12>")
        await seat.wait()
        await looks_as_before(seat, "killed")
        await seat.pilot.resize_terminal(40, 8)
        await looks_as_before(seat, "too-small")
