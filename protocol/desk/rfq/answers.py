"""What `batch` waits for after an RFQ line, and what it then answers."""

from datetime import datetime
from typing import Any

from protocol.desk.desk import Desk
from protocol.desk.rfq.negotiation import Status
from protocol.model import rfq as r
from protocol.model.price import decimal


def is_answered(desk: Desk, request: r.RfqStep) -> bool:
    """Or is in doubt, after which there is no point in waiting."""
    rfq = desk.rfqs.rfqs.get(request.rfq)
    return rfq is None or request.client_id not in rfq.unanswered.keys() - rfq.doubted


def answer(desk: Desk, request: r.RfqStep, now: datetime) -> dict[str, Any]:
    rfq = desk.rfqs.rfqs.get(request.rfq)
    if rfq is None:
        return {"ok": False, "error": "The day ended before the answer came.", "rfq": request.rfq}
    details: dict[str, Any] = {"rfq": rfq.number, "state": rfq.status_at(now)}
    if request.client_id in rfq.unanswered:
        advice = "No answer came, so it is in doubt. Do not send it again: recovery will settle it."
        return {"ok": False, "error": advice, **details, "state": Status.IN_DOUBT}
    if why := desk.rfqs.failures.get(request.client_id):
        owed = " It is still owed, and will be tried again." * (rfq.must_pull and rfq.can_be_pulled)
        return {"ok": False, "error": f"{why[0].upper()}{why[1:]}.{owed}", **details}
    if isinstance(request, r.MakeQuote):
        details["quote"] = next(each.number for each in rfq.quotes if each.client_id == request.client_id)
    for trade in rfq.trades.values():
        order = desk.blotter.known_as(trade.gateway, trade.order_id)
        details |= {"order": order and order.number, "filled": rfq.traded, "price": decimal(trade.price)}
    return {"ok": True, **details}
