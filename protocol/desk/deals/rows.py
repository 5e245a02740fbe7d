"""The rows of `show` and `export` for deals, allocations, legs, plans and the firm."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from protocol.desk.deals import words
from protocol.desk.deals.lineage import lineage
from protocol.desk.deals.plans import Instruction, Plan, Run, Status, Step
from protocol.desk.deals.register import Booked, Unmatched
from protocol.desk.desk import Desk
from protocol.desk.orders import Fill
from protocol.model import events as e
from protocol.model import origins
from protocol.model import tasks as t
from protocol.model.day import iso
from protocol.model.instrument import Instrument, gateway_of
from protocol.model.price import Price, decimal, divide, to_cents
from protocol.model.shares import Share

Row: TypeAlias = dict[str, Any]

_STATUSES = {Status.DONE: "done", Status.REFUSED: "refused", Status.LEFT_OUT: "refused"}


def _trade(instrument: Instrument, quantity: int, price: Price) -> Row:
    return {
        "symbol": instrument.symbol,
        "quantity": quantity,
        "price": decimal(price),
        "value": to_cents(instrument.in_rand(price * quantity)),
        "gateway": instrument.gateway,
        "unit": instrument.unit,
    }


def _exchange_id(id: str) -> str:
    return id.rpartition(":")[2].rpartition(" ")[2]


def _funding(terms: t.CfdTerms | None) -> Row:
    return {"base_rate": terms and terms.base_rate, "spread": terms and decimal(terms.spread)}


def deals(desk: Desk) -> Iterator[Row]:
    for deal in desk.register.deals.values():
        row, fill = deal.row, deal.source if isinstance(deal.source, Fill) else None
        if not row.quantity:
            continue
        yield {
            **_trade(desk.market[row.instrument], row.quantity, row.price),
            **_funding(row.cfd),
            "deal": deal.number,
            "time": row.time and iso(row.time),
            "side": row.side,
            "account": row.account,
            "capacity": row.capacity,
            "origin": row.origin.strip() or None,
            "origin_name": origins.name_of(row.origin),
            "state": state_of(desk, deal),
            "sub_account": row.sub_account or None,
            "deal_id": None if fill else _exchange_id(row.id),
            "exchange_reference": row.exchange_reference or None,
            "suffix": None if fill else row.suffix,
            "reference": row.reference or None,
            "order": fill and fill.order.number,
            "order_id": fill and fill.order.order_id,
            "execution_id": fill and fill.execution_id,
            "certificate": row.certificate or None,
        }


def state_of(desk: Desk, deal: Booked) -> str:
    if not deal.stands:
        return "cancelled" if deal.voided or deal.is_fill else "spent"
    if deal.number in desk.plans.instructed:
        return "instructed"
    return "unallocated" if deal.number in desk.register.unallocated else "booked"


def allocations(desk: Desk) -> Iterator[Row]:
    plans = desk.plans
    corrections = _corrections(desk)
    for number in sorted((*plans.all, *plans.instructions)):
        if number in plans.instructions:
            yield from _instructed(desk, plans.instructions[number])
            continue
        for run in plans.all[number].runs:
            yield from _splits(desk, plans.all[number], run, corrections)


def _corrections(desk: Desk) -> dict[str, tuple[Step, t.Correct]]:
    """The latest correction of each allocation, by the reference of the split that made it."""
    latest: dict[str, tuple[Step, t.Correct]] = {}
    made_by: dict[str, str] = {}
    for _, step in (each for plan in desk.plans.all.values() for each in plan.steps):
        if step.status is Status.DONE and isinstance(step.task, t.Correct):
            split = made_by[step.reference] = made_by.get(step.before[0].reference, step.before[0].reference)
            latest[split] = step, step.task
    return latest


def _fate(desk: Desk, step: Step, corrections: Mapping[str, tuple[Step, t.Correct]]) -> Row:
    """Which deal an allocation now is, and what has befallen it since it was made."""
    fate: Row = {"booked_as": None, "flag": None}
    if step.status is not Status.DONE:
        return fate
    if step.reference in corrections:
        step, correction = corrections[step.reference]
        fate |= {"account": correction.account, "sub_account": None, "flag": f"corrected from {step.before[0].account}"}
    deal = desk.register.deals.get(desk.register.by_reference.get(step.reference, 0))
    # For a moment the reference may be known only by the house's side of the split.
    if deal is None or (deal.first and deal.first.origin in origins.SPENT):
        return fate
    if not deal.stands:
        how = "cancelled" if deal.voided else f"marked {origins.name_of(deal.row.origin)}"
        fate["flag"] = f"the client's deal was later {how if deal.row.quantity else 'cumulated or removed'}"
    return fate | {"booked_as": deal.number}


def _splits(desk: Desk, plan: Plan, run: Run, corrections: Mapping[str, tuple[Step, t.Correct]]) -> Iterator[Row]:
    splits = [(step, step.task) for step in run.steps if isinstance(step.task, t.Split)]
    if not splits:
        return
    first, quantity = run.planned[0], sum(row.quantity for row in run.planned)
    price = divide(sum(row.quantity * row.price for row in run.planned), quantity)
    sources = " ".join(str(desk.register.by_id[row.id].number) for row in run.planned)
    for step, split in splits:
        price = step.before[0].price if step.before else price
        yield {
            **_trade(desk.market[first.instrument], split.quantity, price if split.price is None else split.price),
            "deal": run.subject,
            "side": first.side,
            "account": split.account,
            "status": _STATUSES.get(step.status, "waiting"),
            "sub_account": split.sub_account or None,
            "plan": plan.number,
            "time": iso(plan.time),
            "deals": sources,
            "reference": step.reference or None,
            "reason": _reason(plan, step),
            **_fate(desk, step, corrections),
        }


def _reason(plan: Plan, step: Step) -> str | None:
    if step.status is Status.WAITING:
        return "not sent: the plan has halted" if plan.halted else "not sent yet"
    return step.reason or (None if step.status is Status.DONE else step.status)


def _instructed(desk: Desk, instruction: Instruction) -> Iterator[Row]:
    made, first = instruction.made, instruction.fills[0]
    for portion in made.portions if not instruction.withdrawn else ():
        yield {
            **_trade(desk.market[first.instrument], portion.quantity, made.price),
            "value": to_cents(portion.value),
            "deal": made.deals[0],
            "side": first.side,
            "account": portion.account,
            "status": "instruction",
            "sub_account": portion.sub_account or None,
            "plan": made.plan,
            "time": iso(instruction.time),
            "deals": " ".join(map(str, made.deals)),
            "booked_as": None,
            "reference": None,
            "reason": "for the back office: not sent to the exchange",
            "flag": instruction.flag or None,
        }


def unmatched(desk: Desk) -> Iterator[Row]:
    for leg in desk.register.waiting.values():
        row: e.Leg = leg.row
        yield {
            **_trade(desk.market[row.instrument], row.quantity, row.price),
            **_funding(row.cfd),
            **({"price": None, "value": None} if row.is_unpriced else {}),
            "certificate": row.certificate or None,
            "deal": leg.number,
            "time": row.time and iso(row.time),
            "kind": words.leg_kind(row),
            "side": row.side,
            "account": row.account,
            "counterparty": row.counterparty,
            "waits_for": "us" if row.waits_for_us else row.counterparty,
            "their_price": decimal(row.their_price) if row.their_price else None,
            "leg_id": _exchange_id(row.id),
            "reference": row.reference or None,
        }


def plan_row(plan: Plan) -> Row:
    failed = (step.reason for _, step in plan.steps if step.status is Status.REFUSED)
    return {
        "plan": plan.number,
        "time": iso(plan.time),
        "what": plan.title,
        "state": plan.state,
        "steps": plan.size,
        "done": plan.counts[Status.DONE],
        "reason": (plan.halted if plan.is_open else next(failed, " ".join(map(_unmatched, plan.unmatched)))) or None,
        "gateway": plan.gateway,
    }


def _unmatched(leg: Unmatched) -> str:
    """The exchange deletes a leg in the same way whether it is declined or runs out of time."""
    how = "by us" if leg.declined else f"by {leg.row.counterparty}, or lapsed"
    return f"Leg {leg.number} was declined {how}."


def plans(desk: Desk) -> list[Row]:
    rows = [plan_row(plan) for plan in desk.plans.all.values()]
    rows += [
        {
            "plan": number,
            "time": iso(each.time),
            "what": each.made.title,
            "state": "withdrawn" if each.withdrawn else "instruction",
            "steps": 0,
            "done": 0,
            "reason": each.flag or None,
            "gateway": gateway_of(each.fills[0].instrument),
        }
        for number, each in desk.plans.instructions.items()
    ]
    return sorted(rows, key=lambda row: row["plan"])


def trace(desk: Desk, number: int) -> list[Row]:
    """Raises InputError."""
    register = desk.register

    def numbered(id: str) -> int | None:
        return register.by_id[id].number if id in register.by_id else None

    return [
        {
            "deal": numbered(version.deal),
            "time": version.time and iso(version.time),
            "change": version.change,
            "side": version.side,
            "quantity": version.quantity,
            "price": decimal(version.price),
            "account": version.account,
            "origin": version.origin.strip() or None,
            "origin_name": origins.name_of(version.origin),
            "from": numbered(version.parent) if version.parent != version.deal else None,
            "deal_id": _exchange_id(version.deal),
            "reference": version.reference or None,
        }
        for version in lineage(desk, register.deals[number])
    ]


def clients(desk: Desk) -> Iterator[Row]:
    for gateway, firm in desk.market.firms.items():
        margins: dict[str, list[str]] = {}
        for (account, product), factor in sorted(firm.margins.items()):
            margins.setdefault(account, []).append(f"{product} {decimal(factor)}%")
        for client in firm.clients.values():
            own = {"master": client.master or None, "margins": ", ".join(margins.get(client.account, ())) or None}
            yield {**client._asdict(), **own, "gateway": gateway}


def dealer_limits(desk: Desk) -> Iterator[Row]:
    for gateway, firm in desk.market.firms.items():
        for limit in firm.limits.values():
            amounts = dict(zip(("screen", "options", "reported"), map(to_cents, limit[3:]), strict=True))
            named = {"dealer": limit.dealer, "type": limit.instrument_type, "product": limit.product or None}
            yield {**named, **amounts, "gateway": gateway}


def rights(desk: Desk) -> Iterator[Row]:
    for gateway, firm in desk.market.firms.items():
        for (dealer, message), allowed in sorted(firm.rights.items()):
            name = firm.messages.get(message)
            yield {"dealer": dealer, "message": message, "name": name, "allowed": allowed, "gateway": gateway}


def exposures(desk: Desk) -> Iterator[Row]:
    for gateway, firm in desk.market.firms.items():
        for account, terms, size in firm.exposures:
            symbol = desk.market[terms.key(gateway)].symbol
            yield {
                "account": account,
                "symbol": symbol,
                "exposure": decimal(size),
                **_funding(terms),
                "gateway": gateway,
            }


def templates(saved: Mapping[str, Sequence[Share]]) -> list[Row]:
    return [{"name": name, "shares": words.shares(shares)} for name, shares in saved.items()]
