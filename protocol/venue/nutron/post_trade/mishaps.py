"""What is set to go wrong with the post-trade messages to come, and which references those so far have held."""

from collections import Counter
from enum import Enum, auto


class Mishap(Enum):
    REFUSED = auto()
    SWALLOWED = auto()
    UNREPORTED = auto()
    """Booked, but its updates are lost."""


class Mishaps:
    def __init__(self) -> None:
        self.references: Counter[str] = Counter()
        self._arrived = 0
        self._due: dict[int, Mishap] = {}

    def arrange(self, mishap: Mishap, nth: int = 1) -> None:
        """If that message has a mishap already, this befalls the first after it that has none."""
        turn = self._arrived + nth
        while turn in self._due:
            turn += 1
        self._due[turn] = mishap

    def arrive(self, reference: str) -> Mishap | None:
        if reference:
            self.references[reference] += 1
        self._arrived += 1
        return self._due.pop(self._arrived, None)
