"""Who serves each message that follows a trade, keeps a certificate or runs the firm, mishaps permitting."""

from collections.abc import Callable
from typing import Any

from protocol.nutron.body import Body
from protocol.nutron.inputs import accounts, cfds, deals, silos, spot
from protocol.venue.nutron.post_trade import allocation, give_ups, options, reports, waiting
from protocol.venue.nutron.post_trade.mishaps import Mishap, Receipt
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.silos import loading

HANDLERS: dict[type[Body], Callable[[Server, Session, Any], None]] = {
    deals.SplitDeal: allocation.split,
    deals.CumulateDeals: allocation.cumulate,
    deals.EditReportedDeal: waiting.edit,
    deals.ReportDeal: reports.report,
    deals.ReportOtherDeal: reports.report_other,
    deals.DeleteUnmatchedDeal: waiting.delete,
    deals.ExerciseOption: options.close,
    deals.AbandonOption: options.close,
    deals.AcceptUnmatchedDeal: waiting.accept,
    deals.TripartiteDeal: give_ups.tripartite,
    deals.AssignDeal: give_ups.assign,
    deals.RollPosition: reports.roll_position,
    cfds.CreateCfdTrade: reports.report,
    cfds.EditCfdTrade: waiting.edit,
    cfds.DeleteCfdTrade: waiting.delete,
    cfds.AcceptCfdTrade: waiting.accept,
    cfds.AssignCfdTrade: give_ups.assign,
    cfds.AllocateCfdTrade: allocation.allocate_cfd,
    cfds.TripartiteCfdTrade: give_ups.tripartite,
    spot.SplitSpotDeal: allocation.split,
    spot.ReportSpotDeal: reports.report,
    spot.EditReportedSpotDeal: waiting.edit,
    spot.AcceptUnmatchedSpotDeal: waiting.accept,
    spot.AssignSpotDeal: give_ups.assign,
    spot.DeleteUnmatchedSpotDeal: waiting.delete,
    silos.AddCertificate: loading.add,
    silos.EditCertificate: loading.edit,
    silos.DeleteCertificate: loading.delete,
    accounts.ChangeLimits: lambda server, session, request: server.limits.change(session.dealer, request),
    accounts.ChangeMessageSubscription: lambda server, session, request: server.rights.change(session.dealer, request),
    accounts.CreateClient: lambda server, _, request: server.clients.load(request, server.today),
    accounts.VerifyClient: lambda server, session, request: server.clients.verify(
        session.dealer, request, server.today
    ),
    accounts.SetMarginMultiplier: lambda server, _, request: server.margins.change(request),
}


def serve(server: Server, session: Session, request: Body) -> None:
    if isinstance(request, silos.CertificateEntry):
        server.mishaps.certificates[request.kind, request.certificate_number] += 1
    mishap = server.mishaps.arrive(getattr(request, "user_reference", ""))
    if mishap is Mishap.SWALLOWED:
        return
    if mishap is Mishap.REFUSED:
        raise RefusedError(Refusal.OTHER, "Refused for practice")
    bookings = server.engine.ledger.bookings
    before = len(bookings)
    try:
        server.rights.check(session.dealer, request.kind)
        HANDLERS[type(request)](server, session, request)
    except RefusedError:
        if mishap:
            # A refusal has no updates to lose.
            server.mishaps.arrange(mishap)
        raise
    server.mishaps.receipts.append(Receipt(session.user_number, bookings[before:]))
    # Now, so that they too carry the User Number.
    server.engine.ledger.report_positions()
    server.post.loses_event = mishap is Mishap.UNREPORTED
