"""Whatever arrives, in whatever pieces, is read or called malformed; and whatever is written reads back."""

import json
import random
import string
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import cycle
from typing import get_args, get_type_hints

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocol.layout import Filler, MalformedError, Password, Text, layout_of
from protocol.mitch import messages as mitch
from protocol.mitch.framing import Units, messages_in, pack_unit
from protocol.model.secret import Secret
from protocol.native import basic as native
from protocol.native.framing import Frames

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)

every_record = pytest.mark.parametrize(
    ("catalogue", "record"),
    [
        pytest.param(catalogue, record, id=f"{name}-{record.__name__}")
        for name, catalogue in (("mitch", mitch.CATALOGUE), ("native", native.CATALOGUE))
        for record in catalogue.records
    ],
)


def unit_around(body):
    return (8 + len(body)).to_bytes(2, "little") + b"\x011\x01\0\0\0" + body


def frame_around(body):
    return b"\x02" + (1 + len(body)).to_bytes(2, "little") + b"?" + body


both_framers = pytest.mark.parametrize(
    ("framer", "around"), [(Units, unit_around), (Frames, frame_around)], ids=["mitch", "native"]
)
bodies = st.lists(st.binary(max_size=300), max_size=6)
piece_sizes = st.lists(st.integers(1, 400), min_size=1, max_size=5)


def values_of(wire, hint):
    """Everything that a field can carry."""
    if isinstance(wire, Filler):
        return st.none()
    if isinstance(wire, Text):
        text = st.text(string.printable, max_size=wire.size).map(str.rstrip)
        return text.map(Secret) if isinstance(wire, Password) else text
    if hint == mitch.Digit:
        return st.integers(0, 9)
    if datetime in get_args(hint):
        epoch = datetime(1970, 1, 1, tzinfo=UTC)
        return st.integers(0, 2**32 * 10**6 - 1).map(lambda count: epoch + timedelta(microseconds=count))
    span = 256**wire.size
    return st.integers(-span // 2, span // 2 - 1) if wire.format.islower() else st.integers(0, span - 1)


def instances_of(record):
    """With a tail of any length."""
    layout, hints = layout_of(record), get_type_hints(record, include_extras=True)
    values = {field.name: values_of(field.wire, hints[field.name]) for field in layout.fields}
    sizes = [layout.shortest, *(field.end for field in layout.fields if field.in_tail)]
    return st.one_of(
        st.builds(record, **{field.name: values[field.name] for field in layout.fields if field.end <= size})
        for size in sizes
    )


def cut(framer, stream, sizes):
    """The frames of a stream that comes in pieces of these sizes, and any complaint that ended it."""
    frames, at, pieces = [], 0, cycle(sizes)
    while at < len(stream):
        piece = stream[at : at + next(pieces)]
        at += len(piece)
        try:
            frames.extend(framer.feed(piece))
        except MalformedError as error:
            return frames, str(error)
        assert len(framer.unread) == at - sum(map(len, frames)) < 3 + 0xFFFF
    return frames, None


@every_record
def test_every_record_reads_back_as_it_was_written(catalogue, record):
    @settings(seeded, max_examples=12)
    @given(instances_of(record))
    def check(written):
        assert catalogue.decode(record.kind, written.encode()) == written

    check()


@every_record
def test_any_bytes_of_any_length_are_a_record_or_too_short(catalogue, record):
    layout, noise = layout_of(record), random.Random(record.kind).randbytes(0xFFFF)
    for size in range(layout.shortest):
        with pytest.raises(MalformedError):
            record.decode(noise[:size])
    for size in (*range(layout.shortest, layout.longest + 2), 0xFFFF):
        for message in (noise[-size:], bytes(size), b"\xff" * size):
            read = catalogue.decode(record.kind, message)
            assert read.kind == record.kind
            assert json.loads(json.dumps(read.as_json())) == read.as_json()


@pytest.mark.parametrize("catalogue", [mitch.CATALOGUE, native.CATALOGUE], ids=["mitch", "native"])
@seeded
@given(message=st.binary(max_size=500))
def test_no_type_byte_makes_a_catalogue_raise_anything_else(catalogue, message):
    for kind in range(256):
        with suppress(MalformedError):
            read = catalogue.decode(kind, message)
            assert read is None or read.kind == kind


@both_framers
@seeded
@given(bodies=bodies, sizes=piece_sizes)
def test_frames_come_out_whole_however_they_arrive(framer, around, bodies, sizes):
    frames = [around(body) for body in bodies]
    assert cut(framer(), b"".join(frames), sizes) == (frames, None)


@both_framers
def test_a_frame_that_is_cut_off_anywhere_is_held_until_the_rest_comes(framer, around):
    first, second = around(b"first"), around(b"second")
    for at in range(len(second)):
        cutter = framer()
        assert list(cutter.feed(first + second[:at])) == [first]
        assert list(cutter.feed(second[at:])) == [second]


@both_framers
@seeded
@given(bodies=bodies, noise=st.binary(max_size=300), sizes=piece_sizes)
def test_noise_has_the_same_outcome_however_it_arrives(framer, around, bodies, noise, sizes):
    good = [around(body) for body in bodies]
    stream = b"".join(good) + noise
    frames, complaint = cut(framer(), stream, sizes)
    assert frames[: len(good)] == good
    assert stream.startswith(b"".join(frames))
    assert (frames, complaint) == cut(framer(), stream, [len(stream)])


@pytest.mark.parametrize(
    ("framer", "longest"),
    [(Units, unit_around(bytes(0xFFFF - 8))), (Frames, frame_around(bytes(0xFFFF - 1)))],
    ids=["mitch", "native"],
)
def test_a_flood_of_the_longest_frames_does_not_grow_the_buffer(framer, longest):
    assert cut(framer(), longest * 20, [1460, 100_000]) == ([longest] * 20, None)


@pytest.mark.parametrize(
    ("framer", "stream", "complaint"),
    [
        (Units, b"\0\0", "a unit claims 0 bytes, fewer than its own header"),
        (Units, b"\7\0", "a unit claims 7 bytes, fewer than its own header"),
        (Frames, b"\x02\0\0", "a frame has a length of zero"),
        (Frames, b"G", "a frame starts with 0x47 where 0x02 belongs"),
    ],
)
def test_an_impossible_header_is_malformed_at_once(framer, stream, complaint):
    assert cut(framer(), stream, [1]) == ([], complaint)


@seeded
@given(bodies, st.data())
def test_a_unit_that_is_cut_off_gives_its_whole_messages_and_then_is_malformed(bodies, data):
    sent = [(3 + len(body)).to_bytes(2, "little") + b"?" + body for body in bodies]
    unit = pack_unit(sent, "1", 1)
    assert list(messages_in(unit)) == sent
    size, read = data.draw(st.integers(0, len(unit) - 1)), []
    with pytest.raises(MalformedError):
        read.extend(messages_in(unit[:size]))
    assert read == [each for count, each in enumerate(sent, 1) if 8 + len(b"".join(sent[:count])) <= size]


@seeded
@given(st.integers(0, 255), st.lists(st.sampled_from(b"\0\0\0\1\2\3\4\7\xff"), max_size=60).map(bytes))
def test_a_unit_of_noise_gives_only_messages_that_lie_inside_it(count, payload):
    read = []
    with suppress(MalformedError):
        read.extend(messages_in(bytes([0, 0, count, 0, 0, 0, 0, 0]) + payload))
    assert len(read) <= count
    assert payload.startswith(b"".join(read))
    assert all(3 <= len(message) == int.from_bytes(message[:2], "little") for message in read)
