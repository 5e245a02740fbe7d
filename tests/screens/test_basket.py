"""The review table: only an Enter that answers it releases anything."""

import pytest

from tests.screens.seat import SMALL, seated
from tests.world import World

BIDS = "".join(f"buy 10 NPN @ {351_100 - row}\n" for row in range(12))


async def pasted(seat, text):
    seat.workspace.paste(text)
    await seat.read()
    seat.world.step()
    await seat.drawn()


async def enter(seat):
    seat.type("<enter>", gap=0.5)
    await seat.wait(0.2)
    seat.world.run(1)


async def test_no_enter_that_came_with_a_paste_or_is_held_releases_it(seat):
    await pasted(seat, BIDS)
    seat.type("<enter>")
    await seat.wait(0.2)
    seat.type("<enter>" * 4, gap=0.03)
    await seat.wait(0.5)
    seat.type("x<enter>")
    await seat.wait()
    assert seat.sent() == []
    await enter(seat)
    assert len(seat.sent()) == 12
    assert "Released: 12 of 12 went." in await seat.text()


async def test_esc_and_kill_stop_the_rest_and_the_table_says_which_went(looks_as_before):
    async with seated(World(more="[limits]\nmax_orders_a_minute = 5").ready(), SMALL) as seat:
        seat.type(":")
        await pasted(seat, BIDS)
        await enter(seat)
        seat.type("<f2>")
        assert "sent 5 of 12" in await seat.text()
        seat.type("<escape>:basket<enter>")
        await looks_as_before(seat, "stopped")
        await enter(seat)
        seat.type("<ctrl+r>")
        assert "release 7 orders" in await seat.text()
        await enter(seat)
        seat.type("<f12>")
        assert "The kill switch was pressed." in await seat.text()
        assert len(seat.sent()) == 5


async def test_load_names_each_bad_row_and_releases_nothing(grain, tmp_path, looks_as_before):
    seat = grain
    rows = ["Side,Qty,Symbol,Price", "buy,100,NPN,351100", "sell,2000,SOL,R118.30", "buy,50,AGL,609.90", "s,5,NPM,1"]
    (tmp_path / "pension.csv").write_text("\n".join(rows))
    seat.type("<f4>:load<enter>")
    assert "CSV or xlsx file" in await seat.text()
    seat.type(f"<escape>:load {tmp_path / 'pension.csv'}<enter>")
    await seat.read()
    seat.type("<f2>:basket<enter>")
    await looks_as_before(seat, "refused")
    await enter(seat)
    assert seat.sent() == []


async def test_a_table_that_is_brought_back_is_checked_afresh_and_a_late_enter_only_checks(seat):
    await pasted(seat, "buy 1 NPN @ 351201\nbuy 2 NPN @ 351201")
    seat.type("<escape>")
    seat.world.do("sell 2500 NPN @ 351200 !")
    seat.type(":basket<enter>", gap=0.2)
    assert "with a warning" in await seat.text()
    seat.backed_up = True
    await enter(seat)
    await seat.wait(3)
    seat.backed_up = False
    await seat.wait(0.2)
    assert len(seat.sent()) == 1


async def test_cancelling_its_group_in_the_blotter_stops_the_rest():
    async with seated(World(more="[limits]\nmax_orders_a_minute = 1").ready(), SMALL) as seat:
        await pasted(seat, BIDS)
        await enter(seat)
        seat.type("<f2>:show groups<enter>")
        await seat.wait()
        seat.type("c<enter>", gap=0.2)
        assert seat.world.station.basket.was_stopped


@pytest.mark.parametrize("keys", ["a<enter>", ":show groups<enter><enter>"])
async def test_one_esc_stops_the_rest_from_an_armed_ladder_or_an_open_group(keys):
    async with seated(World(more="[limits]\nmax_orders_a_minute = 1").ready(), SMALL) as seat:
        await pasted(seat, BIDS)
        await enter(seat)
        seat.type(f"<f2>{keys}")
        assert seat.trade.armed or seat.workspace.page.takes_escape
        seat.type("<escape>")
        assert (seat.world.station.basket.was_stopped, seat.trade.armed) == (True, False)
