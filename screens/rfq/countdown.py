"""The time that an RFQ or a quote has left."""

import math
from datetime import datetime

from widgets.lines import Span

_HURRY = 10


def time_left(end: datetime | None, now: datetime) -> Span:
    if end is None:
        return "close", "muted"
    left = max(math.ceil((end - now).total_seconds()), 0)
    minutes, seconds = divmod(left, 60)
    if minutes >= 60:
        return f"{minutes // 60}h{minutes % 60:02}", ""
    return (f"!0:{seconds:02}", "caution strong") if left <= _HURRY else (f"{minutes}:{seconds:02}", "")
