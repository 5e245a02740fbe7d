"""Groups in the Blotter, and flattening from the screens."""

from protocol.desk import groups
from protocol.desk.tables import TABLES
from tests.screens.seat import SMALL, seated

LINES = (
    "buy 100 NPN @ 351201 ref PENSION7",
    "buy 50 NPN @ 351100 ref pension7",
    "sell 20 NPN @ 351200 ref PENSION7",
    "sell 70 NPN @ 351300 ref PENSION7",
    "buy 10 NPN @ 351000 ref PENSION77",
    "buy 11 NPN @ 351000",
)


async def test_a_group_is_added_up_opened_and_cancelled_apart_from_any_other(looks_as_before):
    async with seated(size=SMALL) as seat:
        for line in LINES:
            seat.world.do(line)
        columns = ("ref", "side", "quantity", "done", "working", "average", "value", "ref_value")
        assert [tuple(map(row.get, columns)) for row in TABLES["groups"].rows(seat.desk)] == [
            ("PENSION7", "buy", 150, 100, 50, "351201", "351201.00", "421441.00"),
            ("PENSION7", "sell", 90, 20, 70, "351200", "70240.00", "421441.00"),
            ("PENSION77", "buy", 10, 0, 10, None, "0.00", "0.00"),
        ]
        seat.type(":show groups<enter><down>")
        await looks_as_before(seat, "groups")
        seat.type("<down><enter>")
        assert [order.number for order in seat.workspace.page.table.items] == [2, 1]
        seat.type("C<enter>", gap=0.2)
        assert list(seat.desk.blotter.live) == [4, 5, 6]
        seat.type("<escape><up>c", gap=0.2)
        await seat.wait(0.5)
        assert list(seat.desk.blotter.live) == [4, 5, 6]
        seat.type("<enter>")
        assert list(seat.desk.blotter.live) == [5, 6]
        seat.world.faults.bust_last_fill()
        await seat.wait(0.1)
        assert (await seat.row("PENSION7 ", "sell")).split()[-4:-1] == ["0", "0", "R0.00"]


async def test_sums_that_take_several_frames_are_not_shown_half_made(seat, monkeypatch):
    monkeypatch.setattr(groups, "_RUN", 1)
    monkeypatch.setattr(groups, "_SLICE", 1)
    for line in LINES:
        seat.world.do(line)
    seat.type(":show groups<enter>")
    table = seat.workspace.page.table
    assert not table.items
    for _ in LINES:
        seat.workspace.draw()
    assert [group.orders for group in table.items] == [1, 4, 2, 2]


async def test_flatten_waits_for_enter_from_the_line_the_ladder_and_the_blotter(seat, looks_as_before):
    seat.world.do("buy 100 NPN @ 351201")
    for keys in (":flatten NPN !<enter>", "<f3><tab><tab>F", "<f2>a<enter>F"):
        seat.type(f"<escape>{keys}", gap=0.2)
        await seat.wait(0.5)
        assert seat.stage.staged.review.headline.startswith("SELL 100 NPN @ 351200")
        assert len(seat.sent()) == 1
    await looks_as_before(seat, "flatten")
    seat.world.faults.bust_last_fill()
    seat.world.step()
    seat.type("<enter>")
    assert "was long 100 and is now flat" in seat.said
    assert len(seat.sent()) == 1
