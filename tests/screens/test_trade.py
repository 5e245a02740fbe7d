"""Every key of a ladder, and what a ladder shows."""

import pytest

from protocol.model.events import AmendOrder
from protocol.model.instrument import Phase
from protocol.model.price import price
from protocol.model.terms import Side
from tests.screens.seat import SMALL, seated
from tests.world import World


async def test_first_trade_is_capital_b_and_enter_as_the_hint_says(seat):
    assert "Your first trade: B then Enter" in await seat.text()
    await seat.pilot.press("B", "enter")
    seat.world.step()
    text = await seat.text()
    assert "Bought 100 NPN @ 351201. Order 1 is filled." in text
    assert "long 100" in text


async def test_each_order_key_takes_its_own_side_and_price(seat):
    seat.type("<down><down>10b<enter><up><up><up><up><up>20s<enter>30B<enter>40S<enter>")
    assert seat.sent() == [
        ("buy", 10, "NPN", 351198),
        ("sell", 20, "NPN", 351203),
        ("buy", 30, "NPN", 351201),
        ("sell", 40, "NPN", 351200),
    ]


async def test_staged_order_is_spelt_out_with_its_value_and_esc_discards_it(seat):
    seat.type("500b")
    assert "BUY  500 NPN @ 351200 (R3 512.00) · day · account 1001 · agency · R1 756 000.00" in await seat.text()
    assert (await seat.ladder())[351200].startswith("B500◂")
    seat.type("<escape><enter>")
    assert not seat.sent()
    assert seat.said.startswith("Discarded: BUY 500 NPN")


@pytest.mark.parametrize("looks", [0, 1])
async def test_a_ladder_that_gave_way_to_a_key_is_drawn_in_the_next_frame(seat, looks):
    seat.type("500b")
    bench, answers = seat.trade.bench, iter([False] * looks)
    seat.trade.bench = bench._replace(key_waits=lambda: next(answers, True))
    assert not (await seat.ladder())[351200].startswith("B500◂")
    seat.trade.bench = bench
    assert (await seat.ladder())[351200].startswith("B500◂")


async def test_quantity_is_what_was_typed_or_is_refused(seat):
    seat.type("2kb<enter>109<backspace>0b<enter>1.5kb<enter>")
    assert [order[1] for order in seat.sent()] == [2000, 100, 1500]
    for typed, reason in [("1,500", "could mean 1500 or 1.500"), ("1.500", "not a whole"), ("0", "above zero")]:
        seat.type(f"{typed}b<enter>")
        assert reason in seat.said
    seat.type("5<backspace>b<enter>")
    assert seat.said.startswith("Type a quantity first")
    assert len(seat.sent()) == 3


async def test_cursor_keys_move_by_a_tick_and_a_page_and_space_centres(seat):
    for keys, expected in [("<up>", 351201), ("<down><down>", 351199), ("<pageup>", 351218), ("<pagedown>", 351199)]:
        seat.type(keys)
        assert seat.cursor == expected
        assert f"▸{expected}" in (await seat.ladder())[expected]
    seat.type("<pagedown> ")
    assert seat.cursor == 351200


async def test_quantity_and_account_belong_to_one_ladder_and_clear_with_its_instrument(seat):
    seat.type("500f1002<enter>")
    states = []
    for keys in ("<right>", "<tab>", "<shift+tab><left>", "/mtn<enter>"):
        seat.type(keys)
        states.append((seat.desk.market[seat.pane.key].symbol, seat.pane.quantity, seat.pane.account))
    assert states == [("SOL", "100", "1001"), ("AGL", "100", "1001"), ("NPN", "500", "1002"), ("MTN", "", "1001")]


async def test_order_goes_for_the_ladders_account_and_a_wrong_account_is_refused(seat):
    seat.type("fsr<enter>")
    assert "up to 10 digits" in await seat.text()
    seat.type("1002<enter>b<enter>")
    assert seat.requests()[0].terms.account == "1002"


async def test_search_takes_a_symbol_a_name_or_an_isin(seat):
    for text, symbol in [("mtn", "MTN"), ("anglo", "AGL"), (seat.desk.market.find("SOL").isin, "SOL")]:
        seat.type(f"/{text}<enter>")
        assert seat.desk.market[seat.pane.key].symbol == symbol
    seat.type("/nothing<enter>")
    assert "Nothing has that symbol" in await seat.text()


async def test_c_cancels_at_the_cursor_and_capital_c_the_instrument_after_enter(seat):
    here, below, other = map(seat.world.do, ("buy 10 NPN @ 351200", "buy 10 NPN @ 351190", "buy 10 SOL @ 11830"))
    seat.type("c")
    await seat.wait()
    assert (here.state, below.state) == ("cancelled", "working")
    seat.type("C")
    await seat.wait()
    assert below.state == "working"
    seat.type("<enter>")
    assert (below.state, other.state) == ("cancelled", "working")
    seat.type("c")
    assert seat.said == "You have no order at the cursor."


async def test_shift_moves_one_order_with_the_cursor_and_passes_over_another(seat):
    moved, passed = seat.world.do("buy 10 NPN @ 351200"), seat.world.do("buy 20 NPN @ 351199")
    for key in ("<shift+down>", "<shift+down>", "<shift+down>", "<shift+up>"):
        seat.type(key)
    assert (moved.terms.price, passed.terms.price, seat.cursor) == (price(351198), price(351199), 351198)


async def test_moves_typed_ahead_of_the_answer_become_one_more_amend(seat):
    order = seat.world.do("buy 10 NPN @ 351200")
    seat.type("<shift+down>" * 5)
    seat.world.step()
    assert order.terms.price == price(351195)
    assert sum(isinstance(request, AmendOrder) for request in seat.requests()) == 2


async def test_what_was_asked_and_what_is_confirmed_differ_without_colour(seat):
    seat.world.submit("buy 500 NPN @ 351199")
    assert (await seat.ladder())[351199].startswith("B500?")
    seat.world.step()
    assert (await seat.ladder())[351199].startswith("B500·#3")
    assert "working, 3rd" in await seat.text()
    seat.world.submit("amend 1 @ 351197")
    rows = await seat.ladder()
    assert (rows[351199][:5], rows[351197][:5]) == ("B500×", "B500?")


async def test_rows_stay_put_while_the_market_moves_and_a_marker_points_to_it(seat):
    before = list(await seat.ladder())
    seat.world.faults.place_order("NPN", Side.BUY, 100_000, price(351240))
    await seat.wait()
    rows = await seat.ladder()
    assert (list(rows), seat.cursor) == (before, 351200)
    assert "▲351240" in rows[before[0]]
    seat.type(" ")
    assert "▸351240" in (await seat.ladder())[351240]


async def test_no_message_however_long_moves_a_price():
    async with seated(size=SMALL) as seat:
        before = list(await seat.ladder())
        seat.world.do("buy 10 NPN @ 351190")
        seat.world.faults.cancel_order()
        seat.type("<up><up><up>b")
        assert "Warning" in await seat.text()
        assert list(await seat.ladder()) == before


async def test_compact_mode_hides_empty_ticks_and_the_cursor_holds_its_price(seat):
    far = seat.world.do("buy 10 NPN @ 350000")
    seat.type("=<pagedown>")
    assert seat.cursor == 350000
    assert list(await seat.ladder())[-2] > 351180
    seat.world.do("buy 10 NPN @ 350500")
    seat.world.do(f"cancel {far.number}")
    assert list(await seat.ladder())[-2:] == [350500, 350000]
    assert seat.cursor == 350000


async def test_auction_shows_its_price_and_market_orders_and_capitals_use_that_price(seat):
    seat.world.faults.change_phase("NPN", Phase.VOLATILITY_AUCTION)
    seat.world.step()
    seat.type("B")
    assert "no indicative price" in seat.said
    seat.world.do("buy 700 NPN market")
    await seat.wait()
    indicative = seat.world.truth.book("NPN").indication
    text = await seat.text()
    assert "VOLATILITY AUCTION" in text
    assert f"◆ {indicative.price // price(1)} × 700" in text
    assert text.splitlines()[3].split()[:3] == ["│B700·#1", "700", "MKT"]
    seat.type("S")
    assert seat.stage.staged.wish.terms.price == indicative.price


async def test_stale_book_is_labelled_warns_and_hides_the_place_in_the_queue(seat):
    seat.world.do("buy 10 NPN @ 351199")
    seat.world.faults.silence_lines(30)
    seat.world.until(lambda: seat.pane.book.stale)
    seat.type("b")
    text = await seat.text()
    assert " STALE " in text.splitlines()[1]
    assert "Warning: The book of NPN is STALE." in text
    assert "#3" not in text


async def test_limit_refuses_a_ladder_order_and_says_which(seat):
    seat.type("9kb<enter>")
    assert "max_order_value" in await seat.text()
    assert not seat.sent()


async def test_wider_terminal_has_more_ladders_and_a_narrower_one_keeps_the_keys_in_view(seat):
    await seat.pilot.resize_terminal(200, 50)
    assert (await seat.text()).splitlines()[1].count("TRADING") == 4
    seat.type("<left>b")
    assert "Press / to choose one" in seat.said
    await seat.pilot.resize_terminal(*SMALL)
    assert (await seat.text()).splitlines()[1].count("TRADING") == 2
    assert seat.trade.active == 1


async def test_number_begun_before_the_feed_lists_anything_never_lands_in_part():
    async with seated(World()) as seat:
        assert "Waiting for the feed." in await seat.text()
        seat.type("1")
        while not (seat.desk.market.books and seat.world.station.can_trade("equities")):
            seat.type("5", gap=0.5)
        seat.type("0b<enter>")
        assert not seat.sent()
