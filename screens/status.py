"""The bars at the top and the bottom of every screen."""

from collections.abc import Sequence

from protocol.desk.dealing import Dealing
from protocol.desk.segment_rules import early_close
from protocol.model.day import clock_time
from protocol.model.link import LinkState, LinkStatus
from protocol.model.price import rand
from protocol.model.text import plural
from screens import daily_files
from screens.deals.tally import tally
from screens.depth import profit_ink
from screens.rfq.tally import tally as rfq_tally
from screens.risk.profit import Count
from widgets.captions import renamed
from widgets.lines import Line, Span, hints, spread, width_of

_ALWAYS = ((":", "command"), ("?", "help"))
_ROOM_FOR_HELP = 20


def in_trouble(link: LinkStatus) -> bool:
    return link.state is not LinkState.READY or bool(link.problem)


def link_ink(link: LinkStatus) -> str:
    if link.state is LinkState.READY:
        return "caution" if link.problem else "gain"
    return "caution" if link.state is LinkState.RECOVERING else "loss"


_MOST_NAMED = 3
"""More links than this, where all is well with them, are only counted, to leave room for the keys."""


def header(dealing: Dealing, tabs: Sequence[str], current: str, width: int, badge: str = "") -> Line:
    desk = dealing.desk
    tabs, current = [_in_force(tab) for tab in tabs], _in_force(current)
    owed = sum(order.must_cancel for order in desk.blotter.live.values()) + desk.pulls_owed
    alarms = ["KILLED" * desk.killed, f"{owed} still live" * bool(owed), "NOT RECORDING" * bool(dealing.not_recording)]
    right: list[Span] = [(f" {' · '.join(filter(None, alarms))} ", "alarm")] if any(alarms) else []
    clock = (f" {clock_time(dealing.now())} SAST ", "muted")
    badge = badge or "PRACTICE" * dealing.practice
    practice: list[Span] = [(f" {badge} ", "badge")] if badge else []
    named, brief = [(" HIGHVELD ", "key"), *practice], [tab if tab == current else tab.split()[0] for tab in tabs]
    if deals := tally(desk):
        right = [("  ", ""), *deals, (" " * bool(right), ""), *right]
    if rfqs := rfq_tally(desk, dealing.now()):
        right = [(" ", ""), *rfqs, (" " * bool(right and not deals), ""), *right]
    if count := len(desk.auto_quotes.running):
        right = [(f" {plural(count, 'auto quote')} ", "caution"), *right]
    calendar = desk.market.almanac.calendar
    if early_close(calendar, desk.day):
        right = [
            (f" closes {f'{calendar.early_end:%H:%M}' if calendar.early_end else 'early'} ", "caution strong"),
            *right,
        ]
    # Alarms and the tally are never cut: the name gives way to them, and then the tabs and the clock.
    choices = [(left, names, "  ", [clock]) for names in (tabs, brief) for left in (named, practice)]
    bare = [(clock[0].removesuffix("SAST "), "muted")]
    nearly = [*tabs[:-1], brief[-1]] if tabs[-1] != current else [*brief[:1], *tabs[1:]]
    choices[2:2] = [(practice, tabs, "  ", bare), (practice, tabs, " ", bare), (practice, nearly, " ", bare)]
    choices += [(practice, names, " ", time) for names in (brief, [current], []) for time in ([clock], bare)]
    choices += [(practice, [], "", []), ([], [], "", [])]
    for left, names, gap, time in choices:
        spans = [(f" ▸{name}", "strong") if name == current else (gap + name, "muted") for name in names]
        if width_of([*left, *spans, *right, *time]) <= width:
            break
    return spread([*left, *spans], [*right, *time], width)


def _in_force(tab: str) -> str:
    key, space, name = tab.partition(" ")
    return renamed(key) + space + name


def status_bar(
    dealing: Dealing, links: list[LinkStatus], count: Count | None, keys: Sequence[tuple[str, str]], width: int
) -> Line:
    """As room runs out, the round trips go, and then the profit. Trouble stays, and no figure is cut."""
    made: list[Span] = []
    if count and count.accounts:
        profit = count.desk.day
        made = [("  day P&L ", "muted"), (rand(profit, signed=True), profit_ink(profit))]
    brief = _links(links, in_full=False)
    well = [link for link in links if link.state is LinkState.READY and not in_trouble(link)]
    if len(well) > _MOST_NAMED:
        others = [link for link in links if link not in well]
        brief = [(" ●", link_ink(well[0])), (f" {len(well)} links ", ""), *_links(others, in_full=False)]
    trouble = daily_files.trouble(dealing)
    files: list[Span] = [(f" ! {trouble} ", "caution")] if trouble else []
    choices = (
        ([*_links(links, in_full=True), *files, *made], _ROOM_FOR_HELP),
        ([*brief, *files, *made], 2),
        ([*brief, *files], 2),
    )
    troubled = [*_links(list(filter(in_trouble, links)), in_full=False), *files] if files else brief
    left = next((spans for spans, spare in choices if width_of(spans) + spare <= width), troubled)
    for kept in range(len(keys), -3, -1):
        right = (*hints(*keys[: max(kept, 0)], *_ALWAYS[max(-kept, 0) :]), (" ", ""))
        if width_of(left) + width_of(right) + 2 <= width:
            break
    return spread(left, right, width)


def _links(links: list[LinkStatus], *, in_full: bool) -> list[Span]:
    spans: list[Span] = []
    one_feed = sum(link.is_feed for link in links) == 1
    for link in links:
        name = "feed" if link.is_feed and one_feed else link.title if link.is_feed else link.name
        spans += [(" ●" if link.state is LinkState.READY else " ○", link_ink(link)), (f" {name} ", "")]
        if in_trouble(link) or in_full:
            spans.append((f"{link.summary} ", link_ink(link) if in_trouble(link) else "muted"))
    return spans
