"""Puts the daily files into force at the start and whenever they change, and keeps to the last set that was whole."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import anyio

from protocol.daily.almanac import FiledAlmanac
from protocol.daily.currency import SETTLING, MarginRequirement
from protocol.daily.day_set import DaySet
from protocol.daily.equity import EquityInstrument, TickStructureEntry, TradingParameters
from protocol.model.almanac import Almanac
from protocol.model.events import Noted
from protocol.model.text import plural, printable
from workstation.station import Station
from workstation.store.daily.equity_rows import layout_named
from workstation.store.daily.folder import files_in, read_set
from workstation.store.daily.kept import Fingerprint, Kept, fingerprint
from workstation.store.daily.replacement import whole_set

EVERY = 2.0
SOURCE = "daily files"
_RULES = {EquityInstrument, TradingParameters, TickStructureEntry}
"""A share reaches its tick through all three."""
_PRICED = {*SETTLING, MarginRequirement}
"""What orders and margin take from CD.zip."""


class _Reading(NamedTuple):
    almanac: Almanac | None
    problem: str = ""
    lost: Sequence[str] = ()
    """The files that the last good set had, and this one has not."""


class FilesWatch:
    def __init__(self, folder: Path, station: Station) -> None:
        self._folder = folder
        self._station = station
        self._kept = Kept(station.settings.records)
        self._tried = self._seen = self._fingerprint()
        self._to_keep: Fingerprint | None = None

    def start(self) -> None:
        """Before any link is ready, so that no order escapes the rules."""
        self._begin(*self._read_first())

    async def start_aside(self) -> None:
        """The same, while keys are heard."""
        self._begin(*await anyio.to_thread.run_sync(self._read_first, abandon_on_cancel=True))

    async def follow(self) -> None:
        while True:
            await self.keep()
            await anyio.sleep(EVERY)
            await self.look()

    async def look(self) -> None:
        """Files that are still arriving are left until two looks agree."""
        before, self._seen = self._seen, await anyio.to_thread.run_sync(self._fingerprint)
        if self._seen != before or self._seen == self._tried:
            return
        reading = await anyio.to_thread.run_sync(self._read, abandon_on_cancel=True)
        if await anyio.to_thread.run_sync(self._fingerprint) == self._seen:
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

    def _read_first(self) -> tuple[_Reading, Almanac | None]:
        """With the last good set, if that is needed in its place."""
        reading = self._read()
        if reading.almanac is None and (kept := self._kept.folder) and not (last_good := read_set(kept)).problems:
            return reading, FiledAlmanac(last_good)
        return reading, None

    def _begin(self, reading: _Reading, last_good: Almanac | None) -> None:
        if last_good is not None:
            self._station.use_files(last_good)
        self._take(reading)

    def _take(self, reading: _Reading) -> None:
        in_use = self._station.desk.market.almanac
        self._station.files_problem = reading.problem
        if reading.almanac is None:
            instead = f"The set of {in_use.day} stays in use." if in_use.day else "No daily files are in use."
            self._say(f"{reading.problem} {instead}")
            return
        self._station.use_files(reading.almanac)
        self._to_keep = self._tried
        if reading.lost:
            self._say(f"The new set lacks {', '.join(reading.lost)}, which the last one had.")

    def _fingerprint(self) -> Fingerprint:
        return fingerprint(whole_set(self._folder))

    def _read(self) -> _Reading:
        folder = whole_set(self._folder)
        day_set = read_set(folder)
        if (problems := day_set.problems) and fingerprint(folder):
            more = f" `highveld files check` lists all {plural(len(problems), 'problem')}." * (len(problems) > 1)
            return _Reading(None, f"{problems[0]}{more}")
        if not any(day_set.tables.values()):
            return _Reading(None, f"There are none in {self._folder}. Run: highveld files fetch.")
        lost = [file.name for file in files_in(kept) if _is_lost(file, day_set)] if (kept := self._kept.folder) else []
        # With none of the three, the set is meant to be for currencies alone.
        if day_set.tables.keys() & _RULES and (needed := [name for name in lost if layout_named(name) in _RULES]):
            how = "has no rows" if layout_named(needed[0]) in day_set.tables else "is missing"
            return _Reading(None, f"{needed[0]} {how}, and orders cannot be checked without it. Put it back.")
        return _Reading(FiledAlmanac(day_set), lost=lost)

    def _say(self, text: str) -> None:
        self._station.recorder.record(Noted(SOURCE, printable(text), urgent=True))


def _is_lost(kept: Path, new: DaySet) -> bool:
    """Whether a file of the last good set has nothing in the new one to take its place, under any name."""
    layout = layout_named(kept.name)
    if layout is None:
        is_the_evenings = kept.name.lower().endswith("cd.zip")
        return is_the_evenings and not new.tables.keys() & _PRICED and bool(read_set(kept).tables.keys() & _PRICED)
    if layout in new.tables:
        return layout in _RULES and not new[layout] and bool(read_set(kept)[layout])
    return True
