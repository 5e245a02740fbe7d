"""Order lines from a file or a pipe, one at a time, read without holding up the links."""

import asyncio
import codecs
import os
import re
import stat
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from typing import NamedTuple

from workstation.errors import CommandError
from workstation.store.text import decode_narrow, wide_encoding

_LONGEST = 4096
"""The rest of a longer line is thrown away as it arrives. What is kept is still too long to be obeyed."""

_ENDING = re.compile(b"\r\n|\r|\n")


class Line(NamedTuple):
    number: int
    text: str
    whole: bool
    """False for the last line of a pipe that ended with no newline."""


def read_lines(descriptor: int) -> Iterator[Line]:
    number, unfinished, after_return = 0, b"", False
    for chunk in _as_utf8(descriptor):
        if after_return:
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r")
        *finished, unfinished = _ENDING.split(unfinished + chunk)
        for line in finished:
            number += 1
            yield Line(number, decode_narrow(line[:_LONGEST]), whole=True)
        unfinished = unfinished[:_LONGEST]
    if unfinished := unfinished.removesuffix(b"\x1a"):
        # Many editors leave the last newline off a file; a pipe may have been cut.
        yield Line(number + 1, decode_narrow(unfinished), whole=stat.S_ISREG(os.fstat(descriptor).st_mode))


def _as_utf8(descriptor: int) -> Iterator[bytes]:
    chunk = os.read(descriptor, 1 << 16)
    encoding = wide_encoding(chunk)
    decoder = codecs.getincrementaldecoder(encoding)("replace") if encoding else None
    while chunk:
        yield decoder.decode(chunk).encode() if decoder else chunk
        chunk = os.read(descriptor, 1 << 16)


class Lines:
    """Reads in a daemon thread, which unlike a worker thread cannot keep the process alive on a quiet pipe."""

    def __init__(self, descriptor: int) -> None:
        self._lines = read_lines(descriptor)

    def __aiter__(self) -> "Lines":
        return self

    async def __anext__(self) -> Line:
        future: Future[Line | None] = Future()
        threading.Thread(target=self._read, args=(future,), daemon=True).start()
        line = await asyncio.wrap_future(future)
        if line is None:
            raise StopAsyncIteration
        return line

    def _read(self, future: "Future[Line | None]") -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(next(self._lines, None))
            except OSError as error:
                future.set_exception(CommandError(f"Cannot read the order lines: {error.strerror}."))
