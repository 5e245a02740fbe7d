"""The made-up market: what it lists, how its traders behave, and its days."""

from datetime import datetime, timedelta
from random import Random

import pytest

from protocol.model.day import SAST
from protocol.model.price import from_decimal, price
from protocol.nutron.inputs import orders
from protocol.venue.exchange import Exchange
from protocol.venue.listings import SHARES
from protocol.venue.matching.order import OrderState
from protocol.venue.nutron.book import OrderKind
from protocol.venue.nutron.contracts import list_contracts
from protocol.venue.nutron.listings import CONTRACTS, FEW_CONTRACTS
from tests.protocol.venue.floor import MORNING
from tests.protocol.venue.nutron.pit import DELETE, MAIZE, Pit, displays


@pytest.mark.parametrize(
    ("days", "months"), [(71, "MAR27 MAY27 JUL27 SEP27 DEC27"), (72, "MAY27 JUL27 SEP27 DEC27 MAR28")]
)
def test_expiries_are_counted_from_the_exchanges_date(days, months):
    contracts = list_contracts(CONTRACTS, MORNING.date() + timedelta(days=days))
    assert [each.label for each in contracts[:5]] == [f"WMAZ {month}" for month in months.split()]
    assert len({each.name for each in contracts}) == len(contracts)


def test_a_quiet_market_is_stocked_and_stays_as_it_is():
    pit = Pit(contracts=CONTRACTS)
    books = pit.truth.books()
    pit.wait(30)
    assert pit.truth.books() == books
    assert all(book.bids[0].price < book.offers[0].price for book in books)
    assert (books[0].label, books[0].last_trade, books[0].bids[0].price) == ("WMAZ MAR27", price(3593), price(3593))


def test_traders_keep_near_maize_a_tick_a_row_in_a_small_book_at_a_modest_pace():
    pit, tick = Pit(contracts=CONTRACTS, quiet=False), from_decimal("0.20")
    before = sum(pit.truth.global_numbers().values())
    for _ in range(60):
        pit.wait(1)
        book = pit.truth.book("WMAZ")
        prices = sorted({each.price for each in book.bids + book.offers})
        assert prices == list(range(prices[0], prices[0] + 20 * tick, tick))
        assert max(len(book.bids), len(book.offers)) <= 20
    assert 8 * 60 < sum(pit.truth.global_numbers().values()) - before < 15 * 60


@pytest.mark.parametrize("seed", range(3))
def test_an_order_near_the_touch_is_filled_within_a_minute(seed):
    pit = Pit(seed=seed, contracts=CONTRACTS[:1], quiet=False)
    jan = pit.client()
    jan.buy(5, "3592.60", MAIZE)
    pit.wait(60, jan)
    assert pit.truth.orders()[0].state is OrderState.FILLED


def test_the_same_seed_gives_the_same_bytes():
    def output(seed):
        pit = Pit(seed=seed, quiet=False, contracts=FEW_CONTRACTS)
        jan = pit.client()
        jan.subscribe(MAIZE)
        pit.wait(10)
        return jan.connection.take_output()

    assert output(1) == output(1) != output(2)


def test_listing_contracts_changes_nothing_in_the_shares():
    def feed(contracts):
        exchange = Exchange(1, MORNING, listings=SHARES[:2], contracts=contracts)
        for second in range(5):
            exchange.tick(MORNING + timedelta(seconds=second))
        return exchange.take_datagrams()

    assert feed(()) == feed(FEW_CONTRACTS)


def test_an_exchange_with_no_shares_runs_on():
    pit = Pit(quiet=False, contracts=FEW_CONTRACTS)
    pit.wait(1800, step=60)
    assert pit.truth.book("WMAZ").volume > 2


def test_a_new_day_expires_orders_carries_positions_and_numbers_from_1():
    pit = Pit(now=datetime(2027, 1, 11, 23, 59, 50, tzinfo=SAST))
    jan = pit.client()
    jan.buy(1, 3594, MAIZE)
    jan.buy(1, 3590, MAIZE)
    pit.wait(11)
    assert (jan.connection.closed, pit.truth.orders(), pit.truth.fills()) == (True, [], [])
    assert [(each.opening, each.bought) for each in pit.truth.positions()] == [(1, 0)]
    jan = pit.client()
    jan.subscribe(MAIZE)
    (book,) = displays(jan.buy(1, 3590, MAIZE))
    assert (book.global_sequence_number, book.days_volume) == (1, 0)
    assert pit.truth.book(MAIZE).previous_close == from_decimal("3593.20")


@pytest.mark.parametrize("seed", range(4))
def test_a_client_that_applies_every_update_holds_what_the_exchange_holds(seed):
    random = Random(seed)
    pit = Pit(seed=seed, quiet=False, contracts=FEW_CONTRACTS[:1], market_maker=seed % 2, shuffles_updates=seed > 1)
    jan, held = pit.client(), {5: {}, 7: {}, 8: {}, 9: {}}
    heard = jan.subscribe(MAIZE)
    book = displays(heard)[0]
    changes = [orders.WithdrawOrder, orders.ResubmitOrder, orders.ReduceOrder, orders.EditOrder, orders.EditPrice]
    for turn in range(80):
        quantity, at = random.randint(1, 9), f"{3592 + random.randint(0, 2)}.{random.choice('02468')}"
        if held[5] and random.random() < 0.5:
            terms = {"quantity": quantity, "order_value": from_decimal(at), "suspend_or_delete": random.choice("SD")}
            heard = jan.change(random.choice(changes), random.choice(list(held[5].values())), **terms)
        else:
            enter = random.choice([jan.buy, jan.sell])
            heard = enter(quantity, at, MAIZE, order_type=random.choice(list(OrderKind)), iceberg_quantity=20)
        if turn % 20 == 10:
            pit.type(random.choice(["grain-bust", "grain-auction wmaz 2"]))
        pit.wait(0.5)
        for _, body, content in heard + jan.hear():
            if body.kind == 59:
                book = content
            elif body.kind == 123 and body.action == DELETE:
                del held[body.data_type][content.sequence_number]
            elif body.kind == 123 and body.data_type in held:
                held[body.data_type][content.sequence_number] = content
    for data_set, kept in held.items():
        assert {each.sequence_number: each for each in jan.download(data_set)} == kept
    assert [(each.buy_price, each.buy_quantity) for each in book.depth if each.buy_quantity] == pit.queue(MAIZE)
    assert sum(each.filled * each.side.sign for each in pit.truth.orders()) == pit.truth.positions()[0].net
