"""The LZHUF stream (LHA's `-lh1-`), both ways: literals, and copies from the last 4,096 bytes.

A symbol below 256 is a literal. Any other is the length of a copy, and is followed by the copy's distance in a
fixed code. Bits fill each byte from the top. Nothing marks the end, so the reader must be told the plain size.
"""

from collections.abc import Iterator
from itertools import chain, product
from typing import Final

from protocol.layout import MalformedError
from protocol.nutron.huffman import starting_tree

_WINDOW: Final = 4096
_SHORTEST_COPY: Final = 3
_LONGEST_COPY: Final = 60
_LITERALS: Final = 256
_COPY_BIAS: Final = _LITERALS - _SHORTEST_COPY

# The top six bits of `distance - 1` have a canonical prefix code, with this many codes of each length.
_PREFIXES_OF_LENGTH: Final = {3: 1, 4: 3, 5: 8, 6: 12, 7: 24, 8: 16}
_LOW_BITS: Final = 6


def _distance_codes() -> list[tuple[int, int]]:
    """The code, and its length in bits, of every distance from the nearest to the furthest."""
    codes: list[tuple[int, int]] = []
    first = 0
    for length, count in _PREFIXES_OF_LENGTH.items():
        # The low bits follow as they are, so consecutive prefixes make one run of consecutive codes.
        codes += [(code, length + _LOW_BITS) for code in range(first << _LOW_BITS, (first + count) << _LOW_BITS)]
        first = (first + count) << 1
    return codes


def _distances(codes: list[tuple[int, int]]) -> list[int]:
    """Each distance, at its code with a 1 put in front to show the length. Zero wherever a code is unfinished."""
    distances = [0] * (2 << codes[-1][1])
    for distance, (code, length) in enumerate(codes, 1):
        distances[1 << length | code] = distance
    return distances


_DISTANCE_CODES: Final = _distance_codes()
_DISTANCES: Final = _distances(_DISTANCE_CODES)
_BITS_OF_BYTE: Final = list(product((0, 1), repeat=8))


def capacity(length: int) -> int:
    """The most that a stream of `length` bytes can hold: all longest copies, each a one-bit symbol and close by."""
    return 8 * length * _LONGEST_COPY // (1 + _DISTANCE_CODES[0][1])


def encode(plain: bytes) -> bytes:
    """The stream for `plain`, taking the longest copy at each point."""
    tree = starting_tree()
    stream = bytearray()
    pending = pending_bits = at = 0
    while at < len(plain):
        distance, length = _longest_copy(plain, at)
        code, bits = tree.write(length + _COPY_BIAS if distance else plain[at])
        pending = pending << bits | code
        pending_bits += bits
        if distance:
            code, bits = _DISTANCE_CODES[distance - 1]
            pending = pending << bits | code
            pending_bits += bits
        while pending_bits >= 8:
            pending_bits -= 8
            stream.append(pending >> pending_bits)
            pending &= (1 << pending_bits) - 1
        at += length
    if pending_bits:
        stream.append(pending << (8 - pending_bits))
    return bytes(stream)


def _longest_copy(plain: bytes, at: int) -> tuple[int, int]:
    """The distance and length of the nearest longest copy for the bytes from `at`; (0, 1) calls for a literal.

    The spaces that the window starts with are never copied, so a reader that starts with others still agrees.
    """
    ahead = plain[at : at + _LONGEST_COPY]
    room = len(ahead)
    oldest = at - _WINDOW if at > _WINDOW else 0
    source, length, wanted = at, 1, _SHORTEST_COPY
    while wanted <= room:
        # A longer match can only start further back than the last, though it may run on into `ahead` itself.
        found = plain.rfind(ahead[:wanted], oldest, source + wanted - 1)
        if found < 0:
            break
        # The highest bit that differs lies in the first byte that differs.
        difference = int.from_bytes(ahead) ^ int.from_bytes(plain[found : found + room])
        source, length = found, room - (difference.bit_length() + 7) // 8
        wanted = length + 1
    return at - source, length


class Decoder:
    """Reads `size` plain bytes out of a stream, as many at a time as the caller can spare."""

    __slots__ = ("_bits", "_history", "_size", "_tree")

    def __init__(self, stream: bytes, size: int) -> None:
        self._size = size
        self._tree = starting_tree()
        # Lazy, so that a large stream costs nothing until it is read; and it keeps the place between calls.
        self._bits: Iterator[int] = chain.from_iterable(map(_BITS_OF_BYTE.__getitem__, stream))
        self._history = bytearray(b" " * _WINDOW)

    def step(self, budget: int) -> bytes | None:
        """Decode `budget` more bytes and the rest of any copy begun. The whole text once it is complete."""
        try:
            self._decode_to(min(self._decoded() + budget, self._size))
        except EOFError:
            raise MalformedError(f"the LZH stream ends after {self._decoded():,} of its {self._size:,} bytes") from None
        if self._decoded() > self._size:
            raise MalformedError(f"the LZH stream runs past its stated size of {self._size:,} bytes")
        return bytes(memoryview(self._history)[_WINDOW:]) if self._decoded() == self._size else None

    def _decoded(self) -> int:
        return len(self._history) - _WINDOW

    def _decode_to(self, goal: int) -> None:
        tree, bits, history = self._tree, self._bits, self._history
        at, end = len(history), _WINDOW + goal
        while at < end:
            symbol = tree.read(bits)
            if symbol < _LITERALS:
                history.append(symbol)
                at += 1
                continue
            length = symbol - _COPY_BIAS
            distance = _read_distance(bits)
            source = at - distance
            if length <= distance:
                history += history[source : source + length]
            else:  # The copy overtakes its own start, so it repeats.
                history += (history[source:] * (length // distance + 1))[:length]
            at += length


def _read_distance(bits: Iterator[int]) -> int:
    code = 1
    for bit in bits:
        code += code + bit
        if distance := _DISTANCES[code]:
            return distance
    raise EOFError
