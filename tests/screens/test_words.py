"""A word typed at the ladder never trades."""

from itertools import product
from random import Random

import pytest

from screens.stage import CANCEL_WAIT, PAUSE, WORD_HINT

WORDS = ("sasol", "absa", "sbk", "cpi", "tbs", "cfr", "bti", "kst", "fsr", "ab", "cs", "kb", "ts", "SBK", "Sasol")
BOUND = "bsBScCatfkK"


def afresh(seat, keys=""):
    seat.type("<escape><escape>")
    seat.world.step(PAUSE)
    seat.type(keys)
    seat.world.step(PAUSE)


def keep_an_order_at_the_cursor(seat):
    if not seat.desk.blotter.live:
        seat.world.do("buy 1 NPN @ 351200 !")


@pytest.mark.parametrize("quantity", ["5", "5<backspace>", "9k"], ids=["ready", "no quantity", "over the limit"])
async def test_no_word_and_enter_sends_an_order_at_any_speed_under_the_pause(seat, quantity):
    random = Random(1)
    longer = ["".join(random.choices(BOUND + "xqé", k=random.randint(3, 7))) for _ in range(100)]
    for word in [*WORDS, *map("".join, product(BOUND, repeat=2)), *longer]:
        keep_an_order_at_the_cursor(seat)
        afresh(seat, quantity)
        before = len(seat.desk.blotter.orders)
        for key in [*word, "<enter>"]:
            seat.type(key, gap=random.choice([0, 0.01, 0.1, CANCEL_WAIT + 0.01, PAUSE - 0.01]))
        seat.type("<escape>", gap=PAUSE)
        assert (len(seat.desk.blotter.orders), seat.trade.armed, seat.pane.account) == (before, False, "1001"), word


async def test_word_at_typing_speed_cancels_nothing_on_a_ladder_or_in_the_blotter(seat):
    keep_an_order_at_the_cursor(seat)
    for page, word in product(("<f2>", "<f3>"), ("cpi", "cancel all", "Capitec", "local", "oc", "lC")):
        afresh(seat, page)
        seat.type(f"{word}<enter>", gap=0.2)
        assert len(seat.requests()) == 1, word


async def test_word_in_one_piece_never_trades_on_an_armed_ladder_and_disarms_it(seat):
    keep_an_order_at_the_cursor(seat)
    for word in (*WORDS, "s32", "b4", "s&p", "buy 5 npn @ 351200"):
        afresh(seat, "5a<enter>")
        assert seat.trade.armed
        seat.type(f"{word}<enter>")
        seat.type("<escape>", gap=PAUSE)
        assert (len(seat.requests()), seat.trade.armed) == (1, False), word


async def test_word_with_a_slip_rubbed_out_is_still_no_ticket(seat):
    seat.type("tbd<backspace>s<enter>", gap=0.2)
    assert (seat.sent(), seat.said) == ([], WORD_HINT)


async def test_letter_discards_what_is_staged_and_keys_are_ignored_until_a_pause(seat):
    seat.type("bs")
    assert seat.stage.staged is None
    assert "Press / to search, or : for a command" in await seat.text()
    seat.type("200b<enter>" * 3, gap=PAUSE - 0.1)
    assert not seat.sent()
    await seat.wait()
    assert "Keys work again." in await seat.text()
    seat.type("b<enter>")
    assert seat.sent() == [("buy", 100, "NPN", 351200)]


async def test_the_keys_that_the_hint_names_work_at_once(seat):
    seat.type("x/mtn<enter>:buy 5 sol @ 11830<enter>")
    assert seat.desk.market[seat.pane.key].symbol == "MTN"
    assert seat.sent() == [("buy", 5, "SOL", 11830)]


async def test_word_that_starts_with_k_never_leaves_a_quantity_in_thousands(seat):
    seat.type("5kst<enter>", gap=0.2)
    assert seat.pane.quantity == ""
    afresh(seat, "5")
    seat.type("kst<enter>", gap=0.2)
    assert seat.pane.quantity == "5"
