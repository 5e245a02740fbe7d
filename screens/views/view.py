"""What a page of several views expects of each of them."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from protocol.desk import grammar
from protocol.desk import wishes as w
from screens.parts import Bench
from widgets.lines import Line
from widgets.table import Table

Keys = tuple[tuple[str, str], ...]


class View(ABC):
    name: ClassVar[str]
    filters_by: ClassVar[str] = ""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.desk = bench.dealing.desk
        self.filter = ""

    @property
    @abstractmethod
    def table(self) -> Table[Any]:
        """The one that has the keys."""

    @property
    @abstractmethod
    def keys(self) -> Keys:
        """For the status bar, the most useful first."""

    @abstractmethod
    def relist(self) -> None:
        """All at once, since the next key may act on what is listed."""

    @abstractmethod
    def draw(self, width: int, height: int) -> list[Line]: ...

    def switch_list(self) -> None:
        raise w.InputError("This view has one list. Tab turns to the next view.")

    def change(self) -> None:
        raise w.InputError("Nothing in this view can be edited. ? lists the keys.")

    def remove(self) -> None:
        raise w.InputError("Nothing in this view can be removed. ? lists the keys.")

    def narrow(self, text: str) -> None:
        self.filter = text.strip()
        self.relist()

    def offer(self, line: str) -> None:
        """Stage an order line, so that a key can do nothing that the line cannot."""
        wish = grammar.parse(line, self.desk).command
        assert isinstance(wish, w.Errand)
        self.bench.stage.offer(wish)
