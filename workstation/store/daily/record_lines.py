"""The lines of a fixed-width file, freed of what Windows, an editor or a spreadsheet did to them."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from io import BytesIO
from itertools import chain

from workstation.store.daily.sources import RefusedError
from workstation.store.text import decode_narrow, wide_encoding

LONGEST_LINE = 1 << 16

_QUOTED = re.compile(r'"((?:[^"]+|"")*+)"(?:[,;\t].*| *)')
_MARKS_OF_CELLS = (b'"', b",", b";", b"\t", b"\x1a")


class LongLineError(RefusedError):
    pass


def blocks_of_lines(pieces: Iterator[bytes]) -> Iterator[tuple[list[str], bool]]:
    """Some lines at a time, and whether the last of them had a line ending."""
    rest = b""
    for piece in _narrow(pieces):
        data = rest + piece
        # A final CR may be half of a CRLF.
        end = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1
        block, rest = data[:end], data[end:]
        if block:
            yield _lines(block), True
        if len(rest) > LONGEST_LINE and b"\r" not in rest:
            raise LongLineError(
                f"a line is over the limit of {LONGEST_LINE >> 10} KiB. Check that it is the right file."
            )
    if rest := rest.rstrip(b"\x1a"):
        yield _lines(rest), rest.endswith(b"\r")


def _narrow(pieces: Iterator[bytes]) -> Iterator[bytes]:
    start = next(pieces, b"")
    pieces = chain([start], pieces)
    if encoding := wide_encoding(start):
        return (text.encode() for text in codecs.iterdecode(pieces, encoding, "replace"))
    return pieces


def _lines(block: bytes) -> list[str]:
    # This is several times quicker than `splitlines`, which is kept for the files that need it.
    lines = [line.rstrip(b"\r\n") for line in BytesIO(block)]
    if b"\r" in b"".join(lines):
        lines = block.splitlines()
    texts = list(map(bytes.decode if block.isascii() else _accented, lines))
    return list(map(_first_cell, texts)) if any(mark in block for mark in _MARKS_OF_CELLS) else texts


def _accented(line: bytes) -> str:
    """One character for each letter, so that the columns line up."""
    text = decode_narrow(line.removeprefix(codecs.BOM_UTF8))
    return unicodedata.normalize("NFC", text).replace("\xa0", " ")


def _first_cell(line: str) -> str:
    line = line.strip("\x1a")
    if quoted := _QUOTED.fullmatch(line):
        return quoted[1].replace('""', '"')
    return line.rstrip(",;\t")
