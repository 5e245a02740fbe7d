"""Typing into the allocate panel's rows, with accounts completed from the firm's clients."""

from collections.abc import Sequence

from protocol.desk.dealing import Dealing
from protocol.desk.wishes import Method
from protocol.model.firm import Client, Firm
from screens.deals.grid import Grid
from screens.deals.preview import preview
from screens.deals.sheet import ACCOUNT, PRICE, SHARE, Section, clients_like
from widgets.keys import Key
from widgets.lines import Line, fitted, hints, inked

_MOVES = {"up": -1, "down": 1}
_TURNS = {"pageup": -1, "pagedown": 1}
_MOST_OFFERED = 4


class Editor:
    def __init__(self, dealing: Dealing, sections: Sequence[Section], method: Method) -> None:
        self.sections = sections
        self.method = method
        self.deals = tuple(number for section in sections for number in section.deals)
        self.offered: list[Client] = []
        """The clients that the account being typed could be."""
        self.edits = 0
        self._dealing = dealing
        self._picked: int | None = None
        self.preview = preview(dealing, sections, method)
        self.grid = Grid(self.preview)

    @property
    def firm(self) -> Firm | None:
        desk = self._dealing.desk
        first = desk.register.deals.get(self.deals[0])
        return desk.market.firms.get(first.gateway) if first else None

    def rework(self) -> None:
        self.preview = preview(self._dealing, self.sections, self.method)
        self.grid.show(self.preview)

    def press(self, key: Key) -> None:
        grid, name = self.grid, key.name
        if self.offered and name in _MOVES:
            self._picked = 0 if self._picked is None else (self._picked + _MOVES[name]) % len(self.offered)
        elif self.offered and name in ("tab", "enter", "="):
            self._complete()
        elif name in ("tab", "shift+tab") or (name == "=" and grid.column == ACCOUNT):
            self.offered = []
            grid.step(-1 if name == "shift+tab" else 1)
        elif name in _MOVES:
            grid.move(_MOVES[name])
        elif name in _TURNS:
            self.offered = []
            grid.turn(_TURNS[name])
        elif name == "enter" or (name == " " and grid.column != ACCOUNT):
            grid.move(1, ACCOUNT)
        elif name == "@" and grid.takes_prices:
            grid.go_to(PRICE)
        elif name == "ctrl+d":
            self.offered = []
            grid.block.section.rows.remove(grid.row)
            self._edited()
        elif name == "ctrl+f" and self.preview.has_a_choice:
            self.method = Method.AVERAGE if self.method is Method.FAIR else Method.FAIR
            self._edited()
        else:
            before = grid.cell.text
            grid.cell.press(key)
            if grid.cell.text != before:
                self._typed()

    def insert(self, text: str) -> None:
        self.grid.cell.insert(text)
        self._typed()

    def draw_offered(self, width: int) -> list[Line]:
        top = max((self._picked or 0) - _MOST_OFFERED + 1, 0)
        lines = []
        for place, client in enumerate(self.offered[top : top + _MOST_OFFERED], top):
            picked = place == self._picked
            spans = (("▸" if picked else " ", "key"), (f"{client.account:10}", "strong"), (client.name, ""))
            line = fitted((*spans, ("  not verified" * (not client.verified), "loss")), width)
            lines.append(inked(line, "selected") if picked else line)
        several = hints(("↑↓", f"choose from {len(self.offered)}"), ("Tab", "take it"))
        return [*lines, several if len(self.offered) > 1 else several[3:]]

    def _typed(self) -> None:
        firm, grid = self.firm, self.grid
        self.offered = clients_like(firm, grid.cell.text) if firm and grid.column == ACCOUNT else []
        # Codes run in series, so the first of several is as likely to be somebody else.
        self._picked = 0 if len(self.offered) == 1 else None
        self._edited()

    def _complete(self) -> None:
        if self._picked is None:
            self._picked = 0
            return
        _, slash, sub_account = self.grid.cell.text.partition("/")
        self.grid.cell.set(self.offered[self._picked].account + slash + sub_account)
        self.offered = []
        self.grid.go_to(SHARE)
        self._edited()

    def _edited(self) -> None:
        self.edits += 1
        self.grid.block.section.tidy()
        self.rework()
