"""What came of reading one file."""

import heapq
from collections.abc import Iterable, Iterator
from itertools import islice
from operator import itemgetter
from typing import Any

from protocol.daily.day_set import Problem, Table
from protocol.daily.fields import Row
from workstation.store.daily.record_table import RecordTable

MOST_PROBLEMS = 20
"""Listed for one file."""


class Reading:
    def __init__(self, file: str) -> None:
        self.file = file
        self.tables: dict[type[Row], Table[Any]] = {}
        self.problems: list[Problem] = []
        self.remarks: list[str] = []
        """What was passed over, and is no fault."""

    @property
    def is_hopeless(self) -> bool:
        return len(self.problems) > MOST_PROBLEMS

    def note(self, problems: Iterable[Problem]) -> None:
        if self.is_hopeless:
            return
        self.problems += islice(problems, MOST_PROBLEMS + 1 - len(self.problems))
        if len(self.problems) > MOST_PROBLEMS:
            self.problems[-1] = Problem(self.file, 0, "", "", f"only its first {MOST_PROBLEMS} problems are listed.")

    def rows(self) -> Iterator[Row]:
        """In the file's order."""
        tables = [
            each.numbered() if isinstance(each, RecordTable) else enumerate(each) for each in self.tables.values()
        ]
        return (row for _, row in heapq.merge(*tables, key=itemgetter(0)))
