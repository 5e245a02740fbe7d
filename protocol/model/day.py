"""The exchange's day, which is SAST wherever the machine is."""

from datetime import date, datetime, timedelta, timezone

SAST = timezone(timedelta(hours=2), "SAST")


def day_of(moment: datetime) -> date:
    return moment.astimezone(SAST).date()


def clock_time(moment: datetime) -> str:
    return f"{moment.astimezone(SAST):%H:%M:%S}"


def iso(moment: datetime) -> str:
    return moment.astimezone(SAST).isoformat(timespec="milliseconds")


def second_of_day(at: datetime) -> int:
    """As a trade on the tape is stamped."""
    local = at.astimezone(SAST)
    return local.hour * 3600 + local.minute * 60 + local.second
