"""What the feed's connections share: the publisher, who is logged in, and what is left of their quotas."""

from collections import Counter
from collections.abc import Mapping

from protocol.venue.clock import Clock, Outage
from protocol.venue.conduct import Conduct
from protocol.venue.connection import Connection
from protocol.venue.feed.lines import GROUPS, Line
from protocol.venue.feed.publisher import Publisher
from protocol.venue.matching.engine import Engine
from protocol.venue.parameters import Parameters

RESTART_SECONDS = 6


class Quota:
    """How often each CompID may do something in a day."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._used: Counter[str] = Counter()

    def spend(self, comp_id: str) -> bool:
        self._used[comp_id] += 1
        return self._used[comp_id] <= self._limit

    def renew(self) -> None:
        self._used.clear()


class ChannelRules:
    """The replay channel's, or the recovery channel's."""

    def __init__(self, clock: Clock, logins: int, requests: int) -> None:
        self.logins = Quota(logins)
        self.requests = Quota(requests)
        self.refusing = Outage(clock)


class Feed:
    def __init__(
        self,
        clock: Clock,
        engine: Engine,
        parameters: Parameters,
        conduct: Conduct,
        groups: Mapping[Line, str] = GROUPS,
    ) -> None:
        self.clock = clock
        self.engine = engine
        self.parameters = parameters
        self.conduct = conduct
        self.group = groups[Line.A]
        """Of the replay and recovery channels. Feed B's serve only after an outage at the main site (3.2)."""
        self.publisher = Publisher(clock, engine, parameters, groups)
        self.replay = ChannelRules(clock, parameters.replay_logins, parameters.replay_requests)
        self.snapshots = ChannelRules(clock, parameters.snapshot_logins, parameters.snapshot_requests)
        self.connections: list[Connection] = []
        self.logged_in: set[str] = set()
        """A CompID is on one channel at a time (6.2)."""

    def restart(self) -> None:
        self.publisher.restart(RESTART_SECONDS)
        for connection in list(self.connections):
            connection.hang_up()

    def end_day(self) -> None:
        self.publisher.end_day()
        self.restart()
        for rules in (self.replay, self.snapshots):
            rules.logins.renew()
            rules.requests.renew()
