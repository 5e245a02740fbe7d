"""The daily files on Markets, on System and in the status bar."""

from datetime import date

import pytest

from protocol.model.almanac import Almanac, Marker, Rules, ShareFacts, Turnover, Warrant
from protocol.model.price import price
from protocol.venue.derivatives.listings import SMALL as CURRENCIES
from tests.screens.seat import HOME, SMALL, seated
from tests.world import World

DAMAGE = 'TickStructures.csv, line 2, max_value "x": it is not a number.'
SCENES = {
    "totals": ":show statistics<enter>",
    "week": "<right><right>",
    "rates": "<tab>",
    "share": "<tab>",
    "curve": "<tab>",
    "files": ":show files<enter>",
}


class Made(Almanac):
    day = date(2027, 1, 11)
    taken = 0

    def statistics(self, period):
        for number in range(50_000):
            self.taken += 1
            yield Turnover(f"C{number}", 1, number, None, 0)

    def share(self, instrument):
        warrant = Warrant("American call", "SOL", price(12_000), date(2027, 6, 1), "100:1", None, None)
        markers = (Marker("XD", "Ex dividend"), Marker("XR", "Ex rights", last=date(2027, 1, 8)))
        return ShareFacts(Rules("ZA01", least=10, most=5000), markers=markers, sectors=("Energy",), warrant=warrant)


@pytest.mark.parametrize("size", [HOME, SMALL], ids=["120x36", "80x24"])
async def test_looks(size, looks_as_before):
    async with seated(World(files=True, derivatives=CURRENCIES).ready(), size) as seat:
        for name, keys in SCENES.items():
            seat.world.station.files_problem = DAMAGE * (name == "files")
            seat.type(keys)
            await looks_as_before(seat, name)


async def test_with_no_files_each_list_says_how_to_get_them_and_nothing_is_alarmed(seat):
    for table in ("statistics", "rates", "closeouts", "indices", "files"):
        seat.type(f":show {table}<enter>")
        text = await seat.text()
        assert "run: highveld files fetch" in text, table
        assert "!" not in text


async def test_a_long_list_is_read_a_slice_a_frame_and_searched_while_it_comes(seat):
    seat.desk.market.almanac = almanac = Made()
    seat.type(":show statistics month c49999<enter>")
    assert 0 < almanac.taken <= 1000
    view = seat.workspace.page.view
    while almanac.taken < 50_000:
        view.refresh()
    assert (await seat.row("▸C49999")).split()[1:-1] == ["1", "49", "999", "0"]
    seat.type("/<escape>")
    assert await seat.row("▸month", "50 000")
    assert almanac.taken == 50_000


async def test_a_shares_panel_has_its_terms_and_only_the_markers_in_force(seat):
    seat.desk.market.almanac = Made()
    seat.type("<f6>")
    text = await seat.text()
    for words in ("XD     Ex dividend", "American call warrant on", "100:1", "sector Energy", "10 to 5 000"):
        assert words in text
    assert "XR" not in text


async def test_the_files_stand_in_only_for_what_the_feed_has_not_given():
    world = World(files=True, derivatives=CURRENCIES).ready()
    statistics = world.book("USDZAR MAR27 18.5 C").statistics
    statistics.greeks = statistics.volatility = statistics.open_interest = None
    put = world.book("USDZAR MAR27 18.5 P").statistics
    put.greeks = None
    async with seated(world) as seat:
        seat.type("<f6><tab><tab>")
        row = (await seat.row("C◂")).strip("│▸ ").split()
        assert (row[:2], row[-2:]) == (["*14.0%", "*0.4208"], ["*0.4208", "14.0%"])
        assert await seat.row("open interest *24 300")
        assert await seat.row("* from the files of 2027-01-11")


async def test_old_or_damaged_files_stay_in_the_status_bar_with_the_date_in_use():
    async with seated(World(files=True).ready(), SMALL) as seat:
        station, almanac = seat.world.station, seat.desk.market.almanac
        seat.world.do("buy 10 NPN @ 351201")
        assert "files" not in (await seat.drawn())[-1]
        almanac.day = date(2027, 1, 8)
        assert "! OLD files of 2027-01-08" in (await seat.drawn())[-1]
        station.files_problem = DAMAGE
        assert "! bad files, using OLD 2027-01-08" in (await seat.drawn())[-1]
        seat.type("<f9>f")
        assert await seat.row("is OLD: today needs 2027-01-11")
        assert await seat.row(DAMAGE)
        seat.desk.market.almanac = Almanac()
        seat.type("f")
        assert "Audit trail" in await seat.text()
        assert "! no daily files" in (await seat.drawn())[-1]


async def test_system_says_what_a_currency_record_holds():
    async with seated(World(files=True, derivatives=CURRENCIES).ready(), SMALL) as seat:
        seat.type(":show files<enter>")
        await seat.drawn()
        seat.type("<end>")
        assert await seat.row("ICD 01 margin requirements")
