"""Alerts on the ladder and in their table, and the bell."""

from collections import Counter

from protocol.desk.notices import Occasion
from screens.bell import Bell
from tests.screens.seat import SMALL, seated


async def test_an_alert_is_marked_listed_rung_and_deleted(tmp_path, looks_as_before):
    async with seated(size=SMALL) as seat:
        seat.world.station.alerts_path, rung = tmp_path / "alerts.toml", []
        seat.app.bell = lambda: rung.append(1)
        seat.type(":alert NPN above 351204<enter>:alert NPN position flat<enter>")
        assert [price for price, row in (await seat.ladder()).items() if "♪" in row] == [351204]
        seat.workspace._next_frame()
        assert rung == [1]
        seat.type(":alert pnl below -50k<enter>:show alerts<enter>")
        await looks_as_before(seat, "alerts")
        seat.type("-<enter>")
        assert seat.said == "Deleted alert 1: NPN at or above 351204."
        assert "♪" not in await seat.text()


def test_the_bell_rings_once_for_a_burst_of_one_kind_and_never_for_one_turned_off():
    occasions = Counter()
    bell = Bell(occasions, (Occasion.FILL, Occasion.LOST_LINK))

    def rings(occasion, now):
        occasions[occasion] += 1
        return bell.is_due(now)

    assert [half / 2 for half in range(24) if rings(Occasion.FILL, half / 2)] == [0, 10]
    assert rings(Occasion.LOST_LINK, 11.6)
    assert not rings(Occasion.REFUSAL, 20)
    assert rings(Occasion.FILL, 21)
