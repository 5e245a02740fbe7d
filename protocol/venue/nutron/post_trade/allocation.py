"""Moving deals between the member's own accounts: splits, cumulations and corrections (7.4.1, 7.4.2, 7.4.5, 7.12.6)."""

from msgspec.structs import replace

from protocol.nutron.inputs.cfds import AllocateCfdTrade
from protocol.nutron.inputs.deals import MOST_DEALS, CumulateDeals, Report, Split
from protocol.nutron.inputs.spot import SplitSpotDeal
from protocol.venue.nutron.deal import UNSPLITTABLE, Deal, Origin
from protocol.venue.nutron.parameters import MEMBER
from protocol.venue.nutron.post_trade import checks, reading
from protocol.venue.nutron.post_trade.prices import average_price
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session


def split(server: Server, session: Session, request: Split) -> None:
    checks.check_dealer(server, session, MEMBER, request.dealer)
    contract = checks.named_contract(server, session, request.contract, spot=isinstance(request, SplitSpotDeal))
    deal = checks.usable_deal(server, session, request.deal_sequence, contract)
    checks.check_labels(request.user_reference, request.additional_user_reference, request.sub_account)
    checks.check_count(request.quantity)
    _divide(server, deal, request, request.principal)


def allocate_cfd(server: Server, session: Session, request: AllocateCfdTrade) -> None:
    _, deal = reading.read_about_deal(server, session, request)
    _divide(server, deal, request, request.counterparty)


def _divide(server: Server, deal: Deal, request: Split | AllocateCfdTrade, principal: str) -> None:
    if deal.origin in UNSPLITTABLE:
        raise RefusedError(Refusal.OTHER, f"Deal {deal.sequence} has origin {deal.origin}, and cannot be split")
    if request.quantity > deal.quantity:
        raise RefusedError(Refusal.OTHER, f"Deal {deal.sequence} holds only {deal.quantity}")
    server.clients.check_principal(principal)
    if principal == deal.principal and request.sub_account in ("", deal.sub_account):
        raise RefusedError(Refusal.PRINCIPAL, f"Deal {deal.sequence} is in that account already")
    checks.check_repricing(deal, request.price)

    ledger, source, left = server.engine.ledger, deal.version, deal.quantity - request.quantity
    remainder = replace(deal, quantity=left)
    part = replace(
        deal,
        quantity=request.quantity,
        price=request.price,
        reference=request.user_reference,
        second_reference=request.additional_user_reference,
    )
    origin = Origin.SUB_ACCOUNT if principal == deal.principal else Origin.ALLOCATE_RECEIVE
    share = replace(part, principal=principal, sub_account=request.sub_account, origin=origin)
    if server.parameters.splits_in_place:
        if left:
            ledger.amend(deal, deal.origin, left, ledger.new_suffix(deal))
        else:
            ledger.delete(deal)
        ledger.insert(share, source)
        return
    ledger.amend(deal, Origin.ALLOCATE_SEND, request.quantity, deal.suffix + 1)
    ledger.insert(replace(part, side=deal.side.other, origin=Origin.ALLOCATE_SEND), source)
    ledger.insert(share, source)
    if left:
        ledger.insert(remainder, source)


def cumulate(server: Server, session: Session, request: CumulateDeals) -> None:
    contract, sequences = checks.named_contract(server, session, request.contract), request.deal_sequences
    if not 2 <= request.number_of_deals <= MOST_DEALS or request.number_of_deals != len(sequences):
        raise RefusedError(Refusal.OTHER, f"The count must be that of the deals, from 2 to {MOST_DEALS}")
    if len(set(sequences)) < len(sequences):
        raise RefusedError(Refusal.OTHER, "A deal is named twice")
    deals = [checks.usable_deal(server, session, sequence, contract) for sequence in sequences]
    if len({(deal.dealer, deal.principal, deal.side, deal.capacity) for deal in deals}) > 1:
        raise RefusedError(Refusal.OTHER, "The deals differ in dealer, principal, side or capacity")
    first = deals[0]
    whole = Deal(
        dealer=first.dealer,
        principal=first.principal,
        contract=contract,
        side=first.side,
        quantity=sum(deal.quantity for deal in deals),
        price=average_price(deals),
        capacity=first.capacity,
        origin=Origin.CUMULATED,
        time=server.clock.now,
        sub_account=first.sub_account if all(deal.sub_account == first.sub_account for deal in deals) else "",
    )
    for deal in deals:
        server.engine.ledger.delete(deal)
    server.engine.ledger.insert(whole, *(deal.version for deal in deals))


def correct(server: Server, session: Session, request: Report) -> None:
    """The wrong client is the principal, or the counterparty when the deal goes back to the house."""
    leg, deal = reading.read_about_deal(server, session, request)
    if deal.principal == MEMBER:
        raise RefusedError(Refusal.PRINCIPAL, f"Deal {deal.sequence} is not a client's")
    wrong, right = (leg.counterparty, MEMBER) if leg.principal == MEMBER else (leg.principal, leg.counterparty)
    if wrong != deal.principal:
        raise RefusedError(Refusal.PRINCIPAL, f"Deal {deal.sequence} is in the account of {deal.principal}")
    if leg.counterparty in ("", MEMBER, leg.principal):
        raise RefusedError(Refusal.COUNTERPARTY, "The counterparty must be another client")
    server.clients.check_principal(right)
    reading.check_whole(leg, deal)
    reading.check_same_price(leg, deal)

    ledger, source = server.engine.ledger, deal.version
    ledger.mark(deal, Origin.ALLOCATION_ERROR)
    again = replace(deal, reference=leg.reference, second_reference=leg.second_reference, reason=leg.reason)
    origin = Origin.PRINCIPAL_CORRECTION if right == MEMBER else Origin.ALLOCATION_CORRECTION
    ledger.insert(replace(again, side=deal.side.other), source)
    ledger.insert(replace(again, principal=right, sub_account=leg.sub_account, origin=origin), source)
