"""Reads the name of a key as people write it, and refuses one that terminals do not deliver."""

import re
from string import ascii_lowercase

from workstation.store.sections import MistakeError

_MOVES = ("up", "down", "left", "right", "home", "end")
_NAMED = {
    *_MOVES,
    *(f"{held}+{key}" for held in ("shift", "ctrl") for key in _MOVES),
    *(f"f{number}" for number in range(1, 13)),
    *(f"ctrl+{letter}" for letter in ascii_lowercase if letter not in "chijm"),
    *("pageup", "pagedown", "insert", "delete", "backspace", "tab", "shift+tab", "enter", "escape", " "),
}
_ALSO_CALLED = {
    "esc": "escape", "return": "enter", "del": "delete", "ins": "insert", "space": " ", "spacebar": " ",
    "pgup": "pageup", "pgdn": "pagedown", "pgdown": "pagedown", "plus": "+", "minus": "-",
    "↑": "up", "↓": "down", "←": "left", "→": "right",
}  # fmt: skip
_TAKEN_FOR = {"ctrl+h": "Backspace", "ctrl+i": "Tab", "ctrl+j": "Enter", "ctrl+m": "Enter", "ctrl+[": "Esc"}
_HELD = re.compile(r"(?:(ctrl|control|ctl|shift|alt|option|meta|cmd|command|super|win)\s*[-+_ ]|\^)\s*(?=\S)", re.I)
_LONGEST = 40
_EXAMPLES = 'Use a character, "F1" to "F12", "Ctrl+K", "Shift+Up", "Space", "PgUp" or the like.'


def key_named(text: str, where: str) -> str:
    """As `Key.name` has it. A capital by itself is the letter with Shift."""
    rest, held = text.strip()[:_LONGEST] or " ", set()
    said = f'{where}: "{rest}"'
    while match := _HELD.match(rest):
        word = (match[1] or "ctrl").lower()
        held.add("ctrl" if word in ("control", "ctl") else word)
        rest = rest[match.end() :]
    key = rest if len(rest) == 1 else re.sub(r"[-_\s]|arrow", "", rest.lower())
    key = _ALSO_CALLED.get(key, key)
    if key not in _NAMED and not (len(key) == 1 and key.isprintable()):
        raise MistakeError(f"{said} is not a key that Highveld knows. {_EXAMPLES}")
    if not held:
        return key
    if held == {"shift"} and key.lower() in tuple(ascii_lowercase):
        return key.upper()
    name = "+".join([*sorted(held), key.lower()])
    if name in _NAMED:
        return name
    if name == "ctrl+c":
        raise MistakeError(f"{said} always closes a dialog. Choose another key.")
    if name in _TAKEN_FOR:
        raise MistakeError(f"{said} reaches Highveld as {_TAKEN_FOR[name]}. Choose another key.")
    raise MistakeError(f"{said} is a key that not every terminal can deliver. {_EXAMPLES}")
