"""Long work, done a slice at a time so that no key waits for it. A slice is measured by counts, never by a clock."""

from collections.abc import Iterator
from typing import Final, TypeAlias

SLICE: Final = 100
"""The effort of one slice, where 1 is that of reading a message in Python: a few microseconds."""

Work: TypeAlias = Iterator[int]
"""Yields the effort that it has spent since it last did, wherever it may be put aside."""


def advance(work: Work) -> bool:
    """Do one slice, and say whether there may be more."""
    spent = 0
    for effort in work:
        spent += effort
        if spent >= SLICE:
            return True
    return False
