"""What the gateway's connections share, and what befalls all of them at once."""

from collections.abc import Callable, Container
from random import Random
from typing import Any

from protocol.layout import Record
from protocol.native import admin
from protocol.native.codes import PartitionStatus
from protocol.venue.announcement import Announcement
from protocol.venue.clock import Clock, Outage
from protocol.venue.conduct import Conduct
from protocol.venue.gateway import translation, validation
from protocol.venue.gateway.member import Member
from protocol.venue.gateway.orders import OrderEntry
from protocol.venue.gateway.post import Post
from protocol.venue.gateway.session import Session
from protocol.venue.matching.engine import Engine
from protocol.venue.parameters import PARTITIONS, Parameters


class Gateway:
    def __init__(
        self,
        clock: Clock,
        engine: Engine,
        parameters: Parameters,
        conduct: Conduct,
        random: Random,
        entry: Callable[[Clock, Any, dict[str, Member], Post, Conduct], OrderEntry],
    ) -> None:
        self.clock = clock
        self.parameters = parameters
        self.conduct = conduct
        self.members = {user.comp_id: Member(user, clock, parameters) for user in parameters.gateway_users}
        self.post = Post(random)
        self.orders = entry(clock, engine, self.members, self.post, conduct)
        self.handlers = self.orders.handlers()
        """What a client may ask for, and what carries it out."""
        self.checks = self.orders.checks()
        """Each raises InvalidError for a request that earns a Reject."""
        self.elsewhere: Container[int] = ()
        """The instruments of the other gateway (3.5)."""
        self.on_log_off: list[Callable[[Member], None]] = [self.orders.cancel_on_disconnect]
        self.on_new_day: list[Callable[[], None]] = [self.orders.start_day]
        self.real_time: list[Session] = []
        self.recovering: list[Session] = []
        self.outage = Outage(clock)
        self.recovery_outage = Outage(clock)
        self.requests_to_swallow = 0

    def check(self, message: Record) -> None:
        self.checks.get(type(message), validation.check)(message)
        validation.require(getattr(message, "security_id", 0) not in self.elsewhere, "Security ID")

    def serve(self, member: Member, request: Record) -> None:
        self.orders.note_ids(member, request)
        with self.post.answering(member):
            self.handlers[type(request)](member, request)

    def announce(self, announcement: Announcement) -> None:
        for member in self.members.values():
            self.post.send(member, translation.news(announcement, self.orders.partition))

    def cut(self) -> None:
        for session in (*self.real_time, *self.recovering):
            session.hang_up()

    def log_everyone_out(self, reason: str) -> None:
        """The server's own doing, so it cancels no orders (3.21)."""
        for member in self.members.values():
            member.session = None
        for session in (*self.real_time, *self.recovering):
            session.log_out(reason)

    def start_day(self) -> None:
        self.post.start_day()
        for member in self.members.values():
            member.start_day()
        for start in self.on_new_day:
            start()

    def suspend(self, partition: int) -> None:
        """4.9"""
        self.orders.suspended.add(partition)
        _tell(self.real_time, partition, PartitionStatus.SUSPENDED)

    def resume(self, partition: int) -> None:
        self.orders.suspended.discard(partition)
        _tell(self.real_time, partition, PartitionStatus.RESUMED)

    def interrupt_recovery(self, seconds: float) -> None:
        """5.6"""
        self.recovery_outage.begin(seconds)
        self.clock.after(seconds, self._resume_recovery)
        for partition in PARTITIONS:
            _tell(self.recovering, partition, PartitionStatus.RECOVERY_UNAVAILABLE)

    def _resume_recovery(self) -> None:
        if not self.recovery_outage:
            for partition in PARTITIONS:
                _tell(self.recovering, partition, PartitionStatus.RESUMED)


def _tell(sessions: list[Session], partition: int, status: PartitionStatus) -> None:
    for session in sessions:
        if session.logged_on:
            session.send(admin.SystemStatus(partition_id=partition, status=status))
