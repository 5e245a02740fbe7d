"""A payload is a size and a stream; it reads the same in any slices; and a bad one is only ever malformed."""

import random
import tracemalloc
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from protocol.layout import MalformedError
from protocol.nutron.compression import LARGEST, Decompression, compress, decompress

RECORDS = b"".join(f"WMAZ MAR27 {3500 + row * row % 97}".encode().ljust(38, b"\0") for row in range(40))
PACKED = compress(RECORDS)


def claiming(size, stream):
    return size.to_bytes(4, "little") + stream


def test_we_send_the_plain_size_and_then_the_stream():
    assert compress(b"A") == bytes.fromhex("01000000 e680")


@given(st.binary(max_size=200), st.sampled_from([b"", b"!HZL"]))
def test_a_payload_reads_back_with_or_without_the_signature(plain, signature):
    assert decompress(signature + compress(plain)) == plain


@pytest.mark.parametrize("packed", [b"", bytes(4), b"!HZL" + bytes(4), compress(b"")])
def test_an_empty_payload_and_a_size_of_zero_are_both_empty(packed):
    assert decompress(packed) == b""
    assert Decompression(packed).step(1) == b""


def test_padding_after_the_stream_is_ignored():
    assert decompress(PACKED + bytes(3)) == RECORDS


def test_the_size_is_known_before_any_step():
    assert Decompression(PACKED).size == len(RECORDS)


@pytest.mark.parametrize("budget", [0, 1, 7, 60, 500, len(RECORDS)])
def test_slices_give_the_same_as_one_go(budget):
    decompression = Decompression(PACKED)
    results = (decompression.step(budget) for _ in RECORDS)
    assert next(plain for plain in results if plain is not None) == RECORDS


def test_a_step_overruns_its_budget_by_less_than_one_copy():
    decompression = Decompression(compress(bytes(100_000)))
    steps = 1
    while decompression.step(1000) is None:
        steps += 1
    assert 100_000 / 1060 <= steps <= 100


def test_decompressions_in_progress_do_not_disturb_each_other():
    download = Decompression(PACKED)
    assert download.step(500) is None
    assert decompress(compress(b"a depth update")) == b"a depth update"
    assert download.step(len(RECORDS)) == RECORDS


def test_the_limit_is_inclusive():
    assert decompress(PACKED, most=1520) == RECORDS
    with pytest.raises(MalformedError, match="claims 1,520 bytes, and the limit is 1,519"):
        decompress(PACKED, most=1519)


@pytest.mark.parametrize(
    ("size", "cause"), [(LARGEST + 1, "the limit is 67,108,864"), (LARGEST, "more than a stream of 100 can hold")]
)
def test_an_absurd_size_is_refused_at_once_without_making_room_for_it(size, cause):
    tracemalloc.start()
    try:
        with pytest.raises(MalformedError, match=cause):
            Decompression(claiming(size, bytes(100)))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 1_000_000


@pytest.mark.parametrize(("packed", "cause"), [(b"\1\0", "2 of its 4"), (b"!HZL", "4 of its 8")])
def test_a_header_cut_short_is_named(packed, cause):
    with pytest.raises(MalformedError, match=f"header ends after {cause} bytes"):
        decompress(packed)


def test_a_payload_cut_off_anywhere_is_malformed():
    for length in range(1, len(PACKED)):
        with pytest.raises(MalformedError):
            decompress(PACKED[:length])


def test_a_flipped_bit_gives_the_stated_size_or_is_malformed():
    chance = random.Random(1)
    for at in range(4, len(PACKED)):
        damaged = bytearray(PACKED)
        damaged[at] ^= 1 << chance.randrange(8)
        with suppress(MalformedError):
            assert len(decompress(bytes(damaged))) == len(RECORDS)


@given(st.binary(max_size=12) | st.builds(claiming, st.integers(0, 600), st.binary(max_size=200)))
def test_any_bytes_give_the_stated_size_or_are_malformed(packed):
    with suppress(MalformedError):
        assert len(decompress(packed)) == Decompression(packed).size
