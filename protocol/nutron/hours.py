"""Whether the market is closed, by the times given at logon and whatever has been announced since (8.2, 8.8)."""

from datetime import time

from protocol.nutron.codes import MarketEvent
from protocol.nutron.outputs import LoginReply, MarketTimeChange

_CLOSED_AFTER = {"market open for": False, "start of market open": False, "market closed": True}
_VERBS = {MarketEvent.OPEN: "opens", MarketEvent.CLOSE: "closes", MarketEvent.OFFLINE: "goes offline"}


class Hours:
    def __init__(self, reply: LoginReply) -> None:
        self._times: dict[int, time | None] = {
            MarketEvent.OPEN: reply.market_open_time,
            MarketEvent.CLOSE: reply.market_close_time,
        }
        self._announced: bool | None = None

    def __str__(self) -> str:
        return " to ".join(f"{self._times[event] or time():%H:%M}" for event in (MarketEvent.OPEN, MarketEvent.CLOSE))

    def change(self, change: MarketTimeChange) -> str:
        """Gives the change in words."""
        self._times[change.event_number], self._announced = change.event_time, None
        verb = next((verb for event, verb in _VERBS.items() if event == change.event_number), None)
        what = f"The market {verb}" if verb else f"Market event {change.event_number}, which is not known here, is"
        return f"{what} at {change.event_time or time():%H:%M:%S} today"

    def announce(self, text: str) -> None:
        self._announced = next((v for k, v in _CLOSED_AFTER.items() if text.lower().startswith(k)), self._announced)

    def is_closed(self, at: time) -> bool:
        if self._announced is not None:
            return self._announced
        opens, closes = self._times[MarketEvent.OPEN], self._times[MarketEvent.CLOSE]
        return bool((opens and at < opens) or (closes and at >= closes))
