"""Crash reports. They hold where it happened and never a variable's value, so they cannot hold a password."""

import traceback
from datetime import datetime

import platformdirs

from protocol.model.day import SAST


def report(error: BaseException) -> str:
    """Write a report, and say in a line what happened and where the report is."""
    while isinstance(error, BaseExceptionGroup) and len(error.exceptions) == 1:
        error = error.exceptions[0]
    what = f"an internal error ({type(error).__name__})"
    try:
        folder = platformdirs.user_log_path("highveld", appauthor=False, ensure_exists=True)
        path = folder / f"crash-{datetime.now(SAST):%Y%m%d-%H%M}.txt"
        path.write_text("".join(traceback.format_exception(error)), "utf-8")
    except OSError:
        return what
    return f"{what}; please report it, with {path}"
