"""Each limit at its boundary and in each scope, and each warning."""

import pytest

from protocol.desk.limits import Limits, Scope
from protocol.desk.rehearsal import Rehearsal
from protocol.desk.rules import Concern
from protocol.model import events as e
from protocol.model.book import Indicative
from protocol.model.instrument import Phase
from protocol.model.price import price
from protocol.model.terms import OrderType, TimeInForce
from tests.protocol.desk.bench import SOL, Bench

# The previous closes are 350000 for NPN and 10000 for SOL.

SCOPES = {
    "limits": Scope(),
    "limits.gateways.equities": Scope(gateway="equities"),
    "limits.instruments.NPN": Scope(symbol="NPN"),
}


def limited(**limits):
    return Bench({Scope(): Limits(**limits)})


def nothing(bench):
    pass


def hold_60_and_bid_for_30(bench):
    bench.trade("buy 60 NPN @ 350000")
    bench.rest("buy 30 NPN @ 349000")


def lose_99_rand(bench):
    bench.trade("buy 1 NPN @ 350000")
    bench.last_trade(340_100)


def send_two(bench):
    bench.rest("buy 1 NPN @ 350000")
    bench.rest("buy 2 NPN @ 350000")


BOUNDARIES = {
    "max_order_quantity": (100, nothing, "buy 100 NPN @ 350000", nothing, "buy 101 NPN @ 350000"),
    "max_order_value": (price(35_000), nothing, "buy 10 NPN @ 350000", nothing, "buy 10 NPN @ 350001"),
    "price_band_percent": (price(2), nothing, "buy 1 NPN @ 357000", nothing, "buy 1 NPN @ 357001"),
    "max_position": (100, hold_60_and_bid_for_30, "buy 10 NPN @ 350000", nothing, "buy 11 NPN @ 350000"),
    "max_daily_loss": (
        price(100),
        lose_99_rand,
        "buy 1 NPN market",
        lambda bench: bench.last_trade(340_000),
        "buy 1 NPN market",
    ),
    "max_orders_a_minute": (3, send_two, "buy 3 NPN market", lambda bench: bench.ask("amend 1 5"), "buy 3 NPN market"),
}


@pytest.mark.parametrize("section", SCOPES)
@pytest.mark.parametrize("name", BOUNDARIES)
def test_a_limit_takes_an_order_at_its_boundary_and_refuses_the_next_naming_its_setting(name, section):
    value, prepare, taken, then, refused = BOUNDARIES[name]
    bench = Bench({SCOPES[section]: Limits(**{name: value})})
    prepare(bench)
    assert bench.refusal(taken) is None
    then(bench)
    assert f"{name} in [{section}]" in bench.refusal(refused)


@pytest.mark.parametrize("scope", [Scope(gateway="namibia"), Scope(symbol="SOL")])
@pytest.mark.parametrize("name", BOUNDARIES)
def test_a_limit_on_another_gateway_or_instrument_does_not_apply(name, scope):
    value, prepare, _, then, line = BOUNDARIES[name]
    bench = Bench({scope: Limits(**{name: value})})
    prepare(bench)
    then(bench)
    assert bench.refusal(line) is None


def test_the_narrowest_scope_decides_and_a_key_that_it_leaves_out_is_inherited():
    bench = Bench(
        {
            Scope(): Limits(max_order_quantity=10, price_band_percent=price(1)),
            Scope(gateway="equities"): Limits(max_order_quantity=20),
            Scope(symbol="npn"): Limits(max_order_quantity=30),
        }
    )
    assert bench.refusal("buy 30 NPN @ 350000") is None
    assert "limit of 20" in bench.refusal("buy 21 SOL @ 10000")
    assert "band of 1%" in bench.refusal("buy 1 NPN @ 360000")


@pytest.mark.parametrize(
    ("taken", "refused", "words"),
    [
        ("buy 100k SOL @ 10000", "buy 100001 SOL @ 10000", "R10 000 000.00"),
        ("buy 1000k PENNY @ 10", "buy 1000001 PENNY @ 10", "1 000 000"),
        ("buy 1 SOL @ 11000", "buy 1 SOL @ 11001", "10%"),
        ("sell 1 SOL @ 9000", "sell 1 SOL @ 8999", "10%"),
        ("buy 1 SOL stop 11000", "buy 1 SOL stop 11001", "10%"),
        ("buy 100k SOL market", "buy 100001 SOL market", "max_order_value"),
        ("sell 100k SOL @ 9000", "sell 100001 SOL @ 9000", "max_order_value"),
        ("buy 100k SOL peg mid min 1k", "buy 100001 SOL peg mid min 1k", "max_order_value"),
        ("buy 100k SOL @ 10000 show 1", "buy 100001 SOL @ 10000 show 1", "max_order_value"),
        ("buy 1 SOL @ 10000", "buy 1 SOL @ 10000.5", "Use 10000 or 10001"),
        ("buy 1 SOL @ 10000 gtd 2027-01-12", "buy 1 SOL @ 10000 gtd 2027-01-11", "has passed"),
        ("buy 1 SOL @ 10000 gtd 2027-04-12", "buy 1 SOL @ 10000 gtd 2027-04-13", "90 days"),
        ("buy 1 SOL @ 10000 gtt 10:43", "buy 1 SOL @ 10000 gtt 10:42", "has passed"),
        ("buy 9 SOL @ 10000 show 9", "buy 9 SOL @ 10000 show 10", "Show less"),
        ("buy 9 SOL peg bid min 9", "buy 9 SOL peg bid min 10", "more than the order"),
        ("buy 9 SOL peg bid min 9", "buy 9 SOL peg offer min 9", "A buy pegs to"),
        ("buy 9 SOL peg bid min 9", "buy 9 SOL peg bid", "min 1000"),
        ("buy 9 SOL @ 10000", "buy 9 SOL @ 10000 min 5", "Only a pegged order"),
        ("buy 9 SOL market", "buy 9 SOL market show 5", "iceberg"),
    ],
)
def test_with_no_settings_the_defaults_and_the_exchanges_own_rules_hold(taken, refused, words):
    bench = Bench()
    bench.list(1, "PENNY", 10)
    assert bench.refusal(taken) is None
    assert words in bench.refusal(refused)


def test_the_band_is_measured_from_the_last_trade_else_the_previous_close_and_says_which():
    bench = Bench()
    assert "above the previous close, 10000" in bench.refusal("buy 1 SOL @ 12000")
    bench.last_trade(12_000, SOL)
    assert bench.refusal("buy 1 SOL @ 12000") is None
    assert "below the last trade, 12000" in bench.refusal("buy 1 SOL @ 10000")


def test_rand_typed_as_cents_is_refused_with_the_likely_meaning():
    assert "NPN is priced in cents: 351200 (R3 512.00)" in Bench().refusal("sell 1 NPN @ 3512")


@pytest.mark.parametrize("cents", [0, -1])
def test_no_band_is_wide_enough_for_a_share_at_zero_or_less(cents):
    assert "above zero" in limited(price_band_percent=price(500)).refusal(f"sell 1 NPN @ {cents}")


@pytest.mark.parametrize("close", [0, -20])
def test_where_a_price_may_be_zero_or_less_the_band_is_in_ticks(close):
    bench = Bench()
    bench.list(1, "SPREAD", close)
    assert bench.refusal(f"buy 1 SPREAD @ {close - 500}") is None
    assert "501 ticks" in bench.refusal(f"buy 1 SPREAD @ {close - 501}")


@pytest.mark.parametrize("line", ["buy 1 NEW market", "buy 1 NEW @ 100", "buy 9 NEW peg mid min 1"])
def test_an_order_with_no_reference_price_is_refused(line):
    bench = Bench()
    bench.list(1, "NEW", None)
    assert "no reference price" in bench.refusal(line)


@pytest.mark.parametrize(
    ("takes", "line", "words"),
    [
        ({"order_types": (OrderType.LIMIT,)}, "buy 1 ODD stop 100", "takes no stop orders"),
        ({"times_in_force": (TimeInForce.DAY,)}, "buy 1 ODD @ 100 gtc", "takes no good till cancelled"),
        ({"order_types": ()}, "buy 1 ODD @ 100", "only watched"),
        ({"lot": 100}, "buy 150 ODD @ 100", "lots of 100"),
        ({"tick": price(5)}, "buy 1 ODD @ 100 stop 101", "Use 100 or 105"),
    ],
)
def test_what_an_instrument_does_not_take_is_refused_and_never_mapped_to_something_near(takes, line, words):
    bench = Bench()
    bench.list(1, "ODD", 100, **takes)
    assert words in bench.refusal(line)


@pytest.mark.parametrize(
    ("line", "refused"),
    [
        ("sell 160 NPN @ 351000", False),
        ("sell 161 NPN @ 351000", True),
        ("amend 2 40", False),
        ("amend 2 41", True),
        ("buy 11 NPN @ 350000 for 777", True),
        ("sell 101 NPN @ 351000 for 777", True),
        ("buy 100 SOL @ 10000", False),
    ],
)
def test_the_position_limit_counts_each_side_and_cannot_be_dodged_by_an_unfamiliar_account(line, refused):
    bench = limited(max_position=100)
    hold_60_and_bid_for_30(bench)
    assert ("max_position" in (bench.refusal(line) or "")) == refused


def test_the_position_limit_counts_what_is_in_doubt_being_cancelled_or_being_enlarged():
    bench = limited(max_position=100)
    bench.apply(e.Doubted(bench.ask("buy 30 NPN @ 350000").client_id))
    bench.apply(bench.dealer.cancel(bench.rest("buy 30 NPN @ 349999")))
    bench.rest("buy 1 NPN @ 349998")
    bench.ask("amend 3 30")
    assert "long 101 NPN" in bench.refusal("buy 11 NPN @ 350000")


def test_past_the_daily_loss_only_what_reduces_a_position_is_taken():
    bench = limited(max_daily_loss=price(100))
    bench.trade("buy 10 NPN @ 350000")
    bench.last_trade(340_000)
    assert bench.refusal("sell 10 NPN market") is None
    for line in ("sell 11 NPN market", "sell 1 NPN market for 777", "buy 1 SOL market"):
        assert "max_daily_loss" in bench.refusal(line)
    bench.rest("sell 10 NPN @ 345000")
    assert "max_daily_loss" in bench.refusal("sell 1 NPN market")


def test_the_order_rate_frees_up_after_a_minute():
    bench = limited(max_orders_a_minute=2)
    send_two(bench)
    bench.wait(59)
    assert "2 orders a minute" in bench.refusal("buy 3 NPN market")
    bench.wait(2)
    assert bench.refusal("buy 3 NPN market") is None


@pytest.mark.parametrize(
    ("line", "words"),
    [("amend 1 101", "max_order_quantity"), ("amend 1 @ 385001", "price band"), ("amend 1 @ 350000.5", "off the tick")],
)
def test_an_amend_passes_the_limits_like_a_new_order(line, words):
    bench = limited(max_order_quantity=100)
    bench.rest("buy 50 NPN @ 350000")
    assert words in bench.refusal(line)


@pytest.mark.parametrize("line", ["cancel 1", "cancel NPN", "cancel all", "kill"])
def test_no_limit_blocks_a_cancel(line):
    bench = limited(max_order_quantity=0, max_order_value=0, max_orders_a_minute=0, max_position=0, max_daily_loss=0)
    bench.rest("buy 50 NPN @ 350000")
    bench.apply(e.Killed())
    bench.book().trusted = False
    review = bench.review(line)
    assert (review.refusal, review.cautions) == (None, ())


@pytest.mark.parametrize("name", ["max_order_quantity", "max_order_value", "max_orders_a_minute", "max_position"])
def test_a_limit_of_zero_stops_everything_and_does_not_mean_unset(name):
    assert name in limited(**{name: 0}).refusal("buy 1 SOL @ 10000")


def test_a_rehearsal_checks_each_line_as_if_the_earlier_ones_were_resting():
    bench = limited(max_position=100)
    rehearsal = Rehearsal(bench.desk)
    for line in ("buy 60 NPN @ 350000", "buy 40 NPN @ 349000"):
        rehearsal.pretend(bench.wish(line), bench.now)
    assert "max_position" in bench.refusal("buy 1 NPN @ 350000")
    rehearsal.pretend(bench.wish("cancel 2"), bench.now)
    assert bench.refusal("buy 40 NPN @ 350000") is None


def concerns(bench, line):
    return {caution.concern for caution in bench.review(line).cautions}


def test_a_repeat_of_the_last_order_asks_first():
    bench = Bench()
    bench.rest("buy 100 NPN @ 349000")
    assert concerns(bench, "buy 100 NPN @ 349000") == {Concern.REPEAT}
    assert concerns(bench, "buy 101 NPN @ 349000") == set()
    bench.wait(60)
    assert concerns(bench, "buy 100 NPN @ 349000") == set()


@pytest.mark.parametrize(
    ("line", "through"),
    [
        ("buy 1 NPN @ 350010", False),
        ("buy 1 NPN @ 350011", True),
        ("sell 1 NPN @ 349990", False),
        ("sell 1 NPN @ 349989", True),
        ("buy 1 NPN @ 350100 stop 350090", False),
        ("amend 1 @ 350011", True),
    ],
)
def test_a_price_through_the_market_asks_first_and_one_at_the_touch_does_not(line, through):
    bench = Bench()
    bench.quote(349_990, 350_010)
    bench.rest("buy 5 NPN @ 340000")
    assert concerns(bench, line) == ({Concern.THROUGH_THE_MARKET} if through else set())


def test_in_an_auction_the_market_is_the_indicative_price():
    bench = Bench()
    bench.quote(351_000, 349_000)
    bench.book().session, bench.book().indicative = Phase.CLOSING_AUCTION, Indicative(price(350_000), 100)
    assert concerns(bench, "buy 1 NPN @ 350000") == set()
    assert concerns(bench, "buy 1 NPN @ 350001") == {Concern.THROUGH_THE_MARKET}


@pytest.mark.parametrize(
    ("line", "meets"),
    [
        ("buy 1 NPN @ 350009", False),
        ("buy 1 NPN @ 350010", True),
        ("buy 1 NPN market for 777", True),
        ("buy 1 SOL market", False),
        ("sell 1 NPN market", False),
    ],
)
def test_trading_with_ones_own_order_asks_first(line, meets):
    bench = Bench()
    bench.rest("sell 5 NPN @ 350010")
    assert concerns(bench, line) == ({Concern.OWN_ORDER} if meets else set())


@pytest.mark.parametrize("line", ["buy 1 NPN @ 350000", "buy 1 NPN market", "buy 1 NPN stop 350000", "amend 1 6"])
def test_a_stale_book_asks_first(line):
    bench = Bench()
    bench.rest("buy 5 NPN @ 340000")
    bench.book().trusted = False
    assert concerns(bench, line) == {Concern.STALE_BOOK}
