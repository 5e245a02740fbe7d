"""Tells the dealer, once a day for each, of positions that are nearing delivery."""

from collections.abc import Iterator
from datetime import date

from protocol.desk.desk import Desk
from protocol.desk.silos import cover
from protocol.model import events as e
from protocol.model.text import plural


class DeliveryWatch:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._told: dict[str, date] = {}

    def warnings(self) -> Iterator[e.Noted]:
        desk = self._desk
        due = [
            (future, quantity)
            for _, future, quantity in cover.positions(desk)
            if self._told.get(future.key) != desk.day and cover.flag(desk, future)
        ]
        for future in {future.key: future for future, _ in due}.values():
            self._told[future.key] = desk.day
            longs, shorts = (sum(each is future and quantity * sign > 0 for each, quantity in due) for sign in (1, -1))
            open_now = f"{plural(longs, 'long position')} and {plural(shorts, 'short one')}"
            text = f"{future.symbol} is settled in grain ({cover.flag(desk, future)}), with {open_now} open. See F5."
            yield e.Noted("delivery", text, urgent=True)
