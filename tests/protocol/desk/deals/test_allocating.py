"""Allocating deals to clients, from the order line to the exchange's books."""

import pytest

from protocol.desk import grammar
from protocol.desk.deals import rows
from protocol.desk.parting import what_is_left_undone
from protocol.model.price import price
from tests.protocol.desk.deals.office import Office
from tests.world import World


@pytest.fixture(params=[False, True], ids=["new remainder", "in place"])
def office(request):
    return Office(splits_in_place=request.param, shuffles_updates=True)


def test_a_deal_goes_to_its_clients_by_contracts(office):
    office.stock(100)
    assert what_is_left_undone(office.desk) == ["1 deal is still unallocated."]
    office.release("allocate 1 ABC101=50 abc102=30 ABC107=20")
    assert office.holdings() == {"ABC101 WMAZ MAR27": 50, "ABC102 WMAZ MAR27": 30, "ABC107 WMAZ MAR27": 20}
    assert office.rows("allocations", "deal", "account", "quantity", "price", "value", "status") == [
        (1, "ABC101", 50, "3593", "17965000.00", "done"),
        (1, "ABC102", 30, "3593", "10779000.00", "done"),
        (1, "ABC107", 20, "3593", "7186000.00", "done"),
    ]
    assert (office.rows("fills", "order"), what_is_left_undone(office.desk)) == ([], [])


@pytest.mark.parametrize(
    ("quantity", "shares", "expected"),
    [
        (100, "ABC101=50% ABC102=33.3% ABC103=16.7%", {"ABC101": 50, "ABC102": 33, "ABC103": 17}),
        (10, "ABC103=33.3% ABC102=33.3% ABC101=33.3%", {"ABC101": 4, "ABC102": 3, "ABC103": 3}),
        (5, "ABC101=30% ABC102=70%", {"ABC101": 1, "ABC102": 4}),
        (7, "ABC101=25% ABC102=rest", {"ABC101": 2, "ABC102": 5}),
        (7, "ABC101=rest ABC102=3", {"ABC101": 4, "ABC102": 3}),
        (1, "ABC101=40% ABC102=60%", {"ABC102": 1}),
    ],
)
def test_rounding_is_by_largest_remainder_and_a_tie_goes_to_the_larger_share_then_the_code(quantity, shares, expected):
    office = Office()
    office.release(f"allocate {office.stock(quantity)} {shares}")
    assert dict(office.standing("account", "quantity")) == expected


def test_one_average_cumulates_and_then_splits_at_the_exchanges_own_price(office):
    office.stock(40, "3591.60"), office.stock(25, "3593.60")
    line = "allocate 1 2 ABC101=60% ABC102=40%"
    assert "Add `average`" in office.objection(line)
    assert "cannot be undone" in office.objection(f"{line} average")
    office.release(f"{line} average !")
    assert office.standing("account", "quantity", "price") == [
        ("ABC101", 39, "3592.36923077"),
        ("ABC102", 26, "3592.36923077"),
    ]


def test_a_fair_share_gives_each_client_the_average_that_was_shown(office):
    office.stock(10, "3590"), office.stock(20, "3596"), office.stock(10, "3590")
    line = "allocate 1-3 ABC101=30 ABC102=10 fair"
    review = office.station.review(grammar.parse(line, office.desk).command)
    assert review.particulars == ("ABC101 30 @ 3593.00", "ABC102 10 @ 3593.00")
    assert office.release(line).size == 5
    held = {each.account: (each.quantity, each.average) for each in office.desk.blotter.positions.values()}
    assert (held["ABC101"], held["ABC102"]) == ((30, price(3593)), (10, price(3593)))


def test_more_deals_than_one_message_holds_are_cumulated_in_turn():
    office = Office()
    for place in range(205):
        office.stock(1, str(3590 + place % 5))
    office.release("allocate 1-205 ABC101=200 ABC102=5 average !")
    assert [message.number_of_deals for message in office.messages(24)] == [100, 100, 7]
    assert office.standing("quantity", "price") == [(200, "3592"), (5, "3592")]


def test_unlike_deals_are_each_shared_by_the_percentages(office):
    office.stock(10), office.stock(4, "4100", "WEAT", "sell")
    assert "differ in contract" in office.objection("allocate 1 2 ABC101=7 ABC102=7")
    office.release("allocate 1 2 ABC101=50% ABC102/FARM1=50%")
    assert sorted(office.standing("account", "sub_account", "side", "quantity"), key=str) == [
        ("ABC101", None, "buy", 5),
        ("ABC101", None, "sell", 2),
        ("ABC102", "FARM1", "buy", 5),
        ("ABC102", "FARM1", "sell", 2),
    ]


def test_leaving_some_asks_first_unless_the_house_is_named(office):
    office.stock(10)
    assert office.objection("allocate 1 ABC101=6").endswith("4 contracts would stay unallocated.")
    office.release("allocate 1 ABC101=6 PRAC=rest")
    assert [deal.row.quantity for deal in office.desk.register.unallocated.values()] == [4]


def test_a_split_deal_points_to_its_remainder():
    office = Office()
    office.release(f"allocate {office.stock(10)} ABC101=6 !")
    assert office.objection("allocate 1 ABC102=4").endswith(f"What is left of it is deal {office.number_of('PRAC')}.")


def test_only_a_principal_deal_can_be_repriced():
    office = Office()
    office.stock(10), office.stock(10, capacity="principal")
    assert "keeps its price of 3593.00" in office.objection("allocate 1 ABC101=10@3595")
    assert "price band" in office.objection("allocate 2 ABC101=10@35950")
    office.release("allocate 2 ABC101=4 @ 3595 ABC102=6")
    assert office.standing("account", "price")[1:] == [("ABC101", "3595"), ("ABC102", "3593")]
    assert office.desk.blotter.positions["PRAC", office.desk.market.find("WMAZ MAR27").key].realised == price(8)


def test_what_was_passed_on_does_not_move_the_houses_average():
    office = Office()
    office.stock(10, "3590"), office.stock(10, "3600")
    office.release("allocate 1 ABC101=10")
    assert ("PRAC", 10, "3600", "0.00") in office.rows("positions", "account", "quantity", "average", "realised")


@pytest.fixture(scope="module")
def refusing():
    office = Office()
    office.stock(100), office.stock(5, account="ABC103"), office.stock(5)
    office.release("allocate 3 ABC104=5")
    office.release("client unverify ABC112")
    return office


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("allocate", "needs a deal"),
        ("allocate 1", "Say who gets what"),
        ("allocate 99 ABC101=1", "no deal 99"),
        ("allocate 50-60 ABC101=1", "No deal from 50 to 60"),
        ("allocate 1 1 ABC101=200", "named twice"),
        ("allocate 1 ABC101=60 ABC102=41 !", "come to 101, which is more than the 100 in deal 1"),
        ("allocate 1 ABC101=60% ABC102=41% !", "come to 101%, which is more than 100%"),
        ("allocate 1 ABC101=60% ABC102=50% ABC103=rest !", "more than 100%"),
        ("allocate 1 ABC101=60% ABC102=40", "one or the other"),
        ("allocate 1 ABC101=50 ABC101=50", "ABC101 is named twice"),
        ("allocate 1 ABC101=rest ABC102=rest", "Only one account"),
        ("allocate 1 ABC101=50 ABC199=50", "no client ABC199"),
        ("allocate 1 ABC101=50 ABC112=50", "ABC112 is not verified"),
        ("allocate 1 XYZM=100", "use assign"),
        ("allocate 1 ABC101/TOOLONG=100", "over 5 characters"),
        ("allocate 1 ABC101=0", "above zero"),
        ("allocate 1 ABC101=-5%", "out of range"),
        ("allocate 1 ABC101=1,000", "could mean"),
        ("allocate 1 ABC101 100", "not a share"),
        ("allocate 1 PRAC=100", "would move nothing"),
        ("allocate 3 ABC101=5", "marked split (L)"),
        ("allocate 5 ABC101=5", "correct 5 to ACCOUNT"),
        ("cumulate 1 2", "differ in account"),
        ("cumulate 1", "two or more"),
    ],
)
def test_a_plan_that_fails_its_check_sends_nothing(refusing, line, words):
    assert words in refusing.objection(line)


def test_a_deal_is_traced_back_through_its_splits_and_cumulation():
    office = Office()
    office.stock(4, "3590"), office.stock(6, "3595"), office.stock(9)
    office.release("allocate 1 2 ABC101=3 ABC102=7 average !")
    booked = [row for row in rows.trace(office.desk, office.number_of("ABC102")) if row["change"] == "booked"]
    assert [(row["origin"], row["quantity"], row["account"]) for row in booked] == [
        ("O", 4, "PRAC"),
        ("O", 6, "PRAC"),
        ("A", 10, "PRAC"),
        ("A", 10, "PRAC"),
        ("A", 7, "PRAC"),
        ("M", 7, "ABC102"),
    ]


def test_deals_keep_their_numbers_over_a_restart(office):
    office.stock(10), office.incoming("assign"), office.stock(3)
    office.release("allocate 1 ABC101=4 ABC102=6")
    before = (
        office.rows("deals", "deal", "deal_id"),
        office.rows("unmatched", "deal"),
        office.rows("allocations", "status"),
    )
    office.restart()
    assert before == (
        office.rows("deals", "deal", "deal_id"),
        office.rows("unmatched", "deal"),
        office.rows("allocations", "status"),
    )


@pytest.fixture
def shares():
    """Two Native fills at different prices."""
    world = World().ready()
    offers = world.book("NPN").depth("sell", 2)
    world.do(f"buy {offers[0].quantity + 1} NPN @ {offers[1].price // price(1)} !")
    world.wires.sent.clear()
    return world


def test_native_fills_make_an_instruction_that_adds_up_and_is_never_sent(shares):
    fills = shares.desk.blotter.fills
    outcome = shares.submit(f"allocate 1-{len(fills)} 2001=33.3% 2002=33.3% 2003=33.4%")
    shares.step()
    assert "NOT SENT to the exchange" in outcome.review.words
    assert (outcome.done, shares.wires.sent) == (True, [])
    made = list(rows.allocations(shares.desk))
    assert {row["status"] for row in made} == {"instruction"}
    assert len({row["price"] for row in made}) == 1
    assert sum(row["quantity"] for row in made) == sum(fill.quantity for fill in fills)
    assert sum(int(row["value"].replace(".", "")) for row in made) == sum(f.quantity * f.price for f in fills) // price(
        1
    )
    assert "instruction 1 already" in shares.submit("allocate 1 2001=100%").review.refusal


def test_an_instruction_is_flagged_when_a_fill_is_cancelled_and_can_be_made_afresh(shares):
    last = len(shares.desk.blotter.fills)
    shares.do(f"allocate 1-{last} 2001=100%")
    shares.faults.bust_last_fill()
    shares.step()
    assert [row["flag"] for row in rows.allocations(shares.desk)] == [f"deal {last} was later cancelled"]
    assert any("Instruction 1 is wrong" in notice.text for notice in shares.desk.unseen)
    shares.do("drop 1")
    shares.do(f"allocate 1-{last} 2001=100%")
    assert [(row["plan"], row["flag"]) for row in rows.allocations(shares.restart().desk)] == [(2, None)]


@pytest.mark.parametrize(
    ("line", "words"),
    [("allocate 1 2001=50% !", "less than 100%"), ("assign 1 to XYZM", "no message"), ("void 1 !", "no message")],
)
def test_a_native_fill_can_only_be_allocated_and_only_whole(shares, line, words):
    assert words in shares.submit(line).review.refusal
