"""The first view of the Silos screen: every certificate, in groups, beside the one that is selected."""

from collections.abc import Iterator
from datetime import timedelta

from protocol.desk import grammar
from protocol.desk import wishes as w
from protocol.desk.silos import checks, claims
from protocol.model.certificates import Status
from protocol.model.instrument import gateway_of
from protocol.model.price import spaced
from screens.parts import Bench
from screens.silos import blanks, columns, standing, stock, totals
from screens.silos.detail import Detail
from screens.silos.stock import GROUPINGS, Group, Held
from screens.silos.stock_columns import stock_columns
from screens.silos.view import SiloView, Spot
from screens.views.view import Keys
from widgets.lines import Line, beside, boxed, hints
from widgets.table import Table

RELIST_EVERY = timedelta(seconds=0.4)
"""While certificates are arriving in a register too long to list in one frame."""

_LONG = 1000
_TWO_COLUMNS, _DETAIL = 116, 40
_ON_ONE_LINE = 80
_KEYS = (("Enter", "spot"), ("n", "add"), ("e", "edit"), ("v", "verify"), ("g", "group"), ("/", "search"))


class Register(SiloView):
    name = "Register"
    filters_by = "number, grain, client, silo, owner or status"
    data_sets = (127,)

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.grouping = "commodity"
        self.marks: set[Held] = set()
        self._stock = stock.Stock(self.desk)
        self._whole, self._groups = Group(""), list[Group]()
        self._folded: set[str] = set()
        self._shorts: dict[tuple[str, str], int] = {}
        self._standing = columns.claims_in_brief(self.desk)
        self._listing: Iterator[None] | None = None
        self._listed, self._listed_at, self._was_known, self._revision = -1, bench.dealing.now(), False, object()
        self._detail = Detail(self.desk)
        self._table = Table(
            stock_columns(self.marks, self.desk, lambda each: self._standing(each)), heading=self._heading
        )

    @property
    def table(self) -> Table[Held | Group]:
        return self._table

    @property
    def keys(self) -> Keys:
        return ("Tab", "view"), ("h", "history"), ("^O", "import"), ("Space", "mark")

    @property
    def certificate(self) -> int:
        if not isinstance(self._table.selected, Held):
            raise w.InputError("Select a certificate first.")
        return self._table.selected.number

    @property
    def spot(self) -> Spot:
        certificate = checks.certificate_numbered(self.desk, self.certificate)
        return Spot(claims.basis_of(certificate).key(gateway_of(certificate.id)), self.certificate)

    def relist(self) -> None:
        if self._listing or self._listed != self.desk.store.revision:
            self._finish(self._list(gather=True))

    def narrow(self, text: str) -> None:
        self.filter, self._folded = text.strip(), set()
        self._finish(self._list(gather=bool(self._listing)))

    def select(self, number: int) -> None:
        self.relist()
        if self._folded or not any(each.number == number for each in self._whole.members):
            self.narrow("")
        rows = enumerate(self._table.items)
        if places := [place for place, each in rows if isinstance(each, Held) and each.number == number]:
            self._table.go_to(places[0], centred=True)

    def regroup(self) -> None:
        names, was_folded = list(GROUPINGS), self._is_folded
        self.grouping = names[(names.index(self.grouping) + 1) % len(names)]
        self.narrow(self.filter)
        if was_folded:
            self.fold(every=True)

    def fold(self, *, every: bool = False) -> None:
        selected = self._table.selected
        if every:
            self._folded = set() if self._is_folded else {group.name for group in self._groups}
        elif isinstance(selected, Group):
            self._folded ^= {selected.name}
        self._lay_out()

    def mark(self, *, every: bool = False) -> None:
        selected = self._whole if every else self._table.selected
        if isinstance(selected, Held):
            self.marks ^= {selected}
            self._table.move(1)
        elif selected:
            members = set(selected.members)
            self.marks ^= members if members <= self.marks and not every else members - self.marks

    def unmark(self) -> None:
        self.marks.clear()

    def change(self) -> None:
        checks.grain_gateway(self.desk)
        self.bench.open(blanks.edit(self.bench, checks.certificate_numbered(self.desk, self.certificate)))

    def remove(self) -> None:
        self.offer(f"certificate delete {self.certificate}")

    def verify(self) -> None:
        if not self.marks:
            self.offer(f"certificate verify {self.certificate}")
            return
        self.relist()
        waiting = (each for each in self.marks if each.certificate.status in (Status.NOT_VERIFIED, Status.ERROR))
        numbers = [str(number) for number in sorted(each.number for each in waiting)]
        if not numbers:
            raise w.InputError("None of the marked certificates is waiting to be verified. Press - to unmark them.")
        wish = w.Manage(checks.grain_gateway(self.desk), ())
        for start in range(0, len(numbers), _ON_ONE_LINE):
            part = grammar.parse(f"certificate verify {' '.join(numbers[start : start + _ON_ONE_LINE])}", self.desk)
            assert isinstance(part.command, w.Manage)
            wish = wish._replace(chains=wish.chains + part.command.chains)
        self.bench.stage.offer(wish, then=self.unmark)

    def draw(self, width: int, height: int) -> list[Line]:
        self._keep_up()
        if width < _TWO_COLUMNS:
            return self._draw_list(width, height)
        selected = self._table.selected
        if isinstance(selected, Group):
            detail = self._detail.draw_group(selected, self._shorts, _DETAIL, height)
        else:
            detail = self._detail.draw(selected.number if selected else None, _DETAIL, height)
        return beside(self._draw_list(width - _DETAIL, height), detail)

    @property
    def _is_folded(self) -> bool:
        return bool(self._groups) and all(group.name in self._folded for group in self._groups)

    def _keep_up(self) -> None:
        desk, is_known = self.desk, standing.is_known(self.desk)
        revision = (desk.revision, [tuple(firm.offers) for firm in desk.market.firms.values()])
        if self._revision != revision:
            self._revision, self._shorts, self._standing = revision, stock.shorts(desk), columns.claims_in_brief(desk)
        is_due = abs(self.bench.dealing.now() - self._listed_at) >= RELIST_EVERY
        # The frame that stops saying INCOMPLETE must have them all.
        if (is_known and not self._was_known) or len(desk.store.certificates) < _LONG:
            self.relist()
        elif not self._listing and is_due and self._listed != desk.store.revision:
            self._listing = self._list(gather=True)
        self._was_known = is_known
        if self._listing and next(self._listing, True):
            self._listing = None

    def _finish(self, listing: Iterator[None]) -> None:
        self._listing = None
        for _ in listing:
            pass

    def _list(self, *, gather: bool) -> Iterator[None]:
        if gather:
            self._listed, self._listed_at = self.desk.store.revision, self.bench.dealing.now()
            yield from self._stock.gather()
            self.marks.intersection_update(self._stock.every)
        for done in self._stock.grouped(self.filter, self.grouping):
            if done is None:
                yield None
            else:
                self._whole, self._groups = done
        self._lay_out()

    def _lay_out(self) -> None:
        """The selection stays with its certificate or its group, and otherwise goes to the first certificate."""
        before, rows = self._table.selected, list[Held | Group]()
        place = None
        for group in self._groups:
            is_folded = group.name in self._folded
            if before.name == group.name if isinstance(before, Group) else is_folded and before in group.members:
                place = len(rows)
            rows += [group] if is_folded else [group, *group.members]
        self._table.set_items(rows)
        if place is not None:
            self._table.go_to(place)
        elif self._table.selected is not before and isinstance(self._table.selected, Group) and not self._folded:
            self._table.move(1)

    def _draw_list(self, width: int, height: int) -> list[Line]:
        whole, is_known = self._whole, standing.is_known(self.desk)
        empty = "Nothing matches. Press / and Esc to clear the search." if self.filter else ""
        empty = empty or ("No certificates. Press n to add one, or Ctrl+O to import." if is_known else "None so far.")
        rows = self._table.draw(width - 2, height - 3, empty)
        name = (" So far", "caution strong") if not is_known else (" Found" if self.filter else " All", "strong")
        total = totals.line((name,), whole, stock.short_of(whole.holders, self._shorts), width - 2)
        narrowed = ((f" “{self.filter}”", "caution"),) if self.filter else ()
        return boxed(
            [*rows, *[()] * (height - 3 - len(rows)), total],
            width,
            height,
            ink="active",
            title=(("Certificates", "strong"), (f" by {self.grouping}", ""), *narrowed),
            corner=totals.storage(whole),
            footer=hints(*_KEYS),
            footer_corner=((f"✓ {spaced(len(self.marks))} marked", "key"),) if self.marks else (),
        )

    def _heading(self, row: Held | Group, width: int) -> Line | None:
        if isinstance(row, Held):
            return None
        name = (("+ " if row.name in self._folded else "▾ ", "muted"), (row.name or "none", "key"))
        return totals.line(name, row, stock.short_of(row.holders, self._shorts), width)
