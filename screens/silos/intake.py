"""The view of an import: every bad row, or else what it will add, and then how far that has come."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from protocol.desk import wishes as w
from protocol.desk.deals.plans import Plan
from protocol.desk.silos import planner, words
from protocol.model.certificates import Fault, Particulars
from protocol.model.price import spaced
from protocol.model.text import plural
from screens import plan_bar
from screens.parts import Bench
from screens.silos import columns, standing
from screens.silos.view import SiloView
from screens.views.view import Keys
from widgets.lines import Line, Span, boxed, hints, wrapped
from widgets.table import Column, Table

_SLICE = 200
_CHECK_EVERY = timedelta(seconds=1)


class Intake(SiloView):
    name = "Import"

    def __init__(self, bench: Bench, wish: w.Import) -> None:
        super().__init__(bench)
        self._wish = wish
        self._plan: Plan | None = None
        self._found: planner.Intake | None = None
        self._weight = 0
        self._problem = ""
        self._checking: Iterator[None] | None = None
        self._checked: object = None
        self._checked_at = bench.dealing.now() - _CHECK_EVERY
        self._faults = Table[Fault](
            [
                Column("row", 4, lambda each: (str(each.row), "strong"), right=True),
                Column("what is wrong", 20, lambda each: (each.text, "")),
            ]
        )
        self._new = Table[Particulars](
            [
                Column("number", 7, lambda each: (str(each.number), "")),
                Column("grain", 11, lambda each: (f"{each.product} {each.grade} {each.origin}", "")),
                Column("client", 6, lambda each: (each.account, "")),
                Column("silo", 10, lambda each: (each.silo, "")),
                Column("qty", 3, lambda each: (spaced(each.quantity), ""), right=True),
                Column("tons", 5, lambda each: columns.tons(self._tons(each)), right=True),
                Column("issued", 10, lambda each: (str(each.issued), "muted"), need=1),
                Column("storage to", 10, lambda each: (str(each.paid), "muted")),
                Column("", 7, self._fate),
            ]
        )

    @property
    def table(self) -> Table[Any]:
        return self._faults if self._faults.items else self._new

    @property
    def keys(self) -> Keys:
        go_on = (("Enter", "import"),) * bool(self._new.items and not self._faults.items and not self._plan)
        halted = (("F4", "finish or drop it"),) * bool(self._plan and self._plan.is_open and self._plan.halted)
        return *go_on, *halted, ("^O", "read a file"), ("F5", "register")

    def relist(self) -> None:
        """Checks a slice of the rows. They are checked afresh whenever what they were checked against changes."""
        now, desk = self.bench.dealing.now(), self.desk
        state = (desk.store.revision, standing.is_known(desk), [firm.revision for firm in desk.market.firms.values()])
        if (
            not (self._plan or self._checking)
            and self._checked != state
            and abs(now - self._checked_at) >= _CHECK_EVERY
        ):
            self._checking, self._checked, self._checked_at = self._check(), state, now
        if self._checking and next(self._checking, True):
            self._checking = None

    def release(self) -> None:
        if self._plan:
            raise w.InputError(f"That was released as plan {self._plan.number}. Ctrl+O reads a file afresh.")
        if self._found is None:
            raise w.InputError(self._problem or "The rows are still being checked.")
        if self._found.faults:
            raise w.InputError("Nothing was sent. Mend the bad rows, and press Ctrl+O to read the file again.")
        if not self._found.new:
            raise w.InputError("There is nothing to add, so nothing was sent.")
        number = self.desk.plans.next_number

        def follow() -> None:
            self._plan, self._checking = self.desk.plans.all.get(number), None

        self.bench.stage.offer(self._wish, then=follow)

    def draw(self, width: int, height: int) -> list[Line]:
        self.relist()
        inner, fault = width - 4, self._faults.selected
        above = plan_bar.draw(self._plan, inner) if self._plan else [*wrapped(self._verdict(), inner), ()]
        whole = wrapped([(f"Row {fault.row}: ", "strong"), (fault.text, "loss")], inner)[:3] if fault else []
        below = [(("─" * inner, "edge"),), *whole, *[()] * (3 - len(whole))] if fault else []
        room = height - 2 - len(above) - len(below)
        rows = self.table.draw(width - 2, room, "") if self.table.items else []
        above, below = ([((" ", ""), *line) for line in lines] for lines in (above, below))
        return boxed(
            [*above, *rows, *[()] * (room - len(rows)), *below],
            width,
            height,
            ink="active",
            title=(("Import ", "key"), (self._wish.source, "strong")),
            corner=((f"plan {self._plan.number}, {self._plan.state}", "muted"),) if self._plan else (),
            footer=hints(*self.keys),
        )

    def _fate(self, given: Particulars) -> Span:
        if self.desk.store.numbered(given.number):
            return "✓ added", "gain"
        return "not yet" if self._plan else "", "caution"

    def _tons(self, given: Particulars) -> int:
        return given.quantity * self.desk.market[given.instrument].multiplier

    def _check(self) -> Iterator[None]:
        wish, new, known, faults = self._wish, list[Particulars](), 0, list(self._wish.faults)
        try:
            for start in range(0, len(wish.rows), _SLICE):
                if start:
                    yield None
                part = planner.intake(self.desk, w.Import(wish.source, wish.rows[start : start + _SLICE]))
                new, known, faults = new + part.new, known + part.known, faults + part.faults
        except w.InputError as error:
            self._found, self._problem = None, str(error)
        else:
            self._found, self._problem = planner.Intake(new, known, sorted(faults)), ""
            self._weight = sum(map(self._tons, new))
        self._faults.set_items(self._found.faults if self._found else ())
        self._new.set_items(self._found.new if self._found else ())

    def _verdict(self) -> list[Span]:
        if self._found is None:
            return [(self._problem or f"Checking {plural(len(self._wish.rows), 'row')}…", "caution")]
        new, known, faults = self._found
        if faults:
            bad = plural(len({fault.row for fault in faults}), "bad row")
            return [(f" {bad.upper()} ", "alarm"), (" Nothing is added until every row is right.", "")]
        there = (f" Loaded already, and left alone: {spaced(known)}." * bool(known), "muted")
        if not new:
            return [("Nothing to add.", "strong"), there]
        what = f"{plural(len(new), 'certificate')} to add, {words.tons(self._weight)}."
        return [("Ready: ", "gain"), (what, "strong"), there]
