"""What the NUTRON server's connections share, and what befalls all of them at once."""

from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from random import Random

from protocol.model.day import SAST
from protocol.nutron import outputs
from protocol.nutron.datasets.market import Announcement
from protocol.nutron.inputs.orders import AutoQuote
from protocol.venue.clock import Clock, Outage
from protocol.venue.nutron.book import Book
from protocol.venue.nutron.clearing_house import ClearingHouse
from protocol.venue.nutron.conduct import Conduct
from protocol.venue.nutron.contracts import list_contracts, weekday_up_to
from protocol.venue.nutron.deal import Action
from protocol.venue.nutron.depth import Depth
from protocol.venue.nutron.engine import Engine
from protocol.venue.nutron.firm.clients import Clients
from protocol.venue.nutron.firm.limits import Limits
from protocol.venue.nutron.firm.margins import Margins
from protocol.venue.nutron.firm.rights import Rights
from protocol.venue.nutron.listings import Listing
from protocol.venue.nutron.logon import Users
from protocol.venue.nutron.parameters import NutronParameters
from protocol.venue.nutron.post import Letter, Post
from protocol.venue.nutron.post_trade.mishaps import Mishaps
from protocol.venue.nutron.post_trade.unmatched import Unmatched
from protocol.venue.nutron.refusals import Notice, Refusal, RefusedError
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.shard import Shard
from protocol.venue.nutron.silos.directory import Directory
from protocol.venue.nutron.silos.register import Register
from protocol.venue.nutron.silos.reports import Reports
from protocol.venue.nutron.spot.market import SpotMarket
from protocol.venue.nutron.spot.tally import Tally

OPENS = time(0, 0, 1)
"""Not midnight itself, whose four zero bytes would read as no time at all."""
GOES_OFFLINE = time(23, 59, 59)
_CLOSE_EVENT = 7  # 8.8


class Server:
    def __init__(
        self,
        clock: Clock,
        listings: Sequence[Listing],
        parameters: NutronParameters,
        random: Random,
        off_screen: Random,
    ) -> None:
        self.clock = clock
        self.parameters = parameters
        self.random = random
        self.conduct = Conduct()
        self.users = Users(clock, parameters)
        self.connections: list[Session] = []
        self.sessions: list[Session] = []
        """Those of the connections that are logged on."""
        self.depth = Depth(clock, parameters, self.sessions)
        self.post = Post(clock, parameters, self.sessions, self.depth, Random(random.getrandbits(32)))
        contracts = list_contracts(listings, self.today)
        self.shards = {contract.shard.number: contract.shard for contract in contracts}
        self.engine = Engine(clock, contracts, self.post, market_maker=parameters.market_maker)
        self.cfd_shard = Shard(0)
        self.unmatched = Unmatched(clock, self.engine, self.post.record_changed, off_screen)
        self.mishaps = Mishaps()
        self.clients = Clients(parameters, self.today, self.post.circulate)
        self.limits = Limits(parameters, contracts, self.post.circulate)
        self.rights = Rights(parameters, self.post.circulate)
        instruments = {contract.instrument_sequence for contract in contracts}
        self.margins = Margins(self.clients.by_sequence, instruments, self.post.circulate)
        self.clearing_house = ClearingHouse(self.engine, self.clients)
        self.directory = Directory(contracts, self.today)
        self.register = Register(self.directory, self.clients, self.post.circulate_grain)
        self.reports = Reports(self.post.circulate_grain)
        self.spot = SpotMarket(self.directory, self.engine, self.post, self.sessions)
        self.tally = Tally(self.engine, self.unmatched.legs, self.register, self.post.circulate_grain)
        self.post.watchers.append(self.tally)
        self.before_closing: list[Callable[[], None]] = []
        self.announcements: list[Announcement] = []
        self.auto_quotes: dict[tuple[str, str], AutoQuote] = {}
        """By dealer and contract."""
        self.references: set[str] = set()
        self.closes = GOES_OFFLINE
        self.outage = Outage(clock)
        self.re_request_outage = Outage(clock)
        self.order_mishaps = Mishaps()
        self.downloads_to_refuse: set[int] = set()

    @property
    def today(self) -> date:
        return self.clock.now.date()

    @property
    def previous_business_day(self) -> date:
        return weekday_up_to(self.today - timedelta(days=1))

    def books_on(self, market: int) -> list[Book]:
        """Spot contracts are left out."""
        return [book for book in self.engine.books.values() if book.contract.is_on(market) and not book.contract.basis]

    def book(
        self, session: Session, name: str, refusal: Refusal = Refusal.UNKNOWN_CONTRACT, *, spot: bool | None = False
    ) -> Book:
        """The one that a message names. Most serve spot contracts alone or not at all; None means either."""
        book = self.engine.books.get(name)
        if book is None or not book.contract.is_on(session.market):
            raise RefusedError(refusal, f"Market {session.market} has no contract {name!a}")
        if spot is not None and spot != bool(book.contract.basis):
            raise RefusedError(refusal, f"That message is {'only' if spot else 'not'} for spot contracts")
        return book

    def find(self, name: str) -> Book | None:
        """By its name on the wire, by its label, or by its product for the nearest future. Never a spot contract."""
        for book in self.engine.books.values():
            if not book.contract.basis and name in (
                book.contract.name,
                book.contract.label,
                book.contract.product.code,
            ):
                return book
        return None

    def cut(self) -> None:
        for connection in self.connections.copy():
            connection.hang_up()

    def announce(self, text: str, notice: Notice = Notice.ANNOUNCEMENT) -> None:
        """Both as a notice and as a row of data set 89."""
        row = Announcement(
            announcement_sequence=len(self.announcements) + 1,
            announcement_date=self.today,
            announcement_time=self.clock.now.time(),
            announcement=text,
        )
        self.announcements.append(row)
        for session in self.sessions:
            session.tell(notice, text)
        if self.sessions:
            self.post.deliver(Letter(Action.INSERT, row.announcement_sequence, row, 0, dict.fromkeys(self.sessions, 0)))

    def call_margin(self) -> None:
        self.clearing_house.call(self.today)
        self.announce("The prices of an intraday margin call are ready", Notice.CALL_READY)

    def close_at(self, closes: time) -> None:
        """A time that has passed closes the market now, and a later one opens it again."""
        self.closes = closes
        for session in self.sessions:
            session.send(outputs.MarketTimeChange(event_number=_CLOSE_EVENT, event_time=closes))
        self.await_close()
        self._keep_hours()

    def start_day(self) -> None:
        self.auto_quotes.clear()
        self.engine.close_market()
        self.engine.settle()
        self.clearing_house.run_tonight(self.previous_business_day)
        self.unmatched.legs.clear()
        self.engine.start_day()
        self.tally.start_day()
        self.announcements.clear()
        for shard in self.shards:
            self.depth.restart(shard)
        self.closes = GOES_OFFLINE
        self.await_close()

    def await_close(self) -> None:
        self.clock.at(datetime.combine(self.today, self.closes, SAST), self._keep_hours)

    def _keep_hours(self) -> None:
        is_open = self.clock.now.time() < self.closes
        if is_open and not self.engine.open:
            self.engine.open = True
            self.announce("Trading has started again")
        elif self.engine.open and not is_open:
            for duty in self.before_closing:
                duty()
            self.engine.close_market()
            self.engine.settle()
            self.announce("Trading has closed for the day")
