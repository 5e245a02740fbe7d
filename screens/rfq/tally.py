"""What the header says, on every screen, about RFQs that wait for the dealer's price."""

from datetime import datetime

from protocol.desk.desk import Desk
from protocol.desk.rfq.negotiation import Rfq, Role, Status
from protocol.model.text import plural
from widgets.lines import Span


def wants_a_price(rfq: Rfq, now: datetime) -> bool:
    return rfq.role is Role.MAKER and rfq.status_at(now) is Status.OPEN and not (rfq.pending or rfq.ours)


def tally(desk: Desk, now: datetime) -> list[Span]:
    count = sum(wants_a_price(rfq, now) for rfq in desk.rfqs.live.values())
    return [(f" {plural(count, 'RFQ')} to quote ", "badge")] if count else []
