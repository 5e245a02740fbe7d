"""Whatever NUTRON bytes arrive, in whatever pieces, are read or called malformed, in bounded memory."""

import json
import random
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocol.layout import MalformedError
from protocol.nutron.catalogue import DATA_SETS, INPUTS, OUTPUTS
from protocol.nutron.chunks import Reassembly, displays_in
from protocol.nutron.contracts import read_contract
from protocol.nutron.framing import Frames, Header, raw_frame, split
from protocol.nutron.outputs import DailyTrend, Display, DisplayUpdate, Download, Update

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)

LAYOUTS = [*INPUTS.values(), *OUTPUTS.values(), *DATA_SETS.values(), Header, Display, DailyTrend]


def no_floats(text):
    raise AssertionError(f"{text} is a float")


def read_if_possible(layout, raw):
    try:
        record = layout.decode(raw)
    except MalformedError:
        return None
    json.loads(json.dumps(record.as_json()), parse_float=no_floats, parse_constant=no_floats)
    return record


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.__name__)
def test_every_layout_survives_cut_off_oversized_and_random_bytes(layout):
    noise, size = random.Random(layout.__name__), layout.size()
    for length in range(size):
        with pytest.raises(MalformedError):
            layout.decode(bytes(length))
    for length in (size, size + 1, 65_535):
        read_if_possible(layout, noise.randbytes(length))
        read_if_possible(layout, b"\xff" * length)
    # Noise all through seldom gets past the first string, so damage is also done a few bytes at a time.
    for _ in range(50):
        raw = bytearray(size + 16)
        for _ in range(4):
            at = noise.randrange(size + 8)
            raw[at : at + 8] = noise.randbytes(8)
        if (record := read_if_possible(layout, bytes(raw))) is not None:
            assert layout.decode(record.encode()) == record


@seeded
@given(st.sampled_from(LAYOUTS), st.integers(0, 900), st.binary(max_size=60))
def test_any_bytes_anywhere_in_any_layout_are_read_or_malformed(layout, at, damage):
    read_if_possible(layout, (bytes(at % (layout.size() + 1)) + damage).ljust(layout.size(), b"\0"))


@seeded
@given(st.lists(st.binary(max_size=300), max_size=6), st.integers(1, 400), st.binary(max_size=60))
def test_whole_frames_come_out_however_they_are_cut_and_whatever_follows(bodies, step, rubbish):
    sent = [raw_frame(Header(), body) for body in bodies]
    stream, frames, received = b"".join(sent) + rubbish, Frames(), []
    with suppress(MalformedError):
        for at in range(0, len(stream), step):
            for frame in frames.feed(stream[at : at + step]):
                received.append(frame)
                split(frame)
    assert received[: len(sent)] == sent


def test_the_framer_never_holds_more_than_one_frame():
    stream, frames = (b"\xff\xff\xff\0" + bytes(65_535)) * 4, Frames()
    for at in range(0, len(stream), 10_000):
        list(frames.feed(stream[at : at + 10_000]))
        assert len(frames.unread) < 4 + 65_535


@seeded
@given(st.lists(st.tuples(st.sampled_from([Download, Update, DisplayUpdate]), st.binary(max_size=80)), max_size=30))
def test_reassembly_never_holds_or_gives_more_than_its_limit(messages):
    reassembly = Reassembly(most=100)
    for layout, body in messages:
        with suppress(MalformedError):
            assert len(reassembly.add(layout.decode(body)) or b"") <= 100
        assert 0 <= reassembly.held <= 100


@seeded
@given(st.integers(0, 400), st.binary(max_size=200))
def test_any_display_payload_is_read_or_malformed(zeros, rest):
    with suppress(MalformedError):
        list(displays_in(bytes(zeros) + rest))


@seeded
@given(st.sampled_from(["", "FK7", "YK721 ALSI", "ZZ6", "XZ6Z6 ALSI", "B00"]), st.text(max_size=12))
def test_any_name_is_read_or_malformed(start, rest):
    with suppress(MalformedError):
        read_contract(start + rest)
