"""The Silos screen: its views, and what each key does in them. No key here sends: each stages, or opens a form."""

from collections.abc import Callable
from typing import ClassVar

from protocol.desk import wishes as w
from protocol.desk.silos import checks
from protocol.model.instrument import Instrument
from screens.actions import Scope
from screens.file_reading import ask_for_a_file
from screens.line_form import LineForm
from screens.parts import Bench
from screens.search import Search
from screens.silos import blanks, reports, standing
from screens.silos.basis import Basis
from screens.silos.chooser import Chooser
from screens.silos.delivery import Cover, Tenders
from screens.silos.detail import History
from screens.silos.intake import Intake
from screens.silos.register import Register
from screens.silos.stock import Group
from screens.silos.view import SiloView
from screens.views.page import ViewPage
from screens.views.view import Keys
from widgets.keys import Key
from widgets.lines import boxed, wrapped

_REPORTS = (reports.Notices, reports.Makeups, reports.Exchanges, reports.Deliveries, reports.Stocks, reports.Silos)


class SilosPage(ViewPage[SiloView]):
    scope = Scope.SILOS
    name_on_tab = "F5 Silos"
    harmless_letters: ClassVar = ("g", "G")

    def __init__(self, bench: Bench, tenders: str, to_ladder: Callable[[Instrument, int], None]) -> None:
        """`tenders` is the folder that they are written to. `to_ladder` is given a market and a certificate."""
        self.register, self._covers, self._tenders = Register(bench), Cover(bench), Tenders(bench, tenders)
        lists = (self.register, self._covers, self._tenders, Basis(bench))
        super().__init__(bench, [*lists, *(report(bench) for report in _REPORTS)])
        self._desk = bench.dealing.desk
        self._to_ladder = to_ladder
        self._new: LineForm | None = None

    @property
    def takes_escape(self) -> bool:
        return isinstance(self.view, Chooser)

    def hints(self) -> Keys:
        return self.view.keys if standing.granaries(self._desk) else ()

    def arrive(self, *, again: bool) -> None:
        """It opens as it was left. The same key again goes to the register."""
        self._turn_to(self.register if again else self.view)

    def show(self, command: w.Show | w.History | w.Import) -> None:
        """Raises InputError."""
        if isinstance(command, w.Import):
            intake = Intake(self.bench, command)
            self._views = [*(view for view in self._views if not isinstance(view, Intake)), intake]
            self._turn_to(intake)
        elif isinstance(command, w.History):
            self.bench.open(History(self._desk, command.certificate))
            self._turn_to(self.register)
            self.register.select(command.certificate)
        else:
            self._turn_to(next((view for view in self._views if view.name.lower() == command.table), self.register))
            self.view.narrow(command.containing)

    def takes(self, key: Key) -> bool:
        if key.name == "escape" and self.takes_escape:
            self._turn_to(self._covers)
            return True
        return super().takes(key)

    def draw(self, now: float) -> None:
        width, height = self._canvas.size
        if height <= 1:
            return
        if not standing.granaries(self._desk):
            said = [((" ", ""), *line) for line in wrapped([(standing.NEEDS_A_GATEWAY, "")], min(width - 4, 76))]
            self._canvas.show(boxed([(), *said], width, height, title=(("Silos", "strong"),)))
            return
        above = [self._tabs(width), *standing.banner(standing.doubt(self.bench.dealing, self.view.data_sets), width)]
        self._canvas.show([*above, *self.view.draw(width, height - len(above))])

    def do_open(self) -> None:
        view = self.view
        if isinstance(view, Intake):
            view.release()
        elif isinstance(view, Chooser):
            view.tender()
        elif view is self._covers:
            self._choose()
        elif isinstance(view.table.selected, Group):
            self.register.fold()
        else:
            self._to_ladder(self._desk.market[view.spot.key], view.spot.certificate)

    def do_new_certificate(self) -> None:
        """So much is typed into this form that it is kept until it has been sent."""
        if self._new is None or self._new.is_sent:
            self._new = blanks.add(self.bench)
        self._new.closed = False
        self._turn_to(self.register)
        self.bench.open(self._new)

    def do_verify(self) -> None:
        self._in_register().verify()

    def do_load(self) -> None:
        ask_for_a_file(self.bench.open, lambda path: self.bench.dealing.read_import(w.ImportFrom(path)), self.show)

    def do_history(self) -> None:
        self.bench.open(History(self._desk, self.view.certificate))

    def do_mark(self) -> None:
        self.view.mark()

    def do_mark_all(self) -> None:
        self.view.mark(every=True)

    def do_unmark(self) -> None:
        self.view.unmark()

    def do_pick(self) -> None:
        if self.view is self._covers:
            self._choose()
        if not isinstance(self.view, Chooser):
            raise w.InputError("Select a short position in the Cover view first.")
        self.view.pick()

    def do_group(self) -> None:
        self._in_register().regroup()

    def do_fold(self) -> None:
        self._in_register().fold(every=True)

    def do_filter(self) -> None:
        if not self.view.filters_by:
            raise w.InputError("This view is not searched.")
        super().do_filter()

    def do_find_market(self) -> None:
        def choose(instrument: Instrument) -> None:
            self._to_ladder(instrument, 0)

        checks.grain_gateway(self._desk)
        self.bench.open(Search(self._desk.market, choose, spot_on=self._desk.day, only_spot=True))

    def do_new_report(self) -> None:
        self.bench.open(blanks.report(self.bench, self.view.spot))

    def _choose(self) -> None:
        def made() -> None:
            self._turn_to(self._tenders)
            self._tenders.narrow("")

        self._turn_to(Chooser(self.bench, self._covers.row["account"], self._covers.row["future"], made))

    def _in_register(self) -> Register:
        if self.view is not self.register:
            raise w.InputError("That acts on the register. F5 goes to it.")
        return self.register
