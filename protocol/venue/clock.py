"""The time as the exchange was last told it, and what falls due when."""

from collections.abc import Callable
from datetime import datetime, timedelta
from heapq import heappop, heappush
from itertools import count

from protocol.model.day import SAST


class Clock:
    def __init__(self, now: datetime) -> None:
        self.now = now.astimezone(SAST)
        self._agenda: list[tuple[datetime, int, Callable[[], None]]] = []
        self._turns = count()

    def advance(self, now: datetime) -> None:
        """Move on, never back, and do what has fallen due."""
        self.now = max(self.now, now.astimezone(SAST))
        while self._agenda and self._agenda[0][0] <= self.now:
            heappop(self._agenda)[2]()

    def at(self, moment: datetime, action: Callable[[], None]) -> None:
        heappush(self._agenda, (moment.astimezone(SAST), next(self._turns), action))

    def after(self, seconds: float, action: Callable[[], None]) -> None:
        """Always later than now, so that an action which books itself again cannot hold time still."""
        self.at(self.later(max(seconds, 1e-6)), action)

    def later(self, seconds: float) -> datetime:
        return self.now + timedelta(seconds=seconds)

    def since(self, moment: datetime) -> float:
        return (self.now - moment).total_seconds()


class Outage:
    """A stretch of time during which something does not work. True while it lasts."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._ends = clock.now

    def begin(self, seconds: float) -> None:
        self._ends = max(self._ends, self._clock.later(seconds))

    def __bool__(self) -> bool:
        return self._clock.now < self._ends
