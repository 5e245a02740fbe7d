"""Strategies, options and new instruments: what they are called, what they are worth, and where their fills go."""

import random

from msgspec.structs import replace

from protocol.desk.rules import Concern
from protocol.mitch.picture import Picture
from protocol.model.price import from_decimal, to_cents
from protocol.model.terms import Side
from protocol.venue.derivatives.listings import LISTINGS, SMALL, contracts_of
from protocol.venue.feed import directory
from tests.workstation.derivatives.room import FAR, NEAR, SPREAD, Room
from tests.world import MORNING

ENTRIES = [directory.entry(each, each.previous_close, 0) for p in LISTINGS for each in contracts_of(p, MORNING.date())]


def listed(entries):
    picture, instruments = Picture("fx"), {}
    for entry in entries:
        picture.apply(entry, 0)
        instruments |= {each.id: each for each in picture.take_listed()}
    return instruments


def test_the_directory_gives_the_same_contracts_in_any_order():
    assert listed(random.Random(1).sample(ENTRIES, len(ENTRIES))) == listed(ENTRIES)
    units = {each.symbol: each.unit for each in listed(ENTRIES).values()}
    wanted = {SPREAD: "rand", "EURZAR MAR27 20 P": "vol", "DTOP MAR27": "points", "R2030 MAR27": "yield"}
    assert units.items() >= wanted.items()
    assert "USDZAR" not in units


def test_two_contracts_that_would_share_a_short_name_keep_the_feeds_own():
    maxi = replace(ENTRIES[1], instrument_id=9, symbol="USDZAR-MAR27-MAXI")
    assert [each.symbol for each in listed([ENTRIES[1], maxi]).values()] == ["USDZAR-MAR27", "USDZAR-MAR27-MAXI"]


def test_a_strategys_fill_is_on_its_order_and_its_legs_are_in_positions(room):
    order = room.do(f"buy 4 {SPREAD} @ -0.1496")
    assert (order.state, room.table("fills", "symbol", "price")) == ("filled", [(SPREAD, "-0.1496")])
    assert room.positions() == {NEAR: 4, FAR: -4}
    assert room.restart().positions() == {NEAR: 4, FAR: -4}
    room.faults.bust_last_fill()
    room.run(0.2)
    assert set(room.positions().values()) == {0}


def test_the_band_for_a_spread_is_in_ticks(room):
    assert "ticks above" in room.submit(f"sell 4 {SPREAD} @ 0").review.refusal


def test_an_order_that_our_outrights_imply_is_not_a_third_order(room):
    room.do(f"buy 3 {NEAR} @ 18.4999")
    room.do(f"sell 3 {FAR} @ 18.6501")
    assert room.desk.market.implied(room.desk.market.find(SPREAD).key, Side.BUY)[:2] == (from_decimal("-0.1502"), 3)
    room.another(Side.SELL, 3, SPREAD, "-0.1502")
    assert [state for state, *_ in room.orders()] == ["filled", "filled"]
    assert room.positions() == {NEAR: 3, FAR: -3}


def test_values_use_the_multiplier(wide_room):
    lines = (f"buy 10 {NEAR} @ 18.49", "buy 2 DTOP MAR27 @ 21400", f"buy 10 {NEAR} 18.5 C @ 0.41")
    assert [to_cents(wide_room.submit(line).review.value) for line in lines] == ["184900.00", "428000.00", "4100.00"]


def test_an_option_in_volatility_is_held_at_its_premium(wide_room):
    wide_room.do("buy 2 EURZAR MAR27 20 C @ 0.1275")
    ((price, premium),) = wide_room.table("fills", "price", "premium")
    assert (price, premium[:4]) == ("0.1275", "0.41")
    assert wide_room.table("positions", "average", "unit") == [(premium, "rand")]
    assert 0 < wide_room.book("EURZAR MAR27 20 C").statistics.greeks.delta < from_decimal("1")


def test_a_created_instrument_is_traded_once_the_feed_lists_it(room):
    room.do(f"create future {NEAR} expiry 2027-02-10 @ 18.45")
    room.run(0.5)
    assert room.do("buy 1 USDZAR 10FEB27 @ 18.44").state == "working"
    room.faults.refuse_definitions(10)
    room.do(f"create future {NEAR} expiry 2027-02-11 @ 18.45")
    assert room.desk.unseen[-1].text.startswith("Not created")


def test_a_firm_wide_cancel_says_so_asks_first_and_reaches_a_colleague(room):
    room.faults.place_for_colleague("USDZAR-MAR27", Side.BUY, 1, from_decimal("18.4999"))
    room.do("cancel underlying USDZAR")
    review = room.submit("cancel firm underlying USDZAR").review
    assert ("WHOLE FIRM" in review.words, [each.concern for each in review.cautions]) == (True, [Concern.WHOLE_FIRM])
    assert room.book(NEAR).best(Side.BUY) == from_decimal("18.4999")
    room.do("cancel firm underlying USDZAR !")
    room.run(0.1)
    assert room.book(NEAR).best(Side.BUY) == from_decimal("18.4998")


def test_a_strategy_meets_the_limits_of_its_legs():
    limits = f'[limits.instruments.USDZAR]\nmax_position = 100\n[limits.instruments."{FAR}"]\nmax_order_quantity = 5'
    room = Room(SMALL, more=limits)
    assert "above the limit of 5" in room.submit(f"buy 6 {SPREAD} @ -0.16").review.refusal
    room.do(f"create delta {NEAR} 18.5 C")
    room.run(0.5)
    room.do(f"buy 80 {NEAR} 18.5D C @ 0.4")
    assert "long 101" in room.submit(f"buy 21 {NEAR} 18.5 C @ 0.4").review.refusal
    assert "short 101" in room.submit(f"sell 21 {NEAR} @ 18.6").review.refusal


def test_a_slipped_point_creates_nothing(room):
    assert "outside the price band" in room.submit(f"create future {NEAR} expiry 2027-02-10 @ 184.5").review.refusal
    assert "half to twice" in room.submit(f"create call {NEAR} strike 186 @ 0.38").review.refusal


def test_a_corrected_volatility_is_held_at_its_new_premium(wide_room):
    wide_room.do("buy 2 EURZAR MAR27 20 C @ 0.1275")
    wide_room.faults.correct_last_fill(price=from_decimal("0.1"))
    wide_room.run(0.1)
    assert [average[:4] for (average,) in wide_room.table("positions", "average")] == ["0.32"]


def test_two_of_our_orders_in_the_fx_auction_could_trade_with_each_other(room):
    room.faults.hold_fx_auction("USDZAR-MAR27", 60)
    room.do(f"buy 5 {NEAR} @ 18.51 fx")
    assert [each.concern for each in room.submit(f"sell 2 {NEAR} @ 18.49 fx").review.cautions] == [Concern.OWN_ORDER]
