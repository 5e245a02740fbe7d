"""Editing, accepting and deleting a leg that waits (7.4.3, 7.4.6, 7.4.9, 7.12.2 to 7.12.4)."""

from msgspec.structs import replace

from protocol.nutron.datasets.spot import SpotReport
from protocol.nutron.inputs.cfds import UnmatchedCfdLeg
from protocol.nutron.inputs.deals import Report, UnmatchedLeg
from protocol.nutron.inputs.spot import AcceptUnmatchedSpotDeal, DeleteUnmatchedSpotDeal
from protocol.venue.nutron.cfd import Cfd
from protocol.venue.nutron.post_trade import checks, reading, reports
from protocol.venue.nutron.post_trade.leg import Leg
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session

_EDITED = ("price", "quantity", "principal", "rate", "future_price", "reference", "second_reference", "sub_account")


def delete(server: Server, session: Session, request: UnmatchedLeg | UnmatchedCfdLeg) -> None:
    server.unmatched.withdraw(_own_leg(server, session, request))


def accept(server: Server, session: Session, request: UnmatchedLeg | UnmatchedCfdLeg) -> None:
    leg = _own_leg(server, session, request)
    if leg.accepted:
        raise RefusedError(Refusal.OTHER, f"Leg {leg.sequence} does not wait to be accepted")
    # Accounts, limits and positions may have changed while it waited.
    if not leg.is_assignment:
        reports.check_trade(server, leg)
    elif leg.theirs:
        server.clients.check_principal(leg.principal)
    leg.accepted = True
    server.unmatched.changed(leg)


def edit(server: Server, session: Session, request: reading.AnyReport) -> None:
    """It accepts nothing: a leg that waited for that still does."""
    leg = _own_leg(server, session, request)
    said = reading.read_leg(server, session, request, leg)
    if said.side is not leg.side:
        raise RefusedError(Refusal.SIDE, "An edit cannot change the side")
    if said.contract != leg.contract and (leg.is_assignment or leg.theirs):
        raise RefusedError(Refusal.UNKNOWN_CONTRACT, "The terms of that CFD cannot change")
    changes = {name: getattr(said, name) for name in (*_EDITED, "contract")}
    if said.certificate and not leg.is_assignment:
        changes["certificate"] = said.certificate
    if leg.roll and isinstance(request, Report) and request.roll_forward_price:
        changes["roll"] = leg.roll._replace(price=request.roll_forward_price)
    if leg.is_assignment:
        _check_assignment(server, leg, said)
    else:
        reports.check_trade(server, replace(leg, **changes))
    for name, value in changes.items():
        setattr(leg, name, value)
    server.unmatched.changed(leg)


def _check_assignment(server: Server, leg: Leg, said: Leg) -> None:
    if said.quantity != leg.quantity:
        raise RefusedError(Refusal.OTHER, "An assignment's quantity cannot change")
    checks.check_repricing(leg, said.price)
    if leg.deal:
        reading.check_same_holder(said, leg.deal)
    else:
        server.clients.check_principal(said.principal)


def _own_leg(server: Server, session: Session, request: UnmatchedLeg | UnmatchedCfdLeg | reading.AnyReport) -> Leg:
    if isinstance(request, UnmatchedLeg | Report | SpotReport):
        spot = isinstance(request, SpotReport | AcceptUnmatchedSpotDeal | DeleteUnmatchedSpotDeal)
        name, cfd = checks.named_contract(server, session, request.contract, spot=spot).name, False
    else:
        name, cfd = request.cfd_name, True
    leg = server.unmatched.legs.get(request.unmatched_sequence)
    if leg is None or isinstance(leg.contract, Cfd) != cfd or not session.may_see(leg.dealer, leg.contract):
        raise RefusedError(Refusal.NO_SUCH_SEQUENCE, f"You have no unmatched leg {request.unmatched_sequence}")
    if leg.contract.name != name:
        raise RefusedError(Refusal.UNKNOWN_CONTRACT, f"Leg {leg.sequence} is in {leg.contract.name}")
    return leg
