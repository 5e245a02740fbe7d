"""A view of one of `show`'s tables, searched as the dealer types. A long one is gathered over several frames."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import islice
from operator import itemgetter
from typing import ClassVar

from protocol.desk import wishes as w
from protocol.desk.tables import Row
from protocol.model.firm import Part
from protocol.model.price import spaced
from screens.parts import Bench
from screens.views.view import Keys, View
from widgets.lines import Line, boxed, hints
from widgets.table import Column, Table

_SLICE = 250
_LONG_LISTS_EVERY = timedelta(seconds=1)


class RecordView(View):
    layout: ClassVar[Sequence[Column[Row]]]
    own_keys: ClassVar[Keys] = ()
    part: ClassVar[Part | None] = None
    """What the exchange must have given for there to be any rows."""
    known_by: ClassVar[tuple[str, ...]] = ()
    """The fields by which the selection follows a row whose figures change."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._table = Table(self.layout, identity=itemgetter(*self.known_by) if self.known_by else None)
        self._every: list[tuple[str, Row]] = []
        self._gathering: tuple[Iterator[Row], list[tuple[str, Row]]] | None = None
        self._listed, self._listed_at, self._day = self._version(), bench.dealing.now(), self.desk.day

    @property
    def table(self) -> Table[Row]:
        return self._table

    @property
    def keys(self) -> Keys:
        return *self.own_keys, ("/", "search"), ("Tab", "view")

    @property
    def row(self) -> Row:
        if self._table.selected is None:
            raise w.InputError("Nothing is selected.")
        return self._table.selected

    @abstractmethod
    def rows(self) -> Iterable[Row]:
        """They may be taken over several frames."""

    def relist(self) -> None:
        self._gathering = (iter(self.rows()), [])
        self._listed, self._listed_at, self._day = self._version(), self.bench.dealing.now(), self.desk.day
        self._gather()

    def narrow(self, text: str) -> None:
        self.filter = text.strip()
        self._table.set_items(())
        self._sift()

    def draw(self, width: int, height: int) -> list[Line]:
        may_wait = self._is_costly() and abs(self.bench.dealing.now() - self._listed_at) < _LONG_LISTS_EVERY
        if self._day != self.desk.day or not (self._gathering or may_wait or self._listed == self._version()):
            self.relist()
        else:
            self._gather()
        narrowed = ((f"“{self.filter}” · ", "caution"),) if self.filter else ()
        return boxed(
            self._table.draw(width - 2, height - 2, self._empty()),
            width,
            height,
            ink="active",
            title=self._title(),
            corner=(*narrowed, (spaced(len(self._table.items)), "muted")),
            footer=hints(*self.keys[:-1]),
        )

    def _code(self, name: str) -> str:
        """The selected row's client or dealer, as the order line names it."""
        return f"{self.row['gateway']}:{self.row[name]}" if len(self.desk.market.firms) > 1 else str(self.row[name])

    def _title(self) -> Line:
        return ((self.name, "strong"),)

    def _is_costly(self) -> bool:
        return len(self._every) > _SLICE

    def _version(self) -> object:
        return [firm.revision for firm in self.desk.market.firms.values()] if self.part else self.desk.revision

    def _gather(self) -> None:
        if self._gathering:
            source, gathered = self._gathering
            taken = list(islice(source, _SLICE))
            gathered += [(" ".join(column.cell(row)[0] for column in self.layout).casefold(), row) for row in taken]
            if len(taken) < _SLICE:
                self._gathering = None
            if not self._gathering or len(gathered) > len(self._every):
                self._every = gathered
                self._sift()

    def _sift(self) -> None:
        kept = self._every
        for word in self.filter.casefold().split():
            kept = [each for each in kept if word in each[0]]
        self._table.set_items([row for _, row in kept])

    def _empty(self) -> str:
        firms = self.desk.market.firms.values()
        if self.part and not firms:
            return "These come from a NUTRON gateway, and there is none in the settings."
        for firm in firms:
            if self.part and (self.part in firm.withheld or not firm.is_known):
                return f"The exchange has not given {self.part}: {firm.withheld.get(self.part, 'not yet fetched')}."
        return "Nothing matches. Press / and Esc to clear the search." if self.filter else f"No {self.name.lower()}."
