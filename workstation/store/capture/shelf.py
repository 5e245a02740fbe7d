"""The folder of recorded captures, kept within its budget."""

import re
import shutil
from collections import deque
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from workstation.store.capture.forging import FILE_HEADER

SPARE = 200 * 10**6
"""Bytes of the disk that are left free, for the journal."""

_OURS = re.compile(r".+-(\d{8}-\d{6})-(\d{3,})\.pcap")
_PARTS_TO_A_BUDGET = 4
_LARGEST_PART = 2 * 10**9


def run_of(path: Path) -> str:
    """When the run that recorded a capture started, as its name has it. Empty for any other file."""
    named = _OURS.fullmatch(path.name)
    return named[1] if named else ""


class NoRoomError(Exception):
    """Why no more can be written."""


class _Part:
    def __init__(self, path: Path, number: int) -> None:
        self.path, self.number, self.size = path, number, 0
        self.file: BinaryIO = path.open("xb")


class Shelf:
    """A file for each feed and run, in numbered parts. No file is touched but those that are named as it names them."""

    def __init__(self, folder: Path, budget: int, started: datetime) -> None:
        self.written: list[Path] = []
        """This run's files, less any that had to go."""
        self.lost_a_part = False
        self._folder, self._budget, self._stamp = folder, budget, f"{started:%Y%m%d-%H%M%S}"
        self._open: dict[str, _Part] = {}
        self._closed: deque[tuple[Path, int]] = deque()
        self._used = 0

    def survey(self) -> None:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        found = [(named, path) for path in self._folder.iterdir() if (named := _OURS.fullmatch(path.name))]
        found.sort(key=lambda each: (each[0][1], int(each[0][2])))
        self._closed += [(path, path.stat().st_size) for _, path in found if path.is_file()]
        self._used = sum(size for _, size in self._closed)

    def write(self, feed: str, records: bytes) -> None:
        """Raises NoRoomError or OSError."""
        part = self._open.get(feed)
        if part and part.size + len(records) > min(self._budget // _PARTS_TO_A_BUDGET, _LARGEST_PART):
            self._retire(feed)
        is_new = feed not in self._open
        data = FILE_HEADER + records if is_new else records
        self._make_room(len(data))
        if shutil.disk_usage(self._folder).free - len(data) < SPARE:
            raise NoRoomError(f"the disk has less than {SPARE // 10**6} MB free")
        if is_new:
            self._begin(feed, part.number + 1 if part else 1)
        part = self._open[feed]
        part.file.write(data)
        part.file.flush()
        part.size += len(data)
        self._used += len(data)

    def close(self) -> None:
        for part in self._open.values():
            with suppress(OSError):
                part.file.close()

    def _begin(self, feed: str, number: int) -> None:
        name = re.sub(r"[^\w-]", "_", feed)
        # Another run may have started in the same second, or another feed have come to the same name.
        while (path := self._folder / f"{name}-{self._stamp}-{number:03}.pcap").exists():
            name += "_"
        self._open[feed] = _Part(path, number)
        self.written.append(path)

    def _retire(self, feed: str) -> None:
        part = self._open.pop(feed)
        part.file.close()
        self._closed.append((part.path, part.size))

    def _make_room(self, wanted: int) -> None:
        while self._used + wanted > self._budget:
            if not self._closed:
                raise NoRoomError("the files being written fill `capture_megabytes`")
            path, size = self._closed.popleft()
            path.unlink(missing_ok=True)
            self._used -= size
            if path in self.written:
                self.written.remove(path)
                self.lost_a_part = True
