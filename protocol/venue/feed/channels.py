"""A client's connection to the replay channel (7.1.1) or the recovery channel (7.1.2)."""

from abc import abstractmethod

from protocol.layout import MalformedError, Record
from protocol.mitch import admin
from protocol.mitch.framing import Message, Units, messages_in, pack_unit
from protocol.mitch.messages import CATALOGUE
from protocol.venue.connection import Connection
from protocol.venue.feed import snapshots
from protocol.venue.feed.lines import batches
from protocol.venue.feed.service import ChannelRules, Feed
from protocol.venue.parameters import Credentials

_LOGIN_LIMIT_REACHED = "b"
_UNAVAILABLE = "U"
_TOO_MANY_QUEUED = "c"
_UNSUPPORTED = "d"
_FAILED = "e"


class _Channel(Connection):
    def __init__(self, feed: Feed, rules: ChannelRules) -> None:
        super().__init__(feed.clock)
        self._feed = feed
        self._rules = rules
        self._units = Units()
        self._comp_id = ""
        self._idle_since = feed.clock.now
        feed.connections.append(self)
        if feed.publisher.down:
            self.hang_up()
        self._watch()

    @abstractmethod
    def _count_login(self) -> None: ...

    @abstractmethod
    def _serve(self, request: Record | None) -> None: ...

    def _read(self, data: bytes) -> None:
        try:
            for unit in self._units.feed(data):
                for message in messages_in(unit):
                    if not self.closed:
                        self._handle(CATALOGUE.decode(message[2], message))
        except MalformedError:
            self._feed.conduct.malformed_messages += 1
            self.hang_up()

    def _handle(self, message: Record | None) -> None:
        self._idle_since = self._clock.now
        if not self._comp_id and isinstance(message, admin.LoginRequest):
            self._log_in(message)
        elif not self._comp_id or isinstance(message, admin.LogoutRequest):
            self.hang_up()
        else:
            self._unread_answers += 1
            self._serve(message)

    def _log_in(self, request: admin.LoginRequest) -> None:
        feed, comp_id = self._feed, request.username
        self._count_login()
        if Credentials(comp_id, request.password) in feed.parameters.feed_users and comp_id not in feed.logged_in:
            if self._rules.logins.spend(comp_id):
                self._comp_id = comp_id
                feed.logged_in.add(comp_id)
                self._send(admin.LoginResponse(status=admin.ACCEPTED))
                return
            self._send(admin.LoginResponse(status=_LOGIN_LIMIT_REACHED))
        feed.conduct.failed_logons += 1
        self.hang_up()

    def _objection(self, limit_reached: str) -> str:
        """Why no request can be served just now, if that is so. A refused request is spent all the same."""
        if not self._rules.requests.spend(self._comp_id):
            return limit_reached
        if self._unread_answers > self._feed.parameters.feed_queued_requests:
            return _TOO_MANY_QUEUED
        return _UNAVAILABLE if self._rules.refusing else ""

    def _send(self, message: Message) -> None:
        self._output.append(pack_unit([message.encode()], self._feed.group))

    def _watch(self) -> None:
        remaining = self._feed.parameters.feed_idle - self._clock.since(self._idle_since)
        if remaining <= 0:
            self.hang_up()
        elif not self.closed:
            self._clock.after(remaining, self._watch)

    def _release(self) -> None:
        self._feed.connections.remove(self)
        self._feed.logged_in.discard(self._comp_id)


class ReplayChannel(_Channel):
    def __init__(self, feed: Feed) -> None:
        super().__init__(feed, feed.replay)

    def _count_login(self) -> None:
        self._feed.conduct.replay_logins += 1

    def _serve(self, request: Record | None) -> None:
        if not isinstance(request, admin.ReplayRequest):
            self._respond(_FAILED if isinstance(request, admin.LoginRequest) else _UNSUPPORTED)
            return
        self._feed.conduct.replay_requests += 1
        if status := self._objection(limit_reached="D"):
            self._respond(status)
        elif request.market_data_group != self._feed.group:
            self._respond("I")
        elif (cached := self._feed.publisher.replay(request.first_message, request.count)) is None:
            self._respond("O")
        else:
            sequence = request.first_message
            self._respond(admin.ACCEPTED, sequence, request.count)
            for batch in batches(cached):
                self._output.append(pack_unit(batch, self._feed.group, sequence))
                sequence += len(batch)

    def _respond(self, status: str, first: int = 0, count: int = 0) -> None:
        self._send(
            admin.ReplayResponse(market_data_group=self._feed.group, first_message=first, count=count, status=status)
        )


class SnapshotChannel(_Channel):
    def __init__(self, feed: Feed) -> None:
        super().__init__(feed, feed.snapshots)

    def _count_login(self) -> None:
        self._feed.conduct.snapshot_logins += 1

    def _serve(self, request: Record | None) -> None:
        feed = self._feed
        if not isinstance(request, admin.SnapshotRequest):
            status = _FAILED if isinstance(request, admin.LoginRequest) else _UNSUPPORTED
            self._send(admin.SnapshotResponse(status=status, snapshot_type=0))
            return
        feed.conduct.snapshot_requests += 1
        if status := self._objection(limit_reached="b"):
            self._send(snapshots.refusal(request, status))
            return
        for part in snapshots.Snapshot(request, feed.engine, feed.publisher, self._clock.now).answer():
            if isinstance(part, list):
                encoded = [message.encode() for message in part]
                self._output += [pack_unit(batch, self._feed.group) for batch in batches(encoded)]
            else:
                self._send(part)
