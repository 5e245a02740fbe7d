"""The two clocks: the wall clock says when, and the monotonic clock says how long."""

import time
from datetime import datetime

from protocol.model.day import SAST


class Clock:
    def now(self) -> datetime:
        return datetime.now(SAST)

    def monotonic(self) -> float:
        return time.monotonic()
