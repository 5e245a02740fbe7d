"""The day's orders, fills and positions, and how each event changes them."""

from collections.abc import Callable
from datetime import date, datetime

from msgspec.structs import replace

from protocol.desk.orders import Fill, FillStatus, Order, next_state
from protocol.desk.positions import Positions
from protocol.model import events as e
from protocol.model.events import Happening, State
from protocol.model.terms import Terms, TimeInForce

_RESIZING = (Happening.RESTATED, Happening.CORRECTED, Happening.BUSTED)


class Blotter:
    def __init__(self, tell: Callable[[Order, e.Event, e.Request | None], None]) -> None:
        """`tell` hears of each event that may be news about an order, with the request that it answers."""
        self.orders: dict[int, Order] = {}
        self.live: dict[int, Order] = {}
        self.fills: list[Fill] = []
        self.positions = Positions()
        self.requests: dict[str, e.Request] = {}
        """By every client id that an answer may carry."""
        self.unanswered: dict[str, e.Request] = {}
        self.doubted: dict[str, e.Request] = {}
        self.refusals: dict[str, str] = {}
        self.instruments: set[str] = set()
        """Those in which there is an order or a position today."""
        self._tell = tell
        self._by_order_id: dict[tuple[str, str], Order] = {}
        self._by_execution_id: dict[tuple[int, str], Fill] = {}
        self._counted = 0

    def free_numbers(self, count: int) -> list[int]:
        """The next short numbers, skipping those that orders have carried over from an earlier day."""
        numbers: list[int] = []
        number = self._counted
        while len(numbers) < count:
            number += 1
            if number not in self.orders:
                numbers.append(number)
        return numbers

    def order_for(self, report: e.OrderReport) -> Order | None:
        """Only the exchange's Order ID is constant. A client id serves until the first report gives it."""
        order = self._by_order_id.get((report.gateway, report.order_id))
        if order is not None:
            return order
        request = self.requests.get(report.client_id)
        if isinstance(request, e.NewCross):
            request = request.buy if report.side is request.buy.terms.side else request.sell
        if request is None or isinstance(request, e.MassCancel):
            return None
        order = self.orders[request.order]
        return order if not order.order_id or not report.order_id else None

    def request(self, request: e.Request, at: datetime) -> None:
        self.unanswered[request.client_id] = request
        for client_id in e.client_ids(request):
            self.requests[client_id] = request
        if isinstance(request, e.NewOrder | e.NewCross):
            for new in (request.buy, request.sell) if isinstance(request, e.NewCross) else (request,):
                terms = new.terms
                self._enter(
                    Order(number=new.order, time=at, terms=terms, client_id=new.client_id, leaves=terms.quantity)
                )
        for order in self._orders_in(request, request, at):
            if isinstance(request, e.AmendOrder):
                order.amend = request
            elif isinstance(request, e.CancelOrder | e.MassCancel):
                order.cancel = request
                # Accepted is not cancelled: what a mass cancel leaves is cancelled singly.
                order.must_cancel |= isinstance(request, e.MassCancel)

    def adopt(self, event: e.Adopted, at: datetime) -> None:
        terms = Terms(instrument=event.instrument, side=event.side, quantity=0, account=event.account)
        order = Order(
            number=event.order,
            time=at,
            terms=terms,
            order_id=event.order_id,
            adopted=True,
            price_from_feed=True,
        )
        order.history.append((at, event))
        self._enter(order)
        self._by_order_id[order.gateway, order.order_id] = order

    def report(self, report: e.OrderReport, at: datetime) -> None:
        order = self.order_for(report)
        if order is None:
            return
        request = self._answered(report.client_id)
        order.history.append((report.time or at, report))
        if order.latest is None and order.adopted:
            order.time = report.time or at
        if report.order_id and not order.order_id:
            order.order_id = report.order_id
            self._by_order_id[report.gateway, report.order_id] = order
        if report.happening is Happening.REJECTED and isinstance(request, e.AmendOrder | e.CancelOrder):
            self._refuse(order, request, report.reason, unknown=False)
            self._tell(order, report, request)
            return

        overtaken = _is_older(report, order.latest)
        closes_only = False
        if isinstance(request, e.AmendOrder) and request.client_id != order.client_id:
            # An amend that leaves a hidden order with nothing is answered as a trade (Native 3.2.7).
            closes_only = report.state is State.FILLED and request.terms.quantity <= order.filled
            self._amend(order, request, overtaken=overtaken)
        if not closes_only and not self._count(order, report, at):
            return
        if not overtaken:
            self._believe(order, report)
        self._resize(order, report)
        if not closes_only:
            self._tell(order, report, request)
        self._settle(order)

    def refusal(self, refusal: e.Refusal, at: datetime) -> None:
        request = self._answered(refusal.client_id)
        if request is None:
            return
        self.refusals[request.client_id] = refusal.reason
        for order in self._orders_in(request, refusal, at):
            if order.live:
                self._refuse(order, request, refusal.reason, unknown=refusal.unknown_order)
                self._tell(order, refusal, request)
                self._settle(order)

    def mass_cancel_answer(self, answer: e.MassCancelAnswer, at: datetime) -> None:
        request = self._answered(answer.client_id)
        if isinstance(request, e.MassCancel) and not answer.accepted:
            for order in map(self.orders.__getitem__, request.orders):
                if order.cancel is request and answer.partition in (0, order.partition):
                    order.history.append((at, answer))
                    order.cancel = None

    def doubt(self, event: e.Doubted, at: datetime) -> None:
        request = self.unanswered.pop(event.client_id, None)
        if request is None:
            return
        self.doubted[request.client_id] = request
        for order in self._orders_in(request, event, at):
            if isinstance(request, e.NewOrder | e.NewCross) and order.state is State.SENT:
                order.state = State.IN_DOUBT
                self._tell(order, event, request)

    def drop(self, event: e.Dropped, at: datetime) -> None:
        request = self._answered(event.client_id)
        if request is None:
            return
        self.refusals[request.client_id] = reason = event.reason if event.withdrawn else f"not sent: {event.reason}"
        for order in self._orders_in(request, event, at):
            self._refuse(order, request, reason, unknown=False)
            if event.withdrawn and isinstance(request, e.NewOrder | e.NewCross):
                order.state = State.CANCELLED
            self._tell(order, event, request)
            self._settle(order)

    def recovered(self, event: e.Recovered, at: datetime) -> None:
        """Whatever is still in doubt after a complete recovery did not reach the exchange."""
        for request in [each for each in self.doubted.values() if e.gateway_for(each) == event.gateway]:
            del self.doubted[request.client_id]
            for order in self._orders_in(request, event, at):
                order.untraced = order.state is State.IN_DOUBT
                if order.amend is request:
                    order.amend = None
                    self._tell(order, event, request)
                elif order.cancel is request:
                    order.cancel, order.must_cancel = None, True

    def sighted(self, event: e.Sighted, at: datetime) -> None:
        order = self.orders[event.order]
        order.history.append((at, event))
        order.terms = replace(order.terms, price=event.price or None)
        if order.unconfirmed and order.terms.show is None:
            order.leaves = event.shown
            order.unseen = max(order.terms.quantity - order.leaves - order.traded, 0)
        order.unconfirmed = False

    def begin_day(self, day: date) -> list[Order]:
        """Keep only the orders that outlive a day. Returns the live ones that did not."""
        carried = {number: order for number, order in self.live.items() if _outlives(order, day)}
        lapsed = [order for number, order in self.live.items() if number not in carried]
        for order in carried.values():
            order.carried = order.unconfirmed = True
            order.latest = None
        self.orders, self.live = dict(carried), carried
        self._by_order_id = {
            key: order
            for key, order in self._by_order_id.items()
            if order.number in carried and carried[order.number] is order
        }
        for requests in (self.requests, self.unanswered, self.doubted):
            for client_id, request in list(requests.items()):
                if isinstance(request, e.MassCancel) or not all(n in carried for n in e.orders_in(request)):
                    del requests[client_id]
        self.fills, self.positions, self._by_execution_id, self._counted = [], Positions(), {}, 0
        self.instruments = {order.terms.instrument for order in carried.values()}
        self.refusals.clear()
        return lapsed

    def _enter(self, order: Order) -> None:
        self.orders[order.number] = self.live[order.number] = order
        self.instruments.add(order.terms.instrument)
        self._counted = max(self._counted, order.number)

    def _orders_in(self, request: e.Request, event: e.Event, at: datetime) -> list[Order]:
        orders = [self.orders[number] for number in e.orders_in(request)]
        if isinstance(request, e.MassCancel):
            orders = [order for order in orders if order.live]
        for order in orders:
            order.history.append((at, event))
        return orders

    def _answered(self, client_id: str) -> e.Request | None:
        request = self.requests.get(client_id)
        if request is not None:
            self.unanswered.pop(request.client_id, None)
            self.doubted.pop(request.client_id, None)
        return request

    def _refuse(self, order: Order, request: e.Request, reason: str, *, unknown: bool) -> None:
        """A refused amend or cancel leaves the order as it was."""
        if isinstance(request, e.NewOrder | e.NewCross):
            if order.latest is None:
                order.state, order.reason = State.REJECTED, reason
            return
        self.refusals[request.client_id] = reason
        if order.amend is request:
            order.amend = None
        elif order.cancel is request:
            order.cancel = None
        if unknown and isinstance(request, e.CancelOrder):
            if order.untraced and order.state is State.IN_DOUBT:
                order.state, order.reason, order.presumed_dead = State.REJECTED, "never arrived", True
            elif order.unconfirmed:
                order.state, order.reason, order.presumed_dead = (
                    State.EXPIRED,
                    "no longer at the exchange",
                    True,
                )

    def _amend(self, order: Order, request: e.AmendOrder, *, overtaken: bool) -> None:
        """Any report under an amend's client id shows that the amend was accepted."""
        if order.amend is request:
            order.amend = None
        superseded = overtaken and isinstance(self.requests.get(order.client_id), e.AmendOrder)
        if not superseded:
            order.terms, order.client_id, order.price_from_feed = request.terms, request.client_id, False

    def _count(self, order: Order, report: e.OrderReport, at: datetime) -> bool:
        """Book a fill, or a change to one. False for a fill that is already counted."""
        key = (order.number, report.execution_id)
        fill = self._by_execution_id.get(key)
        if report.happening is Happening.TRADED and report.quantity:
            if fill is not None and report.execution_id:
                return False
            fill = self._by_execution_id[key] = Fill(
                order=order,
                time=report.time or at,
                account=report.account or order.terms.account,
                quantity=report.quantity,
                price=report.price,
                execution_id=report.execution_id,
            )
            self.fills.append(fill)
            self.positions.of(fill.account, order.terms.instrument).add(fill)
            order.traded += fill.quantity
            order.cost += fill.quantity * fill.price
        elif report.happening in (Happening.CORRECTED, Happening.BUSTED) and fill is not None:
            order.traded -= fill.standing
            order.cost -= fill.standing * fill.price
            if report.happening is Happening.BUSTED:
                fill.status = FillStatus.CANCELLED
            elif fill.status is not FillStatus.CANCELLED:
                fill.status, fill.quantity, fill.price = FillStatus.CORRECTED, report.quantity, report.price
            order.traded += fill.standing
            order.cost += fill.standing * fill.price
            self.positions.of(fill.account, order.terms.instrument).rebuild()
        return True

    def _believe(self, order: Order, report: e.OrderReport) -> None:
        if order.presumed_dead:
            order.state, order.reason, order.presumed_dead = State.IN_DOUBT, "", False
        late_acknowledgement = report.happening is Happening.ACCEPTED and order.state is State.WORKING and order.traded
        order.state = next_state(order.state, report)
        if not late_acknowledgement:
            order.leaves, order.latest = report.leaves, report
            order.public_id = report.public_id or order.public_id
        order.partition = report.partition or order.partition
        order.reason = report.reason or order.reason
        order.untraced = order.unconfirmed = False
        if report.happening is Happening.RESTATED or (report.by_exchange and report.happening is Happening.AMENDED):
            order.price_from_feed = True
            order.terms = replace(order.terms, account=report.account or order.terms.account)

    def _resize(self, order: Order, report: e.OrderReport) -> None:
        """No report gives an order's total, so where the exchange may have changed it, it is worked out."""
        total = order.terms.quantity
        by_exchange = report.happening in _RESIZING or (report.by_exchange and report.happening is Happening.AMENDED)
        if order.live and (by_exchange or order.adopted):
            total = order.filled + order.leaves
        elif order.adopted or (by_exchange and order.state is State.FILLED):
            total = order.filled if order.state is State.FILLED else max(total, order.filled)
        elif order.carried and (order.live or order.state is State.FILLED):
            order.unseen = max(total - order.leaves - order.traded, 0)
        if total != order.terms.quantity:
            order.terms = replace(order.terms, quantity=total)

    def _settle(self, order: Order) -> None:
        if order.live:
            self.live[order.number] = order
            return
        self.live.pop(order.number, None)
        order.leaves, order.amend, order.cancel = 0, None, None
        order.must_cancel = order.unconfirmed = False


def _is_older(report: e.OrderReport, latest: e.OrderReport | None) -> bool:
    if latest is None or not report.partition or report.sequence >= latest.sequence:
        return False
    return report.time is None or latest.time is None or report.time <= latest.time


def _outlives(order: Order, day: date) -> bool:
    terms = order.terms
    if terms.time_in_force is TimeInForce.GTD:
        return terms.good_till_date is not None and terms.good_till_date >= day
    # Nothing says how long an adopted order lasts.
    return terms.time_in_force is TimeInForce.GTC or order.adopted
