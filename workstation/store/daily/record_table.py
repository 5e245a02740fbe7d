"""Sound records of one layout, kept as text and decoded only when they are asked for."""

from array import array
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from itertools import count
from typing import Any, TypeVar

from protocol.daily.currency import Record
from protocol.daily.day_set import Problem, Table
from protocol.model.text import printable
from workstation.store.daily.record_fields import readers_of

R = TypeVar("R", bound=Record)


class RecordTable(Table[R]):
    def __init__(self, layout: type[R], file: str) -> None:
        super().__init__()
        self.layout, self.file = layout, file
        self.run_date = date.min
        """The latest."""
        self._readers = readers_of(layout)
        self._lines: list[str] = []
        self._numbers = array("L")
        self._places: dict[Hashable, int] = {}
        self._absorbed: dict[int, str] = {}
        """The file of each record from some place on, where it is not the first file."""

    def __len__(self) -> int:
        return len(self._lines)

    def __iter__(self) -> Iterator[R]:
        return map(self._row, self._lines)

    def of(self, instrument_id: int) -> R | None:
        line = self._line_of(instrument_id)
        return None if line is None else self._row(line)

    def values(self, instrument_id: int, *names: str) -> tuple[Any, ...] | None:
        line = self._line_of(instrument_id)
        return None if line is None else self._values(line, names)

    def numbered(self) -> Iterator[tuple[int, R]]:
        """Each row after its line number."""
        return zip(self._numbers, self, strict=True)

    def add(self, lines: Sequence[str], numbers: Sequence[int], file: str) -> list[Problem]:
        """A repeat changes nothing, and a later run replaces an earlier one. Any other difference is a problem."""
        span, read = self._readers["run_date"]
        self.run_date = max([self.run_date, *map(read, {line[span] for line in lines})])
        keys = self._keys(lines)
        places = dict(zip(keys, count(len(self._lines))))
        if len(places) == len(keys) and None not in places and self._places.keys().isdisjoint(places):
            self._places.update(places)
            self._lines += lines
            self._numbers.extend(numbers)
            return []
        outcomes = (self._add_one(*each, file) for each in zip(keys, lines, numbers, strict=True))
        return [problem for problem in outcomes if problem]

    def absorb(self, other: "RecordTable[R]") -> Iterator[Problem]:
        """The same run's records, from another file."""
        if self.layout.key:
            self._absorbed[len(self)] = other.file
            for start in range(0, len(other), 1000):
                part = slice(start, start + 1000)
                yield from self.add(other._lines[part], other._numbers[part], other.file)
        elif set(self) != set(other):
            reason = f"its {self.layout.title} records differ from those in {self.file}. Remove the wrong file."
            yield Problem(other.file, other._numbers[0], "", "", reason)

    def _add_one(self, key: Hashable, line: str, number: int, file: str) -> Problem | None:
        place = len(self._lines) if key is None else self._places.setdefault(key, len(self._lines))
        if place == len(self._lines):
            self._lines.append(line)
            self._numbers.append(number)
            return None
        held = self._lines[place]
        if line == held:
            return None
        old, new = self._row(held), self._row(line)
        if new.run_date > old.run_date:
            self._lines[place] = line
        if new.run_date != old.run_date or new == old:
            return None
        name = next(name for name in self._readers if getattr(old, name) != getattr(new, name))
        was, now = (printable(each[self._readers[name][0]]).strip() for each in (held, line))
        whose = f"{self.layout.key[0]} {key}"
        source = [self.file, *(each for start, each in self._absorbed.items() if start <= place)][-1]
        where = f"{source}, " * (source != file) + f"line {self._numbers[place]}"
        return Problem(file, number, name, now, f'{whose} has "{was}" in {where}. Remove the wrong record.')

    def _keys(self, lines: Sequence[str]) -> Sequence[Hashable]:
        if not self.layout.key:
            return [None] * len(lines)
        (name,) = self.layout.key
        span, read = self._readers[name]
        if name == "instrument_id":
            with suppress(ValueError):  # One is blank.
                return [int(line[span]) for line in lines]
        return [read(line[span]) for line in lines]

    def _line_of(self, instrument_id: int) -> str | None:
        place = self._places.get(instrument_id)
        return None if place is None else self._lines[place]

    def _values(self, line: str, names: Sequence[str]) -> tuple[Any, ...]:
        return tuple([read(line[span]) for span, read in map(self._readers.__getitem__, names)])

    def _row(self, line: str) -> R:
        return self.layout(**{name: read(line[span]) for name, (span, read) in self._readers.items()})
