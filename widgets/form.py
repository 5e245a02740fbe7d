"""A column of labelled entries, each either typed or chosen from a list."""

from collections.abc import Callable, Mapping, Sequence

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


class Listed(Typed):
    """Typed, and completed from a list by any part of a code or a name. Left and Right go through those that fit."""

    def __init__(self, label: str, names: Callable[[], Mapping[str, str]], text: str = "", hint: str = "") -> None:
        """`names` gives each code's name, and is asked afresh, since it may depend on another entry."""
        super().__init__(label, text, hint)
        self.names = names
        self._sought = ""

    @property
    def fits(self) -> list[str]:
        words = self._sought.upper().split()
        return [code for code, name in self.names().items() if all(word in f"{code} {name}".upper() for word in words)]

    @property
    def value(self) -> str:
        """The code, if only one fits. Anything else is left as it is, for the check to judge."""
        text = self.field.text.strip()
        if text.upper() in self.names():
            return text.upper()
        return fits[0] if text and text == self._sought and len(fits := self.fits) == 1 else text

    @property
    def is_unsettled(self) -> bool:
        """Several fit what was typed."""
        return bool(self._sought) and self.value == self._sought and self.value not in self.names() and bool(self.fits)

    def enter(self) -> None:
        self.field.set(self.value)
        self._sought *= self.is_unsettled
        super().enter()

    def press(self, key: Key) -> None:
        if key.name not in ("left", "right"):
            self.field.press(key)
            self._sought = self.field.text.strip()
        elif fits := self.fits:
            self.field.set(_beside(self.field.text, fits, key))

    def draw_choices(self, width: int) -> Line:
        fits, names, value = self.fits, self.names(), self.value
        if not fits:
            return fitted([(f" No {self.label} on the exchange's list fits that.", "caution")], width)
        first = max(fits.index(value) - 1, 0) if value in fits else 0
        spans, all_named = [(" ←→ ", "key")], sum(len(code + names[code]) + 3 for code in fits) < width - 4
        for code in fits[first : first + width // 4]:
            name = names[code] if (code == value or all_named) and names[code].upper() != code else ""
            spans.append((f" {f'{code} {name}'.strip()} ", "badge" if code == value else "muted"))
        return fitted(spans, width)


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
            self.value, self._typed = _beside(self.value, values, key), ""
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


def choice(label: str, *values: str, value: str = "") -> Chosen:
    return Chosen(label, {str(each): str(each) for each in values}, value)


def no_or_yes(label: str, *, yes: bool = False) -> Chosen:
    return choice(label, "no", "yes", value="yes" if yes else "no")


def _beside(value: str, values: Sequence[str], key: Key) -> str:
    step = -1 if key.name == "left" else 1
    at = values.index(value) if value in values else min(-step, 0)
    return values[(at + step) % len(values)]


class Form:
    def __init__(self, first: Entry) -> None:
        self.focus = first

    def press(self, key: Key, entries: Sequence[Entry]) -> None:
        step = {"tab": 1, "down": 1, "shift+tab": -1, "up": -1}.get(key.name)
        if step is None:
            self.focus.press(key)
        else:
            # Entering settles what was typed, before any other entry can change the list that it came from.
            self.focus.enter()
            self.focus = entries[(entries.index(self.focus) + step) % len(entries)]
            self.focus.enter()

    def draw_rule(self, width: int) -> Line:
        """What stands under the entries: the choices for the one that has the keys, if it has any."""
        return self.focus.draw_choices(width) if isinstance(self.focus, Listed) else (("─" * width, "edge"),)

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
