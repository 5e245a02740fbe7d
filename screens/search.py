"""Finds an instrument by symbol, name or ISIN."""

from collections.abc import Callable

from protocol.desk.market import Market
from protocol.model.instrument import Instrument
from protocol.model.price import decimal
from screens.parts import Dialog
from widgets.keys import Key
from widgets.lines import Line, boxed, hints, spread
from widgets.picker import Picker

_MOST = 200


class Search(Dialog):
    def __init__(self, market: Market, choose: Callable[[Instrument], None]) -> None:
        self._market = market
        self._choose = choose
        self._picker = Picker(lambda text: market.search(text, _MOST))

    def press(self, key: Key) -> None:
        if key.name != "enter":
            self._picker.press(key)
        elif instrument := self._picker.chosen:
            self.closed = True
            self._choose(instrument)

    def paste(self, text: str) -> None:
        self._picker.paste(text)

    def draw(self, width: int, height: int) -> list[Line]:
        width, height = min(width, 68), min(height, 16)
        body = self._picker.draw(self._row, width - 2, height - 2, "Nothing has that symbol, name or ISIN.")
        footer = hints(("Enter", "put it on the ladder"), ("Esc", "back"))
        return boxed(body, width, height, ink="active", title=(("Search", "key"),), footer=footer)

    def _row(self, instrument: Instrument, width: int) -> Line:
        mark = self._market.mark(instrument.key)
        return spread(
            ((f"{instrument.symbol:9} ", "strong"), (instrument.name, "")),
            (
                (f" {instrument.isin:12}  {instrument.gateway}", "muted"),
                (f"{'' if mark is None else decimal(mark):>10}", ""),
            ),
            width,
        )
