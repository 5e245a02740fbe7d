"""Records by sequence number, which a download can read on from any number without going through the rest."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator
from typing import Generic, Protocol, TypeVar


class Numbered(Protocol):
    @property
    def sequence(self) -> int: ...


_Record = TypeVar("_Record", bound=Numbered)


class Table(Generic[_Record]):
    def __init__(self) -> None:
        self._records: dict[int, _Record] = {}
        self._numbers: list[int] = []

    def __iter__(self) -> Iterator[_Record]:
        """Oldest first."""
        return iter(self._records.values())

    def __contains__(self, record: _Record) -> bool:
        return self._records.get(record.sequence) is record

    def get(self, sequence: int) -> _Record | None:
        return self._records.get(sequence)

    def after(self, sequence: int) -> Iterator[_Record]:
        """In order of number."""
        for place in range(bisect_right(self._numbers, sequence), len(self._numbers)):
            yield self._records[self._numbers[place]]

    def add(self, record: _Record) -> None:
        self._records[record.sequence] = record
        insort(self._numbers, record.sequence)

    def swap(self, record: _Record) -> _Record:
        """Returns the one that had its number."""
        old, self._records[record.sequence] = self._records[record.sequence], record
        return old

    def remove(self, record: _Record) -> None:
        del self._records[record.sequence]
        del self._numbers[bisect_left(self._numbers, record.sequence)]

    def clear(self) -> None:
        self._records.clear()
        self._numbers.clear()
