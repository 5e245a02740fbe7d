"""What holds on every screen: the kill, notices, text from outside, and a terminal of any size."""

import sys
from importlib.util import find_spec
from random import Random
from subprocess import check_output

from msgspec.structs import replace

from protocol.model import events as e
from screens.actions import ACTIONS
from screens.workspace import LOADED_LATER
from tests.screens.seat import SMALL, seated
from tests.world import World

HOSTILE = "[/b][red]\x1b[2J\x07x"
SHOWN = "[/b][red] [2J x"


async def test_f12_kills_over_any_dialog_and_sends_nothing_that_was_staged(seat):
    for keys in (
        "b",
        "a<enter>b",
        ":buy 5 NPN",
        "tb",
        "/",
        "f",
        "?",
        "<ctrl+p>",
        "<ctrl+q>",
        "<f3>/",
        "<f4>",
        "<f8>/",
        "<f9>r",
    ):
        order = seat.world.do("buy 7 SOL @ 11830 !")
        seat.type(f"{keys}<f12>")
        assert (order.state, seat.desk.killed, seat.workspace.dialog) == ("cancelled", True, None), keys
        seat.type(":resume<enter>", gap=0.01)
    assert {order[1] for order in seat.sent()} == {7}


async def test_kill_refuses_orders_and_says_how_to_resume(seat):
    seat.type("<f12>")
    assert "To trade again, enter :resume" in await seat.text()
    seat.type("b<enter>")
    assert "kill switch is on" in seat.said
    seat.type(":resume<enter>b<enter>")
    assert len(seat.sent()) == 1


async def test_held_f12_sweeps_once(seat):
    seat.type("<f12>" * 20, gap=0.03)
    assert len(seat.requests()) == 1


async def test_what_a_kill_could_not_cancel_stays_on_screen_until_it_is(seat):
    seat.world.do("buy 7 SOL @ 11830")
    seat.world.faults.suspend_partition()
    seat.world.step()
    seat.type("<f12>")
    await seat.wait()
    assert "KILLED · 1 still live" in await seat.text()
    seat.world.faults.resume_partition()
    seat.world.until(lambda: not seat.desk.blotter.live)
    assert "still live" not in await seat.text()


async def test_notice_stays_through_keys_and_screens_until_esc_is_free_to_see_it(seat):
    seat.type("B<enter>")
    seat.world.faults.bust_last_fill()
    await seat.wait()
    seat.type("<down><f3><f2>b")
    assert "Esc seen" not in await seat.text()
    seat.type("<escape>")
    text = await seat.text()
    assert "The exchange cancelled fill" in text
    assert "Esc seen" in text
    seat.type("<escape>")
    assert "The exchange cancelled fill" not in await seat.text()


async def test_order_that_failed_is_never_left_looking_sent_behind_an_older_notice(seat):
    seat.world.station.recorder.record(e.Announcement(gateway="equities", headline="Good morning", text=""))
    await seat.drawn()
    seat.world.faults.swallow_next_request()
    seat.type("b<enter>")
    assert "Sent: BUY 100 NPN" in await seat.text()
    seat.world.until(lambda: not seat.desk.blotter.live)
    text = await seat.text()
    assert "Sent:" not in text
    assert "Rejected: order 1, buy 100 NPN @ 351200: never arrived." in text


async def test_brackets_and_escapes_in_symbols_news_and_reasons_stay_text(seat):
    market, record = seat.desk.market, seat.world.station.recorder.record
    market.add(replace(market.find("NPN"), symbol="[b]\x1bN", name=HOSTILE))
    seat.world.faults.swallow_next_request()
    seat.type("b<enter>")
    record(e.Refusal(gateway="equities", client_id=seat.requests()[0].client_id, reason=HOSTILE))
    record(e.Announcement(gateway="equities", headline=HOSTILE, text=""))
    for keys in ("", "t", "<escape>/", "<f3>", "<f9>", "<escape>"):
        seat.type(keys)
        text = await seat.text()
        assert SHOWN in text, keys
        assert text.replace("\n", "").isprintable()
        assert {len(line) for line in text.splitlines()} == {120}


async def test_tiny_terminal_says_so_and_takes_only_kill_and_quit(seat):
    seat.type("a<enter>")
    await seat.pilot.resize_terminal(40, 10)
    assert "too small: 40×10" in await seat.text()
    seat.type("b<enter>:buy 5 NPN market<enter>")
    assert not seat.sent()
    seat.type("<f12><ctrl+q>")
    assert (seat.desk.killed, seat.left) == (True, [False])
    await seat.pilot.resize_terminal(1, 1)
    await seat.pilot.resize_terminal(*SMALL)
    assert "NPN Naspers" in await seat.text()


async def test_any_keys_at_any_size_on_a_moving_market_never_crash():
    random = Random(2)
    keys = [key if len(key) == 1 else f"<{key}>" for action in ACTIONS for key in action.keys if key != "f12"]
    keys += [*"0159k.é漢", *["<enter>", "<escape>"] * 6, "<backspace>", "<ctrl+w>"]
    keys += ["b<enter>", "<f2>s<enter>"] * 2
    async with seated(World(quiet=False).ready()) as seat:
        for size in (SMALL, (72, 20), (30, 6), (131, 41)):
            await seat.pilot.resize_terminal(*size)
            for _ in range(10):
                for key in random.choices(keys, k=16):
                    seat.type(key, gap=random.choice([0, 0, 1.1]))
                    seat.workspace.draw()
                await seat.drawn()
        assert seat.sent()
        assert not seat.crashes


async def test_system_says_when_the_book_is_not_compiled():
    async with seated(uncompiled="not compiled, so books are slow: install a C compiler") as seat:
        seat.type("<f9>")
        assert await seat.row("Highveld is not compiled, so books are slow: install a C compiler.")


async def test_each_page_is_made_by_its_first_key_and_is_named_on_its_tab():
    async with seated() as seat:
        pages = seat.workspace.pages
        assert list(pages) == [seat.trade]
        for tab in pages.tabs:
            seat.type(f"<{tab.split()[0].lower()}>")
            assert pages.current.name_on_tab == tab
        assert "what happened" in await seat.text()


def test_the_first_frame_does_without_what_is_loaded_later():
    later = [f"screens.{name}" for name in LOADED_LATER]
    program = "import sys, workstation.screen_run; print(*sys.modules)"
    assert all(map(find_spec, later))
    assert not {*later, "Crypto", "keyring", "openpyxl"} & {
        *check_output([sys.executable, "-c", program], text=True).split()
    }
