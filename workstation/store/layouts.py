"""The file that keeps the ladders, their sizes, the theme and the open watchlist from one run to the next."""

import json
from pathlib import Path
from typing import Annotated, Literal

import msgspec
from msgspec import Meta

from screens.grouping import MOST
from screens.ladders import LadderPage
from screens.layout import Layout, Named, Placed
from workstation.store.toml_file import TomlFile, quoted, tidy

FORMAT = 1
FILE_NAME = "layout.toml"

_HEADING = "# How Highveld's screens were left. It is rewritten as they change. Delete it to start afresh."
_REMEDY = "Delete it, or mend it and restart. Until then the ladders, sizes and theme are not remembered."

_Place = Annotated[int, Meta(ge=1, le=LadderPage.most_ladders)]


class _Instrument(msgspec.Struct, forbid_unknown_fields=True):
    key: str
    symbol: str

    @property
    def named(self) -> Named:
        return Named(self.key, self.symbol)


class _Ladder(_Instrument):
    place: _Place
    compact: bool = False
    ticks_a_row: Annotated[int, Meta(ge=1, le=MOST)] = 1


class _Size(_Instrument):
    quantity: Annotated[int, Meta(ge=1)]


class _Contents(msgspec.Struct, forbid_unknown_fields=True):
    """An unknown key is refused, since the next save would lose it."""

    format: int
    theme: Literal["dark", "light", "contrast"] = "dark"
    active: _Place = 1
    watchlist: str = ""
    ladder: list[_Ladder] = []
    size: list[_Size] = []


class LayoutFile:
    def __init__(self, path: Path) -> None:
        self._file = TomlFile(path, FORMAT, _HEADING, _Contents, remedy=_REMEDY)

    def load(self) -> Layout:
        """Raises InputError."""
        kept = self._file.read()
        if kept is None:
            return Layout()
        ladders = {each.place - 1: Placed(each.named, each.compact, each.ticks_a_row) for each in kept.ladder}
        sizes = {each.named: each.quantity for each in kept.size}
        if len(ladders) < len(kept.ladder):
            raise self._file.damaged("two ladders have the same place")
        if len(sizes) < len(kept.size):
            raise self._file.damaged("an instrument has two sizes")
        return Layout(ladders, kept.active - 1, sizes, kept.theme, tidy(kept.watchlist))

    def save(self, layout: Layout) -> None:
        """Raises InputError."""
        self.load()
        lines = [f"theme = {quoted(layout.theme)}", f"active = {layout.active + 1}"]
        lines.append(f"watchlist = {quoted(layout.watchlist)}")
        for place, ladder in sorted(layout.ladders.items()):
            lines += ["", "[[ladder]]", f"place = {place + 1}", *_naming(ladder.instrument)]
            lines += [f"compact = {str(ladder.compact).lower()}", f"ticks_a_row = {ladder.ticks_a_row}"]
        for named, size in layout.sizes.items():
            lines += ["", "[[size]]", *_naming(named), f"quantity = {size}"]
        self._file.write(lines)


def _naming(named: Named) -> list[str]:
    """Exactly, as the spaces in a contract's name are part of it."""
    return [f"key = {json.dumps(named.key)}", f"symbol = {json.dumps(named.symbol)}"]
