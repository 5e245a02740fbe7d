"""Copies the day's files from the exchange's server into an empty folder, and tries again where that may help."""

import os
import re
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Protocol, TypeVar

from protocol.model.text import printable
from workstation.errors import CommandError
from workstation.links.ftp import Entry, FileServer, TransientError
from workstation.store.daily.membership import looks_daily

PAUSES: tuple[float, ...] = (0.5, 1, 2)
"""Seconds before each further try at a listing or a file."""
LARGEST_FILE = 256 << 20
LARGEST_SET = 1 << 30
MOST_FILES = 200
_MOST_NAMED = 8

# A name that means the same on every disk: no path, no control character, and none of Windows' devices.
_PLAIN = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d) *\.)\w[\w .()-]{0,127}(?<![ .])", re.ASCII | re.IGNORECASE)

T = TypeVar("T")


class Progress(Protocol):
    def begin(self, label: str, size: int | None) -> None: ...
    def advance(self, count: int) -> None: ...
    def say(self, text: str) -> None: ...


class Download:
    def __init__(self, server: FileServer, folders: Sequence[str], into: Path, progress: Progress) -> None:
        self._server = server
        self._folders = dict.fromkeys(folders)
        self._into = into
        self._progress = progress
        self._held: dict[Entry, int] = {}
        self._passed_over: set[str] = set()
        self._others: list[str] = []

    def run(self) -> None:
        wanted = self._list()
        if self._others:
            self._progress.say(f"Not named as daily files, so left on the server: {_some(self._others)}.")
        for _ in range(len(PAUSES) + 1):
            for entry in self._held.keys() - wanted:
                (self._into / entry.name).unlink()
                del self._held[entry]
            for position, entry in enumerate(wanted, 1):
                if entry not in self._held:
                    label = f"[{position}/{len(wanted)}] {entry.name}"
                    self._trying(f"fetch {entry.name}", partial(self._copy, entry, label))
            # The exchange may have been publishing meanwhile, which would leave us part of each day.
            wanted = self._list()
            if self._held.keys() == set(wanted):
                return
            self._progress.say("The server's files changed meanwhile.")
        raise CommandError("The server's files keep changing. Try again once the exchange has published them all.")

    def _trying(self, action: str, step: Callable[[], T]) -> T:
        pauses = iter(PAUSES)
        while True:
            try:
                return step()
            except TransientError as failure:
                trouble = f"Could not {action} from {self._server.address}"
                if (pause := next(pauses, None)) is None:
                    raise CommandError(
                        f"{trouble} in {len(PAUSES) + 1} tries: {failure}. "
                        "Check files.address and the network, or try again later."
                    ) from None
                self._progress.say(f"{trouble}: {failure}. Trying again in {pause:g} s.")
                time.sleep(pause)

    def _list(self) -> list[Entry]:
        return self._trying("get the list of files", self._daily_entries)

    def _daily_entries(self) -> list[Entry]:
        listed = [entry for folder in self._folders for entry in self._server.listing(folder)]
        chosen: dict[str, Entry] = {}
        for entry in listed:
            if entry.is_folder or not looks_daily(entry.name):
                continue
            if not _PLAIN.fullmatch(entry.name):
                self._pass_over(entry.name)
            elif (first := chosen.setdefault(entry.name.lower(), entry)) != entry:
                raise CommandError(
                    f"The server has both {first.folder}/{first.name} and {entry.folder}/{entry.name}, and a set "
                    "holds one. Set files.remote to the folders of one day's files."
                )
        self._others = [each.name for each in listed if each.name.strip(".") and not looks_daily(each.name)]
        if not chosen:
            seen = f"It lists {_some(self._others)}" if self._others else "It lists nothing else"
            raise CommandError(
                f"{self._server.address} has no daily files in the folder {' or '.join(map(repr, self._folders))}. "
                f"{seen}. Name the right folders in files.remote."
            )
        if len(chosen) > MOST_FILES:
            raise CommandError(f"The server has over {MOST_FILES} daily files, too many for a day. Check files.remote.")
        return [self._server.described(chosen[name]) for name in sorted(chosen)]

    def _pass_over(self, name: str) -> None:
        if name not in self._passed_over and len(self._passed_over) < MOST_FILES:
            self._passed_over.add(name)
            self._progress.say(f'Passed over "{printable(name)[:60]}", which is not a plain file name.')

    def _copy(self, entry: Entry, label: str) -> None:
        self._refuse_too_large(entry, entry.size or 0)
        self._progress.begin(label, entry.size)
        path, size = self._into / entry.name, 0
        with path.open("wb") as file:

            def take(block: bytes) -> None:
                nonlocal size
                size += len(block)
                self._refuse_too_large(entry, size)
                try:
                    file.write(block)
                except OSError as error:
                    # Left as it is, the link would take it for a fault of the network.
                    raise disk_trouble(path, error) from None
                self._progress.advance(len(block))

            self._server.download(entry, take)
        if entry.size not in (None, size):
            path.unlink()
            if entry in self._daily_entries():
                raise TransientError(f"{size} bytes came, but the server lists {entry.size}")
            return  # It has been published anew, and the next round takes it.
        if entry.modified:
            os.utime(path, (entry.modified.timestamp(),) * 2)
        self._held[entry] = size

    def _refuse_too_large(self, entry: Entry, size: int) -> None:
        if size > LARGEST_FILE or size + sum(self._held.values()) > LARGEST_SET:
            raise CommandError(
                f"{entry.name} passes the limit of {LARGEST_FILE >> 20} MiB for a file, or {LARGEST_SET >> 20} MiB "
                "for a set. Check files.remote, or ask the exchange."
            )


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(printable(name)[:40] for name in names[:_MOST_NAMED]) + more


def disk_trouble(path: Path, error: OSError) -> CommandError:
    place = error.filename2 or error.filename or path
    return CommandError(
        f"Cannot write {printable(str(place))}: {error.strerror}. Check files.directory, and that its disk has room."
    )
