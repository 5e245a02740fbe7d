"""Reads `[keys]`, and refuses a clash or any binding that would get round the guards on orders."""

import difflib
import re
from collections.abc import Iterator
from typing import Any

from screens.actions import ACTIONS, Action, Scope
from screens.keymap import KEYS_OF_DIALOGS, SENT_WITHOUT_ENTER, Keymap
from widgets.keys import label
from workstation.store.key_names import key_named
from workstation.store.sections import MistakeError, as_table

_SECTIONS = {scope: "ladder" if scope is Scope.TRADE else scope.name.lower() for scope in Scope}
_SCOPES = {name: scope for scope, name in _SECTIONS.items()} | {
    "trade": Scope.TRADE,
    "ladders": Scope.TRADE,
    "rfqs": Scope.RFQ,
    "global": Scope.EVERYWHERE,
}
_FIXED = ("enter", "escape")
_OF_A_QUANTITY = ("k", "K", ".", ",", "backspace")


def read_keys(value: Any) -> Keymap:
    changes: dict[tuple[Scope, str], tuple[str, ...]] = {}
    for action, given in _entries(as_table(value, "keys")):
        if (action.scope, action.verb) in changes:
            raise MistakeError(f"{_where(action)} is given twice. Keep one, with a list of keys if need be.")
        keys = changes[action.scope, action.verb] = _keys(action, given)
        for key in (key for key in keys if key not in action.keys):
            if objection := _objection(action, key):
                raise MistakeError(f"{_where(action)} cannot be {label(key)}: {objection}.")
        if not keys and action.scope is Scope.EVERYWHERE and action.verb in ("kill", "line"):
            raise MistakeError(f"{_where(action)} must always have a key. Give it one, or take this line out.")
    keymap = Keymap(changes)
    for action in (each for each in keymap.actions if (each.scope, each.verb) in changes):
        _refuse_clash(action, keymap)
    return keymap


def _plain(name: str) -> str:
    return " ".join(re.sub("[-_]", " ", name).lower().split())


def _where(action: Action) -> str:
    return f'keys.{_SECTIONS[action.scope]}."{action.verb}"'


def _entries(table: dict[str, Any]) -> Iterator[tuple[Action, Any]]:
    """What stands under `[keys]` itself is for every screen."""
    for name, value in table.items():
        if not isinstance(value, dict):
            yield _action(Scope.EVERYWHERE, name, "keys"), value
        elif scope := _SCOPES.get(_plain(name)):
            yield from ((_action(scope, verb, f"keys.{name}"), given) for verb, given in value.items())
        else:
            raise MistakeError(f"[keys.{name}] is not a screen. The screens are {', '.join(_SECTIONS.values())}.")


def _action(scope: Scope, name: str, where: str) -> Action:
    verb, here = _plain(name), {action.verb: action for action in ACTIONS if action.scope is scope}
    if verb in here:
        return here[verb]
    if homes := [f"[keys.{_SECTIONS[action.scope]}]" for action in ACTIONS if action.verb == verb]:
        advice = f"It belongs under {' or '.join(homes)}."
    elif close := difflib.get_close_matches(verb[:40], here, 1):
        advice = f'Did you mean "{close[0]}"?'
    else:
        advice = f'Write "action" = "key". The actions here are {", ".join(here)}.'
    raise MistakeError(f'{where}."{name}" is not an action here. {advice}')


def _keys(action: Action, given: Any) -> tuple[str, ...]:
    """Enter and Esc stay with whatever has them."""
    texts = given if isinstance(given, list) else [given]
    if not all(type(text) in (str, int) for text in texts):
        raise MistakeError(f'{_where(action)} should be a key in quotes, such as "F10", or a list of them.')
    named = (key_named(str(text), _where(action)) for text in texts if str(text).lower() not in ("", "none"))
    return tuple(dict.fromkeys((*named, *(key for key in action.keys if key in _FIXED))))


def _objection(action: Action, key: str) -> str:
    is_letter, is_everywhere = len(key) == 1 and key.isalpha(), action.scope is Scope.EVERYWHERE
    if key in _FIXED:
        return "Enter sends and Esc discards, whatever the settings say. Choose another key"
    if key.isdigit() or (key in _OF_A_QUANTITY and action.scope in (Scope.TRADE, Scope.EVERYWHERE)):
        return "that key types a quantity. Choose another"
    if is_everywhere and action.verb == "kill" and (len(key) == 1 or key in KEYS_OF_DIALOGS):
        return 'kill works over any dialog, where that key is for typing. Choose one such as "F11" or "Ctrl+K"'
    if is_letter and (is_everywhere or "enter" in action.keys):
        return "a word typed by mistake would set it off. Choose a key that is not a letter"
    if is_letter and key.isupper() and action.scope in (Scope.TRADE, Scope.BLOTTER):
        sends = action.verb in SENT_WITHOUT_ENTER
        return "it can go without Enter, and Caps Lock must be harmless. Choose a small letter or another key" * sends
    return ""


def _refuse_clash(action: Action, keymap: Keymap) -> None:
    is_over_every_page = action.scope in (Scope.EVERYWHERE, Scope.REPLAY)
    others = keymap.actions if is_over_every_page else keymap.available(action.scope)
    for other in (each for each in others if each is not action):
        for key in (key for key in action.keys if key in other.keys and key not in _FIXED):
            raise MistakeError(
                f"{_where(action)} cannot be {label(key)}, which {_where(other)} has. "
                f'Choose another key, or give "{other.verb}" another, or none with [].'
            )
