"""The records folder, the journal in it, and the daily files."""

import shutil
import statistics
import tempfile
from contextlib import closing
from datetime import date
from pathlib import Path
from typing import NamedTuple

from protocol.daily.almanac import FiledAlmanac
from protocol.model.events import Noted
from protocol.model.text import plural
from workstation.clock import Clock
from workstation.config import Settings
from workstation.doctor.verdict import Verdict, failure, ok, warning
from workstation.errors import CommandError
from workstation.store.daily.folder import read_set
from workstation.store.daily.kept import fingerprint
from workstation.store.daily.replacement import whole_set
from workstation.store.journal import FILE_NAME, CorruptError, Journal
from workstation.store.records import read_records, rebuild

_TOO_LITTLE, _LITTLE = 50 << 20, 1 << 30
_SLOW_COMMIT = 0.010
_COMMITS, _TIME_FOR_COMMITS = 9, 0.5


class Health(NamedTuple):
    verdicts: list[Verdict]
    with_live_orders: set[str] | None
    """The gateways that have any. None where the journal cannot say."""


def free_space(folder: Path) -> Verdict:
    free = shutil.disk_usage(folder).free
    text = f"{free / (1 << 30):.1f} GiB free." if free >= _LITTLE else f"Only {free >> 20} MiB free."
    if free >= _LITTLE:
        return ok("disk space", text)
    grade = failure if free < _TOO_LITTLE else warning
    return grade("disk space", f"{text} Make room: no order is sent while the journal cannot be written.")


def commits(folder: Path, clock: Clock) -> list[Verdict]:
    """Timed on a journal of its own, beside the real one."""
    times: list[float] = []
    try:
        with (
            tempfile.TemporaryDirectory(prefix="doctor-", dir=folder) as trial,
            closing(Journal(Path(trial) / FILE_NAME)) as journal,
        ):
            while len(times) < _COMMITS and sum(times) < _TIME_FOR_COMMITS:
                journal.add(Noted("doctor", "A trial."), clock.now())
                began = clock.monotonic()
                if not journal.commit():
                    return [failure("records", f"{journal.problem}. Check the disk.")]
                times.append(clock.monotonic() - began)
    except OSError as error:
        return [failure("records", f"Cannot write in {folder}: {error.strerror}. Check storage.directory.")]
    except CommandError as error:
        return [failure("records", str(error))]
    usual = statistics.median(times)
    text = f"A synced commit takes {usual * 1000:.1f} ms, and every order waits for one."
    slow = warning("disk speed", f"{text} Put storage.directory on a local SSD.")
    return [ok("records", f"{folder} can be written."), slow if usual > _SLOW_COMMIT else ok("disk speed", text)]


def journal_health(settings: Settings) -> Health:
    """It reads all that a start would replay, and changes nothing."""
    path = settings.records / FILE_NAME
    try:
        if not any(each.exists() for each in (path, Path(f"{path}-wal"))):
            return Health([ok("journal", "There is none yet. The first start makes it.")], set())
        with read_records(settings) as journal:
            journal.claim({name: each.logon for name, each in settings.gateways.items()}, practice=settings.practice)
            desk, days = rebuild(settings, journal.replay()), journal.days()
    except CorruptError as damage:
        advice = "Restore a backup, or the next start sets it aside, recovers today and cancels every live order."
        return Health([failure("journal", f"{damage} {advice}")], None)
    except CommandError as error:
        return Health([failure("journal", str(error))], None)
    except OSError as error:
        return Health([failure("journal", f"Cannot read {path}: {error.strerror}. Check who may read it.")], None)
    live = desk.blotter.live.values()
    span = f"{plural(len(days), 'day')}, to {days[-1]}" if days else "no day yet"
    verdicts = [ok("journal", f"It replays whole: {span}, with {plural(len(live), 'live order')}.")]
    if desk.killed:
        verdicts.append(warning("kill switch", "It is on, so no order can be sent. To trade again, enter: resume"))
    return Health(verdicts, {order.gateway for order in live})


def daily_files(settings: Settings, today: date) -> list[Verdict]:
    subject, fetch = "daily files", "Run: highveld files fetch"
    if settings.files is None:
        none = warning(subject, "None are set up, so a share's tick is taken as one cent. Add a [files] section.")
        return [none] if settings.feeds else []
    folder = whole_set(settings.files.directory)
    day_set = read_set(folder)
    if day_set.problems and fingerprint(folder):
        return [failure(subject, f"{day_set.problems[0]} For every problem, run: highveld files check {folder}")]
    if not any(day_set.tables.values()):
        return [failure(subject, f"There are none in {folder}. {fetch}")]
    if not FiledAlmanac(day_set).is_current(today):
        return [warning(subject, f"The set is of {day_set.day}, so its rules and prices may be old. {fetch}")]
    return [ok(subject, f"The set of {day_set.day} is whole and current.")]
