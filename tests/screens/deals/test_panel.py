"""The allocate panel releases what it has shown, once, and only when asked."""

import pytest
from msgspec.structs import replace

from protocol.venue.nutron.parameters import STOCKED
from screens.deals import preview
from tests.screens.deals.back_office import (
    HALVES,
    allocated,
    at_the_deals,
    enter,
    faults,
    settled,
    steps_sent,
    stocked_world,
)
from tests.screens.seat import SMALL
from tests.world import World


@pytest.fixture
async def seat(tmp_path):
    async with at_the_deals(tmp_path) as seat:
        yield seat


async def test_mark_choose_see_and_release(seat):
    seat.type(" <enter>tumble<tab>60%<tab>102<tab>")
    assert "R14 364 000.00" in await seat.row("ABC102", "Rusty Windpump")
    await enter(seat)
    assert seat.said.startswith("Released as plan 1")
    settled(seat)
    assert allocated(seat) == [("ABC101", 60), ("ABC102", 40)]
    assert "2 of 2 done" in await seat.text()


async def test_a_name_that_fits_several_clients_is_not_completed_by_guessing(seat):
    seat.type("<enter>mills<tab>")
    assert "choose from 2" in await seat.text()
    seat.type("<down>")
    await enter(seat)
    assert await seat.row("ABC109", "Tin Rooster", "100")
    assert not steps_sent(seat)


async def test_enter_that_is_held_doubled_or_ahead_of_the_screen_releases_nothing(seat):
    seat.type(f"<enter>{HALVES}<enter>", gap=0.05)
    await seat.wait()
    assert not steps_sent(seat), "it had not been drawn"
    seat.type("<enter><enter>", gap=0.08)
    await seat.wait()
    assert not steps_sent(seat), "it was doubled"
    for first_repeat in (0.25, 0.66):
        seat.type("<f4><enter>")
        seat.workspace.draw()
        seat.type("<enter>", gap=first_repeat)
        seat.type("<enter>" * 30, gap=0.03)
        await seat.wait()
        assert not steps_sent(seat), "it was held"
    await enter(seat)
    settled(seat)
    assert allocated(seat) == [("ABC101", 50), ("ABC102", 50)]


async def test_a_warning_needs_an_enter_of_its_own_and_an_edit_takes_it_back(seat):
    seat.type(f"=<enter>{HALVES}<ctrl+f>")
    assert "cannot be undone" in await seat.text()
    await enter(seat)
    seat.type("<enter>", gap=0.1)
    await seat.wait()
    seat.type("<ctrl+f><ctrl+f>")
    await enter(seat)
    assert not steps_sent(seat)
    await enter(seat)
    settled(seat)
    assert allocated(seat) == [("ABC101", 83), ("ABC102", 82)]


@pytest.mark.parametrize("key", ["<f12>", "<escape>", "5"])
async def test_a_key_on_the_heels_of_enter_stops_the_release(seat, key):
    seat.type(f"<enter>{HALVES}")
    await seat.wait()
    seat.type(f"<enter>{key}", gap=0.05)
    await seat.wait()
    assert not steps_sent(seat)


async def test_a_deal_that_changes_under_the_panel_is_never_released_unseen(tmp_path):
    async with at_the_deals(tmp_path, world=stocked_world(replace(STOCKED, splits_in_place=True))) as seat:
        seat.type(f"<enter>{HALVES}")
        await seat.drawn()
        seat.world.do("allocate 1 ABC107=20 !")
        assert "Deal 1 changed at the exchange" in await seat.text()
        await enter(seat)
        assert len(steps_sent(seat)) == 1
        seat.type("<enter>", gap=1)
        seat.world.do("allocate 1 ABC108=20 !")
        seat.stage.settle(seat.world.clock.monotonic() + 1)
        assert "changed after that was staged" in seat.said
        assert allocated(seat) == [("ABC107", 20), ("ABC108", 20)]


async def test_a_paste_fills_the_panel_and_never_sends(seat):
    seat.workspace.paste("ABC101\t70\nABC102\tmany\n")
    assert "row 2" in seat.said.lower()
    seat.workspace.paste("ABC101\t70\nABC102\t30\n")
    await seat.wait()
    assert await seat.row("ABC101", "70")
    seat.workspace.paste("deal\taccount\tqty\n2\tABC103\t40\n4\tABC104\t20\n")
    await seat.wait()
    assert "Ready: deals 2, 4 to 2 accounts" in await seat.text()
    assert not steps_sent(seat)


async def test_a_paste_that_the_terminal_sends_as_keys_only_fills_rows(seat):
    seat.type("<enter>")
    for key in ("ABC101<tab>70", "<enter>", "ABC102<tab>30", "<enter>"):
        seat.type(key)
        seat.workspace.draw()
    await seat.wait()
    assert "Ready: deal 1 to 2 accounts" in await seat.text()
    assert not steps_sent(seat)


async def test_a_file_is_loaded_for_the_marked_deals_or_for_its_own(seat, tmp_path):
    (tmp_path / "plain.csv").write_text("account,percent\nABC101,25\n[b]X,75\n")
    (tmp_path / "own.csv").write_text("deal,account,qty\n2,ABC103,40\n4,ABC104,20\n")
    seat.type(f"<ctrl+o>{tmp_path}/plain.csv<enter>")
    await seat.read()
    assert "[b]x" in (await seat.text()).lower()
    seat.type(f"<escape><ctrl+o>{tmp_path}/own.csv<enter>")
    await seat.read()
    await enter(seat)
    settled(seat)
    assert allocated(seat) == [("ABC103", 40), ("ABC104", 20)]


async def test_a_template_is_saved_used_and_deleted(seat):
    seat.type(f"<enter>{HALVES}<ctrl+s>Co-ops<enter><ctrl+x>abc103<ctrl+s>co-ops<enter>")
    assert "There is a template co-ops already" in await seat.text()
    seat.type("<f4><down><ctrl+t>co<enter>")
    seat.workspace.draw()
    seat.type("<enter>", gap=0.2)
    await seat.wait()
    assert not steps_sent(seat)
    await enter(seat)
    settled(seat)
    assert allocated(seat) == [("ABC101", 20), ("ABC102", 20)]
    seat.type("<f4><ctrl+t><ctrl+d><enter>")
    assert seat.world.station.templates() == {}


async def test_the_order_line_asks_before_it_replaces_a_template(seat):
    seat.type(f":template save Co-ops {HALVES}<enter>:template save Co-ops abc103=100%<enter>")
    assert "This replaces the template Co-ops" in await seat.text()
    assert len(seat.world.station.templates()["Co-ops"]) == 2
    await enter(seat)
    assert "Replaced the template Co-ops" in await seat.text()


async def test_fills_make_an_instruction_that_is_never_said_to_be_sent(tmp_path):
    async with at_the_deals(tmp_path, world=World().ready()) as seat:
        seat.world.do("buy 100 NPN @ 351202 !")
        seat.type(":allocate 1 2001=rest<enter>")
        assert seat.said.startswith("Recorded as instruction 1 for the back office, NOT SENT")
        seat.type("<f4>")
        assert "Nothing is left to allocate" in await seat.text()
        seat.type("<tab>d<enter><f4>")
        assert await seat.row("NPN", "to instruct")


async def test_many_clients_scroll_and_frames_do_not_work_the_shares_out_again(tmp_path, monkeypatch):
    clients = tuple(f"ABC{number}" for number in range(101, 161))
    async with at_the_deals(tmp_path, SMALL, stocked_world(replace(STOCKED, clients=clients))) as seat:
        seat.workspace.paste("".join(f"{client}\t1\n" for client in clients))
        monkeypatch.setattr(preview, "draft", None)
        assert "left 40" in await seat.row("↓", "more")
        seat.type("<pagedown>" * 9)
        assert await seat.row("ABC160")


async def test_a_halted_plan_comes_first_and_is_finished_skipped_or_dropped(seat):
    for deal, key in enumerate("fFd", 1):
        faults(seat).refuse_post_trade(1)
        seat.world.do(f"allocate {deal} ABC10{deal}=10 ABC112=rest")
        seat.type("<f2>")
        assert f"plan {deal} HALTED" in await seat.text()
        seat.type(f"<f4>{key}<enter>")
        settled(seat)
    assert [plan.state for plan in seat.desk.plans.all.values()] == ["done", "part done", "dropped"]
    assert allocated(seat) == [("ABC101", 10), ("ABC112", 30), ("ABC112", 90)]
