"""Keeps under a limit of messages a second as the exchange counts them, however the network bunches them.

The time of sending proves nothing: a stalled line delivers several seconds' worth at once. But an answer
proves that its request, and all before it, had arrived by then. So a request holds its place from when it is
sent until a second after it is known to have arrived.
"""

from collections import deque

_SECOND = 1.0
_LONGEST_STALL = 10.0
"""The exchange drops a connection that is silent for less than this."""


class Throttle:
    def __init__(self, a_second: int) -> None:
        self._a_second = a_second
        self._on_the_way: dict[str, float] = {}
        self._arrived_by: deque[float] = deque()

    def has_room(self, now: float, keeping: int = 0) -> bool:
        """Whether there is room for one more, with `keeping` places left free."""
        while self._arrived_by and now - self._arrived_by[0] > _SECOND:
            self._arrived_by.popleft()
        if len(self._on_the_way) + len(self._arrived_by) + keeping < self._a_second:
            return True
        oldest = next(iter(self._on_the_way), "")
        if oldest and now - self._on_the_way[oldest] > _LONGEST_STALL:
            self.arrived(oldest, now)
        return False

    def sent(self, client_id: str, now: float) -> None:
        self._on_the_way[client_id] = now

    def arrived(self, client_id: str, now: float) -> None:
        while client_id in self._on_the_way:
            del self._on_the_way[next(iter(self._on_the_way))]
            self._arrived_by.append(now)

    def logged_on(self, now: float, inherited: int = 0) -> None:
        """Whatever an earlier connection, or an earlier run, had on its way has arrived by now or never will."""
        self.arrived(next(reversed(self._on_the_way), ""), now)
        self._arrived_by += [now] * min(inherited, self._a_second)
