"""What already has a claim on a certificate, so that none is offered, sold or delivered twice."""

from collections import Counter

from protocol.desk.deals.plans import Status as StepStatus
from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.desk.wishes import InputError
from protocol.model import events as e
from protocol.model import tasks as t
from protocol.model.basis import Basis
from protocol.model.certificates import Status
from protocol.model.instrument import gateway_of
from protocol.model.terms import Side

_REPORTED = "P"


def basis_of(certificate: e.Certificate) -> Basis:
    given = certificate.particulars
    return Basis(given.product, given.silo, given.grade, given.origin)


def claims(desk: Desk, but: Order | None = None) -> dict[int, str]:
    """By certificate number: `on offer in order 14` and the like. Tenders are in the store."""
    held: dict[int, str] = {}
    for firm in desk.market.firms.values():
        others = {each for each in firm.offers.items() if not (but and each[0] == but.public_id)}
        held |= {number: f"on offer at the exchange, by {dealer}" for _, (number, dealer) in others}
    for plan in desk.plans.open.values():
        # One that has halted with nothing on its way is checked afresh when it is finished.
        for run in plan.runs if len(plan.runs) == 1 and (plan.is_running or plan.unanswered) else ():
            if run.next and isinstance(run.next.task, t.Report):
                held[run.next.task.terms.certificate] = f"being reported in plan {plan.number}"
    for leg in (*desk.register.waiting.values(), *desk.register.unexplained.values()):
        if leg.row.side == "sell":
            held[leg.row.certificate] = f"in unmatched leg {leg.number}"
    for order in desk.blotter.live.values():
        if order is not but:
            held[order.terms.certificate] = f"on offer in order {order.number}"
    held.pop(0, None)
    return held


def claim_on(desk: Desk, number: int, but: Order | None = None) -> str:
    if tender := desk.store.reserved.get(number):
        which = tender.made.tender
        return f"Certificate {number} is reserved for tender {which}. To free it, enter: tender withdraw {which}"
    claim = claims(desk, but).get(number)
    return f"Certificate {number} is {claim} already." if claim else ""


def check_leg(desk: Desk, leg: e.Leg) -> None:
    """Raises InputError. Another member's report can name any certificate, even one that we have tendered."""
    if leg.side is Side.SELL and leg.origin == _REPORTED and (tender := desk.store.reserved.get(leg.certificate)):
        which = tender.made.tender
        raise InputError(f"That would sell certificate {leg.certificate}, which is reserved for tender {which}.")


def planned(desk: Desk, but: object = None) -> dict[int, int]:
    """Certificates that an unfinished plan has yet to add or change, each with the plan's number."""
    return {
        step.task.particulars.number: plan.number
        for plan in desk.plans.open.values()
        if plan is not but and isinstance(plan.runs[0].steps[0].task, t.Certify)
        for _, step in plan.steps
        if isinstance(step.task, t.Certify) and step.status not in (StepStatus.DONE, StepStatus.LEFT_OUT)
    }


def sold(desk: Desk) -> dict[int, int]:
    """Today's sales, by certificate. One on the screen shows as a fill and as a deal, and either may come first."""
    dealt, filled = Counter[int](), Counter[int]()
    for deal in desk.register.by_id.values():
        row = deal.row
        if row.certificate and row.side is Side.SELL and deal.stands:
            dealt[row.certificate] += row.quantity
            filled[row.certificate] += row.quantity * (row.origin == _REPORTED)
    for order in desk.blotter.orders.values():
        if order.terms.certificate:
            filled[order.terms.certificate] += order.filled
    return dealt | filled


def available(desk: Desk, certificate: e.Certificate, fills: dict[int, int] | None = None) -> int:
    """Contracts still to be sold. A sale can be heard of before its certificate's row is, so it counts at once."""
    given, firm = certificate.particulars, desk.market.firms.get(gateway_of(certificate.id))
    sales = (sold(desk) if fills is None else fills).get(given.number, 0)
    if not (sales and firm and firm.granary and firm.granary.is_known):
        return certificate.remaining
    # A split takes what was sold off the quantity. An edit changes that too, so only the list of splits can tell.
    split_off = sum(each.new_quantity for each in firm.granary.divisions if each.certificate == given.number)
    return max(min(certificate.remaining, given.quantity + split_off - sales), 0)


def unfit(desk: Desk, certificate: e.Certificate) -> str:
    """Why it cannot be sold or delivered, whoever has a claim on it."""
    given = certificate.particulars
    which = f"Certificate {given.number}"
    if certificate.status is not Status.VERIFIED or certificate.is_lodged:
        remedy = f" First enter: certificate verify {given.number}" * (certificate.status is Status.NOT_VERIFIED)
        state = "on a delivery notice" if certificate.status is Status.VERIFIED else certificate.status
        return f"{which} is {'in error' if state is Status.ERROR else state}, and only a verified one will do.{remedy}"
    if given.valid and given.valid < desk.day:
        return f"{which} was valid only until {given.valid}."
    firm = desk.market.firms.get(gateway_of(certificate.id))
    if firm and firm.granary and firm.granary.is_known:
        is_accredited = firm.granary.accreditation(given.silo, given.product, desk.day)
        return "" if is_accredited else f"{which} is at {given.silo}, which is not accredited for {given.product}."
    return ""
