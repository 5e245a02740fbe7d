"""Text files as people really save them: any Unicode form, Windows-1252, and any line ending."""

import codecs
import os
from pathlib import Path

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class UnreadableError(Exception):
    """The message names the file, the cause and the remedy."""


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, going by a file's first bytes."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) > 1 and (start[0] == 0) != (start[1] == 0):
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return None


def decode_narrow(data: bytes) -> str:
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _decode(data: bytes) -> str:
    encoding = wide_encoding(data)
    return data.decode(encoding, "replace") if encoding else decode_narrow(data)


def is_text(start: bytes) -> bool:
    return "\0" not in _decode(start)


def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise UnreadableError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    if len(data) > most_bytes:
        raise UnreadableError(f"{path} is larger than {most_bytes >> 20} MiB. Check that it is the right file.")
    return data


def one_line_ending(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def text_in(data: bytes, path: Path) -> str:
    if not is_text(data):
        raise UnreadableError(f"{path} is not a text file. Save it as plain text.")
    return one_line_ending(_decode(data).removesuffix("\x1a"))


def read_text(path: Path, most_bytes: int) -> str:
    return text_in(read_bytes(path, most_bytes), path)


def path_of(typed: str) -> Path:
    return Path(os.path.expanduser(typed))  # noqa: PTH111 - pathlib's raises for an unknown ~user
