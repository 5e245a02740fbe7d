"""`flatten`: the order that closes a position."""

import pytest

from protocol.desk import grammar
from protocol.desk.wishes import InputError
from protocol.model.instrument import Phase
from protocol.model.price import SCALE
from protocol.venue.nutron.listings import FEW_CONTRACTS
from tests.world import World


@pytest.fixture
def world():
    """Account 1001 is long 100 NPN, which is 351200 bid."""
    world = World().ready()
    world.do("buy 100 NPN @ 351201")
    return world


def wish(world, line="flatten NPN"):
    return grammar.parse(line, world.desk).command


def test_it_closes_at_the_touch_and_is_then_refused(world):
    order = world.do("flatten npn ref OUT")
    assert (order.terms.side, order.filled, order.terms.price) == ("sell", 100, 351_200 * SCALE)
    with pytest.raises(InputError, match="flat in NPN"):
        wish(world)


def test_a_short_position_in_a_contract_is_bought_back():
    world = World(contracts=FEW_CONTRACTS).ready()
    world.do("sell 2 WMAZ MAR27 @ 3593")
    world.run(1)
    assert world.station.review(wish(world, "flatten WMAZ MAR27")).words.startswith("BUY 2 WMAZ MAR27 @ 3593.20")


def test_it_never_overshoots_with_the_orders_that_are_working(world):
    world.do("sell 30 NPN stop 350000")
    world.do("buy 5 NPN @ 351000")
    words = world.station.review(wish(world)).words
    assert words.startswith("SELL 70 NPN")
    assert "with 30 left to order 2 · order 3 could open it again" in words
    world.submit("flatten NPN @ 351300")
    with pytest.raises(InputError, match="orders 2, 4 to sell 100 already"):
        wish(world)


def test_several_accounts_are_never_chosen_between(world):
    world.do("sell 20 NPN @ 351200 for 1002")
    with pytest.raises(InputError, match=r"Several accounts hold NPN: 1001 \(long 100\), 1002 \(short 20\)"):
        wish(world)
    with pytest.raises(InputError, match="Account 1003 is flat"):
        wish(world, "flatten NPN for 1003")
    terms = wish(world, "flatten NPN for 1002").terms
    assert (terms.side, terms.quantity, terms.account) == ("buy", 20, "1002")


@pytest.mark.parametrize(
    ("meanwhile", "why"),
    [("sell 40 NPN @ 351200", "was long 100 and is now long 60"), ("sell 40 NPN @ 351300", "orders to sell")],
)
def test_it_is_not_sent_once_it_no_longer_fits(world, meanwhile, why):
    staged = wish(world)
    world.do(meanwhile)
    outcome = world.station.submit(staged)
    assert not outcome.done
    assert why in outcome.review.refusal


def test_with_no_price_to_trust_the_dealer_must_give_one(world):
    book = world.book("NPN")
    book.bids.clear()
    with pytest.raises(InputError, match="no bid, so give the price: flatten NPN for 1001 @ PRICE"):
        wish(world)
    book.trusted = False
    with pytest.raises(InputError, match="STALE"):
        wish(world)
    assert "STALE" in world.station.review(wish(world, "flatten NPN @ 351100")).cautions[0].text


def test_in_an_auction_it_takes_the_indicative_price(world):
    world.faults.change_phase("NPN", Phase.VOLATILITY_AUCTION)
    world.step()
    with pytest.raises(InputError, match="no indicative price"):
        wish(world)
    world.do("buy 700 NPN market for 1002 !")
    world.until(lambda: world.book("NPN").indicative)
    assert wish(world).terms.price == world.book("NPN").indicative.price
