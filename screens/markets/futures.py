"""Each product's futures by expiry, with their spreads and their curve."""

from collections.abc import Sequence
from datetime import date

from protocol.desk.wishes import InputError
from protocol.model.instrument import Instrument, Kind
from screens.markets import quotes
from screens.markets.detail import Detail, framed
from screens.markets.view import View
from screens.parts import Bench
from screens.search import Search
from widgets import chart
from widgets.lines import Line
from widgets.table import Column, Table


class Futures(View):
    name = "Futures"

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._products: dict[str, list[Instrument]] = {}
        self._detail = Detail(self.market)
        of = quotes.Quotes[str](self.market, lambda key: key)
        self.table = Table[str](
            [
                Column("contract", 10, lambda key: (self.market[key].symbol, "strong")),
                *of.touch(),
                of.column("open int", 8, quotes.open_interest(self.market), need=4),
                of.column("close", 7, quotes.close, need=5),
                of.state(),
            ]
        )

    @property
    def groups(self) -> Sequence[str]:
        if self._has_new_listings():
            self._products = {}
            for each in self.market.listed.of_kind(Kind.FUTURE, Kind.SPREAD):
                self._products.setdefault(each.underlying, []).append(each)
            for family in self._products.values():
                family.sort(key=lambda each: (each.kind is Kind.SPREAD, each.expiry or date.max))
        return list(self._products)

    @property
    def instrument(self) -> Instrument | None:
        return self.market[self.table.selected] if self.table.selected else None

    @property
    def empty(self) -> str:
        return "No link has listed any futures."

    @property
    def warning(self) -> str:
        return quotes.stale_among(self.market, self.table.items)

    @property
    def footnote(self) -> Line:
        return quotes.footnote(self.market, self.market[self.rows()[0]] if self.rows() else None)

    def rows(self) -> list[str]:
        return [each.key for each in self._products.get(self.group, [])]

    def search(self) -> None:
        self.bench.open(Search(self.market, self._go_to, "show its curve"))

    def detail(self, width: int, height: int) -> list[Line]:
        return self._detail.draw(self.instrument, width, height, self._curve)

    def _go_to(self, instrument: Instrument) -> None:
        if instrument.underlying not in self.groups:
            raise InputError(f"{instrument.symbol} has no futures listed.")
        self.turn_to(instrument.underlying)
        self.select(instrument.legs[0] if instrument.is_option and instrument.legs else instrument.key)

    def _curve(self, width: int, height: int) -> list[Line]:
        futures = [each for each in map(self.market.__getitem__, self.rows()) if each.kind is Kind.FUTURE]
        points, labels = [], []
        for future in futures:
            reference = self.market.reference(future.key)
            if reference and future.expiry:
                points.append((future.expiry.toordinal(), reference.price))
                labels.append((future.expiry.toordinal(), future.symbol.split()[-1]))
        body: list[Line] = [((" No month has a price yet.", "muted"),)]
        if points:
            body = chart.draw(points, labels, futures[0].decimals, (width - 2, height - 2), sloping=True)
        fallback = "settlement" if any(each.settlement is not None for each in futures) else "close"
        title = ((f"{self.group} curve", ""), (f" · last or {fallback}", "muted"))
        return framed(title, body, width, height, stale=any(self.market.books[each.key].stale for each in futures))
