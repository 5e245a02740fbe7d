"""The life of a running workstation: lock, replay, connect and, however it ends, log out."""

import asyncio
import signal
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Iterator
from contextlib import asynccontextmanager, contextmanager
from functools import partial
from typing import TYPE_CHECKING

import anyio
from anyio.abc import TaskGroup

from protocol.desk.wishes import CancelAll, Reconnect
from protocol.model.events import Noted
from protocol.model.secret import Secret
from workstation.clock import Clock
from workstation.collector import Collector
from workstation.config import Settings
from workstation.errors import UsageError
from workstation.links import udp
from workstation.links.tcp import Sockets
from workstation.station import Station
from workstation.store.limits_watch import LimitsWatch
from workstation.store.records import open_records

if TYPE_CHECKING:
    from workstation.files_watch import FilesWatch

_TICK = 0.025
_SLOW_TICK, _STILL_AFTER = 0.1, 6.0
"""Once the desk has been still for longer than any request waits, little is due. Data never waits for a tick."""
_FRAME_WAIT = 0.25
_CANCEL_WAIT = 1.5
_LOGOUT_WAIT = 1.5
ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


class Running:
    def __init__(self, station: Station) -> None:
        self.station = station
        self.limits = LimitsWatch(station.settings, station.recorder)
        self.ended = anyio.Event()
        self.hung_up = True
        """Until the dealer says otherwise, an ending is one that `on_hangup` applies to."""
        self.may_cancel = True
        """False for a run that has promised to send nothing."""
        self.failure: BaseException | None = None
        self.starting = anyio.CancelScope()
        """Around what the links wait for before they start."""
        self.key_waits: Callable[[], bool] = bool
        """Where there is a screen, whether the feeds should give way to it."""
        self._cancel_all = False
        self._stepped = anyio.Event()

    def end(self, failure: BaseException | None = None) -> None:
        self.failure = self.failure or failure
        self.ended.set()

    def quit(self, *, cancel_all: bool = False) -> None:
        self.hung_up, self._cancel_all = False, cancel_all
        self.end()

    def step(self) -> None:
        try:
            self.limits.poll(self.station.clock.monotonic())
            self.station.step()
        except Exception as error:  # noqa: BLE001 - the links must stay up for long enough to log out
            self.end(error)
        self._stepped.set()
        self._stepped = anyio.Event()

    async def until(self, condition: Callable[[], object], seconds: float) -> bool:
        with anyio.move_on_after(seconds):
            while not condition():
                await self._stepped.wait()
        return bool(condition())

    async def attend(self, work: Callable[[], Awaitable[None]]) -> None:
        """Do some work until it is finished, or the run ends first."""

        async def guarded() -> None:
            try:
                await work()
            except Exception as error:  # noqa: BLE001 - raised again once the links have logged out
                self.end(error)
            self.end()

        async with anyio.create_task_group() as tasks:
            tasks.start_soon(guarded)
            await self.ended.wait()
            tasks.cancel_scope.cancel()

    async def tick(self) -> None:
        station, collector, revision, stirred_at = self.station, Collector(), -1, 0.0
        while True:
            self.step()
            now, busy = station.clock.monotonic(), station.busy
            collector.after_step(busy=busy, instruments=len(station.desk.market.books))
            if busy or station.desk.revision != revision or not all(feed.current for feed in station.feeds.values()):
                revision, stirred_at = station.desk.revision, now
            await anyio.sleep(0 if busy else _TICK if now - stirred_at < _STILL_AFTER else _SLOW_TICK)

    async def log_out(self) -> None:
        """Drop what is queued, apply `on_hangup`, and log out, in three seconds at most."""
        station = self.station
        if station.has_left:
            return
        station.stop_trading()
        # Only cancels can go now, and they need no daily files.
        self.starting.cancel()
        cancelling = [
            name
            for name, gateway in station.settings.gateways.items()
            if self._cancel_all or (self.hung_up and self.may_cancel and gateway.on_hangup == "cancel")
        ]
        if self.hung_up:
            station.recorder.record(Noted("workstation", "Ended without Quit."))
        try:
            for name in cancelling:
                station.submit(CancelAll(gateway=name))
            desk, live = station.desk, station.desk.blotter.live.values()
            await self.until(
                lambda: not (any(each.pending == "cancel" for each in live) or desk.pulls_owed), _CANCEL_WAIT
            )
        finally:
            station.leave()
            await self.until(lambda: station.has_left, _LOGOUT_WAIT)


@asynccontextmanager
async def running(
    settings: Settings,
    passwords: Callable[[], dict[str, Secret]],
    *,
    secondary: bool = False,
    may_kill: bool = True,
    drawn: anyio.Event | None = None,
) -> AsyncIterator[Running]:
    """Where there is a screen, it is `drawn` before the daily files are read and the links start."""
    clock, loop = Clock(), asyncio.get_running_loop()
    failure: BaseException | None = None
    on_secondary = [name for name, gateway in settings.gateways.items() if secondary and gateway.secondary]
    if secondary and not on_secondary:
        raise UsageError(f"{settings.path} has no `secondary` address. Add one, or leave out --secondary.")
    with open_records(settings, clock.now(), may_kill=may_kill) as (journal, desk):
        # The loop's own handler would only note a Ctrl-C, and leave the prompt waiting.
        with handling(["SIGINT"], signal.default_int_handler):
            secrets = passwords()
        async with anyio.create_task_group() as tasks:
            # An exception that left through the task group would come out wrapped, with the links already gone.
            try:
                sockets = Sockets(tasks, clock)
                run = Running(Station(settings, journal, desk, secrets, clock, sockets))
                sockets.step = run.step
                for name in on_secondary:
                    run.station.attend(Reconnect(f"gateways.{name}", secondary=True))
                if drawn:
                    tasks.start_soon(_start_behind_the_screen, run, sockets, tasks, drawn)
                else:
                    if watch := _files_watch(run.station):
                        watch.start()
                        tasks.start_soon(watch.follow)
                    _start_links(run, sockets, tasks)
                with handling(ENDING_SIGNALS, lambda *_: loop.call_soon_threadsafe(run.end)):
                    try:
                        yield run
                    finally:
                        await run.log_out()
                failure = run.failure
            except Exception as error:  # noqa: BLE001 - raised again below
                failure = error
            tasks.cancel_scope.cancel()
    if failure:
        raise failure


async def _start_behind_the_screen(run: Running, sockets: Sockets, tasks: TaskGroup, drawn: anyio.Event) -> None:
    """Keys are heard meanwhile. No link dials until it is stepped, so no order can go ahead of the files' rules."""
    with run.starting:
        with anyio.move_on_after(_FRAME_WAIT):
            await drawn.wait()
        try:
            if watch := _files_watch(run.station):
                await watch.start_aside()
                tasks.start_soon(watch.follow)
        except Exception as error:  # noqa: BLE001 - the screen must still close, and the links log out
            run.station.stop_trading()
            run.end(error)
    _start_links(run, sockets, tasks)


def _files_watch(station: Station) -> "FilesWatch | None":
    if not station.settings.files:
        return None
    # Loaded only where there are files to read, for a quick start.
    from workstation.files_watch import FilesWatch

    return FilesWatch(station.settings.files.directory, station)


def _start_links(run: Running, sockets: Sockets, tasks: TaskGroup) -> None:
    station, capturing = run.station, None
    if station.settings.captures:
        from workstation.capturing import Capturing

        capturing = Capturing(station.settings.captures, station)
        sockets.tap = capturing.overhear
        tasks.start_soon(capturing.follow)
    for name, feed in station.feeds.items():
        tap = partial(capturing.reel.line, name) if capturing else None
        for line in range(len(feed.profiles)):
            tasks.start_soon(udp.listen, feed, line, station.settings.feeds[name].interface, tap, run.key_waits)
    tasks.start_soon(run.tick)


@contextmanager
def handling(names: Iterable[str], handler: Callable[..., object]) -> Iterator[None]:
    """Handle those of these signals that the system has, but leave alone a hang-up that `nohup` is ignoring."""
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    wanted = [each for each in numbers if each.name != "SIGHUP" or signal.getsignal(each) != signal.SIG_IGN]
    before = {number: signal.signal(number, handler) for number in wanted}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)
