"""Puts the desk's requests for spot orders into NUTRON's messages (7.11)."""

from datetime import datetime
from typing import Any

from protocol.layout import DoesNotFitError
from protocol.model import events as e
from protocol.model.basis import basis_of
from protocol.model.firm import Firm
from protocol.model.terms import Terms, TimeInForce
from protocol.nutron import translate
from protocol.nutron.body import Body
from protocol.nutron.codes import CAPACITY_LETTERS, SIDE_LETTERS
from protocol.nutron.datasets.spot import ActiveSpotOrder
from protocol.nutron.inputs import spot
from protocol.nutron.inputs.orders import CancelOrderByReference
from protocol.nutron.mirror import reference_in
from protocol.nutron.session import Identity


def terms_of(instrument: str, firm: Firm) -> dict[str, Any]:
    """The four fields that say which market is meant. An instrument's key holds only the start of its origin."""
    basis = basis_of(instrument)
    origins = firm.granary.origins.get(basis.product, ()) if firm.granary else ()
    fits = [origin for origin in origins if basis._replace(origin=origin).code == basis.code]
    if len(fits) > 1:
        raise DoesNotFitError(f"The exchange's spot orders cannot tell the origins {' and '.join(fits)} apart.")
    return {
        "instrument_name": basis.product,
        "location_code": basis.silo,
        "grade_code": basis.grade,
        "country_of_origin": fits[0] if fits else basis.origin,
    }


def new_order(request: e.NewOrder, contract: str, who: Identity, firm: Firm, now: datetime) -> Body:
    """With no contract's name, the exchange creates the contract."""
    terms = request.terms
    translate.check_account(terms.account)
    return spot.InsertSpotOrder(
        **terms_of(terms.instrument, firm),
        contract=contract,
        silo_receipt_number=terms.certificate,
        must_deliver_today=terms.deliver_today,
        buy_or_sell=SIDE_LETTERS[terms.side],
        premium=terms.price or 0,
        quantity=terms.quantity,
        principal=terms.account,
        order_type=translate.order_code(terms),
        user_reference=request.client_id,
        dealer=who.dealer,
        order_timeout=translate.timeout(terms, now),
        member=who.member,
        principal_agency=CAPACITY_LETTERS[terms.capacity],
    )


def cancel(request: e.CancelOrder, contract: str, who: Identity) -> Body:
    side, sequence = SIDE_LETTERS[request.side], request.public_id or 0
    if request.held:
        return spot.DeleteSuspendedSpotOrder(order_sequence=sequence, contract=contract)
    if request.first_id:
        return CancelOrderByReference(
            contract=contract, buy_or_sell=side, dealer=who.dealer, member=who.member, user_reference=request.first_id
        )
    return spot.WithdrawSpotOrder(order_sequence=sequence, contract=contract, buy_or_sell=side, suspend_or_delete="D")


def edit(request: e.AmendOrder, row: ActiveSpotOrder | None, who: Identity) -> Body:
    if row is None:
        raise DoesNotFitError("The exchange's table does not show that order yet. Try again in a moment.")
    terms, changed = request.terms, set(request.changed) - {"reference"}
    named: dict[str, Any] = {"order_sequence": row.sequence_number, "contract": row.contract}
    if changed == {"held"} and terms.held:
        return spot.WithdrawSpotOrder(**named, buy_or_sell=row.buy_or_sell, suspend_or_delete="S")
    if changed == {"held"}:
        return spot.ResubmitSpotOrder(**named)
    translate.check_editable(request, changed)
    if changed == {"quantity"} and request.leaves < request.left and not terms.held:
        return spot.ReduceSpotOrder(**named, quantity=request.leaves, buy_or_sell=row.buy_or_sell)
    _check_replaceable(terms, changed, row)
    fields: dict[str, Any] = {"contract": row.contract, "buy_or_sell": row.buy_or_sell, "principal": terms.account}
    fields |= {"order_value": terms.price or 0, "quantity": request.leaves, "dealer": who.dealer, "member": who.member}
    fields["user_reference"] = request.first_id or reference_in(request.order_id)
    if terms.held:
        return spot.EditSuspendedSpotOrder(**fields | named)
    # An edit replaces these two as well, so they are repeated from the row.
    fields |= {"must_deliver_today": row.must_deliver_today, "hold_over_date": row.hold_over_date}
    return spot.EditSpotOrderByReference(**fields) if request.first_id else spot.EditSpotOrder(**fields | named)


def _check_replaceable(terms: Terms, changed: set[str], row: ActiveSpotOrder) -> None:
    if terms.time_in_force is not TimeInForce.DAY or row.order_timeout:
        raise DoesNotFitError("An edit would not say when the order ends. Cancel it, and enter another.")
    if "account" in changed and row.silo_receipt_number:
        raise DoesNotFitError("An offer is for the account that holds its certificate, so that cannot be changed.")
