"""What `batch` waits for, and answers, after a quote of any kind, an RFQ line or a request for an instrument."""

from typing import Any

from protocol.desk.dealing import Outcome
from protocol.desk.rfq import answers
from protocol.desk.wishes import AutoQuote
from protocol.model import events as e
from protocol.model.rfq import RfqStep
from protocol.model.terms import Side
from protocol.outbox import ANSWER_WAIT, QUEUE_WAIT
from workstation.running import Running

_IN_DOUBT = {
    "ok": False,
    "error": "No answer came, so it is in doubt. Do not send it again.",
    "state": e.State.IN_DOUBT,
}


async def quoted(run: Running, outcome: Outcome) -> dict[str, Any]:
    blotter = run.station.desk.blotter
    ids = [e.side_id(outcome.requests[0].client_id, side) for side in Side]
    await run.until(lambda: blotter.unanswered.keys().isdisjoint(ids), ANSWER_WAIT + QUEUE_WAIT)
    orders = [blotter.orders[number] for number in outcome.orders]
    answer: dict[str, Any] = {"orders": list(outcome.orders)}
    for name, order in zip(("bid", "offer"), orders, strict=True):
        answer[name] = {"order": order.number, "state": order.state, "filled": order.filled, "leaves": order.leaves}
    if reason := next(filter(None, map(blotter.refusals.get, ids)), None):
        return {"ok": False, "error": f"The quote was refused: {reason}.", **answer}
    if any(each in blotter.doubted or each in blotter.unanswered for each in ids):
        return _IN_DOUBT | answer
    return {"ok": True, **answer}


async def negotiated(run: Running, outcome: Outcome) -> dict[str, Any]:
    desk, (request,) = run.station.desk, outcome.requests
    assert isinstance(request, RfqStep)
    await run.until(lambda: answers.is_answered(desk, request), ANSWER_WAIT + QUEUE_WAIT)
    return answers.answer(desk, request, run.station.now())


async def started(run: Running, wish: AutoQuote, outcome: Outcome) -> dict[str, Any]:
    desk, client_id = run.station.desk, outcome.requests[0].client_id
    await run.until(lambda: client_id not in desk.blotter.unanswered, ANSWER_WAIT + QUEUE_WAIT)
    if reason := desk.blotter.refusals.get(client_id):
        return {"ok": False, "error": f"The auto quote was refused: {reason}."}
    running = desk.auto_quotes.running.get(wish.instrument)
    return {"ok": True, "state": running.state} if running and running.is_taken else dict(_IN_DOUBT)


async def created(run: Running, outcome: Outcome) -> dict[str, Any]:
    """It waits for the feed too, so that the next line can trade the instrument."""
    desk, client_id = run.station.desk, outcome.requests[0].client_id
    await run.until(lambda: client_id not in desk.blotter.unanswered, ANSWER_WAIT + QUEUE_WAIT)
    if reason := desk.creations.refused.get(client_id):
        return {"ok": False, "error": f"It was not created: {reason}."}
    if (key := desk.creations.created.get(client_id)) is None:
        return dict(_IN_DOUBT)
    is_listed = await run.until(lambda: key in desk.market.books, ANSWER_WAIT)
    return {"ok": True, "instrument_id": desk.market[key].id, "symbol": desk.market[key].symbol if is_listed else None}
