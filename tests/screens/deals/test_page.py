"""The Deals screen's keys, forms and views, and what every other screen says about deals."""

from datetime import timedelta
from random import Random

import pytest

from protocol.model import events as e
from protocol.venue.nutron.post_trade.unmatched import Answer
from screens.actions import ACTIONS, Scope
from screens.pages import OF_DEALS
from screens.phrases import DEAL_PHRASES
from tests.screens.deals.back_office import HALVES, at_the_deals, enter, faults, settled, steps_sent, stock
from tests.screens.seat import SMALL


@pytest.fixture
async def seat(tmp_path):
    async with at_the_deals(tmp_path, SMALL) as seat:
        yield seat


async def stages_and_sends(seat, keys, words):
    sent = len(steps_sent(seat))
    await seat.wait()
    seat.type(keys)
    assert seat.stage.staged, await seat.text()
    assert words in " ".join((await seat.text()).split())
    assert len(steps_sent(seat)) == sent
    await enter(seat)
    settled(seat)
    assert seat.desk.plans.all[seat.desk.plans.next_number - 1].state == "done", words


async def test_each_action_on_a_deal_or_a_leg_is_spelt_out_before_it_goes(seat):
    faults(seat).answer_legs(Answer.IGNORE)
    await stages_and_sends(seat, "<right>efor abc101<enter>", "EDIT leg 5 for ABC101")
    await stages_and_sends(seat, "y", "ACCEPT leg 5")
    await stages_and_sends(seat, "<left><down>  m", "CUMULATE deals 2, 3")
    await stages_and_sends(seat, "<home>gxyzm<enter>", "ASSIGN deal 1 to XYZM")
    await stages_and_sends(seat, "<right>d", "DECLINE leg")
    await stages_and_sends(seat, "<left>/weat<enter>Gxyz201<enter>", "GIVE up deal 4 to XYZ201")
    await stages_and_sends(seat, "l/abc101<enter>wabc102<enter>", "CORRECT deal 6 to ABC102")
    await stages_and_sends(seat, "/<escape><home>V", "cannot be undone")
    await stages_and_sends(seat, "<home>B@ 3590 with xyzm<enter>", "REBOOK deal")


async def test_each_form_writes_a_line_that_is_staged(seat):
    await stages_and_sends(seat, "rb<tab>20<tab>wmaz mar27<tab>3593<tab>xyzm<enter>", "REPORT buy 20 WMAZ MAR27")
    await stages_and_sends(seat, "Cs<tab>9<tab>npn<tab>3512<tab>2027-03-18<tab><tab><tab>xyzm<enter>", "sell 9 NPN CFD")
    await stages_and_sends(seat, "R10<tab>wmaz mar27<tab>3593<tab>may27<tab>3600<tab>xyzm<enter>", "ROLL: sell 10")
    await stages_and_sends(seat, "x2<enter>", "PRAC will buy 2 WMAZ MAR27")
    await stages_and_sends(seat, "X3<enter>", "gives up, for nothing")
    seat.type("nDusty city=Acre<tab>011 555 0100<tab>a@b.example<tab>1 Silo Road<tab>Reitz<tab>9810<escape>")
    await stages_and_sends(seat, "n<tab>2020/000001/07<enter>", "ADD client Dusty city=Acre")
    await stages_and_sends(seat, "/dusty<enter>v", "VERIFY client ABC113")
    await stages_and_sends(seat, "ewmaz 125<enter>", "margin factor of ABC113 in WMAZ to 125%")
    await stages_and_sends(seat, "<tab>e<tab><tab>wmaz<tab>5000<enter>", "LIMIT ANN in WMAZ to R5 000.00")
    await stages_and_sends(seat, "<tab>e", "DENY ANN message")


@pytest.mark.parametrize("gap", [0, 0.12])
async def test_a_word_typed_on_the_page_never_sends(seat, gap):
    words = ("yes", "do", "maize", "gxyzm", "Gxyz201", "Vaal", "abc101", "ly", "efor abc101", "x2", "verify", "wmaz")
    for start in ("<f4>", "<f4>=", "<f4><right>", ":show clients<enter>"):
        for word in words:
            seat.type(f"<f2>:show deals<enter>-{start}", gap=0.001)
            seat.world.step(1.1)
            seat.type(f"{word}<enter>", gap=gap)
            seat.world.step(1.1)
    await seat.wait()
    assert not steps_sent(seat)


async def test_marks_go_with_their_deals_and_many_fit_on_one_line(seat):
    for _ in range(300):
        stock(seat, 1)
    await seat.wait()
    seat.type(" g<escape>*g")
    assert "assign 1-4 6-305 to" in await seat.text()
    seat.type("<escape>/weat<enter>")
    assert "✓ 1 marked" in await seat.text()
    seat.world.do("allocate 4 ABC101=rest")
    assert "marked" not in await seat.text()


async def test_show_and_trace_open_their_views_from_any_screen(seat):
    for table in OF_DEALS:
        seat.type(f"<f2>:show {table}<enter>")
        assert seat.workspace.page.view.name.lower() == table.replace("unmatched", "deals")
        await seat.drawn()
    seat.type("<f3>:show clients tin roo<enter>")
    assert "“tin roo” · 1" in await seat.text()
    seat.type("<f2>:trace 2<enter>")
    assert "Trace of deal 2" in await seat.text()


async def test_the_palette_and_the_line_know_the_verbs_for_deals(seat):
    seat.type("<ctrl+p>tripartite<enter>")
    assert "tripartite 41 to XYZ201" in await seat.text()
    seat.type("<escape>:void 99")
    assert "Cancel a trade at the exchange: void 52" in await seat.text()
    assert all(len(phrase.example) < 76 for phrase in DEAL_PHRASES)


async def test_what_needs_the_dealer_is_in_view_on_every_screen_and_a_running_plan_asks_before_quitting(seat):
    faults(seat).swallow_post_trade()
    seat.world.do(f"allocate 1 {HALVES}")
    for page in ("<f2>", "<f3>", "<f6>", "<f9>"):
        seat.type(page)
        assert "4 unallocated · 1 to accept · plan 0%" in (await seat.drawn())[0]
    seat.type("<ctrl+q><enter>")
    assert "Quit with 1 plan running?" in await seat.text()
    assert seat.left == []
    seat.type("l<f12>")
    assert seat.left == [False]
    assert "4 unallocated · 1 to accept · plan 1 HALTED  KILLED" in (await seat.drawn())[0]


async def test_a_reason_from_the_exchange_stays_text(seat):
    faults(seat).swallow_post_trade()
    (step,) = seat.world.submit(f"allocate 1 {HALVES}").requests
    seat.world.station.recorder.record(e.Refusal(gateway="commodities", client_id=step.client_id, reason="[b]\x1b[2J"))
    seat.type(":dismiss all<enter><f4>")
    assert await seat.row("✗ refused", "[b] [2J")


async def test_any_keys_at_any_size_and_a_new_day_never_crash(seat):
    random = Random(4)
    keys = [key if len(key) == 1 else f"<{key}>" for each in ACTIONS if each.scope is Scope.DEALS for key in each.keys]
    keys += [*"5%@/漢", *["<enter>", "<escape>", "<f4>"] * 5, "<ctrl+d>", "<ctrl+f>", "<ctrl+x>", "<ctrl+s>"]
    keys += [f"<f4><f4><enter>{HALVES}"] * 3
    for size in (SMALL, (72, 20), (112, 21), (200, 50)):
        await seat.pilot.resize_terminal(*size)
        stock(seat, 10)
        for key in random.choices(keys, k=120):
            seat.type(key, gap=random.choice([0, 1.1]) if len(key) < 12 else 0)
            seat.workspace.draw()
        assert {len(line) for line in await seat.drawn() if line.isascii()} <= {size[0]}
    seat.type(f":show deals<enter><f4><f4>*<enter>{HALVES}")
    seat.world.station.recorder.record(e.DayBegun(seat.desk.day + timedelta(days=1)))
    for key in ("<enter>", "<escape>", *["<tab>"] * 8):
        seat.type(key, gap=1)
        await seat.drawn()
