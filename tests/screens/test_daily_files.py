"""What the daily files do to the ladder, the ticket and the search."""

from datetime import date, time
from decimal import Decimal

from protocol.daily import currency, equity
from protocol.model.price import SCALE
from protocol.model.terms import Side
from protocol.venue.daily.calendar import CALENDAR
from protocol.venue.derivatives.listings import SMALL
from protocol.venue.listings import SHARES
from protocol.venue.restricted import RESTRICTED
from tests.protocol.daily.published import Published
from tests.screens.seat import seated
from tests.world import World


def restricted():
    return World(files=True, listings=(*SHARES[:2], SHARES[4], *RESTRICTED)).ready()


def rows(seat):
    return [price // SCALE for price in seat.pane.prices(seat.desk.market[seat.pane.key], ())]


async def test_a_ladders_rows_and_keys_follow_the_tick_table(looks_as_before):
    async with seated(restricted()) as seat:
        seat.type("/kwl<enter>")
        await seat.wait()
        at = rows(seat).index(1000)
        assert rows(seat)[at - 2 : at + 3] == [1010, 1005, 1000, 999, 998]
        seat.pane.cursor = 1010 * SCALE
        seat.type("200s<enter>")
        seat.type("<shift+up>")
        assert seat.desk.blotter.orders[1].terms.price == 1015 * SCALE
        seat.type("<down>" * 4)
        assert seat.cursor == 999
        assert await seat.row("KWL Karoo Wool", "SOL XD Sasol")
        seat.type("t")
        await looks_as_before(seat, "a ticket shaped by its segment")


async def test_a_ticket_offers_only_what_the_segment_takes():
    async with seated(restricted()) as seat:
        seat.type("/tgt<enter>")
        await seat.wait()
        seat.type("t<tab>")
        text = await seat.text()
        assert "lots of 100, 200 to 50 000" in text
        assert "XR " in await seat.row("│", " · R ")
        assert not any(word in text for word in ("pegged", "stop limit", "iceberg"))


async def test_orders_between_the_ticks_of_old_files_are_never_hidden():
    published = Published().change(equity.TickStructureEntry, tick_value=Decimal(1000))
    async with seated(World(files=published.set).ready()) as seat:
        best = seat.world.book("NPN").best(Side.BUY)
        assert best // SCALE in await seat.ladder()
        seat.type("=")
        assert "between ticks" in seat.said
        assert best // SCALE in await seat.ladder()


async def test_search_finds_names_sectors_indices_and_a_warrants_terms(looks_as_before):
    async with seated(restricted()) as seat:
        for typed, symbol in [("pulp", "TGT"), ("banks", "SBK"), ("american call 360000", "NPNHVA")]:
            seat.type(f"/{typed}<enter>")
            assert seat.desk.market[seat.pane.key].symbol == symbol
        seat.type("/top 40")
        await looks_as_before(seat, "search by index")
        seat.type("<down><enter><enter>")
        assert seat.desk.market[seat.pane.key].symbol == "TOPHVP"


async def test_an_early_close_shows_all_day():
    today = equity.CalendarEntry(table_id=CALENDAR, calendar_date=date(2027, 1, 12), trading_allowed=1, early_close=1)
    published = Published().add(today).change(equity.Market, early_end_time=time(12))
    async with seated(World(files=published.set).ready()) as seat:
        assert "closes 12:00" in (await seat.drawn())[0]


async def test_a_staged_order_shows_its_change_in_margin():
    array = {f"risk_scenario_{number}": Decimal(-900) for number in range(1, 19)}
    published = Published(SMALL).change(currency.RiskParameters, **array)
    async with seated(World(files=published.set, derivatives=SMALL).ready()) as seat:
        seat.type("/usdzar mar27<enter>")
        await seat.wait()
        seat.type("10B")
        assert "margin about +R9 000 to R9 000" in await seat.text()
