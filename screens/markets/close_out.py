"""The prices of an index and its constituents, minute by minute, while its future is being closed out."""

from collections.abc import Callable
from datetime import datetime, time

from protocol.desk.wishes import InputError
from protocol.model.day import SAST
from protocol.model.news import CloseOut
from protocol.model.price import decimal
from screens.markets.quotes import STALE
from screens.markets.view import View
from screens.parts import Bench
from widgets.lines import Line, Span, boxed, wrapped
from widgets.table import Column, Table

_FRESH_FOR = 120
"""Seconds. A price is due every minute."""

_ABOUT = (
    "While an index future is closed out, the exchange publishes the index and its constituents each minute, with "
    "the average so far. A price more than two minutes old is marked STALE: the close-out has ended, or the link "
    "has missed some."
)


class CloseOuts(View):
    name = "Close-out"

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.table = Table[str](
            [
                Column("code", 8, self._cell(lambda each: (each.code, "strong"))),
                Column("of", 11, self._cell(lambda each: ("index" if each.is_index else "constituent", "muted"))),
                Column("as at", 8, self._cell(lambda each: (each.time, "muted"))),
                Column("price", 10, self._cell(lambda each: (decimal(each.price, 2), "")), right=True),
                Column("average", 10, self._cell(lambda each: (decimal(each.average, 2), "strong")), right=True),
                Column("", 5, lambda code: STALE if self._is_stale(code) else ("", "")),
            ]
        )

    @property
    def empty(self) -> str:
        return "No close-out prices have been published."

    @property
    def warning(self) -> str:
        return "STALE" * any(map(self._is_stale, self.table.items))

    def rows(self) -> list[str]:
        prices = self.market.close_outs
        return sorted(prices, key=lambda code: (not prices[code].is_index, code))

    def search(self) -> None:
        raise InputError("There is nothing to search here. Press Tab for another view.")

    def detail(self, width: int, height: int) -> list[Line]:
        body = [((" ", ""), *line) for line in wrapped([(_ABOUT, "muted")], width - 4)]
        return boxed(body, width, height, title=(("Close-out prices", "muted"),))

    def _cell(self, figure: Callable[[CloseOut], Span]) -> Callable[[str], Span]:
        def cell(code: str) -> Span:
            text, ink = figure(self.market.close_outs[code])
            return text, "stale" if self._is_stale(code) else ink

        return cell

    def _is_stale(self, code: str) -> bool:
        now = self.bench.dealing.now().astimezone(SAST)
        published = datetime.combine(now.date(), time.fromisoformat(self.market.close_outs[code].time), SAST)
        return abs((now - published).total_seconds()) > _FRESH_FOR
