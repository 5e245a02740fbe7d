"""Ladders with several ticks to a row."""

from random import Random

import pytest
from msgspec.structs import replace

from protocol.desk import quotes
from protocol.model.book import Book, Lag
from protocol.model.instrument import Instrument
from protocol.model.price import SCALE, decimal
from protocol.model.terms import Side
from protocol.model.trades import Print, TradeKind
from protocol.venue.derivatives.listings import SMALL
from screens.pane import Pane
from tests.screens import seat as seats
from tests.screens.seat import seated
from tests.world import World

FLAT = Instrument(gateway="g", id=1, symbol="X", tick=2)
BANDED = replace(FLAT, tick_bands=((0, 1), (100, 5), (130, 10), (500, 50)))


@pytest.mark.parametrize("instrument", [FLAT, BANDED], ids=["one tick", "tick table"])
@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.parametrize("compact", [False, True])
def test_rows_hold_the_whole_book_at_their_price_or_better_and_never_cross(instrument, inverse, compact):
    random, way = Random(1), -1 if inverse else 1
    for count, middle in ((2, 0), (5, 101), (7, -33), (25, 480), (1000, 127)):
        book = Book(1, Lag())
        book.inverse, orders = inverse, []
        for id in range(1, 41):
            side = random.choice(list(Side))
            orders.append((side, middle - way * side.sign * random.randint(1, 90)))
            book.half(side).add(id, orders[-1][1], id)
            book.tape.record(Print(0, orders[-1][1], id, id, TradeKind.VISIBLE, None))
        pane = Pane("g:1", book, "")
        pane.ticks_a_row, pane.compact, pane.rows = count, compact, 121
        pane.centre(instrument)
        rows, grouping = pane.prices(instrument, ()), pane.grouping(instrument)
        assert rows == sorted(set(rows), reverse=not inverse)
        assert not any(row % instrument.ticks.at(row) for row in rows)
        shown = {side: dict(zip(rows, grouping.depth(side, rows), strict=True)) for side in Side}
        for side, levels in shown.items():
            ours = [(id, price) for id, (each, price) in enumerate(orders, 1) if each is side]
            assert all((price - grouping.row(price, side)) * side.sign * way >= 0 for _, price in ours)
            for row, level in levels.items():
                held = [id for id, price in ours if grouping.row(price, side) == row]
                assert level == ((row, sum(held), len(held)) if held else None)
            assert sum(level.orders for level in levels.values() if level) == len(ours)
        bids, offers = ([rows.index(row) for row, level in shown[side].items() if level] for side in Side)
        assert max(offers) < min(bids)
        if not compact:
            volumes = [sum(id for id, (_, at) in enumerate(orders, 1) if grouping.row(at) == row) for row in rows]
            assert grouping.volumes(rows) == volumes
            assert sum(volumes) == sum(range(41))


async def test_an_order_on_a_grouped_row_shows_its_price_first_and_the_ladder_cannot_be_armed(seat):
    seat.type("a<enter>+++", gap=0.2)
    assert (seat.pane.ticks_a_row, seat.trade.armed) == (10, False)
    seat.type("a", gap=0.2)
    assert "exact price" in seat.said
    seat.type("<up>s", gap=0.2)
    await seat.wait(0.5)
    assert "SELL 100 NPN @ 351210 " in seat.stage.staged.review.headline
    assert not seat.sent()
    seat.type("<enter> :ticks 0<enter>")
    assert seat.sent() == [("sell", 100, "NPN", 351_210)]
    assert "from 1 to 10 000" in await seat.text()
    seat.type("<escape>:ticks 1000<enter>" + "-" * 12)
    assert (seat.pane.ticks_a_row, seat.cursor) == (1, 351_200)


async def test_own_orders_add_up_on_a_row_and_keys_name_those_that_they_touch(seat, looks_as_before):
    first, second, third = (seat.world.do(f"buy 100 NPN @ {price}") for price in (351_191, 351_198, 351_189))
    seat.type(":ticks 10<enter><down>c", gap=0.01)
    await seat.wait(0.5)
    assert (await seat.rung("351190")).startswith("B200 ")
    assert seat.stage.staged.review.words == "CANCEL orders 1, 2 · at 351191, 351198"
    await looks_as_before(seat, "grouped")
    seat.type("<escape><shift+down><shift+down>", gap=0.2)
    assert seat.stage.staged.review.headline.startswith("AMEND 2 to BUY 100 NPN @ 351170 ")
    assert second.terms.price == 351_198 * SCALE
    seat.type("<enter>")
    assert (second.terms.price, seat.cursor) == (351_170 * SCALE, 351_170)
    seat.type("c<enter>", gap=0.2)
    assert [order.live for order in (first, second, third)] == [True, False, True]


async def test_the_row_that_holds_a_daily_limit_from_beyond_it_deals_at_the_limit(grain):
    grain.type(":ticks 100<enter>" + "<up>" * 6)
    assert "limit▲" in await grain.rung("3720.00")
    grain.type("<up>s")
    assert (grain.cursor, decimal(grain.stage.staged.wish.terms.price)) == (3740, "3731.6")


async def test_a_quote_is_shaped_in_ticks_and_a_side_is_moved_to_a_row():
    async with seated(World(derivatives=SMALL).ready(), seats.SMALL) as seat:

        def quoted():
            return [decimal(order.terms.price) for order in quotes.sides_in(seat.desk, seat.pane.key).values()]

        seat.type("<left>+++ q><enter>", gap=0.2)
        assert quoted() == ["18.4998", "18.5002"]
        seat.type("<down><shift+down><shift+down><enter>", gap=0.2)
        assert quoted() == ["18.497", "18.5002"]
