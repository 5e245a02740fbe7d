"""The Risk screen. It sends no order."""

from protocol.desk import wishes as w
from screens.actions import Scope
from screens.parts import Bench
from screens.risk.limits import Limits
from screens.risk.margin import Margin
from screens.risk.positions import Positions
from screens.risk.profit import DayProfit
from screens.views.page import ViewPage
from screens.views.view import Keys, View


class RiskPage(ViewPage[View]):
    scope = Scope.RISK
    name_on_tab = "F8 Risk"

    def __init__(self, bench: Bench, profit: DayProfit) -> None:
        self._margin, self._limits = Margin(bench), Limits(bench)
        self._positions = Positions(bench, profit, self._margin, self._limits)
        super().__init__(bench, (self._positions, self._margin, self._limits))
        self._now = 0.0
        self._in_view: tuple[Margin | Limits, ...] = ()

    def hints(self) -> Keys:
        return self.view.keys

    def arrive(self, *, again: bool) -> None:
        self._in_view = self._in_view if again else ()
        self._turn_to(self._positions if again else self.view)

    def show(self, command: w.Show) -> None:
        view = self._limits if command.table == "limits" else self._margin
        self._margin.notes_in_full = False
        self._in_view = ()
        view.filter = command.containing.strip()
        self._turn_to(view)

    def draw(self, now: float) -> None:
        self._now = now
        self.bench.dealing.want_margins()
        self._keep_up()
        width, height = self._canvas.size
        self._canvas.show([self._tabs(width), *self.view.draw(width, height - 1)])

    def do_notes(self) -> None:
        self._margin.notes_in_full = self.view is not self._margin or not self._margin.notes_in_full
        self._turn_to(self._margin)

    def _turn_to(self, view: View) -> None:
        """The next key may come before the next frame, and must find the rows there."""
        self.view = view
        self._keep_up()
        super()._turn_to(view)

    def _keep_up(self) -> None:
        """Only what is in view is worked out."""
        width, height = self._canvas.size
        summarised = self.view is self._positions and self._positions.has_room(width, height - 1)
        in_view = tuple(each for each in (self._margin, self._limits) if summarised or each is self.view)
        for each in in_view:
            if each not in self._in_view:
                each.forget()
            each.keep_up(self._now)
        self._in_view = in_view
