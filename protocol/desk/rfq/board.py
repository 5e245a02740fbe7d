"""The day's RFQs, in both roles. It changes only by `apply`."""

from collections.abc import Iterator
from datetime import datetime
from typing import TypeAlias, assert_never

from msgspec.structs import replace

from protocol.desk.market import Market
from protocol.desk.notices import Teller
from protocol.desk.rfq import course, words
from protocol.desk.rfq.course import News
from protocol.desk.rfq.matching import answered_by
from protocol.desk.rfq.negotiation import Rfq, Role, Standing, Status
from protocol.model import events as e
from protocol.model import rfq as r
from protocol.model.terms import Side, Terms

Followed: TypeAlias = r.RfqEvent | e.Refusal | e.Doubted | e.Dropped | e.Recovered | e.Killed
_Key: TypeAlias = tuple[str, int, int, str, datetime | None]


class Board:
    def __init__(self, market: Market, teller: Teller) -> None:
        self.rfqs: dict[int, Rfq] = {}
        self.live: dict[int, Rfq] = {}
        self.failures: dict[str, str] = {}
        """By client id, why a request came to nothing."""
        self._market = market
        self._teller = teller
        self._requests: dict[str, r.RfqStep] = {}
        self._by_id: dict[tuple[str, str], Rfq] = {}
        self._early: dict[tuple[str, str], list[r.RfqReport]] = {}
        """Reports of an RFQ whose first report has yet to be recovered."""
        self._heard: set[_Key] = set()
        self._heard_before: set[_Key] = set()

    @property
    def next_number(self) -> int:
        return len(self.rfqs) + 1

    @property
    def at_risk(self) -> list[Rfq]:
        """Those that could still trade with no further word from the dealer."""
        return [rfq for rfq in self.rfqs.values() if rfq.ours or _may_be_accepted(rfq)]

    def commitments(self) -> Iterator[Terms]:
        """What could still trade, as if it were working orders. A revision in flight counts at the larger size."""
        for rfq in self.at_risk:
            sides = [(each.side, each.quantity, each.account) for each in rfq.ours]
            if rfq.acceptance:
                sides = [(rfq.acceptance.side, rfq.acceptance.quantity, rfq.account)]
            for side in Side:
                if largest := max((each for each in sides if each[0] is side), default=None):
                    yield Terms(instrument=rfq.instrument, side=side, quantity=largest[1], account=largest[2])

    def place(self, report: r.RfqReport) -> r.RfqReport | None:
        """A report as it is to be stored, with its short number and the request that it answers. None for a repeat."""
        key = _key(report)
        if key in self._heard or key in self._heard_before:
            return None
        rfq = self._rfq_for(report)
        if rfq is None:
            return replace(report, rfq=self.next_number if isinstance(report, r.RfqReceived) else 0)
        return replace(report, rfq=rfq.number, client_id=answered_by(report, rfq))

    def apply(self, event: Followed, at: datetime) -> None:
        if isinstance(event, r.RfqReport):
            if event.partition:
                self._heard.add(_key(event))
            self._hear(event, at)
            return
        if isinstance(event, r.RfqStep):
            self._request(event, at)
            return
        match event:
            case e.Refusal() | e.Dropped():
                self._fail(event)
            case e.Doubted():
                request = self._requests.get(event.client_id)
                if request and event.client_id in (rfq := self.rfqs[request.rfq]).unanswered.keys() - rfq.doubted:
                    self._tell(rfq, course.doubt(rfq, request))
            case e.Recovered():
                for rfq in [each for each in self.rfqs.values() if each.doubted and each.gateway == event.gateway]:
                    for request in [each for each in rfq.unanswered.values() if each.client_id in rfq.doubted]:
                        self._settle(rfq, request)
                        self.failures[request.client_id] = "it had no answer"
                        self._tell(rfq, course.untraced(rfq, request))
            case e.Killed() | r.SweepQuotes():
                for rfq in self.live.values():
                    is_reached = isinstance(event, e.Killed) or (rfq.gateway, rfq.role) == (event.gateway, Role.MAKER)
                    rfq.must_pull |= is_reached and rfq.can_be_pulled
            case r.RfqLapsed():
                self._lapse(self.rfqs[event.rfq])
            case _:
                assert_never(event)

    def begin_day(self) -> None:
        """No RFQ outlives its day (Native 3.4.1)."""
        for rfq in self.rfqs.values():
            self._teller.unsay(rfq)
        for rfq in self.at_risk:
            text = "it had not been seen to end when the last day did. Check with the back office for a trade"
            self._tell(rfq, News(text, True))
        for todays in (self.rfqs, self.live, self.failures, self._requests, self._by_id, self._early):
            todays.clear()
        self._heard_before, self._heard = self._heard, set()

    def _rfq_for(self, report: r.RfqReport) -> Rfq | None:
        request = self._requests.get(report.client_id)
        return self.rfqs[request.rfq] if request else self._by_id.get((report.gateway, report.rfq_id))

    def _request(self, request: r.RfqStep, at: datetime) -> None:
        if isinstance(request, r.AskForQuotes):
            self.rfqs[request.rfq] = self.live[request.rfq] = Rfq(
                number=request.rfq,
                time=at,
                role=Role.REQUESTER,
                instrument=request.instrument,
                side=request.side,
                quantity=request.quantity,
                status=Status.SENT,
                expires=request.expires,
                account=request.account,
                makers=request.makers,
            )
        rfq = self.rfqs[request.rfq]
        self._requests[request.client_id] = rfq.unanswered[request.client_id] = request
        if isinstance(request, r.AcceptQuote):
            rfq.acceptance = request
        elif isinstance(request, r.MakeQuote):
            rfq.account, rfq.must_pull, rfq.pull_failed = request.account, False, False
            course.add_quote(rfq, request, at)
            self._teller.unsay(rfq)
        rfq.must_pull |= isinstance(request, r.CancelRfq | r.WithdrawQuote)

    def _hear(self, report: r.RfqReport, at: datetime) -> None:
        key, rfq = (report.gateway, report.rfq_id), self._rfq_for(report)
        if rfq is None and isinstance(report, r.RfqReceived):
            rfq = self._receive(report, at)
        if rfq is None:
            self._early.setdefault(key, []).append(report)
            return
        request = self._requests.get(report.client_id)
        if request and isinstance(report, r.RfqRefused | r.RfqRejected):
            self.failures[request.client_id] = f"refused: {report.reason}"
        elif request:
            self.failures.pop(request.client_id, None)
        news = course.hear(rfq, report, request, at, self._market[rfq.instrument].decimals)
        if request:
            self._settle(rfq, request)
        self._tell(rfq, news)
        if rfq.rfq_id and key not in self._by_id:
            self._by_id[key] = rfq
            for early in sorted(self._early.pop(key, ()), key=lambda each: each.sequence):
                self._hear(early, at)

    def _receive(self, report: r.RfqReceived, at: datetime) -> Rfq:
        number = self.next_number
        rfq = self.rfqs[number] = Rfq(
            number=number,
            time=at,
            role=Role.MAKER,
            instrument=report.instrument,
            side=report.side,
            quantity=report.quantity,
            status=Status.OPEN,
            expires=report.expires,
            rfq_id=report.rfq_id,
            counterparty=report.requester,
            special=report.special,
        )
        asks = f"{report.requester or 'a member'} asks for your price {words.until(report.expires)}"
        self._tell(rfq, News(f"{asks}. Answer with `rfq quote {number}` or `rfq decline {number}`", True, True))
        return rfq

    def _fail(self, event: e.Refusal | e.Dropped) -> None:
        request = self._requests.get(event.client_id)
        if request is None:
            return
        rfq, is_refusal = self.rfqs[request.rfq], isinstance(event, e.Refusal)
        self._settle(rfq, request)
        self.failures[request.client_id] = why = f"{'refused' if is_refusal else 'not sent'}: {event.reason}"
        if isinstance(event, e.Refusal) and event.unknown_order and isinstance(request, r.WithdrawQuote):
            rfq.end_quotes((request.quote_id,), Standing.CLOSED, event.sequence)
        self._tell(rfq, course.fail(rfq, request, why))

    def _lapse(self, rfq: Rfq) -> None:
        if rfq.end(Status.EXPIRED, "its time ran out"):
            rfq.presumed_over = True
            self._tell(rfq, News("expired, as its time ran out", rfq.role is Role.REQUESTER or bool(rfq.quotes)))

    def _settle(self, rfq: Rfq, request: r.RfqStep) -> None:
        rfq.unanswered.pop(request.client_id, None)
        rfq.doubted.discard(request.client_id)

    def _tell(self, rfq: Rfq, news: News | None) -> None:
        if rfq.live:
            self.live[rfq.number] = rfq
        elif self.live.pop(rfq.number, None):
            self._teller.unsay(rfq)
        if news:
            text = f"{words.brief(rfq, self._market[rfq.instrument])}: {news.text}."
            self._teller.say(text, news.stays and (rfq.live or not news.while_live), rfq if news.while_live else None)


def _may_be_accepted(rfq: Rfq) -> bool:
    return rfq.acceptance is not None and (rfq.live or rfq.acceptance.client_id in rfq.unanswered)


def _key(report: r.RfqReport) -> _Key:
    """Sequence numbers start again each day, and half of these messages have no time, so the RFQ's id counts too."""
    return report.gateway, report.partition, report.sequence, report.rfq_id, report.time
