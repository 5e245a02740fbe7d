"""Which request a report answers. Most RFQ messages name only the RFQ (Native 8.2.1)."""

from typing import assert_never

from protocol.desk.rfq.negotiation import Rfq, Role
from protocol.model import rfq as r

_REFUSABLE: dict[r.Subject, tuple[type[r.RfqStep], ...]] = {
    r.Subject.ACCEPTANCE: (r.AcceptQuote,),
    r.Subject.RFQ: (r.AskForQuotes, r.CancelRfq),
    r.Subject.QUOTE: (r.MakeQuote, r.WithdrawQuote),
}


def answered_by(report: r.RfqReport, rfq: Rfq) -> str:
    """The client id, or nothing."""
    if report.client_id in rfq.unanswered:
        return report.client_id
    request = None
    match report:
        case r.RfqOpened() | r.RfqRejected() if not rfq.rfq_id:
            return report.client_id
        case r.RfqRejected():
            request = rfq.waiting(r.DeclineRfq)
        case r.RfqRefused() if report.client_id:
            return report.client_id
        case r.RfqRefused():
            request = rfq.waiting(*_REFUSABLE[report.subject])
        case r.QuoteAcknowledged():
            named = [each for each in rfq.quotes if each.client_id == report.client_id]
            if report.client_id and not any(each.sequence for each in named):
                return report.client_id
            # The acknowledgement of a withdrawal may carry the id of the quote (6.8.8).
            request = rfq.waiting(r.WithdrawQuote) if report.client_id else rfq.waiting(r.MakeQuote, r.WithdrawQuote)
            if request is None:
                return report.client_id
        case r.RfqConcluded(verdict=r.Verdict.ENDED):
            request = rfq.waiting(r.DeclineRfq, r.CancelRfq)
        case r.RfqConcluded(verdict=r.Verdict.CANCELLED) if rfq.role is Role.REQUESTER and not report.quote_ids:
            request = rfq.waiting(r.CancelRfq)
        case r.RfqExecuted(execution=r.Execution.TRADED):
            request = rfq.waiting(r.AcceptQuote)
        case r.RfqOpened() | r.RfqReceived() | r.QuoteReceived() | r.RfqConcluded() | r.RfqExecuted():
            pass
        case _:
            assert_never(report)
    return request.client_id if request else ""
