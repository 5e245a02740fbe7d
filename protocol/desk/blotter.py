"""The day's orders, fills and positions, and how each event changes them."""

from collections.abc import Callable, Iterable
from datetime import date, datetime

from msgspec.structs import replace

from protocol.desk import lifecycle
from protocol.desk.fills import Fills
from protocol.desk.orders import Order
from protocol.desk.positions import Positions
from protocol.desk.strategies import Strategies
from protocol.model import events as e
from protocol.model.events import Happening, State
from protocol.model.ledger import Ledger
from protocol.model.terms import Side, Terms, TimeInForce

_NEW, _CANCELS = (e.NewOrder, e.NewCross), (e.CancelOrder, e.MassCancel)
_FOR_NO_ORDER = e.MassCancel | e.ForNoOrder
_TRADED, _REJECTED, _RENUMBERED = Happening.TRADED, Happening.REJECTED, Happening.RENUMBERED
_CHANGES_A_FILL = (Happening.CORRECTED, Happening.BUSTED)
"""Bound once: in Python 3.11 each `Happening.X` costs as much as a call, and a start replays every report."""


class Blotter:
    def __init__(self, ledger: Ledger, tell: Callable[[Order, e.Event, e.Request | None], None]) -> None:
        """`tell` hears of each event that may be news about an order, with the request that it answers."""
        self.orders: dict[int, Order] = {}
        self.live: dict[int, Order] = {}
        self.fills = Fills()
        self.strategies = Strategies()
        self.requests: dict[str, e.Request] = {}
        """By every client id that an answer may carry."""
        self.unanswered: dict[str, e.Request] = {}
        self.doubted: dict[str, e.Request] = {}
        self.refusals: dict[str, str] = {}
        self.instruments: set[str] = set()
        """Those in which there is an order or a position today."""
        self._ledger = ledger
        self._tell = tell
        self._live_by_side: dict[tuple[str, Side], dict[int, Order]] = {}
        self._by_order_id: dict[tuple[str, str], Order] = {}
        self._by_client_id: dict[str, Order] = {}
        """Adopted orders, whose requests are not known."""
        self._lapsed: set[tuple[str, str]] = set()
        self._counted = 0

    @property
    def positions(self) -> Positions:
        return self.fills.positions

    def free_numbers(self, count: int) -> list[int]:
        """The next short numbers, skipping those that orders have carried over from an earlier day."""
        numbers: list[int] = []
        number = self._counted
        while len(numbers) < count:
            number += 1
            if number not in self.orders:
                numbers.append(number)
        return numbers

    def live_on(self, instrument: str, side: Side) -> Iterable[Order]:
        """Oldest first. An order that is about to be sent visits no others."""
        return self._live_by_side.get((instrument, side), {}).values()

    def known_as(self, gateway: str, order_id: str) -> Order | None:
        return self._by_order_id.get((gateway, order_id))

    def order_for(self, report: e.OrderReport) -> Order | None:
        """Only the exchange's Order ID is constant. A client id serves until the first report gives it."""
        # An update may give a side of a quote a new Order ID.
        order = self.known_as(report.gateway, report.order_id) or self._side_asked_for(report)
        if order is None:
            order = self._asked_for(report)
            # The cancel of one side of a quote is answered for both.
            is_other_side = order and order.terms.quote and order.terms.side is not report.side
            return order if order and not (order.order_id and report.order_id) and not is_other_side else None
        return order

    def reviving(self) -> list[Order]:
        """Sides of quotes that have ended, and that an update on its way would put back in the book."""
        awaited = (*self.unanswered.values(), *self.doubted.values())
        sides = (self.orders[each.order] for each in awaited if isinstance(each, e.AmendOrder) and each.terms.quote)
        return [order for order in dict.fromkeys(sides) if not order.live]

    def is_stranger(self, report: e.OrderReport) -> bool:
        """Whether a report is about an order that must be adopted. Late word that yesterday's has ended is not."""
        ended_with_its_day = report.state is State.EXPIRED and (report.gateway, report.order_id) in self._lapsed
        is_unknown = bool(report.order_id) and self.order_for(report) is None
        return is_unknown and not ended_with_its_day and self._aside(report) is None and report.part is not e.Part.LEG

    def request(self, request: e.Request, at: datetime) -> None:
        if isinstance(request, e.NewQuote):
            self.requests[request.client_id] = request
            self.request(request.bid, at)
            self.request(request.offer, at)
            return
        self.unanswered[request.client_id] = request
        self._ledger.ask(e.gateway_for(request), request.client_id)
        for client_id in e.client_ids(request):
            self.requests[client_id] = request
        if isinstance(request, _NEW):
            for new in (request.buy, request.sell) if isinstance(request, e.NewCross) else (request,):
                terms = new.terms
                self._enter(
                    Order(
                        number=new.order,
                        time=at,
                        terms=terms,
                        client_id=new.client_id,
                        first_id=new.client_id,
                        leaves=terms.quantity,
                    )
                )
        for order in self._orders_in(request, request, at):
            if isinstance(request, e.AmendOrder):
                order.amend = request
                order.cancel_asked &= not order.terms.quote
            elif isinstance(request, _CANCELS) and (order.live or not order.terms.quote):
                order.cancel, order.cancel_asked = request, True
                # Accepted is not cancelled: what a mass cancel leaves is cancelled singly.
                order.must_cancel |= isinstance(request, e.MassCancel)
        if isinstance(request, _CANCELS):
            for order in filter(None, map(self.orders.get, e.orders_in(request))):
                order.cancel_asked |= order.terms.quote

    def adopt(self, event: e.Adopted, at: datetime) -> None:
        terms = Terms(instrument=event.instrument, side=event.side, quantity=0, account=event.account)
        terms = replace(terms, certificate=event.certificate, deliver_today=event.deliver_today)
        order = Order(
            number=event.order,
            time=at,
            terms=replace(terms, reference=f"RFQ {event.rfq}") if event.rfq else terms,
            order_id=event.order_id,
            adopted=True,
            price_from_feed=not event.rfq,
            rfq=event.rfq,
        )
        order.history.append((at, event))
        self._enter(order)
        self._by_order_id[order.gateway, order.order_id] = order

    def report(self, report: e.OrderReport, at: datetime) -> None:
        order = self.order_for(report)
        if order is None or order.terms.instrument != report.instrument:
            if (parent := self._aside(report)) or report.part is e.Part.LEG or self.fills.has(report):
                self.strategies.take(report, parent, self.fills, at)
                self.instruments.add(report.instrument)
            return
        if order.terms.quote:
            if (own := self._of_quote(order, report, at)) is None:
                return
            report = own
        if order.adopted and (earlier := self._reclaim(order, report)):
            for when, event in [(at, report), *earlier]:
                if isinstance(event, e.OrderReport):
                    self.report(event, when)
            return
        if report.happening is _TRADED and self.fills.has(report):
            return
        request = self.requests.get(report.client_id)
        overtaken = lifecycle.is_overtaken(order, report)
        if not overtaken and lifecycle.skips_a_report(order, request, report):
            self._suspect(order)
        self.answered(report.client_id)
        order.history.append((report.time or at, report))
        if order.latest is None and order.adopted:
            order.time = report.time or at
            order.terms = replace(order.terms, fx_auction=report.fx_auction)
            # A mass cancel's id is shared by all that it reaches.
            if report.client_id and report.happening is not Happening.CANCELLED:
                self._by_client_id[report.client_id] = order
        if report.order_id and not order.order_id:
            order.order_id = report.order_id
            self._by_order_id[report.gateway, report.order_id] = order
        if report.happening is _REJECTED and isinstance(request, e.AmendOrder | e.CancelOrder):
            self._refuse(order, request, report.reason)
            self._tell(order, report, request)
            return

        closes_only = False
        if isinstance(request, e.NewOrder) and order.terms.quote and request.client_id != order.client_id:
            lifecycle.accept_amend(order, request, report)
        elif isinstance(request, e.AmendOrder) and request.client_id != order.client_id:
            # An amend that leaves a hidden order with nothing is answered as a trade (Native 3.2.7).
            closes_only = (
                not (report.from_tables or order.terms.quote)
                and report.state is State.FILLED
                and request.terms.quantity <= order.filled
            )
            lifecycle.accept_amend(order, request, report)
        if report.happening in _CHANGES_A_FILL:
            if not self.fills.has(report) and not order.carried:
                self._suspect(order)
            self.fills.change(report)
        elif report.happening is _TRADED and report.quantity and not closes_only:
            self.fills.add(order, report, at)
        if report.from_tables:
            if report.happening is Happening.RESTATED:
                # An old update that comes again would look the same, and only a download can tell.
                order.searched_for &= order.live
                self._suspect(order)
            lifecycle.take_as_stated(order, report)
        elif not overtaken:
            lifecycle.believe(order, report)
        lifecycle.resize(order, report)
        if not closes_only and report.happening is not _RENUMBERED:
            self._tell(order, report, request)
        self._settle(order)

    def refusal(self, refusal: e.Refusal, at: datetime) -> None:
        for client_id in self._sides_of(refusal.client_id):
            self.refusal(replace(refusal, client_id=client_id), at)
        request = self.answered(refusal.client_id)
        if request is None:
            return
        self.refusals[request.client_id] = refusal.reason
        for order in self._orders_in(request, refusal, at):
            if order.live:
                self._refuse(order, request, refusal.reason, unknown=refusal.unknown_order)
                order.must_cancel |= refusal.passing and isinstance(request, e.CancelOrder)
                self._tell(order, refusal, request)
                self._settle(order)
                if order.live and order.must_cancel:
                    # The likeliest reason why it cannot be cancelled is that it has ended, unheard.
                    self._suspect(order)

    def mass_cancel_answer(self, answer: e.MassCancelAnswer, at: datetime) -> None:
        request = self.answered(answer.client_id)
        if isinstance(request, e.MassCancel) and not answer.accepted:
            for order in filter(None, map(self.live.get, request.orders)):
                if order.cancel is request and answer.partition in (0, order.partition):
                    order.history.append((at, answer))
                    order.cancel = None

    def doubt(self, event: e.Doubted, at: datetime) -> None:
        for client_id in self._sides_of(event.client_id):
            self.doubt(e.Doubted(client_id), at)
        request = self.unanswered.pop(event.client_id, None)
        if request is None:
            return
        self.doubted[request.client_id] = request
        for order in self._orders_in(request, event, at):
            if isinstance(request, _NEW) and order.state is State.SENT:
                order.state = State.IN_DOUBT
                self._tell(order, event, request)

    def drop(self, event: e.Dropped, at: datetime) -> None:
        for client_id in self._sides_of(event.client_id):
            self.drop(replace(event, client_id=client_id), at)
        request = self.answered(event.client_id)
        if request is None:
            return
        self.refusals[request.client_id] = reason = event.reason if event.withdrawn else f"not sent: {event.reason}"
        for order in self._orders_in(request, event, at):
            self._refuse(order, request, reason)
            if event.withdrawn and isinstance(request, _NEW):
                order.state = State.CANCELLED
            self._tell(order, event, request)
            self._settle(order)

    def recovered(self, event: e.Recovered, at: datetime) -> None:
        """Whatever is still in doubt after a complete recovery did not reach the exchange."""
        self._ledger.searched[event.gateway] = event.suspicions
        for request in [each for each in self.doubted.values() if e.gateway_for(each) == event.gateway]:
            del self.doubted[request.client_id]
            self._ledger.settle(request.client_id)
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
        order.terms = replace(order.terms, price=event.limit)
        if order.unconfirmed and order.terms.show is None:
            order.leaves = event.shown
            order.unseen = max(order.terms.quantity - order.leaves - order.traded, 0)
        order.unconfirmed = order.price_uncertain = False

    def begin_day(self, day: date) -> list[Order]:
        """Keep only the orders that outlive a day. Returns the live ones that did not."""
        carried = {number: order for number, order in self.live.items() if _outlives(order, day)}
        lapsed = [order for number, order in self.live.items() if number not in carried]
        self._lapsed = {(order.gateway, order.order_id) for order in lapsed}
        for order in carried.values():
            order.carried = order.unconfirmed = True
            order.latest, order.amended_at, order.resized = None, 0, False
        self.orders, self.live, self._live_by_side = carried, {}, {}
        for order in carried.values():
            self._keep_live(order)
        self._by_order_id = {
            key: order
            for key, order in self._by_order_id.items()
            if order.number in carried and carried[order.number] is order
        }
        for requests in (self.requests, self.unanswered, self.doubted):
            for client_id, request in list(requests.items()):
                if isinstance(request, _FOR_NO_ORDER) or not all(n in carried for n in e.orders_in(request)):
                    del requests[client_id]
        self.fills, self.strategies, self._counted = Fills(), Strategies(), 0
        self.instruments = {order.terms.instrument for order in carried.values()}
        self.refusals.clear()
        self._by_client_id.clear()
        return lapsed

    def _aside(self, report: e.OrderReport) -> Order | None:
        """The order behind a report that is about another instrument: one of its legs, or an order that it implies."""
        order = self.strategies.parent_of(report) or self.known_as(report.gateway, report.order_id)
        if order is None and isinstance(quote := self.requests.get(report.client_id), e.NewQuote):
            order = self.orders.get(quote.bid.order)
        order = order or self._asked_for(report) or self._by_client_id.get(report.client_id)
        return order if order and order.terms.instrument != report.instrument else None

    def _sides_of(self, client_id: str) -> tuple[str, ...]:
        quote = self.requests.get(client_id)
        return (quote.bid.client_id, quote.offer.client_id) if isinstance(quote, e.NewQuote) else ()

    def _of_quote(self, order: Order, report: e.OrderReport, at: datetime) -> e.OrderReport | None:
        """The report as that of one side's own request, or None if it has been dealt with here."""
        asked = self._side_asked_for(report)
        if asked and report.happening is _REJECTED:
            # One report refuses both sides, and leaves any earlier quote as it was.
            self.refusal(e.Refusal(gateway=report.gateway, client_id=report.client_id, reason=report.reason), at)
            return None
        if asked:
            report = replace(report, client_id=e.side_id(e.wire_id(report.client_id), report.side))
        if report.order_id:
            self._by_order_id[report.gateway, report.order_id] = order
        is_current = lifecycle.follow_quote(order, report, is_update=asked is not None)
        if asked and (asked is not order or not is_current):
            lifecycle.hand_over(asked, order, report.client_id)
            self._settle(asked)
        if is_current:
            return report
        self.answered(report.client_id)
        order.history.append((report.time or at, report))
        if report.happening is _TRADED and not self.fills.has(report):
            self.fills.add(order, report, at)
            self._tell(order, report, None)
        elif report.happening in _CHANGES_A_FILL:
            self.fills.change(report)
            self._tell(order, report, None)
        lifecycle.resize(order, report)
        return None

    def _side_asked_for(self, report: e.OrderReport) -> Order | None:
        quote = self.requests.get(e.wire_id(report.client_id))
        return self.orders.get(quote.side(report.side).order) if isinstance(quote, e.NewQuote) else None

    def _asked_for(self, report: e.OrderReport) -> Order | None:
        request = self.requests.get(report.client_id)
        if isinstance(request, e.NewCross):
            request = request.buy if report.side is request.buy.terms.side else request.sell
        return (
            None
            if request is None or isinstance(request, _FOR_NO_ORDER | e.NewQuote)
            else self.orders.get(request.order)
        )

    def _enter(self, order: Order) -> None:
        self.orders[order.number] = order
        self._keep_live(order)
        self.instruments.add(order.terms.instrument)
        self._counted = max(self._counted, order.number)

    def _orders_in(self, request: e.Request, event: e.Event, at: datetime) -> list[Order]:
        orders, among = [], self.live if isinstance(request, e.MassCancel) else self.orders
        for number in e.orders_in(request):
            if order := among.get(number):
                order.history.append((at, event))
                orders.append(order)
        return orders

    def answered(self, client_id: str) -> e.Request | None:
        request = self.requests.get(client_id)
        if isinstance(request, e.NewQuote):
            return None
        if request is not None:
            self.unanswered.pop(request.client_id, None)
            self.doubted.pop(request.client_id, None)
            self._ledger.settle(request.client_id)
        return request

    def _refuse(self, order: Order, request: e.Request, reason: str, *, unknown: bool = False) -> None:
        self.refusals[request.client_id] = reason
        lifecycle.refuse(order, request, reason, unknown=unknown)

    def _suspect(self, order: Order) -> None:
        if not order.searched_for:
            order.searched_for = True
            self._ledger.suspect(order.gateway)

    def _reclaim(self, adopted: Order, report: e.OrderReport) -> list[tuple[datetime, e.Event]]:
        """An order whose acknowledgement went missing can first be heard of under a mass cancel's id.

        It is then taken for a stranger. Once its own id turns up the stranger is forgotten, and this gives
        back what was said about it.
        """
        side = self._side_asked_for(report)
        own = side or self._asked_for(report)
        if own is None or (own.order_id and not side) or adopted.live or adopted.traded:
            return []
        del self.orders[adopted.number], self._by_order_id[report.gateway, report.order_id]
        return adopted.history

    def _keep_live(self, order: Order) -> None:
        self.live[order.number] = order
        self._live_by_side.setdefault((order.terms.instrument, order.terms.side), {})[order.number] = order

    def _settle(self, order: Order) -> None:
        if order.live:
            self._keep_live(order)
            return
        if self.live.pop(order.number, None):
            del self._live_by_side[order.terms.instrument, order.terms.side][order.number]
        order.leaves, order.amend, order.cancel = 0, None, None
        order.must_cancel = order.unconfirmed = False


def _outlives(order: Order, day: date) -> bool:
    terms = order.terms
    if terms.time_in_force is TimeInForce.GTD:
        return terms.good_till_date is not None and terms.good_till_date >= day
    # Nothing says how long an adopted order lasts.
    return terms.time_in_force is TimeInForce.GTC or order.adopted
