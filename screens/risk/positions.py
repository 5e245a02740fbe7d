"""Positions and profit by account across all markets, over a summary of margin and limits where there is room."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

from protocol.model.text import plural
from screens import columns
from screens.parts import Bench
from screens.risk.limits import Limits
from screens.risk.margin import Margin
from screens.risk.profit import Count, DayProfit, Held, Total, total
from screens.risk.view import RiskView, paragraphs
from widgets.lines import Line, Span, beside, boxed
from widgets.table import Column, Table

_Row: TypeAlias = Held | Total

_SUMMARIES_FROM = (110, 26)
_SUMMARY_HEIGHT = 10
_EVERY_COLUMN_FROM = 110


def _of_position(cell: Callable[[Held], Span]) -> Callable[[_Row], Span]:
    return lambda row: cell(row) if isinstance(row, Held) else ("", "")


def _money(name: str) -> Callable[[_Row], Span]:
    def cell(row: _Row) -> Span:
        text, ink = columns.money(getattr(row, name))
        return text, f"{ink} strong" if isinstance(row, Total) else ink

    return cell


def _account(row: _Row) -> Span:
    return (row.account, "muted") if isinstance(row, Held) else (row.account or "desk", "strong")


def _symbol(row: _Row) -> Span:
    if isinstance(row, Held):
        symbol = f" {row.instrument.symbol}"
        return (f"{symbol} BREAK {row.difference:+}", "caution strong") if row.difference else (symbol, "")
    return "total" + f", {row.unmarked} unmarked" * bool(row.unmarked), "caution strong" if row.unmarked else "strong"


def _source(held: Held) -> Span:
    return columns.mark_source(held.mark) if held.mark or not held.quantity else ("no mark", "caution")


_COLUMNS = (
    Column("account", 7, _account),
    Column("symbol", 12, _symbol),
    Column("position", 8, _of_position(lambda held: columns.holding(held.quantity)), right=True),
    Column("average", 7, _of_position(lambda held: columns.average(held.average, held.instrument)), right=True, need=3),
    Column("mark", 7, _of_position(lambda held: columns.mark(held.mark, held.instrument)), right=True, need=1),
    Column("source", 6, _of_position(_source)),
    Column("realised", 8, _money("realised"), right=True, need=2),
    Column("unrealised", 10, _money("unrealised"), right=True, need=2),
    Column("day P&L", 9, _money("day"), right=True),
    Column("market", 11, _of_position(lambda held: (held.instrument.gateway, "muted")), need=4),
)


class Positions(RiskView[_Row]):
    name = "Positions"
    filters_by = "account, symbol, market or source"

    def __init__(self, bench: Bench, profit: DayProfit, margin: Margin, limits: Limits) -> None:
        super().__init__(bench, Table(_COLUMNS, identity=_identity))
        self._profit, self._margin, self._limits = profit, margin, limits

    def has_room(self, width: int, height: int) -> bool:
        """For the summaries of margin and limits."""
        return width >= _SUMMARIES_FROM[0] and height >= _SUMMARIES_FROM[1]

    def relist(self) -> None:
        count = self._profit.count
        if count and self._is_new(count):
            self._table.set_items(list(self._rows(count)))

    def draw(self, width: int, height: int) -> list[Line]:
        self.relist()
        count, summaries = self._profit.count, []
        if self.has_room(width, height):
            left = width // 2
            summaries = beside(
                self._margin.summary(left, _SUMMARY_HEIGHT), self._limits.summary(width - left, _SUMMARY_HEIGHT)
            )
        height -= len(summaries)
        notes = paragraphs(self._notes(count), width) if count else []
        body = self._over(notes, width - 2, height - 2, self._empty(count, "No positions yet today."))
        made = (("day P&L ", "muted"), columns.money(count.desk.day)) if count and count.accounts else ()
        box = boxed(
            body,
            width,
            height,
            ink="active",
            title=(("Positions and P&L", "strong"), (" · before costs", "muted")),
            corner=(*self._searched(), *made),
            footer=self._parts() if width < _EVERY_COLUMN_FROM else (),
        )
        return box + summaries

    def _rows(self, count: Count) -> Iterator[_Row]:
        """A total is always the whole account's, whatever a search leaves of it."""
        if count.accounts and not self.filter:
            yield count.desk
        for account, every in sorted(count.accounts.items()):
            kept = [held for held in every if self._fits(*_words(held))] if self.filter else every
            if kept:
                yield total(account, every)
                yield from sorted(kept, key=_place)

    def _parts(self) -> Line:
        """Of the selected row, for a terminal too narrow to give them columns."""
        row = self._table.selected
        parts = (("realised", row.realised), ("unrealised", row.unrealised)) if row else ()
        spans = [(("  ", ""), (f"{name} ", "muted"), columns.money(part)) for name, part in parts if part is not None]
        return tuple(span for each in spans for span in each)[1:]

    def _notes(self, count: Count) -> Iterator[Span]:
        if unmarked := count.desk.unmarked:
            yield f"The totals lack what is unrealised in {plural(unmarked, 'unmarked position')}.", "caution"
        if count.breaks:
            yield f"{plural(count.breaks, 'break')}: the exchange's position is shown, and the deals differ.", "caution"
        firms = self.desk.market.firms
        if any(not link.is_feed and link.name not in firms for link in self.bench.dealing.links()):
            if source := self.desk.blotter.positions.source:
                yield f"Native positions open from {source}. Their day P&L runs from the last close.", "muted"
            else:
                yield "Native positions are today's fills only. :positions FILE loads opening ones.", "muted"


def _identity(row: _Row) -> tuple[str, ...]:
    return (row.account, row.instrument.key) if isinstance(row, Held) else (row.account,)


def _place(held: Held) -> tuple[object, ...]:
    instrument = held.instrument
    expiry = instrument.expiry.toordinal() if instrument.expiry else 0
    return instrument.gateway, instrument.underlying, expiry, instrument.symbol


def _words(held: Held) -> tuple[str, ...]:
    return held.account, held.instrument.symbol, held.instrument.gateway, _source(held)[0]
