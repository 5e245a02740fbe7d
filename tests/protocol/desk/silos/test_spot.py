"""The spot-basis market: orders under the desk's own limits and kill switch, and trades off screen."""

import pytest

from protocol.desk import grammar
from protocol.model.price import price, rand
from protocol.model.terms import Side
from tests.protocol.desk.silos.depot import AT_REITZ, REITZ, Depot


def test_a_first_bid_creates_its_market_and_its_book(depot):
    order = depot.do(f"bid 5 {AT_REITZ} @ -10")
    assert (order.state, order.terms.deliver_today, depot.spot_orders()[0].must_deliver) == ("working", False, False)
    assert (depot.settle().book(REITZ).best(Side.BUY), depot.stale, depot.grain.depth.gaps) == (price(-10), [], 0)
    assert depot.do(f"buy 2 {REITZ} @ 0").state == "working"


def test_an_order_is_valued_at_its_future_plus_the_premium(depot):
    review = depot.station.review(grammar.parse(f"bid 5 {AT_REITZ} @ 30", depot.desk).command)
    future = depot.desk.market.reference(depot.desk.market.find("WMAZ MAR27").key).price
    assert rand(review.value) == rand((future + price(30)) * 500)
    assert "max_order_value" in depot.objection(f"bid 200 {AT_REITZ} @ 1")


def test_an_offer_is_changed_in_every_way_and_keeps_its_certificate_and_its_flag(depot):
    number = depot.certificate(10, "ABC101")
    order = depot.do(f"offer certificate {number} 8 @ 45 deliver-today")
    for line in ("amend 1 @ 44", "amend 1 6", "amend 1 9", "hold 1", "amend 1 7 @ 43", "release 1"):
        depot.do(line), depot.settle()
    (true,) = depot.spot_orders()
    assert (true.certificate, true.must_deliver, true.price) == (number, True, price(43))
    assert (order.state, order.leaves, order.terms.account) == ("working", 7, "ABC101")
    assert [len(depot.sent(kind)) for kind in (57, 164, 105, 11, 119, 32)] == [1, 2, 1, 1, 1, 1]
    depot.do("hold 1"), depot.do("cancel 1")
    assert (len(depot.sent(139)), depot.settle().spot_orders()) == (1, [])


def test_another_terminals_offer_is_adopted_and_holds_its_certificate(depot):
    number = depot.certificate()
    depot.faults.place_spot_order("WMAZ", Side.SELL, 10, price(50), number)
    assert "on offer in order 1" in depot.settle().objection(f"offer certificate {number} @ 45")
    depot.do("amend 1 @ 49"), depot.settle().do("cancel 1")
    assert (len(depot.sent(163)), len(depot.sent(11)), depot.settle().spot_orders()) == (1, 1, [])
    assert depot.do(f"offer certificate {number} @ 45").state == "working"


def test_a_certificate_in_doubt_cannot_be_offered_again(depot):
    number = depot.certificate()
    depot.faults.swallow_next_order_message()
    order = depot.do(f"offer certificate {number} @ 45")
    assert "in order 1" in depot.objection(f"offer certificate {number} @ 46")
    depot.until(lambda: not order.live)
    assert (order.state, order.reason) == ("rejected", "never arrived")
    assert depot.do(f"offer certificate {number} @ 46").state == "working"


def test_a_cancel_that_follows_the_order_that_creates_its_market_still_lands(depot):
    order = depot.desk.blotter.orders[depot.submit(f"bid 5 {AT_REITZ} @ 30").orders[0]]
    depot.submit("cancel 1")
    depot.until(lambda: not order.live, seconds=3)
    assert (order.state, depot.spot_orders()) == ("cancelled", [])


@pytest.mark.parametrize("line", ["kill", "cancel all"])
def test_spot_orders_are_cancelled_at_once_with_the_rest(depot, line):
    for each in (f"bid 5 {AT_REITZ} @ 30", f"offer certificate {depot.certificate()} @ 45", "buy 1 WMAZ MAR27 @ 3590"):
        depot.do(each), depot.settle()
    depot.do(line)
    assert (len(depot.sent(85)), len(depot.sent(162)), depot.spot_orders()) == (1, 2, [])
    assert not depot.settle().desk.blotter.live


def test_a_spot_order_and_a_futures_order_with_one_number_stay_apart(depot):
    spot, future = depot.do(f"bid 5 {AT_REITZ} @ 30"), depot.do("buy 1 WMAZ MAR27 @ 3590")
    depot.others("sell", 2, 30)
    spot, future = (depot.restart().desk.blotter.orders[each.number] for each in (spot, future))
    assert [(each.state, each.filled, each.leaves) for each in (spot, future)] == [("working", 2, 3), ("working", 0, 1)]
    assert ("PRAC", REITZ, 2, 0) in depot.rows("positions", "account", "symbol", "quantity", "break")
    assert depot.rows("stocks", "symbol", "bought", "bids") == [(REITZ, 2, 3)]


def test_silos_are_ranked_by_their_best_bid_and_a_stale_book_is_not(depot):
    for silo, side, premium in (
        ("REITZ", "buy", 10),
        ("DELMAS", "buy", 25),
        ("COLIGNY", "sell", 70),
        ("KOSTER", "buy", -5),
    ):
        depot.others(side, 3, premium, f"WMAZ {silo}")
    assert depot.rows("basis", "rank", "silo", "bid", "offer") == [
        (1, "DELMAS", "25", None),
        (2, "REITZ", "10", None),
        (3, "KOSTER", "-5", None),
        (None, "COLIGNY", None, "70"),
    ]
    depot.cut()
    assert set(depot.rows("basis", "rank", "bid", "stale")) == {(None, None, True)}


@pytest.mark.parametrize("in_place", [False, True])
def test_a_spot_purchase_is_reported_edited_accepted_and_allocated(tmp_path, in_place):
    depot = Depot(tmp_path, splits_in_place=in_place, shuffles_updates=True)
    depot.release(f"report buy 3 {AT_REITZ} @ 5 with XYZM unconfirmed")
    depot.release("edit 1 4 @ 0")
    depot.release("accept 1"), depot.matched()
    depot.release(f"allocate {depot.number_of('PRAC')} ABC101=3 ABC102=1")
    assert depot.standing("account", "quantity", "price") == [("ABC101", 3, "0"), ("ABC102", 1, "0")]
    assert [len(depot.sent(kind)) for kind in (166, 167, 168, 23)] == [1, 1, 1, 2]


def test_a_reported_sale_holds_its_certificate_until_its_leg_goes(depot):
    number = depot.certificate()
    depot.release(f"report sell 4 certificate {number} @ 20 with VAAL")
    assert "in unmatched leg 1" in depot.objection(f"offer certificate {number} @ 45")
    depot.release("decline 1")
    assert (len(depot.sent(170)), depot.do(f"offer certificate {number} @ 45").leaves) == (1, 10)


def test_a_leg_that_sells_a_tendered_certificate_can_only_be_declined(depot):
    depot.short(10)
    depot.do(f"tender WMAZ MAR27 {(number := depot.certificate())}")
    depot.faults.report_spot_to_us("WMAZ", Side.SELL, 3, price(30), number)
    for line in ("accept 2", "edit 2 @ 31"):
        assert "reserved for tender 1" in depot.settle().objection(line)
    depot.release("decline 2")


def test_a_spot_deal_is_assigned(depot):
    depot.faults.stock_spot_purchase("WMAZ", 5, price(20))
    depot.settle().release("assign 1 to XYZM"), depot.matched()
    assert (len(depot.sent(169)), depot.standing("deal"), depot.notices) == (1, [], "")


@pytest.fixture(scope="module")
def refusing(tmp_path_factory):
    depot = Depot(tmp_path_factory.mktemp("tenders"))
    depot.short(10)
    for number, status in enumerate("VNVVE", 700001):
        depot.certificate(status=status, number=number)
    depot.do("tender WMAZ MAR27 700003"), depot.do("offer certificate 700004 @ 45")
    depot.faults.stock_spot_purchase("WMAZ", 5, price(20)), depot.faults.stock_spot_purchase("WMAZ", 5, price(21))
    return depot.settle()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("offer 700001 @ 45", "offer certificate 700123"),
        ("offer certificate 700001", "no price"),
        ("offer certificate 700001 11 @ 45", "only 10 left"),
        ("offer certificate 700001 @ 45 for ABC101", "is PRAC's"),
        ("offer certificate 700001 @ 45.5", "off the tick"),
        ("offer certificate 700001 @ 4500", "price band"),
        ("offer certificate 700001 market", "takes no market orders"),
        ("offer certificate 700002 @ 45", "certificate verify 700002"),
        ("offer certificate 700003 @ 45", "reserved for tender 1"),
        ("offer certificate 700004 @ 46 !", "on offer in order 1 already"),
        ("offer certificate 700005 @ 45", "in error"),
        ("report sell 1 certificate 700004 @ 45 with XYZM", "on offer in order 1 already"),
        ("amend 1 11", "only 10 left"),
        ("amend 1 for ABC101", "is PRAC's"),
        (f"sell 5 {REITZ} @ 45", "of a certificate"),
        ("bid 5 WMAZ @ 30", "needs a silo"),
        ("bid 5 ALSI silo=REITZ @ 30", "not kept in silos"),
        ("bid 5 WEAT silo=KOSTER grade=B1 origin=ZA @ 30", "not accredited"),
        (f"bid 5 {AT_REITZ} @ 30 for ABC199", "no client ABC199"),
        ("buy 5 WMAZ MAR27 @ 3590 deliver-today", "not expected"),
        ("cumulate 2 3", "can only be allocated or assigned"),
        ("allocate 2 3 ABC101=5 ABC102=5 average !", "cannot be cumulated"),
        ("tripartite 2 to XYZ201", "can only be allocated or assigned"),
    ],
)
def test_a_bad_spot_line_is_refused_with_the_cause(refusing, line, words):
    before = len(refusing.sent(57, 163, 164, 166))
    assert words in refusing.objection(line)
    assert len(refusing.sent(57, 163, 164, 166)) == before
