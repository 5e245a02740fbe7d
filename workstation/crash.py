"""Crash reports. They hold where it happened and never a value, so they cannot hold a password."""

import platform
import traceback
from collections.abc import Iterator
from datetime import datetime

import platformdirs

from protocol.model.day import SAST


def report(error: BaseException) -> str:
    """Write a report, and say in a line what happened and where the report is."""
    while isinstance(error, BaseExceptionGroup) and len(error.exceptions) == 1:
        error = error.exceptions[0]
    what = f"an internal error ({type(error).__name__})"
    text = f"Python {platform.python_version()} on {platform.system()}\n{''.join(_places(error, set()))}"
    try:
        folder = platformdirs.user_log_path("highveld", appauthor=False, ensure_exists=True)
        # One file a minute, so that a link which fails on every try cannot fill the disk.
        path = folder / f"crash-{datetime.now(SAST):%Y%m%d-%H%M}.txt"
        path.write_text(text, "utf-8", "replace")
    except OSError:
        return what
    return f"{what}; please report it, with {path}"


def _places(error: BaseException, seen: set[int]) -> Iterator[str]:
    """An error's stack, then those of the errors behind it. Messages are left out, since they quote values."""
    seen.add(id(error))
    yield f"\n{type(error).__name__}, raised at:\n"
    yield from traceback.format_tb(error.__traceback__)
    members = error.exceptions if isinstance(error, BaseExceptionGroup) else ()
    for earlier in (error.__cause__ or error.__context__, *members):
        if earlier is not None and id(earlier) not in seen:
            yield from _places(earlier, seen)
