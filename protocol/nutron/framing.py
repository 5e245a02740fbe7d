"""How NUTRON messages are framed: a transport header with a check byte, a message header, and a body (4.5)."""

from collections.abc import Iterator

from msgspec.structs import replace

from protocol.layout import DoesNotFitError, Int32, MalformedError, UInt8
from protocol.nutron.body import Body
from protocol.nutron.fields import Dealer, Member, Time

START = 0xFF
TRANSPORT_SIZE = 4
HEADER_SIZE = 34
LONGEST_BODY = 5466


class Header(Body):
    """Table 1.2. The user is who logged in; the member and dealer are who the message acts for."""

    sequence_number: Int32 = 0
    user_code: Member = ""
    user_dealer: Dealer = ""
    user_number: Int32 = 0
    market_number: UInt8 = 0
    time: Time = None
    message_type: UInt8 = 0
    member_code: Member = ""
    dealer_code: Dealer = ""


def frame(header: Header, body: Body) -> bytes:
    """A message, ready to send. Its type is the body's, whatever the header says."""
    return raw_frame(replace(header, message_type=body.kind), body.encode())


def raw_frame(header: Header, body: bytes) -> bytes:
    if len(body) > LONGEST_BODY:
        raise DoesNotFitError(f"The message has {len(body)} bytes, and there is room for {LONGEST_BODY}.")
    high, low = divmod(HEADER_SIZE + len(body), 256)
    return bytes([START, low, high, low ^ high]) + header.encode() + body


def split(frame: bytes) -> tuple[Header, bytes]:
    """The header and the body of a whole frame."""
    end = TRANSPORT_SIZE + HEADER_SIZE
    return Header.decode(frame[TRANSPORT_SIZE:end]), frame[end:]


class Frames:
    """Cuts a byte stream into frames. It never holds more than one frame (64 KiB) between calls.

    A body over the stated limit is let through: the API does not say how a long daily trend is cut (8.6).
    """

    def __init__(self) -> None:
        self.unread = bytearray()

    def feed(self, data: bytes) -> Iterator[bytes]:
        unread = self.unread
        unread += data
        while unread:
            if unread[0] != START:
                raise MalformedError(f"a frame starts with 0x{unread[0]:02x} where 0xff belongs")
            if len(unread) < TRANSPORT_SIZE:
                return
            _, low, high, check = unread[:TRANSPORT_SIZE]
            if check != low ^ high:
                raise MalformedError(f"a frame's check byte is 0x{check:02x} where 0x{low ^ high:02x} belongs")
            length = low | high << 8
            if length < HEADER_SIZE:
                raise MalformedError(f"a frame has a length of {length}, and its header alone needs {HEADER_SIZE}")
            size = TRANSPORT_SIZE + length
            if len(unread) < size:
                return
            whole = bytes(unread[:size])
            del unread[:size]
            yield whole
