"""Large payloads: cutting one into pieces, joining the pieces, and reading the records inside (4.7).

A payload is compressed before it is cut, so what is cut and joined here is always compressed.
"""

from collections.abc import Iterator
from typing import TypeVar

from msgspec.structs import replace

from protocol.layout import MalformedError
from protocol.nutron.body import Body
from protocol.nutron.outputs import DataPiece, DepthRow, Display, DisplayUpdate

PIECE_SIZE = 5000
MOST_HELD = 16 * 1024 * 1024
"""Compressed bytes of unfinished series, all told."""
MOST_SERIES = 256

_Piece = TypeVar("_Piece", bound=DataPiece | DisplayUpdate)
_Row = TypeVar("_Row", bound=Body)


def cut(sub_header: _Piece, packed: bytes) -> list[_Piece]:
    """The messages that carry a payload, each with this sub-header. There is always at least one."""
    starts = range(0, len(packed) or 1, PIECE_SIZE)
    return [replace(sub_header, last_piece=at == starts[-1], data=packed[at : at + PIECE_SIZE]) for at in starts]


class Reassembly:
    """Joins the pieces that arrive on one connection.

    The API does not say whether series interleave, so each message type and data set is kept apart.
    """

    def __init__(self, most: int = MOST_HELD) -> None:
        self._most = most
        self._series: dict[tuple[int, int], bytearray] = {}
        self.held = 0

    @property
    def unfinished(self) -> list[tuple[int, int]]:
        """The message type and data type (0 for depth) of each series that awaits its last piece."""
        return list(self._series)

    def forget(self, *kinds: int) -> None:
        for key in [key for key in self._series if key[0] in kinds]:
            self.held -= len(self._series.pop(key))

    def add(self, piece: DataPiece | DisplayUpdate) -> bytes | None:
        """The whole payload, once this is its last piece. A series that breaks a limit is forgotten."""
        key = piece.kind, piece.data_type if isinstance(piece, DataPiece) else 0
        series = self._series.pop(key, bytearray())
        self.held -= len(series)
        if self.held + len(series) + len(piece.data) > self._most:
            raise MalformedError(f"the pieces of a message come to more than the limit of {self._most} bytes")
        series += piece.data
        if piece.last_piece:
            return bytes(series)
        if len(self._series) >= MOST_SERIES:
            raise MalformedError(f"more than {MOST_SERIES} messages are waiting for their last piece")
        self._series[key] = series
        self.held += len(series)
        return None


def records_in(data_set: type[_Row], plain: bytes) -> Iterator[_Row]:
    """The rows of a decompressed download. Its length is checked at once; each row is read when it is asked for."""
    size = data_set.size()
    if len(plain) % size:
        raise MalformedError(
            f"a download of data set {data_set.kind} ({data_set.__name__}) has {len(plain)} bytes, "
            f"which does not divide into records of {size}"
        )
    return (data_set.decode(plain[at : at + size]) for at in range(0, len(plain), size))


def record_in(data_set: type[_Row], plain: bytes) -> _Row:
    """The one row of a decompressed update (6.5)."""
    if len(plain) != data_set.size():
        raise MalformedError(
            f"an update to data set {data_set.kind} ({data_set.__name__}) has {len(plain)} bytes, "
            f"where one record has {data_set.size()}"
        )
    return data_set.decode(plain)


def displays_in(plain: bytes) -> Iterator[Display]:
    """The books in a decompressed display update. 4.8 hints that a subscription's answer may hold several."""
    at, longest = 0, Display.size() + Display.DEEPEST * DepthRow.size()
    while at < len(plain):
        display = Display.decode(plain[at : at + longest])
        at += Display.size() + len(display.depth) * DepthRow.size()
        yield display
