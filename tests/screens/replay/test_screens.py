"""The screens over a replay: its keys, its looks, and that nothing can be sent or saved."""

import gc
import socket
import weakref

from screens.actions import ACTIONS, Scope
from screens.replay.transport import CANNOT_SEND
from tests.screens.replay.captured import on_the_desk, replaying
from tests.screens.seat import SMALL

LINES = (
    *("buy 5 NPN @ 351100", "sell 5 NPN market !", "amend 1 60", "cancel 1", "cancel all", "kill", "resume"),
    *("reconnect", "positions held.csv", "flatten NPN", "alert NPN above 352000"),
)


def test_the_transport_takes_no_key_or_verb_of_any_page():
    ours, theirs = ([each for each in ACTIONS if (each.scope is Scope.REPLAY) == side] for side in (True, False))
    names = ({name for each in side for name in (each.verb, *each.keys)} for side in (ours, theirs))
    assert not set.intersection(*names)


async def test_keys_pause_step_and_seek_while_each_ladder_keeps_its_instrument(morning, looks_as_before):
    async with replaying(morning.path) as seat:
        seat.watch(2)
        seat.type("p")
        seat.watch(2)
        packets = seat.player.standing.packets
        assert "10:42:02.000" in await seat.row("PAUSED")
        seat.type("iii")
        assert seat.player.standing.packets == packets + 3
        revision = seat.pane.book.revision
        seat.type("I")
        assert seat.pane.book.revision > revision
        seat.type("jj")
        assert "10:42:12" in await seat.row("REPLAY")
        seat.type("<shift+right>")
        seat.stage.message = None
        await looks_as_before(seat, "replay")

        shown = [pane.key for pane in seat.trade.panes if pane]
        seat.type("<f3>$")
        assert "The capture ends here" in await seat.text()
        assert "SOL" in await seat.text()
        seat.type(":seek 10:42:06<enter>")
        assert "SOL" not in await seat.text()
        assert await seat.row("NPN", "351150", "working")
        seat.type("<f2>^")
        assert "No orders yet today" in await seat.text()
        assert [pane.key for pane in seat.trade.panes if pane] == shown
        assert seat.pane.book is seat.desk.market.books[shown[0]]


async def test_going_back_lets_go_of_the_later_desk(morning):
    # Or the collection below would search all that earlier tests have left.
    gc.freeze()
    async with replaying(morning.path) as seat:
        seat.type("$<f3><f6><f8><f9>")
        await seat.drawn()
        later = weakref.ref(seat.desk)
        seat.type("^")
        await seat.drawn()
        gc.collect()
        assert later() is None


async def test_a_long_seek_shows_progress_until_esc_stops_it(morning, looks_as_before):
    async with replaying(morning.path, SMALL) as seat:
        seat.type("$", wait=False)
        seat.stage.message = None
        await looks_as_before(seat, "seeking")
        seat.type("<escape>")
        assert "The seek was stopped" in await seat.text()
        assert await seat.row("PAUSED")
        seat.type("?")
        assert await seat.row("Pause, or play")
        seat.type("<escape><ctrl+p>wind on<enter>")
        assert seat.player.standing.ending


async def test_no_key_or_line_sends_or_saves_anything(morning, monkeypatch):
    records = morning.path.parent.parent

    def files():
        return {path: path.stat().st_mtime_ns for path in records.rglob("*")}

    before = files()
    async with replaying(morning.path) as seat:
        seat.type("p:seek 10:42:22<enter>")
        held, revision = on_the_desk(seat.desk), seat.desk.revision
        monkeypatch.setattr(socket, "socket", None)
        for line in LINES:
            seat.type(f":{line}<enter>")
            assert CANNOT_SEND in (seat.workspace.dialog._error if seat.workspace.dialog else seat.said), line
            seat.type("<escape>" * bool(seat.workspace.dialog))
        for page, scope in enumerate(list(Scope)[:8], 2):
            for action in (each for each in ACTIONS if each.scope is scope and each.keys):
                seat.clock.elapsed += 2
                key, quantity = action.keys[0], "5" * (scope is Scope.TRADE)
                seat.type(f"<f{page}>{quantity}{key if len(key) == 1 else f'<{key}>'}<enter><enter>")
        seat.type("<f12>")
        assert seat.said == CANNOT_SEND
        assert (on_the_desk(seat.desk), seat.desk.revision) == (held, revision)
        seat.type("<ctrl+q>")
        assert seat.ended == [None]
        monkeypatch.undo()
    assert files() == before
