"""A desk that holds shares, currency futures and options, and maize, on a day with the exchange's files."""

from protocol.venue.derivatives.listings import SMALL as CURRENCIES
from tests.screens.seat import grain_world

TRADES = (
    "buy 300 NPN @ 351202 !",
    "sell 100 NPN @ 351200 !",
    "sell 2k SOL @ 11839 for 1002 !",
    "buy 10 USDZAR MAR27 @ 18.5002 !",
    "sell 6 USDZAR JUN27 @ 18.6498 !",
    "buy 5 USDZAR MAR27 18.5 P @ 0.4213 !",
    "buy 5 WMAZ MAR27 @ 3593.20 !",
    "sell 2 WMAZ MAY27 @ 3593 !",
    "buy 1 WMAZ MAR27 3600 C @ 130 !",
    "buy 2500 NPN @ 349000 !",
)


def risk_world(trades=TRADES, **options):
    world = grain_world(**{"files": True, "derivatives": CURRENCIES} | options)
    for line in trades:
        world.do(line)
    world.station.see_notices(len(world.desk.unseen))
    return world
