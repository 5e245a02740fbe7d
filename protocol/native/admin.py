"""The messages that the Basic and Enhanced gateways share (6.4, 6.9)."""

from typing import Annotated

from protocol.layout import Int32, UInt8
from protocol.model.secret import Secret
from protocol.native.fields import Byte, ClientOrderId, OrderId, TransactTime
from protocol.native.framing import Message, alpha, password


class Logon(Message, kind=b"A"):
    """6.4.1. The version chooses the Execution Report's layout; zero means 2."""

    comp_id: Annotated[str, alpha(6)]
    password: Annotated[Secret, password(25)]
    new_password: Annotated[Secret, password(25)]
    protocol_version: Int32 = 2


class LogonResponse(Message, kind=b"B"):
    """6.4.2. The expiry is in days, and means nothing when negative."""

    reject_code: Int32 = 0
    password_expiry: Int32 = -1


class Logout(Message, kind=b"5"):
    """6.4.3"""

    reason: Annotated[str, alpha(20)] = ""


class Heartbeat(Message, kind=b"0"):
    """6.4.4"""


class Reject(Message, kind=b"3"):
    """6.4.5"""

    reject_code: Int32
    reject_reason: Annotated[str, alpha(30)] = ""
    message_type: Byte = ""
    client_order_id: ClientOrderId = ""


class MissedMessageRequest(Message, kind=b"M"):
    """6.4.6. Asks one partition for everything from a sequence number on."""

    partition_id: UInt8
    sequence_number: Int32


class MissedMessageRequestAck(Message, kind=b"N"):
    """6.4.7"""

    status: UInt8


class TransmissionComplete(Message, kind=b"P"):
    """6.4.8"""

    status: UInt8


class SystemStatus(Message, kind=b"n"):
    """6.4.9"""

    partition_id: UInt8
    status: UInt8


class Sequenced(Message):
    """What a partition numbers, and the recovery channel can therefore send again (4.5.2)."""

    partition_id: UInt8
    sequence_number: Int32


class News(Sequenced, kind=b"Z"):
    """6.9.1. The time is UTC, as YYYYMMDD-HH:MM:SS.uuuuuu."""

    orig_time: Annotated[str, alpha(24)]
    urgency: Byte = "0"
    headline: Annotated[str, alpha(100)]
    text: Annotated[str, alpha(750)] = ""
    instruments: Annotated[str, alpha(100)] = ""
    underlying_instruments: Annotated[str, alpha(100)] = ""
    firm_list: Annotated[str, alpha(54)] = ""
    user_list: Annotated[str, alpha(54)] = ""


class BusinessReject(Sequenced, kind=b"j"):
    """6.9.2"""

    reject_code: Int32
    client_order_id: ClientOrderId = ""
    order_id: OrderId = ""
    transact_time: TransactTime


RECORDS = (
    Logon,
    LogonResponse,
    Logout,
    Heartbeat,
    Reject,
    MissedMessageRequest,
    MissedMessageRequestAck,
    TransmissionComplete,
    SystemStatus,
    News,
    BusinessReject,
)
