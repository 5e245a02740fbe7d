"""The System screen: how each link is doing, the daily files, and the audit trail."""

from collections.abc import Iterator
from datetime import date
from typing import ClassVar, NamedTuple

from textual.geometry import Size
from textual.widget import Widget

from protocol.desk import audit
from protocol.desk import wishes as w
from protocol.desk.dealing import Review
from protocol.model.day import clock_time
from protocol.model.events import Marked
from protocol.model.link import LinkState, LinkStatus
from protocol.model.price import spaced
from screens import daily_files
from screens.actions import Scope
from screens.parts import Bench
from screens.prompt import Prompt
from screens.status import in_trouble, link_ink
from screens.table_page import TablePage
from widgets.canvas import Canvas
from widgets.captions import renamed
from widgets.lines import Line, boxed, wrapped
from widgets.table import Column, Table

_ENTRIES_A_FRAME = 1000
_LINK_WIDTH = 58
_LINK_HEIGHT = 10
_BOTH_FROM_HEIGHT = 30
"""In a shorter terminal, the daily files take the place of the links."""
_LABEL = 16
_BEFORE_TEXT = 13
_MARKED = audit.kind_of(Marked("", 0))


class _Row(NamedTuple):
    number: int
    time: str
    kind: str
    text: str


class SystemPage(TablePage):
    scope = Scope.SYSTEM
    name_on_tab = "F9 System"
    key_hints: ClassVar = (("r", "reconnect"), ("/", "search"), ("Tab", "link"), ("f", "files"))
    harmless_letters: ClassVar = ("f",)

    def __init__(self, bench: Bench, uncompiled: str) -> None:
        super().__init__(bench)
        self._uncompiled = uncompiled
        self._entries = Table[_Row](
            [
                Column("time", 8, lambda row: (row.time, "muted")),
                Column("event", 12, lambda row: (row.kind, "muted"), need=1),
                Column("what happened", 64, lambda row: (row.text, "")),
            ]
        )
        self.table = self._entries
        self._files = daily_files.Contents(bench.dealing)
        self._is_short = False
        self._rows: list[_Row] = []
        self._matching: list[_Row] = []
        self._day = date.min
        self._read_revision = -1
        self._search = ""
        self._link = 0
        self._links, self._trail = Canvas(id="links"), Canvas(id="trail")

    def compose(self) -> Iterator[Widget]:
        yield self._links
        yield self._trail

    def fit(self, terminal: Size) -> None:
        self._links.resize_to(None, _LINK_HEIGHT)
        self._is_short = terminal.height < _BOTH_FROM_HEIGHT

    def draw(self, now: float) -> None:
        self._links.display = self.table is self._entries or not self._is_short
        self._draw_links()
        if self.table is not self._entries:
            self._trail.show(self._files.draw(*self._trail.size))
            return
        self._read_journal()
        width, height = self._trail.size
        selected = self.table.selected
        # The selected entry is given in full, as the table may have cut it.
        wanted = selected and (height > 12 or (height > 7 and len(selected.text) > width - _BEFORE_TEXT))
        detail = wrapped([(selected.text, "")], width - 4)[:2] if selected and wanted else []
        rule: list[Line] = [(("─" * (width - 2), "edge"),)] if detail else []
        slow = wrapped([(f"Highveld is {self._uncompiled}.", "caution")], width - 4) if self._uncompiled else []
        rows = height - 2 - len(slow) - (3 if detail else 0)
        body = self.table.draw(width - 2, rows, "Nothing matches. Press / and Enter to see it all.")
        body += [()] * (rows - len(body)) + rule + [((" ", ""), *line) for line in detail]
        body[:0] = [((" ", ""), *line) for line in slow]
        count = (f"“{self._search}” · " * bool(self._search) + spaced(len(self.table.items)), "muted")
        desk, trouble = self.bench.dealing.desk, daily_files.trouble(self.bench.dealing)
        files = (
            ("f", "key"),
            (" ", ""),
            (trouble, "caution") if trouble else daily_files.dated(desk.market.almanac, desk.day),
        )
        self._trail.show(boxed(body, width, height, title=(("Audit trail", ""),), corner=(count,), footer=files))

    def arrive(self) -> None:
        """Not every link fits, so the one that brought the dealer here is the one in view."""
        links = self.bench.dealing.links()
        self._link = next((index for index, link in enumerate(links) if in_trouble(link)), self._link)
        self.table = self._entries

    def do_files(self) -> None:
        self._files.relist()
        self.table = self._files.table if self.table is self._entries else self._entries

    def do_next_link(self) -> None:
        self._link = (self._link + 1) % len(self.bench.dealing.links())

    def do_previous_link(self) -> None:
        self._link = (self._link - 1) % len(self.bench.dealing.links())

    def do_redial(self) -> None:
        self._reconnect(secondary=False)

    def do_fail_over(self) -> None:
        self._reconnect(secondary=True)

    def do_filter(self) -> None:
        def narrow(text: str) -> None:
            self._search = text.strip()
            self._matching = self._matches(self._rows)
            self.table.set_items(self._matching[::-1])
            self.do_top()

        self.table = self._entries
        self.bench.open(Prompt("Search the audit trail for", "", narrow))

    def _reconnect(self, *, secondary: bool) -> None:
        dealing, stage = self.bench.dealing, self.bench.stage
        link = dealing.links()[self._link]
        remarks = ["to the secondary address: only when the exchange has asked for it"] * secondary
        if not link.is_feed and link.state is LinkState.READY and dealing.cancels_on_disconnect(link.name):
            remarks.append("this fires cancel on disconnect")

        def reconnect() -> None:
            try:
                stage.say(
                    dealing.attend(w.Reconnect(f"{'feeds' if link.is_feed else 'gateways'}.{link.name}", secondary))
                )
            except w.InputError as error:
                stage.refuse(str(error))

        stage.ask(Review(f"RECONNECT the {link.title}", tuple(remarks)), reconnect)

    def _matches(self, rows: list[_Row]) -> list[_Row]:
        if not self._search:
            # A position is marked every few seconds, which would bury all else.
            return [row for row in rows if row.kind != _MARKED]
        for word in self._search.lower().split():
            rows = [row for row in rows if word in f"{row.time} {row.kind} {row.text}".lower()]
        return rows

    def _read_journal(self) -> None:
        """A slice each frame, so that a long day never holds up a key."""
        dealing, desk = self.bench.dealing, self.bench.dealing.desk
        if desk.day != self._day:
            self._day, self._rows, self._matching = desk.day, [], []
        if desk.revision == self._read_revision:
            return
        entries = dealing.entries(self._rows[-1].number if self._rows else 0, _ENTRIES_A_FRAME)
        if len(entries) < _ENTRIES_A_FRAME:
            self._read_revision = desk.revision
        rows = [
            _Row(number, clock_time(at), audit.kind_of(e), audit.in_words(e, desk.market)) for number, at, e in entries
        ]
        following = not self.table.items or self.table.selected is self.table.items[0]
        self._rows += rows
        self._matching += self._matches(rows)
        self.table.set_items(self._matching[::-1])
        if following:
            self.do_top()

    def _draw_links(self) -> None:
        (width, height), links = self._links.size, self.bench.dealing.links()
        shown = max(min(width // _LINK_WIDTH, len(links)), 1)
        first = max(self._link - shown + 1, 0)
        widths = [width // shown + (index < width % shown) for index in range(shown)]
        boxes = [
            _link_box(
                links[index], room, height, f"{index + 1} of {len(links)}" * (shown < len(links)), index == self._link
            )
            for index, room in enumerate(widths, first)
        ]
        self._links.show([tuple(span for line in row for span in line) for row in zip(*boxes, strict=True)])


def _link_box(link: LinkStatus, width: int, height: int, place: str, selected: bool) -> list[Line]:
    problem = wrapped([(link.problem[:1].upper() + link.problem[1:], "caution")], width - 4) if link.problem else []
    body = [
        *(((" ", ""), *line) for line in problem),
        *(((f" {name:{_LABEL}}", "muted"), (value, "")) for name, value in link.facts),
    ]
    unfolded = [
        ((f" {'' if index else name:{_LABEL}}", "muted"), *line)
        for name, value in link.facts
        for index, line in enumerate(wrapped([(value, "")], width - _LABEL - 3))
    ]
    if len(problem) + len(unfolded) <= height - 2:
        body[len(problem) :] = unfolded
    impaired = link.state is LinkState.READY and link.problem
    return boxed(
        body,
        width,
        height,
        ink="active" if selected else "edge",
        title=(("▸ " * selected + link.title, "key" if selected else "strong"),),
        corner=((link.state.upper() + f" · {link.summary}" * bool(impaired), link_ink(link)),),
        footer_corner=((f"{place} · {renamed('Tab')}", "muted"),) if place else (),
    )
