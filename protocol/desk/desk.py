"""The desk's state, which is the replay of the journal. It changes only by `apply`."""

from collections import Counter, deque
from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import NamedTuple, assert_never

from protocol.desk import notices
from protocol.desk.auto_quotes import register as auto_quotes
from protocol.desk.blotter import Blotter
from protocol.desk.creations import Creations
from protocol.desk.deals.plans import Plans
from protocol.desk.deals.register import Register
from protocol.desk.limits import LimitBook
from protocol.desk.market import Market
from protocol.desk.notices import Notice, Occasion
from protocol.desk.orders import Order
from protocol.desk.rfq import booking
from protocol.desk.rfq.board import Board, Followed
from protocol.desk.silos.store import Store
from protocol.model import events as e
from protocol.model import rfq as r
from protocol.model.alert import Alert
from protocol.model.auto_quote import AutoQuoteTaken, StartAutoQuote, StopAutoQuote
from protocol.model.book import Place
from protocol.model.day import clock_time
from protocol.model.events import Happening, State
from protocol.model.instrument import Instrument, gateway_of
from protocol.model.ledger import Ledger
from protocol.model.news import Bulletin
from protocol.model.price import Amount
from protocol.model.terms import Capacity
from protocol.model.text import plural

_MINUTE = timedelta(minutes=1)
_COSTS_NO_ORDER = e.CancelOrder | e.MassCancel | e.CreateInstrument | e.StepSent | r.RfqPull | StopAutoQuote
"""Against the limit of orders a minute."""


class Defaults(NamedTuple):
    """What an order says where the dealer says nothing."""

    account: str = ""
    capacity: Capacity = Capacity.AGENCY


class Desk:
    def __init__(self, defaults: dict[str, Defaults] | None = None, houses: dict[str, str] | None = None) -> None:
        """Both are by gateway. A house account is where deals wait to be allocated."""
        self.market = Market()
        self.ledger = Ledger()
        self.blotter = Blotter(self.ledger, self._tell)
        self.register = Register(houses or {}, self.market, self)
        self.plans = Plans(self.register, self)
        self.store = Store(self)
        self.creations = Creations(self.market, self)
        self.auto_quotes = auto_quotes.AutoQuotes(self.market, self.blotter, self)
        self.rfqs = Board(self.market, self)
        self.limits = LimitBook()
        self.audited_limits: dict[str, str] | None = None
        self.noted: dict[str, Instrument] = {}
        """Instruments as the journal has them."""
        self.killed = False
        self.unseen: list[Notice] = []
        self.latest: Notice | None = None
        """The last thing that went as asked."""
        self.replaying = False
        self.occasions: Counter[Occasion] = Counter()
        """How many of each there have been in this run, for the bell."""
        self._muted: list[str] = []
        self.alerts: tuple[Alert, ...] = ()
        """Like the limits, they come from a file of their own."""
        self.unsettled: set[str] = set()
        """The gateways whose positions may be behind. Kept up only while there are alerts, as is the next."""
        self.unpriced: set[str] = set()
        """Those whose feed may have yet to list an instrument."""
        self.last_order: Order | None = None
        self.recent: deque[tuple[datetime, str]] = deque()
        """When each order and amend of the last minute was made, and in what."""
        self._heard_at: deque[datetime] = deque(maxlen=100)
        self.requests_made = 0
        self.revision = 0
        self._defaults = defaults or {}
        self.at = datetime.min  # noqa: DTZ901 - replaced by the first event
        """When the last event happened."""

    @property
    def day(self) -> date:
        return self.ledger.day

    @property
    def is_clear(self) -> bool:
        """Nothing would carry over into a new day."""
        return not (
            self.blotter.live
            or self.unseen
            or self.killed
            or self.plans.open
            or self.store.reserved
            or self.auto_quotes.running
        )

    @property
    def pulls_owed(self) -> int:
        """How many RFQs and auto quotes could still trade, though the dealer has asked for that to stop."""
        automatic = sum(each.must_stop for each in self.auto_quotes.running.values())
        return automatic + sum(rfq.must_pull or self.killed for rfq in self.rfqs.at_risk)

    def defaults(self, gateway: str) -> Defaults:
        return self._defaults.get(gateway, Defaults())

    def profit(self, within: Callable[[Instrument], bool] = lambda instrument: True) -> Amount:
        """Today's, realised and unrealised, over the positions that can be marked."""
        total = 0
        for position in self.blotter.positions.values():
            instrument = self.market[position.instrument]
            if within(instrument):
                unrealised = position.unrealised(self.market.mark(position.instrument)) or 0
                total += instrument.as_profit(position.realised + unrealised - position.brought_in(instrument))
        return total

    def recent_requests(self, now: datetime) -> int:
        """At most how many requests the exchange can have had in the last second, or may yet get."""
        answered = sum(now - at < timedelta(seconds=1) for at in self._heard_at)
        return answered + len(self.blotter.unanswered) + len(self.blotter.doubted)

    def place_of(self, order: Order) -> Place | None:
        """Where an order stands in the queue, if its book can be believed."""
        book = self.market.books.get(order.terms.instrument)
        if book is None or book.stale or order.public_id is None or order.state is not State.WORKING:
            return None
        if book.ours is None:
            return book.place_of(order.public_id)
        price = order.terms.price
        return None if price is None else book.place_of_ours(order.terms.side, price, order.leaves)

    def say(self, text: str, stays: bool, until: object = None) -> None:
        self._post(Notice(self.at, text, until=until), stays)

    def unsay(self, over: object) -> None:
        self.unseen = [notice for notice in self.unseen if notice.until is not over]

    def is_news(self, event: e.Event) -> bool:
        """A table's rows come again with each download."""
        if isinstance(event, e.Certificate):
            return self.store.is_news(event)
        return not isinstance(event, e.Deal | e.Leg | e.Voided) or self.register.is_news(event)

    def admit(self, report: e.Report) -> list[e.Event]:
        """What to journal for a report: nothing for a repeat, and first an adoption for a stranger."""
        if isinstance(report, r.RfqReport):
            return booking.admit(self.rfqs, self.blotter, report)
        if self.ledger.has_heard(report):
            return []
        if not isinstance(report, e.OrderReport) or not self.blotter.is_stranger(report):
            return [report]
        (number,) = self.blotter.free_numbers(1)
        return [e.Adopted(number, report.order_id, report.instrument, report.side, report.account), report]

    def apply(self, event: e.Event, at: datetime) -> None:
        self.revision += 1
        self.at = at
        blotter = self.blotter
        if isinstance(event, r.RfqEvent):
            self._negotiate(event, at)
            return
        match event:
            case e.OrderReport():
                self._hear(event, at)
                blotter.report(event, at)
                if self.killed and (order := blotter.order_for(event)):
                    order.must_cancel = order.live
                if event.from_tables and (order := blotter.order_for(event)):
                    self.auto_quotes.see(order, event)
                if event.quantity and event.happening is Happening.TRADED:
                    self.market.marks[event.instrument] = event.price
                self.register.number_fills(blotter.fills.in_positions)
                if self.plans.instructions:
                    self.plans.check_instructions()
            case e.NewOrder() | e.NewCross() | e.AmendOrder() | e.CancelOrder() | e.MassCancel() | e.NewQuote():
                self._request(event, at)
            case e.CreateInstrument():
                self._request(event, at)
                self.creations.apply(event)
            case e.InstrumentCreated():
                blotter.answered(event.client_id)
                self.creations.apply(event)
            case StartAutoQuote() | StopAutoQuote():
                self._request(event, at)
                blotter.instruments.add(event.instrument)
            case AutoQuoteTaken():
                blotter.answered(event.client_id)
            case e.StepSent():
                self._request(event, at)
                self.plans.sent(event)
            case e.Refusal():
                self._hear(event, at)
                if not isinstance(blotter.unanswered.get(event.client_id), e.CancelOrder | e.MassCancel):
                    self._count(Occasion.REFUSAL)
                self.plans.fail(event.client_id, f"refused: {event.reason}")
                blotter.refusal(event, at)
                self.creations.apply(event)
                if not event.client_id:
                    self.unseen.append(Notice(at, f"The exchange refused a message: {event.reason}."))
            case e.MassCancelAnswer():
                self._hear(event, at)
                blotter.mass_cancel_answer(event, at)
            case e.Announcement():
                self._hear(event, at)
                self._post(Notice(at, f"From the exchange: {event.headline}. {event.text}".strip()), not event.routine)
                self.market.announce(Bulletin(event.gateway, clock_time(event.time or at), event.headline, event.text))
            case e.Adopted():
                blotter.adopt(event, at)
                blotter.orders[event.order].must_cancel = self.killed
                self.auto_quotes.label(blotter.orders[event.order])
            case e.Sighted():
                blotter.sighted(event, at)
            case e.Doubted():
                blotter.doubt(event, at)
                self.plans.doubt(event.client_id)
                self.creations.apply(event)
            case e.Dropped():
                blotter.drop(event, at)
                self.creations.apply(event)
                self.plans.fail(event.client_id, f"not sent: {event.reason}")
            case e.Recovered():
                blotter.recovered(event, at)
            case e.Killed():
                self.killed = True
                self.plans.halt_all("the kill switch was pressed")
                if event.reason:
                    self.unseen.append(Notice(at, f"{event.reason}. The kill switch is on until you resume."))
                for order in blotter.live.values():
                    order.must_cancel = True
            case e.Resumed():
                self.killed = False
            case e.DayBegun():
                self._begin_day(event.day, at)
            case e.InstrumentNoted(instrument=instrument):
                self.noted[instrument.key] = instrument
                self.market.add(instrument)
            case e.Marked():
                self.market.marks[event.instrument] = event.price
            case e.PositionsOpened():
                blotter.positions.open(event.source, event.positions)
                blotter.instruments |= {position.instrument for position in event.positions}
            case e.Deal():
                self._book(event)
            case e.Leg() | e.LegEnded() | e.Voided():
                self.register.apply(event)
                if isinstance(event, e.Leg):
                    blotter.instruments.add(event.instrument)
            case e.Certificate() | e.Tendered() | e.TenderFlagged() | e.TenderWithdrawn():
                self._keep(event, at)
            case e.StepDone() | e.StepFailed():
                blotter.answered(event.client_id)
                self.plans.apply(event, at)
            case e.Planned() | e.PlanHalted() | e.PlanResumed() | e.PlanDropped() | e.Instructed():
                self.plans.apply(event, at)
            case e.PositionStated():
                self._state_position(event, at)
            case e.LimitsChanged():
                self.audited_limits = event.limits
                if event.changes:
                    self.latest = Notice(at, f"Limits changed: {'; '.join(event.changes)}.", "limits")
            case e.QuotaSpent():
                self.ledger.spent[event.link, event.quota] += 1
            case e.Noted():
                self._note(event, at)
            case e.NoticesSeen():
                del self.unseen[: event.count]
            case e.Started():
                # What was wrong with a link in an earlier run will be said again if it still holds.
                self.unseen = [notice for notice in self.unseen if not notice.source]
                self._muted = []
                self.plans.halt_all("the workstation stopped")
            case _:
                assert_never(event)
        if isinstance(event, auto_quotes.Followed):
            self.auto_quotes.apply(event)
        if isinstance(event, Followed):
            self.rfqs.apply(event, at)

    def _negotiate(self, event: r.RfqEvent, at: datetime) -> None:
        if isinstance(event, r.RfqRequest):
            self._request(event, at)
        elif isinstance(event, r.RfqReport):
            self._hear(event, at)
            self.blotter.answered(event.client_id)
        if isinstance(event, r.AskForQuotes | r.RfqReceived):
            self.blotter.instruments.add(event.instrument)
        self.rfqs.apply(event, at)

    def _hear(self, report: e.Report, at: datetime) -> None:
        self.ledger.hear(report)
        self._heard_at.append(at)

    def _request(self, request: e.Request, at: datetime) -> None:
        self.blotter.request(request, at)
        self.requests_made += len(e.client_ids(request))
        if isinstance(request, _COSTS_NO_ORDER):
            return
        first = request.buy if isinstance(request, e.NewCross) else request
        if isinstance(first, e.NewQuote):
            first = first.bid
        elif isinstance(first, e.NewOrder):
            self.last_order = self.blotter.orders[first.order]
        self.recent.append(
            (at, first.instrument if isinstance(first, r.RfqTrade | StartAutoQuote) else first.terms.instrument)
        )
        while at - self.recent[0][0] > _MINUTE:
            self.recent.popleft()

    def _book(self, deal: e.Deal) -> None:
        self.register.apply(deal)
        # The exchange keeps CFDs apart from positions, as exposures.
        if deal.cfd is None:
            self.blotter.positions.book(deal)
            self.blotter.instruments.add(deal.instrument)
            if deal.price:
                self.market.marks.setdefault(deal.instrument, deal.price)

    def _keep(self, event: e.Certificate | e.Tendered | e.TenderFlagged | e.TenderWithdrawn, at: datetime) -> None:
        self.store.apply(event, at)
        if isinstance(event, e.Certificate | e.Tendered):
            self.blotter.instruments.add((event if isinstance(event, e.Tendered) else event.particulars).instrument)

    def _state_position(self, stated: e.PositionStated, at: datetime) -> None:
        self.blotter.positions.state(stated)
        self.blotter.instruments.add(stated.instrument)
        if stated.difference:
            self.ledger.suspect(gateway_of(stated.instrument))
            which = f"{stated.account} in {self.market[stated.instrument].symbol}"
            self._post(
                Notice(at, f"Break: the position of {which} differs from its deals by {stated.difference:+}."), True
            )

    def _begin_day(self, day: date, at: datetime) -> None:
        self.ledger.begin(day)
        self.market.day = day
        self.market.marks.clear()
        self.noted.clear()
        self.audited_limits = None
        self._muted = []
        self.last_order = None
        self.plans.begin_day()
        self.register.begin_day()
        self.store.begin_day()
        self.creations.begin_day()
        self.rfqs.begin_day()
        self.auto_quotes.begin_day()
        if lapsed := self.blotter.begin_day(day):
            self.unseen.append(
                Notice(
                    at,
                    f"{plural(len(lapsed), 'order')} had not been seen to end when the last day did. "
                    "Any later fills are not in this blotter: check them with the back office.",
                )
            )

    def _tell(self, order: Order, event: e.Event, request: e.Request | None) -> None:
        stays = notices.stays(order, event, request)
        if stays and isinstance(event, e.OrderReport) and self.auto_quotes.start_of(order):
            # The exchange moves these as it pleases, which is what it was asked to do.
            stays = event.happening in (Happening.BUSTED, Happening.CORRECTED)
        if occasion := notices.occasion_of(event):
            is_fill = occasion is Occasion.FILL
            if is_fill or stays:
                self._count(occasion)
            if occasion in self._muted and notices.may_go_untold(order, event):
                # An earlier "Working" must not be left as the last word on it.
                self.latest = None if is_fill else Notice(self.at, f"Order {order.number} is {order.state}.")
                return
        if stays or not self.replaying:
            instrument = self.market[order.terms.instrument]
            self._post(Notice(self.at, notices.in_words(order, instrument, event, request)), stays)

    def _note(self, note: e.Noted, at: datetime) -> None:
        text = f"{note.source.capitalize()}: {note.text}"
        if note.source == notices.MUTED:
            self._muted = note.text.split(", ")
        elif note.source.startswith(notices.ALERT) and note.source.removeprefix(notices.ALERT).isdigit():
            # With no source it outlasts a restart, as it will not be said again.
            self._post(Notice(at, text), True)
            self._count(Occasion.ALERT)
        else:
            self._post(Notice(at, text, note.source), note.urgent)

    def _count(self, occasion: Occasion) -> None:
        if not self.replaying:
            self.occasions[occasion] += 1

    def _post(self, notice: Notice, stays: bool) -> None:
        if stays:
            self.unseen.append(notice)
        else:
            self.latest = notice
