"""Giving a deal to another member, or to that member's client (7.4.10, 7.4.11, 7.12.5, 7.12.7)."""

from protocol.nutron.inputs.cfds import TripartiteCfdTrade
from protocol.venue.nutron.deal import Deal, Origin
from protocol.venue.nutron.parameters import MEMBER, OTHER_FIRMS, TRIPARTITE_CLIENT
from protocol.venue.nutron.post_trade import checks, reading
from protocol.venue.nutron.post_trade.leg import Leg
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session


def assign(server: Server, session: Session, request: reading.AnyReport) -> None:
    leg, deal = reading.read_about_deal(server, session, request)
    if leg.counterparty not in OTHER_FIRMS:
        raise RefusedError(Refusal.COUNTERPARTY, "The counterparty must be another member")
    _give_up(server, leg, deal, Origin.ASSIGN_SEND)


def tripartite(server: Server, session: Session, request: reading.AnyReport) -> None:
    leg, deal = reading.read_about_deal(server, session, request)
    if leg.counterparty != TRIPARTITE_CLIENT:
        raise RefusedError(Refusal.COUNTERPARTY, f"{MEMBER} has no tripartite agreement with that client")
    if isinstance(request, TripartiteCfdTrade) and deal.principal != MEMBER:
        raise RefusedError(Refusal.PRINCIPAL, "Only the member's own CFD can go to a tripartite client")
    _give_up(server, leg, deal, Origin.TRIPARTITE_SEND)


def _give_up(server: Server, leg: Leg, deal: Deal, origin: Origin) -> None:
    if leg.side is not deal.side:
        raise RefusedError(Refusal.SIDE, "The side must be the deal's own")
    reading.check_same_holder(leg, deal)
    reading.check_whole(leg, deal)
    checks.check_repricing(deal, leg.price)
    leg.origin, leg.deal, leg.single, leg.sub_account = origin, deal, False, deal.sub_account
    leg.certificate = deal.certificate
    server.unmatched.enter(leg)
