"""The journal: every event, in order, in SQLite. An entry is safe on disk once `commit` returns True."""

import os
import secrets
import sqlite3
import string
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from datetime import date, datetime
from pathlib import Path
from typing import Any

import msgspec

from protocol.desk.dealing import Entry
from protocol.model.events import DayBegun, Event
from protocol.model.text import printable
from workstation.errors import CommandError, UsageError

FORMAT = 1
FILE_NAME = "journal.sqlite"

_SCHEMA = f"""
BEGIN;
CREATE TABLE stamps (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE entries (
    number INTEGER PRIMARY KEY, at TEXT NOT NULL, event TEXT NOT NULL, checksum INTEGER NOT NULL, frame BLOB
);
CREATE TABLE days (first INTEGER PRIMARY KEY, day TEXT NOT NULL, afresh INTEGER NOT NULL);
PRAGMA user_version = {FORMAT};
COMMIT;
"""
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
_LAST = 2**62
_LOG_BYTES = 1024 * 4120
"""A thousand pages with their headers, after which SQLite starts the log again."""
_OPEN_WAIT = 2.0
_COMMIT_WAIT_MS = 50
"""Every link waits for a commit, so a commit does not wait long for another program's lock."""

_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder(Event).decode


class CorruptError(CommandError):
    """The journal is damaged. The message gives the cause; the remedy depends on who was reading."""


class UnusableError(CommandError):
    """The disk or its permissions are at fault, and not the journal."""


def _checksum(at: bytes, body: bytes) -> int:
    return zlib.crc32(body, zlib.crc32(at))


def _create(path: Path) -> None:
    """Whole or not at all, so that an empty journal can only mean damage."""
    draft = path.with_suffix(".new")
    draft.unlink(missing_ok=True)
    with closing(sqlite3.connect(draft, isolation_level=None)) as db:
        db.executescript(_SCHEMA)
    draft.replace(path)


class Journal:
    def __init__(self, path: Path | None, *, read_only: bool = False, at_rest: bool = False) -> None:
        """With no path, it is kept in memory. A reader sees the journal as it stood when it was opened.

        One that is `at_rest` has no log beside it, and can be read without making one.
        """
        self._at_rest = at_rest
        self.path = path
        self._read_only = read_only
        self.problem = ""
        """Why the last commit failed."""
        self._unsaved: list[tuple[Entry, bytes, bool]] = []
        try:
            if path:
                self._file = self._find(path, read_only=read_only)
            self._open(read_only=read_only)
        except (sqlite3.Error, UnicodeError, OSError) as error:
            raise self._explain(error) from None

    def _find(self, path: Path, *, read_only: bool) -> os.stat_result:
        # In both cases SQLite would delete the log, which may hold the only copy of the latest entries.
        if not path.exists() and not read_only:
            if Path(f"{path}-wal").exists():
                raise CorruptError(f"{path} is damaged: only its log is left.")
            _create(path)
        status = path.stat()
        if not status.st_size:
            raise CorruptError(f"{path} is damaged: it is empty.")
        return status

    def _open(self, *, read_only: bool) -> None:
        target = f"{self.path.absolute().as_uri()}?mode={'ro' if read_only else 'rw'}" if self.path else ":memory:"
        target += "&immutable=1" * self._at_rest
        self._db = db = sqlite3.connect(target, uri=True, timeout=_OPEN_WAIT, isolation_level=None)
        try:
            if not self.path:
                db.executescript(_SCHEMA)
            (version,) = db.execute("PRAGMA user_version").fetchone()
            if version > FORMAT:
                raise CommandError(
                    f"{self.path} is in format {version}, and this Highveld reads up to {FORMAT}. Use a newer one."
                )
            if version < 1:
                raise CorruptError(f"{self.path} is damaged: it holds no journal.")
            if read_only:
                db.execute("BEGIN")
            else:
                db.execute("PRAGMA journal_mode = WAL")
                db.execute("PRAGMA synchronous = FULL")
                db.execute(f"PRAGMA busy_timeout = {_COMMIT_WAIT_MS}")
            self._saved: int = db.execute("SELECT coalesce(max(number), 0) FROM entries").fetchone()[0]
        except BaseException:
            db.close()
            raise

    @property
    def is_empty(self) -> bool:
        return not self._saved and not self._unsaved

    def make_room(self) -> None:
        """Grow SQLite's log to the size that it will reach. A commit that has to grow it waits for the disk twice.

        SQLite ignores the zeros, as it does whatever is left of earlier rounds of the log. It holds no lock on this
        file, which closing it here would release.
        """
        if self.path is None:
            return
        with suppress(OSError), Path(f"{self.path}-wal").open("r+b") as log:
            log.write(bytes(max(_LOG_BYTES - log.seek(0, os.SEEK_END), 0)))
            log.flush()
            os.fsync(log.fileno())

    def close(self) -> None:
        self._db.close()

    def tag(self) -> str:
        """Five random characters that keep this journal's client ids apart from any other's."""
        return self._stamp("tag", "".join(secrets.choice(string.ascii_uppercase + string.digits) for _ in range(5)))

    def claim(self, comp_ids: dict[str, str], *, practice: bool, also: Mapping[str, str] = {}) -> None:
        """Refuse to mix one logon's orders with another's, or practice with the real thing."""
        wanted = {"market": "practice" if practice else "live", **also}
        for gateway, comp_id in comp_ids.items():
            wanted |= {f"comp_id of gateway {gateway}": comp_id, f"gateway name of {comp_id}": gateway}
        held = dict(self._query("SELECT name, value FROM stamps"))
        for name, value in wanted.items():
            if held.get(name, value) != value:
                raise UsageError(
                    f"In {self.path} the {name} is {held[name]}, but the settings say {value}. "
                    "Change it back, or give these settings a folder of their own with storage.directory."
                )
        for name, value in () if self._read_only else wanted.items():
            self._stamp(name, value)

    def add(self, event: Event, at: datetime, frame: bytes = b"", *, afresh: bool = False) -> None:
        """`afresh` marks a day into which nothing carries over, so that a replay can start there."""
        self._unsaved.append((Entry(self._saved + len(self._unsaved) + 1, at, event), frame, afresh))

    def take_back(self) -> None:
        """Forget the last entry added, after a commit that failed."""
        self._unsaved.pop()

    def commit(self) -> bool:
        """Save all that has been added. What cannot be saved is kept for the next try."""
        if not self._unsaved and not self.problem:
            return True
        if not self._is_in_place():
            self.problem = f"{self.path} has been removed or replaced"
            return False
        # One statement is a transaction by itself, and an order is waiting for this one.
        is_single = len(self._unsaved) == 1 and not isinstance(self._unsaved[0][0].event, DayBegun)
        try:
            if not is_single:
                self._db.execute("BEGIN IMMEDIATE")
            for (number, at, event), frame, afresh in self._unsaved:
                time, body = at.isoformat(), _encode(event)
                row = (number, time, body.decode(), _checksum(time.encode(), body), frame or None)
                self._db.execute("INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?, ?)", row)
                if isinstance(event, DayBegun):
                    self._db.execute("INSERT OR REPLACE INTO days VALUES (?, ?, ?)", (number, str(event.day), afresh))
            if not is_single:
                self._db.execute("COMMIT")
        except sqlite3.Error as error:
            self.problem = f"{self.path} cannot be written: {error}"
            with suppress(sqlite3.Error):
                self._db.rollback()
            return False
        self._saved += len(self._unsaved)
        self._unsaved.clear()
        self.problem = ""
        return True

    def days(self) -> list[date]:
        return [day for _, day, _ in self._starts()]

    def span(self, day: date) -> range:
        """The entries of one day."""
        starts = self._starts()
        first = next((number for number, each, _ in starts if each >= day), _LAST)
        return range(first, next((number for number, each, _ in starts if each > day), _LAST))

    def replay(self, day: date = date.max) -> Iterator[Entry]:
        """Enough entries to rebuild the desk as it stood at the end of a day.

        That is from a day that began afresh, and from an earlier day than the last, whose reports may yet be repeated.
        """
        starts = [(number, afresh) for number, each, afresh in self._starts() if each <= day]
        first = max((number for number, afresh in starts[:-1] if afresh), default=1)
        return self.read(range(first, self.span(day).stop))

    def read(self, numbers: range) -> Iterator[Entry]:
        """Raises CorruptError."""
        query = (
            "SELECT number, CAST(at AS BLOB), CAST(event AS BLOB), checksum FROM entries "
            "WHERE number >= ? AND number < ? ORDER BY number"
        )
        expected, end = numbers.start, min(numbers.stop, self._saved + 1)
        try:
            for number, at, body, checksum in self._db.execute(query, (expected, end)):
                if number != expected or not at or not body or _checksum(at, body) != checksum:
                    break
                yield Entry(number, datetime.fromisoformat(at.decode()), _decode(body))
                expected += 1
        except msgspec.DecodeError:
            # The checksum holds, so this is no damage, and setting it aside would cancel every order for nothing.
            raise CommandError(
                f"Entry {expected} of {self.path} was written by a newer Highveld. Use that one."
            ) from None
        except (sqlite3.Error, UnicodeError) as error:
            raise self._explain(error) from None
        if expected < end:
            raise CorruptError(f"{self.path} is damaged at entry {expected}.")
        yield from (entry for entry, _, _ in self._unsaved if entry.number in numbers)

    def _starts(self) -> list[tuple[int, date, bool]]:
        """Each day, with the number of its first entry, and whether it began afresh."""
        damage = CorruptError(f"{self.path} is damaged: its list of days does not fit its entries.")
        rows = self._query("SELECT first, day, afresh FROM days ORDER BY first")
        try:
            starts = [(first, date.fromisoformat(day), afresh == 1) for first, day, afresh in rows]
        except (ValueError, TypeError):
            raise damage from None
        if starts and starts[-1][0] > self._saved:
            raise damage
        for (number, _, event), _, afresh in self._unsaved:
            if isinstance(event, DayBegun):
                starts.append((number, event.day, afresh))
        return starts

    def _is_in_place(self) -> bool:
        """SQLite would go on writing to a file that no longer has a name."""
        try:
            return self.path is None or os.path.samestat(self.path.stat(), self._file)
        except OSError:
            return False

    def _stamp(self, name: str, value: str) -> str:
        if held := self._query("SELECT value FROM stamps WHERE name = ?", name):
            return str(held[0][0])
        self._query("INSERT INTO stamps VALUES (?, ?)", name, value)
        return value

    def _query(self, query: str, *values: str) -> list[Any]:
        try:
            return self._db.execute(query, values).fetchall()
        except (sqlite3.Error, UnicodeError) as error:
            raise self._explain(error) from None

    def _explain(self, error: Exception) -> CommandError:
        """SQLite's words may quote the damaged bytes, and may themselves fail to decode."""
        cause = error.strerror if isinstance(error, OSError) else printable(str(error))[:100]
        if not isinstance(error, OSError) and getattr(error, "sqlite_errorcode", _DAMAGE[0]) & 0xFF in _DAMAGE:
            return CorruptError(f"{self.path} is damaged: {cause}.")
        return UnusableError(f"Cannot use {self.path}: {cause}. Check the disk, and the folder's permissions.")
