"""Shows on a terminal how much of a large file has been read. It loads nothing, so a small file pays nothing."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_EVERY = 0.25
_WIDTH = 32


@contextmanager
def metered(path: Path, *, wanted: bool = True) -> Iterator[Callable[[int], None] | None]:
    """Gives what to call with each count of bytes, or None where there is no terminal."""
    if not (wanted and sys.stderr.isatty()):
        yield None
        return
    size = read = 0
    with suppress(OSError):
        size = path.stat().st_size
    started = shown_at = time.monotonic()

    def advance(count: int) -> None:
        nonlocal read, shown_at
        read += count
        if time.monotonic() - shown_at >= _EVERY:
            shown_at = time.monotonic()
            _show(f"Read {read // 10**6} MB" + (f", {100 * read // size}%" if read <= size else ""))

    try:
        yield advance
    finally:
        if shown_at != started:
            _show("")


def _show(text: str) -> None:
    """The cursor is left at the margin, so that any message overwrites this."""
    print(text.ljust(_WIDTH), end="\r", file=sys.stderr, flush=True)
