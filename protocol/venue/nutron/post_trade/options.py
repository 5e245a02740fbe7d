"""Exercising and abandoning a long position in an option (7.4.7, 7.4.8)."""

from msgspec.structs import replace

from protocol.model.price import SCALE
from protocol.model.terms import Capacity, Side
from protocol.nutron.inputs.deals import AbandonOption, ExerciseOption
from protocol.venue.nutron.deal import Deal, Origin
from protocol.venue.nutron.parameters import MEMBER
from protocol.venue.nutron.post_trade import checks
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session

_EXERCISE, _ABANDON = 0, 2


def close(server: Server, session: Session, request: ExerciseOption | AbandonOption) -> None:
    exercised, ledger = isinstance(request, ExerciseOption), server.engine.ledger
    checks.check_dealer(server, session, MEMBER, request.dealer)
    option = checks.named_contract(server, session, request.contract)
    if option.near is None or option.listing.strike is None:
        raise RefusedError(Refusal.UNKNOWN_CONTRACT, f"{option.name} is not an option")
    if request.action != (_EXERCISE if exercised else _ABANDON):
        raise RefusedError(Refusal.OTHER, f"The action is {_EXERCISE} to exercise and {_ABANDON} to abandon")
    checks.check_labels(request.user_reference, request.additional_user_reference)
    server.clients.check_principal(request.principal)
    quantity, fraction = divmod(request.closing_position, SCALE)
    checks.check_count(quantity)
    if fraction:
        raise RefusedError(Refusal.NOT_WHOLE_LOTS, "The quantity is not in whole contracts")
    held = ledger.held(request.dealer, request.principal, option)
    if held <= 0:
        raise RefusedError(Refusal.NO_POSITION, f"{request.principal} is not long of that option")
    if quantity > held:
        raise RefusedError(Refusal.OVER_POSITION, f"{request.principal} holds only {held}")

    closing = Deal(
        dealer=request.dealer,
        principal=request.principal,
        contract=option,
        side=Side.SELL,
        quantity=quantity,
        price=0,
        capacity=Capacity.PRINCIPAL if request.principal == MEMBER else Capacity.AGENCY,
        origin=Origin.EXERCISED if exercised else Origin.ABANDONED,
        time=server.clock.now,
        reference=request.user_reference,
        second_reference=request.additional_user_reference,
    )
    ledger.insert(closing, completed=True)
    if exercised:
        side = Side.SELL if option.listing.put else Side.BUY
        future = replace(closing, contract=option.near, side=side, price=option.listing.strike)
        ledger.insert(future, closing.version, completed=True)
