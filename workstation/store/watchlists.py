"""The watchlists' file."""

from pathlib import Path

import msgspec
import platformdirs

from screens.watchlists import Lists
from workstation.config import Settings
from workstation.store.toml_file import TomlFile, quoted, tidy

FORMAT = 1
FILE_NAME = "watchlists.toml"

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
        self._file = TomlFile(path, FORMAT, _HEADING, _Contents, remedy="Mend it or move it away, then press F6.")

    def load(self) -> Lists | None:
        contents = self._file.read()
        if contents is None:
            return None
        lists: Lists = {}
        for watchlist in contents.watchlist:
            name = tidy(watchlist.name)
            if not name or name in lists:
                raise self._file.damaged(f"two watchlists are called {name}" if name else "a watchlist has no name")
            lists[name] = list(dict.fromkeys(filter(None, map(tidy, watchlist.instruments))))
        return lists

    def save(self, lists: Lists) -> None:
        self.load()
        lines = []
        for name, entries in lists.items():
            lines += ["", "[[watchlist]]", f"name = {quoted(name)}", "instruments = ["]
            lines += [*(f"    {quoted(entry)}," for entry in entries), "]"]
        self._file.write(lines)
