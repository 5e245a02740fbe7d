"""What the exchanges have announced, newest first."""

from collections.abc import Sequence

from protocol.model.link import LinkState
from protocol.model.news import Bulletin
from screens.markets.view import View
from screens.parts import Bench
from screens.prompt import Prompt
from widgets.captions import retold
from widgets.lines import Line, boxed, wrapped
from widgets.table import Column, Table


class News(View):
    name = "News"

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._sought = ""
        self._listed: tuple[object, list[Bulletin]] = (None, [])
        self._read: tuple[Bulletin | None, int] = (None, 0)
        self.table = Table[Bulletin](
            [
                Column("time", 8, lambda bulletin: (bulletin.time, "muted")),
                Column("from", 8, lambda bulletin: (bulletin.source, "muted")),
                Column("about", 5, lambda bulletin: (" ".join(bulletin.symbols)[:16], "strong"), need=1),
                Column("headline", 50, lambda bulletin: (bulletin.headline, "")),
            ]
        )

    @property
    def empty(self) -> str:
        return "Nothing matches. Press / and Enter to see it all." if self._sought else "No news yet."

    @property
    def warning(self) -> str:
        is_deaf = any(link.state is not LinkState.READY for link in self.bench.dealing.links())
        return "MAY BE BEHIND" * is_deaf

    @property
    def remark(self) -> Line:
        return ((f"“{self._sought}”", "caution"),) if self._sought else ()

    def rows(self) -> Sequence[Bulletin]:
        news, wanted = self.market.news, self._sought.lower().split()
        state = (len(news), news[-1] if news else None, wanted)
        if state != self._listed[0]:
            fits = (each for each in reversed(news) if all(word in _words(each) for word in wanted))
            self._listed = (state, list(dict.fromkeys(fits)))
        return self._listed[1]

    def refresh(self) -> None:
        at_the_top = not self.table.items or self.table.selected is self.table.items[0]
        super().refresh()
        if at_the_top:
            self.table.move(-len(self.table.items))

    def search(self) -> None:
        def narrow(text: str) -> None:
            self._sought = text.strip()
            self.turn_to("")

        self.bench.open(Prompt("Search the news for", "", narrow))

    def scroll(self, lines: int) -> None:
        bulletin, top = self._read
        self._read = (self.table.selected, (top if bulletin == self.table.selected else 0) + lines)

    def detail(self, width: int, height: int) -> list[Line]:
        bulletin = self.table.selected
        if bulletin is None:
            return boxed([], width, height, title=(("The selected story", "muted"),))
        lines = wrapped([(bulletin.headline, "strong")], width - 4)
        lines += [line for part in bulletin.text.splitlines() for line in wrapped([(part, "")], width - 4)]
        hidden = len(lines) - (height - 2)
        top = max(min(self._read[1], hidden), 0) if self._read[0] == bulletin else 0
        self._read = (bulletin, top)
        return boxed(
            [((" ", ""), *line) for line in lines[top:]],
            width,
            height,
            title=((" ".join((bulletin.time, bulletin.source, *bulletin.symbols)), "muted"),),
            footer_corner=((retold("Shift+Down for more"), "muted"),) if top < hidden else (),
        )


def _words(bulletin: Bulletin) -> str:
    return " ".join((bulletin.source, bulletin.time, bulletin.headline, bulletin.text, *bulletin.symbols)).lower()
