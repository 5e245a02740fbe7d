"""Puts a new set of daily files in place of the old one: all of it, or none.

The folder may hold other files, so it cannot be renamed as a whole. Instead the old set is first linked into
`.fetch/old`. For as long as that exists it is the set, and the folder is put back from it after any mishap.
"""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from workstation.errors import CommandError

_WORK = ".fetch"
_LOCK = ".fetch.lock"


class BusyError(CommandError):
    pass


def whole_set(directory: Path) -> Path:
    """The folder to read: `directory`, or the old set's copy while a swap is under way or cannot be undone."""
    old = directory / _WORK / "old"
    if os.path.lexists(old):
        with suppress(BusyError, OSError), _lock(directory):
            _put_back(directory)
    return old if os.path.lexists(old) else directory


@contextmanager
def staging(directory: Path) -> Iterator[Path]:
    """An empty folder on the same disk, for one fetch at a time. Unless `swap` finishes, nothing comes of it."""
    directory.mkdir(parents=True, exist_ok=True)
    with _lock(directory):
        _put_back(directory)
        new = directory / _WORK / "new"
        try:
            new.mkdir(parents=True)
            yield new
        finally:
            # What cannot be put back now is left for the next reader or fetch.
            with suppress(OSError):
                _put_back(directory)


def swap(directory: Path, outgoing: Iterable[Path]) -> None:
    """Within `staging`, moves what is staged into the folder, in place of the files of its present set."""
    work = directory / _WORK
    incoming = sorted(path.name for path in (work / "new").iterdir())
    leaving = {path.name for path in outgoing}
    draft = work / "draft"
    draft.mkdir()
    for name in leaving.union(name for name in incoming if (directory / name).is_file()):
        _duplicate(directory / name, draft / name)
    (work / "incoming").write_text("\n".join(incoming), "utf-8")
    _flush(*(work / "new").iterdir(), work / "incoming", draft)
    draft.rename(work / "old")
    _flush(work, directory)

    # These go first, since some disks take Firms.csv and FIRMS.CSV for one file.
    for name in leaving.difference(incoming):
        (directory / name).unlink()
    for name in incoming:
        (work / "new" / name).replace(directory / name)
    _flush(directory)
    (work / "old").rename(work / "spent")


def _put_back(directory: Path) -> None:
    """Undoes a swap that did not finish, and clears up. It can itself be cut short and run again."""
    work = directory / _WORK
    if (work / "old").exists():
        kept = {path.name for path in (work / "old").iterdir()}
        for name in (work / "incoming").read_text("utf-8").splitlines():
            if name not in kept and not (directory / name).is_dir():
                (directory / name).unlink(missing_ok=True)
        for name in kept:
            if not ((directory / name).exists() and (directory / name).samefile(work / "old" / name)):
                (work / "returning").unlink(missing_ok=True)
                _duplicate(work / "old" / name, work / "returning")
                (work / "returning").replace(directory / name)
        _flush(directory)
        (work / "old").rename(work / "spent")
    if work.exists():
        # A power cut must not bring back the name `old` for a folder that is half deleted.
        _flush(work)
        shutil.rmtree(work)


def _duplicate(source: Path, target: Path) -> None:
    """A hard link takes no time or room, where the disk has them."""
    try:
        target.hardlink_to(source.resolve())
    except OSError:
        shutil.copy2(source, target)
        _flush(target)


def _flush(*paths: Path) -> None:
    for path in paths:
        is_folder = path.is_dir()
        try:
            descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
        except OSError:
            # Windows and some network disks cannot flush a folder.
            if not is_folder:
                raise


@contextmanager
def _lock(directory: Path) -> Iterator[None]:
    path = directory / _LOCK
    busy = BusyError(f"Another fetch is filling {directory}. Wait for it to finish.")
    held = filelock.FileLock(path)
    with path.open("a") as seen:
        try:
            held.acquire(blocking=False)
        except filelock.Timeout:
            raise busy from None
        # Each holder deletes the file as it leaves, and a lock on a deleted file keeps nobody out.
        if not (path.exists() and os.path.samestat(path.stat(), os.fstat(seen.fileno()))):
            held.release()
            raise busy
    try:
        yield
    finally:
        with suppress(OSError):
            path.unlink()
        held.release()
