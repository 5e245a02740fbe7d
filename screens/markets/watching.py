"""The watchlists, one at a time."""

from collections.abc import Callable, Sequence
from itertools import islice

from protocol.desk.dealing import Review
from protocol.desk.wishes import InputError
from protocol.model.instrument import Instrument, Kind
from protocol.model.text import plural
from screens.markets import quotes
from screens.markets.detail import Detail
from screens.markets.view import View
from screens.parts import Bench
from screens.prompt import Prompt
from screens.search import Search
from screens.watchlists import Watchlists, WatchlistStore
from widgets.lines import Line, boxed, wrapped
from widgets.table import Column, Table

_STARTERS = 8


class Watching(View):
    name = "Watchlists"

    def __init__(self, bench: Bench, store: WatchlistStore) -> None:
        super().__init__(bench)
        self.watchlists = Watchlists(store, self._starter)
        self._keys: dict[str, str | None] = {}
        self._starters: list[str] = []
        self._detail = Detail(self.market)
        of = quotes.Quotes(self.market, self._key_of)
        self.table = Table[str](
            [
                Column("symbol", 10, lambda entry: (self._shown(entry).symbol, "strong")),
                Column("name", 12, lambda entry: (self._shown(entry).name[:20], "muted"), need=4),
                *of.touch(),
                of.column("unit", 5, lambda _, instrument: (instrument.unit, "muted"), need=5),
                of.state(),
            ]
        )

    @property
    def groups(self) -> Sequence[str]:
        return list(self.watchlists.lists)

    @property
    def instrument(self) -> Instrument | None:
        key = self.table.selected and self._key_of(self.table.selected)
        return self.market[key] if key else None

    @property
    def empty(self) -> str:
        return "" if self.watchlists.problem else "Press / to add an instrument."

    @property
    def warning(self) -> str:
        return quotes.stale_among(self.market, map(self._key_of, self.table.items))

    @property
    def footnote(self) -> Line:
        return quotes.footnote(self.market, self.instrument)

    def rows(self) -> list[str]:
        return self.watchlists.lists[self.group]

    def search(self) -> None:
        self.bench.open(Search(self.market, self.add, f"add it to {self.group}"))

    def detail(self, width: int, height: int) -> list[Line]:
        entry, title, trouble = self.table.selected, "The watchlists cannot be changed", self.watchlists.problem
        if not trouble and entry and self.instrument is None:
            title, trouble = entry, self._why_unlisted(entry)
        if not trouble:
            return self._detail.draw(self.instrument, width, height)
        body = [((" ", ""), *line) for line in wrapped([(trouble, "caution")], width - 4)]
        return boxed(body, width, height, title=((title, "caution strong"),))

    def add(self, instrument: Instrument) -> None:
        self.refresh()
        entry = next((each for each in self.rows() if self._key_of(each) == instrument.key), None)
        said = f"{instrument.symbol} is already on {self.group}."
        if entry is None:
            entry, said = self._entry_for(instrument), f"Added {instrument.symbol} to {self.group}."
            self.watchlists.add(self.group, entry)
        self.select(entry)
        self.bench.stage.say(said)

    def remove(self) -> None:
        name, entry = self.group, self._chosen()
        self._ask(Review(f"REMOVE {entry} from {name}"), lambda: self.watchlists.remove(name, entry))

    def move(self, rows: int) -> None:
        self.watchlists.move(self.group, self._chosen(), rows)

    def create(self) -> None:
        self.bench.open(Prompt("Name the new watchlist", "", lambda text: self.turn_to(self.watchlists.create(text))))

    def rename(self) -> None:
        old = self.group
        self.bench.open(Prompt(f"Rename {old} to", old, lambda text: self.turn_to(self.watchlists.rename(old, text))))

    def delete(self) -> None:
        name = self.group
        question = Review(f"DELETE the watchlist {name}", (plural(len(self.rows()), "instrument"),))
        self._ask(question, lambda: self.watchlists.delete(name))

    def _ask(self, question: Review, change: Callable[[], None]) -> None:
        def confirmed() -> None:
            try:
                change()
            except InputError as error:
                self.bench.stage.refuse(str(error))

        self.bench.stage.ask(question, confirmed)

    def _chosen(self) -> str:
        entry: str | None = self.table.selected
        if entry is None:
            raise InputError("This watchlist is empty. Press / to add an instrument.")
        return entry

    def _shown(self, entry: str) -> Instrument:
        key = self._key_of(entry)
        return self.market[key] if key else Instrument(gateway="", id=0, symbol=entry[:24])

    def _why_unlisted(self, entry: str) -> str:
        try:
            if self.market.knows(entry):
                self.market.find(entry)
        except InputError as error:
            return str(error)
        return "No link lists this now. It may have expired or been renamed, or its link may not be ready."

    def _entry_for(self, instrument: Instrument) -> str:
        """The plainest name that fits nothing else."""
        names = (instrument.symbol, f"{instrument.gateway}:{instrument.symbol}")
        return next((name for name in names if self._find(name) == instrument.key), instrument.key)

    def _find(self, entry: str) -> str | None:
        try:
            key = self.market.find(entry).key if self.market.knows(entry) else None
        except InputError:
            return None
        return key if key in self.market.books else None

    def _key_of(self, entry: str) -> str | None:
        self._notice_listings()
        if entry not in self._keys:
            self._keys[entry] = self._find(entry)
        return self._keys[entry]

    def _starter(self) -> list[str]:
        self._notice_listings()
        return self._starters

    def _notice_listings(self) -> None:
        if not self._has_new_listings():
            return
        self._keys, listed = {}, self.market.listed
        fronts: dict[str, Instrument] = {}
        for future in listed.firsts(1, Kind.FUTURE):
            fronts.setdefault(future.underlying, future)
        shares = listed.firsts(_STARTERS, Kind.SHARE)[:_STARTERS]
        self._starters = [self._entry_for(each) for each in (*shares, *islice(fronts.values(), _STARTERS))]
