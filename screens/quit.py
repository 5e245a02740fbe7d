"""Asks what becomes of working orders."""

from collections.abc import Callable

from protocol.desk.dealing import Dealing
from protocol.desk.parting import what_leaving_means
from protocol.model.text import plural
from screens.parts import Dialog
from widgets.keys import Key
from widgets.lines import Line, boxed, hints, wrapped


class Quit(Dialog):
    def __init__(self, dealing: Dealing, leave: Callable[[bool], None]) -> None:
        """`leave` is told whether to cancel first."""
        self._dealing = dealing
        self._leave = leave

    def press(self, key: Key) -> None:
        if key.name.lower() in ("c", "l"):
            self.closed = True
            self._leave(key.name.lower() == "c")

    def paste(self, text: str) -> None:
        pass

    def draw(self, width: int, height: int) -> list[Line]:
        width = min(width, 66)
        live = plural(len(self._dealing.desk.blotter.live), "live order")
        choices = [hints(("c", "cancel them, then quit")), hints(("l", "leave them, and quit")), hints(("Esc", "stay"))]
        meaning = wrapped(
            [(" ".join(["If you leave them:", *what_leaving_means(self._dealing)]), "caution")], width - 4
        )
        body = [((" ", ""), *line) for line in (*choices, (), *meaning)]
        return boxed(body, width, min(len(body) + 2, height), ink="active", title=((f"Quit with {live}?", "key"),))
