"""One spot market on the ordinary ladder, beside our certificates there and the same product at other silos."""

from collections.abc import Iterator
from typing import ClassVar

from textual.widget import Widget

from protocol.desk.silos import rows
from protocol.desk.tables import Row
from protocol.model.basis import basis_of, is_spot
from protocol.model.events import Certificate
from protocol.model.price import spaced
from screens import spot
from screens.parts import Bench
from screens.silos import basis, columns, standing
from screens.trade import TradePage
from widgets.canvas import Canvas
from widgets.lines import Line, boxed, hints
from widgets.table import Column, Table

_RELIST_EVERY = 0.4
_MANY = 1000


class SpotPage(TradePage):
    name_on_tab = "F5 Silos"
    most_ladders: ClassVar = 1
    key_hints: ClassVar = (("F5", "back"), ("b", "bid"), ("s", "offer"), ("c", "cancel"), ("t", "ticket"))

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._desk = desk = bench.dealing.desk
        self._beside = Canvas()
        self._standing = columns.claims_in_brief(desk)
        self._listed: tuple[str, object, float] = ("", None, 0)
        self._ranked: object = None
        self._held = Table[Certificate](
            [
                Column("number", 6, lambda each: (str(each.particulars.number), "")),
                Column("for", 6, lambda each: (each.particulars.account, "")),
                Column("qty", 3, lambda each: (spaced(each.particulars.quantity), ""), right=True),
                Column("status", 12, lambda each: self._standing(each)),
                Column("storage to", 10, lambda each: columns.storage(desk, each), need=1),
            ],
            selectable=False,
        )
        self._others = Table[Row](basis.BRIEF)

    def compose(self) -> Iterator[Widget]:
        with self._ladders:
            yield self._beside
        yield from list(super().compose())[1:]

    def draw(self, now: float) -> None:
        super().draw(now)
        key, (width, height) = self._pane().key, self._beside.size
        self._keep_up(key, now)
        above = height // 2
        self._beside.show([*self._draw_held(key, width, above), *self._draw_others(key, width, height - above)])

    def do_next_ladder(self) -> None:
        self._turn(1)

    def do_previous_ladder(self) -> None:
        self._turn(-1)

    def _turn(self, step: int) -> None:
        key = self._pane().key
        keys = [row["key"] for row in self._ranking(key)]
        if keys and keys != [key]:
            place = keys.index(key) + step if key in keys else min(step, 0)
            self.put(self._desk.market[keys[place % len(keys)]])

    def _ranking(self, key: str) -> list[Row]:
        return [row for row in rows.basis(self._desk) if row["product"] == self._desk.market[key].underlying]

    def _keep_up(self, key: str, now: float) -> None:
        desk, (listed_key, listed, listed_at) = self._desk, self._listed
        revision = (desk.revision, desk.store.revision, [tuple(firm.offers) for firm in desk.market.firms.values()])
        may_wait = len(desk.store.certificates) > _MANY and now - listed_at < _RELIST_EVERY
        if key != listed_key or (revision != listed and not may_wait):
            self._listed, self._standing = (key, revision, now), columns.claims_in_brief(desk)
            self._held.set_items(spot.held_at(desk, key) if is_spot(key) else ())
        if self._ranked != (ranked := (key, basis.revision(desk))):
            self._ranked = ranked
            self._others.set_items(self._ranking(key))

    def _draw_held(self, key: str, width: int, height: int) -> list[Line]:
        is_known, count = standing.is_known(self._desk), len(self._held.items)
        return boxed(
            self._held.draw(width - 2, height - 2, "None, so there is none to offer." if is_known else "Not known."),
            width,
            height,
            title=(("Our certificates", "strong"), (f" at {basis_of(key).silo}" if is_spot(key) else "", "")),
            corner=((spaced(count), "muted") if is_known else (" INCOMPLETE ", "alarm"),),
            footer=hints(("s", "offer one at the cursor")) * bool(count),
        )

    def _draw_others(self, key: str, width: int, height: int) -> list[Line]:
        keys = [row["key"] for row in self._others.items]
        self._others.go_to(keys.index(key) if key in keys else 0)
        return boxed(
            self._others.draw(width - 2, height - 2, "No silo has had an order.", focused=key in keys),
            width,
            height,
            title=((f"{self._desk.market[key].underlying} at every silo".strip(), "strong"),),
            footer=hints(("←→", "another"), ("/", "any market")),
        )
