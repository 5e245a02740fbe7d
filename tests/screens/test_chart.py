"""The chart of a day, with the dealer's own fills on it."""

import pytest

from protocol.model.price import price
from protocol.model.trades import Print, TradeKind
from tests.screens.seat import HOME, SMALL, grain_world, seated
from tests.world import World

NINE = 9 * 3600


def morning():
    """NPN trades each minute from nine, and the dealer buys 100 at 10:42."""
    world = World().ready()
    world.book("NPN").tape.merge(
        [
            Print(
                NINE + second,
                price(351_100 + second // 60 + second * 7 % 23),
                10 + second % 90,
                second,
                TradeKind.VISIBLE,
            )
            for second in range(0, 6000, 13)
        ]
    )
    world.do("buy 100 NPN market")
    return world


@pytest.mark.parametrize("size", [HOME, SMALL], ids=["120x36", "80x24"])
async def test_a_ladders_chart_marks_a_fill_and_reads_out_its_candle(size, looks_as_before):
    async with seated(morning(), size) as seat:
        seat.type("g")
        assert await seat.row("10:42", "bought 100 @ 351201")
        await looks_as_before(seat, f"chart-{size[0]}")
        seat.type("<home>")
        assert await seat.row(" 09:00  O 351100")


async def test_zooming_changes_the_span_of_a_candle_and_space_fits_the_day_again():
    async with seated(morning()) as seat:
        seat.type(":chart npn<enter>")
        assert await seat.row("Chart NPN", "1 min a candle")
        for keys, span in (("++", "15 s"), (" ", "1 min"), ("-", "2 min")):
            seat.type(keys)
            assert await seat.row("Chart NPN", f"{span} a candle")


async def test_a_grain_contract_is_charted_from_its_daily_trend_without_a_ladder():
    async with seated(grain_world()) as seat:
        assert not seat.world.book("WEAT MAY27").tape
        seat.type(":chart weat may27<enter>")
        await seat.wait()
        assert await seat.row("  O ", "  vol ")


async def test_a_symbol_that_starts_with_g_closes_the_chart_and_sends_nothing():
    async with seated() as seat:
        seat.type("gbs<enter>", gap=0.05)
        assert (seat.workspace.dialog, seat.sent()) == (None, [])


async def test_a_stale_book_says_so_on_its_chart():
    async with seated(morning()) as seat:
        seat.type("g")
        seat.world.book("NPN").trusted = False
        assert await seat.row("Chart NPN", "STALE")
