"""Opens a capture, and finds the journal, settings and daily files that go with it. It changes none of them."""

import re
from contextlib import closing, suppress
from datetime import date, datetime
from pathlib import Path

from protocol.desk.dealing import Entry
from protocol.desk.limits import LimitBook
from protocol.desk.silos.store import Calendar
from protocol.model.almanac import Almanac
from protocol.model.day import SAST
from protocol.model.events import InstrumentNoted
from protocol.model.text import printable
from workstation.config import Settings
from workstation.errors import CommandError, UsageError
from workstation.replay import packets
from workstation.replay.day import Day
from workstation.store import settings as settings_file
from workstation.store.capture import CaptureError, timed_units
from workstation.store.capture.shelf import run_of
from workstation.store.journal import FILE_NAME, Journal
from workstation.store.records import read_records
from workstation.store.watchlists import watchlists_path

_FOLDERS_UP = 3
_LATEST = 2.0**33
"""Unix seconds, two centuries off."""


def open_day(path: Path, config: Path | None) -> Day:
    """Raises CommandError for a file that is no capture."""
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise UsageError(f"{path} is no ordinary file, and a replay must be able to go back. Save it to a file first.")
    try:
        first = next(timed_units(path), None)
    except CaptureError as error:
        raise CommandError(f"This file is no MITCH capture, or holds not one whole packet. {error}") from None
    if first is None:
        raise CommandError(f"{path} holds no MITCH packets, so there is nothing to replay. Check that it is a capture.")
    if first.at is None:
        day = _day_of_bare_frames(path)
        start = packets.midnight_of(day) + packets.first_second(path)
    elif 0 <= first.at < _LATEST:
        day, start = datetime.fromtimestamp(first.at, SAST).date(), first.at
    else:
        raise CommandError(f"The first packet of {path} has a time that cannot be. Copy or record the capture again.")
    settings = _settings_for(path, config)
    entries, remark = _journal(settings, day)
    if first.at is None:
        remark = f"Bare frames have no date, so this is taken to be {day}. {remark}"
    gateway = _gateway(path, first.source, settings, entries)
    almanac = _almanac(settings, day)
    return Day(path, path.stat().st_size, day, start, gateway, settings, almanac, entries, printable(remark))


def _day_of_bare_frames(path: Path) -> date:
    """The one in the file's name, or else the one on which it was last written."""
    with suppress(ValueError):
        if named := re.search(r"20[0-9]{2}(-?)[0-9]{2}\1[0-9]{2}", path.name):
            return date.fromisoformat(named[0])
    return datetime.fromtimestamp(path.stat().st_mtime, SAST).date()


def _settings_for(path: Path, config: Path | None) -> Settings:
    """Those that were named. Failing that, a journal beside the capture outranks the usual settings' one."""
    above = path.resolve().parents[:_FOLDERS_UP]
    folders = (above[0] / f"records-{run_of(path)}", *above)
    beside = next((folder for folder in folders if _has_journal(folder)), None)
    if config:
        named = settings_file.load(config)
        return named._replace(records=beside) if beside and not _has_journal(named.records) else named
    with suppress(UsageError):
        usual = settings_file.load(None)
        # Real orders have no place on a practice market's books.
        is_practice = watchlists_path(usual._replace(practice=True)).parent.resolve() in above
        if beside in (None, usual.records.resolve()) and not is_practice:
            return usual
    return Settings(path, False, beside or above[0], {}, {}, LimitBook(), Calendar())


def _has_journal(folder: Path) -> bool:
    with suppress(OSError):
        return (folder / FILE_NAME).is_file()
    return False


def _journal(settings: Settings, day: date) -> tuple[list[Entry], str]:
    """Read at once and let go: a reader that stayed would keep a running workstation's log growing."""
    path = settings.records / FILE_NAME
    if not _has_journal(settings.records):
        return [], "No journal was found, so your orders are not shown. To name its settings, use --config."
    try:
        in_use = Path(f"{path}-wal").exists()
        with read_records(settings) if in_use else closing(Journal(path, read_only=True, at_rest=True)) as journal:
            if day not in journal.days():
                return [], f"{path} has nothing of {day}, so no orders are shown."
            return list(journal.replay(day)), f"Your orders are from {path}."
    except CommandError as error:
        return [], f"Your orders are not shown. {error}"


def _gateway(path: Path, source: str, settings: Settings, entries: list[Entry]) -> str:
    """Told by the address of the first packet or, failing that, by a name in the capture's own."""
    by_feed = {name: feed.gateway or name for name, feed in settings.feeds.items()}
    for name, feed in settings.feeds.items():
        places = (place for line in feed.lines.values() for place in (line.address, line.replay, line.recovery))
        if any(place and re.search(rf"\b{re.escape(str(place))}\b", source) for place in places):
            return by_feed[name]
    journalled = {each.event.instrument.gateway for each in entries if isinstance(each.event, InstrumentNoted)}
    names = {name: name for name in sorted(journalled)} | by_feed
    return names.get(max((name for name in names if name in path.name), key=len, default=""), "capture")


def _almanac(settings: Settings, day: date) -> Almanac:
    """Another day's files would give the wrong closes and limits."""
    from protocol.daily.almanac import FiledAlmanac
    from workstation.store.daily.folder import read_set
    from workstation.store.daily.kept import Kept

    for folder in filter(None, (Kept(settings.records).folder, settings.files and settings.files.directory)):
        day_set = read_set(folder)
        almanac = Almanac() if day_set.problems else FiledAlmanac(day_set)
        if almanac.day and almanac.day <= day and almanac.is_current(day):
            return almanac
    return Almanac()
