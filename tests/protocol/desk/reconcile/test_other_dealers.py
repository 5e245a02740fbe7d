"""The rows of colleagues, and of the mutual market, each count once or not at all."""

import pytest

from protocol.model.price import price
from tests.protocol.desk.reconcile.steps import BUY, MAY, figures, reconnect
from tests.protocol.nutron.grain import Grain, gateway_text
from tests.protocol.venue.nutron.pit import LISTINGS


def test_a_master_dealer_neither_adopts_nor_cancels_a_colleagues_orders():
    world = Grain(more="view_all = true").ready()
    ours = world.do(BUY)
    world.colleague("buy", 3, MAY, "3580", reference=ours.first_id)
    world.colleague("buy", 1, "WMAZ MAR27", "3593.20")
    reconnect(world)
    assert (figures(ours), world.rows("fills", "order"), world.rows("positions", "account")) == (
        ("working", 10, 0, 10),
        [],
        [],
    )
    world.do("kill")
    assert (world.settle().rows("orders", "state"), world.sent(85)) == ([("cancelled",)], [])
    assert [order.leaves for order in world.truth.orders() if order.dealer == "ANN"] == [3, 0]


def both_markets(second=""):
    return Grain(LISTINGS, toml=gateway_text() + gateway_text("equity", 1, second)).ready()


@pytest.mark.parametrize(("second", "owner"), [("", "commodities"), ("mutual = true", "equity")])
def test_the_mutual_market_comes_on_two_connections_and_counts_once(second, owner):
    world = both_markets(second)
    for line in ("buy 1 ALSI MAR27 @ 88451", "buy 2 ALSI MAR27 @ 88400", "buy 1 INDI MAR27 @ 131201", BUY):
        world.do(line)
    world.settle().assert_agrees()
    world.restart().settle().assert_agrees()
    assert world.rows("orders", "gateway") == [(owner,), (owner,), ("equity",), ("commodities",)]
    assert world.rows("instruments", "symbol").count(("ALSI MAR27",)) == 1


def test_kill_reaches_every_market():
    world = both_markets()
    for line in ("buy 2 ALSI MAR27 @ 88400", "buy 1 INDI MAR27 @ 131100", BUY):
        world.do(line)
    world.do("kill")
    world.settle(2).assert_agrees()
    assert world.rows("orders", "state") == [("cancelled",)] * 3


def test_an_announcement_on_two_connections_is_news_once():
    world = both_markets()
    world.faults.announce("Margins rise tomorrow")
    assert [each.headline for each in world.settle().desk.market.news] == ["Margins rise tomorrow"]


def test_an_order_has_its_place_in_the_queue_of_an_anonymous_contract():
    world = Grain(LISTINGS).ready()
    ahead = sum(each.quantity for each in world.truth.book("ALSI").bids if each.price == price(88450))
    world.do("buy 2 ALSI MAR27 @ 88450")
    assert world.rows("orders", "ahead") == [(ahead,)]
