"""Currency derivatives on the ladder, in the ticket, in the Blotter and on Markets."""

import pytest

from protocol.desk import grammar, quotes
from protocol.desk.tables import TABLES
from protocol.model.events import MassCancel, NewQuote
from protocol.model.price import decimal, from_decimal
from protocol.model.terms import OrderType, Side
from protocol.venue.derivatives.listings import EURZAR, R2030, SMALL, USDZAR
from protocol.venue.nutron.listings import FEW_CONTRACTS, SINGLE_STOCKS
from screens.phrases import DERIVATIVE_PHRASES
from screens.stage import WORD_HINT
from tests.screens import seat as seats
from tests.screens.seat import seated
from tests.world import World
from workstation.store.journal import Journal

NEAR, FAR, SPREAD = "USDZAR MAR27", "USDZAR JUN27", "USDZAR MAR27/JUN27"


@pytest.fixture
async def fx(monkeypatch):
    """The keys are on USDZAR MAR27, 18.4998 bid and 18.5002 offered. The cursor is between, and the quantity 5."""
    monkeypatch.setattr(Journal, "tag", lambda journal: "TAG00")
    async with seated(World(derivatives=SMALL).ready(), seats.SMALL) as seat:
        seat.type("<left><down><down>")
        yield seat


def quoted(seat):
    sides = quotes.sides_in(seat.desk, seat.pane.key)
    return [f"{sides[side].leaves} @ {decimal(sides[side].terms.price)}" for side in Side if side in sides]


def hit(seat, side, quantity, price, symbol="USDZAR-MAR27"):
    seat.world.exchange.derivatives.faults.place_for_another_member(symbol, side, quantity, from_decimal(price))
    seat.world.step()


def made(seat, kind):
    return [request for request in seat.requests() if isinstance(request, kind)]


async def test_a_quote_is_staged_shaped_moved_and_pulled_with_single_keys(fx, looks_as_before):
    fx.type("10q>]", gap=0.2)
    await looks_as_before(fx, "staged")
    assert not fx.requests()
    fx.type("<enter>[<", gap=0.2)
    assert quoted(fx) == ["10 @ 18.4999", "10 @ 18.5003"], "unarmed, a change waits for Enter"
    fx.type("<enter>")
    hit(fx, Side.SELL, 3, "18.4999")
    assert quoted(fx) == ["7 @ 18.4999", "10 @ 18.5001"]
    await looks_as_before(fx, "filled")
    fx.type("<up><shift+up><shift+up>")
    assert quoted(fx) == ["7 @ 18.4999", "10 @ 18.5003"]
    fx.type("c<enter>")
    assert quoted(fx) == []


async def test_a_quote_keeps_the_rules_of_words_arming_and_sizes(fx):
    fx.type("quote<enter>", gap=0.1)
    assert (fx.said, fx.requests()) == (WORD_HINT, [])
    await fx.wait()
    fx.type("a<enter>Q", gap=0.6)
    await fx.wait()
    assert not fx.requests(), "a capital needs Enter even when armed"
    fx.type("<escape>q")
    await fx.wait()
    fx.type(">")
    await fx.wait()
    assert quoted(fx) == ["5 @ 18.4998", "5 @ 18.5002"]
    fx.type("<")
    await fx.wait()
    fx.type("<up>q")
    await fx.wait()
    assert fx.stage.staged is None
    fx.type("[")
    await fx.wait()
    fx.type("<escape>]")
    hit(fx, Side.SELL, 2, "18.4999")
    fx.type("<enter>")
    assert "nothing was sent" in fx.said
    assert (len(made(fx, NewQuote)), quoted(fx)[0]) == (5, "3 @ 18.4999")
    fx.type("zz<delete>")
    assert quoted(fx) == [], "Delete pulls while the word guard ignores letters"


async def test_the_ticket_has_each_type_and_the_ladder_and_blotter_show_it(fx, looks_as_before):
    fx.world.exchange.derivatives.faults.hold_fx_auction("USDZAR-MAR27", 60)
    fx.world.step()
    fx.type("tb<tab><tab><tab>18.4997<tab><tab>y<tab>y<enter>")
    types = list(fx.desk.market[fx.pane.key].order_types)
    for kind, side, rest in (
        (OrderType.IF_TOUCHED, "b", "<tab>18.4996"),
        (OrderType.MARKET_TO_LIMIT, "b", ""),
        (OrderType.TRAILING_STOP, "s", "<tab>0.01"),
        (OrderType.TRAILING_STOP_LIMIT, "s", "<tab>18.47<tab>0.02<tab>18.48"),
    ):
        await fx.wait()
        fx.type(f"t{side}<tab><tab>{'<right>' * (types.index(kind) - types.index(OrderType.LIMIT))}{rest}")
        if kind is OrderType.TRAILING_STOP_LIMIT:
            await looks_as_before(fx, "ticket")
        fx.type("<enter>")
        assert list(fx.desk.blotter.orders.values())[-1].terms.type is kind
    first = fx.desk.blotter.orders[1].terms
    assert (first.fx_auction, first.named) == (True, True)
    await looks_as_before(fx, "fx-auction")


async def test_a_spread_marks_what_is_implied_and_is_held_as_its_legs(fx, looks_as_before):
    fx.type("/mar27/jun<enter>4B<enter>")
    fx.world.do(f"buy 3 {NEAR} @ 18.5")
    fx.world.do(f"sell 3 {FAR} @ 18.65")
    await looks_as_before(fx, "spread")
    assert "legs +4 / -4" in await fx.text()
    assert await fx.row("B3·imp", "-0.1500")
    fx.world.do(f"quote {FAR} 10 @ 18.64 / 12 @ 18.66")
    fx.type("<f3><end>")
    await looks_as_before(fx, "legs")
    fx.world.do(f"create delta {NEAR} 18.5 C")
    await fx.wait()
    fx.type("<f2>/18.5d<enter>9B<enter>")
    assert "held as legs" in await fx.text()


async def test_the_whole_firms_orders_are_cancelled_only_after_a_question(fx):
    fx.type("a<enter><ctrl+p>cancel firm<enter>und<tab>us<tab><enter>")
    await fx.wait()
    assert "THE WHOLE FIRM'S orders in underlying USDZAR" in await fx.text()
    assert not fx.requests()
    fx.type("<enter>")
    await fx.wait()
    assert {request.firm for request in made(fx, MassCancel)} == {True}
    for phrase in DERIVATIVE_PHRASES:
        assert not fx.world.station.review(grammar.parse(phrase.example, fx.desk).command).refusal


async def test_yields_volatilities_chains_and_the_matrix(looks_as_before):
    async with seated(World(derivatives=(USDZAR, EURZAR, R2030)).ready(), seats.SMALL) as seat:
        seat.type("/eurzar mar27 20 c<enter><right>/r2030<enter>")
        await seat.wait()
        seat.type("<down><down>2q]<enter>", gap=0.2)
        assert quoted(seat) == ["2 @ 9.125", "2 @ 9.115"], "up the ladder is a lower yield"
        await looks_as_before(seat, "yield")
        seat.type("x<enter>2B<enter>1S<enter>", gap=0.2)
        assert "long 1 -R40.00" in await seat.text(), "bought at a yield of 9.115, and marked at 9.135"
        seat.type("<f6><tab><tab><down><down>")
        await looks_as_before(seat, "chain")
        seat.type("<tab><right> ")
        await looks_as_before(seat, "matrix")
        seat.type("<enter>")
        assert seat.desk.market[seat.pane.key].symbol == "USDZAR MAR27/SEP27"


async def test_every_table_can_be_asked_for_and_an_auto_quote_is_in_view():
    world = World(contracts=(*FEW_CONTRACTS, *SINGLE_STOCKS), derivatives=SMALL).ready()
    world.do("autoquote SOLQ MAR27 bid total=30 most=10 !")
    world.run(3)
    async with seated(world) as seat:
        for table in (*TABLES, "autoquotes"):
            seat.type(f"<escape>:show {table}<enter>")
        text = await seat.text()
    assert "1 auto quote" in text
    assert "Auto quote SOLQ MAR27, bid · total 30 · most 10 · least 1 · account PRAC: running." in text
