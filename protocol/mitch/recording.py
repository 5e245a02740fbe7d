"""A feed read from a capture, where nothing that is missing can be asked for."""

from protocol.mitch.line import Line
from protocol.mitch.picture import Picture
from protocol.mitch.stream import Stream

_PATIENCE = 16 << 20
"""How many bytes may pile up behind a gap before the other line is taken to have lost it too."""

_MOST_REMARKS = 10


class Recording:
    def __init__(self) -> None:
        self.remarks: list[str] = []
        self._stream = Stream(Picture(""))
        self._lines: dict[bytes, Line] = {}

    @property
    def malformed(self) -> int:
        return self._stream.malformed

    def receive(self, unit: bytes) -> None:
        """Lines A and B are told apart by their market data groups."""
        stream = self._stream
        line = self._lines.get(unit[3:4])
        if line is None:
            line = self._lines[unit[3:4]] = stream.add_line()
        stream.receive(line, unit)
        while stream.held_bytes > _PATIENCE:
            self._skip()

    def finish(self) -> Picture:
        while self._stream.highest and self._stream.books.lag.gap:
            self._skip()
        return self._stream.picture

    def _skip(self) -> None:
        lacking = self._stream.skip_gap()
        if len(self.remarks) < _MOST_REMARKS:
            self.remarks.append(
                f"The capture lacks messages {lacking.start} to {lacking.stop - 1}, so books are stale."
            )
