"""Messages that no exchange should send, to see what a client makes of them."""

from datetime import date
from enum import StrEnum
from typing import assert_never

from msgspec.structs import replace

from protocol.nutron.compression import LARGEST, compress
from protocol.nutron.datasets.trading import ActiveOrder
from protocol.nutron.framing import TRANSPORT_SIZE, frame, raw_frame
from protocol.nutron.inputs.requests import DOWNLOAD
from protocol.nutron.outputs import Download, Notice, ServerHeartbeat
from protocol.venue.nutron.session import Session

_UNKNOWN_TYPE = 222
_UNKNOWN_ERROR = 7777
_SIZE_BYTES = 4


class Garbage(StrEnum):
    CHECK_BYTE = "check-byte"
    RAGGED_DOWNLOAD = "ragged-download"
    BROKEN_STREAM = "broken-stream"
    OVERSIZED_STREAM = "oversized-stream"
    UNKNOWN_TYPE = "unknown-type"
    UNKNOWN_ERROR = "unknown-error"


def send(session: Session, garbage: Garbage, today: date) -> None:
    """The three bad payloads come as downloads of data set 5, where believing one would lose orders."""
    download = Download(data_type=DOWNLOAD + ActiveOrder.kind, download_date=today)
    row = bytes(range(ActiveOrder.size()))
    match garbage:
        case Garbage.CHECK_BYTE:
            spoiled = bytearray(frame(session.header(), ServerHeartbeat()))
            spoiled[TRANSPORT_SIZE - 1] ^= 0xFF
            session.write(bytes(spoiled))
        case Garbage.RAGGED_DOWNLOAD:
            session.send_pieces(download, compress(row[:-1]))
        case Garbage.BROKEN_STREAM:
            session.send_pieces(download, compress(row)[: len(row) // 2])
        case Garbage.OVERSIZED_STREAM:
            session.send_pieces(download, (LARGEST + 1).to_bytes(_SIZE_BYTES, "little") + compress(row)[_SIZE_BYTES:])
        case Garbage.UNKNOWN_TYPE:
            session.write(raw_frame(replace(session.header(), message_type=_UNKNOWN_TYPE), row))
        case Garbage.UNKNOWN_ERROR:
            session.send(Notice(number=_UNKNOWN_ERROR, is_error=True, text="An error that no list has"))
        case _:
            assert_never(garbage)
