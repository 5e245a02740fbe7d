"""Finds an instrument by symbol, name, ISIN, sector or terms, or a contract by any of its words."""

from collections.abc import Callable
from datetime import date
from functools import cached_property
from itertools import islice

from protocol.desk.almanac_rows import about
from protocol.desk.market import Market
from protocol.model.almanac import Index
from protocol.model.instrument import Instrument, Kind, Unit
from screens import spot
from screens.figures import written
from screens.parts import Dialog
from widgets.keys import Key
from widgets.lines import Line, boxed, hints, spread, wrapped
from widgets.picker import Picker

_MOST = 200
_DETAIL_ROWS = 2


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
        elif isinstance(chosen := self._picker.chosen, Instrument):
            self.closed = True
            self._choose(chosen)
        elif chosen:
            self._picker = Picker(self._find)
            self._picker.paste(f"warrant on {chosen.code}")

    def paste(self, text: str) -> None:
        self._picker.paste(text)

    def draw(self, width: int, height: int) -> list[Line]:
        width, height, chosen = min(width, 76), min(height, 16), self._picker.chosen
        detail = self._detail(chosen, width - 4) if self._market.almanac.day else []
        rows = height - 2 - len(detail)
        body = self._picker.draw(self._row, width - 2, rows, "Nothing has that symbol, name or ISIN.")
        body += [()] * (rows - len(body)) + detail
        footer = hints(("Enter", "find its warrants" if isinstance(chosen, Index) else self._does), ("Esc", "back"))
        return boxed(body, width, height, ink="active", title=(("Search", "key"),), footer=footer)

    @cached_property
    def _described(self) -> dict[str, str]:
        almanac, described = self._market.almanac, {}
        for each in map(self._market.__getitem__, self._market.books):
            more = about(almanac, each) if each.kind is Kind.SHARE else each.kind
            described[each.key] = _spelt(f"{each.symbol} {each.name} {more}")
        return described

    def _find(self, text: str) -> list[Instrument | Index]:
        """`maize may`, `banks` and `npn call` are the start of no name, so their words are tried one by one."""
        market, wanted = self._market, [f" {word}" for word in _spelt(text).split()]

        def fits(name: str) -> bool:
            return all(word in name for word in wanted)

        found = [] if self._only_spot else [each.key for each in market.search(text, _MOST)]
        indices = []
        if wanted and not self._only_spot:
            # A contract's name is made of its words, so where some were found by name, the rest are worse.
            others = (key for key, name in self._described.items() if fits(name))
            found += list(islice((key for key in others if not found or market[key].kind is Kind.SHARE), _MOST))
            indices = [index for index in market.almanac.indices if fits(_spelt(" ".join((*index, "index"))))]
        keys = dict.fromkeys(sorted(found, key=lambda key: market[key].kind is Kind.SPOT))
        if wanted or self._only_spot:
            more = islice((key for key, name in self._spot.items() if fits(_spelt(name))), _MOST)
            keys |= dict.fromkeys(sorted(more, key=lambda key: key not in market.books))
        return [*(market[key] for key in keys), *indices]

    def _detail(self, chosen: Instrument | Index | None, width: int) -> list[Line]:
        text = about(self._market.almanac, chosen) if isinstance(chosen, Instrument) else chosen.name if chosen else ""
        lines = [((" ", ""), *line) for line in wrapped([(text, "muted")], width)]
        return [*lines, *[()] * _DETAIL_ROWS][:_DETAIL_ROWS]

    def _row(self, instrument: Instrument | Index, width: int) -> Line:
        if isinstance(instrument, Index):
            title = ((f"{instrument.code:9} ", "strong"), (instrument.short_name or instrument.name, ""))
            return spread(title, ((" index", "muted"),), width)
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


def _spelt(text: str) -> str:
    """With a space before each word, so that a word is found by how it starts."""
    return " " + text.lower().replace("/", " ").replace("-", " ").replace(",", " ")
