"""The LZHUF stream (LHA's `-lh1-`), both ways: literals, and copies from the last 4,096 bytes. Compiled.

A symbol below 256 is a literal. Any other is the length of a copy, and is followed by the copy's distance in a
fixed code. Bits fill each byte from the top. Nothing marks the end, so the reader must be told the plain size.
"""

from typing import Final, final

from librt.strings import BytesWriter, read_i64_be
from mypy_extensions import i64

from protocol.layout import MalformedError
from protocol.nutron.huffman import starting_tree

_WINDOW: Final = 4096
_BLANK_WINDOW: Final = b" " * _WINDOW
_SHORTEST_COPY: Final = 3
_LONGEST_COPY: Final = 60
_LITERALS: Final = 256
_COPY_BIAS: Final = _LITERALS - _SHORTEST_COPY

# The top six bits of `distance - 1` have a canonical prefix code, with this many codes of each length.
_PREFIXES_OF_LENGTH: Final = {3: 1, 4: 3, 5: 8, 6: 12, 7: 24, 8: 16}
_LOW_BITS: Final = 6
_LOW_MASK: Final = (1 << _LOW_BITS) - 1

_PREFIX_LENGTH: Final = bytes([length for length, count in _PREFIXES_OF_LENGTH.items() for _ in range(count)])
_TOP_OF_BYTE: Final = bytes([top for top, length in enumerate(_PREFIX_LENGTH) for _ in range(256 >> length)])
"""For each byte, the top bits whose prefix it begins with."""
_PREFIX: Final = bytes([_TOP_OF_BYTE.index(top) >> (8 - length) for top, length in enumerate(_PREFIX_LENGTH)])


def capacity(length: int) -> int:
    """The most that a stream of `length` bytes can hold: all longest copies, each a one-bit symbol and close by."""
    return 8 * length * _LONGEST_COPY // (1 + _PREFIX_LENGTH[0] + _LOW_BITS)


def encode(plain: bytes) -> bytes:
    """The stream for `plain`, taking the longest copy at each point."""
    tree = starting_tree()
    stream = BytesWriter()
    pending: i64 = 0
    pending_bits: i64 = 0
    at: i64 = 0
    while at < len(plain):
        distance, length = _longest_copy(plain, at)
        code, bits = tree.write(length + _COPY_BIAS if distance else plain[at])
        pending = pending << bits | code
        pending_bits += bits
        if distance:
            code, bits = _distance_code(distance)
            pending = pending << bits | code
            pending_bits += bits
        while pending_bits >= 8:
            pending_bits -= 8
            stream.append(int(pending >> pending_bits & 0xFF))
        pending &= 0xFF
        at += length
    if pending_bits:
        stream.append(pending << (8 - pending_bits) & 0xFF)
    return stream.getvalue()


def _distance_code(distance: i64) -> tuple[i64, i64]:
    """The code, and its length in bits."""
    top = (distance - 1) >> _LOW_BITS
    return _PREFIX[top] << _LOW_BITS | (distance - 1) & _LOW_MASK, _PREFIX_LENGTH[top] + _LOW_BITS


def _longest_copy(plain: bytes, at: i64) -> tuple[i64, i64]:
    """The distance and length of the nearest longest copy for the bytes from `at`; (0, 1) calls for a literal.

    The spaces that the window starts with are never copied, so a reader that starts with others still agrees.
    """
    room: i64 = min(len(plain) - at, _LONGEST_COPY)
    oldest: i64 = max(at - _WINDOW, 0)
    source = at
    length: i64 = 1
    wanted: i64 = _SHORTEST_COPY
    while wanted <= room:
        # A longer match can only start further back than the last, though it may run on past `at` itself.
        found: i64 = plain.rfind(plain[at : at + wanted], oldest, source + wanted - 1)
        if found < 0:
            break
        source, length = found, wanted
        while length < room and plain[source + length] == plain[at + length]:
            length += 1
        wanted = length + 1
    return at - source, length


@final
class Decoder:
    """Reads `size` plain bytes out of a stream, as many at a time as the caller can spare."""

    def __init__(self, stream: bytes, size: i64) -> None:
        self._size = size
        self._tree = starting_tree()
        self._stream = stream + bytes(8)  # So that a whole word can be read from any place in it.
        self._bits: i64 = 8 * len(stream)
        self._bits_read: i64 = 0
        self._history = BytesWriter()
        self._history.write(_BLANK_WINDOW)

    def step(self, budget: int) -> bytes | None:
        """Decode `budget` more bytes and the rest of any copy begun. The whole text once it is complete."""
        size = int(self._size)
        self._decode_to(min(self._decoded() + budget, size))
        if self._bits_read > self._bits:
            raise MalformedError(f"the LZH stream ends after {self._decoded():,} of its {size:,} bytes")
        if self._decoded() > size:
            raise MalformedError(f"the LZH stream runs past its stated size of {size:,} bytes")
        return self._history.getvalue()[_WINDOW:] if self._decoded() == size else None

    def _decoded(self) -> int:
        return len(self._history) - _WINDOW

    def _decode_to(self, goal: i64) -> None:
        """Stops short, with more bits read than there are, at a symbol or distance that the stream cuts off."""
        tree, stream, history = self._tree, self._stream, self._history
        bits, bits_read = self._bits, self._bits_read
        at: i64 = len(history)
        end = _WINDOW + goal
        while at < end and bits_read <= bits:
            # At least 57 of these bits are unread, and a symbol with its distance takes 35 at the most.
            word = read_i64_be(stream, bits_read >> 3)
            word_end = (bits_read & ~7) + 64
            symbol, unread = tree.read(word, word_end - bits_read)
            if symbol < _LITERALS:
                bits_read = word_end - unread
                if bits_read <= bits:
                    history.append(int(symbol))  # mypyc would make an object of an `i64` here.
                    at += 1
                continue
            distance, unread = _read_distance(word, unread)
            bits_read = word_end - unread
            if bits_read <= bits:
                # A byte at a time, since a copy that overtakes its own start repeats.
                copied = at + symbol - _COPY_BIAS
                for source in range(at - distance, copied - distance):
                    history.append(history[source])
                at = copied
        self._bits_read = bits_read


def _read_distance(word: i64, unread: i64) -> tuple[i64, i64]:
    """The distance whose code begins the lowest `unread` bits of `word`, and how many of them it leaves."""
    top: i64 = _TOP_OF_BYTE[word >> (unread - 8) & 0xFF]
    unread -= _PREFIX_LENGTH[top]
    unread -= _LOW_BITS
    return (top << _LOW_BITS | word >> unread & _LOW_MASK) + 1, unread
