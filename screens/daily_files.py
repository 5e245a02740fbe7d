"""Which daily files are in use and whether they can be relied on, said the same way on every screen."""

from datetime import date

from protocol.desk.dealing import Dealing
from protocol.model.almanac import Almanac
from protocol.model.price import spaced
from protocol.model.text import plural
from widgets.lines import Line, Span, boxed, hints, wrapped
from widgets.table import Column, Table

HOW_TO_GET = "Set [files] in the settings, and run: highveld files fetch"

_KIND_WIDTH, _COUNT_WIDTH = 20, 7


def dated(almanac: Almanac, today: date) -> Span:
    if almanac.day is None:
        return "no daily files", "muted"
    if almanac.is_current(today):
        return f"files of {almanac.day}", "muted"
    return f"OLD files of {almanac.day}", "caution strong"


def trouble(dealing: Dealing) -> str:
    """Nothing where the files are current, or none were asked for."""
    almanac, today = dealing.desk.market.almanac, dealing.desk.day
    if almanac.day is None:
        return "no daily files" * bool(dealing.files_problem)
    if dealing.files_problem:
        return f"bad files, using {'OLD ' * (not almanac.is_current(today))}{almanac.day}"
    return "" if almanac.is_current(today) else dated(almanac, today)[0]


class Contents:
    """The panel of the System screen that says what the set in use holds."""

    def __init__(self, dealing: Dealing) -> None:
        self._dealing = dealing
        self.table = Table[tuple[str, int]](
            [
                Column("kind", _KIND_WIDTH, lambda row: (row[0], "")),
                Column("rows", _COUNT_WIDTH, lambda row: (spaced(row[1]), "" if row[1] else "muted"), right=True),
            ]
        )

    def relist(self) -> None:
        almanac = self._dealing.desk.market.almanac
        self.table.set_items(
            [(f"{kind} {almanac.about.get(kind, '')}".rstrip(), rows) for kind, rows in almanac.contents.items()]
        )

    def draw(self, width: int, height: int) -> list[Line]:
        self.relist()
        body: list[Line] = [((" ", ""), *line) for each in self._state() for line in wrapped([each], width - 4)]
        kinds = self.table.items
        if kinds:
            body += self.table.draw(width - 2, height - 2 - len(body), "")
        count = f"{plural(len(kinds), 'kind')}, {spaced(sum(rows for _, rows in kinds))} rows"
        return boxed(
            body,
            width,
            height,
            title=(("Daily files", ""),),
            corner=((count, "muted"),) if kinds else (),
            footer=hints(("f", "audit trail")),
        )

    def _state(self) -> list[Span]:
        almanac, today, problem = self._dealing.desk.market.almanac, self._dealing.desk.day, self._dealing.files_problem
        said = (f"The set of {almanac.day} is in use, and is current.", "")
        if almanac.day is None:
            said = ("No daily files are in use. " + HOW_TO_GET * (not problem), "caution strong" if problem else "")
        elif not almanac.is_current(today):
            due = almanac.calendar.trading_day(today, -1)
            text = f"The set of {almanac.day} is in use, and is OLD: today needs {due}. Run: highveld files fetch"
            said = (text, "caution strong")
        return [said, *[(problem, "caution")] * bool(problem)]
