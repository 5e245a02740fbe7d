"""Finds an instrument by symbol, name or ISIN, or a contract by any of its words."""

from collections.abc import Callable
from itertools import islice

from protocol.desk.market import Market
from protocol.model.instrument import Instrument, Kind
from screens.figures import written
from screens.parts import Dialog
from widgets.keys import Key
from widgets.lines import Line, boxed, hints, spread
from widgets.picker import Picker

_MOST = 200


class Search(Dialog):
    def __init__(
        self, market: Market, choose: Callable[[Instrument], None], does: str = "put it on the ladder"
    ) -> None:
        self._market = market
        self._choose = choose
        self._picker = Picker(self._find)
        self._does = does

    def press(self, key: Key) -> None:
        if key.name != "enter":
            self._picker.press(key)
        elif instrument := self._picker.chosen:
            self.closed = True
            self._choose(instrument)

    def paste(self, text: str) -> None:
        self._picker.paste(text)

    def draw(self, width: int, height: int) -> list[Line]:
        width, height = min(width, 76), min(height, 16)
        body = self._picker.draw(self._row, width - 2, height - 2, "Nothing has that symbol, name or ISIN.")
        footer = hints(("Enter", self._does), ("Esc", "back"))
        return boxed(body, width, height, ink="active", title=(("Search", "key"),), footer=footer)

    def _find(self, text: str) -> list[Instrument]:
        """`maize may` and `wmaz 3600 put` are the start of no name, so their words are tried one by one."""
        found, wanted = self._market.search(text, _MOST), text.lower().split()
        if found or not wanted:
            return found

        def fits(instrument: Instrument) -> bool:
            words = f"{instrument.symbol} {instrument.name} {instrument.kind}".lower().replace("/", " ").split()
            return all(any(word.startswith(each) for word in words) for each in wanted)

        return list(islice(filter(fits, map(self._market.__getitem__, self._market.books)), _MOST))

    def _row(self, instrument: Instrument, width: int) -> Line:
        mark = self._market.mark(instrument.key)
        is_share, stale = instrument.kind is Kind.SHARE, self._market.books[instrument.key].stale
        return spread(
            ((f"{instrument.symbol:{9 if is_share else 18}} ", "strong"), (instrument.name, "")),
            (
                (f" {instrument.isin if is_share else instrument.kind:12}  {instrument.gateway:11}", "muted"),
                (f"{'STALE' if stale else written(mark, instrument):>10}", "stale" * stale),
            ),
            width,
        )
