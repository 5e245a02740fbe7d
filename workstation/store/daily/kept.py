"""A copy of the last set of daily files that was whole, for when the next is not.

The copy is of the exchange's own files, so it has no format but theirs. Its folder's name holds the version of the
arrangement.
"""

import shutil
from pathlib import Path
from typing import TypeAlias

from workstation.store.daily.folder import files_in

Fingerprint: TypeAlias = frozenset[tuple[str, int, int]]


def fingerprint(folder: Path) -> Fingerprint:
    """Changes when the set does. A folder that cannot be read has no files."""
    try:
        stats = [(path.name, path.stat()) for path in files_in(folder)]
    except OSError:
        return frozenset()
    return frozenset((name, stat.st_size, stat.st_mtime_ns) for name, stat in stats)


class Kept:
    def __init__(self, records: Path) -> None:
        self._now, self._next, self._before = (records / f"last-good-files-1{end}" for end in ("", ".new", ".old"))

    @property
    def folder(self) -> Path | None:
        """A crash between two renames leaves only the copy before."""
        return next((each for each in (self._now, self._before) if each.is_dir()), None)

    def keep(self, source: Path, checked: Fingerprint) -> None:
        """Does nothing if the files have changed since they were checked. Raises OSError."""
        if fingerprint(self._now) == checked:
            return
        shutil.rmtree(self._next, ignore_errors=True)
        self._next.mkdir()
        try:
            for name, *_ in checked:
                shutil.copy2(source / name, self._next / name)
            if fingerprint(source) == checked:
                self._swap()
        finally:
            shutil.rmtree(self._next, ignore_errors=True)

    def _swap(self) -> None:
        if self._now.exists():
            shutil.rmtree(self._before, ignore_errors=True)
            self._now.rename(self._before)
        self._next.rename(self._now)
        shutil.rmtree(self._before, ignore_errors=True)
