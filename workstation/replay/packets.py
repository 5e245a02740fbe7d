"""A capture's units on a clock that never runs back. Bare frames go by the feed's own Time messages."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time
from itertools import islice
from pathlib import Path

from protocol.layout import MalformedError
from protocol.mitch.framing import messages_in
from protocol.mitch.messages import Time
from protocol.model.day import SAST
from workstation.store.capture import CaptureError, Timed, timed_units

_A_DAY = 24 * 3600
_TIME_HEADER = Time(seconds=0).encode()[:3]
_MOST_BEFORE_A_TIME = 100_000


def midnight_of(day: date) -> float:
    return datetime.combine(day, time(), SAST).timestamp()


def on_the_clock(path: Path, day: date, start: float) -> Iterator[tuple[float, Timed]]:
    """A packet that is stamped earlier than the last, or days away, is given the last one's time."""
    at, midnight = start, midnight_of(day)
    for packet in timed_units(path):
        stamp = packet.at
        if stamp is None and (second := _second_in(packet.unit)) is not None:
            stamp = midnight + second
        if stamp is not None and at < stamp < at + 7 * _A_DAY:
            at = stamp
        yield at, packet


def first_second(path: Path) -> int:
    """Of the day, in bare frames."""
    with suppress(CaptureError):
        for packet in islice(timed_units(path), _MOST_BEFORE_A_TIME):
            if (second := _second_in(packet.unit)) is not None:
                return second
    return 0


def _second_in(unit: bytes) -> int | None:
    if _TIME_HEADER not in unit:
        return None
    with suppress(MalformedError):
        seconds = (Time.decode(raw).seconds for raw in messages_in(unit) if raw.startswith(_TIME_HEADER))
        return next((each for each in seconds if each < _A_DAY), None)
    return None
