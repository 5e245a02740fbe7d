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
from protocol.model.basis import is_spot
from protocol.model.certificates import Status
from protocol.model.firm import Firm, Part, Version
from protocol.model.price import SCALE, divide

_BOOKED = "booked"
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
        case t.Certify():
            return Verdict() if _certified(desk, task) else None
        case t.Split() | t.GiveUp() | t.Correct() | t.Void() | t.Edit() | t.Report() | t.Exercise():
            return None
        case _:
            assert_never(task)


def only_in_history(desk: Desk, reference: str) -> e.Deal | bool:
    """What a step booked may have been moved on before we heard of it. A cumulation's next step needs its row."""
    plan, _, step = desk.plans.tries[reference]
    history = desk.market.firms[plan.gateway].history
    if not isinstance(step.task, t.Cumulate):
        return reference in history.references
    # By its parents and not its size: the message names deals, which may have been split while it was on its way.
    for id in history.children.get(step.before[0].id, ()):
        booked = [each for each in history.versions[id] if (each.change, each.origin) == (_BOOKED, origins.CUMULATED)]
        if {each.parent for each in booked} == {row.id for row in step.before}:
            return _row_of(desk, id, booked[0], like=step.before[0])
    return False


def is_unmoved(desk: Desk, step: Step) -> bool:
    """Whether a deal that a step has taken contracts from is still shown as it was before."""
    deal = desk.register.by_id.get(step.before[0].id) if step.before else None
    return isinstance(step.task, t.Split | t.GiveUp | t.Correct) and deal is not None and deal.row == step.before[0]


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


def apart(instrument: str, cfd: t.CfdTerms | None) -> list[Part]:
    """Where deals and legs in an instrument are, if not among the futures'."""
    return [Part.SPOT] if is_spot(instrument) else [Part.CFDS] if cfd else []


def shown_in(run: Run, task: t.Task) -> list[Part]:
    """The tables, of those that a download may lack, without which a step's absence proves nothing."""
    parts = [part for row in run.planned[:1] for part in apart(row.instrument, row.cfd)]
    if parts := parts or (apart(task.terms.instrument, task.cfd) if isinstance(task, t.Report) else []):
        return parts
    return [Part.LEGS] if isinstance(task, t.GiveUp | t.Report | t.OnLeg) else []


def match_for(desk: Desk, leg: Unmatched) -> e.Deal | None:
    """The deal that a leg became, whatever has been done to it since. Only a reference can join the two."""
    row, register, history = leg.row, desk.register, desk.market.firms[leg.gateway].history
    # Had our own report taken it first, the exchange would have refused to delete it.
    references = leg.references | (set() if leg.declined else _single_legs(desk, row))
    traced = {} if references.isdisjoint(history.references) else history.versions
    bookings: list[tuple[str, e.Deal | Version]] = [
        (id, each) for id in traced for each in traced[id] if each.reference in references and each.change == _BOOKED
    ]
    bookings += [
        (id, first)
        for id, deal in register.by_id.items()
        if (first := deal.first) and (first.reference in references or not (first.reference and row.reference))
    ]
    for id, booked in sorted(
        bookings, key=lambda each: (each[1].reference not in references, each[1].side != row.side)
    ):
        deal = register.by_id.get(id)
        is_free = not deal or (
            deal.row.instrument == row.instrument and (deal.number, row.incoming) not in register.matches
        )
        if is_free and _may_have_become(desk, leg, booked, deal):
            return _row_of(desk, id, booked, like=row)
    return None


def _single_legs(desk: Desk, row: e.Leg) -> set[str]:
    """What another member reports can match our own report of the trade, and the deal then has our reference."""
    unsettled = (leg.row for leg in desk.register.legs.values() if leg.booked_as is None and leg.row.incoming)
    if next((each.id for each in unsettled if _offer(each) == _offer(row)), row.id) != row.id:
        # Of two that are alike, ours matches the older.
        return set()
    ours = {
        reference
        for reference, (_, _, step) in (desk.plans.tries.items() if row.incoming else ())
        if isinstance(step.task, t.Report) and step.task.single_leg and step.task.counterparty == row.counterparty
    }
    return ours.union(*(leg.references for leg in desk.register.legs.values() if ours & leg.references))


def _offer(row: e.Leg) -> tuple[object, ...]:
    return row.instrument, row.side, row.quantity, row.their_price, row.counterparty, row.origin


def _may_have_become(desk: Desk, leg: Unmatched, booked: e.Deal | Version, deal: Booked | None) -> bool:
    row, is_given_up = leg.row, leg.row.origin in origins.GIVEN_UP
    # A give-up books the opposite of its deal, and a roll's leg has the side of the month that it closes.
    is_same_side = booked.side is (row.side.other if is_given_up or row.roll_price else row.side)
    is_ours = booked.reference in desk.plans.tries
    if is_ours and booked.reference in leg.references:
        return is_same_side or not is_given_up
    # Any other reference may be blank, or used again, so the rest must agree too.
    is_later = not deal or deal.number > leg.number or bool(booked.time and row.time and booked.time >= row.time)
    return (
        is_later
        and is_same_side
        and (booked.quantity, booked.price) == (row.quantity, row.roll_price or row.price or row.their_price)
        and booked.origin not in (*origins.FROM_NO_LEG, origins.CANCELLATION)
        and (booked.origin in origins.GIVEN_UP) == is_given_up
        and (not is_ours or booked.reference in _single_legs(desk, row))
    )


def _row_of(desk: Desk, id: str, booked: e.Deal | Version, like: e.Deal | e.Leg) -> e.Deal:
    """A deal that came and went unheard is in the history alone. It is given a row, as one that has gone."""
    if deal := desk.register.by_id.get(id):
        return deal.row
    return e.Deal(
        id=id,
        instrument=like.instrument,
        account=booked.account,
        side=booked.side,
        quantity=0,
        price=booked.price,
        time=booked.time,
        capacity=like.capacity,
        origin=booked.origin,
        reference=booked.reference,
        cfd=like.cfd,
    )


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
        is_as_seen = (
            _is_whole(each.row, run.last_done) if is_worked_on else _terms(each.row) == _terms(seen[each.row.id])
        )
        if not is_there or not is_as_seen:
            noun = "Leg" if isinstance(each, Unmatched) else "Deal"
            raise InputError(f"{noun} {each.number} has changed at the exchange since the plan was made.")
    return found


def _is_whole(row: e.Deal | e.Leg, last: Step | None) -> bool:
    """A remainder is found by its size. A cumulated deal is found by its number, and may have been split since."""
    return not (last and isinstance(last.task, t.Cumulate)) or row.quantity == sum(was.quantity for was in last.before)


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


def _certified(desk: Desk, task: t.Certify) -> bool:
    """These messages carry no reference, so each stands once its certificate is as it would leave it."""
    if task.action is t.Action.DELETE:
        return task.id not in desk.store.certificates
    return any(_shows(task, each) for each in desk.store.numbered(task.particulars.number))


def was_certified(desk: Desk, task: t.Certify, versions_before: int) -> bool:
    """Another hand may undo a step so soon that the two are heard of together."""
    since = desk.store.versions[task.particulars.number][versions_before:]
    return task.action is not t.Action.DELETE and any(_shows(task, each) for _, each in since)


def _shows(task: t.Certify, certificate: e.Certificate) -> bool:
    if task.action is not t.Action.ADD and certificate.id != task.id:
        return False
    if task.action is t.Action.VERIFY:
        return certificate.status is Status.VERIFIED or certificate.is_lodged
    return certificate.particulars.is_same(task.particulars)


def _answered(task: t.Accept | t.Decline, leg: Unmatched) -> Verdict | None:
    if isinstance(task, t.Accept) and not leg.gone and leg.row.confirmed:
        return Verdict(leg.number)
    if leg.booked_as is None:
        return None
    if isinstance(task, t.Accept):
        return Verdict(leg.booked_as, "" if leg.booked_as else "the leg went before it was accepted")
    return Verdict(0, f"it had already matched, as deal {leg.booked_as}" if leg.booked_as else "")
