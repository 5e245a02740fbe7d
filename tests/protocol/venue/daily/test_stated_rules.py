"""The practice exchange enforces the rules that its files state, and its traders keep to them."""

from datetime import timedelta

import pytest

from protocol.daily import equity
from protocol.model.instrument import Phase
from protocol.model.price import price
from protocol.native.codes import OrderType, Peg, TimeInForce
from protocol.native.fields import expire_date, expire_time
from protocol.venue.daily import day_set, files
from protocol.venue.listings import SHARES
from protocol.venue.matching.engine import Engine
from protocol.venue.restricted import RESTRICTED
from tests.protocol.venue.floor import MORNING, Floor

LISTED = (*SHARES, *RESTRICTED)
PUBLISHED = day_set(LISTED, (), MORNING.date())
BY_SYMBOL = {listing.symbol: listing for listing in LISTED}
KWL = BY_SYMBOL["KWL"]


def good_till(days):
    return {"time_in_force": TimeInForce.GTD, "expire_time": expire_date(MORNING.date() + timedelta(days=days))}


@pytest.mark.parametrize(
    ("symbol", "stated", "switched_off"),
    [
        ("NPN", (1, 1, 10_000_000, 90), set()),
        ("BTI", (1, 1, 10_000_000, 90), {"iceberg"}),
        ("KWL", (100, 200, 50_000, 30), {"stop", "stop limit", "pegged", "gtt", "iceberg"}),
        ("NPNHVA", (1, 1, 10_000_000, 90), {"market", "stop"}),
    ],
)
def test_an_order_is_refused_exactly_where_the_trading_parameters_say(symbol, stated, switched_off):
    listing = BY_SYMBOL[symbol]
    name = PUBLISHED[equity.EquityInstrument].of(listing.id).trading_parameters
    [row] = [each for each in PUBLISHED[equity.TradingParameters] if each.object_id == name]
    dealer = Floor(listings=[listing]).dealer()

    def code(quantity=1000, **fields):
        return dealer.buy(quantity, 50, security_id=listing.id, **fields)[0].reject_code

    lot, least, most, days = stated
    assert (row.lot_size, row.minimum_size, row.max_qty, row.max_order_duration) == stated
    assert [code(least), code(most), code(most + lot)] == [0, 0, 1003]
    assert [code(**good_till(days)), code(**good_till(days + 1))] == [0, 2007]

    stop, later = price(900_000), expire_time(MORNING + timedelta(hours=1))
    peg = {"order_sub_type": Peg.MID, "minimum_quantity": 1000, "display_quantity": 0, "stop_price": price(50)}
    trials = {
        "market": (row.market_orders, 2018, code(order_type=OrderType.MARKET)),
        "stop": (row.stop_orders and row.market_orders, 2018, code(order_type=OrderType.STOP, stop_price=stop)),
        "stop limit": (row.stop_orders, 2018, code(order_type=OrderType.STOP_LIMIT, stop_price=stop)),
        "pegged": (row.pegged_orders, 2018, code(order_type=OrderType.PEGGED_LIMIT, **peg)),
        "gtt": (row.gtt_orders, 2019, code(time_in_force=TimeInForce.GTT, expire_time=later)),
        "iceberg": (row.iceberg_orders, 1105, code(display_quantity=500)),
    }
    assert {kind for kind, (allowed, _, _) in trials.items() if not allowed} == switched_off
    for kind, (allowed, refusal, answer) in trials.items():
        assert answer == (0 if allowed else refusal), kind


def test_the_tick_tables_are_written_with_no_price_in_two_bands():
    assert files(PUBLISHED)["TickStructureEntries.csv"].splitlines() == [
        b'"TICKS_1",0,,1',
        b'"TICKS_2",0,999,1',
        b'"TICKS_2",1000,4995,5',
        b'"TICKS_2",5000,,25',
    ]


@pytest.mark.parametrize(
    ("quantity", "cents", "code"),
    [
        *((200, cents, 0) for cents in (999, 1000, 1005, 4995, 5025)),
        *((200, cents, 2006) for cents in (1001, 4999, 5005)),
        (250, 990, 2016),
        (100, 990, 2017),
    ],
)
def test_an_order_and_an_amend_keep_to_the_band_the_lot_and_the_minimum(quantity, cents, code):
    dealer = Floor(listings=[KWL]).dealer()
    [resting] = dealer.buy(300, 900, security_id=KWL.id)
    assert dealer.amend(resting, quantity, cents)[0].reject_code == code
    assert dealer.buy(quantity, cents, security_id=KWL.id)[0].reject_code == code


def test_a_cross_is_in_lots_too():
    reports = Floor(listings=[KWL]).dealer().cross(1000, security_id=KWL.id, order_quantity=250)
    assert [each.reject_code for each in reports] == [2016, 2016]


def test_a_gtc_order_lasts_as_long_as_its_segment_allows():
    floor, day = Floor(listings=[KWL]), 86_400
    floor.dealer().buy(200, 900, security_id=KWL.id, time_in_force=TimeInForce.GTC)
    floor.wait(30 * day, step=day)
    assert floor.truth.book("KWL").bids[-1].price == price(900)
    floor.wait(day, step=day)
    assert not floor.truth.book("KWL").bids


def test_the_traders_keep_to_the_grid_and_to_lots_on_both_sides_of_a_boundary(monkeypatch):
    monkeypatch.setattr(Engine, "reject", lambda _, order, refusal: pytest.fail(f"{refusal.name}: {order.terms}"))
    floor = Floor(quiet=False, listings=[KWL])
    bids = set()
    for second in range(300):
        if second in (200, 220):
            floor.faults.change_phase("KWL", Phase.INTRADAY_AUCTION if second == 200 else Phase.TRADING)
        floor.wait(1, step=1)
        book = floor.truth.book("KWL")
        if book.phase is Phase.TRADING:
            bids.add(book.bids[0].price)
            assert min(len({order.price for order in side}) for side in (book.bids, book.offers)) >= 6
    assert min(bids) < price(1000) < max(bids)
