"""Orders that share a `ref`, added up. Case does not matter in a ref, as it does not anywhere on the order line."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.model.instrument import Unit
from protocol.model.price import Amount, Price, decimal, divide, to_cents
from protocol.model.terms import Side

COLUMNS = "ref symbol side orders live quantity done working average value ref_value gateway unit"

_SLICE = 1000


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
    """Of a whole ref, only the counts of orders and the values are kept: shares and contracts do not add up."""

    __slots__ = ("bought", "cost", "done", "key", "live", "name", "orders", "quantity", "sold", "traded", "working")

    def __init__(self, key: Key, name: str) -> None:
        self.key = key
        self.name = name
        """The ref as it was first written."""
        self.orders = self.live = self.quantity = self.done = self.working = self.traded = self.cost = 0
        self.bought: Amount = 0
        self.sold: Amount = 0

    @property
    def average(self) -> Price | None:
        return divide(self.cost, self.traded) if self.traded else None

    @property
    def value(self) -> Amount:
        """Of what is done, bought and sold together."""
        return self.bought + self.sold


class Ref(NamedTuple):
    whole: Group
    parts: dict[tuple[str, Side], Group]


def live_numbers(desk: Desk, keys: set[Key]) -> tuple[int, ...]:
    def is_meant(order: Order) -> bool:
        terms, ref = order.terms, order.terms.reference.lower()
        return (ref, "", None) in keys or (ref, terms.instrument, terms.side) in keys

    return tuple(order.number for order in desk.blotter.live.values() if is_meant(order))


def adding_up(desk: Desk, refs: dict[str, Ref]) -> Iterator[None]:
    """Fills `refs`, oldest first, and yields between slices of the work."""
    orders = list(desk.blotter.orders.values())
    for start in range(0, len(orders), _SLICE):
        if start:
            yield
        for order in orders[start : start + _SLICE]:
            if order.terms.reference:
                _add(desk, refs, order)


def rows(desk: Desk) -> Iterator[dict[str, Any]]:
    refs: dict[str, Ref] = {}
    for _ in adding_up(desk, refs):
        pass
    for whole, parts in refs.values():
        for part in parts.values():
            instrument, average = desk.market[part.key.instrument], part.average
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
                "value": to_cents(part.value),
                "ref_value": to_cents(whole.value),
                "gateway": instrument.gateway,
                "unit": instrument.unit,
            }


def _add(desk: Desk, refs: dict[str, Ref], order: Order) -> None:
    terms = order.terms
    ref = terms.reference.lower()
    whole, parts = refs.get(ref) or refs.setdefault(ref, Ref(Group(Key(ref), terms.reference), {}))
    which = (terms.instrument, terms.side)
    part = parts.get(which) or parts.setdefault(which, Group(Key(ref, *which), whole.name))
    whole.orders += 1
    part.orders += 1
    part.quantity += terms.quantity
    part.done += order.traded + order.unseen
    if order.live:
        whole.live += 1
        part.live += 1
        part.working += order.leaves
    if not order.traded:
        return
    part.traded += order.traded
    part.cost += order.cost
    instrument, paid = desk.market[terms.instrument], order.cost
    if instrument.unit is Unit.VOLATILITY:
        paid = sum(fill.paid * fill.standing for fill in desk.blotter.fills.of(order))
    value = instrument.in_rand(paid)
    for group in (whole, part):
        if terms.side is Side.BUY:
            group.bought += value
        else:
            group.sold += value
