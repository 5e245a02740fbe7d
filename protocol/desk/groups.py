"""Orders that share a `ref`, added up. Case does not matter in a ref, as it does not anywhere on the order line."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias

from protocol.desk.desk import Desk
from protocol.desk.market import Market
from protocol.desk.orders import LIVE, Order
from protocol.model.events import State
from protocol.model.instrument import Unit
from protocol.model.price import Amount, Price, decimal, divide, to_cents
from protocol.model.terms import Side, Terms

COLUMNS = "ref symbol side orders live quantity done working average value ref_value gateway unit"

_RUN = 200
"""So many orders are compared at once with how they were last counted."""
_SLICE, _RECOUNT = 8000, 8
"""In comparisons: the effort of one slice, and of counting an order afresh."""

_Figures: TypeAlias = tuple[Terms, State, int, int, int, int]
_figures_of = attrgetter("terms", "state", "leaves", "traded", "unseen", "cost")


class Key(NamedTuple):
    """A whole ref or, with an instrument and a side, the part of it whose prices can be averaged."""

    ref: str
    """In lower case."""
    instrument: str = ""
    side: Side | None = None

    def holds(self, order: Order) -> bool:
        terms = order.terms
        is_of_part = not self.instrument or (terms.instrument == self.instrument and terms.side is self.side)
        return is_of_part and terms.reference.lower() == self.ref


class Group:
    """A whole ref has only its parts, its counts of orders and a value: shares and contracts do not add up."""

    __slots__ = ("cost", "done", "key", "live", "name", "orders", "paid", "parts", "quantity", "traded", "working")

    def __init__(self, key: Key, name: str) -> None:
        self.key = key
        self.name = name
        """The ref as it was first written."""
        self.parts: tuple[Group, ...] = ()
        self.orders = self.live = self.quantity = self.done = self.working = self.traded = self.cost = self.paid = 0

    @property
    def average(self) -> Price | None:
        return divide(self.cost, self.traded) if self.traded else None

    def value(self, market: Market, side: Side | None = None) -> Amount:
        """Of what is done: on one side, or on both together."""
        parts = (part for part in self.parts or (self,) if side in (None, part.key.side))
        return sum(market[part.key.instrument].in_rand(part.paid) for part in parts)


class Groups:
    """Follows the blotter only when asked, so that it costs an order or a report nothing."""

    def __init__(self, desk: Desk) -> None:
        self.wholes: dict[str, Group] = {}
        """By ref in lower case, oldest first."""
        self._desk = desk
        self._parts: dict[tuple[str, str, Side | None], Group] = {}
        self._orders: list[Order] = []
        self._counted: list[_Figures | None] = []
        self._premiums: dict[Order, int] = {}

    def catch_up(self) -> Iterator[None]:
        """Yields between slices of the work, and may be abandoned at any of them."""
        orders = list(self._desk.blotter.orders.values())
        if orders[: len(self._orders)] != self._orders:
            # A new day has dropped the orders that had ended.
            self.wholes, self._parts, self._counted, self._premiums = {}, {}, [], {}
        self._orders, counted, effort = orders, self._counted, 0
        counted += [None] * (len(orders) - len(counted))
        for start in range(0, len(orders), _RUN):
            if effort >= _SLICE:
                effort = 0
                yield
            run = list(map(_figures_of, orders[start : start + _RUN]))
            effort += _RUN
            if run == counted[start : start + _RUN]:
                continue
            for place, figures in enumerate(run, start):
                if figures != counted[place]:
                    self._recount(orders[place], counted[place], figures)
                    counted[place] = figures
                    effort += _RECOUNT

    def _recount(self, order: Order, before: _Figures | None, now: _Figures) -> None:
        if before and before[0].reference:
            self._count(before, -1, self._premiums.pop(order, None))
        if not order.terms.reference:
            return
        if order.traded and self._desk.market[order.terms.instrument].unit is Unit.VOLATILITY:
            self._premiums[order] = sum(fill.paid * fill.standing for fill in self._desk.blotter.fills.of(order))
        self._count(now, 1, self._premiums.get(order))

    def _count(self, figures: _Figures, sign: int, premium: int | None) -> None:
        terms, state, leaves, traded, unseen, cost = figures
        ref = terms.reference.lower()
        whole = self.wholes.get(ref) or self.wholes.setdefault(ref, Group(Key(ref), terms.reference))
        part = self._parts.get((ref, terms.instrument, terms.side))
        if part is None:
            part = Group(Key(ref, terms.instrument, terms.side), whole.name)
            self._parts[part.key] = part
            whole.parts += (part,)
        whole.orders += sign
        part.orders += sign
        part.quantity += sign * terms.quantity
        part.done += sign * (traded + unseen)
        part.traded += sign * traded
        part.cost += sign * cost
        part.paid += sign * (cost if premium is None else premium)
        if state in LIVE:
            whole.live += sign
            part.live += sign
            part.working += sign * leaves


def live_numbers(desk: Desk, keys: set[Key]) -> tuple[int, ...]:
    def is_meant(order: Order) -> bool:
        terms, ref = order.terms, order.terms.reference.lower()
        return (ref, "", None) in keys or (ref, terms.instrument, terms.side) in keys

    return tuple(order.number for order in desk.blotter.live.values() if is_meant(order))


def rows(desk: Desk) -> Iterator[dict[str, Any]]:
    groups, market = Groups(desk), desk.market
    for _ in groups.catch_up():
        pass
    for whole in groups.wholes.values():
        in_all = to_cents(whole.value(market))
        for part in whole.parts:
            instrument, average = market[part.key.instrument], part.average
            yield {
                "ref": part.name,
                "symbol": instrument.symbol,
                "side": part.key.side,
                "orders": part.orders,
                "live": part.live,
                "quantity": part.quantity,
                "done": part.done,
                "working": part.working,
                "average": None if average is None else decimal(average),
                "value": to_cents(part.value(market)),
                "ref_value": in_all,
                "gateway": instrument.gateway,
                "unit": instrument.unit,
            }
