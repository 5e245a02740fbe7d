"""Ladders, sizes, the theme and the open watchlist come back as they were left."""

from protocol.venue.nutron.listings import CONTRACTS, WMAZ
from screens.layout import Layout, Named, Placed
from tests.screens.seat import Remembered, grain_world, seated
from tests.world import World


def symbols(seat):
    return [pane and seat.desk.market[pane.key].symbol for pane in seat.trade.panes[:3]]


def named(world, name):
    return Named.of(world.desk.market.find(name))


async def test_the_screens_come_back_as_left_but_for_the_account_and_the_arming():
    lists = Remembered()
    lists.lists = {"Shares": ["NPN"], "Grain": []}
    async with seated(watchlists=lists) as seat:
        seat.type("<tab>/npn<enter>2k<up>20=:ticks 5<enter>f<ctrl+u>1002<enter>:theme light<enter><f6><right>")
        before, layout = symbols(seat), seat.app.as_left()
        assert seat.pane.account == "1002"
    async with seated(watchlists=lists, layout=layout) as seat:
        assert (symbols(seat), seat.trade.active, seat.app.theme) == (before, 1, "light")
        assert (seat.pane.quantity, seat.pane.compact, seat.pane.ticks_a_row) == ("20", True, 5)
        assert (seat.pane.account, seat.trade.armed, seat.stage.staged) == ("1001", False, None)
        assert seat.app.as_left() == layout
        seat.type("<f6>")
        assert "▸Grain" in await seat.text()


async def test_a_size_belongs_to_its_instrument_and_only_a_whole_and_sensible_one_is_kept():
    async with seated(grain_world()) as seat:
        seat.type("500/wmaz mar27<enter>")
        assert seat.pane.quantity == ""
        seat.type("/npn<enter>")
        assert seat.pane.quantity == "500"
        for typed in ("7", "<up>2.<up>", "900k<up>"):
            seat.type(typed)
            assert seat.app.as_left().sizes == {named(seat.world, "NPN"): 500}


async def test_a_ladder_waits_for_its_instrument_and_gives_way_if_that_has_gone():
    listed = grain_world()
    maize, naspers = named(listed, "WMAZ MAR27"), named(listed, "NPN")
    expired = Named(maize.key.replace("27", "26") + "X", "WMAZ DEC26")
    reissued = Named(naspers.key, "OLD")
    ladders = {0: Placed(expired), 1: Placed(named(listed, "SOL")), 2: Placed(reissued), 7: Placed(naspers)}
    layout = Layout(ladders, active=7, sizes={expired: 7, reissued: 9})
    world = World(contracts=[each for each in CONTRACTS if each.product == WMAZ])
    async with seated(world, layout=layout) as seat:
        assert "Waiting for SOL to be listed" in await seat.text()
        assert (symbols(seat), seat.app.as_left().ladders) == ([None] * 3, ladders)
        world.ready()
        await seat.drawn()
        assert symbols(seat)[:2] == ["WMAZ MAR27", "SOL"]
        assert "is no longer listed" in seat.said
        assert [pane.quantity for pane in seat.trade.panes[:3]] == ["5", "100", "5"], "practice's own sizes"
        assert (seat.trade.active, seat.app.as_left().ladders[7]) == (2, Placed(naspers))
