"""One real-time line, A or B: tells a repeat or a straggler from a restart of the sequence (7.2.2). Compiled."""

from itertools import chain, islice
from typing import Final, final

from mypy_extensions import i64

from protocol.layout import MalformedError
from protocol.mitch.framing import UNIT_HEADER, messages_in

_REMEMBERED: Final = 4096
_JUST_JOINED: Final = 8
_NEARBY: Final = 64


@final
class Line:
    def __init__(self) -> None:
        self.next: i64 = 0
        """One more than the highest number heard on this line."""
        self.floor: i64 = 0
        """A number that this line passed too long ago for anything below it to be a straggler."""
        self.units: i64 = 0
        self.lost: i64 = 0
        self.behind = False
        """Another line has restarted, and this one is still on the old numbers."""
        self._recent: list[bytes] = []
        self._earlier: list[bytes] = []

    def begin_again(self) -> None:
        self.next = self.floor = 0
        self.behind = False
        self._recent, self._earlier = [], []

    def remember(self, unit: bytes) -> None:
        """Old units are let go many at a time, which costs a tenth of fetching each from memory alone."""
        if len(self._recent) == _REMEMBERED:
            self._earlier, self._recent = self._recent, []
        self._recent.append(unit)

    def has_restarted(self, first: int, unit: bytes) -> bool:
        """Judge a unit whose number this line has already passed."""
        if not unit[2]:
            return first < self.floor
        lowest = self.next
        for earlier in chain(reversed(self._recent), reversed(self._earlier)):
            _, count, _, start = UNIT_HEADER.unpack_from(earlier)
            if start <= first < start + count:
                return _differ(unit, earlier, first - start)
            lowest = min(lowest, start)
        if first < self.floor:
            return True
        return first < lowest and (len(self._recent) + len(self._earlier) > _JUST_JOINED or lowest - first > _NEARBY)


def _differ(unit: bytes, earlier: bytes, skip: int) -> bool:
    """Whether two units say different things under the same numbers, however each is cut."""
    try:
        pairs = zip(messages_in(unit), islice(messages_in(earlier), skip, None), strict=False)
        return any(one != other for one, other in pairs)
    except MalformedError:
        return False
