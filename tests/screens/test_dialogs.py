"""The order line, the ticket, help, the palette and Quit."""

import pytest

from protocol.desk import grammar
from protocol.model.events import NewCross
from screens.actions import ACTIONS, Scope
from screens.keymap import SHIPPED
from tests.screens.seat import SMALL, seated
from tests.world import World
from widgets.keys import label


async def test_line_reads_the_order_back_as_it_is_typed_and_enter_sends_it(seat):
    seat.type(":sell 2k sol @ R118.45 for 1002")
    assert "SELL  2 000 SOL @ 11845 (R118.45) · day · account 1002 · agency · R236 900.00" in await seat.text()
    assert not seat.sent()
    seat.type("<enter>")
    assert seat.sent() == [("sell", 2000, "SOL", 11845)]


async def test_line_completes_and_recalls(seat):
    seat.type(":bu<tab>5 np<tab>@ 351190<enter>:<up><backspace>1<enter>")
    assert seat.sent() == [("buy", 5, "NPN", 351190), ("buy", 5, "NPN", 351191)]


async def test_refused_line_stays_open_with_the_remedy_and_what_follows_misses_the_ladder(seat):
    seat.type(":buy 5 NPN @ 3512<enter>")
    assert "NPN is priced in cents" in await seat.text()
    seat.type("b<enter>")
    assert not seat.sent()
    seat.type(":buy 5 NPN @ 351200<enter>")
    assert seat.sent() == [("buy", 5, "NPN", 351200)]


async def test_verb_of_two_words_offers_its_second(seat):
    seat.type(":theme blue<enter>")
    assert "After theme, write one of: dark, light, contrast." in await seat.text()


async def test_exclamation_mark_answers_a_warning(seat):
    seat.type(":buy 10 NPN @ 351205 !<enter>")
    assert len(seat.sent()) == 1


async def test_paste_of_one_line_fills_the_line(seat):
    seat.type(":")
    seat.workspace.paste("buy 5 NPN @ 351190\n")
    seat.type("<enter>")
    assert seat.sent() == [("buy", 5, "NPN", 351190)]


async def test_show_turns_to_the_screen_that_has_it(seat):
    seat.type(":show fills<enter>")
    assert "No fills yet today." in await seat.text()
    seat.type(":show book mtn<enter>")
    assert "MTN Group" in await seat.text()


@pytest.mark.parametrize(
    ("keys", "line"),
    [
        ("s<tab>200<tab>m", "sell 200 NPN market"),
        ("b<tab><tab>s<tab>351300", "buy 100 NPN stop 351300"),
        ("b<tab><tab>s<right><tab>351310<tab>351300", "buy 100 NPN @ 351310 stop 351300"),
        ("b<tab>2k<tab>p<tab><tab>1k", "buy 2k NPN peg mid min 1k"),
        ("b<tab>2k<tab>p<right><tab><tab>b<tab>1k", "buy 2k NPN @ 351200 peg bid min 1k"),
        ("b<tab><tab><tab><tab>gtd<tab>2027-01-29<tab>20", "buy 100 NPN @ 351200 gtd 2027-01-29 show 20"),
        ("b<tab><tab><tab><tab>gtt<tab>15:30", "buy 100 NPN @ 351200 gtt 15:30"),
        ("b<up>PENSION<up>p<up>1002<up>y", "buy 100 NPN @ 351200 eod for 1002 principal ref PENSION"),
    ],
)
async def test_ticket_sends_what_the_order_line_would(seat, keys, line):
    seat.type(f"t{keys}<enter>")
    assert [request.terms for request in seat.requests()] == [grammar.parse(line, seat.desk).command.terms]


async def test_ticket_sends_a_cross(seat):
    seat.type("t<tab><tab>c<tab><tab><tab><tab>1002<enter>")
    (cross,) = seat.requests()
    assert isinstance(cross, NewCross)
    assert (cross.buy.terms.account, cross.sell.terms.account) == ("1001", "1002")


async def test_ticket_stays_open_and_says_why_it_cannot_be_sent(seat):
    for keys, why in [("t", "Choose a side"), ("b<tab>9k", "max_order_value"), ("<ctrl+u>5 0", "cannot hold a space")]:
        seat.type(f"{keys}<enter>")
        assert why in await seat.text()
    assert not seat.sent()


async def test_ticket_with_nothing_but_a_side_is_staged_as_it_could_be_a_word(seat):
    seat.type("tb")
    assert "Enter stage" in await seat.text()
    seat.type("<enter>")
    assert not seat.sent()
    seat.type("<enter>", gap=0.5)
    await seat.wait()
    assert seat.sent() == [("buy", 100, "NPN", 351200)]


async def test_help_lists_every_key_of_its_screen_uncut_on_the_smallest_terminal():
    helps = {"<f2>?": Scope.TRADE, "<f3><f1>": Scope.BLOTTER, "<f4>?": Scope.DEALS, "<f9>?": Scope.SYSTEM}
    async with seated(size=SMALL) as seat:
        for page, scope in helps.items():
            seat.type(page)
            pages = [await seat.text()]
            while "↓ more" in pages[-1]:
                seat.type("<pagedown>")
                pages.append(await seat.text())
            text = "".join(pages)
            assert "…" not in text
            for action in SHIPPED.available(scope):
                assert not action.keys or f"{', '.join(map(label, action.keys)):19}{action.does}" in text


async def test_every_action_has_a_method_and_no_key_has_two_meanings(seat):
    for key in ("<f2>", "<f3>", "<f4>", "<f5>", "<f6>", "<f7>", "<f8>", "<f9>"):
        seat.type(key)
        page = seat.workspace.page
        for action in SHIPPED.available(page.scope):
            assert callable(seat.workspace.method_for(action))
        names = [name for action in SHIPPED.available(page.scope) for name in (*action.keys, f":{action.verb}")]
        assert len(names) == len(set(names))
    assert {action.verb.split()[0] for action in ACTIONS} & set(grammar.VERBS) == {"kill", "resume", "load", "flatten"}


async def test_palette_and_line_reach_actions_by_name(seat):
    seat.type("<ctrl+p>light<enter>")
    assert seat.app.theme == "light"
    seat.type(":theme contrast<enter><ctrl+p>blotter<enter>")
    assert (seat.app.theme, seat.workspace.page.scope) == ("contrast", Scope.BLOTTER)
    seat.type("<ctrl+p>kill<enter>")
    assert seat.desk.killed


async def test_quit_asks_only_when_orders_are_live_and_enter_is_no_answer(seat):
    seat.type("<ctrl+c>")
    assert (seat.said, seat.left) == ("To quit, press Ctrl+Q.", [])
    seat.type("<ctrl+q>")
    assert seat.left == [False]
    seat.world.do("buy 10 NPN @ 351190")
    seat.type("<ctrl+q><enter>")
    text = await seat.text()
    assert "Quit with 1 live order?" in text
    assert "1 order will stay live" in text
    seat.type("<escape><ctrl+q>c<ctrl+q>l")
    assert seat.left == [False, True, False]


async def test_quit_says_what_cancel_on_disconnect_will_remove():
    async with seated(World(gateway="cancel_on_disconnect = true").ready()) as seat:
        seat.world.do("buy 10 NPN @ 351190")
        seat.type("<ctrl+q>")
        assert "fires cancel on disconnect" in await seat.text()
