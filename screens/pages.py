"""Every page, the one that is in view, and which of them answers each `show`."""

from collections.abc import Callable, Iterator

from protocol.desk import wishes as w
from protocol.desk.auto_quotes.words import summary
from protocol.desk.tables import OF_FILES, OF_RISK, OF_SILOS
from protocol.model.instrument import Instrument, Kind
from screens.blotter import BlotterPage
from screens.deals.page import TABLES, DealsPage
from screens.host import Host
from screens.markets.page import MarketsPage
from screens.parts import Bench, Page
from screens.rfq.page import RfqPage
from screens.risk.page import RiskPage
from screens.risk.profit import DayProfit
from screens.silos.page import SilosPage
from screens.silos.spot_page import SpotPage
from screens.system import SystemPage
from screens.trade import TradePage


class Pages:
    def __init__(self, bench: Bench, profit: DayProfit, host: Host, turned: Callable[[], object]) -> None:
        self._bench = bench
        self._turned = turned
        self.trade, self.blotter, self.deals = TradePage(bench), BlotterPage(bench), DealsPage(bench)
        self.silos, self.spot = SilosPage(bench, host.tenders, self._show_spot), SpotPage(bench)
        self.markets = MarketsPage(bench, host.watchlists, self._show_book)
        self.rfq, self.risk, self.system = RfqPage(bench), RiskPage(bench, profit), SystemPage(bench, host.uncompiled)
        self.current: Page = self.trade

    def __iter__(self) -> Iterator[Page]:
        yield from (self.trade, self.blotter, self.deals, self.silos, self.spot)
        yield from (self.markets, self.rfq, self.risk, self.system)

    @property
    def tabs(self) -> list[str]:
        return [page.name_on_tab for page in self if page is not self.spot]

    @property
    def ladders(self) -> TradePage:
        """Leaving a page disarms it, so no other can be armed."""
        return self.spot if self.current is self.spot else self.trade

    def do_trade(self) -> None:
        self._turn_to(self.trade)

    def do_blotter(self) -> None:
        self.blotter.relist()
        self._turn_to(self.blotter)

    def do_deals(self) -> None:
        self.deals.arrive(again=self.current is self.deals)
        self._turn_to(self.deals)

    def do_silos(self) -> None:
        self.silos.arrive(again=self.current is self.silos)
        self._turn_to(self.silos)

    def do_markets(self) -> None:
        self.markets.reload()
        self._turn_to(self.markets)

    def do_rfqs(self) -> None:
        self.rfq.arrive(again=self.current is self.rfq)
        self._turn_to(self.rfq)

    def do_risk(self) -> None:
        self.risk.arrive(again=self.current is self.risk)
        self._turn_to(self.risk)

    def do_system(self) -> None:
        self.system.arrive()
        self._turn_to(self.system)

    def show(self, command: w.Look | w.Import) -> None:
        if isinstance(command, w.ShowBook):
            self._show_book(command.instrument)
        elif isinstance(command, w.History | w.Import) or (isinstance(command, w.Show) and command.table in OF_SILOS):
            self.silos.show(command)
            self._turn_to(self.silos)
        elif isinstance(command, w.Trace) or command.table in TABLES:
            self.deals.show(command)
            self._turn_to(self.deals)
        else:
            self._show_table(command)

    def _show_table(self, command: w.Show) -> None:
        table, desk = command.table, self._bench.dealing.desk
        if table in OF_RISK:
            self.risk.show(command)
            self._turn_to(self.risk)
        elif table == "files":
            self.do_system()
            self.system.do_files()
        elif table in OF_FILES:
            self.do_markets()
            self.markets.show(command)
        elif table in ("rfqs", "rfq-quotes"):
            self.do_rfqs()
        elif table == "autoquotes":
            self._bench.stage.say(summary(desk.auto_quotes, desk.market))
        elif table == "instruments":
            self.do_trade()
            self.trade.do_search()
        else:
            self.blotter.turn_to(table)
            self.do_blotter()

    def _show_book(self, key: str) -> None:
        market = self._bench.dealing.desk.market
        if key not in market.books and market[key].kind is not Kind.SPOT:
            raise w.InputError(f"No feed carries {market[key].symbol}.")
        self.do_trade()
        self.trade.put(market[key])

    def _show_spot(self, instrument: Instrument, certificate: int) -> None:
        self.spot.put(instrument, certificate)
        self._turn_to(self.spot)

    def _turn_to(self, page: Page) -> None:
        if page is not self.current:
            self.ladders.disarm()
        self.current = page
        for each in self:
            each.display = each is page
        self._turned()
