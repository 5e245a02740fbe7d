"""Puts the daily files into force at the start and whenever they change, and keeps to the last set that was whole."""

from pathlib import Path
from typing import NamedTuple

import anyio

from protocol.daily.almanac import FiledAlmanac
from protocol.model.almanac import Almanac
from protocol.model.events import Noted
from protocol.model.text import plural, printable
from workstation.station import Station
from workstation.store.daily.folder import read_set
from workstation.store.daily.kept import Fingerprint, Kept, fingerprint

EVERY = 2.0
SOURCE = "daily files"


class _Reading(NamedTuple):
    almanac: Almanac | None
    problem: str = ""


class FilesWatch:
    def __init__(self, folder: Path, station: Station) -> None:
        self._folder = folder
        self._station = station
        self._kept = Kept(station.settings.records)
        self._tried = self._seen = fingerprint(folder)
        self._to_keep: Fingerprint | None = None

    def start(self) -> None:
        """Before any link is ready, so that no order escapes the rules."""
        reading = _read(self._folder)
        if reading.almanac is None and (kept := self._kept.folder) and (last_good := _read(kept).almanac):
            self._station.use_files(last_good)
        self._take(reading)

    async def follow(self) -> None:
        while True:
            await self.keep()
            await anyio.sleep(EVERY)
            await self.look()

    async def look(self) -> None:
        """Files that are still arriving are left until two looks agree."""
        before, self._seen = self._seen, await anyio.to_thread.run_sync(fingerprint, self._folder)
        if self._seen != before or self._seen == self._tried:
            return
        reading = await anyio.to_thread.run_sync(_read, self._folder, abandon_on_cancel=True)
        if await anyio.to_thread.run_sync(fingerprint, self._folder) == self._seen:
            self._tried = self._seen
            self._take(reading)

    async def keep(self) -> None:
        checked, self._to_keep = self._to_keep, None
        if checked is None:
            return
        try:
            with anyio.CancelScope(shield=True):
                await anyio.to_thread.run_sync(self._kept.keep, self._folder, checked)
        except OSError as error:
            self._say(f"No copy could be kept to fall back on: {error.strerror}. Check the records folder.")

    def _take(self, reading: _Reading) -> None:
        in_use = self._station.desk.market.almanac
        self._station.files_problem = reading.problem
        if reading.almanac is None:
            instead = f"The set of {in_use.day} stays in use." if in_use.day else "No daily files are in use."
            self._say(f"{reading.problem} {instead}")
            return
        self._station.use_files(reading.almanac)
        self._to_keep = self._tried
        if lost := sorted(in_use.contents.keys() - reading.almanac.contents.keys()):
            self._say(f"The new set lacks {', '.join(lost)}, which the last one had.")

    def _say(self, text: str) -> None:
        self._station.recorder.record(Noted(SOURCE, printable(text), urgent=True))


def _read(folder: Path) -> _Reading:
    if not fingerprint(folder):
        return _Reading(None, f"There are none in {folder}. Run: highveld files fetch.")
    day_set = read_set(folder)
    if problems := day_set.problems:
        more = f" `highveld files check` lists all {plural(len(problems), 'problem')}." * (len(problems) > 1)
        return _Reading(None, f"{problems[0]}{more}")
    return _Reading(FiledAlmanac(day_set))
