"""The administrative messages of the replay and recovery channels (8.7, 8.8).

The ninth, Heartbeat, is a unit with no messages: see `framing.pack_unit`.
"""

from enum import IntEnum
from typing import Annotated

from protocol.layout import Filler, UInt8, UInt16, UInt32
from protocol.mitch.framing import Message, alpha, password
from protocol.model.secret import Secret

ACCEPTED = "A"
NO_INSTRUMENT = 0x20202020
"""An unused Instrument ID is four spaces (8.7.3)."""


class SnapshotType(IntEnum):
    ORDER_BOOK = 0
    INSTRUMENT_STATUS = 1
    INSTRUMENT = 2
    TRADES = 3
    STATISTICS = 4
    NEWS = 5
    TOP_OF_BOOK = 8


class LoginRequest(Message, kind=b"\x01"):
    """8.7.1"""

    username: Annotated[str, alpha(6)]
    password: Annotated[Secret, password(10)]


class ReplayRequest(Message, kind=b"\x03"):
    """8.7.2"""

    market_data_group: Annotated[str, alpha(1)]
    first_message: UInt32
    count: UInt16


class SnapshotRequest(Message, kind=b"\x81"):
    """8.7.3. Sub Book is a bit field, in which 1 is the regular book."""

    sequence_number: UInt32 = 0
    segment: Annotated[str, alpha(6)] = ""
    instrument_id: UInt32 = NO_INSTRUMENT
    reserved: Annotated[None, Filler(2)] = None
    sub_book: UInt8 = 1
    snapshot_type: UInt8
    recover_from_time: Annotated[str, alpha(8)] = ""
    request_id: UInt32 = 0


class LogoutRequest(Message, kind=b"\x05"):
    """8.7.4"""


class LoginResponse(Message, kind=b"\x02"):
    """8.8.2"""

    status: Annotated[str, alpha(1)]


class ReplayResponse(Message, kind=b"\x04"):
    """8.8.3"""

    market_data_group: Annotated[str, alpha(1)]
    first_message: UInt32
    count: UInt16
    status: Annotated[str, alpha(1)]


class SnapshotResponse(Message, kind=b"\x82"):
    """8.8.4"""

    sequence_number: UInt32 = 0
    order_count: UInt32 = 0
    status: Annotated[str, alpha(1)]
    snapshot_type: UInt8
    request_id: UInt32 = 0


class SnapshotComplete(Message, kind=b"\x83"):
    """8.8.5. Version 4.07 may end after the trading status."""

    sequence_number: UInt32 = 0
    segment: Annotated[str, alpha(6)] = ""
    instrument_id: UInt32 = NO_INSTRUMENT
    reserved: Annotated[None, Filler(2)] = None
    sub_book: UInt8 = 0
    trading_status: Annotated[str, alpha(1)] = ""
    snapshot_type: UInt8 | None = None
    request_id: UInt32 | None = None
