"""A column of labelled entries, each either typed or chosen from a list."""

from collections.abc import Sequence

from widgets.field import Field
from widgets.keys import Key
from widgets.lines import Line, fitted, inked, spread

_LABEL = 16


class Typed:
    def __init__(self, label: str, text: str = "", hint: str = "", *, longest: int = 40) -> None:
        self.label = label
        self.hint = hint
        self.field = Field(text, longest=longest)

    @property
    def value(self) -> str:
        return self.field.text

    def enter(self) -> None:
        self.field.selected = bool(self.field.text)

    def press(self, key: Key) -> None:
        self.field.press(key)

    def draw(self, width: int, *, focused: bool) -> Line:
        return self.field.draw(width) if focused else ((self.value, ""),)


class Chosen:
    def __init__(self, label: str, choices: dict[str, str], value: str = "") -> None:
        """`choices` gives the words for each value."""
        self.label = label
        self.hint = "← → or type"
        self.value = value
        self._choices = choices
        self._typed = ""

    def enter(self) -> None:
        self._typed = ""

    def press(self, key: Key) -> None:
        values = list(self._choices)
        if key.name in ("left", "right", " "):
            step = -1 if key.name == "left" else 1
            at = values.index(self.value) if self.value in values else min(-step, 0)
            self.value, self._typed = values[(at + step) % len(values)], ""
        elif key.is_letter:
            for typed in (self._typed + key.name.lower(), key.name.lower()):
                if fits := [value for value in values if value.startswith(typed)]:
                    self.value, self._typed = fits[0], typed
                    return

    def draw(self, width: int, *, focused: bool) -> Line:
        words = self._choices.get(self.value, " or ".join(self._choices.values()))
        ink = "muted" if not self.value else "strong" if focused else ""
        return (("‹ ", "key"), (words, ink), (" ›", "key")) if focused else ((words, ink),)


Entry = Typed | Chosen


class Form:
    def __init__(self, first: Entry) -> None:
        self.focus = first

    def press(self, key: Key, entries: Sequence[Entry]) -> None:
        step = {"tab": 1, "down": 1, "shift+tab": -1, "up": -1}.get(key.name)
        if step is None:
            self.focus.press(key)
        else:
            self.focus = entries[(entries.index(self.focus) + step) % len(entries)]
            self.focus.enter()

    def draw(self, entries: Sequence[Entry], width: int, height: int) -> list[Line]:
        lines = []
        top = max(entries.index(self.focus) - height + 1, 0)
        for entry in entries[top : top + height]:
            focused = entry is self.focus
            label = (("▸" if focused else " ", "key"), (entry.label.ljust(_LABEL), "" if focused else "muted"))
            left = (*label, *entry.draw(width - _LABEL - 2, focused=focused))
            line = spread(left, ((f"{entry.hint} ", "muted"),), width) if focused else fitted(left, width)
            lines.append(inked(line, "selected") if focused else line)
        return lines
