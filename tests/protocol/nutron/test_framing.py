"""NUTRON's transport and message headers (4.5)."""

from datetime import time

import pytest

from protocol.layout import DoesNotFitError, MalformedError
from protocol.nutron.framing import Frames, Header, frame, raw_frame, split
from protocol.nutron.inputs.requests import CloseOutSubscription

# The examples of table 1.2, with message 142.
HEADER = Header(
    sequence_number=123,
    user_code="ABMN",
    user_dealer="JOE",
    user_number=66,
    market_number=2,
    time=time(11, 56, 55),
    message_type=142,
    member_code="ABMN",
    dealer_code="JOE",
)
FRAME = b"\xff\x24\0\x24" + b"\x7b\0\0\0\x04ABMN\0\x03JOE\x42\0\0\0\x02\x0b\x38\x37\0\x8e\x04ABMN\0\x03JOE" + b"\x01\0"


def test_a_frame_is_two_headers_and_a_body():
    assert frame(HEADER, CloseOutSubscription(index_prices=True)) == FRAME
    assert split(FRAME) == (HEADER, b"\x01\0")


def test_a_frame_takes_its_type_from_its_body():
    assert split(frame(Header(message_type=4), CloseOutSubscription()))[0].message_type == 142


def test_the_check_byte_is_the_two_length_bytes_exclusive_ored():
    assert raw_frame(HEADER, bytes(821))[:4] == b"\xff\x57\x03\x54"


def test_a_body_over_the_limit_is_not_sent():
    assert len(raw_frame(HEADER, bytes(5466))) == 5504
    with pytest.raises(DoesNotFitError, match="room for 5466"):
        raw_frame(HEADER, bytes(5467))


def test_a_read_may_end_anywhere():
    stream = FRAME * 2
    for at in range(len(stream)):
        frames = Frames()
        assert [*frames.feed(stream[:at]), *frames.feed(stream[at:])] == [FRAME, FRAME]
        assert not frames.unread


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (b"\x02", "a frame starts with 0x02 where 0xff belongs"),
        (b"\xff\x57\x03\x55", "a frame's check byte is 0x55 where 0x54 belongs"),
        (b"\xff\x21\0\x21", "a frame has a length of 33, and its header alone needs 34"),
    ],
)
def test_damage_is_named_at_once_after_the_frames_before_it(damage, cause):
    frames = Frames().feed(FRAME + damage)
    assert next(frames) == FRAME
    with pytest.raises(MalformedError, match=cause):
        next(frames)
