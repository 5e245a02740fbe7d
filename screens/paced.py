"""Figures that are worked out a slice each frame, so that no key or link waits behind a large desk."""

from collections.abc import Callable, Generator, Iterable
from typing import Generic, TypeAlias, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
Work: TypeAlias = Generator[None, None, Result]
"""Yields at the end of each slice that may leave more to do."""

EVERY = 0.5
"""Seconds."""


def in_slices(items: Iterable[Item], size: int, weight: Callable[[Item], int] = lambda item: 1) -> Work[list[Item]]:
    taken: list[Item] = []
    spent = 0
    for item in items:
        taken.append(item)
        spent += weight(item)
        if spent >= size:
            spent = 0
            yield
    return taken


class Paced(Generic[Result]):
    """What fits in one slice is done again whenever its version changes. Longer work rests between runs."""

    def __init__(self, work: Callable[[], Work[Result]]) -> None:
        self._work = work
        self._running: Work[Result] | None = None
        self._result: Result | None = None
        self._version: object = None
        self._was_long = False
        self._done_at = float("-inf")

    @property
    def under_way(self) -> bool:
        return self._running is not None

    def latest(self, now: float, version: object) -> Result | None:
        """None until the first run has ended."""
        if self._running is None:
            if now - self._done_at < EVERY and (self._was_long or version == self._version):
                return self._result
            self._running, self._version, self._was_long = self._work(), version, False
        try:
            next(self._running)
            self._was_long = True
        except StopIteration as ended:
            self._running, self._result, self._done_at = None, ended.value, now
        return self._result

    def forget(self) -> None:
        """Nobody has been looking, so what is held or half done may be hours old."""
        self._running, self._result, self._done_at = None, None, float("-inf")
