"""Takes the arguments of a typed fault off the front of its words."""

from protocol.model.terms import Side

SECONDS = 10
"""How long a fault lasts when the line does not say."""
_MOST_DIGITS = 8


class MistypedError(Exception):
    """The arguments are not those that the fault takes."""


def take_word(words: list[str]) -> str:
    if not words:
        raise MistypedError
    return words.pop(0)


def take_side(words: list[str]) -> Side:
    word = take_word(words)
    if word not in tuple(Side):
        raise MistypedError
    return Side(word)


def take_number(words: list[str], least: int = 1, most: int = 10**_MOST_DIGITS) -> int:
    word = take_word(words)
    if not (word.isascii() and word.isdigit() and len(word) <= _MOST_DIGITS and least <= int(word) <= most):
        raise MistypedError
    return int(word)
