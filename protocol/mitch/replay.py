"""The errand that asks the replay channel for what both lines lost (7.1.1)."""

from protocol.mitch import admin
from protocol.mitch.framing import messages_in
from protocol.mitch.slices import SLICE, Work
from protocol.mitch.stream import Stream
from protocol.mitch.visit import RefusedError

CACHE = 250_000
_MOST_IN_A_REQUEST = 0xFFFF
_REFUSALS = {
    "D": "today's requests are spent",
    "I": "the market data group is wrong; check `group` in the settings",
    "O": "the messages are no longer held",
    "U": "replay is unavailable",
    "c": "too many requests are waiting",
}


class Replay:
    quota = "replay"

    def __init__(self, stream: Stream, group: str) -> None:
        self.answered = False
        self._stream = stream
        self._group = group
        self._restarts = stream.restarts
        self._end = 0

    def next_request(self) -> admin.ReplayRequest | None:
        self.answered = False
        if self._end or self._stream.restarts != self._restarts:
            return None
        missing = self._stream.missing()[:_MOST_IN_A_REQUEST]
        if not missing:
            return None
        self._end = missing.stop
        return admin.ReplayRequest(market_data_group=self._group, first_message=missing.start, count=len(missing))

    def take(self, sequence: int, unit: bytes) -> Work:
        if self._stream.restarts != self._restarts:
            self.answered = True
            return
        if not sequence:
            raw = next(messages_in(unit))
            if raw[2] == admin.ReplayResponse.kind:
                status = admin.ReplayResponse.decode(raw).status
                if status != admin.ACCEPTED:
                    raise RefusedError(f"a replay: {_REFUSALS.get(status, 'it gave no reason')}")
            return
        self._stream.offer(sequence, unit)
        end = sequence + unit[2]
        while self._stream.busy and self._stream.next < end:
            yield SLICE
        self.answered = end >= self._end
        if self.answered and self._stream.next < self._end and self._stream.restarts == self._restarts:
            raise RefusedError("a replay: what it sent does not fill the gap")
        yield 1 + unit[2] // 4
