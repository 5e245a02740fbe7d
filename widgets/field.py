"""One line of text being edited."""

from rich.cells import cell_len

from protocol.model.text import printable
from widgets.keys import Key
from widgets.lines import Line


class Field:
    def __init__(self, text: str = "", *, longest: int = 1000, selected: bool = False) -> None:
        """Where the text starts out `selected`, the first character typed replaces it."""
        self.text = text
        self.caret = len(text)
        self.selected = selected and bool(text)
        self._longest = longest

    def set(self, text: str) -> None:
        self.text, self.caret, self.selected = text, len(text), False

    def insert(self, text: str) -> None:
        """One character more than fits is kept, so that the reader refuses the text and nothing is silently cut."""
        if self.selected:
            self.set("")
        text = printable(text)[: max(self._longest + 1 - len(self.text), 0)]
        self.text = self.text[: self.caret] + text + self.text[self.caret :]
        self.caret += len(text)

    def press(self, key: Key) -> None:
        if key.is_printable:
            self.insert(key.name)
            return
        before, after = self.text[: self.caret], self.text[self.caret :]
        match key.name:
            case "backspace":
                before = before[:-1]
            case "delete":
                after = after[1:]
            case "ctrl+w":
                before = before[: before.rstrip().rfind(" ") + 1]
            case "ctrl+u":
                before = ""
            case "left":
                before, after = before[:-1], before[-1:] + after
            case "right":
                before, after = before + after[:1], after[1:]
            case "home" | "ctrl+a":
                before, after = "", self.text
            case "end" | "ctrl+e":
                before, after = self.text, ""
            case _:
                return
        self.text, self.caret, self.selected = before + after, len(before), False

    def draw(self, width: int) -> Line:
        if self.selected:
            return ((self.text, "caret"),)
        before, under, after = (
            self.text[: self.caret],
            self.text[self.caret : self.caret + 1],
            self.text[self.caret + 1 :],
        )
        if cell_len(before) >= width:
            before = "…" + before[-max(width - 2, 1) :]
        return (before, "strong"), (under or " ", "caret"), (after, "strong")
