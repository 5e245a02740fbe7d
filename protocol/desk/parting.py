"""What a dealer must know before leaving: orders at the exchange, and deals not yet dealt with."""

from protocol.desk.dealing import Dealing
from protocol.desk.deals.plans import Status
from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.model.text import plural


def what_leaving_means(dealing: Dealing) -> list[str]:
    live = dealing.desk.blotter.live.values()

    def is_removed(order: Order) -> bool:
        """Native flags each order as it is sent. NUTRON takes every active one, and leaves those that are held."""
        return not (order.terms.held if dealing.desk.market[order.terms.instrument].can_hold else order.adopted)

    removed = sum(dealing.cancels_on_disconnect(order.gateway) and is_removed(order) for order in live)
    lines = []
    if removed:
        lines.append(
            f"Logging out fires cancel on disconnect, which should remove {plural(removed, 'order')}. "
            "The exchange does not guarantee it."
        )
    if len(live) > removed:
        lines.append(
            f"{plural(len(live) - removed, 'order')} will stay live at the exchange. Any fills are lost to the blotter "
            "unless Highveld logs on again today."
        )
    if count := len(dealing.desk.rfqs.at_risk):
        lines.append(f"{plural(count, 'RFQ')} could still trade, until your quote or acceptance there ends.")
    for key in (key for key, each in dealing.desk.auto_quotes.running.items() if not each.must_stop):
        lines.append(f"The exchange may go on quoting {dealing.desk.market[key].symbol} for you: its auto quote is on.")
    return lines


def what_the_basket_left(dealing: Dealing) -> list[str]:
    basket = dealing.basket
    if basket is None or not basket.was_stopped:
        return []
    return [f"Basket {basket.source.name} was stopped. {basket.account()} Loading it again today leaves out what went."]


def what_is_left_undone(desk: Desk) -> list[str]:
    register, lines = desk.register, []
    if count := len(register.unallocated):
        lines.append(f"{plural(count, 'deal')} {'is' if count == 1 else 'are'} still unallocated.")
    for key in (key for key, each in desk.auto_quotes.running.items() if each.must_stop):
        lines.append(f"The auto quote in {desk.market[key].symbol} is not known to have stopped. Log on again today.")
    for plan in desk.plans.open.values():
        done = f"{plan.counts[Status.DONE]} of {plural(plan.size, 'step')} done"
        lines.append(
            f"Plan {plan.number} is unfinished, with {done}. Log on again today, and enter: finish {plan.number}"
        )
    if unlodged := sorted({tender.made.tender for tender in desk.store.reserved.values()}):
        lines.append(f"Tenders NOT LODGED with the exchange: {', '.join(map(str, unlodged))}.")
    if count := len(register.waiting):
        lines.append(f"{plural(count, 'leg')} {'is' if count == 1 else 'are'} still unmatched.")
    return lines
