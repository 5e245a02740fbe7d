"""Initial margin by account and group, beside the exchange's figures and over the selected group's scenarios."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from protocol.desk.risk.scanning import Group
from protocol.model.price import Amount
from screens import daily_files
from screens.figures import whole_rand
from screens.paced import Paced
from screens.parts import Bench
from screens.risk import scenarios
from screens.risk.accounts import Account, Margins, gather, in_words
from screens.risk.view import RiskView, paragraphs
from screens.views.view import Keys
from widgets.lines import Line, Span, beside, boxed, hints
from widgets.table import Column, Table

_NOTES_BESIDE_FROM = 118
_NOTES_WIDTH = 42
_TITLE: Line = (("Initial margin", "strong"), (" · an ESTIMATE", "caution"))
_FROM_NUTRON = "The estimate uses the margins that NUTRON lists for each future."
_FROM_FILES = "The estimate uses the risk arrays and margins in the daily files."
_ABOUT = "Shares and working orders are not counted."
_NONE = "No futures or options are held."


class _Row(NamedTuple):
    """An account, one of its groups, or what its estimate leaves out."""

    account: Account
    group: Group | None = None
    left_out: bool = False

    @property
    def identity(self) -> object:
        group = self.group and (self.group.name, len(self.group.gains))
        return self.account.said[:2], group, self.left_out


def _ours(title: str, figure: Callable[[Group], Amount], need: int = 0) -> Column[_Row]:
    def cell(row: _Row) -> Span:
        groups = [row.group] if row.group else row.account.estimate.groups
        amount = sum(map(figure, groups)) if groups else None
        return whole_rand(amount), "muted" if not amount else "" if row.group else "strong"

    return Column(title, 0, cell, right=True, need=need)


def _theirs(title: str, name: str, need: int = 0) -> Column[_Row]:
    def cell(row: _Row) -> Span:
        amount = None if row.group else getattr(row.account.said, name)
        return whole_rand(amount, signed=name == "intraday"), "" if amount else "muted"

    return Column(title, 0, cell, right=True, need=need)


def _name(row: _Row) -> Span:
    return (f"  {row.group.name}", "") if row.group else (row.account.said.account, "strong")


def _market(row: _Row) -> Span:
    return "" if row.group else row.account.said.gateway, "muted"


def _left_out(row: _Row, width: int) -> Line | None:
    return ((f"  not covered: {', '.join(row.account.estimate.uncovered)}", "caution"),) if row.left_out else None


_ESTIMATE = _ours("estimate", lambda group: group.margin)
_COLUMNS = (
    Column("account", 8, _name),
    Column("market", 0, _market, need=2),
    _ours("outright", lambda group: group.outright, need=1),
    _ours("spread offset", lambda group: -group.offset, need=1),
    _ESTIMATE,
    Column[_Row]("│", 1, lambda row: ("│", "edge")),
    _theirs("NUTRON initial", "initial"),
    _theirs("additional", "additional", need=3),
    _theirs("intraday", "intraday", need=4),
)
_BRIEF = (
    Column("account", 7, _name),
    Column("market", 0, _market, need=1),
    _ESTIMATE,
    _theirs("NUTRON", "initial"),
    _theirs("additional", "additional", need=2),
)


class Margin(RiskView[_Row]):
    name = "Margin"
    filters_by = "account, market or group"

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench, Table(_COLUMNS, identity=lambda row: row.identity, heading=_left_out))
        self.notes_in_full = False
        self._paced = Paced(partial(gather, self.desk))
        self._margins: Margins | None = None
        self._brief = Table(_BRIEF, selectable=False)

    @property
    def keys(self) -> Keys:
        return ("Space", "chart" if self.notes_in_full else "notes"), *super().keys

    def forget(self) -> None:
        self._paced.forget()

    def keep_up(self, now: float) -> None:
        firms = [(firm.revision, firm.clearing.revision) for firm in self.desk.market.firms.values()]
        self._margins = self._paced.latest(now, (self.desk.revision, firms))

    def relist(self) -> None:
        if self._is_new(self._margins):
            self._table.set_items(list(self._rows()))

    def draw(self, width: int, height: int) -> list[Line]:
        self.relist()
        # The table takes what it needs, within bounds that leave the chart its share.
        upper = max(min(len(self._table.items) + 3, height // 2), height // 3)
        box = self._framed(
            self._table.draw(width - 2, upper - 2, self._empty(self._margins, _NONE)), width, upper, "active"
        )
        return box + self._lower(width, height - upper)

    def summary(self, width: int, height: int) -> list[Line]:
        accounts = self._margins.accounts if self._margins else []
        self._brief.set_items([_Row(each) for each in sorted(accounts, key=lambda each: -(each.margin or 0))])
        body = self._brief.draw(width - 2, height - 2, _NONE if self._margins else self._empty(None, ""))
        hidden = len(accounts) - (height - 3)
        if hidden > 0:
            body[-1] = ((f" and {hidden + 1} more", "muted"),)
        return self._framed(body, width, height, "edge")

    def _framed(self, body: list[Line], width: int, height: int, ink: str) -> list[Line]:
        margins = self._margins or Margins([], [])
        whole = () if margins.total is None else (("desk ", "muted"), (whole_rand(margins.total), "strong"))
        return boxed(
            body,
            width,
            height,
            ink=ink,
            title=_TITLE,
            corner=(*(self._searched() if ink == "active" else ()), *whole),
            footer=(daily_files.dated(self.desk.market.almanac, self.desk.day),),
            footer_corner=((f"{margins.uncovered} not covered", "caution"),) if margins.uncovered else (),
        )

    def _rows(self) -> Iterator[_Row]:
        for account in self._margins.accounts if self._margins else ():
            owner = account.said[:2]
            groups = [group for group in account.estimate.groups if self._fits(*owner, group.name)]
            if groups or self._fits(*owner):
                yield _Row(account)
                yield from (_Row(account, group) for group in groups)
                yield from [_Row(account, left_out=True)] * bool(account.estimate.uncovered)

    def _lower(self, width: int, height: int) -> list[Line]:
        row = self._table.selected
        if self.notes_in_full or row is None:
            return self._notes(row, width, height)
        fitting = (group for group in row.account.estimate.groups if self._fits(*row.account.said[:2], group.name))
        group = row.group or max(fitting, key=lambda each: each.margin, default=None)
        if group is None or row.left_out:
            return self._notes(row, width, height)
        room = _NOTES_WIDTH if width >= _NOTES_BESIDE_FROM else 0
        chart = scenarios.panel(row.account.said.account, group, width - room, height)
        return beside(chart, self._notes(row, room, height)) if room else chart

    def _notes(self, row: _Row | None, width: int, height: int) -> list[Line]:
        is_nutron = row is None or row.account.said.gateway in self.desk.market.firms
        sentences = list(in_words(row.account, is_nutron=is_nutron)) if row else []
        if is_nutron and self._margins:
            sentences += [(remark, "muted") for remark in self._margins.remarks]
        if row:
            sentences.append((_FROM_NUTRON if is_nutron else _FROM_FILES, "muted"))
        sentences.append((_ABOUT, "muted"))
        body = paragraphs(sentences, width)
        spaced_out = [line for each in sentences for line in (*paragraphs([each], width), ())][:-1]
        whose = ((f" · {row.account.said.account} {row.account.said.gateway}", "muted"),) if row else ()
        return boxed(
            spaced_out if len(spaced_out) <= height - 2 else body,
            width,
            height,
            title=(("Notes", "strong"), *whose),
            footer_corner=hints(("Space", "all of it")) if len(body) > height - 2 and not self.notes_in_full else (),
        )
