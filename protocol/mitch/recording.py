"""A feed read from a capture, where nothing that is missing can be asked for. Compiled."""

from typing import Final, final

from librt.strings import read_u16_le
from mypy_extensions import i64

from protocol.mitch.framing import UNIT_HEADER
from protocol.mitch.line import Line
from protocol.mitch.picture import Picture
from protocol.mitch.stream import Stream

_PATIENCE: Final = 16 << 20
"""How many bytes may pile up behind a gap before the other line is taken to have lost it too."""

_MOST_REMARKS: Final = 10
_HEADER: Final[i64] = UNIT_HEADER.size


@final
class Recording:
    def __init__(self) -> None:
        self.remarks: list[str] = []
        self._stream = Stream(Picture(""))
        self._lines: list[Line | None] = [None] * 256

    @property
    def malformed(self) -> int:
        return self._stream.malformed

    def receive(self, unit: bytes) -> None:
        """Lines A and B are told apart by their market data groups."""
        stream, group = self._stream, unit[3] if len(unit) > 3 else 0
        line = self._lines[group]
        if line is None:
            line = self._lines[group] = stream.add_line()
        stream.receive(line, unit)
        self._catch_up()
        while stream.held_bytes > _PATIENCE:
            self._skip()

    def receive_all(self, units: bytes) -> int:
        """Units that follow one another. Gives how many bytes it took, stopping at one that is cut off or absurd."""
        at, size = i64(0), i64(len(units))
        while at + _HEADER <= size:
            length = i64(read_u16_le(units, at))
            if length < _HEADER or at + length > size:
                break
            self.receive(units[at : at + length])
            at += length
        return at

    def finish(self) -> Picture:
        while self._stream.highest and self._stream.books.lag.gap:
            self._skip()
        while self._stream.books.lag.yesterday:
            self._stream.books.turn_some()
        return self._stream.picture

    def _catch_up(self) -> None:
        while self._stream.busy:
            self._stream.catch_up()

    def _skip(self) -> None:
        lacking = self._stream.skip_gap()
        self._catch_up()
        if len(self.remarks) < _MOST_REMARKS:
            self.remarks.append(
                f"The capture lacks messages {lacking.start} to {lacking.stop - 1}, so books are stale."
            )
