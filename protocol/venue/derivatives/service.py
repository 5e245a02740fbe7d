"""The derivatives market as a whole: its engine, its Enhanced gateway and its own feed."""

from collections.abc import Callable, Sequence
from random import Random
from typing import assert_never

from msgspec.structs import replace

from protocol.model.day import day_of
from protocol.venue.clock import Clock
from protocol.venue.conduct import Conduct
from protocol.venue.connection import Connection
from protocol.venue.derivatives.definitions import Definitions
from protocol.venue.derivatives.engine import DerivativesEngine
from protocol.venue.derivatives.entry import EnhancedEntry
from protocol.venue.derivatives.faults import DerivativesFaults
from protocol.venue.derivatives.listings import Product, contracts_of
from protocol.venue.derivatives.makers import Makers
from protocol.venue.feed.channels import ReplayChannel, SnapshotChannel
from protocol.venue.feed.lines import Line
from protocol.venue.feed.service import Feed
from protocol.venue.gateway.real_time import RealTimeSession
from protocol.venue.gateway.recovery import RecoverySession
from protocol.venue.gateway.service import Gateway
from protocol.venue.parameters import Parameters
from protocol.venue.places import FxLine, FxService
from protocol.venue.rfq.service import Rfqs
from protocol.venue.truth import Truth


class EnhancedGateway(Gateway):
    orders: EnhancedEntry


class Derivatives:
    def __init__(
        self,
        clock: Clock,
        seed: int,
        products: Sequence[Product],
        parameters: Parameters,
        next_id: Callable[[], int],
        *,
        quiet: bool,
    ) -> None:
        """Ids come from the shares' source, since they are unique across markets (Native 3.16)."""
        self.clock, self.seed, self.quiet = clock, seed, quiet
        parameters = replace(parameters, gateway_users=parameters.fx_gateway_users, feed_users=parameters.fx_feed_users)
        random, conduct = Random(f"derivatives {seed}"), Conduct()
        contracts = [contract for product in products for contract in contracts_of(product, day_of(clock.now))]
        engine = self.engine = DerivativesEngine(clock, contracts, next_id)
        self.feed = Feed(clock, engine, parameters, conduct, {line: FxLine[line.name].group for line in Line})
        self.gateway = EnhancedGateway(clock, engine, parameters, conduct, Random(random.random()), EnhancedEntry)
        self.makers = Makers(clock, engine, random)
        self.truth = Truth(engine, self.gateway, self.feed.publisher)
        definitions = Definitions(self.gateway, engine, products)
        self.faults = DerivativesFaults(engine, self.gateway, self.feed, self.makers, definitions)
        self.rfqs = Rfqs(self)
        self.makers.open()
        if not quiet:
            self.makers.carry_on()

    def connect(self, service: FxService) -> Connection:
        match service:
            case FxService.GATEWAY:
                return RealTimeSession(self.gateway)
            case FxService.GATEWAY_RECOVERY:
                return RecoverySession(self.gateway)
            case FxService.REPLAY:
                return ReplayChannel(self.feed)
            case FxService.SNAPSHOTS:
                return SnapshotChannel(self.feed)
            case _:
                assert_never(service)

    def take_datagrams(self) -> list[tuple[FxLine, bytes]]:
        return [(FxLine[line.name], datagram) for line, datagram in self.feed.publisher.take_datagrams()]

    def turn_the_day(self) -> None:
        self.gateway.log_everyone_out("End of day")
        self.feed.end_day()
        self.gateway.start_day()
        self.engine.start_day()
