"""Ids and hashes in machine words. Compiled."""

from typing import Final

from mypy_extensions import i64

_SPAN: Final = 1 << 64
_GOLDEN: Final[i64] = 0x1E3779B97F4A7C15


def signed(id: int) -> i64:
    """An id is unsigned on the wire, and is kept as the signed word with the same bits."""
    return id - _SPAN if id >= _SPAN // 2 else id


def unsigned(word: i64) -> int:
    id = int(word)
    return id + _SPAN if id < 0 else id


def scatter(key: i64) -> i64:
    """A hash whose low bits are good even for prices, which are all multiples of 256."""
    return (key * _GOLDEN) >> 34
