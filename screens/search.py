"""Finds an instrument by symbol, name, ISIN, sector or terms, or a contract by any of its words."""

from collections.abc import Callable, Iterator
from datetime import date
from itertools import islice

from protocol.desk.almanac_rows import about
from protocol.desk.lookup import Lookup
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
_DESCRIBED_AT_A_TIME = 750
_A_SHARE = "\t"
"""Marks the description of a share. No word that is sought can hold it."""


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
        self._does = does
        self._described = Lookup()
        self._describe_some()
        self._picker = Picker(self._find)

    def poll(self) -> None:
        """Names are found at once. Of a long list, the other words are gathered over the first few frames."""
        if len(self._described) < len(self._market.listed):
            self._describe_some()
            if len(self._described) == len(self._market.listed):
                self._picker.search_again()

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

    def _describe_some(self) -> None:
        almanac, listed, described = self._market.almanac, self._market.listed, self._described
        for place in range(len(described), len(listed))[:_DESCRIBED_AT_A_TIME]:
            is_share = (each := listed[place]).kind is Kind.SHARE
            more = about(almanac, each) if is_share else each.kind
            described.put(place, _spelt(f"{each.symbol} {each.name} {more}") + _A_SHARE * is_share)

    def _with_words(self, words: list[str]) -> Iterator[str]:
        described = self._described
        for place in described.containing(min(words, key=described.count) if len(words) > 1 else words[0]):
            if all(word in described[place] for word in words):
                yield self._market.listed[place].key

    def _find(self, text: str) -> list[Instrument | Index]:
        """`maize may`, `banks` and `npn call` are the start of no name, so their words are tried one by one."""
        market, wanted = self._market, [f" {word}" for word in _spelt(text).split()]

        def fits(name: str) -> bool:
            return all(word in name for word in wanted)

        found = [] if self._only_spot else [each.key for each in market.search(text, _MOST)]
        indices = []
        if wanted and not self._only_spot:
            # A contract's name is made of its words, so where some were found by name, the rest are worse.
            found += list(islice(self._with_words(wanted + [_A_SHARE] * bool(found)), _MOST))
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
