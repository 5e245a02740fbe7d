"""Asks which certificate a sale on a spot ladder is of, and stages the offer."""

from protocol.desk import grammar
from protocol.desk import wishes as w
from protocol.desk.silos import checks
from protocol.model.instrument import Instrument
from protocol.model.price import Price, spaced
from screens import spot
from screens.figures import written
from screens.parts import Bench, Dialog
from screens.silos import columns
from widgets.keys import Key
from widgets.lines import Line, boxed, hints, spread
from widgets.table import Column, Table

_MOVES = {"up": -1, "down": 1, "pageup": -10, "pagedown": 10}
_MOST_ROWS = 10


class Offer(Dialog):
    def __init__(self, bench: Bench, instrument: Instrument, price: Price, most: int | None, first: int) -> None:
        """It offers all that is left of one, or `most`, and starts on the number `first`. Raises InputError."""
        self._bench = bench
        self._desk = desk = bench.dealing.desk
        self._instrument = instrument
        self._price = written(price, instrument)
        self._most = most
        self._digits = ""
        self._today = False
        checks.granary_of(desk, instrument.gateway)
        self._every = spot.offerable(desk, instrument.key)
        if not self._every:
            raise w.InputError(f"A sale is of a certificate, and none at {instrument.symbol} is verified and free.")
        self._table = Table[spot.Offerable](
            [
                Column("certificate", 0, lambda each: (str(each.certificate.particulars.number), "strong")),
                Column("for", 7, lambda each: (each.certificate.particulars.account, "")),
                Column("left", 4, lambda each: (spaced(each.left), ""), right=True),
                Column("to offer", 0, lambda each: (spaced(self._size(each)), "offer strong"), right=True),
                Column("storage to", 11, lambda each: columns.storage(desk, each.certificate)),
            ]
        )
        self._table.set_items(self._every)
        numbers = [each.certificate.particulars.number for each in self._every]
        self._table.go_to(numbers.index(first) if first in numbers else 0)

    def press(self, key: Key) -> None:
        if key.name in _MOVES:
            self._table.move(_MOVES[key.name])
        elif key.name == "tab":
            self._today ^= True
        elif key.name == "backspace":
            self._narrow(self._digits[:-1])
        elif key.name in tuple("0123456789"):
            self._narrow(self._digits + key.name)
        elif key.is_printable:
            # The `s` was the start of a word.
            self.closed = True
            self._bench.stage.mistake_for_word()
        elif key.name == "enter" and (chosen := self._table.selected):
            self.closed = True
            what = f"{chosen.certificate.particulars.number} {self._size(chosen)} @ {self._price}"
            wish = grammar.parse(f"offer certificate {what}{' deliver-today' * self._today}", self._desk).command
            assert isinstance(wish, w.Place)
            if wish.terms.instrument != self._instrument.key:
                raise w.InputError("That certificate has just changed at the exchange. Look again.")
            self._bench.stage.offer(wish)

    def paste(self, text: str) -> None:
        if text.strip().isdigit():
            self._narrow(text.strip())

    def draw(self, width: int, height: int) -> list[Line]:
        width, rows = min(width, 64), min(len(self._every), _MOST_ROWS, height - 5) + 1
        listed = self._table.draw(width - 2, rows, "No free certificate here has those digits.")
        today = (" MUST DELIVER TODAY ", "alarm") if self._today else ("off", "")
        digits = ((f"“{self._digits}” ", "caution"),) if self._digits else (("digits find one ", "muted"),)
        below = spread(((" must deliver today ", "muted"), today), digits, width - 2)
        return boxed(
            [*listed, *[()] * (rows - len(listed)), (("─" * (width - 2), "edge"),), below],
            width,
            rows + 4,
            ink="active",
            title=(("Offer ", "key"), (f"{self._instrument.symbol} @ {self._price}", "strong")),
            footer=hints(("Enter", "stage"), ("Tab", "deliver today"), ("Esc", "back")),
        )

    def _size(self, each: spot.Offerable) -> int:
        return min(each.left, self._most or each.left)

    def _narrow(self, digits: str) -> None:
        self._digits = digits[:10]
        self._table.set_items(
            [each for each in self._every if self._digits in str(each.certificate.particulars.number)]
        )
