"""What the header says, on every screen, about deals that need the dealer."""

from protocol.desk.deals.plans import Status
from protocol.desk.desk import Desk
from protocol.model.price import spaced
from widgets.lines import Span


def tally(desk: Desk) -> list[Span]:
    register, spans = desk.register, []
    if count := len(register.unallocated):
        spans.append((f"{spaced(count)} unallocated", "caution"))
    if count := sum(leg.row.waits_for_us for leg in register.waiting.values()):
        spans.append((f"{count} to accept", "caution strong"))
    plans = list(desk.plans.open.values())
    if halted := [plan for plan in plans if plan.halted]:
        spans.append(
            (f"plan {halted[0].number} HALTED" if len(halted) == 1 else f"{len(halted)} HALTED", "loss strong")
        )
    elif plans:
        done, size = sum(plan.counts[Status.DONE] for plan in plans), sum(plan.size for plan in plans)
        spans.append((f"plan {done * 100 // size}%", "asked"))
    return [span for each in spans for span in ((" · ", "faint"), each)][1:]
