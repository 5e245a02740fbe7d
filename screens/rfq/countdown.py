"""The time that an RFQ or a quote has left."""

import math
from datetime import datetime

from protocol.desk.rfq.negotiation import Rfq, Status
from widgets.lines import Span

_HURRY = 10


def is_running(rfq: Rfq, now: datetime) -> bool:
    """The desk keeps an RFQ live for a little while after its time, in case the clocks differ."""
    return rfq.live and rfq.status_at(now) is not Status.EXPIRED


def time_left(end: datetime | None, now: datetime) -> Span:
    if end is None:
        return "close", "muted"
    left = max(math.ceil((end - now).total_seconds()), 0)
    minutes, seconds = divmod(left, 60)
    if minutes >= 60:
        return f"{minutes // 60}h{minutes % 60:02}", ""
    return (f"!0:{seconds:02}", "caution strong") if left <= _HURRY else (f"{minutes}:{seconds:02}", "")
