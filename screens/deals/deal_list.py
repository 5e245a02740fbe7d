"""Which of the day's deals are listed, and which of those are marked."""

from collections.abc import Iterator
from enum import StrEnum
from functools import cache
from operator import attrgetter

from protocol.desk.deals import checks, words
from protocol.desk.deals.register import Booked
from protocol.desk.desk import Desk
from protocol.desk.wishes import InputError
from screens.deals import columns
from screens.listing import listing
from widgets.table import Table

_LEAST_RANGE = 4


class Breadth(StrEnum):
    ATTENTION = "to allocate"
    STANDING = "all that stand"
    EVERYTHING = "everything"


class DealList:
    def __init__(self, desk: Desk) -> None:
        self.marks: dict[int, Booked] = {}
        """Only ever of deals that are listed, so that no key acts on one that cannot be seen."""
        self.table = Table(columns.for_deals(desk, self.marks))
        self.breadth = Breadth.ATTENTION
        self.fills_listed = 0
        """How many of those listed are fills that have yet to be instructed."""
        self._desk = desk
        self._in_order: list[Booked] = []
        """The marks, sorted. Emptied whenever they or their deals may have changed."""
        self._filter = ""
        self._day = desk.day
        self._fills: list[Booked] = []
        self._counted = 0
        self._listed_revision = -1
        self._listing: Iterator[list[Booked] | None] | None = None

    @property
    def chosen(self) -> list[Booked]:
        """Those that are marked, or else the selected one."""
        if self.marks:
            self._in_order = self._in_order or [self.marks[number] for number in sorted(self.marks)]
            return self._in_order
        return [self.table.selected] if self.table.selected else []

    def written(self) -> str:
        """The chosen deals for an order line. A range takes only unallocated deals, so only those form one."""
        runs: list[list[int]] = []
        unallocated = self._desk.register.unallocated
        for number in (deal.number for deal in self.chosen):
            if runs and runs[-1][-1] == number - 1 and number in unallocated and number - 1 in unallocated:
                runs[-1].append(number)
            else:
                runs.append([number])
        return " ".join(f"{run[0]}-{run[-1]}" if len(run) >= _LEAST_RANGE else " ".join(map(str, run)) for run in runs)

    def mark(self, deal: Booked) -> None:
        self._in_order = []
        if not self.marks.pop(deal.number, None):
            checks.standing(self._desk, deal)
            self.marks[deal.number] = deal

    def mark_every(self, like: Booked | None = None) -> None:
        """Where all of them are marked already, they are unmarked."""
        fitting = {
            deal.number: deal
            for deal in self.table.items
            if deal.stands and (like is None or not checks.differs(deal, like))
        }
        if not fitting:
            raise InputError("No deal that stands is listed.")
        self._in_order = []
        if fitting.keys() <= self.marks.keys():
            for number in fitting:
                del self.marks[number]
        else:
            self.marks.update(fitting)

    def relist(self, text: str) -> None:
        self._filter = text
        self._take(next(items for items in self._list_afresh() if items is not None))

    def keep_up(self) -> None:
        if self._day != self._desk.day:
            self.relist(self._filter)
        if self._listing is None and self._desk.revision != self._listed_revision:
            self._listing = self._list_afresh()
        if self._listing and (items := next(self._listing)) is not None:
            self._take(items)

    def _take(self, items: list[Booked]) -> None:
        self._listing, self._in_order = None, []
        self.table.set_items(items)
        counts_fills = self._fills and self.breadth is Breadth.ATTENTION
        self.fills_listed = sum(deal.is_fill for deal in items) if counts_fills else 0
        if self.marks:
            listed = set(items)
            for number in [number for number, deal in self.marks.items() if deal not in listed]:
                del self.marks[number]

    def _list_afresh(self) -> Iterator[list[Booked] | None]:
        desk, register, breadth = self._desk, self._desk.register, self.breadth
        if self._day != desk.day:
            self._day, self._fills, self._counted = desk.day, [], 0
        self._fills += [deal for deal in register.since(self._counted) if deal.is_fill]
        self._counted, self._listed_revision = register.counted, desk.revision
        wanted = self._filter.lower().split()

        @cache
        def fits(instrument: str, *facts: str) -> bool:
            known = " ".join((desk.market[instrument].symbol, *facts)).lower().split()
            return all(any(word.startswith(each) for word in known) for each in wanted)

        def keep(deal: Booked) -> bool:
            if breadth is not Breadth.EVERYTHING and not deal.stands:
                return False
            if breadth is Breadth.ATTENTION and deal.number in desk.plans.instructed:
                return False
            if not wanted:
                return True
            row = deal.row
            holder, state = words.holder(row.account, row.sub_account), columns.standing(desk, deal)[0]
            return wanted == [str(deal.number)] or fits(row.instrument, row.side, holder, state)

        if breadth is Breadth.ATTENTION:
            return listing([*register.unallocated.values(), *self._fills], keep, attrgetter("number"), descending=False)
        keeps_all = breadth is Breadth.EVERYTHING and not wanted
        return listing(list(register.deals.values()), None if keeps_all else keep, None, descending=False)
