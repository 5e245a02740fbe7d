"""Positions and profit at average cost, held against exact fractions."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from protocol.desk.positions import Position
from protocol.desk.tables import TABLES
from protocol.model import events as e
from protocol.model.events import Happening
from protocol.model.price import price
from protocol.model.terms import Side
from tests.protocol.desk.bench import NPN, Bench


def rows(bench):
    columns = ("quantity", "average", "realised", "unrealised")
    return [tuple(row[name] for name in columns) for row in TABLES["positions"].rows(bench.desk)]


def deal(bench, quantity, cents):
    return bench.trade(f"{'buy' if quantity > 0 else 'sell'} {abs(quantity)} NPN @ {cents}")


@pytest.mark.parametrize(
    ("deals", "row"),
    [
        ([(10, 351_230), (-10, 351_330)], (0, None, "10.00", "0.00")),
        ([(100, 351_000), (300, 351_200)], (400, "351150", "0.00", "1400.00")),
        ([(100, 351_000), (-40, 351_100)], (60, "351000", "40.00", "300.00")),
        ([(-100, 351_000)], (-100, "351000", "0.00", "-500.00")),
        ([(-100, 351_000), (40, 351_100)], (-60, "351000", "-40.00", "-300.00")),
        ([(100, 351_000), (-150, 351_200)], (-50, "351200", "200.00", "-150.00")),
        ([(-100, 351_000), (150, 351_200)], (50, "351200", "-200.00", "150.00")),
        ([(1, 351_000), (2, 351_001), (-1, 351_001), (-2, 351_001)], (0, None, "0.01", "0.00")),
    ],
    ids=["round trip", "long", "reduced", "short", "covered", "long to short", "short to long", "thirds"],
)
def test_profit_is_in_rand_against_the_average_cost(deals, row):
    bench = Bench()
    for quantity, cents in deals:
        deal(bench, quantity, cents)
    bench.last_trade(351_500)
    assert rows(bench) == [row]


def share_by_share(deals):
    held, average, realised = 0, Fraction(0), Fraction(0)
    for quantity, cents in deals:
        step = 1 if quantity > 0 else -1
        for _ in range(abs(quantity)):
            if held * step < 0:
                realised += (average - price(cents)) * step
            else:
                average = (average * abs(held) + price(cents)) / (abs(held) + 1)
            held += step
    return held, average, realised


CENTS = st.integers(349_990, 350_010)
FATES = st.sampled_from([None, None, Happening.BUSTED, Happening.CORRECTED])


@given(st.lists(st.tuples(st.integers(-9, 9).filter(bool), CENTS, FATES, CENTS), min_size=1, max_size=8))
def test_any_deals_busts_and_corrections_give_what_exact_fractions_give(plan):
    bench, standing = Bench(), []
    fills = [deal(bench, quantity, cents) for quantity, cents, _, _ in plan]
    for fill, (quantity, cents, fate, corrected) in zip(fills, plan, strict=True):
        if fate is None:
            standing.append((quantity, cents))
        elif fate is Happening.BUSTED:
            bench.change(fill, fate)
        else:
            bench.change(fill, fate, quantity=1, price=price(corrected))
            standing.append((quantity // abs(quantity), corrected))

    position, mark = bench.desk.blotter.positions["1001", NPN], price(350_000)
    held, average, realised = share_by_share(standing)
    assert position.quantity == held
    assert type(position.realised) is int
    assert abs(position.realised - realised) <= len(plan)
    assert not held or abs(position.average - average) <= len(plan)
    assert position.realised + position.unrealised(mark) == sum(n * (mark - price(cents)) for n, cents in standing)


def test_each_account_has_its_own_position():
    bench = Bench()
    bench.trade("buy 10 NPN @ 350000")
    bench.trade("sell 10 NPN @ 350100 for 1002")
    assert [row[:3] for row in rows(bench)] == [(10, "350000", "0.00"), (-10, "350100", "0.00")]


def test_a_cancelled_fill_cannot_be_corrected_back_to_life():
    bench = Bench()
    fill = deal(bench, 10, 350_000)
    bench.change(fill, Happening.BUSTED)
    bench.change(fill, Happening.CORRECTED, quantity=10, price=price(350_000))
    assert (rows(bench)[0][0], TABLES["fills"].rows(bench.desk)[0]["status"]) == (0, "cancelled")


def test_a_second_opening_file_replaces_the_first_and_keeps_the_days_fills():
    bench = Bench()
    deal(bench, -10, 350_000)
    bench.apply(e.PositionsOpened("a.csv", (e.OpeningPosition("1002", NPN, 5, price(1)),)))
    bench.apply(e.PositionsOpened("b.csv", (e.OpeningPosition("1001", NPN, 30, price(340_000)),)))
    assert rows(bench) == [(20, "340000", "1000.00", "2000.00")]


def test_what_an_opening_position_had_made_by_the_last_close_is_not_todays_profit():
    bench = Bench()
    bench.apply(e.PositionsOpened("a.csv", (e.OpeningPosition("1001", NPN, 10, price(100_000)),)))
    bench.last_trade(349_000)
    assert bench.desk.profit() == price(-100)


def test_a_position_does_not_depend_on_when_it_was_last_read():
    read, unread = Position("A1", NPN), Position("A1", NPN)
    for id, (side, quantity, at, origin) in enumerate(
        [("buy", 10, 100, "Q"), ("sell", 5, 110, "O"), ("buy", 5, 120, "O")]
    ):
        row = e.Deal(
            id=str(id), instrument=NPN, account="A1", side=Side(side), quantity=quantity, price=at, origin=origin
        )
        read.book(row), unread.book(row)
        assert read.quantity
    assert (read.cost, read.realised) == (unread.cost, unread.realised)
