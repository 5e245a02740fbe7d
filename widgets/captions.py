"""Hints and advice are written with the keys as shipped. Here they are given the keys in force."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_ARROWS = {"←": "Left", "→": "Right", "↑": "Up", "↓": "Down"}
_IN_A_HINT = re.compile(r"[←→↑↓]|\S+")
# A key is known by the words around it, since `a` is also a word and F4 may be somebody's account.
_IN_ADVICE = re.compile(
    r"""
    (?: (?<=[Pp]ress\ ) | (?<=Use\ ) | (?<=See\ ) | (?<=under\ ) ) (?:F[0-9]+|Tab|Space|\S) (?=[\s.,)]|$)
    | (?: (?<=,\ or\ ) | (?<=,\ then\ ) ) [:/BS] (?=\ ) | (?<=with\ ) (?:Space|C(?=,))
    | \bb(?=\ (?:and|or)\ s\b) | (?<=\bb\ and\ )s\b | (?<=\bb\ or\ )s\b
    | \b(?:F[0-9]+|Tab) (?=\ (?:shows|goes|turns)) | \b(?:Ctrl|Shift)\+\w+
    """,
    re.VERBOSE,
)
_RENAMED: ContextVar[Mapping[str, str] | None] = ContextVar("renamed", default=None)


@contextmanager
def renaming(keys: Mapping[str, str]) -> Iterator[None]:
    """For whatever is drawn meanwhile: the label of each shipped key that has moved, and what stands for it."""
    token = _RENAMED.set(keys)
    try:
        yield
    finally:
        _RENAMED.reset(token)


def renamed(hint: str) -> str:
    """A key, or several, as in `[ ]` and `←→`."""
    keys = _RENAMED.get()
    if not keys:
        return hint
    shipped = _IN_A_HINT.findall(hint)
    in_force = [keys.get(_ARROWS.get(each, each.replace("^", "Ctrl+")), each) for each in shipped]
    return hint if in_force == shipped else " ".join(in_force)


def retold(advice: str) -> str:
    keys = _RENAMED.get()
    return _IN_ADVICE.sub(lambda key: keys.get(key[0], key[0]), advice) if keys else advice
