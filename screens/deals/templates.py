"""Chooses a saved template, from inside the allocate panel."""

from collections.abc import Callable

from protocol.desk import wishes as w
from protocol.desk.dealing import Dealing
from protocol.desk.deals import words
from protocol.model.shares import Share
from screens.parts import Dialog
from widgets.keys import Key
from widgets.lines import Line, hints
from widgets.picker import Picker

_MOST_ROWS = 10


class TemplatePicker(Dialog):
    def __init__(self, dealing: Dealing, choose: Callable[[str, tuple[Share, ...]], None]) -> None:
        self._dealing = dealing
        self._choose = choose
        self._saved = dealing.templates()
        if not self._saved:
            raise w.InputError("No template is saved yet. Fill in an allocation, and press Ctrl+S.")
        self._picker = Picker(self._find)
        self._doomed: str | None = None

    def press(self, key: Key) -> None:
        doomed, self._doomed = self._doomed, None
        if key.name == "ctrl+d":
            self._doomed = self._picker.chosen
        elif key.name != "enter":
            self._picker.press(key)
        elif doomed:
            self.closed = True
            self._dealing.attend(w.KeepTemplate(doomed, ()))
        elif name := self._picker.chosen:
            self.closed = True
            self._choose(name, self._saved[name])

    def paste(self, text: str) -> None:
        self._doomed = None
        self._picker.paste(text)

    def draw(self, width: int, height: int) -> list[Line]:
        rows = min(len(self._saved) + 2, _MOST_ROWS, height - 1)
        body = self._picker.draw(self._row, width, rows, "No template has that name.")
        keys = hints(("Enter", "use the template"), ("Ctrl+D", "delete it"), ("Esc", "back"))
        if self._doomed:
            keys = ((f"Delete {self._doomed}?  ", "caution strong"), *hints(("Enter", "delete"), ("Esc", "keep")))
        return [*body, *[()] * (rows - len(body)), keys]

    def _find(self, text: str) -> list[str]:
        return [name for name in self._saved if all(word in name.casefold() for word in text.casefold().split())]

    def _row(self, name: str, width: int) -> Line:
        return (f"{name:18}  ", "strong"), (words.shares(self._saved[name][:8]), "muted")
