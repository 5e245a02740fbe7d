"""Carries a wish to its gateway: check, commit, send. Every screen and `batch` come this one way."""

from collections.abc import Callable, Collection, Iterator, Mapping
from datetime import datetime
from itertools import chain
from typing import NamedTuple

from protocol.channel import Link
from protocol.desk import cancels
from protocol.desk import wishes as w
from protocol.desk.auto_quotes.chase import AutoQuoteChase
from protocol.desk.chase import Chase
from protocol.desk.dealer import Dealer
from protocol.desk.dealing import Outcome, Review
from protocol.desk.orders import Order
from protocol.desk.rfq import requests as rfq_requests
from protocol.desk.rfq import review as rfq_review
from protocol.desk.rfq.chase import RfqChase
from protocol.desk.rfq.wishes import RfqWish
from protocol.desk.rules import Concern
from protocol.layout import DoesNotFitError
from protocol.mitch.feed import Feed
from protocol.model import events as e
from protocol.model import rfq as r
from protocol.trading import OrderLink
from workstation.clerk import Clerk
from workstation.clock import Clock
from workstation.recorder import Recorder

_PHASE_CHECK_EVERY = 1.0


class _Prepared(NamedTuple):
    """A trade's review and, unless that refuses it, what would be sent."""

    review: Review
    request: e.Request | None = None
    frame: bytes = b""


class Router:
    def __init__(
        self,
        dealer: Dealer,
        recorder: Recorder,
        gateways: Mapping[str, OrderLink],
        feeds: Collection[Feed],
        clock: Clock,
        flush: Callable[[], None],
    ) -> None:
        """`flush` puts on the wire whatever the gateways have written."""
        self._flush = flush
        self.closing = False
        self._dealer = dealer
        self._desk = dealer.desk
        self._chase = Chase(dealer)
        self._rfq_chase = RfqChase(dealer)
        self._auto_chase = AutoQuoteChase(dealer.desk, dealer.next_id)
        self._clerk = Clerk(dealer, recorder, gateways, clock, self._hindrance)
        self._recorder = recorder
        self._gateways = gateways
        self._feeds = feeds
        self._clock = clock
        self._open_gateways: set[str] = set()
        self._phase_changes = 0
        self._phases_checked_at = float("-inf")
        self._sweeps_owed: set[str] = set()

    def can_trade(self, gateway: str) -> bool:
        return gateway in self._gateways and self._gateways[gateway].ready and not self.closing

    def review(self, wish: w.Wish, dealer: Dealer) -> Review:
        if isinstance(wish, w.Errand):
            return self._clerk.release(wish, dealer.desk).review
        if isinstance(wish, RfqWish):
            return self._review_rfq(wish, dealer, self._clock.now())
        if isinstance(wish, w.Trade):
            return self._prepare(wish, dealer).review
        review = dealer.review(wish, self._clock.now())
        refusal = self._firm_obstacle(wish) if isinstance(wish, w.CancelAll) and wish.firm else None
        return review._replace(refusal=refusal, cautions=()) if refusal else review

    def submit(self, wish: w.Wish, accepted: Collection[Concern]) -> Outcome:
        if isinstance(wish, w.Errand):
            return self._clerk.submit(wish, accepted)
        if isinstance(wish, w.Trade):
            return self._trade(wish, accepted)
        # One moment serves for an RFQ's review and its request, so that a quote cannot expire between them.
        now = self._clock.now()
        review = (
            self._review_rfq(wish, self._dealer, now) if isinstance(wish, RfqWish) else self.review(wish, self._dealer)
        )
        if not review.allows(accepted):
            return Outcome(review, done=False)
        if isinstance(wish, RfqWish):
            return self._negotiate(rfq_requests.request_for(self._dealer, wish, now), review)
        if isinstance(wish, w.Resume):
            self._recorder.record(e.Resumed())
            self._sweeps_owed.clear()
            return Outcome(review, done=True)
        numbers = tuple(order.number for order in self._dealer.targets(wish))
        quoted = cancels.rfqs_quoted(self._desk, wish)
        self.withdraw(numbers, self._desk.rfqs.live if isinstance(wish, w.Kill) else [rfq.number for rfq in quoted])
        if isinstance(wish, w.Kill):
            self._recorder.record(e.Killed())
            self._sweeps_owed = set(self._gateways)
            self._try_again_now()
            return Outcome(review, done=True, requests=self._send_owed_cancels(), orders=numbers)
        pulls = (rfq_requests.pull(self._dealer, rfq) for rfq in quoted if rfq.ours)
        stops = (self._auto_chase.stop(key, self._clock.monotonic()) for key in cancels.auto_quoted(self._desk, wish))
        requests = tuple(map(self._cancel, chain(stops, self._cancels(wish), pulls)))
        return Outcome(review, done=True, requests=requests, orders=numbers)

    def obstacle_to(self, wish: w.Place) -> str | None:
        return self._obstacle(self._dealer.request_for(wish))

    def withdraw(self, orders: Collection[int], rfqs: Collection[int] = ()) -> None:
        """Whatever has not yet been sent for these orders and RFQs never will be."""
        orders, rfqs = set(orders), set(rfqs)
        for number in orders:
            self._dealer.waiting.pop(number, None)
        for gateway in self._gateways.values():
            gateway.withdraw(orders, rfqs)
            self.collect(gateway)

    def collect(self, link: Link) -> None:
        events, link.events = link.events, []
        for event, frame in events:
            for recorded in self._recorder.take(event, frame):
                # For these it is the desk that works out which request they answer.
                if isinstance(recorded, r.RfqReport) or (isinstance(recorded, e.OrderReport) and recorded.from_tables):
                    self._gateways[recorded.gateway].answered(recorded.client_id, self._clock.monotonic())

    def follow_up(self) -> None:
        self._watch_for_openings()
        self._send_owed_cancels()
        for amend in self._chase.amends(self._clock.now()):
            if isinstance(amend, e.Noted):
                self._recorder.record(amend)
            # Any warning was answered when the amend was made; the limits are checked afresh.
            elif refusal := self.submit(amend, tuple(Concern)).review.refusal:
                self._recorder.record(e.Noted(f"order {amend.order}", f"The amend was not sent. {refusal}", True))
        for sighting in self._chase.sightings():
            if self.can_trade(self._desk.blotter.orders[sighting.order].gateway):
                self._recorder.record(sighting)
        for lapse in self._rfq_chase.lapses(self._clock.now(), self.can_trade):
            self._recorder.record(lapse)
        self._clerk.follow_up()

    def _review_rfq(self, wish: RfqWish, dealer: Dealer, now: datetime) -> Review:
        review = rfq_review.review(dealer.desk, wish, now)
        request = None if review.refusal else rfq_requests.request_for(dealer, wish, now)
        refusal = self._obstacle(request) if isinstance(request, r.RfqTrade) else None
        return review._replace(refusal=refusal, cautions=()) if refusal else review

    def _negotiate(self, request: r.RfqStep, review: Review) -> Outcome:
        if isinstance(request, r.RfqTrade):
            return self._send(request, review)
        self.withdraw((), (request.rfq,))
        return Outcome(review, done=True, requests=(self._cancel(request),))

    def _obstacle(self, request: e.Request) -> str | None:
        return self._encode(request)[1]

    def _encode(self, request: e.Request) -> tuple[bytes, str | None]:
        """With whatever, beyond the desk's own rules, stops an order or an amend."""
        gateway = self._gateways[e.gateway_for(request)]
        try:
            return gateway.encode(request), self._hindrance(gateway)
        except DoesNotFitError as error:
            return b"", str(error)

    def _hindrance(self, gateway: OrderLink | None) -> str | None:
        if self._recorder.problem:
            return f"NOT RECORDING: {self._recorder.problem}. Until that is mended, only cancels are sent."
        if self.closing:
            return "The workstation is closing, so nothing was sent."
        if gateway and not gateway.ready:
            status = gateway.status()
            return f"The {gateway.title} is {status.state}, so nothing was sent: {status.problem or 'try again soon'}."
        return None

    def _prepare(self, wish: w.Trade, dealer: Dealer) -> _Prepared:
        review = dealer.review(wish, self._clock.now())
        if review.refusal:
            return _Prepared(review)
        request = dealer.request_for(wish)
        frame, refusal = self._encode(request)
        return (
            _Prepared(review._replace(refusal=refusal, cautions=())) if refusal else _Prepared(review, request, frame)
        )

    def _trade(self, wish: w.Trade, accepted: Collection[Concern]) -> Outcome:
        review, request, frame = self._prepare(wish, self._dealer)
        if request is None or not review.allows(accepted):
            return Outcome(review, done=False)
        if isinstance(wish, w.Amend):
            order = self._desk.blotter.orders[wish.order]
            if order.amend or not order.order_id:
                self._dealer.waiting[order.number] = (self._dealer.amended(wish), self._clock.now())
                return Outcome(review, done=True, orders=(order.number,))
        return self._send(request, review, frame)

    def _send(self, request: e.Request, review: Review, frame: bytes = b"") -> Outcome:
        gateway = self._gateways[e.gateway_for(request)]
        frame = frame or gateway.encode(request)

        def send() -> None:
            gateway.send(request, frame, self._clock.monotonic())
            self._flush()

        if not self._recorder.record_if_saved(request, frame=frame, send=send):
            return Outcome(review._replace(refusal=self._obstacle(request), cautions=()), done=False)
        return Outcome(review, done=True, requests=(request,), orders=e.orders_in(request))

    def _cancels(self, wish: w.Cancel | w.CancelAll) -> Iterator[e.Request]:
        """A mass cancel where one fits the wish exactly and is safe, and otherwise one cancel for each order."""
        meant, swept = self._dealer.targets(wish), set[int]()
        for gateway in cancels.gateways(self._desk, wish) if isinstance(wish, w.CancelAll) else ():
            assert isinstance(wish, w.CancelAll)
            if self._may_mass_cancel(gateway, meant) and self._reaches(gateway, wish):
                for sweep in cancels.sweeps(self._desk, wish, gateway, self._dealer.next_id):
                    swept.update(sweep.orders)
                    yield sweep
        for order in meant:
            if order.number not in swept and not isinstance(order.cancel, e.CancelOrder):
                yield self._dealer.cancel(order)

    def _reaches(self, gateway: str, wish: w.CancelAll) -> bool:
        return self._gateways[gateway].has_wide_cancels or not (wish.firm or wish.name)

    def _firm_obstacle(self, wish: w.CancelAll) -> str | None:
        """Other dealers' orders cannot be cancelled one by one, so a firm-wide cancel goes whole or not at all."""
        names = [name for name in cancels.gateways(self._desk, wish) if name in self._gateways]
        if not (names := [name for name in names if self._reaches(name, wish)]):
            return "No gateway there has a firm-wide cancel. Without `firm` it cancels your own orders."
        for name in names:
            if not self._may_mass_cancel(name, ()):
                return f"The {name} gateway is not logged on or its market may not be open, so nothing was sent."
            if not any(cancels.sweeps(self._desk, wish, name, self._dealer.next_id)):
                return (
                    f"The feed does not give the exchange's number for {wish.name}. Cancel by segment or by instrument."
                )
        return None

    def _cancel(self, request: e.Request) -> e.Request:
        """A cancel goes whether or not the journal can take it."""
        name = e.gateway_for(request)
        if name in self._gateways:
            frame = self._gateways[name].encode(request)
            self._recorder.record(request, frame)
            self._gateways[name].send(request, frame, self._clock.monotonic())
        else:
            self._recorder.record(request)
            self._recorder.record(e.Dropped(request.client_id, f"[gateways.{name}] is not in the settings"))
        return request

    def _may_mass_cancel(self, gateway: str, targets: Collection[Order]) -> bool:
        link = self._gateways.get(gateway)
        finds_one = (
            order.gateway == gateway and order.state is e.State.WORKING for order in filter(cancels.is_swept, targets)
        )
        return (
            link is not None
            and link.may_mass_cancel
            and (link.answers_every_mass_cancel or any(finds_one))
            # A mass cancel is refused in Start of Trading, and spoils those orders for any later one (Native 3.21).
            and all(feed.rules_out_start_of_trading for feed in self._feeds if feed.gateway == gateway)
        )

    def _watch_for_openings(self) -> None:
        """After a logon, a resumed partition or a change of phase, a cancel that failed may now be taken."""
        now_open = {name for name, gateway in self._gateways.items() if gateway.ready and not gateway.suspended}
        opened, self._open_gateways = now_open - self._open_gateways, now_open
        now, phase_changes = self._clock.monotonic(), sum(feed.picture.phase_changes for feed in self._feeds)
        if phase_changes != self._phase_changes and now - self._phases_checked_at >= _PHASE_CHECK_EVERY:
            self._phase_changes, self._phases_checked_at = phase_changes, now
            opened |= now_open & {order.gateway for order in self._desk.blotter.live.values()}
        if opened:
            self._try_again_now()
            if self._desk.killed:
                self._sweeps_owed |= opened

    def _try_again_now(self) -> None:
        self._chase.try_again_now()
        self._rfq_chase.try_again_now()
        self._auto_chase.try_again_now()

    def _send_owed_cancels(self) -> tuple[e.Request, ...]:
        due = [
            name for name in sorted(self._sweeps_owed) if self._may_mass_cancel(name, self._desk.blotter.live.values())
        ]
        self._sweeps_owed.difference_update(due)
        owed = (cancels.sweeps(self._desk, w.CancelAll(), name, self._dealer.next_id, every_pool=True) for name in due)
        now = self._clock.monotonic()
        in_rfqs = (self._rfq_chase.sweeps(name, now) for name in due)
        return tuple(
            map(
                self._cancel,
                chain(
                    self._auto_chase.stops(now), *owed, *in_rfqs, self._chase.cancels(now), self._rfq_chase.pulls(now)
                ),
            )
        )
