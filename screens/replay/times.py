"""Reads what follows `seek`."""

import re
from datetime import time

from protocol.desk.wishes import InputError

USAGE = "seek 10:42:07, seek +30s or seek -5m"

_TIME = re.compile(r"([0-9]{1,2})[:h]([0-9]{2})(?::([0-9]{2})(?:[.,]([0-9]{1,6}))?)?")
_SPAN = re.compile(r"([+-]) ?([0-9]{1,5}(?:\.[0-9]{1,6})?) ?([smh]?)")
_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600}


def read_seek(text: str) -> time | float:
    """A time of day, or seconds from where the replay is."""
    text = text.strip().lower()
    if span := _SPAN.fullmatch(text):
        return float(span[1] + span[2]) * _SECONDS[span[3]]
    if clock := _TIME.fullmatch(text):
        hour, minute, second = int(clock[1]), int(clock[2]), int(clock[3] or 0)
        if hour < 24 and minute < 60 and second < 60:
            return time(hour, minute, second, int((clock[4] or "").ljust(6, "0")))
    raise InputError(f"Give a time of day, or how far to go: {USAGE}.")
