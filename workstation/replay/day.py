"""What is known of a capture before it is played: when it starts, whose it is, and what the dealer did that day."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path

from protocol.desk.dealing import Entry
from protocol.desk.desk import Defaults, Desk
from protocol.model import events as e
from protocol.model.almanac import Almanac
from protocol.model.instrument import Instrument, gateway_of
from workstation.config import Settings
from workstation.store.records import rebuild


@dataclass(frozen=True)
class Day:
    path: Path
    size: int
    date: date
    start: float
    """Like every time in a replay, in Unix seconds."""
    gateway: str
    """What the keys of its instruments start with."""
    settings: Settings
    almanac: Almanac
    entries: list[Entry]
    """Enough of the journal to rebuild the desk at any moment of the day."""
    remark: str
    """Where the dealer's orders come from, or why there are none."""

    def new_desk(self) -> Desk:
        """With no settings, a ladder shows the position of the account that was first dealt for."""
        desk = rebuild(self.settings, ()) if self.settings.gateways else Desk(self._first_accounts)
        desk.limits, desk.market.almanac, desk.market.day = self.settings.limits, self.almanac, self.date
        return desk

    def as_journalled(self, listed: Instrument, *, described: bool = True) -> Instrument | None:
        """The journal's own record of an instrument: it has the key that the orders use, and that day's ticks."""
        alike = [each for each in self._noted.get(listed.id, ()) if not described or each.isin == listed.isin]
        return min(alike, key=lambda each: each.gateway != listed.gateway, default=None)

    def dealing_beside(self, at: float, *, forward: bool, or_at: bool = False) -> Entry | None:
        """The order or fill that comes next after a time, or last before it."""
        find = bisect_right if forward != or_at else bisect_left
        index = find(self._dealings, at, key=lambda entry: entry.at.timestamp()) - (not forward)
        return self._dealings[index] if 0 <= index < len(self._dealings) else None

    @cached_property
    def _dealings(self) -> list[Entry]:
        within = (each for each in self.entries if _is_dealing(each.event) and each.at.timestamp() >= self.start)
        return sorted(within, key=lambda entry: entry.at)

    @cached_property
    def _noted(self) -> dict[int, list[Instrument]]:
        """One that is known by a code is NUTRON's, whose ids are not the feeds'."""
        noted = (entry.event.instrument for entry in self.entries if isinstance(entry.event, e.InstrumentNoted))
        by_id: dict[int, list[Instrument]] = {}
        for instrument in {each.key: each for each in noted if not each.code}.values():
            by_id.setdefault(instrument.id, []).append(instrument)
        return by_id

    @cached_property
    def _first_accounts(self) -> dict[str, Defaults]:
        orders = (entry.event.terms for entry in reversed(self.entries) if isinstance(entry.event, e.NewOrder))
        return {gateway_of(terms.instrument): Defaults(terms.account) for terms in orders}


def dealt_in(event: e.Event) -> str | None:
    """The instrument on whose ladder an event shows."""
    if isinstance(event, e.OrderReport):
        return event.instrument
    return event.terms.instrument if isinstance(event, e.NewOrder | e.AmendOrder) else None


def _is_dealing(event: e.Event) -> bool:
    is_fill = isinstance(event, e.OrderReport) and event.happening is e.Happening.TRADED
    return is_fill or isinstance(event, e.NewOrder | e.NewCross | e.NewQuote)
