"""The bytes of each daily file, loose or zipped, in pieces and within limits. Nothing is ever extracted to disk."""

import os
import stat
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from protocol.model.text import printable

MOST_BYTES = 1280 << 20
"""Of a loose file, or of all that a zip holds: room for 500,000 contracts."""
MOST_MEMBERS = 200
MOST_SWELLING = 250
"""Records shrink to a hundredth at best, and blanks to a thousandth."""
SMALL = 16 << 20
"""A zip that holds no more than this may swell as it likes."""
PIECE = 1 << 18
"""Small enough that no one step of reading keeps another thread waiting."""

_ZIP_MARKS = (b"PK\3\4", b"PK\5\6")
_RIGHT_FILE = "Check that it is the right file."


class RefusedError(Exception):
    """The rest of a file cannot be read. The message gives the cause and the remedy."""


class Source(NamedTuple):
    name: str
    """With its zip's name before it."""
    own_name: str
    pieces: Iterator[bytes]
    """May raise RefusedError, and is good only until the next source is asked for."""


def is_hidden(name: str) -> bool:
    """Or left beside the real thing by a spreadsheet or an editor."""
    return name.startswith((".", "~$")) or name.endswith("~")


def sources_in(path: Path) -> Iterator[Source]:
    """The file itself, or each file in a zip. Raises RefusedError."""
    name = printable(path.name)
    # Opening a pipe would otherwise wait for a writer.
    with _refusing(), open(path, "rb", opener=lambda at, flags: os.open(at, flags | os.O_NONBLOCK)) as file:
        status = os.fstat(file.fileno())
        if not stat.S_ISREG(status.st_mode):
            raise RefusedError("it is a pipe or a device. Save it as a file first.")
        _hold_to_limit(status.st_size)
        if not _is_zip(name, os.pread(file.fileno(), 4, 0)):
            yield Source(name, name, _pieces(file, _Meter()))
            return
        with ZipFile(file) as archive:
            meter = _Meter()
            for member in _members(archive, status.st_size):
                inner = printable(member.filename.replace("\\", "/"))
                own_name = PurePosixPath(inner).name
                if not is_hidden(own_name):
                    yield Source(f"{name}/{inner}", own_name, _inflated(archive, member, meter))


class _Meter:
    """Counts what is really read, since a file can grow and a zip's directory can lie."""

    def __init__(self) -> None:
        self._total = 0

    def __call__(self, piece: bytes) -> bytes:
        self._total += len(piece)
        _hold_to_limit(self._total)
        return piece


def _hold_to_limit(size: int) -> None:
    if size > MOST_BYTES:
        raise RefusedError(f"it holds more than the limit of {MOST_BYTES >> 20} MiB. {_RIGHT_FILE}")


def _is_zip(name: str, start: bytes) -> bool:
    """Office documents are zips too, but hold nothing of the exchange's."""
    ending = PurePosixPath(name).suffix.lower()
    return ending == ".zip" or (start.startswith(_ZIP_MARKS) and ending not in (".xlsx", ".xlsm", ".docx", ".ods"))


def _members(archive: ZipFile, size: int) -> list[ZipInfo]:
    members = [member for member in archive.infolist() if not member.filename.endswith("/")]
    if len(members) > MOST_MEMBERS:
        raise RefusedError(f"it holds more than the limit of {MOST_MEMBERS} files. {_RIGHT_FILE}")
    inflated = sum(member.file_size for member in members)
    _hold_to_limit(inflated)
    if inflated > max(SMALL, size * MOST_SWELLING):
        raise RefusedError(
            f"it would swell to {inflated >> 20} MiB, over the limit of {MOST_SWELLING} times its size. {_RIGHT_FILE}"
        )
    return members


def _inflated(archive: ZipFile, member: ZipInfo, meter: _Meter) -> Iterator[bytes]:
    if member.flag_bits & 1:
        raise RefusedError("it is encrypted. Unzip it with its password first.")
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        # zipfile inflates the other methods with no bound on memory.
        raise RefusedError("it is not compressed in the usual way (deflate). Unzip it first.")
    with _refusing(), archive.open(member) as file:
        start = meter(file.read(PIECE))
        if _is_zip(member.filename, start):
            raise RefusedError("it is a zip inside a zip. Unzip the outer one first.")
        yield start
        yield from _pieces(file, meter)


def _pieces(file: IO[bytes], meter: Callable[[bytes], bytes]) -> Iterator[bytes]:
    with _refusing():
        yield from map(meter, iter(partial(file.read, PIECE), b""))


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RefusedError(f"it cannot be read: {error.strerror}. Check the file, or fetch it again.") from None
    except (BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError):
        raise RefusedError("the zip is damaged or cut off. Fetch it again.") from None
