"""The bars at the top and the bottom of every screen."""

from collections.abc import Sequence

from protocol.desk.dealing import Dealing
from protocol.model.day import clock_time
from protocol.model.link import LinkState, LinkStatus
from protocol.model.price import rand
from screens.depth import profit_ink
from widgets.lines import Line, Span, hints, spread, width_of

_ALWAYS = ((":", "command"), ("?", "help"))


def link_ink(link: LinkStatus) -> str:
    if link.state is LinkState.READY:
        return "caution" if link.problem else "gain"
    return "caution" if link.state is LinkState.RECOVERING else "loss"


def header(dealing: Dealing, tabs: Sequence[str], current: str, width: int) -> Line:
    desk = dealing.desk
    owed = sum(order.must_cancel for order in desk.blotter.live.values())
    alarms = ["KILLED" * desk.killed, f"{owed} still live" * bool(owed), "NOT RECORDING" * bool(dealing.not_recording)]
    right: list[Span] = [(f" {' · '.join(filter(None, alarms))} ", "alarm")] if any(alarms) else []
    right.append((f" {clock_time(dealing.now())} SAST ", "muted"))
    left: list[Span] = [(" HIGHVELD ", "key"), *([(" PRACTICE ", "badge")] if dealing.practice else [])]
    for names in (tabs, [tab if tab == current else tab.split()[0] for tab in tabs], []):
        spans = [(f"  {name}", "strong" if name == current else "muted") for name in names]
        spans = [(text.replace("  ", " ▸") if ink == "strong" else text, ink) for text, ink in spans]
        if width_of([*left, *spans, *right]) <= width:
            break
    return spread([*left, *spans], right, width)


def status_bar(dealing: Dealing, links: list[LinkStatus], keys: Sequence[tuple[str, str]], width: int) -> Line:
    left: list[Span] = []
    one_feed = sum(link.is_feed for link in links) == 1
    for link in links:
        name = "feed" if link.is_feed and one_feed else link.title if link.is_feed else link.name
        ready = link.state is LinkState.READY
        left += [(" ●" if ready else " ○", link_ink(link)), (f" {name} ", "")]
        left.append((f"{link.summary} ", "muted" if ready and not link.problem else link_ink(link)))
    if dealing.desk.blotter.positions:
        profit = dealing.desk.profit()
        left += [("  day P&L ", "muted"), (rand(profit, signed=True), profit_ink(profit))]
    for count in range(len(keys), -3, -1):
        right = (*hints(*keys[: max(count, 0)], *_ALWAYS[max(-count, 0) :]), (" ", ""))
        if width_of(left) + width_of(right) + 2 <= width:
            break
    return spread(left, right, width)
