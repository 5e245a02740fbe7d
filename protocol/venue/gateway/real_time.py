"""A client's connection to the real-time channel (4)."""

from protocol.layout import Record
from protocol.native import admin
from protocol.native.codes import PartitionStatus, RejectCode
from protocol.native.framing import Message
from protocol.venue.gateway.member import Member
from protocol.venue.gateway.service import Gateway
from protocol.venue.gateway.session import VERSIONS, Session
from protocol.venue.gateway.validation import InvalidError
from protocol.venue.refusals import Refusal


class RealTimeSession(Session):
    def __init__(self, gateway: Gateway) -> None:
        super().__init__(gateway.clock, gateway.conduct, gateway.parameters.gateway_heartbeat)
        self.takes = (admin.Logon, admin.Logout, admin.Heartbeat, *gateway.handlers)
        self.silent = False
        """Half open: nothing passes either way, not even the news that the server has given up."""
        self._gateway = gateway
        self._member: Member | None = None
        self._backed_up = False
        gateway.real_time.append(self)
        if gateway.outage:
            self.hang_up()

    def send(self, message: Message) -> None:
        if not self.silent:
            super().send(message)

    def take_output(self) -> bytes:
        self._backed_up = False
        return super().take_output()

    def _read(self, data: bytes) -> None:
        if not self.silent:
            super()._read(data)

    def _log_on(self, logon: admin.Logon) -> None:
        member = self._gateway.members.get(logon.comp_id)
        if member is None:
            self._turn_away(None)
        elif code := member.objection_to(logon.password):
            self._turn_away(code)
        elif logon.protocol_version not in VERSIONS:
            self._turn_away(Refusal.UNSUPPORTED_VERSION)
        elif member.session:
            self._turn_away(RejectCode.TOO_MANY_LOGONS)
        else:
            self._welcome(member, logon)

    def _welcome(self, member: Member, logon: admin.Logon) -> None:
        self._member, member.session = member, self
        self._conduct.logons += 1
        refused = bool(logon.new_password) and not member.change_password(logon.new_password)
        code = RejectCode.NEW_PASSWORD_REFUSED if refused else 0
        self._accept(logon, admin.LogonResponse(reject_code=code, password_expiry=member.password_days))
        for partition in sorted(self._gateway.orders.suspended):
            self.send(admin.SystemStatus(partition_id=partition, status=PartitionStatus.SUSPENDED))

    def _admit(self) -> None:
        if self._member and not self._member.throttle.admit():
            self._conduct.throttle_breaches += 1
            raise InvalidError(RejectCode.THROTTLED, "Message rate exceeded")

    def _check(self, message: Record) -> None:
        self._gateway.check(message)

    def _reject(self, error: InvalidError, kind: str, client_order_id: str) -> None:
        super()._reject(error, kind, client_order_id)
        if error.code is RejectCode.THROTTLED and self._member and self._member.throttle.abused:
            self.log_out("Rate limit exceeded")

    def _serve(self, request: Record) -> None:
        if self._gateway.requests_to_swallow:
            self._gateway.requests_to_swallow -= 1
        elif self._member:
            self._gateway.serve(self._member, request)

    def _patience(self) -> float:
        parameters = self._gateway.parameters
        if not self.logged_on:
            return parameters.logon_timeout - self._clock.since(self._opened)
        return self._heartbeat * parameters.gateway_missed_heartbeats - self._clock.since(self._last_heard)

    def _watch(self) -> None:
        # One burst may pass the limit of 4.5. A client that has not read it by the next look is dropped.
        if self._backed_up:
            self.hang_up()
        self._backed_up = len(self._output) > self._gateway.parameters.waiting_messages
        super()._watch()

    def _time_out(self) -> None:
        if self.silent:
            self._log_off()
        else:
            self.hang_up()

    def _release(self) -> None:
        self._gateway.real_time.remove(self)
        self._log_off()

    def _log_off(self) -> None:
        if self._member and self._member.session is self:
            self._member.session = None
            for tidy_up in self._gateway.on_log_off:
                tidy_up(self._member)
