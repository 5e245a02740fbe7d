"""A compressed payload: the one place that knows which LZH the exchange means, and what header it has.

NUTRON 4.6 says only "LZH", with "an LZH header". We take that to be LZHUF behind the plain size as a little-endian
32-bit integer, which is what Pascal's LZH units write, some of them after a signature.
"""

from typing import Final

from protocol.layout import MalformedError
from protocol.nutron import lzhuf

# The most that one payload may decompress to, so that a corrupt size cannot exhaust memory.
LARGEST: Final = 64 * 1024 * 1024

# Read as a size this is over a gigabyte, so the two headers cannot be confused.
_SIGNATURE: Final = b"!HZL"
_SIZE_BYTES: Final = 4


def compress(data: bytes) -> bytes:
    return len(data).to_bytes(_SIZE_BYTES, "little") + lzhuf.encode(data)


def decompress(packed: bytes, most: int = LARGEST) -> bytes:
    """The whole payload in one go. One that may be large belongs in a `Decompression`."""
    decompression = Decompression(packed, most)
    plain = decompression.step(decompression.size)
    assert plain is not None
    return plain


class Decompression:
    """A payload decompressed in slices, so that keys and heartbeats are served between them.

    A bad header raises MalformedError at once, and a bad stream from the step that meets the fault. Bytes left
    over once `size` is reached are ignored, since nothing says how the exchange pads a stream.
    """

    def __init__(self, packed: bytes, most: int = LARGEST) -> None:
        size, stream = _split(packed)
        if size > most:
            raise MalformedError(f"the LZH header claims {size:,} bytes, and the limit is {most:,}")
        if size > lzhuf.capacity(len(stream)):
            raise MalformedError(
                f"the LZH header claims {size:,} bytes, more than a stream of {len(stream):,} can hold"
            )
        self.size: Final = size
        self._decoder = lzhuf.Decoder(stream, size)

    def step(self, budget: int) -> bytes | None:
        """Produce about `budget` more plain bytes. The whole payload when it is finished, and None until then."""
        return self._decoder.step(max(budget, 1))


def _split(packed: bytes) -> tuple[int, bytes]:
    """The plain size that the header claims, and the stream behind it."""
    if not packed:
        return 0, b""
    start = len(_SIGNATURE) if packed.startswith(_SIGNATURE) else 0
    end = start + _SIZE_BYTES
    if len(packed) < end:
        raise MalformedError(f"the LZH header ends after {len(packed)} of its {end} bytes")
    return int.from_bytes(packed[start:end], "little"), packed[end:]
