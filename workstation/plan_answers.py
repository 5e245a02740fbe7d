"""What `batch` answers for a line that released a plan, or made a tender."""

from collections.abc import Sequence
from typing import Any

from protocol.desk import wishes as w
from protocol.desk.deals import rows
from protocol.desk.deals.plans import Plan, Status
from protocol.desk.desk import Desk
from protocol.desk.silos.rows import tender_rows
from protocol.desk.tables import TABLES
from protocol.model import tasks as t
from protocol.model.text import plural
from workstation.station import Station


def is_still(desk: Desk, numbers: Sequence[int]) -> bool:
    """Each step is answered or doubted within seconds, so a plan always comes to this."""
    plans = filter(None, map(desk.plans.all.get, numbers))
    return not any(plan.counts[Status.SENT] or (plan.is_running and plan.counts[Status.WAITING]) for plan in plans)


def answer(station: Station, wish: w.Errand, numbers: Sequence[int]) -> dict[str, Any]:
    desk = station.desk
    if isinstance(wish, w.Tender | w.WithdrawTender):
        tender = desk.store.tenders[wish.tender if isinstance(wish, w.WithdrawTender) else desk.store.next_tender - 1]
        file, listed = station.tender_files.folder / tender.made.file, list(tender_rows(desk, tender))
        return {"ok": True, "tender": tender.made.tender, "state": tender.state, "file": str(file), "rows": listed}
    if isinstance(wish, w.Import):
        added = desk.plans.all[numbers[0]].counts[Status.DONE] if numbers else 0
        known = len(wish.rows) - (desk.plans.all[numbers[0]].size if numbers else 0)
        return (_about_plan(desk, wish, numbers) if numbers else {"ok": True}) | {"added": added, "known": known}
    return _about_plan(desk, wish, numbers)


def _about_plan(desk: Desk, wish: w.Errand, numbers: Sequence[int]) -> dict[str, Any]:
    plan, details = desk.plans.all.get(numbers[0]), dict[str, Any](plan=numbers[0])
    if isinstance(wish, w.Allocate | w.Finish):
        details["allocations"] = [row for row in TABLES["allocations"].rows(desk) if row["plan"] in numbers]
    if plan is None:
        return {"ok": True, **details, "state": "withdrawn" if isinstance(wish, w.Drop) else "instruction"}
    row = rows.plan_row(plan)
    details |= {name: row[name] for name in ("state", "steps", "done")}
    if isinstance(wish, w.Drop) or not (plan.is_open or plan.counts[Status.REFUSED]):
        return {"ok": True, **details, **_result(desk, plan)}
    return {"ok": False, "error": _trouble(plan, row["reason"]), **details}


def _result(desk: Desk, plan: Plan) -> dict[str, Any]:
    """What a script needs for its next line: the new deal's or leg's number, or the new client's code."""
    step = plan.runs[0].steps[-1]
    if isinstance(step.task, t.AddClient):
        clients = desk.market.firms[plan.gateway].clients.values()
        return {"account": next((each.account for each in clients if each.name == step.task.name), None)}
    if len(plan.runs) > 1 or isinstance(step.task, t.Split):
        return {}
    number = desk.register.by_reference.get(step.reference, step.result)
    return {"leg" if number in desk.register.legs else "deal": number} if number else {}


def _trouble(plan: Plan, reason: str) -> str:
    if plan.counts[Status.IN_DOUBT]:
        return f"No answer came, so plan {plan.number} is in doubt. Do not send it again: `show plans` follows it."
    if not plan.is_open:
        return f"{plan.title}: {reason}."
    done = f"{plan.counts[Status.DONE]} of {plural(plan.size, 'step')} done"
    return f"Plan {plan.number} has halted with {done}: {reason}. Use: finish {plan.number}, or: drop {plan.number}"
