"""Order lines in and answers out, over files or pipes, without ever holding up the links."""

import asyncio
import codecs
import os
import re
import stat
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, TypeVar

from workstation.errors import CommandError, UsageError
from workstation.store.text import decode_narrow, is_text, wide_encoding

INPUT, OUTPUT, ERRORS = 0, 1, 2

_LONGEST = 4096
"""The rest of a longer line is thrown away as it arrives. What is kept is still too long to be obeyed."""

_CHUNK = 1 << 16
_ENDING = re.compile(b"\r\n|\r|\n")

T = TypeVar("T")


class Line(NamedTuple):
    number: int
    text: str
    whole: bool
    """False for the last line of a pipe that ended with no newline."""


@contextmanager
def source(path: Path | None) -> Iterator[int]:
    """Open a file of order lines, or standard input. A workbook is refused whole, not tried line by line."""
    try:
        file = path.open("rb", buffering=0) if path else open(INPUT, "rb", buffering=0, closefd=False)  # noqa: SIM115
    except OSError as error:
        raise UsageError(f"Cannot read {path or 'standard input'}: {error.strerror}. Check the path.") from None
    with file:
        if _is_file(file.fileno()):
            start, head = file.tell(), file.read(_CHUNK)
            file.seek(start)
            if not is_text(head):
                raise UsageError(f"{path or 'The input'} is not a text file. Save it as plain text, an order a line.")
        yield file.fileno()


def read_lines(descriptor: int) -> Iterator[Line]:
    number, unfinished, after_return = 0, b"", False
    for chunk in _as_utf8(descriptor):
        if after_return:
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r")
        *finished, unfinished = _ENDING.split(unfinished + chunk)
        for line in finished:
            number += 1
            yield Line(number, decode_narrow(line.lstrip()[:_LONGEST]), whole=True)
        unfinished = unfinished.lstrip()[:_LONGEST]
    if unfinished := unfinished.removesuffix(b"\x1a"):
        # Many editors leave the last newline off a file; a pipe may have been cut.
        yield Line(number + 1, decode_narrow(unfinished), whole=_is_file(descriptor))


class Lines:
    def __init__(self, descriptor: int) -> None:
        self._lines = read_lines(descriptor)

    def __aiter__(self) -> "Lines":
        return self

    async def __anext__(self) -> Line:
        try:
            line = await _aside(lambda: next(self._lines, None))
        except OSError as error:
            raise CommandError(f"Cannot read the order lines: {error.strerror}. Check the input.") from None
        if line is None:
            raise StopAsyncIteration
        return line


async def write(descriptor: int, line: str) -> None:
    """Unbuffered, since a thread that waits inside `sys.stdout` holds a lock which Python needs to exit."""

    def write_all() -> None:
        data = bytearray(f"{line}\n", "utf-8", "replace")
        while data:
            del data[: _patiently(lambda: os.write(descriptor, data))]

    await _aside(write_all)


def _is_file(descriptor: int) -> bool:
    return stat.S_ISREG(os.fstat(descriptor).st_mode)


def _as_utf8(descriptor: int) -> Iterator[bytes]:
    def read() -> bytes:
        return _patiently(lambda: os.read(descriptor, _CHUNK))

    chunk = read()
    encoding = wide_encoding(chunk)
    decoder = codecs.getincrementaldecoder(encoding)("replace") if encoding else None
    while chunk:
        yield decoder.decode(chunk).encode() if decoder else chunk
        chunk = read()
    if decoder:
        yield decoder.decode(b"", final=True).encode()


def _patiently(call: Callable[[], T]) -> T:
    """Some parents hand over a pipe that does not block."""
    while True:
        try:
            return call()
        except BlockingIOError:
            time.sleep(0.005)


async def _aside(call: Callable[[], T]) -> T:
    """Call in a daemon thread, which unlike a worker thread cannot keep the process alive on a stalled pipe."""
    future: Future[T] = Future()

    def work() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(call())
            except Exception as error:  # noqa: BLE001 - raised again in the task that waits
                future.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return await asyncio.wrap_future(future)
