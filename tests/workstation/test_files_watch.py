"""The set in force follows the folder, and keeps to the last that was whole."""

import shutil
from decimal import Decimal

import pytest

from protocol.daily import equity
from protocol.venue.daily import files
from protocol.venue.derivatives.listings import SMALL
from tests.protocol.daily.published import Published
from tests.world import World
from workstation.files_watch import FilesWatch


class Desk:
    def __init__(self, folder):
        self.daily, self.records = folder / "daily", folder / "records"
        self.daily.mkdir()
        self.records.mkdir()

    def publish(self, lot):
        for name, data in files(Published(SMALL).change(equity.TradingParameters, lot_size=Decimal(lot)).set).items():
            (self.daily / name).write_bytes(data)

    def damage(self):
        (self.daily / "TickStructureEntries.csv").write_bytes(b'"T",0,9999,1\r\n"T",10000,99999,x5\r\n')

    def leave_only_a_note(self):
        for file in self.daily.iterdir():
            file.unlink()
        (self.daily / "README.txt").write_text("Put the files here")

    async def start(self):
        self.world = World()
        self.world.station.settings = self.world.settings._replace(records=self.records)
        self.watch = FilesWatch(self.daily, self.world.station)
        self.watch.start()
        await self.watch.keep()
        self.world.ready()

    async def look(self):
        await self.watch.look()
        await self.watch.keep()
        self.world.step()

    @property
    def lot(self):
        return self.world.desk.market.find("NPN").lot

    @property
    def notices(self):
        return " ".join(notice.text for notice in self.world.desk.unseen)


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


async def test_new_files_come_into_force_once_they_have_stopped_changing(desk):
    desk.publish(lot=10)
    await desk.start()
    desk.publish(lot=200)
    await desk.look()
    assert desk.lot == 10
    await desk.look()
    assert (desk.lot, desk.notices) == (200, "")


async def test_damage_while_running_is_named_once_and_changes_nothing(desk):
    desk.publish(lot=10)
    await desk.start()
    desk.publish(lot=200)
    desk.damage()
    for _ in range(4):
        await desk.look()
    assert desk.lot == 10
    assert desk.notices.count('TickStructureEntries.csv, line 2, tick_value "x5"') == 1
    assert "The set of 2027-01-11 stays in use." in desk.notices
    desk.publish(lot=200)
    for _ in range(2):
        await desk.look()
    assert (desk.lot, desk.world.station.files_problem) == (200, "")


@pytest.mark.parametrize(
    "harm",
    [
        Desk.damage,
        lambda desk: shutil.rmtree(desk.daily),
        lambda desk: (desk.daily / "TradingParameters.csv").unlink(),
        lambda desk: (desk.daily / "InstrumentsEquity.csv").write_bytes(b""),
        Desk.leave_only_a_note,
    ],
    ids=["damaged", "gone", "no rules", "emptied", "only a note"],
)
async def test_a_start_on_bad_files_uses_the_last_good_set_and_gives_its_date(desk, harm):
    desk.publish(lot=10)
    await desk.start()
    desk.publish(lot=200)
    harm(desk)
    for _ in range(2):
        await desk.start()
        assert desk.lot == 10
        assert "The set of 2027-01-11 stays in use." in desk.notices


async def test_a_crash_while_the_copy_was_being_replaced_leaves_the_one_before(desk):
    desk.publish(lot=10)
    await desk.start()
    (desk.records / "last-good-files-1").rename(desk.records / "last-good-files-1.old")
    desk.damage()
    await desk.start()
    assert desk.lot == 10


async def test_with_no_good_set_ever_a_share_has_a_lot_of_one_and_the_dealer_is_told(desk):
    await desk.start()
    assert desk.lot == 1
    assert "Run: highveld files fetch. No daily files are in use." in desk.notices


async def test_a_set_that_has_lost_a_file_is_used_with_a_warning(desk):
    desk.publish(lot=10)
    await desk.start()
    (desk.daily / "ExMarkers.csv").unlink()
    await desk.start()
    assert "lacks ExMarkers" in desk.notices


async def test_the_evenings_records_under_another_name_are_not_lost(desk):
    desk.publish(lot=10)
    await desk.start()
    (evening,) = desk.daily.glob("*.CD.zip")
    renamed = evening.rename(desk.daily / "evening.CD.zip")
    await desk.start()
    assert desk.notices == ""
    renamed.unlink()
    await desk.start()
    assert "lacks evening.CD.zip" in desk.notices
