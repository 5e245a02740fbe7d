"""Keys that the settings have moved: they work, they are shown, and the guards hold for them."""

from tests.screens.seat import seated
from widgets.captions import renamed, renaming, retold
from widgets.sequences import Splitter
from workstation.store.key_settings import read_keys

KEYS = read_keys(
    {
        "everywhere": {"kill": "Ctrl+K", "blotter": "Ctrl+B", "help": "F1"},
        "ladder": {"stage buy": "F10", "lift": "F11", "raise": "u", "search": "o", "stage sell": "/"},
        "blotter": {"pull": "l", "live": "v"},
    }
)


async def test_a_moved_key_works_and_is_shown_in_place_of_the_old_one():
    async with seated(keys=KEYS) as seat:
        seat.type("10<f10><enter>")
        assert [order[:3] for order in seat.sent()] == [("buy", 10, "NPN")]
        lines = await seat.drawn()
        assert "Ctrl+B Blotter" in lines[0]
        assert "F10 buy" in lines[-1]
        assert "F1 help" in lines[-1]
        seat.type("b<enter>")
        assert len(seat.sent()) == 1
        assert "Press o to search" in await seat.text()
        seat.type("<f1>")
        assert await seat.row(" F10 ", "Stage a buy at the cursor")
        seat.type("<ctrl+p>kill")
        assert await seat.row("Kill: cancel everything", "Ctrl+K")
        seat.type("<f12>")
        assert not seat.desk.killed
        seat.type("<ctrl+k>")
        assert seat.desk.killed


async def test_a_word_moves_cancels_and_stages_nothing_whatever_its_letters_do():
    async with seated(keys=KEYS) as seat:
        seat.type("10<down><down><down><down><f10><enter>")
        for word in ("uber<enter>", "zo/<enter>", "zz<f10>", "<ctrl+b>vl"):
            seat.type(word)
            assert seat.stage.staged is None
            await seat.wait()
        assert len(seat.requests()) == 1
        seat.type("<f2>u")
        await seat.wait()
        assert len(seat.requests()) == 2


async def test_kill_works_by_its_new_key_when_the_terminal_is_too_small():
    async with seated(size=(60, 15), keys=KEYS) as seat:
        assert "Ctrl+K" in await seat.text()
        seat.type("<ctrl+k>")
        assert seat.desk.killed


def test_a_paste_that_was_cut_off_does_not_lock_out_a_kill_on_ctrl():
    splitter = Splitter()
    splitter.feed("\x1b[200~buy 5")
    assert splitter.feed("\x0b") == ["\x0b"]


def test_only_what_names_a_key_is_renamed():
    with renaming({"a": "z", "F4": "F10", "Left": "h", "b": "F11"}):
        assert retold("Bought a lot for F4. See F4, or press a.") == "Bought a lot for F4. See F10, or press z."
        assert retold("Use b or s at the cursor.") == "Use F11 or s at the cursor."
        assert (renamed("←→"), renamed("↑↓")) == ("h →", "↑↓")
