"""The LZHUF stream agrees with other encoders' output, with streams worked from the format, and with itself."""

import hashlib
import random
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocol.layout import MalformedError
from protocol.nutron.huffman import SYMBOLS, starting_tree
from protocol.nutron.lzhuf import Decoder, capacity, encode

SAMPLES = Path(__file__).parents[4] / "shared" / "data" / "lzh"

needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the samples are not in ../shared/data/lzh")

# Runs of a few short phrases, so that copies of every length turn up among the literals.
repetitive = st.lists(st.binary(min_size=1, max_size=8), min_size=1, max_size=5).flatmap(
    lambda phrases: st.lists(st.tuples(st.sampled_from(phrases), st.integers(1, 40)), max_size=30).map(
        lambda runs: b"".join(phrase * times for phrase, times in runs)
    )
)


def decode(stream, size):
    return Decoder(stream, size).step(size)


def packed(bits):
    bits = bits.replace(" ", "")
    return bytes(int(bits[at : at + 8].ljust(8, "0"), 2) for at in range(0, len(bits), 8))


def spelled(*parts):
    """A stream of symbols, given as numbers, and distances, given as bits."""
    tree = starting_tree()
    return packed("".join(part if isinstance(part, str) else "{:0{}b}".format(*tree.write(part)) for part in parts))


def copy_of(length):
    return length + 253


@needs_samples
@pytest.mark.parametrize("name", ["text-lharc113", "text-amiga122", "run-64k"])
def test_another_encoders_stream_decodes_to_its_text(name):
    plain = (SAMPLES / f"{name}.plain").read_bytes()
    assert decode((SAMPLES / f"{name}.lzhuf").read_bytes(), len(plain)) == plain


@needs_samples
def test_a_long_stream_is_followed_through_the_trees_rebuilding():
    size, digest = (SAMPLES / "long-lharc113.sha256").read_text().split()
    plain = decode((SAMPLES / "long-lharc113.lzhuf").read_bytes(), int(size))
    assert hashlib.sha256(plain).hexdigest() == digest


@needs_samples
@pytest.mark.parametrize("name", ["text-lharc113", "run-64k"])
def test_we_compress_about_as_well_as_lharc(name):
    plain = (SAMPLES / f"{name}.plain").read_bytes()
    stream = encode(plain)
    assert decode(stream, len(plain)) == plain
    assert len(stream) < 1.05 * (SAMPLES / f"{name}.lzhuf").stat().st_size


# Of 314 equal symbols, the last 198 take the eight-bit codes from 0, and the first 116 the nine-bit ones from 396.
@pytest.mark.parametrize(
    ("plain", "bits"), [(b"\0", "110001100"), (b"A", "111001101"), (b"s", "111111111"), (b"t", "00000000")]
)
def test_a_first_literal_has_the_code_of_an_even_tree(plain, bits):
    assert encode(plain) == packed(bits)
    assert decode(packed(bits), 1) == plain


def test_the_window_starts_full_of_spaces():
    assert decode(packed("10001100 000 000000"), 3) == b"   "
    assert decode(packed("11000101 11111111 111111"), 60) == b" " * 60


def test_we_never_rely_on_what_the_window_starts_with():
    assert encode(b"    ") == spelled(ord(" "), copy_of(3), "000 000000")


def test_a_copy_that_overtakes_its_start_repeats():
    stream = spelled(*b"abc", copy_of(8), "000 000010")
    assert decode(stream, 11) == b"abcabcabcab"
    assert encode(b"abcabcabcab") == stream


def test_the_longest_copy_is_preferred_to_the_nearest():
    assert encode(b"abcd-abc+abcd") == spelled(*b"abcd-", copy_of(3), "000 000100", ord("+"), copy_of(4), "000 001000")


@pytest.mark.parametrize(
    ("distance", "bits"),
    [
        (64, "000 111111"),
        (65, "0010 000000"),
        (256, "0100 111111"),
        (257, "01010 000000"),
        (768, "10001 111111"),
        (769, "100100 000000"),
        (1536, "101111 111111"),
        (1537, "1100000 000000"),
        (3072, "1110111 111111"),
        (3073, "11110000 000000"),
        (4096, "11111111 111111"),
    ],
)
def test_distances_on_either_side_of_each_change_in_code_length(distance, bits):
    before = b"xyz".ljust(distance, b".")
    assert decode(spelled(*before, copy_of(3), bits), distance + 3) == before + b"xyz"


@pytest.mark.parametrize("distance", [4095, 4096, 4097])
def test_a_repeat_at_the_edge_of_the_window_reads_back(distance):
    plain = b"maize".ljust(distance, b".") + b"maize"
    assert decode(encode(plain), len(plain)) == plain


def test_a_common_symbol_comes_to_cost_one_bit():
    tree = starting_tree()
    lengths = [tree.write(7)[1] for _ in range(SYMBOLS)]
    assert (lengths[0], lengths[-1]) == (9, 1)


def test_the_densest_stream_is_within_capacity():
    copies = 20_000
    stream = spelled(*[copy_of(60), "000 000000"] * copies)
    assert 60 * copies <= capacity(len(stream)) < 61 * copies


@given(st.binary(max_size=300) | repetitive)
@settings(max_examples=150)
def test_whatever_is_encoded_reads_back(plain):
    assert decode(encode(plain), len(plain)) == plain


@given(st.integers(0, 2**32))
@settings(max_examples=2)
def test_both_ends_rebuild_the_tree_in_step(seed):
    # Noise is nearly all literals, and the tree is first rebuilt after 32,454 symbols.
    plain = random.Random(seed).randbytes(35_000)
    assert decode(encode(plain), len(plain)) == plain


@pytest.mark.parametrize("bits", ["11100110", "10001100 00000000"], ids=["in a symbol", "in a distance"])
def test_a_stream_that_ends_early_says_how_far_it_got(bits):
    with pytest.raises(MalformedError, match="ends after 0 of its 3 bytes"):
        decode(packed(bits), 3)


def test_a_copy_past_the_stated_size_is_refused():
    with pytest.raises(MalformedError, match="runs past its stated size of 10 bytes"):
        decode(encode(b"abcabcabcab"), 10)
