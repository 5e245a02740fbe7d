"""Finds an instrument by symbol, name or ISIN, or a contract by any of its words."""

from collections.abc import Callable
from datetime import date
from itertools import islice

from protocol.desk.market import Market
from protocol.model.instrument import Instrument, Kind, Unit
from screens import spot
from screens.figures import written
from screens.parts import Dialog
from widgets.keys import Key
from widgets.lines import Line, boxed, hints, spread
from widgets.picker import Picker

_MOST = 200


class Search(Dialog):
    def __init__(
        self,
        market: Market,
        choose: Callable[[Instrument], None],
        does: str = "put it on the ladder",
        *,
        spot_on: date | None = None,
        only_spot: bool = False,
    ) -> None:
        """With `spot_on`, it also finds that day's spot markets that have had no order."""
        self._only_spot = only_spot
        self._spot = dict(spot.every_market(market, spot_on)) if spot_on else {}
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
        market, wanted = self._market, _words(text)

        def fits(name: str) -> bool:
            words = _words(name)
            return all(any(word.startswith(each) for word in words) for each in wanted)

        found = [] if self._only_spot else market.search(text, _MOST)
        if wanted and not found and not self._only_spot:
            listed = map(market.__getitem__, market.books)
            found = list(islice((each for each in listed if fits(f"{each.symbol} {each.name} {each.kind}")), _MOST))
        keys = dict.fromkeys(each.key for each in sorted(found, key=lambda each: each.kind is Kind.SPOT))
        if wanted or self._only_spot:
            more = islice((key for key, name in self._spot.items() if fits(name)), _MOST)
            keys |= dict.fromkeys(sorted(more, key=lambda key: key not in market.books))
        return [market[key] for key in keys]

    def _row(self, instrument: Instrument, width: int) -> Line:
        mark = self._market.mark(instrument.key)
        if instrument.unit is Unit.VOLATILITY:
            mark = reference.price if (reference := self._market.reference(instrument.key)) else None
        book, is_share = self._market.books.get(instrument.key), instrument.kind is Kind.SHARE
        stale = bool(book and book.stale)
        if instrument.kind is Kind.SPOT:
            premium = "STALE" if stale else written(mark, instrument) if book else "no orders"
            name = ((f"{instrument.symbol:24} ", "strong"), (instrument.name, ""))
            return spread(name, ((" spot", "muted"), (f"{premium:>10}", "stale" * (stale or not book))), width)
        return spread(
            ((f"{instrument.symbol:{9 if is_share else 18}} ", "strong"), (instrument.name, "")),
            (
                (f" {instrument.isin if is_share else instrument.kind:12}  {instrument.gateway:11}", "muted"),
                (f"{'STALE' if stale else written(mark, instrument):>10}", "stale" * stale),
            ),
            width,
        )


def _words(text: str) -> list[str]:
    return text.lower().replace("/", " ").replace("-", " ").split()
