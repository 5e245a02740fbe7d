"""The keys in force: the table of actions, with whatever the settings change in it."""

from collections.abc import Mapping
from typing import TypeAlias

from screens.actions import ACTIONS, Action, Scope
from widgets.keys import label

Changes: TypeAlias = Mapping[tuple[Scope, str], tuple[str, ...]]
"""The keys that an action is to have, by its scope and verb."""

KEYS_OF_DIALOGS = frozenset(
    {
        *("escape", "enter", "backspace", "delete", "tab", "shift+tab"),
        *("up", "down", "left", "right", "home", "end", "pageup", "pagedown"),
        *(f"ctrl+{letter}" for letter in "adeforstuwx"),
    }
)

SENT_WITHOUT_ENTER = frozenset(
    {
        *("stage buy", "stage sell", "pull", "raise", "lower"),
        *("make market", "raise quote", "lower quote", "widen quote", "narrow quote", "pull quote"),
    }
)
"""On a ladder, at least while it is armed."""

_OPENERS = ("search", "filter", "line", "help")
_MOVES = ("up", "down", "page up", "page down")
_SHIPPED = {(action.scope, action.verb): action.keys for action in ACTIONS}


class Keymap:
    def __init__(self, changes: Changes | None = None) -> None:
        changes = changes or {}
        self.actions = [each._replace(keys=changes.get((each.scope, each.verb), each.keys)) for each in ACTIONS]
        self._by_verb = {(action.scope, action.verb): action for action in self.actions}
        self._by_key = {(action.scope, key): action for action in self.actions for key in action.keys}
        self._renamed = {scope: self._moved(scope) if changes else {} for scope in Scope}
        everywhere = {key for scope, key in self._by_key if scope is Scope.EVERYWHERE}
        self.kill = self._by_verb[Scope.EVERYWHERE, "kill"].keys
        self.over_any_dialog = {key for key in everywhere - KEYS_OF_DIALOGS if len(key) > 1}
        self.when_too_small = (*self.kill, *self._by_verb[Scope.EVERYWHERE, "quit"].keys)
        on_ladder = [action for action in self.available(Scope.TRADE) if action.verb in _OPENERS]
        of_others = {key for action in self.actions if action.verb not in _OPENERS for key in action.keys}
        self.openers = {key for action in on_ladder for key in action.keys if not key.isalpha()} - of_others
        """These work while a word is being ignored, as the dealer is told to press them."""
        self.order_keys = {
            key
            for action in self.available(Scope.TRADE)
            if action.verb in SENT_WITHOUT_ENTER - {"pull quote"}
            for key in action.keys
        }
        """These do not, printable or not."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Keymap) and self.actions == other.actions

    def __hash__(self) -> int:
        return hash(tuple(self.actions))

    def available(self, scope: Scope) -> list[Action]:
        return [action for action in self.actions if action.scope in (scope, Scope.EVERYWHERE)]

    def bound_to(self, key: str, scope: Scope) -> Action | None:
        return self._by_key.get((scope, key)) or self._by_key.get((Scope.EVERYWHERE, key))

    def label_of(self, verb: str, scope: Scope = Scope.EVERYWHERE) -> str:
        """Its first key or, if it has none, what to enter on the order line."""
        keys = self._by_verb[scope, verb].keys
        return label(keys[0]) if keys else f"{self.label_of('line')}{verb}"

    def renamed(self, scope: Scope) -> Mapping[str, str]:
        """For `widgets.captions`."""
        return self._renamed[scope]

    def is_harmless(self, key: str, scope: Scope, shipped: tuple[str, ...]) -> bool:
        """Whether a letter only changes the view. A page names such actions by the letters that they are shipped on."""
        action = self.bound_to(key, scope)
        if action is None:
            return False
        return action.verb in _MOVES or any(each in shipped for each in _SHIPPED[action.scope, action.verb])

    def _moved(self, scope: Scope) -> dict[str, str]:
        return {
            label(key): self.label_of(action.verb, action.scope)
            for action in self.available(scope)
            for key in _SHIPPED[action.scope, action.verb]
            if key not in action.keys
        }


SHIPPED = Keymap()
