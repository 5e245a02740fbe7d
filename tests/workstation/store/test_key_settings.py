"""`[keys]`: how a key may be written, and which bindings are refused."""

from pathlib import Path

import pytest

from screens.actions import Scope
from screens.keymap import SHIPPED
from tests.workstation.store.test_settings import PLAIN
from workstation.errors import UsageError
from workstation.store import settings
from workstation.store.key_settings import read_keys


def keys_from(text):
    return settings.read(f"{PLAIN}\n{text}", Path("config.toml")).keys


@pytest.mark.parametrize(
    ("written", "name"),
    [("F10", "f10"), (" Ctrl-K ", "ctrl+k"), ("^K", "ctrl+k"), ("shift + left arrow", "shift+left"), ("Ins", "insert")],
)
def test_a_key_and_an_action_may_be_spelled_in_many_ways(written, name):
    keys = keys_from(f'[keys.Trade]\nStage_Buy = "{written}"')
    assert keys.bound_to(name, Scope.TRADE).verb == "stage buy"
    assert keys.bound_to("b", Scope.TRADE) is None


def test_two_actions_may_swap_keys_and_enter_stays_where_it_is():
    keys = keys_from('[keys.ladder]\nlift = "shift+s"\nhit = ["B", "F10"]\n[keys.deals]\n"share out" = "F11"')
    assert [keys.bound_to(key, Scope.TRADE).verb for key in ("S", "B", "f10")] == ["lift", "hit", "hit"]
    assert keys.bound_to("enter", Scope.DEALS) == keys.bound_to("f11", Scope.DEALS)


def test_every_shipped_key_can_be_written_out_and_none_clashes():
    table = {scope.name: {} for scope in Scope}
    for action in SHIPPED.actions:
        table[action.scope.name][action.verb] = list(action.keys)
    assert read_keys(table) == SHIPPED


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[keys.lader]\nlift = "F10"', "The screens are ladder, blotter"),
        ('[keys.ladder]\n"stage by" = "F10"', 'Did you mean "stage buy"?'),
        ('[keys.ladder]\nkill = "F10"', "belongs under [keys.everywhere]"),
        ('[keys.ladder]\nlift = "F10"\nLift = "F11"', "given twice"),
        ("[keys.ladder]\nlift = true", "a key in quotes"),
        ('[keys.ladder]\nlift = "Hyper"', "not a key that Highveld knows"),
        ('[keys.ladder]\nlift = "Ctrl+Enter"', "not every terminal can deliver"),
        ('[keys.ladder]\nlift = "Alt+B"', "not every terminal can deliver"),
        ('[keys.ladder]\nlift = "Ctrl+M"', "reaches Highveld as Enter"),
        ('[keys.ladder]\nlift = "c"', 'keys.ladder."lift" cannot be c, which keys.ladder."pull" has'),
        ('[keys.ladder]\nlift = "F12"', 'which keys.everywhere."kill" has'),
        ('[keys]\nhelp = "Ctrl+N"', 'which keys.markets."new watchlist" has'),
        ('[keys.replay]\npause = "b"', 'which keys.ladder."stage buy" has'),
        ("[keys.ladder]\nlift = 1", "types a quantity"),
        ('[keys.ladder]\nup = "k"', "types a quantity"),
        ('[keys.ladder]\nlift = "Return"', "Enter sends and Esc discards"),
        ('[keys.ladder]\n"stage buy" = "Z"', "Caps Lock"),
        ('[keys]\nresume = "z"', "a word typed by mistake"),
        ("[keys]\nkill = []", "must always have a key"),
        ('[keys]\nline = "none"', "must always have a key"),
        ('[keys]\nkill = "!"', "kill works over any dialog"),
        ('[keys]\nkill = "Ctrl+U"', "kill works over any dialog"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(text, said):
    with pytest.raises(UsageError, match=r"^config\.toml: \[?keys") as raised:
        keys_from(text)
    assert said in str(raised.value)
