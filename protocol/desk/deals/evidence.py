"""Reads the exchange's tables for what a plan needs to know: whether a step stands, and what is left of a deal."""

from collections.abc import Sequence
from typing import NamedTuple, assert_never

from protocol.desk.deals.plans import Run, Step
from protocol.desk.deals.register import Booked, Unmatched
from protocol.desk.desk import Desk
from protocol.desk.wishes import InputError
from protocol.model import events as e
from protocol.model import origins
from protocol.model import tasks as t
from protocol.model.firm import Firm
from protocol.model.price import SCALE, divide

_NEAR_ENOUGH = SCALE // 100
"""The exchange may round a cumulated deal's average."""


class Verdict(NamedTuple):
    result: int = 0
    failure: str = ""


def verdict(desk: Desk, reference: str) -> Verdict | None:
    """What the tables show of one try at a step, if they show anything."""
    plan, run, step = desk.plans.tries[reference]
    register, firm, task = desk.register, desk.market.firms[plan.gateway], step.task
    if reference in register.by_reference:
        return Verdict(register.by_reference[reference])
    # The rest is read from how things stand, which says nothing of which try brought that about.
    if step.reference != reference or step.reason:
        return None
    match task:
        case t.Cumulate():
            return _cumulated(desk, step)
        case t.Accept() | t.Decline():
            return _answered(task, register.legs[run.subject])
        case t.AddClient() | t.VerifyClient() | t.SetMargin() | t.SetLimits() | t.SetRight():
            return Verdict() if is_so(task, firm) else None
        case t.Split() | t.GiveUp() | t.Correct() | t.Void() | t.Edit() | t.Report() | t.Exercise():
            return None
        case _:
            assert_never(task)


def only_in_history(desk: Desk, reference: str) -> bool:
    """What a step booked may have been cumulated or cancelled before we heard of it."""
    return reference in desk.market.firms[desk.plans.tries[reference][0].gateway].history.references


def is_so(task: t.OnFirm, firm: Firm) -> bool:
    """Whether the firm already stands as a task would leave it."""
    match task:
        case t.AddClient():
            return any((each.name, each.master) == (task.name, task.master) for each in firm.clients.values())
        case t.VerifyClient():
            return task.account in firm.clients and firm.clients[task.account].verified == task.verified
        case t.SetMargin():
            return firm.margins.get((task.account, task.product), t.PLAIN_MARGIN * SCALE) == task.factor
        case t.SetLimits():
            limit = firm.limits.get((task.dealer, task.instrument_type, task.product))
            return limit is not None and limit[3:] == (task.on_screen, task.options, task.reported)
        case t.SetRight():
            return firm.rights.get((task.dealer, task.message)) is task.allowed
        case _:
            assert_never(task)


def match_for(desk: Desk, leg: Unmatched) -> Booked | None:
    """The deal that a leg became. No field joins the two, so it is a later one with the same terms."""
    row, register = leg.row, desk.register
    alike = [
        deal
        for deal in register.since(leg.number)
        if not deal.is_fill
        and deal.number not in register.matches
        and deal.row.origin not in origins.FROM_NO_LEG
        and (deal.row.instrument, deal.row.quantity) == (row.instrument, row.quantity)
    ]
    by_reference = (deal for deal in alike if row.reference and deal.row.reference == row.reference)
    # A deal that one of our own steps booked under its own reference is spoken for.
    by_terms = (
        deal
        for deal in alike
        if deal.row.price == (row.roll_price or row.price) and deal.row.reference not in desk.plans.tries
    )
    return next(by_reference, None) or next(by_terms, None)


def subjects(desk: Desk, run: Run, task: t.Task) -> Sequence[Booked | Unmatched] | None:
    """What a chain's next task is to be done to, read afresh, or None while what an earlier one left is not there.

    Raises InputError for a deal or a leg that is no longer as the dealer saw it.
    """
    register = desk.register
    if not run.subject:
        return []
    first = register.legs.get(run.subject) or current(desk, run)
    if first is None:
        return None
    found: list[Booked | Unmatched] = [first]
    found += [register.deals[number] for number in task.others] if isinstance(task, t.Cumulate) else []
    seen = {row.id: row for row in run.planned}
    for each in found:
        is_worked_on = each is first and run.last_done is not None
        is_there = not each.gone if isinstance(each, Unmatched) else each.stands or isinstance(task, t.Report)
        if not is_there or not (is_worked_on or _terms(each.row) == _terms(seen[each.row.id])):
            noun = "Leg" if isinstance(each, Unmatched) else "Deal"
            raise InputError(f"{noun} {each.number} has changed at the exchange since the plan was made.")
    return found


def _terms(row: e.Deal | e.Leg) -> tuple[object, ...]:
    return row.instrument, row.side, row.quantity, row.price, row.account


def current(desk: Desk, run: Run) -> Booked | None:
    """The deal that a chain's next step is done to, as the tables now have it."""
    register, last = desk.register, run.last_done
    if last is None or isinstance(last.task, t.Void):
        return register.deals.get(run.subject)
    if isinstance(last.task, t.Split):
        return remainder(desk, last.before[0], last.before[0].quantity - last.task.quantity)
    return register.deals.get(last.result)


def remainder(desk: Desk, before: e.Deal, left: int | None = None) -> Booked | None:
    """What a split left. The document does not say whether that keeps its row, so both are looked for."""
    register = desk.register
    split = register.by_id[before.id]
    firm = desk.market.firms.get(split.gateway)
    children = firm.history.children.get(before.id, ()) if firm else ()
    kin = register.kin.get(before.exchange_reference, []) if before.exchange_reference else []
    for family in ([split, *filter(None, map(register.by_id.get, children))], kin):
        fits = [deal for deal in family if left in (None, deal.row.quantity) and _continues(deal, before)]
        if len(fits) == 1:
            return fits[0]
    return None


def _continues(deal: Booked, before: e.Deal) -> bool:
    row = deal.row
    return (
        deal.stands
        and row.origin != origins.ALLOCATED
        and (row.instrument, row.side, row.price) == (before.instrument, before.side, before.price)
        and (row.account, row.sub_account) == (before.account, before.sub_account)
    )


def _cumulated(desk: Desk, step: Step) -> Verdict | None:
    """A cumulation carries no reference. It stands once its deals have made way for one of their size and average."""
    register, first = desk.register, step.before[0]
    sources = [register.by_id[row.id] for row in step.before]
    quantity = sum(row.quantity for row in step.before)
    average = divide(sum(row.quantity * row.price for row in step.before), quantity)
    standing = [deal for deal in sources if deal.stands]
    if len(standing) > 1:
        return None
    for deal in standing or register.since(step.counted):
        row = deal.row
        is_alike = (row.instrument, row.side, row.account) == (first.instrument, first.side, first.account)
        is_whole = row.quantity == quantity and abs(row.price - average) <= _NEAR_ENOUGH
        if is_alike and is_whole and row.origin == origins.CUMULATED and deal.number not in desk.plans.results:
            return Verdict(deal.number)
    return None


def _answered(task: t.Accept | t.Decline, leg: Unmatched) -> Verdict | None:
    if isinstance(task, t.Accept) and not leg.gone and leg.row.confirmed:
        return Verdict(leg.number)
    if leg.booked_as is None:
        return None
    if isinstance(task, t.Accept):
        return Verdict(leg.booked_as, "" if leg.booked_as else "the leg went before it was accepted")
    return Verdict(0, f"it had already matched, as deal {leg.booked_as}" if leg.booked_as else "")
