"""Suspending, resubmitting, editing and deleting one order (7.3.1 to 7.3.3, 7.3.6 to 7.3.12, 7.11)."""

from collections.abc import Callable
from typing import TypeAlias

from msgspec.structs import replace

from protocol.nutron.inputs import orders as inputs
from protocol.nutron.inputs import spot
from protocol.venue.nutron import admission
from protocol.venue.nutron.book import Order
from protocol.venue.nutron.orders import priced
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.silos import claims

_ByReference: TypeAlias = inputs.EditByReference | inputs.CancelOrderByReference | inputs.EditPriceByReference
_BySequence: TypeAlias = (
    inputs.Withdrawal
    | inputs.SuspendedOrder
    | inputs.Reduction
    | inputs.SuspendedEdit
    | inputs.EditBySequence
    | inputs.EditPrice
)
_Edit: TypeAlias = inputs.SuspendedEdit | inputs.EditBySequence | inputs.EditByReference
_Sideless: TypeAlias = inputs.SuspendedOrder | inputs.EditPrice | inputs.EditPriceByReference
_SpotEdit: TypeAlias = spot.EditSpotOrder | spot.EditSpotOrderByReference
_OfSpot: TypeAlias = (
    _SpotEdit
    | spot.WithdrawSpotOrder
    | spot.ResubmitSpotOrder
    | spot.ReduceSpotOrder
    | spot.EditSuspendedSpotOrder
    | spot.DeleteSuspendedSpotOrder
)


def withdraw(server: Server, session: Session, request: inputs.Withdrawal) -> None:
    actions: dict[str, Callable[[Order], None]] = {"S": server.engine.suspend, "D": server.engine.cancel}
    if request.suspend_or_delete not in actions:
        raise RefusedError(Refusal.OTHER, "The flag is neither S nor D")
    actions[request.suspend_or_delete](_order(server, session, request))


def cancel_by_reference(server: Server, session: Session, request: inputs.CancelOrderByReference) -> None:
    admission.check_sender(request.member, request.dealer, session.dealer)
    server.engine.cancel(_order(server, session, request))


def delete_suspended(server: Server, session: Session, request: inputs.SuspendedOrder) -> None:
    found = _matching(server, session, request)
    if not found:
        raise RefusedError(Refusal.NO_SUCH_SEQUENCE, f"You have no order {request.order_sequence}")
    if found[0].active:
        instead = spot.WithdrawSpotOrder if found[0].contract.basis else inputs.WithdrawOrder
        raise RefusedError(Refusal.STILL_ACTIVE, f"That order is active; message {instead.kind} deletes it")
    server.engine.cancel(found[0])


def resubmit(server: Server, session: Session, request: inputs.SuspendedOrder) -> None:
    order = _order(server, session, request, active=False)
    admission.check_price(order.price, order.book, server.engine)
    server.clients.check_principal(order.terms.account)
    server.limits.check(order.dealer, order.contract, order.leaves, on_screen=True)
    server.engine.resubmit(order)


def reduce(server: Server, session: Session, request: inputs.Reduction) -> None:
    order = _order(server, session, request)
    admission.check_quantity(request.quantity, order.book, server.parameters, new=False)
    if request.quantity >= order.leaves:
        raise RefusedError(Refusal.OTHER, f"A reduction must leave fewer than the {order.leaves} that remain")
    server.engine.reduce(order, request.quantity)


def edit(server: Server, session: Session, request: _Edit) -> None:
    """The request's quantity is what is to remain."""
    order = _order(server, session, request, active=not isinstance(request, inputs.SuspendedEdit))
    admission.check_sender(request.member, request.dealer, session.dealer)
    server.clients.check_principal(request.principal)
    admission.check_references(request.user_reference, request.additional_user_reference)
    admission.check_quantity(request.quantity, order.book, server.parameters, new=False)
    server.limits.check(order.dealer, order.contract, request.quantity, on_screen=True)
    terms = replace(order.terms, quantity=order.filled + request.quantity, account=request.principal)
    terms = priced(server, order.book, order.kind, terms, request.order_value)
    if order.certificate:
        claims.check_sale(server, order.certificate, request.principal, order.contract, request.quantity, order)
    must_deliver = order.must_deliver
    if isinstance(request, _SpotEdit):
        admission.check_no_hold_over(request.hold_over_date)
        must_deliver = request.must_deliver_today
    references = request.user_reference, request.additional_user_reference
    server.engine.edit(order, terms, *references, must_deliver=must_deliver)


def edit_price(server: Server, session: Session, request: inputs.EditPrice | inputs.EditPriceByReference) -> None:
    order = _order(server, session, request)
    server.engine.reprice(order, priced(server, order.book, order.kind, order.terms, request.order_value))


def _order(server: Server, session: Session, request: _BySequence | _ByReference, *, active: bool = True) -> Order:
    """Of several under one reference, the oldest."""
    for order in _matching(server, session, request):
        if order.active == active:
            return order
    raise RefusedError(Refusal.NO_ACTIVE_ORDER, f"You have no such {'active' if active else 'suspended'} order")


def _matching(server: Server, session: Session, request: _BySequence | _ByReference) -> list[Order]:
    """The sender's own live orders that agree with all that the request says of them."""
    either = isinstance(request, inputs.CancelOrderByReference)
    book = server.book(session, request.contract, spot=None if either else isinstance(request, _OfSpot))
    admission.check_trading(server.engine, book)
    orders = [order for order in server.engine.live_orders() if order.book is book and order.dealer == session.dealer]
    if not isinstance(request, _Sideless):
        side = admission.read_side(request.buy_or_sell)
        orders = [order for order in orders if order.terms.side is side]
    if isinstance(request, _ByReference):
        return [order for order in orders if order.label == request.user_reference]
    return [order for order in orders if order.sequence == request.order_sequence]
