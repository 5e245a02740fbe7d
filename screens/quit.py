"""Asks what becomes of working orders, and of a plan that is still running."""

from collections.abc import Callable

from protocol.desk.dealing import Dealing
from protocol.desk.deals.plans import Plan, Status
from protocol.desk.desk import Desk
from protocol.desk.parting import what_leaving_means
from protocol.model.text import plural
from screens.parts import Dialog
from widgets.keys import Key
from widgets.lines import Line, boxed, hints, wrapped


def under_way(desk: Desk) -> list[Plan]:
    return [plan for plan in desk.plans.open.values() if plan.is_running or plan.unanswered]


class Quit(Dialog):
    def __init__(self, dealing: Dealing, leave: Callable[[bool], None]) -> None:
        """`leave` is told whether to cancel first."""
        self._dealing = dealing
        self._leave = leave

    def press(self, key: Key) -> None:
        if key.name.lower() in ("c", "l"):
            self.closed = True
            self._leave(key.name.lower() == "c")

    def paste(self, text: str) -> None:
        pass

    def draw(self, width: int, height: int) -> list[Line]:
        width = min(width, 66)
        desk = self._dealing.desk
        orders, plans = len(desk.blotter.live) + len(desk.rfqs.at_risk) + len(desk.auto_quotes.running), under_way(desk)
        left = [plural(orders, "live order")] * bool(orders) + [f"{plural(len(plans), 'plan')} running"] * bool(plans)
        choices = [hints(("c", "cancel them, then quit")), hints(("l", "leave them, and quit")), hints(("Esc", "stay"))]
        said = [" ".join(["If you leave them:", *what_leaving_means(self._dealing)])] * bool(orders)
        if not orders:
            choices[:2] = [hints(("l", "leave it unfinished, and quit" if plans else "quit"))]
        said += [
            f"Plan {plan.number} stops, with {plan.counts[Status.DONE]} of {plural(plan.size, 'step')} done. "
            "It can be finished only if Highveld logs on again today."
            for plan in plans
        ]
        meaning = [line for text in said for line in wrapped([(text, "caution")], width - 4)]
        body = [((" ", ""), *line) for line in (*choices, (), *meaning)]
        title = f"Quit with {' and '.join(left)}?" if left else "Quit?"
        return boxed(body, width, min(len(body) + 2, height), ink="active", title=((title, "key"),))
