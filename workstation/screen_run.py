"""Runs the screens on a terminal. However that ends, the links log out first and the screen closes after."""

import asyncio
import gc
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

import anyio

from protocol.desk.notices import Occasion
from protocol.desk.parting import what_is_left_undone, what_leaving_means, what_the_basket_left
from protocol.model.events import Noted
from screens.host import Host, Verb
from screens.keymap import SHIPPED
from workstation import crash, passwords
from workstation.app import Highveld
from workstation.compiled import BUILD
from workstation.config import Settings
from workstation.errors import TerminalStuckError
from workstation.layout_keeper import LayoutKeeper
from workstation.running import Running, running
from workstation.store import layouts
from workstation.store.watchlists import WatchlistFile, watchlists_path
from workstation.terminal import Terminal


def run(
    settings: Settings,
    *,
    secondary: bool = False,
    verbs: Callable[[Running], Mapping[str, Verb]] | None = None,
    layout_folder: Path | None = None,
) -> int:
    """The layout is kept with the records, unless it is given a folder that outlasts them."""
    return anyio.run(_run, settings, secondary, verbs, (layout_folder or settings.records) / layouts.FILE_NAME)


async def _run(
    settings: Settings, secondary: bool, verbs: Callable[[Running], Mapping[str, Verb]] | None, layout: Path
) -> int:
    loop, drawn = asyncio.get_running_loop(), anyio.Event()
    async with running(settings, lambda: passwords.gather(settings), secondary=secondary, drawn=drawn) as run:
        terminal = Terminal(partial(loop.call_soon_threadsafe, run.end))
        keeper = LayoutKeeper(layout, lambda text: run.station.recorder.record(Noted("layout", text, urgent=True)))
        host = Host(
            terminal.monotonic,
            terminal.backed_up,
            lambda cancel: run.quit(cancel_all=cancel),
            WatchlistFile(watchlists_path(settings)),
            verbs(run) if verbs else {},
            str(run.station.tender_files.folder.absolute()),
            BUILD.shortfall,
            drawn=drawn.set,
            layout=keeper.layout,
            rings_for=tuple(each for each in Occasion if getattr(settings.bell, each)),
            keys=settings.keys or SHIPPED,
        )
        app = Highveld(run.station, host, run.end)
        run.key_waits = app.inbox.__bool__
        keeping = anyio.CancelScope()

        async def keep_layout() -> None:
            with keeping:
                await keeper.keep(app.as_left, drawn)

        async def close_after_logout() -> None:
            await run.ended.wait()
            await run.log_out()
            app.inbox.close()
            app.exit()

        # What is loaded by now lasts all day. A collection that searched it again would hold up a key.
        gc.freeze()
        with terminal.driving(app):
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(close_after_logout)
                tasks.start_soon(keep_layout)
                try:
                    await app.run_async(mouse=False)
                except Exception as error:  # noqa: BLE001 - the links must still log out
                    run.end(error)
                run.end()
                keeping.cancel()
        unsaved = keeper.finish(app.as_left())
        failure, run.failure = run.failure, None
    said = [] if settings.practice else what_leaving_means(run.station)
    said += what_is_left_undone(run.station.desk) + unsaved
    said += what_the_basket_left(run.station)
    if failure:
        said.append(f"Stopped by {crash.report(failure)}. The links were logged out, and the journal is whole.")
    if terminal.stuck:
        raise TerminalStuckError
    with suppress(OSError):
        for line in said:
            print(f"highveld: {line}", file=sys.stderr)
    return int(run.hung_up)
