"""Every page, the one that is in view, and which of them answers each `show`.

Only Trade is needed for the first frame. Each of the others is loaded and made by the first key that wants it, and
takes keys from that moment, whether or not Textual has mounted it yet.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from protocol.desk import wishes as w
from protocol.desk.auto_quotes.words import summary
from protocol.model.instrument import Instrument, Kind
from screens.host import Host
from screens.layout import Layout
from screens.parts import Bench, Page
from screens.risk.profit import DayProfit
from screens.trade import TradePage

if TYPE_CHECKING:
    from screens.blotter import BlotterPage
    from screens.deals.page import DealsPage
    from screens.markets.page import MarketsPage
    from screens.rfq.page import RfqPage
    from screens.risk.page import RiskPage
    from screens.silos.page import SilosPage
    from screens.silos.spot_page import SpotPage
    from screens.system import SystemPage

Made = TypeVar("Made", bound=Page)

OF_DEALS = ("deals", "unmatched", "plans", "allocations", "clients", "dealers", "rights", "exposures", "templates")


class Pages:
    tabs = ("F2 Trade", "F3 Blotter", "F4 Deals", "F5 Silos", "F6 Markets", "F7 RFQ", "F8 Risk", "F9 System")

    def __init__(
        self, bench: Bench, profit: DayProfit, host: Host, turned: Callable[[], object], place: Callable[[Page], None]
    ) -> None:
        """`place` puts a new page on the screen."""
        self._bench = bench
        self._profit = profit
        self._host = host
        self._turned = turned
        self._place = place
        self.trade = TradePage(bench)
        self.trade.restore(host.layout)
        self._made: list[Page] = [self.trade]
        self.current: Page = self.trade

    def __iter__(self) -> Iterator[Page]:
        """Those that have been made."""
        return iter(self._made)

    @cached_property
    def blotter(self) -> "BlotterPage":
        from screens.blotter import BlotterPage

        return self._add(BlotterPage(self._bench))

    @cached_property
    def deals(self) -> "DealsPage":
        from screens.deals.page import DealsPage

        return self._add(DealsPage(self._bench))

    @cached_property
    def silos(self) -> "SilosPage":
        from screens.silos.page import SilosPage

        return self._add(SilosPage(self._bench, self._host.tenders, self._show_spot))

    @cached_property
    def spot(self) -> "SpotPage":
        from screens.silos.spot_page import SpotPage

        return self._add(SpotPage(self._bench))

    @cached_property
    def markets(self) -> "MarketsPage":
        from screens.markets.page import MarketsPage

        page = MarketsPage(self._bench, self._host.watchlists, self._show_book)
        page.watchlist = self._host.layout.watchlist
        return self._add(page)

    @cached_property
    def rfq(self) -> "RfqPage":
        from screens.rfq.page import RfqPage

        return self._add(RfqPage(self._bench))

    @cached_property
    def risk(self) -> "RiskPage":
        from screens.risk.page import RiskPage

        return self._add(RiskPage(self._bench, self._profit))

    @cached_property
    def system(self) -> "SystemPage":
        from screens.system import SystemPage

        return self._add(SystemPage(self._bench, self._host.uncompiled))

    @property
    def ladders(self) -> TradePage:
        """Leaving a page disarms it, so no other can be armed."""
        return self.current if isinstance(self.current, TradePage) else self.trade

    def as_left(self) -> Layout:
        is_made = "markets" in vars(self)
        return self.trade.as_left()._replace(watchlist=(self.markets if is_made else self._host.layout).watchlist)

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

    def begin_again(self, profit: DayProfit) -> None:
        """The desk is another, as after a replay has gone back. Pages remember much, so they are made afresh."""
        made = {name: page for name, page in vars(self).items() if name != "current" and page in self._made[1:]}
        was = next((name for name, page in made.items() if page is self.current), "trade")
        table = self.blotter.tab_name if was == "blotter" else ""
        self._profit, self._made = profit, [self.trade]
        for name, page in made.items():
            delattr(self, name)
            page.display = False
            page.call_later(page.remove)
        self.trade.begin_again()
        if table:
            self.blotter.turn_to(table)
        getattr(self, "do_rfqs" if was == "rfq" else f"do_{was}", self.do_trade)()

    def show(self, command: w.Look | w.Import) -> None:
        from protocol.desk.tables import OF_SILOS

        if isinstance(command, w.ShowBook):
            self._show_book(command.instrument)
        elif isinstance(command, w.History | w.Import) or (isinstance(command, w.Show) and command.table in OF_SILOS):
            self.silos.show(command)
            self._turn_to(self.silos)
        elif isinstance(command, w.Trace) or command.table in OF_DEALS:
            self.deals.show(command)
            self._turn_to(self.deals)
        else:
            self._show_table(command)

    def _show_table(self, command: w.Show) -> None:
        from protocol.desk.tables import OF_FILES, OF_RISK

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
        elif table == "alerts":
            self._show_alerts()
        elif table == "autoquotes":
            self._bench.stage.say(summary(desk.auto_quotes, desk.market))
        elif table == "instruments":
            self.do_trade()
            self.trade.do_search()
        else:
            self.blotter.turn_to(table)
            self.do_blotter()

    def _show_alerts(self) -> None:
        from screens.alerts import AlertList

        try:
            self._bench.dealing.attend(w.ReadAlerts())
        except w.InputError as error:
            self._bench.stage.refuse(str(error))
        self._bench.open(AlertList(self._bench.dealing.desk, self._bench.open_line))

    def _show_book(self, key: str) -> None:
        market = self._bench.dealing.desk.market
        if key not in market.books and market[key].kind is not Kind.SPOT:
            raise w.InputError(f"No feed carries {market[key].symbol}.")
        self.do_trade()
        self.trade.put(market[key])

    def _show_spot(self, instrument: Instrument, certificate: int) -> None:
        self.spot.put(instrument, certificate)
        self._turn_to(self.spot)

    def _add(self, page: Made) -> Made:
        page.display = False
        self._made.append(page)
        self._place(page)
        return page

    def _turn_to(self, page: Page) -> None:
        if page is not self.current:
            self.ladders.disarm()
        self.current = page
        for each in self:
            each.display = each is page
        self._turned()
