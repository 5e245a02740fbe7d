"""Reaches every action by its name, with no function key, and finds the order line's rarer words."""

from collections.abc import Callable, Sequence
from functools import partial

from screens.actions import Action, Scope
from screens.keymap import Keymap
from screens.parts import Dialog
from screens.phrases import Phrase
from widgets.captions import renaming, retold
from widgets.keys import Key, label
from widgets.lines import Line, boxed, hints, spread
from widgets.picker import Picker

_IN_VIEW = 14


class Palette(Dialog):
    def __init__(
        self,
        keys: Keymap,
        scope: Scope,
        run: Callable[[Action], None],
        phrases: Sequence[Phrase],
        start: Callable[[Phrase], None],
    ) -> None:
        self._choices: list[Action | Phrase] = [*keys.available(scope), *phrases]
        self._line_key = keys.label_of("line")
        self._renamed = keys.renamed(scope)
        self._start = start
        self._run = run
        self._name_width = 0
        self._picker = Picker(self._search)

    def press(self, key: Key) -> None:
        if key.name != "enter":
            self._picker.press(key)
        elif choice := self._picker.chosen:
            self.closed = True
            if isinstance(choice, Action):
                self._run(choice)
            else:
                self._start(choice)

    def paste(self, text: str) -> None:
        self._picker.paste(text)

    def draw(self, width: int, height: int) -> list[Line]:
        width, height = min(width, 76), min(height, _IN_VIEW + 4)
        row = partial(_row, self._name_width, self._line_key)
        with renaming(self._renamed):
            body = self._picker.draw(row, width - 2, height - 2, "No action has that name.")
        footer = hints(("Enter", "do it"), ("Esc", "back"))
        return boxed(body, width, height, ink="active", title=(("Palette", "key"),), footer=footer)

    def _search(self, text: str) -> list[Action | Phrase]:
        words = text.lower().split()
        fits = [each for each in self._choices if all(word in f"{_name(each)} {each.does}".lower() for word in words)]
        fits.sort(key=lambda each: not _name(each).startswith(" ".join(words)))
        self._name_width = max([15, *(len(_name(each)) + 1 for each in fits[:_IN_VIEW])])
        return fits


def _name(choice: Action | Phrase) -> str:
    return choice.verb if isinstance(choice, Action) else choice.name


def _row(name_width: int, line_key: str, choice: Action | Phrase, width: int) -> Line:
    keys = list(map(label, choice.keys)) if isinstance(choice, Action) else [line_key]
    key = f" {keys[0]}" if keys else ""
    return spread(((f"{_name(choice):{name_width}} ", "muted"), (retold(choice.does), "")), ((key, "key"),), width)
