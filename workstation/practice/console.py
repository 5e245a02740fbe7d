"""The practice exchange's standard input, read without ever holding the exchange up."""

import errno
import os
import signal
import sys
import time
from collections.abc import Iterator
from queue import SimpleQueue
from threading import Thread

_LONGEST_LINE = 1024
_BACKGROUND_RETRY_SECONDS = 0.5


class Console:
    def __init__(self) -> None:
        self.ended = sys.stdin is None
        """True once every line has been taken and no more can come."""
        self._lines: SimpleQueue[str | None] = SimpleQueue()
        if hasattr(signal, "SIGTTIN"):
            # A background job that reads its terminal is stopped. With this ignored, the read just fails.
            signal.signal(signal.SIGTTIN, signal.SIG_IGN)
        if not self.ended:
            Thread(target=self._read, args=(sys.stdin.fileno(),), daemon=True).start()

    def lines(self) -> Iterator[str]:
        """Those that have come since the last call."""
        while not self._lines.empty():
            line = self._lines.get()
            if line is None:
                self.ended = True
            elif line.strip():
                yield line

    def _read(self, descriptor: int) -> None:
        unfinished = b""
        while data := _next_bytes(descriptor):
            *lines, unfinished = (unfinished + data).split(b"\n")
            unfinished = unfinished[:_LONGEST_LINE]
            for line in lines:
                self._lines.put(line[:_LONGEST_LINE].decode(errors="replace"))
        self._lines.put(None)


def _next_bytes(descriptor: int) -> bytes:
    """Unbuffered, since a thread that waits inside `sys.stdin` holds a lock which Python needs to exit."""
    while True:
        try:
            return os.read(descriptor, 4096)
        except OSError as error:
            in_background = error.errno == errno.EIO and os.isatty(descriptor)
            if not (in_background or error.errno == errno.EAGAIN):
                return b""
            time.sleep(_BACKGROUND_RETRY_SECONDS)
