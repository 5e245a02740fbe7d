"""Looks through a unit for whole messages of chosen kinds, without decoding any. Compiled."""

from collections.abc import Collection
from typing import Final, final

from librt.strings import read_u16_le
from mypy_extensions import i64

from protocol.mitch.booker import shortest_by_kind
from protocol.mitch.framing import MESSAGE_HEADER, UNIT_HEADER, pack_unit

_FIRST_MESSAGE: Final[i64] = UNIT_HEADER.size
_MESSAGE_HEADER: Final[i64] = MESSAGE_HEADER.size
_OF_ONE: Final = pack_unit([b""], " ")
"""A header for any one message, since those who read a whole unit go by its count."""


@final
class Sieve:
    def __init__(self, kinds: Collection[int]) -> None:
        self._wanted = [kind in kinds for kind in range(256)]
        self._shortest = shortest_by_kind()

    def wants(self, kind: int) -> bool:
        return self._wanted[kind]

    def passes(self, unit: bytes) -> bool:
        """Whether every message is whole, and of a wanted kind."""
        at = _FIRST_MESSAGE
        for _ in range(i64(unit[2])):
            length = self._length(unit, at)
            if not length or not self._wanted[unit[at + 2]]:
                return False
            at += length
        return True

    def singly(self, unit: bytes) -> list[bytes]:
        """Each message as a unit of its own, or as no bytes if it is not wanted. It stops at one that is malformed."""
        at, found = _FIRST_MESSAGE, []
        for _ in range(i64(unit[2])):
            length = self._length(unit, at)
            if not length:
                break
            found.append(_OF_ONE + unit[at : at + length] if self._wanted[unit[at + 2]] else b"")
            at += length
        return found

    def _length(self, unit: bytes, at: i64) -> i64:
        """Zero for a message that is cut off, or too short for its kind."""
        if at + _MESSAGE_HEADER > len(unit):
            return 0
        length = i64(read_u16_le(unit, at))
        return length if self._shortest[unit[at + 2]] <= length <= len(unit) - at else 0
