"""Whether every display update of one shard has been seen, judged by their global numbers (4.19, 7.1.4).

The answer to a subscription repeats the last number that was used. It shows how far the shard has got, but it
must not pass for the update of that number, and nothing marks it as an answer.
"""

from protocol.model.book import Lag

REORDERING = 0.15
"""How long a missing number may take to turn up before it is asked for."""
REPLAY_WAIT = 1.0
MOST_REPLAYED = 100
"""In one answer. A longer gap is mended sooner by subscribing again."""


class Shard:
    def __init__(self, number: int, now: float) -> None:
        self.number = number
        self.lag = Lag()
        self.down = self.spoilt = False
        self.through: int | None = None
        """Every update up to this one has been seen."""
        self.highest = self.earliest = 0
        """Anything before the earliest is from a replay that a fresh start has overtaken."""
        self.confirming = False
        """Only one more answer is needed to show that the options which have not been shown are empty."""
        self.heard_at = self.asked_at = now
        self.awaited: set[str] = set()
        """Contracts whose subscription has not been answered."""
        self.gap_since: float | None = None
        self.replays = self.replay_end = 0
        self.replayed_at = float("-inf")
        self._ahead: set[int] = set()

    def restart(self, now: float, *, numbers_hold: bool) -> None:
        self.through = self.gap_since = None
        self.highest = self.earliest = self.highest * numbers_hold
        self.confirming = False
        self.heard_at = self.asked_at = now
        self.replays, self.lag.gap, self.spoilt = 0, False, False
        self._ahead.clear()

    def saw(self, number: int, now: float, *, is_update: bool) -> None:
        self.heard_at, self.highest = now, max(self.highest, number)
        if self.through is None:
            self.through = self.earliest = number
        elif is_update and number > self.through:
            self._ahead.add(number)
        while self.through + 1 in self._ahead:
            self.through += 1
            self._ahead.remove(self.through)
        self.lag.gap = self.through < self.highest or self.spoilt
        if not self.lag.gap:
            self.gap_since, self.replays = None, 0
        elif self.gap_since is None:
            self.gap_since = now

    def is_replay_due(self, now: float) -> bool:
        if self.gap_since is None or now - self.gap_since < REORDERING:
            return False
        return not self.replays or now - self.replayed_at >= REPLAY_WAIT
