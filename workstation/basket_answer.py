"""`load FILE` in `batch`: every row is checked, then all are released, and there is one answer."""

import math
from typing import Any

import anyio

from protocol.desk import wishes as w
from protocol.desk.baskets.basket import Basket, Step
from protocol.desk.rehearsal import Rehearsal
from protocol.model.events import State
from protocol.model.price import to_cents
from protocol.model.terms import Side
from protocol.model.text import plural
from protocol.outbox import ANSWER_WAIT, QUEUE_WAIT
from workstation.running import Running

_MOST_NAMED = 100


async def answer(run: Running, command: w.Load, insists: bool, rehearsal: Rehearsal | None) -> dict[str, Any]:
    station = run.station
    source = await anyio.to_thread.run_sync(station.read_basket, command)
    if rehearsal:
        rehearsal.desk.limits = station.desk.limits
    basket = station.open_basket(source, rehearsal.desk if rehearsal else None)
    await run.until(lambda: not basket.busy, math.inf)
    if objection := _objection(basket, insists):
        return objection
    if rehearsal:
        for row in basket.check.to_send:
            assert row.terms
            rehearsal.pretend(w.Place(row.terms), station.now())
            await anyio.sleep(0)
        checked = f"{plural(len(basket.check.to_send), 'order')} from {source.title}"
        return {"ok": True, "checked": checked, **_totals(basket)}
    basket.release(insists=insists)
    await run.until(lambda: not basket.under_way, math.inf)
    if basket.state is Step.CHECKED:
        return _objection(basket, insists) or {"ok": False, "error": basket.why, "orders": []}
    orders = [row.order for row in basket.check.to_send if row.order]
    await run.until(lambda: all(order.state is not State.SENT for order in orders), ANSWER_WAIT + QUEUE_WAIT)
    told = {
        **_totals(basket),
        "orders": [row.order.number for row in basket.check.to_send if row.order and basket.went(row)],
        "not_sent": [row.number for row in basket.rows if not basket.went(row)],
        "in_doubt": [order.number for order in orders if order.state in (State.SENT, State.IN_DOUBT)],
    }
    if basket.state is Step.RELEASED:
        return {"ok": True, **told}
    return {"ok": False, "error": f"{basket.why} {basket.account()}", **told}


def _totals(basket: Basket) -> dict[str, Any]:
    buys, sells = (basket.check.values[side] for side in Side)
    return {
        "basket": basket.source.name,
        "buys": to_cents(buys),
        "sells": to_cents(sells),
        "value": to_cents(buys + sells),
        "sent_before": [row.order.number for row in basket.rows if row.order and row.went_before],
    }


def _objection(basket: Basket, insists: bool) -> dict[str, Any] | None:
    nothing = {**_totals(basket), "orders": []}
    if basket.refusal:
        refused = [{"row": row.number, "error": row.refusal} for row in basket.check.refused[:_MOST_NAMED]]
        first = "".join(f" Row {each['row']}: {each['error']}" for each in refused[:3])
        return {"ok": False, "error": basket.refusal + first, "refused": refused, **nothing}
    warned = [row for row in basket.check.warned if not row.insists]
    if insists or not (warned or basket.warnings):
        return None
    warnings = [{"row": row.number, "warning": " ".join(c.text for c in row.cautions)} for row in warned[:_MOST_NAMED]]
    said = [*basket.warnings, *(f"Row {each['row']}: {each['warning']}" for each in warnings[:3])]
    error = f"Warning: {' '.join(said)} Nothing was sent. To send it anyway, end the line with !"
    return {"ok": False, "error": error, "warning": True, "warnings": warnings, **nothing}
