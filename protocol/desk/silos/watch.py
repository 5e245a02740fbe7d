"""Tells of positions that near delivery, tenders that exceed their shorts, and notice days of no listed future."""

from collections.abc import Iterator
from datetime import date

from protocol.desk.desk import Desk
from protocol.desk.silos import cover
from protocol.model import events as e
from protocol.model.instrument import Kind
from protocol.model.text import plural


class DeliveryWatch:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._told: dict[str, date] = {}
        self._revision = -1
        self._tenders_checked: object = None
        self._calendar_checked: object = None

    def findings(self) -> Iterator[e.Noted | e.TenderFlagged]:
        """Cheap enough for every step. Nothing is judged by what a link has yet to bring."""
        desk = self._desk
        granaries = [firm.granary for firm in desk.market.firms.values() if firm.granary]
        if not granaries or any(each.outage for each in granaries):
            return
        if self._calendar_checked is not desk.store.calendar:
            self._calendar_checked = desk.store.calendar
            yield from self._unlisted()
        if desk.store.reserved and self._revision != desk.revision and all(each.is_known for each in granaries):
            self._revision = desk.revision
            yield from self._outgrown()

    def warnings(self) -> Iterator[e.Noted]:
        """Once a day for each future."""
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

    def _unlisted(self) -> Iterator[e.Noted]:
        market = self._desk.market
        listed = {each.symbol for each in market.listed.of_kind(Kind.FUTURE) if cover.is_physical(each)}
        if unlisted := sorted(self._desk.store.calendar.notices.keys() - listed):
            text = (
                f"The exchange lists no grain future {' or '.join(unlisted)}, so those notice days warn of nothing. "
                "Check the spelling under [delivery.contracts], or take out what has expired."
            )
            yield e.Noted("delivery", text, urgent=True)

    def _outgrown(self) -> list[e.TenderFlagged]:
        desk = self._desk
        state = desk.store.revision, list(cover.positions(desk))
        if self._tenders_checked == state:
            return []
        self._tenders_checked = state
        return [e.TenderFlagged(each.made.tender, why) for each, why in cover.excesses(desk) if why != each.excess]
