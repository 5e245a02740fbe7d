"""Arming, warnings, held keys and pastes."""

import pytest
from textual import events

from protocol.model.instrument import Phase
from screens.stage import IDLE, KEY_REPEAT

THROUGH = ":buy 10 NPN @ 351205<enter>"


def hold_enter(seat):
    seat.type("<enter>", gap=0.5)
    seat.type("<enter>" * 30, gap=0.03)


async def test_arming_needs_enter_and_then_b_and_s_send_at_once(seat):
    seat.type("a")
    await seat.wait()
    assert not seat.trade.armed
    seat.type("<enter>b")
    await seat.wait(0.1)
    assert seat.sent() == [("buy", 100, "NPN", 351200)]
    assert " ARMED " in await seat.text()
    seat.type("<up><up>200s300s<up>sc", gap=0.1)
    assert [order[:2] for order in seat.sent()] == [("buy", 100), ("sell", 200), ("sell", 300), ("sell", 300)]
    assert seat.trade.armed


async def test_armed_orders_in_one_burst_all_go_when_each_brings_its_quantity(seat):
    seat.type("a<enter>10b20b<down>1kb")
    await seat.wait()
    assert [order[1] for order in seat.sent()] == [10, 20, 1000]


@pytest.mark.parametrize("keys", ["B", "S", "C", "<up><up><up>b"])
async def test_capitals_and_warnings_need_enter_even_when_armed(seat, keys):
    seat.world.do("buy 10 NPN @ 351190")
    seat.type(f"a<enter>{keys}")
    await seat.wait()
    assert len(seat.requests()) == 1
    seat.type("<enter>")
    assert len(seat.requests()) == 2


async def test_held_b_on_an_armed_ladder_sends_one_order(seat):
    seat.type("a<enter>b")
    seat.type("b", gap=0.5)
    seat.type("b" * 30, gap=0.03)
    await seat.wait()
    assert len(seat.sent()) == 1


async def test_ladder_disarms_whenever_the_dealer_or_the_market_may_have_moved_on(seat):
    world = seat.world

    def go_stale():
        world.faults.silence_lines(8)
        world.until(lambda: seat.pane.book.stale)

    causes = {
        "no key for a minute": lambda: world.run(IDLE + 1, tick=1),
        "the book is STALE": go_stale,
        "the gateway is not ready": lambda: world.faults.take_gateway_down(2),
        "the trading phase changed": lambda: world.faults.change_phase("NPN", Phase.INTRADAY_AUCTION),
        "the terminal lost the focus": lambda: seat.app.post_message(events.AppBlur()),
        "another ladder has the keys": lambda: seat.type("<tab>"),
        "b and s stage again": lambda: seat.type("a"),
        "the terminal is not keeping up": lambda: setattr(seat, "backed_up", True),
    }
    for why, cause in causes.items():
        world.ready()
        seat.type("a<enter>", gap=1.1)
        assert seat.trade.armed, why
        cause()
        await seat.wait(0.1)
        assert (seat.trade.armed, seat.said) == (False, f"Disarmed: {why}.")


async def test_esc_a_dialog_another_screen_and_a_kill_each_disarm(seat):
    for keys in ("<escape>", ":<escape>", "<f3><f2>", "<f12>"):
        seat.type(f"a<enter>{keys}")
        assert not seat.trade.armed, keys
    seat.type("a<enter>")
    assert seat.said == "Cannot arm: the kill switch is on."


async def test_cancel_and_kill_work_while_the_terminal_is_backed_up(seat):
    first, second = seat.world.do("buy 10 NPN @ 351200"), seat.world.do("buy 10 SOL @ 11830")
    seat.backed_up = True
    seat.type("c<enter>")
    assert (first.state, second.state) == ("cancelled", "working")
    seat.type("<f12>")
    assert second.state == "cancelled"


async def test_staged_order_does_not_outlast_a_minute_or_the_focus(seat):
    seat.type("b")
    seat.world.run(IDLE + 1, tick=1)
    seat.type("<enter>b")
    seat.workspace.look_away("the terminal lost the focus")
    seat.type("<enter>")
    assert not seat.sent()


async def test_warning_that_arises_after_staging_is_asked_before_sending(seat):
    seat.type("b")
    seat.world.faults.silence_lines(30)
    seat.world.until(lambda: seat.pane.book.stale)
    seat.type("<enter>")
    hold_enter(seat)
    await seat.wait()
    assert not seat.sent()
    assert "Warning: The book of NPN is STALE." in await seat.text()


async def test_held_enter_sends_one_order(seat):
    for keys in ("b", ":buy 7 NPN @ 351190", "tb<tab>8"):
        seat.type(f"{keys}<enter>")
        hold_enter(seat)
    assert [order[1] for order in seat.sent()] == [100, 7, 8]


async def test_held_enter_never_answers_a_warning_and_a_fresh_one_does(seat):
    seat.type(THROUGH)
    hold_enter(seat)
    await seat.wait()
    assert not seat.sent()
    assert "Warning: The price is through the market" in await seat.text()
    seat.type("<enter>")
    await seat.wait(KEY_REPEAT)
    assert seat.sent() == [("buy", 10, "NPN", 351205)]


async def test_order_key_close_behind_the_answer_to_a_warning_loses_neither(seat):
    seat.type(THROUGH)
    seat.type("<enter>", gap=0.5)
    seat.type("b<enter>", gap=0.05)
    assert [order[1] for order in seat.sent()] == [10, 100]


async def test_paste_sends_nothing_anywhere(seat):
    seat.world.do("buy 10 NPN @ 351200")
    for where in ("", "b", "a<enter>", ":", "tb<tab>", "/", "f", "<ctrl+p>", "?", "<ctrl+q>", "<f3>", "<f9>"):
        for text in ("b\r", "c\n", "5\r", "buy 5 NPN @ 351190\n", "buy 5 NPN @ 351190\ncancel all\n"):
            seat.type(where)
            seat.workspace.paste(text)
            assert (seat.stage.staged, seat.trade.armed) == (None, False)
            seat.type("<escape>", gap=1.1)
    assert (len(seat.requests()), seat.left) == (1, [])
