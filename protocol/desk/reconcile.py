"""Holds the exchange's tables against the desk, and says what must have happened.

Each event is applied before the next is worked out. What a request explains is believed at once. What nothing
explains waits until the tables have settled, since the row that explains it may be just behind.
"""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, assert_never

from msgspec.structs import replace

from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.model import events as e
from protocol.model.basis import is_spot
from protocol.model.events import Happening, State
from protocol.model.findings import Census, Executed, Finding, Inventory, OrderFound, PositionFound, Stocktake
from protocol.model.instrument import Phase, gateway_of
from protocol.model.terms import OrderType, TimeInForce


def reconcile(desk: Desk, finding: Finding, now: datetime) -> Iterator[e.Event]:
    match finding:
        case OrderFound():
            yield from _order(desk, finding, now)
        case PositionFound():
            yield from _position(desk, finding)
        case Census():
            yield from _census(desk, finding, now)
        case Stocktake():
            yield from desk.register.missing_from(finding)
        case Inventory():
            yield from desk.store.missing_from(finding)
        case _:
            assert_never(finding)


def _order(desk: Desk, found: OrderFound, now: datetime) -> Iterator[e.Event]:
    blotter = desk.blotter
    request = blotter.requests.get(found.client_id)
    order = blotter.orders.get(request.order) if isinstance(request, e.NewOrder) else None
    if order and found.is_twin:
        # Our ids are never repeated, so word that the older row has gone was lost. The next download mends it.
        return
    if order is None or (order.terms.instrument, order.terms.side) != (found.instrument, found.side):
        order = blotter.known_as(found.gateway, found.name)
    if order is None:
        if not found.resting and not (found.executed and found.settled):
            return
        (number,) = blotter.free_numbers(1)
        account = (found.resting or found.executed)[-1].account
        yield e.Adopted(
            number, found.name, found.instrument, found.side, account, found.certificate, found.deliver_today
        )
        order = blotter.orders[number]
    yield from _Comparison(desk, order, found, now).reports()


class _Comparison:
    def __init__(self, desk: Desk, order: Order, found: OrderFound, now: datetime) -> None:
        self._fills = {fill.execution_id: fill for fill in desk.blotter.fills.of(order)}
        book = desk.market.books.get(found.instrument)
        self._closed = book is not None and book.phase is Phase.CLOSED
        self._order = order
        self._found = found
        self._row = found.resting[-1] if found.resting else None
        self._now = now
        self._new = [each for each in found.executed if each.id not in self._fills]

    def reports(self) -> Iterator[e.OrderReport]:
        order, found = self._order, self._found
        if order.latest is None and (self._row or order.adopted):
            total = self._resting + sum(each.quantity for each in self._new) if order.adopted else order.terms.quantity
            yield self._report(
                Happening.ACCEPTED, self._resting_state, total, limit=self._limit if order.adopted else None
            )
        if order.amend and self._shows(order.amend):
            state = self._resting_state if self._row else order.state
            leaves = max(order.amend.terms.quantity - order.filled, 0)
            yield self._report(Happening.AMENDED, state, leaves, client_id=order.amend.client_id)
        yield from map(self._traded, self._new)
        if found.settled:
            yield from self._changed_fills()
        if self._row is None:
            yield from self._ending()
        elif found.settled:
            yield from self._restatement()

    @property
    def _resting(self) -> int:
        if self._order.terms.type is OrderType.ICEBERG:
            # The table holds only the part that shows.
            return max(self._order.terms.quantity - self._order.filled, 1)
        return sum(row.leaves for row in self._found.resting)

    @property
    def _resting_state(self) -> State:
        if self._row and self._row.suspended:
            return State.SUSPENDED
        return State.PARKED if self._order.terms.time_in_force is TimeInForce.ATC else State.WORKING

    @property
    def _limit(self) -> int | None:
        return None if self._row is None or self._order.terms.follows_the_market else self._row.price

    def _shows(self, amend: e.AmendOrder) -> bool:
        row, was, terms = self._row, self._order.terms, amend.terms
        if amend.client_id in self._found.answers:
            return row is None or row.suspended == terms.held
        if row is None:
            # An amend that trades in full leaves no row, but a price beyond the old limit gives it away.
            limit = was.price
            beyond = limit is not None and any((each.price - limit) * was.side.sign > 0 for each in self._new)
            done = self._order.filled + sum(each.quantity for each in self._new) == terms.quantity != was.quantity
            return (beyond and not was.follows_the_market) or (done and self._found.settled)
        if (row.suspended, row.account) != (terms.held, terms.account) or self._limit not in (None, terms.price):
            return False
        if terms.quantity == was.quantity or set(amend.changed) - {"quantity"}:
            return True
        before = self._order.leaves - sum(each.quantity for each in self._new)
        return self._found.settled and self._resting != before

    def _traded(self, fill: Executed) -> e.OrderReport:
        order = self._order
        leaves = max(order.leaves - fill.quantity, 0)
        state = State.WORKING if order.latest is None else order.state
        if order.filled + fill.quantity >= order.terms.quantity and not leaves:
            state = State.FILLED
        elif not order.live:
            state = State.EXPIRED if order.state is State.REJECTED else order.state
        return self._about(Happening.TRADED, fill, state, leaves)

    def _changed_fills(self) -> Iterator[e.OrderReport]:
        order, listed = self._order, {each.id: each for each in self._found.executed}
        for id, fill in self._fills.items():
            now = listed.get(id)
            if fill.standing and now is None:
                state = (
                    State.CANCELLED if order.state is State.FILLED and order.filled == fill.quantity else order.state
                )
                yield self._report(Happening.BUSTED, state, order.leaves, execution_id=id)
            elif now and (now.quantity, now.price) != (fill.standing, fill.price):
                # This also brings back a fill that one download left out.
                whole = not order.live and order.filled - fill.standing + now.quantity >= order.terms.quantity
                yield self._about(Happening.CORRECTED, now, State.FILLED if whole else order.state, order.leaves)

    def _ending(self) -> Iterator[e.OrderReport]:
        order, terms = self._order, self._order.terms
        if not order.live:
            return
        if order.cancel and (self._found.settled or order.cancel.client_id in self._found.answers):
            if order.latest is None:
                # Its row came and went between two looks, and a mass cancel's id would not say which order is meant.
                yield self._report(Happening.ACCEPTED, State.WORKING, order.leaves)
            yield self._report(Happening.CANCELLED, State.CANCELLED, 0, client_id=order.cancel.client_id)
        elif self._found.settled:
            timed_out = terms.good_till_time is not None and (terms.good_till_time - self._now).total_seconds() < 2
            if terms.is_immediate or timed_out or self._closed or terms.time_in_force is TimeInForce.ATC:
                yield self._report(Happening.EXPIRED, State.EXPIRED, 0)
            else:
                yield self._report(Happening.CANCELLED, State.CANCELLED, 0, by_exchange=not order.cancel_asked)

    def _restatement(self) -> Iterator[e.OrderReport]:
        order, row = self._order, self._row
        assert row is not None
        ours = (order.state, order.leaves, order.terms.account)
        if ours != (self._resting_state, self._resting, row.account) or self._limit not in (None, order.terms.price):
            yield self._report(Happening.RESTATED, self._resting_state, self._resting, limit=self._limit)
        elif order.public_id != row.id:
            yield self._report(Happening.RENUMBERED, order.state, order.leaves)

    def _about(self, happening: Happening, fill: Executed, state: State, leaves: int) -> e.OrderReport:
        details = {"execution_id": fill.id, "quantity": fill.quantity, "price": fill.price, "account": fill.account}
        return self._report(happening, state, leaves, time=fill.time, **details)

    def _report(self, happening: Happening, state: State, leaves: int, **details: Any) -> e.OrderReport:
        order, found, row = self._order, self._found, self._row
        defaults: dict[str, Any] = {
            "client_id": order.client_id,
            "account": row.account if row else order.terms.account,
        }
        # Spot orders are numbered apart from the others, so their ids are marked.
        return e.OrderReport(
            gateway=found.gateway,
            happening=happening,
            state=state,
            order_id=order.order_id or (f"{'S' * is_spot(found.instrument)}{row.id}" if row else found.client_id),
            public_id=row.id if row else None,
            instrument=found.instrument,
            side=found.side,
            leaves=leaves,
            from_tables=True,
            **defaults | details,
        )


def _position(desk: Desk, found: PositionFound) -> Iterator[e.PositionStated]:
    position = desk.blotter.positions.get((found.account, found.instrument))
    dealt = position.dealt if position else 0
    stated = (found.opening, found.closing - found.opening - dealt)
    if stated != ((position.stated.opening, position.stated.difference) if position and position.stated else (0, 0)):
        close = desk.market[found.instrument].previous_close
        price = (desk.market.mark(found.instrument) or 0) if close is None else close
        yield e.PositionStated(found.account, found.instrument, *stated, price)


def _census(desk: Desk, census: Census, now: datetime) -> Iterator[e.Event]:
    def is_covered(instrument: str) -> bool:
        return gateway_of(instrument) == census.gateway and instrument not in census.unseen

    # Spot deals come in a table of their own, and the exchange states no position for them.
    blotter = desk.blotter
    for order in list(blotter.orders.values()):
        terms = order.terms
        listed = (order.order_id if order.adopted else order.first_id) in census.orders
        if order.order_id and not listed and is_covered(terms.instrument) and (order.live or order.traded):
            found = OrderFound(census.gateway, order.order_id, order.first_id, terms.instrument, terms.side)
            yield from _Comparison(desk, order, found, now).reports()
    for deal in list(blotter.positions.deals.values()):
        if (
            deal.quantity
            and deal.id not in census.deals
            and is_covered(deal.instrument)
            and not is_spot(deal.instrument)
        ):
            yield replace(deal, quantity=0)
    for account, instrument in list(blotter.positions):
        if (account, instrument) not in census.positions and is_covered(instrument) and not is_spot(instrument):
            yield from _position(desk, PositionFound(account, instrument, 0, 0))
