"""The first view of the Deals screen: the day's deals, over the legs that wait to match."""

from typing import Any

from protocol.desk.deals.register import Booked, Unmatched
from protocol.desk.wishes import InputError
from protocol.model.price import spaced
from screens.deals import columns
from screens.deals.deal_list import Breadth, DealList
from screens.deals.detail import Detail
from screens.parts import Bench, Dialog
from screens.views.view import Keys, View
from widgets.lines import Line, beside, boxed, hints
from widgets.table import Table

_TWO_COLUMNS = 112
_DETAIL = 42
_BESIDE_THE_PANEL = 43
_WIDEST_PANEL = 96
_ON_DEALS = (("Space", "mark"), ("Enter", "allocate"), ("→", "legs"), ("Tab", "view"), ("t", "trace"))
_UNDER_THE_DEALS = (("Space", "mark"), ("=", "alike"), ("*", "all"), ("Enter", "allocate"), ("l", "list"))
_ON_LEGS = (("y", "accept"), ("d", "decline"), ("e", "edit"), ("←", "deals"), ("Tab", "view"))
_EMPTY = {
    Breadth.ATTENTION: "Nothing is left to allocate. Press l to list all that stand.",
    Breadth.STANDING: "No deal stands.",
    Breadth.EVERYTHING: "No deals yet today.",
}


class DayBook(View):
    name = "Deals"
    filters_by = "number, contract, side, account or state"

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.deals = DealList(self.desk)
        self.on_legs = False
        self.panel: Dialog | None = None
        self._legs = Table(columns.for_legs(self.desk, bench.dealing.now))
        self._legs_revision = -1
        self._detail = Detail(bench.dealing)

    @property
    def table(self) -> Table[Any]:
        return self._legs if self.on_legs else self.deals.table

    @property
    def keys(self) -> Keys:
        return _ON_LEGS if self.on_legs else _ON_DEALS

    @property
    def deal(self) -> Booked:
        deal = self.table.selected
        if not isinstance(deal, Booked):
            raise InputError("Select a deal first." + " Left goes back to the deals." * self.on_legs)
        return deal

    @property
    def leg(self) -> Unmatched:
        leg = self.table.selected
        if not isinstance(leg, Unmatched):
            raise InputError("Select an unmatched leg first." + " Right goes to the legs." * (not self.on_legs))
        return leg

    def relist(self) -> None:
        self.deals.relist(self.filter)
        self._list_legs()

    def widen(self) -> None:
        every = list(Breadth)
        self.deals.breadth, self.on_legs = every[(every.index(self.deals.breadth) + 1) % len(every)], False
        self.relist()

    def switch_list(self) -> None:
        self.on_legs ^= True

    def change(self) -> None:
        self.bench.stage_line(f"edit {self.leg.number} ")

    def remove(self) -> None:
        self.offer(f"decline {self.leg.number}")

    def draw(self, width: int, height: int) -> list[Line]:
        self.deals.keep_up()
        self._list_legs()
        if width < _TWO_COLUMNS:
            return self.panel.draw(width, height) if self.panel else self._draw_lists(width, height)
        if self.panel:
            room = min(width - _BESIDE_THE_PANEL, _WIDEST_PANEL)
            return beside(self._draw_lists(width - room, height), self.panel.draw(room, height))
        subject = self._legs.selected if self.on_legs else self.deals.chosen
        return beside(self._draw_lists(width - _DETAIL, height), self._detail.draw(subject, _DETAIL, height))

    def _list_legs(self) -> None:
        if self._legs_revision != self.desk.revision:
            self._legs_revision, waiting = self.desk.revision, self.desk.register.waiting.values()
            self._legs.set_items(sorted(waiting, key=lambda leg: (not leg.row.waits_for_us, leg.number)))

    def _draw_lists(self, width: int, height: int) -> list[Line]:
        below = min(max(len(self._legs.items), 1) + 3, max(height * 2 // 5, 4))
        return [*self._draw_deals(width, height - below), *self._draw_legs(width, below)]

    def _draw_deals(self, width: int, height: int) -> list[Line]:
        deals, count, active = self.deals, len(self.desk.register.unallocated), not (self.on_legs or self.panel)
        empty = "Nothing matches. Press / and Esc to clear the filter." if self.filter else _EMPTY[deals.breadth]
        narrowed = ((f"“{self.filter}” · ", "caution"),) if self.filter else ()
        unallocated = (f"unallocated {spaced(count)}", "caution strong" if count else "muted")
        fills = ((f" · fills {spaced(deals.fills_listed)}", "caution"),) if deals.fills_listed else ()
        marked = ((f"✓ {spaced(len(deals.marks))} marked", "key"),) if deals.marks else ()
        return boxed(
            deals.table.draw(width - 2, height - 2, empty, focused=active),
            width,
            height,
            ink="active" if active else "edge",
            title=(("Deals · ", "strong"), unallocated, *fills),
            corner=() if self.panel else (*narrowed, (f"{deals.breadth} · {spaced(len(deals.table.items))}", "muted")),
            footer=hints(*_UNDER_THE_DEALS) * active,
            footer_corner=marked,
        )

    def _draw_legs(self, width: int, height: int) -> list[Line]:
        legs, active = self._legs, self.on_legs and not self.panel
        ours = sum(leg.row.waits_for_us for leg in legs.items)
        keys = hints(*_ON_LEGS[:4]) if active else hints(("→", "answer")) if legs.items and not self.panel else ()
        return boxed(
            legs.draw(width - 2, height - 2, "No leg waits to match.", focused=active),
            width,
            height,
            ink="active" if active else "edge",
            title=(("Unmatched · ", "strong"), (f"waiting for us {ours}", "caution strong" if ours else "muted")),
            corner=((f"for them {len(legs.items) - ours}", "muted"),) * (len(legs.items) > ours and not self.panel),
            footer=keys,
        )
