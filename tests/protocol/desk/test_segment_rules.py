"""Orders that the daily files say the exchange would refuse are refused here first."""

from datetime import date, time
from decimal import Decimal

import pytest

from protocol.daily import equity
from protocol.daily.almanac import FiledAlmanac
from protocol.desk import grammar
from protocol.desk.tables import TABLES
from protocol.model.price import price
from protocol.venue.listings import SHARES
from tests.protocol.daily.published import Published
from tests.world import World


def ticked(*bands, decimals=0):
    rows = [
        equity.TickStructureEntry(table_id="T", min_value=Decimal(low), tick_value=Decimal(tick)) for low, tick in bands
    ]
    published = (
        Published().put(equity.TickStructureEntry, *rows).change(equity.TradingParameters, tick_structure_id="T")
    )
    return published.put(equity.TickStructure, equity.TickStructure(table_id="T", decimals=decimals))


def on(published):
    return World(files=published.set).ready()


def review(world, line):
    return world.station.review(grammar.parse(line, world.desk).command)


def test_the_tick_is_the_one_for_the_orders_own_price():
    world = on(ticked((0, 5), (350_000, 50)))
    assert review(world, "buy 100 NPN @ 349995").refusal is None
    assert review(world, "buy 100 NPN @ 349997").refusal == "349997 is off the tick of 5. Use 349995 or 350000."
    assert review(world, "buy 100 NPN @ 350005").refusal == "350005 is off the tick of 50. Use 350000 or 350050."
    assert "off the tick" in review(world, "buy 100 NPN @ 352000 stop 351995").refusal
    world.do("buy 100 NPN @ 349995")
    assert "off the tick" in review(world, "amend 1 @ 350005").refusal


def test_an_irregular_tick_takes_a_price_with_just_so_many_decimals():
    world = on(ticked((0, 5), decimals=2))
    refused = [bool(review(world, f"buy 100 NPN @ {at}").refusal) for at in ("350000.25", "350000.2", "350002")]
    assert refused == [False, True, True]


@pytest.mark.parametrize(
    ("parameters", "line", "words"),
    [
        ({"lot_size": Decimal(100)}, "buy 250 NPN @ 351000", "lots of 100, and 250 is not a multiple. Use 200 or 300."),
        ({"lot_size": Decimal("2.5")}, "buy 3 NPN @ 351000", "lots of 5"),
        ({"minimum_size": Decimal(50)}, "buy 49 NPN @ 351000", "a minimum of 50"),
        ({"max_qty": Decimal(200)}, "buy 201 NPN @ 351000", "a maximum of 200"),
        ({"max_qty": Decimal(0)}, "buy 1 NPN @ 351000", "takes no orders today"),
        ({"iceberg_orders": 0}, "buy 200 NPN @ 351000 show 100", "takes no icebergs"),
        ({"stop_orders": 0}, "buy 100 NPN @ 352000 stop 351900", "takes no stop limit orders"),
        ({"market_orders": 0}, "buy 100 NPN market", "takes no market orders"),
        ({"market_orders": 0}, "buy 100 NPN market stop 351900", "takes no stop orders"),
        ({"market_orders_in_auction": 0}, "buy 100 NPN market atc", "no market orders in an auction"),
        ({"pegged_orders": 0}, "buy 2000 NPN peg mid min 1000", "takes no pegged orders"),
        ({"max_order_duration": 10}, "buy 100 NPN @ 351000 gtd 2027-01-25", "The latest date is 2027-01-22."),
        ({"gtd_orders": 0}, "buy 100 NPN @ 351000 gtd 2027-01-25", "takes no good till date orders"),
        ({"gtt_orders": 0}, "buy 100 NPN @ 351000 gtt 15:00", "takes no good till time orders"),
        ({"gfa_policy": 2}, "buy 100 NPN @ 351000 gfa", "takes no next auction orders"),
        ({"gfx_policy": 2}, "buy 100 NPN @ 351000 gfx", "takes no intraday auction orders"),
        *(({f"{lasts}_orders": 0}, f"buy 100 NPN @ 351000 {lasts}", "takes no") for lasts in ("ioc", "fok", "gtc")),
        *(({f"{lasts}_orders": 0}, f"buy 100 NPN @ 351000 {lasts}", "takes no") for lasts in ("opg", "atc", "cpx")),
    ],
)
def test_what_a_segment_bars_is_refused_from_the_moment_that_its_files_come(parameters, line, words):
    world = World(files=True, listings=SHARES[:1]).ready()
    assert review(world, line).refusal is None
    world.station.use_files(FiledAlmanac(Published().change(equity.TradingParameters, **parameters).set))
    world.step()
    assert words in review(world, line).refusal


def test_sizes_at_the_bounds_are_taken_and_a_cancel_is_never_refused():
    world = on(Published().change(equity.TradingParameters, minimum_size=Decimal(50), max_qty=Decimal(200)))
    orders = [world.do(f"buy {size} NPN @ 351000") for size in (50, 200)]
    world.station.use_files(FiledAlmanac(Published().change(equity.TradingParameters, max_qty=Decimal(0)).set))
    world.do("cancel all")
    assert [order.state for order in orders] == ["cancelled", "cancelled"]


def test_a_hidden_order_meets_the_minimum_reserve():
    assert "trades 1 000 at least" in review(on(Published()), "buy 2000 NPN peg mid min 999").refusal


def test_a_share_in_a_foreign_currency_cannot_be_valued():
    world = on(Published().change(equity.EquityInstrument, trading_currency="USD"))
    assert "priced in USD" in review(world, "buy 1 NPN @ 351000").refusal


def test_another_shares_row_is_not_taken_for_its_id_alone():
    published = ticked((0, 50)).change(equity.EquityInstrument, lambda row: row.symbol == "NPN", symbol="XYZ", isin="")
    world = on(published)
    assert (world.desk.market.find("NPN").tick, world.desk.market.find("SOL").tick) == (price(1), price(50))


def day(when, **values):
    return equity.CalendarEntry(
        table_id=next(iter(Published().set[equity.Market])).calendar_id, calendar_date=when, **values
    )


def test_an_expiry_on_a_holiday_is_refused_with_the_trading_days_around_it():
    world = on(Published().add(day(date(2027, 1, 29), description="Election", trading_allowed=0)))
    assert review(world, "buy 100 NPN @ 351000 gtd 2027-01-29").refusal == (
        "2027-01-29 is a holiday (Election), with no trading. Use 2027-01-28 or 2027-02-01."
    )


def test_an_order_that_ends_sooner_than_it_says_is_spelt_out():
    early = (day(date(2027, 1, number), trading_allowed=1, early_close=1) for number in (12, 14))
    world = on(Published().add(*early).change(equity.Market, early_end_time=time(12)))
    notes = [
        review(world, f"buy 100 NPN @ 351000 {lasts}").particulars[-1]
        for lasts in ("gtd 2027-01-31", "gtd 2027-01-14", "gtt 15:00", "gtt 11:00")
    ]
    assert notes == [
        "its last trading day is Fri 29 Jan",
        "the market closes early, at 12:00 that day",
        "the market closes early, at 12:00 today",
        "agency",
    ]


def test_show_instruments_gives_the_tick_at_the_market_and_finds_a_sector():
    published = ticked((0, 5), (350_000, 50)).change(equity.EquityInstrument, security_description="A long name")
    world = on(
        published.put(equity.SectorInstrument, equity.SectorInstrument(instrument_id=1042, trading_sector_name="Media"))
    )
    world.do("buy 1 NPN market")
    (row,) = TABLES["instruments"].rows(world.desk, "media")
    assert (row["symbol"], row["name"], row["tick"], row["sector"]) == ("NPN", "A long name", "50", "Media")
