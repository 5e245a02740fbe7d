"""Asks for one line of text, under the page."""

from collections.abc import Callable

from protocol.desk.wishes import InputError
from screens.parts import Dialog
from widgets.field import Field
from widgets.keys import Key
from widgets.lines import Line, hints, wrapped


class Prompt(Dialog):
    in_strip = True

    def __init__(
        self, question: str, text: str, accept: Callable[[str], None], *, live: bool = False, longest: int = 60
    ) -> None:
        """`accept` may raise InputError. If `live`, it is also given each change, and nothing on Esc."""
        self._live = live
        self._question = question
        self._field = Field(text, longest=longest, selected=True)
        self._accept = accept
        self._error = ""

    def press(self, key: Key) -> None:
        self._error = ""
        if key.name != "enter":
            self._field.press(key)
            self._changed()
            return
        try:
            self._accept(self._field.text)
            self.closed = True
        except InputError as error:
            self.refuse(str(error))

    def refuse(self, why: str) -> None:
        self.closed, self._error, self._field.selected = False, why, bool(self._field.text)

    def paste(self, text: str) -> None:
        self._field.insert(text.strip())
        self._changed()

    def escape(self) -> None:
        self.closed = True
        self._field.set("")
        self._changed()

    def draw(self, width: int, height: int) -> list[Line]:
        question = (f"{self._question} › ", "key")
        keys = hints(("Enter", "keep"), ("Esc", "clear")) if self._live else hints(("Enter", "accept"), ("Esc", "back"))
        below = wrapped([(self._error, "loss")], width) if self._error else [keys]
        return [(question, *self._field.draw(width - len(question[0]))), *below]

    def _changed(self) -> None:
        if self._live:
            self._accept(self._field.text)
