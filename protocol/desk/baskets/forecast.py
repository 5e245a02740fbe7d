"""The desk as it would stand with a basket's earlier rows working, kept as sums so that no row visits the others."""

from collections import Counter, deque
from collections.abc import Iterator
from datetime import datetime

from msgspec.structs import replace

from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.desk.risk.exposure import legs
from protocol.model.events import NewOrder, State
from protocol.model.terms import Side, Terms


def has_gone(desk: Desk, order: Order) -> bool:
    """Whether it reached the book, or may have. Only one that is known not to have may be sent again."""
    was_turned_back = order.state is State.REJECTED or (order.first_id in desk.blotter.refusals and not order.order_id)
    return order.live or bool(order.filled) or not was_turned_back


def _essence(terms: Terms) -> Terms:
    """A trailing stop starts from wherever the market was when its row was read."""
    return replace(terms, reference="", stop=None if terms.trail else terms.stop)


class Forecast:
    """Implements `Earlier`."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._reach = Counter[tuple[str, Side, str | None]]()
        self._keenest: dict[tuple[str, Side], dict[tuple[bool, ...], tuple[Order, str]]] = {}
        self._sent: dict[tuple[Terms, str], deque[Order]] = {}
        self._alike: dict[Terms, Order] = {}

    def survey(self, claimed: set[int]) -> Iterator[None]:
        """Takes in the desk, an order at a time. Those `claimed` are already known as rows of this basket."""
        desk, automatic = self._desk, self._desk.auto_quotes
        for position in list(desk.blotter.positions.values()):
            for side in Side:
                for account in (position.account, None):
                    self._reach[position.instrument, side, account] += position.quantity * side.sign
            yield
        for terms in desk.rfqs.commitments():
            self._commit(terms, terms.quantity)
        for order in list(desk.blotter.orders.values()):
            if order.live and not automatic.is_in_force(automatic.start_of(order)):
                self._commit(order.terms, order.most_to_trade)
            if order.live and order.state not in (State.PARKED, State.SUSPENDED):
                self._rest(order, f"your own order {order.number}")
            # The request has the terms as they were sent, whatever has been amended since.
            first = desk.blotter.requests.get(order.first_id)
            is_labelled = isinstance(first, NewOrder) and first.terms.reference and order.number not in claimed
            if isinstance(first, NewOrder) and is_labelled and has_gone(desk, order):
                self._sent.setdefault((_essence(first.terms), first.terms.reference), deque()).append(order)
                self._alike[_essence(first.terms)] = order
            yield

    def claim(self, terms: Terms) -> Order | None:
        """The order that this row has already become, if any. Each stands for one row."""
        orders = self._sent.get((_essence(terms), terms.reference))
        return orders.popleft() if orders else None

    def alike(self, terms: Terms) -> Order | None:
        """One that differs only in its `ref`, as when a file has been copied or a paste mended."""
        order = self._alike.get(_essence(terms))
        return order if order and order.terms.reference != terms.reference else None

    def add(self, number: int, terms: Terms, now: datetime) -> None:
        self._commit(terms, terms.quantity)
        self._rest(Order(number=number, time=now, terms=terms), f"row {number}")

    def exposure(self, key: str, side: Side, account: str | None) -> int:
        return self._reach[key, side, account] + self._desk.auto_quotes.may_yet_deal(key, side, account)

    def rivals(self, terms: Terms) -> dict[Order, str]:
        return dict(self._keenest.get((terms.instrument, terms.side.other), {}).values())

    def _commit(self, terms: Terms, quantity: int) -> None:
        for key, side in legs(terms, self._desk.market[terms.instrument]):
            for account in (terms.account, None):
                self._reach[key, side, account] += quantity

    def _rest(self, order: Order, name: str) -> None:
        """Whatever could trade with any order of a sort could trade with the best priced of them."""
        terms, book = order.terms, self._desk.market.books.get(order.terms.instrument)
        sorts = self._keenest.setdefault((terms.instrument, terms.side), {})
        sort = (terms.fx_auction, terms.follows_the_market, terms.price is None)
        keener = terms.side.sign * (-1 if book and book.inverse else 1)
        if sort not in sorts or ((terms.price or 0) - (sorts[sort][0].terms.price or 0)) * keener > 0:
            sorts[sort] = (order, name)
