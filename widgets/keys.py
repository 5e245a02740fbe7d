"""A key press, as every part of the screen sees it."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from textual import events

_KEYPAD = {"decimal": ".", "separator": ",", "divide": "/", "multiply": "*", "subtract": "-", "add": "+", "equal": "="}
_SAME_KEY = {"ctrl+j": "enter", "ctrl+m": "enter", "ctrl+h": "backspace", "space": " ", **_KEYPAD}
_MODIFIERS = ("shift", "control", "alt", "super", "hyper", "meta", "_lock")


class Key(NamedTuple):
    name: str
    """The character itself, where it is printable; otherwise a name such as `enter` or `shift+up`."""
    time: float
    """When it came from the terminal, which may be well before it is handled."""

    @property
    def is_printable(self) -> bool:
        return len(self.name) == 1

    @property
    def is_letter(self) -> bool:
        return self.is_printable and self.name.isalpha()


def keys_in(event: "events.Key") -> list[Key]:
    """Most terminals send Alt as Esc and then the key, so it is read that way from those that can tell them apart."""
    name = event.key
    if name.endswith(_MODIFIERS) or name in ("iso_level3_shift", "iso_level5_shift"):
        return []
    before = [Key("escape", event.time)] if "alt+" in name else []
    name = name.replace("alt+", "")
    if event.character and event.character.isprintable() and "ctrl+" not in name:
        name = event.character
    return [*before, Key(_SAME_KEY.get(name, name), event.time)]


def label(name: str) -> str:
    """As help shows it."""
    names = {" ": "Space", "escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn"}
    return names.get(name, name if len(name) == 1 else name.title())
