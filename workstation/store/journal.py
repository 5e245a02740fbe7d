"""The journal: every event, in order, in SQLite. An entry is safe on disk once `commit` returns True."""

import secrets
import sqlite3
import string
import zlib
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path
from typing import Any

import msgspec

from protocol.desk.dealing import Entry
from protocol.model.events import DayBegun, Event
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

_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder(Event).decode


class CorruptError(CommandError):
    pass


class Journal:
    def __init__(self, path: Path | None, *, read_only: bool = False) -> None:
        """With no path, it is kept in memory."""
        self.path = path
        self.problem = ""
        """Why the last commit failed."""
        self._unsaved: list[tuple[Entry, bytes, bool]] = []
        try:
            self._open(read_only=read_only)
        except sqlite3.Error as error:
            raise self._explain(error) from None

    def _open(self, *, read_only: bool) -> None:
        existed = self.path is not None and self.path.exists()
        target = f"{self.path.absolute().as_uri()}?mode={'ro' if read_only else 'rwc'}" if self.path else ":memory:"
        self._db = db = sqlite3.connect(target, uri=True, timeout=2 if read_only else 0.05, isolation_level=None)
        try:
            (version,) = db.execute("PRAGMA user_version").fetchone()
            if version > FORMAT:
                raise CommandError(
                    f"{self.path} is in format {version}, and this Highveld reads up to {FORMAT}. Use a newer one."
                )
            if existed and not version:
                raise CorruptError(f"{self.path} is damaged: it holds no journal.")
            if not read_only:
                db.execute("PRAGMA journal_mode = WAL")
                db.execute("PRAGMA synchronous = FULL")
            if not version:
                db.executescript(_SCHEMA)
            self._saved: int = db.execute("SELECT coalesce(max(number), 0) FROM entries").fetchone()[0]
        except BaseException:
            db.close()
            raise

    def close(self) -> None:
        self._db.close()

    def tag(self) -> str:
        """Five random characters that keep this journal's client ids apart from any other's."""
        return self._stamp("tag", "".join(secrets.choice(string.ascii_uppercase + string.digits) for _ in range(5)))

    def claim(self, comp_ids: dict[str, str], *, practice: bool) -> None:
        """Refuse to mix one logon's orders with another's, or practice with the real thing."""
        wanted = {"market": "practice" if practice else "live"}
        for gateway, comp_id in comp_ids.items():
            wanted |= {f"comp_id of gateway {gateway}": comp_id, f"gateway name of {comp_id}": gateway}
        held = dict(self._query("SELECT name, value FROM stamps"))
        for name, value in wanted.items():
            if held.get(name, value) != value:
                raise UsageError(
                    f"In {self.path} the {name} is {held[name]}, but the settings say {value}. "
                    "Change it back, or give these settings a folder of their own with storage.directory."
                )
        for name, value in wanted.items():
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
        if self.path and not self.path.exists():
            self.problem = f"{self.path} has been removed"
            return False
        try:
            self._db.execute("BEGIN IMMEDIATE")
            for (number, at, event), frame, afresh in self._unsaved:
                body = _encode(event)
                row = (number, at.isoformat(), body.decode(), zlib.crc32(body), frame or None)
                self._db.execute("INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?, ?)", row)
                if isinstance(event, DayBegun):
                    self._db.execute("INSERT OR REPLACE INTO days VALUES (?, ?, ?)", (number, str(event.day), afresh))
            self._db.execute("COMMIT")
        except sqlite3.Error as error:
            self.problem = f"{self.path} cannot be written: {error}"
            if self._db.in_transaction:
                self._db.rollback()
            return False
        self._saved += len(self._unsaved)
        self._unsaved.clear()
        self.problem = ""
        return True

    def days(self) -> list[date]:
        return [date.fromisoformat(day) for (day,) in self._query("SELECT day FROM days ORDER BY first")]

    def span(self, day: date) -> range:
        """The entries of one day."""
        starts = self._query("SELECT first, day FROM days ORDER BY first")
        first = next((number for number, each in starts if each >= str(day)), _LAST)
        return range(first, next((number for number, each in starts if each > str(day)), _LAST))

    def replay(self, day: date = date.max) -> Iterator[Entry]:
        """Enough entries to rebuild the desk as it stood at the end of a day.

        That is from a day that began afresh, and from an earlier day than the last, whose reports may yet be repeated.
        """
        starts = self._query("SELECT first, afresh FROM days WHERE day <= ? ORDER BY first", str(day))
        first = max((number for number, afresh in starts[:-1] if afresh), default=1)
        return self.read(range(first, self.span(day).stop))

    def read(self, numbers: range) -> Iterator[Entry]:
        """Raises CorruptError."""
        query = "SELECT number, at, CAST(event AS BLOB), checksum FROM entries WHERE number >= ? AND number < ?"
        expected = numbers.start
        try:
            for number, at, body, checksum in self._db.execute(f"{query} ORDER BY number", (expected, numbers.stop)):
                if number != expected or zlib.crc32(body) != checksum:
                    raise ValueError
                yield Entry(number, datetime.fromisoformat(at), _decode(body))
                expected += 1
        except (ValueError, TypeError, msgspec.DecodeError):
            raise CorruptError(f"{self.path} is damaged at entry {expected}.") from None
        except sqlite3.Error as error:
            raise self._explain(error) from None
        yield from (entry for entry, _, _ in self._unsaved if entry.number in numbers)

    def _stamp(self, name: str, value: str) -> str:
        if held := self._query("SELECT value FROM stamps WHERE name = ?", name):
            return str(held[0][0])
        self._query("INSERT INTO stamps VALUES (?, ?)", name, value)
        return value

    def _query(self, query: str, *values: str) -> list[Any]:
        try:
            return self._db.execute(query, values).fetchall()
        except sqlite3.Error as error:
            raise self._explain(error) from None

    def _explain(self, error: sqlite3.Error) -> CommandError:
        if getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF in _DAMAGE:
            return CorruptError(f"{self.path} is damaged: {error}.")
        return CommandError(f"Cannot use {self.path}: {error}. Check the disk, and the folder's permissions.")
