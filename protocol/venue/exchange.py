"""The whole practice exchange behind one door. Give it bytes and the time; take bytes and datagrams.

It does no I/O and reads no clock. The same seed, times and input always give the same output.
"""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from functools import cached_property
from random import Random
from typing import assert_never

from protocol.model.day import SAST, day_of
from protocol.venue.announcement import Announcement
from protocol.venue.clock import Clock
from protocol.venue.conduct import Conduct
from protocol.venue.connection import Connection
from protocol.venue.derivatives.listings import Product
from protocol.venue.derivatives.service import Derivatives
from protocol.venue.faults import Faults
from protocol.venue.feed.channels import ReplayChannel, SnapshotChannel
from protocol.venue.feed.lines import Line
from protocol.venue.feed.service import Feed
from protocol.venue.gateway.basic import BasicEntry
from protocol.venue.gateway.real_time import RealTimeSession
from protocol.venue.gateway.recovery import RecoverySession
from protocol.venue.gateway.service import Gateway
from protocol.venue.listings import SHARES, Listing
from protocol.venue.market.newsroom import Newsroom
from protocol.venue.market.timetable import Timetable
from protocol.venue.market.traders import Traders
from protocol.venue.matching.engine import Engine
from protocol.venue.nutron import listings as grain
from protocol.venue.nutron.commodities import Commodities
from protocol.venue.parameters import Parameters
from protocol.venue.places import FxLine, FxService
from protocol.venue.places import Service as Service
from protocol.venue.truth import Truth

_AS_SPECIFIED = Parameters()


class Exchange:
    def __init__(
        self,
        seed: int,
        now: datetime,
        *,
        quiet: bool = False,
        listings: Sequence[Listing] = SHARES,
        contracts: Sequence[grain.Listing] = (),
        derivatives: Sequence[Product] = (),
        parameters: Parameters = _AS_SPECIFIED,
    ) -> None:
        """`now` is aware, here as everywhere. When `quiet`, the books are stocked and then left alone."""
        self._seed, self._contracts, self._parameters = seed, contracts, parameters
        random, conduct = Random(seed), Conduct()
        clock = self._clock = Clock(now)
        engine = self._engine = Engine(clock, listings)
        self._feed = Feed(clock, engine, parameters, conduct)
        self._gateway = Gateway(clock, engine, parameters, conduct, Random(random.getrandbits(32)), BasicEntry)
        self.truth = Truth(engine, self._gateway, self._feed.publisher)
        self.faults = Faults(engine, self._gateway, self._feed)

        for book in engine.books.values():
            traders = Traders(clock, engine, book, random)
            traders.open()
            if not quiet:
                traders.carry_on()
                if book.listing.calls:
                    Timetable(clock, engine, book, random).carry_on()
        if listings and not quiet:
            Newsroom(clock, listings, random, self._announce).carry_on()
        if contracts:
            self.commodities.open(quiet=quiet)
        self.derivatives: Derivatives | None = None
        if derivatives:
            self.derivatives = Derivatives(clock, seed, derivatives, parameters, engine.next_id, quiet=quiet)
            self.derivatives.gateway.elsewhere = engine.books
            self._gateway.elsewhere = self.derivatives.engine.books
        self._await_midnight()

    @cached_property
    def commodities(self) -> Commodities:
        """Built on first use, so that an exchange with no contracts pays nothing for it."""
        return Commodities(self._clock, self._seed, self._contracts, self._parameters.nutron)

    def connect(self, service: Service | FxService, now: datetime) -> Connection:
        """A service that is down gives a connection that is closed already."""
        self._clock.advance(now)
        if isinstance(service, FxService):
            if self.derivatives is None:
                raise LookupError("this exchange lists no derivatives")
            return self.derivatives.connect(service)
        match service:
            case Service.GATEWAY:
                return RealTimeSession(self._gateway)
            case Service.GATEWAY_RECOVERY:
                return RecoverySession(self._gateway)
            case Service.REPLAY:
                return ReplayChannel(self._feed)
            case Service.SNAPSHOTS:
                return SnapshotChannel(self._feed)
            case Service.NUTRON:
                return self.commodities.connect()
            case _:
                assert_never(service)

    def tick(self, now: datetime) -> None:
        self._clock.advance(now)

    def take_datagrams(self) -> list[tuple[Line | FxLine, bytes]]:
        return [
            *self._feed.publisher.take_datagrams(),
            *(self.derivatives.take_datagrams() if self.derivatives else ()),
        ]

    def shut_down(self, now: datetime) -> None:
        """Log each client out, as a gateway does before it stops (Native 4.6)."""
        self._clock.advance(now)
        self._gateway.log_everyone_out("Exchange stopping")
        self.commodities.shut_down()
        if self.derivatives:
            self.derivatives.gateway.log_everyone_out("Exchange stopping")

    def _announce(self, announcement: Announcement) -> None:
        self._feed.publisher.announce(announcement)
        self._gateway.announce(announcement)

    def _await_midnight(self) -> None:
        tomorrow = day_of(self._clock.now) + timedelta(days=1)
        self._clock.at(datetime.combine(tomorrow, time(), SAST), self._turn_the_day)

    def _turn_the_day(self) -> None:
        # Expiries come last, so that they are the new day's first reports and a client can recover them.
        self._gateway.log_everyone_out("End of day")
        self._feed.end_day()
        self._gateway.start_day()
        self._engine.start_day()
        if self._contracts:
            self.commodities.start_day()
        if self.derivatives:
            self.derivatives.turn_the_day()
        self._await_midnight()
