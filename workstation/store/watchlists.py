"""The watchlists' file. It is replaced whole or not at all, and never while it holds what cannot be read."""

import json
import os
import shutil
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

import msgspec
import platformdirs

from protocol.desk.wishes import InputError
from protocol.model.text import printable
from screens.watchlists import Lists
from workstation.config import Settings
from workstation.store.text import UnreadableError, read_text

FORMAT = 1
FILE_NAME = "watchlists.toml"

_MOST_BYTES = 1 << 20
_HEADING = "# Highveld's watchlists (F6). You may edit this file, but a change made on the screen drops any comments."


class _Watchlist(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    instruments: list[str] = []


class _Contents(msgspec.Struct, forbid_unknown_fields=True):
    """An unknown key is refused, since the next save would lose it."""

    format: int
    watchlist: list[_Watchlist] = []


def watchlists_path(settings: Settings) -> Path:
    """Practice records are made afresh for each run, so its watchlists are kept apart from them."""
    if settings.practice:
        return platformdirs.user_data_path("highveld", appauthor=False) / "practice" / FILE_NAME
    return settings.records / FILE_NAME


class WatchlistFile:
    """Implements `WatchlistStore`."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def load(self) -> Lists | None:
        if not os.path.lexists(self._path):
            return None
        try:
            if not self._path.is_file():
                raise self._damaged("it is not a file")
            return self._lists_in(tomllib.loads(read_text(self._path, _MOST_BYTES)))
        except UnreadableError as error:
            raise InputError(str(error)) from None
        except InputError:
            raise
        except (ValueError, msgspec.ValidationError, OSError) as error:
            raise self._damaged(str(error).replace("$.", "")) from None
        except RecursionError:
            raise self._damaged("its brackets are nested too deeply") from None

    def save(self, lists: Lists) -> None:
        self.load()
        target = self._path.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("w", encoding="utf-8") as file:
                file.write(_text(lists))
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            draft.replace(target)
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            raise InputError(
                f"Cannot write {self._path}: {error.strerror}. Nothing was changed. Check the disk and the folder."
            ) from None

    def _lists_in(self, document: dict[str, Any]) -> Lists:
        version = document.get("format")
        if type(version) is not int or version < 1:
            raise self._damaged(f"it must start with the line `format = {FORMAT}`")
        if version > FORMAT:
            raise InputError(
                f"{self._path} is in format {version}, and this Highveld reads format {FORMAT}. "
                "It is left as it is. Upgrade Highveld, or move the file away."
            )
        lists: Lists = {}
        for watchlist in msgspec.convert(document, _Contents).watchlist:
            name = _tidy(watchlist.name)
            if not name or name in lists:
                raise self._damaged(f"two watchlists are called {name}" if name else "a watchlist has no name")
            lists[name] = list(dict.fromkeys(filter(None, map(_tidy, watchlist.instruments))))
        return lists

    def _damaged(self, cause: str) -> InputError:
        return InputError(
            f"{self._path} cannot be read: {printable(cause)}. It is left as it is. "
            "Mend it or move it away, then press F6."
        )


def _tidy(text: str) -> str:
    return " ".join(printable(text).split())


def _quoted(text: str) -> str:
    return json.dumps(_tidy(text), ensure_ascii=False)


def _text(lists: Lists) -> str:
    lines = [_HEADING, f"format = {FORMAT}"]
    for name, entries in lists.items():
        lines += ["", "[[watchlist]]", f"name = {_quoted(name)}", "instruments = ["]
        lines += [*(f"    {_quoted(entry)}," for entry in entries), "]"]
    return "\n".join(lines) + "\n"
