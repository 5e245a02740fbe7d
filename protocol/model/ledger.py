"""What each link has already heard and spent today. It is rebuilt from the journal, so it survives a restart."""

from collections import Counter
from datetime import date, datetime

from protocol.model.day import SAST
from protocol.model.events import Report

_Key = tuple[str, int, int, float | None]
_Latest = dict[tuple[str, int], tuple[float, int]]
"""By gateway and partition. Times are timestamps, which hash and compare far faster than aware datetimes."""


class Ledger:
    def __init__(self) -> None:
        self.day = date.min
        self.spent: Counter[tuple[str, str]] = Counter()
        """By link and quota."""
        self.suspicions: Counter[str] = Counter()
        self.searched: dict[str, int] = {}
        """By gateway, how many of the suspicions a recovery has looked into."""
        self._asked: dict[str, tuple[str, _Latest]] = {}
        self._midnight = float("-inf")
        self._heard: set[_Key] = set()
        self._heard_before: set[_Key] = set()
        self._latest: _Latest = {}

    def begin(self, day: date) -> None:
        self.day = day
        self._midnight = datetime.combine(day, datetime.min.time(), SAST).timestamp()
        for todays in (self.spent, self.suspicions, self.searched, self._asked):
            todays.clear()
        # Past midnight a gateway may still be on yesterday's numbers, and recovery sends those again.
        self._heard_before, self._heard = self._heard, set()

    def has_heard(self, report: Report) -> bool:
        """Sequence numbers start again each day, so a repeat must have the same time too."""
        key = (report.gateway, report.partition, report.sequence, report.time.timestamp() if report.time else None)
        return key in self._heard or key in self._heard_before

    def hear(self, report: Report) -> None:
        if not report.partition:
            return
        time = report.time.timestamp() if report.time else None
        self._heard.add((report.gateway, report.partition, report.sequence, time))
        if time is not None:
            partition, latest = (report.gateway, report.partition), (time, report.sequence)
            if latest >= self._latest.get(partition, latest):
                self._latest[partition] = latest

    def marks(self, gateway: str, among: _Latest | None = None) -> dict[int, int]:
        """The last number held from each partition heard from: zero where that was not today."""
        return {
            partition: sequence if time >= self._midnight else 0
            for (name, partition), (time, sequence) in (self._latest if among is None else among).items()
            if name == gateway
        }

    def ask(self, gateway: str, client_id: str) -> None:
        self._asked[client_id] = (gateway, self._latest.copy())

    def settle(self, client_id: str) -> None:
        self._asked.pop(client_id, None)

    def suspect(self, gateway: str) -> None:
        """Something shows that a report has gone missing, and nothing shows when."""
        self.suspicions[gateway] += 1

    def is_suspect(self, gateway: str) -> bool:
        return self.suspicions[gateway] > self.searched.get(gateway, 0)

    def whole_until(self, gateway: str) -> dict[int, int]:
        """Where recovery must start: at the marks, or back where they stood when an unanswered request was made."""
        marks = self.marks(gateway)
        earlier = [self.marks(gateway, then) for name, then in self._asked.values() if name == gateway]
        earlier += [{}] * self.is_suspect(gateway)
        return {
            partition: min([mark, *(then.get(partition, 0) for then in earlier)]) for partition, mark in marks.items()
        }
