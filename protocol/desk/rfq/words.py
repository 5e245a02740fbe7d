"""RFQs in a dealer's words, for notices, reviews and the audit trail."""

import math
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import assert_never

from protocol.desk.market import Market
from protocol.desk.rfq.negotiation import Quote, Rfq, Status
from protocol.model import rfq as r
from protocol.model.day import clock_time
from protocol.model.instrument import Instrument
from protocol.model.price import decimal, spaced
from protocol.model.terms import Side

SIDES = {Side.BUY: "bid", Side.SELL: "offer"}
OUTCOMES = {
    Status.COVER: "it traded elsewhere, and yours was the best price that did not trade",
    Status.TIED: "it traded elsewhere, at the same price as yours",
    Status.TIED_COVER: "it traded elsewhere, and yours was one of the best prices that did not trade",
    Status.DONE_AWAY: "it traded elsewhere, and yours was not the next best price",
    Status.CONTRA_SIDE: "it traded elsewhere, on the side that you did not quote",
}
REQUESTS: dict[type[r.RfqStep], str] = {
    r.AskForQuotes: "request",
    r.AcceptQuote: "acceptance",
    r.CancelRfq: "cancel",
    r.MakeQuote: "quote",
    r.WithdrawQuote: "withdrawal",
    r.DeclineRfq: "decline",
}


def wanted(side: Side | None, quantity: int, instrument: Instrument) -> str:
    """`buy 100 USDZAR MAR27`"""
    return f"{side or 'two-way in'} {spaced(quantity) if quantity else 'any size of'} {instrument.symbol}"


def brief(rfq: Rfq, instrument: Instrument) -> str:
    """`RFQ 3, buy 100 USDZAR MAR27`"""
    return f"RFQ {rfq.number}, {wanted(rfq.side, rfq.quantity, instrument)}"


def levels(sides: Iterable[r.Level | Quote], decimals: int = 0) -> str:
    """`bid 100 @ 18.2000 / offer 100 @ 18.2100`"""
    return " / ".join(
        SIDES[each.side] + ("" if each.price is None else f" {spaced(each.quantity)} @ {decimal(each.price, decimals)}")
        for each in sides
    )


def span(life: timedelta) -> str:
    """`1m 30s`"""
    minutes, seconds = divmod(math.ceil(life.total_seconds()), 60)
    parts = zip((*divmod(minutes, 60), seconds), "hms", strict=True)
    return " ".join(f"{count}{unit}" for count, unit in parts if count) or "0s"


def until(moment: datetime | None) -> str:
    return f"until {clock_time(moment)}" if moment else "until the close"


def in_words(event: r.RfqEvent, market: Market) -> str:
    """For the audit trail."""
    if isinstance(event, r.SweepQuotes):
        return f"Withdraw every RFQ quote on {event.gateway}"
    if isinstance(event, r.RfqLapsed):
        return f"RFQ {event.rfq}: its time has passed"
    text = _asked(event, market) if isinstance(event, r.RfqStep) else _told(event, market)
    return f"RFQ {event.rfq or event.rfq_id}: {text}"


def _asked(request: r.RfqStep, market: Market) -> str:
    instrument = market[request.instrument]
    match request:
        case r.AskForQuotes():
            whom = ", ".join(request.makers) or "every market maker"
            what = wanted(request.side, request.quantity, instrument)
            return f"ask {whom} for a price, {what} · {until(request.expires)} · account {request.account}"
        case r.AcceptQuote():
            what = wanted(request.side, request.quantity, instrument)
            return f"accept quote {request.quote}, {what} @ {decimal(request.price)}"
        case r.MakeQuote():
            least = f" · at least {spaced(request.minimum)}" if request.minimum else ""
            leg = "" if request.leg_price is None else f" · first leg @ {decimal(request.leg_price)}"
            what = f"{instrument.symbol} {levels(request.levels)}{least}{leg}"
            return f"quote {what} · {until(request.expires)} · account {request.account}"
        case r.CancelRfq():
            return "cancel"
        case r.WithdrawQuote():
            return "withdraw our quote"
        case r.DeclineRfq():
            return "decline"
        case _:
            assert_never(request)


def _told(report: r.RfqReport, market: Market) -> str:
    match report:
        case r.RfqOpened():
            return f"open as {report.rfq_id}"
        case r.RfqRefused():
            return f"refused: {report.reason}"
        case r.RfqRejected() if report.client_id:
            return f"refused: {report.reason}"
        case r.RfqRejected():
            return f"declined by {', '.join(report.makers) or 'a market maker'}"
        case r.RfqReceived():
            what = wanted(report.side, report.quantity, market[report.instrument])
            return f"{report.requester or 'a member'} asks for a price, {what} · {until(report.expires)}"
        case r.QuoteReceived():
            return f"{report.maker or 'a market maker'} quotes {levels(report.levels)} · {until(report.expires)}"
        case r.QuoteAcknowledged():
            return f"acknowledged {report.bid_id} {report.offer_id}".rstrip()
        case r.RfqConcluded():
            return f"{report.verdict} {' '.join(report.quote_ids)}".rstrip()
        case r.RfqExecuted():
            deal = f" {spaced(report.quantity)} @ {decimal(report.price)}" if report.quantity else ""
            party = f" with {report.counterparty}" if report.counterparty else ""
            return f"{report.execution}{deal}{party}: {report.side} {market[report.instrument].symbol}"
        case _:
            assert_never(report)
