"""One real-time line, A or B: tells a repeat or a straggler from a restart of the sequence (7.2.2)."""

from collections import deque
from itertools import islice

from protocol.layout import MalformedError
from protocol.mitch.framing import UNIT_HEADER, messages_in

_REMEMBERED = 4096
_JUST_JOINED = 8
_NEARBY = 64


class Line:
    def __init__(self) -> None:
        self.next = 0
        """One more than the highest number heard on this line."""
        self.floor = 0
        """A number that this line passed too long ago for anything below it to be a straggler."""
        self.units = 0
        self.lost = 0
        self.behind = False
        """Another line has restarted, and this one is still on the old numbers."""
        self.recent: deque[bytes] = deque(maxlen=_REMEMBERED)

    def begin_again(self) -> None:
        self.next = self.floor = 0
        self.behind = False
        self.recent.clear()

    def has_restarted(self, first: int, unit: bytes) -> bool:
        """Judge a unit whose number this line has already passed."""
        if not unit[2]:
            return first < self.floor
        lowest = self.next
        for earlier in reversed(self.recent):
            _, count, _, start = UNIT_HEADER.unpack_from(earlier)
            if start <= first < start + count:
                return _differ(unit, earlier, first - start)
            lowest = min(lowest, start)
        if first < self.floor:
            return True
        return first < lowest and (len(self.recent) > _JUST_JOINED or lowest - first > _NEARBY)


def _differ(unit: bytes, earlier: bytes, skip: int) -> bool:
    """Whether two units say different things under the same numbers, however each is cut."""
    try:
        pairs = zip(messages_in(unit), islice(messages_in(earlier), skip, None), strict=False)
        return any(one != other for one, other in pairs)
    except MalformedError:
        return False
