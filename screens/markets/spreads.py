"""The spread matrix: every pair of a product's months, with the near one down the side and the far across the top."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from protocol.desk.wishes import InputError
from protocol.model.instrument import Instrument, Kind
from protocol.model.terms import Side
from screens import implied
from screens.figures import written
from screens.markets import quotes
from screens.markets.detail import Detail
from screens.markets.view import View
from screens.parts import Bench
from screens.search import Search
from widgets.lines import Line, Span, boxed, wrapped
from widgets.table import Column, Table

_MONTH, _GAP = 7, 2


class Spreads(View):
    name = "Spreads"

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._months: dict[str, list[str]] = {}
        self._spreads: dict[tuple[str, ...], str] = {}
        self._wanted = ""
        """The far month that was last chosen."""
        self._detail = Detail(self.market)
        self.table = Table[str]([])

    @property
    def groups(self) -> Sequence[str]:
        if self._has_new_listings():
            months, listed = dict[str, list[str]](), self.market.listed
            for future in listed.of_kind(Kind.FUTURE):
                months.setdefault(future.underlying, []).append(future.key)
            self._months = {
                product: sorted(keys, key=lambda key: self.market[key].expiry or date.max)
                for product, keys in months.items()
                if len(keys) > 1
            }
            self._spreads = {each.legs: each.key for each in listed.of_kind(Kind.SPREAD)}
        return list(self._months)

    @property
    def instrument(self) -> Instrument | None:
        key = self._spreads.get(self._pair)
        return self.market[key] if key else None

    @property
    def empty(self) -> str:
        return "No link has listed two months of one product."

    @property
    def warning(self) -> str:
        months = self._months.get(self.group, [])
        spreads = (key for legs, key in self._spreads.items() if legs and legs[0] in months)
        return quotes.stale_among(self.market, [*months, *spreads])

    @property
    def remark(self) -> Line:
        return (("i implied  ~ from the legs", "muted"),) if self.group else ()

    def rows(self) -> list[str]:
        return self._months.get(self.group, [])[:-1]

    def search(self) -> None:
        self.bench.open(Search(self.market, self._go_to, "show its spreads"))

    def step_across(self) -> None:
        if later := self._later():
            self._wanted = later[(later.index(self._pair[1]) + 1) % len(later)]

    def draw(self, width: int, height: int) -> list[Line]:
        """Where the far months do not all fit, those nearest the selected one."""
        fars = self._months.get(self.group, [])[1:]
        widest = max((len(self._cell(far, near)[0]) for far in fars for near in self.rows()), default=0)
        room = max((width - _MONTH - 2 * _GAP) // (widest + _GAP), 1)
        first = max(fars.index(self._pair[1]) - room + 1, 0) if self._pair else 0
        shown = fars[first : first + room]
        titles = {far: f"{self._month(far)} " for far in shown}
        if first:
            titles[shown[0]] = f"… {titles[shown[0]]}"
        if first + room < len(fars):
            titles[shown[-1]] += "… "
        self.table.columns = [
            Column("buy", _MONTH, lambda near: (self._month(near), "strong")),
            *(Column(f"sell {titles[far]}", widest, partial(self._cell, far), right=True) for far in shown),
        ]
        return super().draw(width, height)

    def detail(self, width: int, height: int) -> list[Line]:
        if self.instrument or not self._pair:
            return self._detail.draw(self.instrument, width, height)
        near, far = self._pair
        text = "The exchange lists no such spread. Its prices are what dealing in the two months would give."
        body = [((" ", ""), *line) for line in wrapped([(text, "")], width - 4)]
        return boxed(body, width, height, title=((f"{self.market[near].symbol}/{self._month(far)}", "strong"),))

    @property
    def _pair(self) -> tuple[str, ...]:
        near, later = self.table.selected, self._later()
        return (near, self._wanted if self._wanted in later else later[0]) if near and later else ()

    def _later(self) -> list[str]:
        months, near = self._months.get(self.group, []), self.table.selected
        return months[months.index(near) + 1 :] if near in months else []

    def _month(self, key: str) -> str:
        return self.market[key].symbol.split()[-1]

    def _cell(self, far: str, near: str) -> Span:
        months = self._months[self.group]
        if months.index(far) <= months.index(near):
            return "", ""
        key, chosen = self._spreads.get((near, far)), (near, far) == self._pair
        stale = any(self.market.books[each].stale for each in ([key] if key else [near, far]))
        text = "STALE " if stale else " / ".join(self._price(near, far, side) for side in Side)
        return f"{'▸' if chosen else ' '}{text}", "stale" if stale else "key" if chosen else "" if key else "muted"

    def _price(self, near: str, far: str, side: Side) -> str:
        key = self._spreads.get((near, far))
        if key and (best := self.market.books[key].best(side)) is not None:
            return written(best, self.market[key]) + ("i" if best == implied.level(self.market, key, side) else " ")
        made = self.market.between(near, far, side)
        return f"{written(made.price, self.market[near])}~" if made else "– "

    def _go_to(self, instrument: Instrument) -> None:
        if instrument.underlying not in self.groups:
            raise InputError(f"{instrument.symbol} has no two months listed.")
        self.turn_to(instrument.underlying)
        self.select(instrument.legs[0] if instrument.legs else instrument.key)
        self._wanted = instrument.legs[-1] if instrument.legs else ""
