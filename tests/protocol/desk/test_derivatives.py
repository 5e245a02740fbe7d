"""The order line, the limits and the profit, for futures, options and spreads."""

import pytest

from protocol.desk import grammar
from protocol.desk.parting import what_leaving_means
from protocol.desk.wishes import InputError
from protocol.model.price import price
from protocol.model.terms import Side
from tests.protocol.nutron.grain import Grain, gateway_text
from tests.protocol.venue.nutron.pit import LISTINGS

MARCH, MAY, SPREAD, CALL = "WMAZ MAR27", "WMAZ MAY27", "WMAZ MAR27/MAY27", "WMAZ MAR27 3600 C"


@pytest.fixture(scope="module")
def idle():
    """Shared, so nothing may be sent from it."""
    return Grain(LISTINGS).ready()


def limited(limits, section="limits"):
    return Grain(LISTINGS, more=f"[{section}]\n{limits}").ready()


def review(world, line):
    return world.station.review(grammar.parse(line, world.desk).command)


@pytest.mark.parametrize(
    ("name", "symbol"),
    [
        ("wmaz mar27", MARCH),
        ("FHR23 WMAZ", MARCH),
        ("commodities:WMAZ MAR27", MARCH),
        ("wmaz mar27 3600 c", CALL),
        ("WMAZ MAR27 3600C", CALL),
        ("WMAZ MAR27 3600 call", CALL),
        ("wmaz mar27/may27", SPREAD),
    ],
)
def test_a_contract_is_named_by_its_symbol_or_the_exchanges_name(idle, name, symbol):
    terms = grammar.parse(f"buy 5 {name} @ 100", idle.desk).command.terms
    assert idle.desk.market[terms.instrument].symbol == symbol


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("buy 5 WMAZ @ 3590", "no contract WMAZ. Listed are: WMAZ MAR27, WMAZ MAY27"),
        ("buy 5 WMAZ JUN27 @ 3590", "no contract WMAZ JUN27. Listed are: WMAZ MAR27, WMAZ MAY27"),
        ("buy 5 WMAZ MAY27/MAR27 @ 0", "no contract WMAZ MAY27/MAR27. Listed are: WMAZ MAR27/MAY27"),
        ("buy 5 WMAZ MAR27 3650 P @ 100", "no contract WMAZ MAR27 3650 P. Listed are: WMAZ MAR27 3600 C"),
        (f"buy 5 {MARCH} 3650 C @ 100", "3650"),
        (f"buy 5 {MARCH} 3600 @ 100", "3600"),
        (f"cancel {MARCH} 3650C", "3650C"),
        (f"buy 5 {MARCH} @ 359000c", "not a price"),
        ("buy 5 ALSI MAR27 @ R88450", "Write points"),
        (f"buy 5 {MARCH} follow", "There is no price"),
        (f"buy 5 {MARCH} best @ 3590", "has no price"),
        (f"buy 5 {MARCH} @ 3590 aon iceberg 2", "cannot both"),
        (f"buy 5 {MARCH} @ 3590 follow stop 3580", "Take out `stop`"),
    ],
)
def test_a_line_that_is_nearly_right_is_never_taken_for_another_contract_or_type(idle, line, words):
    with pytest.raises(InputError, match=words):
        grammar.parse(line, idle.desk)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"buy 5 {MARCH} market", "takes no market orders"),
        (f"sell 5 {MARCH} stop 3580", "no stop-loss"),
        (f"sell 5 {MARCH} @ 3579 stop 3580", "no stop-loss"),
        (f"buy 5 {MARCH} @ 3590 gtd 2027-01-29", "takes no good till"),
        (f"buy 5 {MARCH} @ 3590 gtc", "takes no good till"),
        (f"buy 5 {MARCH} @ 3590 show 2", "write `iceberg N`"),
        (f"buy 5 {MARCH} peg mid min 1", "takes no pegged"),
        (f"buy 5 {MARCH} @ 3590 eod", "eod"),
        (f"buy 5 {MARCH} @ 3590 aon ioc", "not both"),
        (f"buy 5 {MARCH} @ 3590 iceberg 6", "cannot show 6 of 5"),
        ("buy 10 SUNS MAR27 @ 9000 iceberg 5", "iceberg"),
        (f"cross 5 {MARCH} @ 3593 buyer ABC101 seller ABC102", "takes no cross"),
        (f"buy 5 {MARCH} @ 3590 for ABCDEFG", "ABCDEFG"),
        (f"buy 5 {MARCH} @ 3590.10", "Use 3590 or 3590.2"),
        (f"buy 5 {SPREAD} @ -0.10", "Use -0.2 or 0"),
        ("buy 7 SUNS MAR27 @ 9000", "lots of 5"),
        (f"buy 5 {MARCH} @ 0", "must be above zero"),
        (f"buy 5 {CALL} @ -1", "must be above zero"),
        (f"buy 5 {MARCH} @ 359", "below the last trade"),
        (f"buy 5 {MAY} @ 359", "below the previous close"),
        (f"buy 5 {SPREAD} @ 3590", "price_band_ticks"),
        (f"buy 5 {CALL} @ 3590", "price_band_ticks"),
    ],
)
def test_what_the_market_does_not_mean_is_refused_with_the_reason(idle, line, words):
    assert words in (review(idle, line).refusal or "")


def test_a_contract_that_takes_no_icebergs_never_advises_the_word_that_was_just_typed(idle):
    assert "write `iceberg N`" not in review(idle, "buy 10 SUNS MAR27 @ 9000 iceberg 5").refusal


def test_a_name_on_two_gateways_is_refused_with_the_choices():
    second = gateway_text("ann", password="Practice5").replace("JAN", "ANN")
    world = Grain(toml=gateway_text() + second).ready()
    with pytest.raises(InputError, match="Write ann:WMAZ MAR27 or commodities:WMAZ MAR27"):
        world.submit(f"buy 5 {MARCH} @ 3590")
    world.do(f"buy 5 ann:{MARCH} @ 3590")
    assert [order.dealer for order in world.truth.orders()] == ["ANN"]


@pytest.mark.parametrize(
    ("line", "rand"),
    [
        (f"buy 5 {MARCH} @ 3590", 1_795_000),
        ("buy 5 WEAT MAR27 @ 4100.40", 1_025_100),
        ("buy 2 ALSI MAR27 @ 88400", 1_768_000),
        (f"buy 5 {CALL} @ 110", 55_000),
    ],
)
def test_a_value_counts_the_size_of_the_contract(idle, line, rand):
    assert review(idle, line).value == price(rand)


def test_the_value_limit_counts_tons_and_a_spread_at_zero_is_not_free():
    world = limited("max_order_value = 1_795_000")
    assert review(world, f"buy 5 {MARCH} @ 3590").refusal is None
    for line in (f"buy 5 {MARCH} @ 3590.20", f"buy 6 {SPREAD} @ 0", f"buy 6 {MARCH} best"):
        assert "max_order_value" in world.refusal(line)


def test_a_limit_for_a_product_covers_its_contracts_and_one_for_a_contract_is_narrower():
    world = limited(
        f'max_order_quantity = 3\n[limits.instruments."{MAY}"]\nmax_order_quantity = 1', "limits.instruments.WMAZ"
    )
    assert "limit of 3" in world.refusal(f"buy 4 {CALL} @ 110")
    assert "limit of 1" in world.refusal(f"buy 2 {MAY} @ 3590")
    assert review(world, "buy 4 WEAT MAR27 @ 4090").refusal is None
    assert world.settle(6).notices == ""


def test_the_position_limit_counts_the_exchanges_opening_position_and_held_orders():
    world = Grain(more="[limits]\nmax_position = 10", positions=[("PRAC", "WMAZ", 6)]).ready()
    world.do(f"buy 3 {MARCH} @ 3580")
    world.do("hold 1")
    assert "long 11" in world.refusal(f"buy 2 {MARCH} @ 3581")


def test_a_spread_cannot_take_a_month_past_the_position_limit():
    world = limited("max_position = 2")
    world.do(f"buy 2 {MARCH} @ 3593.20")
    world.settle()
    assert "position limit" in (review(world, f"buy 2 {SPREAD} @ 0.20").refusal or "")


def test_a_working_spread_counts_towards_the_position_limit_of_each_month():
    world = limited("max_position = 3")
    world.do(f"buy 2 {SPREAD} @ -1")
    assert "long 4" in world.refusal(f"buy 2 {MARCH} @ 3580")
    assert "short 4" in world.refusal(f"sell 2 {MAY} @ 3610")


def test_profit_is_in_rand_by_the_ton_and_stops_trading_at_the_daily_loss():
    world = limited("max_daily_loss = 5000")
    world.colleague("sell", 3, MAY, "3600")
    world.settle().do(f"buy 3 {MAY} @ 3600")
    world.colleague("buy", 1, MAY, "3580")
    world.settle().do(f"sell 1 {MAY} @ 3580")
    assert world.settle().rows("positions", "quantity", "realised", "unrealised") == [(2, "-2000.00", "-4000.00")]
    assert world.desk.profit() == price(-6000)
    assert "R6 000" in world.refusal(f"buy 1 {MAY} @ 3570")
    assert review(world, f"sell 2 {MAY} @ 3590").refusal is None


def test_an_opening_position_is_the_exchanges_and_its_profit_counts_from_the_close():
    world = Grain(positions=[("ABC101", "WMAZ MAY27", -8)]).ready()
    world.colleague("buy", 1, MAY, "3590")
    world.colleague("sell", 1, MAY, "3590")
    assert world.settle().rows("positions", "account", "quantity", "average", "unrealised", "break") == [
        ("ABC101", -8, "3600", "8000.00", 0)
    ]


def test_no_limit_blocks_a_hold_and_a_release_meets_them_all():
    world = limited("max_orders_a_minute = 1")
    order = world.do(f"buy 1 {MAY} @ 3590")
    world.do("hold 1")
    assert (order.state, "orders a minute" in world.refusal("release 1")) == ("suspended", True)


@pytest.mark.parametrize(
    ("terms", "change", "words"),
    [
        ("@ 3580", "release 1", "is working"),
        ("@ 3580 atc", "hold 1", "is parked"),
        ("@ 3580 iceberg 2", "amend 1 9", "Cancel it"),
        ("@ 3580 iceberg 2", "amend 1 3", "Cancel it"),
        ("@ 3580 iceberg 2", "amend 1 show 3", "only a limit, a quantity or an account"),
        ("@ 3580 aon", "amend 1 9", "Cancel it"),
        ("@ 3580 gtt 11:00", "amend 1 9", "Cancel it"),
        ("@ 3580 follow", "amend 1 @ 3581", "only a limit, a quantity or an account"),
        ("best", "amend 1 @ 3581", "has no limit"),
        ("@ 3580 gtt 11:00", "amend 1 gtt 12:00", "only a limit, a quantity or an account"),
        ("@ 3580", "amend 1 30", "max_order_value"),
    ],
)
def test_a_change_that_the_wire_cannot_say_is_refused(terms, change, words):
    world = Grain().ready()
    world.do(f"buy 5 {MARCH} {terms}")
    assert words in world.refusal(change)


def test_an_order_that_follows_the_market_moves_without_a_notice_and_is_withdrawn_at_its_limit():
    world = Grain().ready()
    world.faults.place_order(MAY, Side.BUY, 1, price(3570))
    world.faults.place_order(MAY, Side.BUY, 1, price(3590))
    world.settle().station.see_notices(len(world.desk.unseen))
    order = world.do(f"buy 2 {MAY} @ 3580 follow")
    assert (world.settle().notices, order.state, order.terms.price) == ("", "working", price(3580))
    world.do("cancel 2")
    world.settle().assert_agrees()
    assert order.state == "cancelled"


def test_quitting_says_which_orders_cancel_on_disconnect_will_remove():
    world = Grain(more="cancel_on_disconnect = true").ready()
    for line in (f"buy 1 {MAY} @ 3590", f"buy 2 {MAY} @ 3590", "hold 2"):
        world.do(line)
    said = " ".join(what_leaving_means(world.station))
    world.station.leave()
    assert [order.state.name for order in world.settle().truth.orders()] == ["CANCELLED", "SUSPENDED"]
    assert ("remove 1 order." in said, "1 order will stay live" in said) == (True, True)
