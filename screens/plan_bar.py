"""How far a plan has come, as a bar and a count of its steps."""

from protocol.desk.deals.plans import Plan, Status
from protocol.model.price import spaced
from widgets.lines import Line, bar, wrapped

STATUSES = {
    Status.DONE: ("✓", "gain"),
    Status.SENT: ("→", "asked"),
    Status.IN_DOUBT: ("?", "caution strong"),
    Status.REFUSED: ("✗", "loss strong"),
    Status.LEFT_OUT: ("–", "muted"),
    Status.WAITING: ("·", "muted"),
}


def draw(plan: Plan, width: int) -> list[Line]:
    counts, done = plan.counts, plan.counts[Status.DONE]
    figure = f" {spaced(done)} of {spaced(plan.size)} done"
    lines = [(*bar(done, plan.size, width - len(figure)), (figure, "strong"))]
    others = [
        (f"{sign} {spaced(counts[status])} {status}   ", ink)
        for status, (sign, ink) in STATUSES.items()
        if counts[status] and status is not Status.DONE
    ]
    lines.append(tuple(others))
    if plan.is_open and plan.halted:
        lines += wrapped([("Halted: ", "caution strong"), (f"{plan.halted}.", "caution")], width)[:3]
    if counts[Status.IN_DOUBT]:
        lines += wrapped([("The exchange's tables will settle what is in doubt. It is not sent again.", "")], width)
    return lines
