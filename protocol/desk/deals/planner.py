"""Turns an errand into words, objections and the events that would release it. It changes nothing."""

from collections.abc import Iterator
from datetime import datetime
from typing import assert_never

from protocol.desk import wishes as w
from protocol.desk.dealing import Release, Review
from protocol.desk.deals import allocation, checks, evidence, lineage, words
from protocol.desk.deals.allocation import Parcel
from protocol.desk.deals.plans import Plan, Run, Status
from protocol.desk.deals.register import Booked
from protocol.desk.desk import Desk
from protocol.desk.rules import REPEAT_WITHIN, Caution, Concern, Proposal
from protocol.desk.silos import planner as silo_planner
from protocol.desk.silos import words as silo_words
from protocol.model import events as e
from protocol.model import tasks as t
from protocol.model.instrument import Kind
from protocol.model.price import Amount, divide, spaced
from protocol.model.text import plural

NOT_SENT = "an instruction for the back office, NOT SENT to the exchange"

_MOST_SPELT = 6


def release(desk: Desk, wish: w.Errand, now: datetime) -> Release:
    match wish:
        case w.Allocate():
            return _allocate(desk, allocation.draft(desk, wish, now))
        case w.Manage():
            return _manage(desk, wish, now)
        case w.Finish():
            return _finish(desk, wish, now)
        case w.Drop():
            return _drop(desk, wish.plan)
        case w.Import():
            return silo_planner.release_import(desk, wish)
        case w.Tender():
            return silo_planner.release_tender(desk, wish)
        case w.WithdrawTender():
            return silo_planner.release_withdrawal(desk, wish)
        case _:
            assert_never(wish)


def summary(parcel: Parcel) -> str:
    """`100 WMAZ MAR27 bought @ 3593.00`"""
    at = f"{'average ' * parcel.has_many_prices}{words.price(parcel.average, parcel.instrument)}"
    return f"{spaced(parcel.quantity)} {parcel.instrument.symbol} {words.dealt(parcel.side)} @ {at}"


def _allocate(desk: Desk, draft: allocation.Draft) -> Release:
    parcels = draft.parcels
    if not parcels:
        return Release(Review("ALLOCATE", refusal=draft.refusal))
    deals = [deal.number for parcel in parcels for deal in parcel.deals]
    what = summary(parcels[0]) if len(parcels) == 1 else words.numbers(deals)
    particulars = [*_portions(parcels), *[NOT_SENT] * parcels[0].is_instruction]
    value = sum(portion.value for parcel in parcels for portion in parcel.portions)
    review = Review(f"ALLOCATE {what}", tuple(particulars), value, draft.refusal or None)
    if draft.refusal:
        return Release(review)
    number, gateway = desk.plans.next_number, parcels[0].deals[0].gateway
    if parcels[0].is_instruction:
        return Release(review, tuple(_instruction(number + place, each) for place, each in enumerate(parcels)))
    chains = tuple(chain for parcel in parcels for chain in parcel.chains)
    review = review._replace(cautions=tuple(_allocation_cautions(parcels, desk.register.house(gateway))))
    return Release(review, (e.Planned(number, gateway, f"Allocate {what}", chains),), gateway)


def _portions(parcels: tuple[Parcel, ...]) -> Iterator[str]:
    spelt = [(parcel, portion) for parcel in parcels for portion in parcel.portions]
    for parcel, portion in spelt[:_MOST_SPELT]:
        symbol = f" {parcel.instrument.symbol}" * (len(parcels) > 1)
        differs = portion.average is not None and (parcel.has_many_prices or portion.average != parcel.average)
        at = f" @ {words.price(portion.average or 0, parcel.instrument)}" * differs
        yield f"{portion.share.name} {spaced(portion.contracts) if portion.contracts else 'none'}{symbol}{at}"
    if len(spelt) > _MOST_SPELT:
        yield f"and {len(spelt) - _MOST_SPELT} more"


def _allocation_cautions(parcels: tuple[Parcel, ...], house: str) -> Iterator[Caution]:
    for parcel in (each for each in parcels if each.deals[0].row.account != house):
        row, which = parcel.deals[0].row, words.numbers([deal.number for deal in parcel.deals])
        holder = words.holder(row.account, row.sub_account)
        yield Caution(Concern.CLIENTS_DEAL, f"This takes {which} from {holder}, not from the house account.")
    if any(parcel.cumulates for parcel in parcels):
        yield Caution(Concern.CANNOT_BE_UNDONE, "The deals are first cumulated into one, which cannot be undone.")
    if left := sum(parcel.left for parcel in parcels):
        yield Caution(
            Concern.SOME_LEFT, f"The shares do not add up: {plural(left, 'contract')} would stay unallocated."
        )


def _instruction(number: int, parcel: Parcel) -> e.Instructed:
    portions = tuple(
        e.Portion(each.share.account, each.contracts, each.value, each.share.sub_account)
        for each in parcel.portions
        if each.contracts
    )
    deals = tuple(deal.number for deal in parcel.deals)
    return e.Instructed(number, f"Allocate {summary(parcel)}", deals, parcel.average, portions)


def _manage(desk: Desk, wish: w.Manage, now: datetime) -> Release:
    first, last = wish.chains[0], wish.chains[0].tasks[-1]
    what = words.task(last, first.subject, desk.market)
    if isinstance(last, t.Cumulate):
        what = f"cumulate {words.numbers([each.number for each in _named(desk, first)])}"
    elif isinstance(last, t.Certify) and len(wish.chains) > 1:
        what = f"{last.action} {len(wish.chains)} certificates"
    elif len(wish.chains) > 1:
        what = what.replace(f"deal {first.subject}", words.numbers([chain.subject for chain in wish.chains]))
    verb, _, rest = what.partition(" ")
    headline = f"{verb.upper()} {rest}"
    try:
        checker = checks.Checker(desk, wish.gateway, now)
        for chain in wish.chains:
            checker.chain(chain)
        for chain, seen in zip(wish.chains, wish.seen, strict=False):
            if (desk.register.legs.get(chain.subject) or desk.register.deals[chain.subject]).row != seen:
                raise w.InputError(f"{chain.subject} has just changed at the exchange. Look again, and ask afresh.")
    except w.InputError as error:
        return Release(Review(headline, refusal=str(error)))
    particulars = [each for chain in wish.chains[:_MOST_SPELT] for each in _particulars(desk, chain)]
    value = sum(_value(desk, chain, now) for chain in wish.chains) or None
    review = Review(headline, tuple(particulars), value, None, tuple(_cautions(desk, wish, now)))
    planned = e.Planned(desk.plans.next_number, wish.gateway, f"{verb.capitalize()} {rest}", wish.chains)
    return Release(review, (planned,), wish.gateway)


def _named(desk: Desk, chain: t.Chain) -> list[Booked]:
    others = [number for task in chain.tasks if isinstance(task, t.Cumulate) for number in task.others]
    return [desk.register.deals[number] for number in (chain.subject, *others) if number in desk.register.deals]


def _particulars(desk: Desk, chain: t.Chain) -> Iterator[str]:
    task, market, rows = chain.tasks[-1], desk.market, [deal.row for deal in _named(desk, chain)]
    if isinstance(task, t.Cumulate):
        quantity, instrument = sum(row.quantity for row in rows), market[rows[0].instrument]
        average = words.price(divide(sum(row.quantity * row.price for row in rows), quantity), instrument)
        yield f"into {spaced(quantity)} {instrument.symbol} {words.dealt(rows[0].side)} @ about {average}"
        yield "this cannot be undone"
    elif rows:
        holder = words.holder(rows[0].account, rows[0].sub_account)
        yield f"{'was ' * isinstance(task, t.Report)}{words.deal(rows[0], market)} for {holder}"
    elif leg := desk.register.legs.get(chain.subject):
        yield f"{words.leg(leg.row, market)} for {leg.row.account}"
    if isinstance(task, t.Certify):
        yield from _of_certificate(desk, task)
    if isinstance(task, t.Report):
        yield from [f"certificate {task.terms.certificate}"] * bool(task.terms.certificate)
        yield task.terms.capacity
        yield from [words.funding(task.cfd)] if task.cfd else ()
        yield from ["our leg only"] * task.single_leg + ["waits for our accept"] * task.unconfirmed


def _of_certificate(desk: Desk, task: t.Certify) -> Iterator[str]:
    given = task.particulars
    if task.action is t.Action.EDIT:
        yield silo_words.differences(desk.store.certificates[task.id].particulars, given)
        return
    yield silo_words.certificate(given)
    if task.action is t.Action.ADD:
        future = desk.market[given.instrument]
        yield from (silo_words.tons(given.quantity * future.multiplier), future.symbol, f"owner {given.owner}")
        yield f"issued {given.issued}, storage paid to {given.paid}"


def _value(desk: Desk, chain: t.Chain, now: datetime) -> Amount:
    task, market = chain.tasks[-1], desk.market
    if isinstance(task, t.Report):
        return Proposal(desk, task.terms, market[task.terms.instrument], now).stated_value or 0
    if leg := desk.register.legs.get(chain.subject):
        edit = task if isinstance(task, t.Edit) else t.Edit()
        agreed = leg.row.price if edit.price is None else edit.price
        return market[leg.row.instrument].in_rand((edit.quantity or leg.row.quantity) * agreed)
    price = task.price if isinstance(task, t.GiveUp) else None
    rows = [deal.row for deal in _named(desk, chain)]
    return sum(market[row.instrument].in_rand(row.quantity * (row.price if price is None else price)) for row in rows)


def _cautions(desk: Desk, wish: w.Manage, now: datetime) -> Iterator[Caution]:
    first, task = wish.chains[0].tasks[0], wish.chains[0].tasks[-1]
    if isinstance(task, t.Exercise):
        yield Caution(Concern.CANNOT_BE_UNDONE, f"{_consequence(desk, task)} This cannot be undone.")
    elif isinstance(first, t.Void):
        said = "The trade is cancelled at the exchange, which cannot be undone."
        for other in lineage.other_side(desk, desk.register.deals[wish.chains[0].subject]):
            whose = f"{words.deal(other.row, desk.market)} for {words.holder(other.row.account, other.row.sub_account)}"
            said += f" Its other side, deal {other.number}, {whose}, stands until you enter: void {other.number}."
        yield Caution(Concern.CANNOT_BE_UNDONE, said)
    elif isinstance(task, t.SetLimits) and not task.product:
        yield Caution(Concern.CANNOT_BE_UNDONE, "This removes the dealer's limits for single products of that type.")
    for plan in desk.plans.all.values() if isinstance(task, t.Report | t.Exercise) else ():
        step = plan.runs[0].steps[-1]
        if step.task == task and (plan.is_open or (step.status is Status.DONE and now - plan.time <= REPEAT_WITHIN)):
            yield Caution(Concern.REPEAT, f"This repeats plan {plan.number}, which is {plan.state}.")


def _consequence(desk: Desk, task: t.Exercise) -> str:
    option = desk.market[task.instrument]
    future, strike = desk.market[option.legs[0]] if option.legs else option, option.strike or 0
    right = f"{'buy' if option.kind is Kind.CALL else 'sell'} {spaced(task.quantity)} {future.symbol}"
    said = f"{task.account} {'gives up, for nothing, the right to' if task.abandons else 'will'} {right}"
    said += f" at {words.price(strike, future)}."
    if option.legs and (mark := desk.market.mark(future.key)) is not None:
        gain = (mark - strike) * (1 if option.kind is Kind.CALL else -1)
        money = "IN" if gain > 0 else "OUT OF" if gain < 0 else "at"
        said += f" The future is at {words.price(mark, future)}, so the option is {money} the money."
    return said


def _finish(desk: Desk, wish: w.Finish, now: datetime) -> Release:
    plan, headline = desk.plans.all.get(wish.plan), f"FINISH plan {wish.plan}"
    if plan is None:
        return Release(Review(headline, refusal=_no_plan(desk, wish.plan)))
    try:
        _check_halted(plan)
        checker, count = checks.Checker(desk, plan.gateway, now, finishing=plan), 0
        for run in plan.runs:
            if chain := _rest_of(desk, run, skips=wish.skips):
                checker.chain(chain)
                count += len(chain.tasks)
    except w.InputError as error:
        remedy = f" Or give up the rest with: drop {plan.number}" * (plan.state == "halted" and not plan.unanswered)
        return Release(Review(headline, (plan.title,), refusal=f"{error}{remedy}"))
    failed = plan.counts[Status.REFUSED]
    fate = [f"{failed} that failed {'left out' if wish.skips else 'among them, under new references'}"] * bool(failed)
    review = Review(headline, (plan.title, f"{plural(count, 'step')} to send", *fate))
    return Release(review, (e.PlanResumed(plan.number, wish.skips),), plan.gateway)


def _rest_of(desk: Desk, run: Run, *, skips: bool) -> t.Chain | None:
    """What a chain has yet to do, starting from its deal as that now stands."""
    left_out = desk.plans.left_out(run) if skips else []
    rest = [step for step in run.steps if step.status in (Status.WAITING, Status.REFUSED) and step not in left_out]
    if not rest:
        return None
    subjects = evidence.subjects(desk, run, rest[0].task)
    if subjects is None:
        raise w.InputError(f"What should be left of deal {run.subject} is not at the exchange.")
    return t.Chain(tuple(step.task for step in rest), subjects[0].number if subjects else 0)


def _check_halted(plan: Plan) -> None:
    if not plan.is_open:
        raise w.InputError(f"Plan {plan.number} is {plan.state}, so there is nothing to finish.")
    if plan.is_running:
        raise w.InputError(f"Plan {plan.number} is still running.")
    if plan.unanswered:
        waiting = plural(plan.unanswered, "step")
        raise w.InputError(f"Plan {plan.number} has {waiting} that the exchange has yet to answer for. Try again soon.")


def _drop(desk: Desk, number: int) -> Release:
    dropped = (e.PlanDropped(number),)
    instruction, plan = desk.plans.instructions.get(number), desk.plans.all.get(number)
    if instruction and not instruction.withdrawn:
        particulars = (instruction.made.title, "tell the back office if it has been exported")
        return Release(Review(f"WITHDRAW instruction {number}", particulars), dropped)
    headline = f"DROP the rest of plan {number}"
    if plan is None:
        return Release(Review(headline, refusal=_no_plan(desk, number)))
    unsent = plan.counts[Status.WAITING] + plan.counts[Status.REFUSED]
    if not plan.is_open or not unsent:
        return Release(Review(headline, refusal=f"Plan {number} is {plan.state}, with no step left to drop."))
    particulars = (plan.title, f"{plural(unsent, 'step')} will not be sent, and {plan.counts[Status.DONE]} will stand")
    return Release(Review(headline, particulars), dropped)


def _no_plan(desk: Desk, number: int) -> str:
    if instruction := desk.plans.instructions.get(number):
        return (
            f"{number} is an instruction, which {'has been withdrawn' if instruction.withdrawn else 'is never sent'}."
        )
    return f"There is no plan {number} today. `show plans` lists them."
