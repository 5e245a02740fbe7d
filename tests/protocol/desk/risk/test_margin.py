"""Margin, marks and the use of limits on a trading desk, from the daily files."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from protocol.daily import currency
from protocol.desk import almanac_rows, grammar
from protocol.desk.risk import rows
from protocol.desk.tables import TABLES
from protocol.model.events import OpeningPosition, PositionsOpened
from protocol.model.price import from_decimal, price
from protocol.venue.derivatives.listings import EURZAR, SMALL
from tests.protocol.daily.published import Published
from tests.world import World
from workstation.store.records import rebuild

MAR, JUN = 2001, 2002
CALL = "USDZAR MAR27 18.5 C"


def its(instrument_id):
    return lambda row: row.instrument_id == instrument_id


def array(*gains):
    return {f"risk_scenario_{n}": Decimal(gains[n - 1]) if n <= len(gains) else None for n in range(1, 21)}


def worked():
    """With the parameters of the cases in docs/risk.md."""
    published, risk = Published(SMALL), currency.RiskParameters
    published.change(risk, csmr=Decimal(90), delta=Decimal("0.5"), **array(-240, -160, -10, 280, 640))
    published.change(risk, its(MAR), **array(-900, -450, 0, 450, 900))
    return published.change(risk, its(JUN), csmr=Decimal(100), **array(-950, -475, 0, 475, 950))


def on(published, more=""):
    return World(files=published.set, derivatives=SMALL, more=more).ready()


def staged(world, line):
    change = world.station.review(grammar.parse(line, world.desk).command).margin
    return change and (change.before // price(1), change.after // price(1))


def hold(world, *positions):
    market = world.desk.market
    openings = (OpeningPosition("1001", market.find(name).key, size, price(1)) for name, size in positions)
    world.station.recorder.record(PositionsOpened("opening.csv", tuple(openings)))


def table(world, name, *columns):
    return [tuple(row[column] for column in columns) for row in TABLES[name].rows(world.desk)]


def test_fills_are_margined_by_account_with_their_calendar_offset():
    world = on(worked())
    for line in ("buy 10 USDZAR MAR27 market", "sell 10 USDZAR JUN27 market", "sell 1 USDZAR JUN27 market for 1002"):
        world.do(line)
    world.do("buy 100 NPN market")
    assert table(world, "margin", "account", "estimate", "outright", "offset") == [
        ("1001", "2400.00", "18500.00", "16100.00"),
        ("1002", "950.00", "950.00", "0.00"),
    ]
    assert table(world, "scenarios", "scenario", "loss")[:5] == list(
        enumerate(["-500.00", "-250.00", "0.00", "250.00", "500.00"], 1)
    )


def test_a_staged_order_shows_what_its_fill_would_do_to_the_margin():
    world = on(worked())
    assert staged(world, "buy 10 USDZAR MAR27 @ 18.4") == (0, 9000)
    assert staged(world, "buy 10 USDZAR MAR27/JUN27 @ -0.16") == (0, 2400)
    assert staged(world, "buy 10 NPN @ 351000") is None
    hold(world, ("USDZAR MAR27", 10))
    assert staged(world, "sell 4 USDZAR JUN27 @ 18.7") == (9000, 5960)
    assert staged(world, "sell 4 USDZAR JUN27 @ 18.7 for 1002") == (0, 3800)
    assert staged(world, "quote USDZAR MAR27 5 @ 18.4 / 5 @ 18.6") == (9000, 13_500)
    world.do("sell 2 USDZAR MAR27 @ 18.6")
    assert staged(world, "amend 1 10") == (9000, 0)


def test_the_fortnightly_requirements_serve_where_there_are_no_risk_parameters():
    published = Published(SMALL).put(currency.RiskParameters)
    world = on(published.change(currency.MarginRequirement, fixed_margin=700, spread_margin=50))
    hold(world, ("USDZAR MAR27", 10), ("USDZAR JUN27", -10), (CALL, -3))
    assert table(world, "margin", "estimate", "not_covered") == [("1000.00", [CALL])]
    review = world.station.review(grammar.parse("buy 1 USDZAR MAR27 @ 18.4", world.desk).command)
    assert review.margin.words == "margin about +R700 to R1 700 (1 not covered)"


def test_an_array_with_a_hole_in_it_is_not_believed():
    world = on(worked().change(currency.RiskParameters, risk_scenario_3=None))
    hold(world, (CALL, -3))
    assert table(world, "margin", "estimate", "not_covered") == [(None, [CALL])]
    assert staged(world, f"sell 1 {CALL} market") is None


def test_a_contract_takes_its_size_and_expiry_from_the_files_and_a_spread_follows_its_legs():
    world = on(Published(SMALL).change(currency.RiskParameters, contract_size=100, expiry_date=date(2027, 3, 12)))
    future, spread = (world.desk.market.find(name) for name in ("USDZAR MAR27", "USDZAR MAR27/JUN27"))
    assert (future.multiplier, future.expiry, spread.multiplier) == (price(100), date(2027, 3, 12), price(100))


def test_a_record_with_another_contracts_isin_is_not_used():
    world = on(Published(SMALL).change(currency.RiskParameters, contract_size=100, isin="ZAF000000000"))
    assert world.desk.market.find("USDZAR MAR27").multiplier == price(1000)


def test_a_position_is_marked_to_settlement_until_its_contract_trades():
    world = on(Published(SMALL).change(currency.MarkToMarket, its(JUN), mtm_price=Decimal("18.6123")))
    world.book("USDZAR JUN27").clear_trades()
    hold(world, ("USDZAR JUN27", 1))
    assert table(world, "positions", "mark", "mark_source") == [("18.6123", "settlement")]
    order = world.do("buy 1 USDZAR JUN27 market")
    ((mark, source),) = table(world, "positions", "mark", "mark_source")
    assert (from_decimal(mark), source) == (order.average, "live")
    world.run(0.1)
    world.fx_feed.distrust("of a test")
    assert table(world, "positions", "mark_source") == [("stale",)]


def test_the_price_in_old_files_gives_way_to_the_feeds_close():
    published = Published(SMALL).change(currency.MarkToMarket, its(JUN), mtm_price=Decimal("17"))
    published.set.day = date(2027, 1, 8)
    world = on(published)
    world.book("USDZAR JUN27").clear_trades()
    hold(world, ("USDZAR JUN27", 1))
    assert table(world, "positions", "mark", "mark_source") == [("18.648", "close")]
    assert "The set in use is of 2027-01-08" in world.desk.unseen[0].text


def test_each_limits_use_names_what_comes_nearest_to_it():
    world = on(Published(SMALL), "[limits]\nmax_position = 1000\nmax_daily_loss = 5000\nmax_order_quantity = 800")
    hold(world, ("SOL", -100))
    world.do("buy 200 NPN @ 332360")
    world.do("sell 400 SOL @ 12000")
    used = {
        row["limit"]: (row["used"], row["percent"], row["by"]) for row in rows.limits(world.desk, world.clock.now())
    }
    assert used["max_order_quantity"] == ("400", 50, "order 2, SOL")
    assert used["max_order_value"] == ("664720", 6, "order 1, NPN")
    assert used["max_position"] == ("500", 50, "1001 short SOL")
    assert used["max_orders_a_minute"] == ("2", 0, None)
    assert used["price_band_percent"][2] == "order 1, NPN"


def test_one_large_contract_is_a_spread_against_as_many_small_ones_as_make_its_size():
    maxi = array(-95_000, -47_500, 0, 47_500, 95_000)
    world = on(worked().change(currency.RiskParameters, its(JUN), contract_size=100_000, csmr=Decimal(10_000), **maxi))
    hold(world, ("USDZAR JUN27", -1))
    # The worst loss is 5 000. Then 100 legs pay 90 each, and one pays 10 000.
    assert staged(world, "buy 100 USDZAR MAR27 @ 18.5") == (95_000, 24_000)


def test_files_that_come_in_the_evening_do_not_move_the_start_of_the_days_profit():
    published = Published(SMALL)
    published.change(currency.MarkToMarket, its(MAR), mtm_price=Decimal("18.6"), previous_mtm_price=Decimal("18.4"))
    published.set.day = date(2027, 1, 12)
    future = on(published).desk.market.find("USDZAR MAR27")
    assert (future.previous_close, future.settlement) == (from_decimal("18.4"), from_decimal("18.6"))


def test_the_journal_alone_marks_an_option_priced_in_volatility_as_the_desk_does():
    products = (replace(EURZAR, months=1, levels=3),)
    published = Published(products).change(currency.MarkToMarket, its(2101), mtm_price=Decimal("19.9"))
    world = World(files=published.set, derivatives=products).ready()
    world.do("sell 2 EURZAR MAR27 20 C @ 0.12 !")
    world.station.recorder.mark_positions()
    world.step()
    key = world.desk.market.find("EURZAR MAR27 20 C").key
    assert world.desk.market.marking(key).source == "live"
    assert rebuild(world.settings, world.journal.replay()).market.mark(key) == world.desk.market.mark(key)


def test_show_files_says_what_each_currency_record_holds():
    about = {row["file"]: row["about"] for row in almanac_rows.files(on(Published(SMALL)).desk)}
    assert (about["MCD 01"], about["Markets"]) == ("settlement prices", None)
    assert all(about[layout.title] for layout in currency.LAYOUTS)
