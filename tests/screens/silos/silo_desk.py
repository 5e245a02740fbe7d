"""A seat on the Silos screen, with the practice exchange's opening certificates.

ABC103 is short 20 WMAZ MAR27 and covered, and ABC104 short 30 with 18 verified. The house holds 700204 (10 contracts)
and 700211 (5) at REITZ.
"""

from contextlib import asynccontextmanager

from protocol.venue.nutron.parameters import FULLY_STOCKED
from tests.screens.deals.back_office import stocked_world
from tests.screens.seat import HOME, seated

REITZ = "WMAZ-REITZ-WM1-ZA"
HEADING = "certificate,contract,client,silo,grade,origin,quantity,issued,paid\n"


def silo_world(folder):
    world = stocked_world(FULLY_STOCKED)
    world.station.tender_files.folder = folder
    world.until(lambda: world.station.has_silos)
    world.station.see_notices(len(world.desk.unseen))
    return world


@asynccontextmanager
async def at_the_silos(folder, size=HOME):
    async with seated(silo_world(folder), size) as seat:
        seat.type("<f5>")
        await seat.drawn()
        yield seat


def press(seat, keys):
    """After a pause, so that the keys are no part of a word."""
    seat.world.step(1.1)
    seat.type(keys)


def sheet(path, numbers, silo="REITZ"):
    rows = (f"{number},WMAZ,ABC101,{silo},WM1,ZA,2,2026-12-01,2027-03-01\n" for number in numbers)
    path.write_text(HEADING + "".join(rows))
    return path
