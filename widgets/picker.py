"""A text field over a list of choices."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from widgets.field import Field
from widgets.keys import Key
from widgets.lines import Line, fitted, inked

Choice = TypeVar("Choice")


class Picker(Generic[Choice]):
    def __init__(self, search: Callable[[str], Sequence[Choice]]) -> None:
        self.field = Field(longest=60)
        self._search = search
        self._choices = search("")
        self._index = 0

    @property
    def chosen(self) -> Choice | None:
        return self._choices[self._index] if self._choices else None

    def press(self, key: Key) -> None:
        steps = {"up": -1, "down": 1, "tab": 1, "shift+tab": -1, "pageup": -10, "pagedown": 10}
        if key.name in steps:
            self._index = max(min(self._index + steps[key.name], len(self._choices) - 1), 0)
        else:
            self.field.press(key)
            self._narrow()

    def paste(self, text: str) -> None:
        self.field.insert(text.strip())
        self._narrow()

    def draw(self, row: Callable[[Choice, int], Line], width: int, height: int, empty: str) -> list[Line]:
        rows = max(height - 2, 1)
        top = max(self._index - rows + 1, 0)
        lines: list[Line] = [((" › ", "key"), *self.field.draw(width - 4)), (("─" * width, "edge"),)]
        for index, choice in enumerate(self._choices[top : top + rows], top):
            line = fitted((("▸" if index == self._index else " ", "key"), *row(choice, width - 2)), width)
            lines.append(inked(line, "selected") if index == self._index else line)
        return lines if self._choices else [*lines, ((f" {empty}", "muted"),)]

    def search_again(self) -> None:
        """There may be more to find. What is chosen stays so."""
        chosen = self.chosen
        self._narrow()
        self._index = next((index for index, each in enumerate(self._choices) if each == chosen), 0)

    def _narrow(self) -> None:
        self._choices, self._index = self._search(self.field.text), 0
