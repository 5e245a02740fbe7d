"""The dealer's watchlists, and the changes that can be made to them. Whoever keeps them does the I/O."""

from collections.abc import Callable
from typing import Protocol, TypeAlias

from protocol.desk.wishes import InputError

Lists: TypeAlias = dict[str, list[str]]
"""Each watchlist by its name, in order. An entry is any name that the order line takes for an instrument."""

FIRST_NAME = "Watchlist"
LONGEST_NAME = 24


class WatchlistStore(Protocol):
    def load(self) -> Lists | None:
        """None where nothing has been saved yet. Raises InputError."""

    def save(self, lists: Lists) -> None:
        """Raises InputError."""


class Watchlists:
    def __init__(self, store: WatchlistStore, starter: Callable[[], list[str]]) -> None:
        """`starter` gives the one list that there is until the dealer changes something."""
        self.problem = ""
        """Why they cannot be read. Those last read are still shown."""
        self._store = store
        self._starter = starter
        self._saved: Lists | None = None

    @property
    def lists(self) -> Lists:
        """Never empty."""
        return self._saved or {FIRST_NAME: self._starter() if self._saved is None and not self.problem else []}

    def reload(self) -> None:
        try:
            self._saved, self.problem = self._store.load(), ""
        except InputError as error:
            self.problem = str(error)

    def add(self, name: str, entry: str) -> None:
        lists = self._afresh(name)
        if entry not in lists[name]:
            self._save(lists | {name: [*lists[name], entry]})

    def remove(self, name: str, entry: str) -> None:
        lists = self._afresh(name)
        self._save(lists | {name: [each for each in lists[name] if each != entry]})

    def move(self, name: str, entry: str, rows: int) -> None:
        lists = self._afresh(name)
        if entry in lists[name]:
            others = [each for each in lists[name] if each != entry]
            others.insert(max(lists[name].index(entry) + rows, 0), entry)
            self._save(lists | {name: others})

    def create(self, text: str) -> str:
        """Gives the name as it is kept."""
        lists = self._afresh()
        name = _new_name(text, lists)
        self._save(lists | {name: []})
        return name

    def rename(self, old: str, text: str) -> str:
        lists = self._afresh(old)
        name = _new_name(text, {each: lists[each] for each in lists if each != old})
        self._save({name if each == old else each: lists[each] for each in lists})
        return name

    def delete(self, name: str) -> None:
        self._save({each: entries for each, entries in self._afresh(name).items() if each != name})

    def _afresh(self, name: str | None = None) -> Lists:
        """A change is made to what is stored now, which an editor or another workstation may have changed."""
        self.reload()
        if self.problem:
            raise InputError(self.problem)
        if name is not None and name not in self.lists:
            raise InputError(f"The watchlist {name} has been deleted or renamed elsewhere, so nothing was changed.")
        return self.lists

    def _save(self, lists: Lists) -> None:
        self._store.save(lists)
        self._saved = lists


def _new_name(text: str, lists: Lists) -> str:
    name = " ".join(text.split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"Give it a name of 1 to {LONGEST_NAME} characters.")
    if name.casefold() in (each.casefold() for each in lists):
        raise InputError(f"There is already a watchlist called {name}. Choose another name.")
    return name
