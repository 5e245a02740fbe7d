"""Reaches every action by its name, with no function key."""

from collections.abc import Callable

from screens.actions import Action, Scope, available
from screens.parts import Dialog
from widgets.keys import Key, label
from widgets.lines import Line, boxed, hints, spread
from widgets.picker import Picker


class Palette(Dialog):
    def __init__(self, scope: Scope, run: Callable[[Action], None]) -> None:
        self._actions = available(scope)
        self._run = run
        self._picker = Picker(self._search)

    def press(self, key: Key) -> None:
        if key.name != "enter":
            self._picker.press(key)
        elif action := self._picker.chosen:
            self.closed = True
            self._run(action)

    def paste(self, text: str) -> None:
        self._picker.paste(text)

    def draw(self, width: int, height: int) -> list[Line]:
        width, height = min(width, 76), min(height, 18)
        body = self._picker.draw(_row, width - 2, height - 2, "No action has that name.")
        footer = hints(("Enter", "do it"), ("Esc", "back"))
        return boxed(body, width, height, ink="active", title=(("Palette", "key"),), footer=footer)

    def _search(self, text: str) -> list[Action]:
        words = text.lower().split()
        fits = [each for each in self._actions if all(word in f"{each.verb} {each.does}".lower() for word in words)]
        return sorted(fits, key=lambda action: not action.verb.startswith(" ".join(words)))


def _row(action: Action, width: int) -> Line:
    key = label(action.keys[0]) if action.keys else ""
    return spread(((f"{action.verb:16}", "muted"), (action.does, "")), ((key, "key"),), width)
