"""Runs a replay on a terminal, and gives the terminal back however it ends."""

import asyncio
import gc
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import anyio

from protocol.desk.wishes import InputError
from screens.host import Host
from screens.keymap import SHIPPED
from screens.replay.transport import CANNOT_SEND
from screens.replay.workspace import ReplayWorkspace
from screens.watchlists import Lists
from workstation import crash
from workstation.app import Highveld
from workstation.compiled import BUILD
from workstation.errors import TerminalStuckError
from workstation.replay.day import Day
from workstation.replay.onlooker import Onlooker
from workstation.replay.player import Player
from workstation.running import ENDING_SIGNALS, handling
from workstation.store.watchlists import WatchlistFile, watchlists_path
from workstation.terminal import Terminal

_TICK, _STINT = 0.02, 0.003


class _UnchangingWatchlists(WatchlistFile):
    def save(self, lists: Lists) -> None:
        raise InputError(CANNOT_SEND)


def screens_on(
    player: Player, clock: Callable[[], float], backed_up: Callable[[], bool], end: Callable[..., None]
) -> Highveld:
    """`end` is given the failure, if there is one."""
    keys = player.day.settings.keys or SHIPPED
    watchlists = _UnchangingWatchlists(watchlists_path(player.day.settings))
    host = Host(clock, backed_up, lambda _: end(), watchlists, uncompiled=BUILD.shortfall, keys=keys)
    return Highveld(Onlooker(player), host, end, partial(ReplayWorkspace, player))


def run(day: Day) -> int:
    return anyio.run(_run, day)


async def _run(day: Day) -> int:
    loop, ended = asyncio.get_running_loop(), anyio.Event()
    failures: list[BaseException] = []

    def end(failure: BaseException | None = None) -> None:
        failures.extend(filter(None, [failure]))
        ended.set()

    terminal = Terminal(partial(loop.call_soon_threadsafe, end))
    player = Player(day, terminal.monotonic)
    app = screens_on(player, terminal.monotonic, terminal.backed_up, end)

    async def play_then_close() -> None:
        try:
            await _play(player, terminal.monotonic, ended)
        except Exception as error:  # noqa: BLE001 - the screen must still close
            end(error)
        app.inbox.close()
        app.exit()

    with handling(ENDING_SIGNALS, lambda *_: loop.call_soon_threadsafe(end)), terminal.driving(app):
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(play_then_close)
            try:
                await app.run_async(mouse=False)
            except Exception as error:  # noqa: BLE001 - reported below, without its variables
                end(error)
            end()
    if terminal.stuck:
        raise TerminalStuckError
    if failures:
        with suppress(OSError):
            print(f"highveld: Stopped by {crash.report(failures[0])}.", file=sys.stderr)
    return int(bool(failures))


async def _play(player: Player, clock: Callable[[], float], ended: anyio.Event) -> None:
    desk = id(player.head.desk)
    while not ended.is_set():
        until = clock() + _STINT
        player.step()
        while player.busy and clock() < until:
            player.step()
        await anyio.sleep(0 if player.busy else _TICK)
        if desk != (desk := id(player.head.desk)):
            # Books are a few large objects in cycles, which by their count alone would never set off a collection.
            gc.collect()
