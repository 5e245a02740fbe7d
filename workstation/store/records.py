"""The records folder: one writer at a time, and a desk rebuilt from its journal."""

import gc
import os
import shutil
import socket
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path

import filelock

from protocol.desk.dealing import Entry
from protocol.desk.desk import Defaults, Desk
from protocol.model.day import day_of
from protocol.model.events import DayBegun, Killed
from protocol.model.terms import Capacity
from protocol.model.text import printable
from workstation.config import NutronSection, Settings
from workstation.errors import CommandError
from workstation.store.journal import FILE_NAME, CorruptError, Journal, UnusableError

_DAMAGED = "damaged-{}.sqlite"


class InUseError(CommandError):
    def __init__(self, folder: Path, holder: str) -> None:
        super().__init__(f"{folder} is in use by {holder}. Quit that one first: two writers could double an order.")
        self.holder = holder


@contextmanager
def _no_collection() -> Iterator[None]:
    """A replay makes no garbage, and collecting as the desk grows would cost more than the replay."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def rebuild(settings: Settings, entries: Iterable[Entry]) -> Desk:
    desk = Desk(
        {
            name: Defaults(gateway.account or "", gateway.capacity or Capacity.AGENCY)
            for name, gateway in settings.gateways.items()
        },
        {name: gateway.member for name, gateway in settings.gateways.items() if isinstance(gateway, NutronSection)},
    )
    desk.store.calendar = settings.delivery
    desk.replaying = True
    with _no_collection():
        for _, at, event in entries:
            desk.apply(event, at)
    desk.replaying, desk.latest = False, None
    return desk


@contextmanager
def open_records(settings: Settings, now: datetime, *, may_kill: bool = True) -> Iterator[tuple[Journal, Desk]]:
    """Take the lock, which must come before any socket opens, and replay the journal."""
    with lock(settings.records):
        path = settings.records / FILE_NAME
        cause = "The journal was damaged."
        try:
            journal, desk = _open(path, settings, now)
        except CorruptError as damage:
            if not may_kill:
                advice = "Start the workstation, or `batch` without --check, to set it aside and recover."
                raise CommandError(f"{damage} {advice}") from None
            cause = printable(str(damage))
            _set_aside(path, now)
            journal, desk = _open(path, settings, now)
        # Judged by what is in the folder, so that a crash just after setting one aside cannot lose the kill.
        if journal.is_empty and (kept := sorted(settings.records.glob(_DAMAGED.format("*") + "*"))):
            reason = (
                f"{cause} It is kept as {kept[-1].stem}.sqlite, today is recovered from the exchange, "
                "and every live order is being cancelled"
            )
            for event in (DayBegun(day_of(now)), Killed(reason)):
                journal.add(event, now)
                desk.apply(event, now)
            journal.commit()
        with closing(journal):
            try:
                yield journal, desk
            finally:
                journal.commit()


@contextmanager
def read_records(settings: Settings) -> Iterator[Journal]:
    """Open the journal without the lock, and change nothing in it."""
    path = settings.records / FILE_NAME
    with ExitStack() as stack:
        try:
            journal = Journal(path, read_only=True)
        except UnusableError as refusal:
            # Even to read, SQLite makes files beside a journal, which a read-only folder does not allow.
            copy = Path(stack.enter_context(tempfile.TemporaryDirectory())) / FILE_NAME
            try:
                shutil.copyfile(path, copy)
                with suppress(FileNotFoundError):
                    shutil.copyfile(f"{path}-wal", f"{copy}-wal")
            except OSError:
                raise refusal from None
            journal = Journal(copy, read_only=True)
        with closing(journal):
            yield journal


def _open(path: Path, settings: Settings, now: datetime) -> tuple[Journal, Desk]:
    journal = Journal(path)
    try:
        logons = {name: each.logon for name, each in settings.gateways.items()}
        journal.claim(logons, practice=settings.practice, also=_mutual_gateways(settings, now))
        with _no_collection():
            desk = rebuild(settings, journal.replay())
            # It is here to stay, and each later collection of it would stall the links.
            gc.freeze()
        return journal, desk
    except CommandError:
        journal.close()
        raise


def _mutual_gateways(settings: Settings, now: datetime) -> dict[str, str]:
    """Moved within a day, the mutual market's orders would vanish from one gateway and be strangers on the other."""
    chosen: dict[str, str] = {}
    for name, each in settings.gateways.items():
        if isinstance(each, NutronSection):
            which = f"gateway with `mutual` for {each.member} {each.dealer} on {day_of(now)}"
            chosen[which] = name if each.mutual else chosen.get(which, "none")
    return chosen


def _set_aside(path: Path, now: datetime) -> None:
    kept = path.with_name(_DAMAGED.format(f"{now:%Y%m%d-%H%M%S-%f}"))
    try:
        for suffix in ("", "-wal", "-shm"):
            with suppress(FileNotFoundError):
                Path(f"{path}{suffix}").rename(f"{kept}{suffix}")
    except OSError as error:
        raise CommandError(
            f"{path} is damaged, and cannot be set aside: {error.strerror}. Close whatever has it open."
        ) from None


@contextmanager
def lock(folder: Path) -> Iterator[None]:
    held, holder = filelock.FileLock(folder / "lock"), folder / "holder"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        held.acquire(blocking=False)
    except filelock.Timeout:
        who = "another Highveld"
        with suppress(OSError):
            who = printable(holder.read_text("utf-8", "replace")[:200]) or who
        raise InUseError(folder, who) from None
    except OSError as error:
        raise CommandError(f"Cannot use {folder} for records: {error.strerror}. Check storage.directory.") from None
    try:
        with suppress(OSError):
            holder.write_text(f"process {os.getpid()} on {socket.gethostname()}", "utf-8")
        yield
    finally:
        held.release()
