"""The table of alerts, over whichever page is in view."""

from collections.abc import Callable
from datetime import datetime

from protocol.desk.alerts import words
from protocol.desk.alerts.readings import reading
from protocol.desk.desk import Desk
from protocol.model.alert import Alert
from protocol.model.day import clock_time, day_of
from screens.parts import Dialog
from widgets.keys import Key
from widgets.lines import Line, Span, boxed, hints
from widgets.table import Column, Table

_WIDEST = 104
_FEWEST_ROWS = 3


class AlertList(Dialog):
    def __init__(self, desk: Desk, open_line: Callable[[str], None]) -> None:
        self._desk = desk
        self._open_line = open_line
        self._table = Table[Alert](
            [
                Column("#", 2, lambda alert: (str(alert.number), "muted"), right=True),
                Column("alert", 24, lambda alert: (words.in_words(desk, alert.condition), "")),
                Column("now", 8, self._now, right=True, need=1),
                Column("set", 8, lambda alert: (self._when(alert.set_at), "muted"), need=2),
                Column("state", 14, self._state),
            ],
            identity=lambda alert: alert.number,
        )
        self._table.set_items(desk.alerts)

    def press(self, key: Key) -> None:
        """A change goes by the order line, so that it is read before Enter makes it."""
        self._table.move({"up": -1, "down": 1}.get(key.name, 0))
        self._table.turn({"pageup": -1, "pagedown": 1}.get(key.name, 0))
        self.closed = key.name == "enter"
        if key.name in ("delete", "-") and (alert := self._table.selected):
            self._open_line(f"alert delete {alert.number}")
        elif key.name in ("+", ":"):
            self._open_line("alert " if key.name == "+" else "")

    def paste(self, text: str) -> None:
        """There is no field to fill."""

    def draw(self, width: int, height: int) -> list[Line]:
        self._table.set_items(self._desk.alerts)
        width, height = min(width, _WIDEST), min(height, max(len(self._desk.alerts), _FEWEST_ROWS) + 3)
        body = self._table.draw(width - 2, height - 2, "None. Set one with:  alert NPN above 352000")
        footer = hints(("+", "new"), ("-", "delete"), ("Esc", "back"))
        return boxed(body, width, height, ink="active", title=(("Alerts", "key"),), footer=footer)

    def _now(self, alert: Alert) -> Span:
        value = reading(self._desk, alert.condition)
        return "" if value is None else words.figure(self._desk, alert.condition, value), ""

    def _state(self, alert: Alert) -> Span:
        if alert.fired_at:
            return f"fired {self._when(alert.fired_at)}", "caution strong"
        state = words.state(self._desk, alert, reading(self._desk, alert.condition))
        return (state, "") if state == "watching" else (state.upper(), "caution")

    def _when(self, at: datetime) -> str:
        return clock_time(at) if day_of(at) == self._desk.day else day_of(at).isoformat()
