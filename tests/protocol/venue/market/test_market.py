"""The made-up market looks alive, and stays so."""

import pytest
from msgspec.structs import replace

from protocol.model.instrument import Phase
from protocol.model.price import SCALE
from protocol.venue.listings import SHARES, TICK
from tests.protocol.venue.floor import Floor

NPN = SHARES[0]


def levels(orders):
    return len({order.price for order in orders})


def test_every_share_opens_stocked_with_a_last_price_near_its_close():
    for book in Floor(listings=SHARES).truth.books():
        assert (book.phase, levels(book.bids), levels(book.offers)) == (Phase.TRADING, 15, 15)
        assert 0 < abs(book.last_trade - book.previous_close) < book.previous_close // 100


def test_an_isin_has_its_check_digit():
    for listing in SHARES:
        digits = [int(digit) for character in listing.isin for digit in str(int(character, 36))][::-1]
        doubled = [2 * digit - 9 * (digit > 4) for digit in digits[1::2]]
        assert (len(listing.isin), (sum(digits[::2]) + sum(doubled)) % 10) == (12, 0)


def test_a_quiet_market_stands_still():
    floor = Floor(listings=SHARES)
    before = floor.truth.books()
    floor.wait(600, step=10)
    assert floor.truth.books() == before


def test_a_seed_decides_every_byte():
    def feed(seed):
        floor = Floor(seed=seed, quiet=False, listings=SHARES[:2])
        floor.wait(10)
        return floor.exchange.take_datagrams()

    assert feed(1) == feed(1) != feed(2)


def test_a_book_stays_tight_deep_and_near_home():
    floor = Floor(quiet=False, listings=[NPN])
    bids = set()
    for _ in range(1200):
        floor.wait(1, step=1)
        book = floor.truth.book("NPN")
        bids.add(book.bids[0].price)
        assert TICK <= book.offers[0].price - book.bids[0].price <= 3 * TICK
        assert all(levels(side) >= 12 and len(side) < 100 for side in (book.bids, book.offers))
    assert len(bids) > 10
    assert all(abs(bid - NPN.opens_at) < 30 * TICK for bid in bids)


@pytest.mark.parametrize("seed", range(10))
def test_an_order_at_the_touch_is_filled_within_a_minute(seed):
    floor = Floor(seed=seed, quiet=False, listings=[NPN])
    dealer = floor.dealer()
    dealer.buy(500, floor.truth.book("NPN").bids[0].price // SCALE, security_id=NPN.id)
    floor.wait(60, dealer, step=1)
    assert floor.truth.orders()[0].state == "filled"


def test_a_book_that_was_swept_fills_up_again():
    floor = Floor(quiet=False, listings=[NPN])
    floor.dealer().buy(500_000, 360_000, security_id=NPN.id)
    floor.wait(120, step=1)
    book = floor.truth.book("NPN")
    assert book.offers[0].price - book.bids[0].price <= 3 * TICK
    assert min(levels(book.bids), levels(book.offers)) >= 12


def test_every_kind_of_auction_comes_round_but_none_in_the_first_minute():
    floor = Floor(quiet=False, listings=[replace(share, pace=1) for share in SHARES if share.calls])
    seen = []
    for _ in range(60):
        seen.append({book.phase for book in floor.truth.books()})
        floor.wait(5, step=1)
    assert not NPN.calls
    assert set.union(*seen[:12]) == {Phase.TRADING}
    assert set.union(*seen) == {
        Phase.TRADING,
        Phase.OPENING_AUCTION,
        Phase.INTRADAY_AUCTION,
        Phase.VOLATILITY_AUCTION,
        Phase.CLOSING_AUCTION,
        Phase.CLOSING_PRICE_CROSS,
        Phase.VOLUME_AUCTION,
    }
