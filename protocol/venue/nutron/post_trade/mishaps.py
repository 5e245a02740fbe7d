"""What is set to go wrong with the messages to come, and what became of those so far."""

from collections import Counter
from enum import Enum, auto
from typing import NamedTuple

from protocol.venue.nutron.deal import Deal


class Mishap(Enum):
    REFUSED = auto()
    SWALLOWED = auto()
    UNREPORTED = auto()
    """Booked, but its updates are lost."""


class Receipt(NamedTuple):
    """A message that was carried out. Some have no reference, but all have a User Number."""

    user_number: int
    deals: list[Deal]
    """Those that it booked at once."""


class Mishaps:
    def __init__(self) -> None:
        self.references: Counter[str] = Counter()
        self.receipts: list[Receipt] = []
        self.certificates: Counter[tuple[int, int]] = Counter()
        """By message type and certificate number."""
        self._arrived = 0
        self._due: dict[int, Mishap] = {}

    def arrange(self, mishap: Mishap, nth: int = 1) -> None:
        """If that message has a mishap already, this befalls the first after it that has none."""
        turn = self._arrived + nth
        while turn in self._due:
            turn += 1
        self._due[turn] = mishap

    def call_off(self) -> None:
        self._due.clear()

    def arrive(self, reference: str) -> Mishap | None:
        if reference:
            self.references[reference] += 1
        self._arrived += 1
        return self._due.pop(self._arrived, None)
