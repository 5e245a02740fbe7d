"""What each link has already heard and spent today. It is rebuilt from the journal, so it survives a restart."""

from collections import Counter
from datetime import date, datetime

from protocol.model.day import day_of
from protocol.model.events import Report

_Key = tuple[str, int, int, datetime | None]


class Ledger:
    def __init__(self) -> None:
        self.day = date.min
        self.spent: Counter[tuple[str, str]] = Counter()
        """By link and quota."""
        self._heard: set[_Key] = set()
        self._heard_before: set[_Key] = set()
        self._latest: dict[tuple[str, int], tuple[datetime, int]] = {}

    def begin(self, day: date) -> None:
        self.day = day
        self.spent.clear()
        # Past midnight a gateway may still be on yesterday's numbers, and recovery sends those again.
        self._heard_before, self._heard = self._heard, set()

    def has_heard(self, report: Report) -> bool:
        """Sequence numbers start again each day, so a repeat must have the same time too."""
        key = (report.gateway, report.partition, report.sequence, report.time)
        return key in self._heard or key in self._heard_before

    def hear(self, report: Report) -> None:
        if not report.partition:
            return
        self._heard.add((report.gateway, report.partition, report.sequence, report.time))
        if report.time is not None:
            partition, latest = (report.gateway, report.partition), (report.time, report.sequence)
            self._latest[partition] = max(latest, self._latest.get(partition, latest))

    def marks(self, gateway: str) -> dict[int, int]:
        """The last number held from each partition heard from: zero where that was not today."""
        return {
            partition: sequence if day_of(time) == self.day else 0
            for (name, partition), (time, sequence) in self._latest.items()
            if name == gateway
        }
