"""How each report, refusal and silence changes one RFQ, and what the dealer is told of it."""

from datetime import datetime, timedelta
from typing import NamedTuple, assert_never

from protocol.desk.rfq import words
from protocol.desk.rfq.negotiation import UNHEARD, Quote, Rfq, Role, Standing, Status
from protocol.model import rfq as r
from protocol.model.price import decimal, spaced
from protocol.model.terms import Side

_CLOCKS_DIFFER = timedelta(seconds=1)


class News(NamedTuple):
    text: str
    stays: bool = False
    while_live: bool = False
    """It goes unseen once the RFQ has ended."""


def hear(rfq: Rfq, report: r.RfqReport, request: r.RfqStep | None, at: datetime, decimals: int) -> News | None:
    """`request` is the one that the report answers."""
    match report:
        case r.RfqOpened():
            return _opened(rfq, report)
        case r.RfqRefused() | r.RfqRejected() if request:
            named = report.makers if isinstance(report, r.RfqRejected) and not rfq.rfq_id else ()
            return fail(rfq, request, f"refused: {report.reason}" + f". Not eligible: {', '.join(named)}" * bool(named))
        case r.RfqRefused():
            return News(f"the exchange refused a message: {report.reason}", True)
        case r.RfqRejected():
            rfq.declines += 1
            return News(f"{', '.join(report.makers) or 'a market maker'} declined", True, True)
        case r.RfqReceived():
            return None
        case r.QuoteReceived():
            return _quoted(rfq, report, at, decimals)
        case r.QuoteAcknowledged():
            return _acknowledged(rfq, report, request, at, decimals)
        case r.RfqConcluded():
            return _concluded(rfq, report, request, at)
        case r.RfqExecuted():
            return _executed(rfq, report, decimals)
        case _:
            assert_never(report)


def fail(rfq: Rfq, request: r.RfqStep, why: str) -> News:
    """A request was refused, or was never sent."""
    text = f"the {words.REQUESTS[type(request)]} was {why}"
    if isinstance(request, r.AskForQuotes):
        rfq.end(Status.REJECTED, why)
    elif isinstance(request, r.AcceptQuote) and rfq.acceptance == request:
        rfq.acceptance = None
    elif isinstance(request, r.MakeQuote):
        mark(rfq, request, Standing.REJECTED)
        text += ". Your earlier quote still stands" * bool(rfq.ours)
    elif isinstance(request, r.CancelRfq | r.WithdrawQuote):
        # It shows as pending for as long as it is owed, so each retry is not fresh news.
        stays, rfq.pull_failed = rfq.can_be_pulled and not rfq.pull_failed, True
        return News(text + ". It will be tried again" * rfq.can_be_pulled, stays, True)
    return News(text, True)


def doubt(rfq: Rfq, request: r.RfqStep) -> News:
    rfq.doubted.add(request.client_id)
    if rfq.status is Status.SENT:
        rfq.status = Status.IN_DOUBT
    mark(rfq, request, Standing.IN_DOUBT)
    advice = "had no answer, so it is in doubt. Do not send it again: recovery will settle it"
    return News(f"the {words.REQUESTS[type(request)]} {advice}", True)


def untraced(rfq: Rfq, request: r.RfqStep) -> News:
    """A complete recovery found no answer."""
    if isinstance(request, r.AcceptQuote):
        # It could still be on its way, and only the end of the RFQ rules that out.
        rfq.must_pull = rfq.live
        return News("recovery found no trade" + ", so the RFQ is being cancelled" * rfq.live, True)
    news = fail(rfq, request, "not received by the exchange")
    rfq.presumed_over |= isinstance(request, r.AskForQuotes)
    return news


def mark(rfq: Rfq, request: r.RfqStep, standing: Standing) -> None:
    for quote in rfq.quotes:
        if quote.client_id == request.client_id and quote.standing in UNHEARD:
            quote.standing = standing


def add_quote(rfq: Rfq, event: r.MakeQuote | r.QuoteReceived, at: datetime) -> list[Quote]:
    number = rfq.next_number()
    sides = [
        Quote(
            number=number,
            time=at,
            side=level.side,
            quantity=level.quantity,
            price=level.price,
            standing=Standing.SENT,
            expires=event.expires,
            id=level.id,
            maker=event.maker if isinstance(event, r.QuoteReceived) else "",
            minimum=event.minimum,
            leg_price=event.leg_price,
            account=event.account if isinstance(event, r.MakeQuote) else "",
            client_id=event.client_id,
        )
        for level in event.levels
    ]
    rfq.quotes += sides
    return sides


def _opened(rfq: Rfq, report: r.RfqOpened) -> News | None:
    if rfq.rfq_id:
        return None
    was_unsure = rfq.status is not Status.SENT
    rfq.rfq_id, rfq.status, rfq.reason, rfq.presumed_over = report.rfq_id, Status.OPEN, "", False
    rfq.expires, rfq.makers = report.expires or rfq.expires, report.makers or rfq.makers
    return News(f"open {words.until(rfq.expires)}", was_unsure)


def _quoted(rfq: Rfq, report: r.QuoteReceived, at: datetime, decimals: int) -> News | None:
    if rfq.role is Role.MAKER or not report.levels:
        return None
    sides = add_quote(rfq, report, at)
    rfq.stand(sides, report.sequence)
    by = f" from {report.maker}" if report.maker else ""
    return News(f"quote {sides[0].number}{by}, {words.levels(sides, decimals)}")


def _acknowledged(
    rfq: Rfq, report: r.QuoteAcknowledged, request: r.RfqStep | None, at: datetime, decimals: int
) -> News | None:
    ids = {side: id for side, id in ((Side.BUY, report.bid_id), (Side.SELL, report.offer_id)) if id}
    if isinstance(request, r.WithdrawQuote):
        rfq.end_quotes(tuple(ids.values()), Standing.WITHDRAWN, report.sequence)
        return News("your quote is withdrawn")
    sides = [each for each in rfq.quotes if report.client_id and each.client_id == report.client_id]
    is_stranger = not sides
    if is_stranger:
        number = rfq.next_number()
        sides = [
            Quote(number=number, time=at, side=side, quantity=rfq.quantity, price=None, standing=Standing.SENT)
            for side in ids
        ]
        rfq.quotes += sides
    if not sides or sides[0].sequence:
        return None
    was_unsure = is_stranger or sides[0].standing is not Standing.SENT
    for quote in sides:
        quote.id, quote.client_id = ids.get(quote.side, ""), report.client_id
    rfq.stand(sides, report.sequence)
    where = ". It was not sent from here" * is_stranger
    return News(f"your quote is {sides[0].standing}, {words.levels(sides, decimals)}{where}", was_unsure)


def _concluded(rfq: Rfq, report: r.RfqConcluded, request: r.RfqStep | None, at: datetime) -> News | None:
    verdict, is_ours = report.verdict, rfq.role is Role.REQUESTER
    stays = request is None and (is_ours or bool(rfq.quotes))
    live = [each for each in rfq.quotes if each.standing is Standing.LIVE]
    match verdict:
        case r.Verdict.EXPIRED | r.Verdict.CANCELLED if report.quote_ids or (not is_ours and rfq.quotes):
            return _quotes_ended(rfq, report, report.quote_ids)
        case r.Verdict.EXPIRED if live:
            # It does not say which (8.2.1, 18B), so it is those whose time has come.
            due = [each.id for each in live if rfq.standing_at(each, at + _CLOCKS_DIFFER) is Standing.EXPIRED]
            return _quotes_ended(rfq, report, tuple(due)) if due else News("a quote has expired", True, True)
        case r.Verdict.EXPIRED | r.Verdict.ENDED if is_ours and rfq.declines and request is None:
            status, reason = Status.DECLINED, "every market maker declined"
        case r.Verdict.EXPIRED | r.Verdict.TIMED_OUT:
            status, reason = Status.EXPIRED, "its time ran out" + " with no quote" * (is_ours and not rfq.quotes)
        case r.Verdict.ENDED if isinstance(request, r.DeclineRfq):
            status, reason = Status.DECLINED, "by you"
        case r.Verdict.CANCELLED | r.Verdict.WITHDRAWN:
            status, reason = Status.CANCELLED, _canceller(rfq, request)
        case r.Verdict.ENDED:
            status, reason = Status.CANCELLED if request else Status.ENDED, "by you" if request else "by the exchange"
        case r.Verdict.DONE:
            # Only an execution report makes a trade ours.
            status, reason = Status.ENDED, "the exchange says that it has traded"
        case r.Verdict.COVER | r.Verdict.TIED | r.Verdict.TIED_COVER | r.Verdict.DONE_AWAY | r.Verdict.CONTRA_SIDE:
            status = Status(verdict.value)
            reason = words.OUTCOMES[status]
        case _:
            assert_never(verdict)
    joint = " " if reason.startswith("by ") else ", as "
    return News(f"{status}{joint}{reason}", stays) if rfq.end(status, reason) else None


def _canceller(rfq: Rfq, request: r.RfqStep | None) -> str:
    if rfq.role is Role.MAKER:
        return "by the requester"
    return "by you" if request or rfq.must_pull else "by the exchange"


def _quotes_ended(rfq: Rfq, report: r.RfqConcluded, ids: tuple[str, ...]) -> News | None:
    has_expired = report.verdict is r.Verdict.EXPIRED
    ended = rfq.end_quotes(ids, Standing.EXPIRED if has_expired else Standing.WITHDRAWN, report.sequence)
    if not ended:
        return None
    if rfq.role is Role.REQUESTER:
        return News(f"quote {ended[0].number} {'has expired' if has_expired else 'was withdrawn'}", True, True)
    which = f"your {' and '.join(words.SIDES[each.side] for each in ended)}"
    if has_expired:
        return News(f"{which} expired", True)
    return News(f"{which} withdrawn" if rfq.must_pull else f"the exchange cancelled {which}", not rfq.must_pull)


def _executed(rfq: Rfq, report: r.RfqExecuted, decimals: int) -> News | None:
    """The blotter tells of the fill itself."""
    if report.instrument != rfq.instrument:
        return None
    deal = f"{spaced(report.quantity)} @ {decimal(report.price, decimals)}"
    match report.execution:
        case r.Execution.TRADED:
            return _traded(rfq, report, deal)
        case r.Execution.CORRECTED:
            earlier = rfq.trades.get(report.execution_id)
            if earlier is None or earlier.sequence <= report.sequence:
                rfq.trades[report.execution_id] = report
            rfq.reason = f"the exchange corrected the trade to {deal}"
            return News(rfq.reason)
        case r.Execution.BUSTED:
            rfq.busted.add(report.execution_id)
            rfq.reason = "the exchange cancelled the trade"
            return News(rfq.reason)
        case r.Execution.RESTATED:
            for quote in (each for each in rfq.ours if each.id == report.order_id):
                quote.quantity = report.leaves
                return News(f"the exchange restated your {words.SIDES[quote.side]} to {spaced(report.leaves)}", True)
            return None
        case _:
            assert_never(report.execution)


def _traded(rfq: Rfq, report: r.RfqExecuted, deal: str) -> News:
    asked = rfq.acceptance
    if asked:
        quote = rfq.quote(asked.quote, asked.side.other)
    else:
        own = [each for each in reversed(rfq.quotes) if each.side is report.side and rfq.role is Role.MAKER]
        quote = next((each for each in own if each.price == report.price), own[0] if own else None)
    rfq.trades.setdefault(report.execution_id, report)
    rfq.counterparty = report.counterparty or rfq.counterparty
    rfq.end(Status.DONE)
    if quote:
        quote.standing = Standing.TRADED
    text = f"{'bought' if report.side is Side.BUY else 'sold'} {deal}"
    text += f" with {report.counterparty}" * bool(report.counterparty)
    if asked and ((asked.side, asked.price) != (report.side, report.price) or rfq.traded > asked.quantity):
        terms = f"{asked.side} {spaced(asked.quantity)} @ {decimal(asked.price)}"
        return News(f"{text}, though you accepted to {terms}. Check it with the exchange", True)
    return News(text, rfq.role is Role.MAKER or asked is None or asked.client_id in rfq.doubted)
