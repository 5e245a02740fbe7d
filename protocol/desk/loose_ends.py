"""What the day leaves unsettled, and what it leaves working: one line for each thing, with what to do about it."""

from collections.abc import Iterator

from protocol.desk.deals.plans import Status
from protocol.desk.desk import Desk
from protocol.desk.orders import UNHEARD, Order
from protocol.model import events as e
from protocol.model.price import decimal
from protocol.model.terms import Terms
from protocol.model.text import plural


def unsettled(desk: Desk) -> list[str]:
    """The day is not closed while there is any of these."""
    return [*_in_doubt(desk), *_unfinished(desk), *_breaks(desk)]


def worth_knowing(desk: Desk) -> Iterator[str]:
    for order in desk.blotter.live.values():
        if not is_unanswered(order):
            unconfirmed = ", and not confirmed today" * order.unconfirmed
            yield f"Still {order.state}: {_order(desk, order)}, with {order.leaves} left{unconfirmed}."
    if unlodged := sorted({tender.made.tender for tender in desk.store.reserved.values()}):
        yield f"Tenders NOT LODGED with the exchange: {', '.join(map(str, unlodged))}."
    for number, instruction in desk.plans.instructions.items():
        if instruction.flag and not instruction.withdrawn:
            yield f"Tell the back office about instruction {number}: {instruction.flag}."
    for position in desk.blotter.positions.values():
        if position.quantity and desk.market.mark(position.instrument) is None:
            symbol = desk.market[position.instrument].symbol
            yield f"{symbol} has no mark, so the P&L of {position.account} leaves out what is unrealised in it."
    if desk.killed:
        yield "The kill switch is on, and stays on until `resume`."


def is_unanswered(order: Order) -> bool:
    return order.state in UNHEARD or order.pending is not None


def _in_doubt(desk: Desk) -> Iterator[str]:
    for order in filter(is_unanswered, desk.blotter.live.values()):
        if order.state in UNHEARD:
            yield f"In doubt: {_order(desk, order)}. Do not send it again: recover today, or ask the exchange."
        else:
            yield f"In doubt: the {order.pending} of {_order(desk, order)}. The order may still trade as it was."
    if desk.pulls_owed:
        yield f"In doubt: {plural(desk.pulls_owed, 'quote')} could still trade. See `show rfqs` and `show autoquotes`."


def _unfinished(desk: Desk) -> Iterator[str]:
    for number, deal in desk.register.unallocated.items():
        yield f"Unallocated: deal {number}, {_trade(desk, deal.row)}. Enter: allocate {number} CLIENT=QUANTITY"
    for number, leg in desk.register.waiting.items():
        waits = f"Enter: accept {number}, or decline {number}" if leg.row.waits_for_us else "It waits for them."
        yield f"Unmatched: leg {number}, {_trade(desk, leg.row)}, with {leg.row.counterparty}. {waits}"
    for number, plan in desk.plans.open.items():
        done = f"{plan.counts[Status.DONE]} of {plural(plan.size, 'step')} done"
        yield f"Unfinished: plan {number} ({plan.title}) is {plan.state}, with {done}. Enter: finish {number}"


def _breaks(desk: Desk) -> Iterator[str]:
    for position in desk.blotter.positions.values():
        if position.difference:
            yield (
                f"Position break: {position.difference:+} of {desk.market[position.instrument].symbol} for "
                f"{position.account} is stated by the exchange, and no deal explains it. Ask the exchange."
            )


def _order(desk: Desk, order: Order) -> str:
    return f"order {order.number}, {_trade(desk, order.terms)}"


def _trade(desk: Desk, trade: Terms | e.Deal | e.Leg) -> str:
    is_unpriced = isinstance(trade, e.Leg) and trade.is_unpriced
    at = "" if trade.price is None or is_unpriced else f" @ {decimal(trade.price)}"
    return f"{trade.side} {trade.quantity} {desk.market[trade.instrument].symbol}{at}"
