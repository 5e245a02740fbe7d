"""Option chains: for each future and expiry, the calls and puts by strike."""

from collections.abc import Sequence
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from protocol.desk.wishes import InputError
from protocol.model.instrument import Instrument, Kind, Unit
from protocol.model.price import Price, decimal
from protocol.model.terms import Side
from screens import figures
from screens.markets import greeks, quotes
from screens.markets.detail import Detail
from screens.markets.view import View
from screens.paced import Work
from screens.parts import Bench
from screens.search import Search
from widgets.lines import Line, Span, beside
from widgets.table import Column, Table

_CHART_TOO_FROM_WIDTH = 110
_AT_A_TIME = 1000


class _Strike(NamedTuple):
    price: Price
    label: str
    call: str | None = None
    put: str | None = None


def _place(option: Instrument) -> tuple[str, str]:
    """Its chain and its strike, from a symbol such as `WMAZ MAR27 3600 C`."""
    words = option.symbol.split()
    return (" ".join(words[:-2]), words[-2]) if len(words) > 2 else (option.underlying, decimal(option.strike or 0))


class Options(View):
    name = "Options"

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.on_puts = False
        self._chains: dict[str, list[_Strike]] = {}
        self._sorting: Work[None] | None = None
        self._detail = Detail(self.market)
        last, volume = ("last", 6, quotes.last_or_settlement), ("volume", 6, quotes.volume)
        vol, held = ("vol%", 5, quotes.volatility(self.market)), ("o.i.", 5, quotes.open_interest(self.market))
        self._plain = self._columns(last, volume, vol, held)
        self._with_greeks = self._columns(vol, ("delta", 5, greeks.delta), held, last, volume)
        self.table = Table[_Strike](self._plain)

    @property
    def groups(self) -> Sequence[str]:
        return list(self._chains)

    @property
    def instrument(self) -> Instrument | None:
        strike = self.table.selected
        key = strike and (strike.put if self.on_puts else strike.call)
        return self.market[key] if key else None

    @property
    def empty(self) -> str:
        return "Sorting the options into chains…" if self._sorting else "No link has listed any options."

    @property
    def warning(self) -> str:
        return quotes.stale_among(self.market, (key for row in self.rows() for key in (row.call, row.put)))

    @property
    def remark(self) -> Line:
        future = self._future()
        reference = self.market.reference(future.key) if future else None
        if future is None or reference is None:
            return ()
        stale = self.market.books[future.key].stale
        close = "close" if future.settlement is None else "settlement"
        source = "STALE" if stale else "last" if self.market.books[future.key].last else close
        price = figures.written(reference.price, future)
        in_vol = self.instrument is not None and self.instrument.unit is Unit.VOLATILITY
        unit = ("priced in volatility  " * in_vol, "caution")
        return unit, ("• ", "active"), (f"future {source} ", "muted"), (price, "stale" if stale else "strong")

    @property
    def footnote(self) -> Line:
        return quotes.footnote(self.market, self._future())

    def refresh(self) -> None:
        if self._sorting is None and self._has_new_listings():
            self._sorting = self._sort_into_chains()
        if self._sorting:
            next(self._sorting, None)
        super().refresh()

    def rows(self) -> list[_Strike]:
        return self._chains.get(self.group, [])

    def search(self) -> None:
        self.bench.open(Search(self.market, self._go_to, "show its chain"))

    def detail(self, width: int, height: int) -> list[Line]:
        option = self.instrument
        if option is None or self.market.books[option.key].statistics.greeks is None:
            return self._detail.draw(option, width, height)
        panel = partial(greeks.panel, self.market, option)
        if width < _CHART_TOO_FROM_WIDTH:
            return self._detail.draw(option, width, height, panel)
        return beside(panel(greeks.WIDTH, height), self._detail.draw(option, width - greeks.WIDTH, height))

    def draw(self, width: int, height: int) -> list[Line]:
        books = (self.market.books[key] for row in self.rows() for key in (row.call, row.put) if key)
        self.table.columns = self._with_greeks if any(book.statistics.greeks for book in books) else self._plain
        return super().draw(width, height)

    def step_across(self) -> None:
        self.on_puts ^= True

    def _columns(self, *beyond: tuple[str, int, quotes.Figure]) -> list[Column[_Strike]]:
        """What stands beyond the bids and offers comes with the most needed first."""
        outer = [(*each, need) for need, each in enumerate(beyond)]
        calls = quotes.Quotes[_Strike](self.market, lambda strike: strike.call)
        puts = quotes.Quotes[_Strike](self.market, lambda strike: strike.put)
        return [
            *(calls.column(*each) for each in reversed(outer)),
            calls.column("call bid", 8, quotes.best(Side.BUY)),
            calls.column("offer", 7, quotes.best(Side.SELL)),
            Column("  strike", 11, self._strike),
            puts.column("put bid", 7, quotes.best(Side.BUY)),
            puts.column("offer", 7, quotes.best(Side.SELL)),
            *(puts.column(*each) for each in outer),
            Column("", 6, self._state),
        ]

    def _sort_into_chains(self) -> Work[None]:
        listed, chains = self.market.listed, dict[str, dict[str, _Strike]]()
        for place in range(len(listed)):
            if (option := listed[place]).is_option:
                name, label = _place(option)
                chain = chains.setdefault(name, {})
                _, _, call, put = row = chain.get(label) or _Strike(option.strike or 0, label)
                call, put = (option.key, put) if option.kind is Kind.CALL else (call, option.key)
                chain[label] = _Strike(row.price, label, call, put)
            if (place + 1) % _AT_A_TIME == 0:
                yield
        in_order, count = {}, 0
        for name, chain in chains.items():
            in_order[name], count = sorted(chain.values(), key=itemgetter(0, 1)), count + len(chain)
            if count > 4 * _AT_A_TIME:
                count = 0
                yield
        self._chains, self._sorting = in_order, None

    def _go_to(self, instrument: Instrument) -> None:
        name, label = _place(instrument) if instrument.is_option else (instrument.symbol, "")
        chain = name if name in self.groups else next((each for each in self.groups if each.startswith(f"{name} ")), "")
        if not chain:
            raise InputError(f"{instrument.symbol} has no options listed.")
        self.turn_to(chain)
        self.on_puts = instrument.kind is Kind.PUT
        self.select(next((row for row in self.rows() if row.label == label), None))

    def _future(self) -> Instrument | None:
        rows = self.rows()
        legs = self.market[rows[0].call or rows[0].put or ""].legs if rows else ()
        return self.market[legs[0]] if legs and legs[0] in self.market.books else None

    def _strike(self, strike: _Strike) -> Span:
        future = self._future()
        reference = self.market.reference(future.key) if future else None
        at_the_money = reference and strike is min(self.rows(), key=lambda row: abs(row.price - reference.price))
        text = f"{strike.label:>6}{'•' if at_the_money else ' '}"
        if strike != self.table.selected:
            return f"  {text}", "strong"
        return f"  {text}▸P" if self.on_puts else f"C◂{text}", "key"

    def _state(self, strike: _Strike) -> Span:
        states = [quotes.state(self.market.books[key], self.market[key]) for key in (strike.call, strike.put) if key]
        text, ink = min(states, key=lambda state: (state != quotes.STALE, state[1] == "muted"))
        return "" if ink == "muted" else text, ink
