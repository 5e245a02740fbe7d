"""The Deals screen: its views, and what each key does in them. No key here sends: each stages, or opens a form."""

from collections.abc import Sequence
from typing import ClassVar

from protocol.desk import wishes as w
from protocol.model.shares import Lot
from screens.actions import Scope
from screens.deals import blanks, records
from screens.deals.day_book import DayBook
from screens.deals.panel import Panel, ask_for_shares
from screens.deals.progress import Progress
from screens.deals.trace import Trace
from screens.line_form import LineForm
from screens.parts import Bench
from screens.views.page import ViewPage
from screens.views.view import Keys, View


class DealsPage(ViewPage[View]):
    scope = Scope.DEALS
    name_on_tab = "F4 Deals"
    harmless_letters: ClassVar = ("l",)

    def __init__(self, bench: Bench) -> None:
        self._desk = bench.dealing.desk
        self.book, self._progress, self._clients = DayBook(bench), Progress(bench), records.Clients(bench)
        others = (records.Dealers, records.Rights, records.Exposures, records.Templates)
        lists = (self.book, self._progress, records.Allocations(bench), self._clients)
        super().__init__(bench, [*lists, *(of(bench) for of in others)])
        self._panel: Panel | None = None
        self._new_client: LineForm | None = None

    def hints(self) -> Keys:
        return () if self.hosted else self.view.keys

    def arrive(self, *, again: bool) -> None:
        """A halted plan comes first. From the plans, the same key goes back to the deals."""
        halted = [plan for plan in self._desk.plans.open.values() if plan.halted]
        if halted and not (again and self.view is self._progress):
            self._turn_to(self._progress)
            self._progress.select(halted[0].number)
        else:
            self._turn_to(self.book)

    def show(self, command: w.Show | w.Trace) -> None:
        if isinstance(command, w.Trace):
            self.bench.open(Trace(self._desk, self._desk.register.deals[command.deal]))
            self._turn_to(self.book)
            return
        self.book.on_legs = command.table == "unmatched"
        self._turn_to(next((view for view in self._views if view.name.lower() == command.table), self.book))
        self.view.narrow(command.containing)

    def paste(self, text: str) -> bool:
        self._allocate(self.bench.dealing.read_pasted(text), "pasted")
        return True

    def draw(self, now: float) -> None:
        width, height = self._canvas.size
        if height > 1:
            self.book.panel, self.table = self.hosted, self.view.table
            self._canvas.show([self._tabs(width), *self.view.draw(width, height - 1)])

    def do_other_list(self) -> None:
        self.view.switch_list()

    def do_widen(self) -> None:
        self._in_book().widen()

    def do_filter(self) -> None:
        if not self.view.filters_by:
            raise w.InputError("Plans are not searched. The Allocations view is: press Tab.")
        super().do_filter()

    def do_mark(self) -> None:
        self.book.deals.mark(self._in_book().deal)
        self.book.table.move(1)

    def do_mark_alike(self) -> None:
        self.book.deals.mark_every(like=self._in_book().deal)

    def do_mark_all(self) -> None:
        self._in_book().deals.mark_every()

    def do_unmark(self) -> None:
        self.book.deals.marks.clear()

    def do_share_out(self) -> None:
        if self.view is not self.book:
            return
        chosen, panel = self._numbers(), self._panel
        if self.book.on_legs or not chosen:
            raise w.InputError("To accept a leg, press y." if self.book.on_legs else "No deal is listed to allocate.")
        if panel and panel.chosen == chosen and panel.is_as_left:
            panel.reopen()
            self.bench.open(panel)
        else:
            self._allocate([Lot(chosen, ())], "")

    def do_use_template(self) -> None:
        self._written()
        self._allocate([Lot(self._numbers(), ())], "").choose_template()

    def do_load(self) -> None:
        def fill(lots: Sequence[Lot], source: str) -> None:
            self._allocate(lots, source)

        ask_for_shares(self.bench, self.bench.open, self._numbers(), fill)

    def do_merge(self) -> None:
        if len(self._in_book().deals.marks) < 2:
            raise w.InputError("To cumulate, mark two or more deals with Space.")
        self.view.offer(f"cumulate {self._written()}")

    def do_pass_on(self) -> None:
        self.bench.stage_line(f"assign {self._written()} to ")

    def do_give_up(self) -> None:
        self.bench.stage_line(f"tripartite {self._written()} to ")

    def do_wrong_client(self) -> None:
        self.bench.stage_line(f"correct {self._written()} to ")

    def do_strike_out(self) -> None:
        self.view.offer(f"void {self._in_book().deal.number}")

    def do_book_again(self) -> None:
        self.bench.stage_line(f"rebook {self._in_book().deal.number} ")

    def do_history(self) -> None:
        self.bench.open(Trace(self._desk, self._in_book().deal))

    def do_agree(self) -> None:
        self.view.offer(f"accept {self._in_book().leg.number}")

    def do_carry_on(self) -> None:
        self.view.offer(f"finish {self._plan()}")

    def do_skip(self) -> None:
        self.view.offer(f"finish {self._plan()} skip")

    def do_new_report(self) -> None:
        self.bench.open(blanks.report(self.bench))

    def do_new_cfd(self) -> None:
        self.bench.open(blanks.cfd(self.bench))

    def do_new_roll(self) -> None:
        self.bench.open(blanks.roll(self.bench))

    def do_use_option(self) -> None:
        self.bench.open(blanks.exercise(self.bench, "exercise"))

    def do_forgo_option(self) -> None:
        self.bench.open(blanks.exercise(self.bench, "abandon"))

    def do_new_client(self) -> None:
        """So much is typed into this form that it is kept until it has been sent."""
        if self._new_client is None or self._new_client.is_sent:
            self._new_client = blanks.client(self.bench)
        self._new_client.closed = False
        self._turn_to(self._clients)
        self.bench.open(self._new_client)

    def do_verify(self) -> None:
        if self.view is not self._clients:
            raise w.InputError("Select a client first: press Tab until they are in view.")
        self._clients.verify()

    def _in_book(self) -> DayBook:
        if self.view is not self.book:
            raise w.InputError("That acts on a deal or a leg. Press F4 until they are in view.")
        return self.book

    def _plan(self) -> int:
        if self.view is not self._progress:
            raise w.InputError("Select a plan first: press Tab until they are in view.")
        return self._progress.number

    def _numbers(self) -> tuple[int, ...]:
        """No deal is chosen while the deals are out of view."""
        return tuple(deal.number for deal in self.book.deals.chosen) if self.view is self.book else ()

    def _written(self) -> str:
        if self._in_book().on_legs or not self.book.deals.chosen:
            raise w.InputError("Mark or select a deal first.")
        return self.book.deals.written()

    def _allocate(self, lots: Sequence[Lot], source: str) -> Panel:
        self._panel = Panel(self.bench, self._numbers(), lots, self._released)
        self._panel.source = source
        self._turn_to(self.book)
        self.bench.open(self._panel)
        return self._panel

    def _released(self) -> None:
        self._panel = None
        self.book.deals.marks.clear()
        self._turn_to(self._progress)
        self._progress.select(self._desk.plans.next_number - 1)
