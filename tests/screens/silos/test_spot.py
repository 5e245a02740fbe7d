"""A spot market trades on the ordinary ladder, where a sale is of a certificate."""

import pytest

from protocol.model.events import NewOrder
from protocol.model.instrument import Kind
from protocol.model.price import SCALE, price
from protocol.model.terms import Side
from screens import first_ladders
from screens.stage import WORD_HINT
from tests.screens.deals.back_office import enter, faults
from tests.screens.silos.silo_desk import REITZ, at_the_silos, press


@pytest.fixture
async def seat(tmp_path):
    async with at_the_silos(tmp_path) as seat:
        yield seat


def orders(seat):
    every = (request.terms for request in seat.requests() if isinstance(request, NewOrder))
    return [(t.side, t.quantity, t.price // SCALE, t.account, t.certificate, t.deliver_today) for t in every]


async def test_a_sale_picks_a_certificate_for_its_own_account_and_never_twice(seat):
    press(seat, f"<f2>/{REITZ}<enter>s245<enter>")
    assert not orders(seat)
    await enter(seat)
    press(seat, "s245")
    assert "No free certificate here has those digits" in await seat.text()
    press(seat, "<escape>3s204<tab><enter>")
    await enter(seat)
    assert orders(seat) == [("sell", 10, 45, "ABC103", 700245, False), ("sell", 3, 45, "PRAC", 700204, True)]
    press(seat, "c<enter>")
    assert not seat.desk.blotter.live


async def test_no_word_no_paste_and_no_held_enter_offers_even_when_armed(seat):
    press(seat, "<enter>")
    for word in ("sasol", "s", "s32", "ts"):
        press(seat, "<escape><escape>5a<enter>")
        assert seat.workspace.pages.spot.armed
        press(seat, f"{word}<enter>")
        assert word != "sasol" or seat.said == WORD_HINT
        await seat.wait()
    press(seat, "<escape><escape>s")
    seat.workspace.paste("700371\n\n")
    press(seat, "<enter>")
    seat.world.step(0.4)
    seat.type("<enter>" * 20, gap=0.03)
    await seat.wait()
    assert seat.stage.staged
    assert not orders(seat)
    press(seat, "<escape>a<enter><f5>")
    assert not seat.workspace.pages.spot.armed


async def test_a_market_with_no_book_takes_a_bid_an_offer_and_a_ticket(seat):
    number = faults(seat).stock_certificate("WMAZ STANDERTON", 4)
    press(seat, "mwmaz stand wm2 za<enter>2<down>b<enter>")
    assert "B2·#1" in await seat.row("▸", "-1 ")
    press(seat, f":certificate history {number}<enter><escape><enter>ts<tab><tab>3<tab><tab><tab>y<enter>")
    assert orders(seat) == [("buy", 2, -1, "PRAC", 0, False), ("sell", 3, 0, "PRAC", number, True)]


async def test_the_ranking_keeps_its_selection_as_it_changes(seat):
    press(seat, ":show basis wmaz<enter>")
    faults(seat).enter_others_spot_order("WMAZ DELMAS", Side.BUY, 1, price(50))
    await seat.wait()
    assert " 1  WMAZ" in await seat.row("DELMAS")
    press(seat, "<enter>")
    assert seat.workspace.pages.spot.panes[0].key.endswith(REITZ)


async def test_a_spot_market_is_never_a_first_ladder_or_a_starter(seat):
    market = seat.desk.market
    others = [key for key in market.books if market[key].kind is not Kind.SPOT]
    assert len(others) < len(market.books)
    assert first_ladders.choose(seat.world.station, 2, 3, others) is None
    press(seat, "<f6>")
    assert "-WM1-" not in await seat.text()
