"""A client's connection to the recovery channel (5)."""

from bisect import bisect_left
from operator import attrgetter

from protocol.layout import Record
from protocol.native import admin
from protocol.native.codes import RecoveryStatus, RejectCode
from protocol.venue.gateway.member import Member
from protocol.venue.gateway.service import Gateway
from protocol.venue.gateway.session import VERSIONS, Session
from protocol.venue.refusals import Refusal


class RecoverySession(Session):
    takes = (admin.Logon, admin.Logout, admin.Heartbeat, admin.MissedMessageRequest)

    def __init__(self, gateway: Gateway) -> None:
        super().__init__(gateway.clock, gateway.conduct, gateway.parameters.recovery_heartbeat)
        self._gateway = gateway
        self._member: Member | None = None
        self._idle_since = gateway.clock.now
        gateway.recovering.append(self)
        if gateway.outage:
            self.hang_up()

    def _log_on(self, logon: admin.Logon) -> None:
        member = self._gateway.members.get(logon.comp_id)
        if member is None:
            self._turn_away(None)
        elif code := member.objection_to(logon.password):
            self._turn_away(code)
        elif logon.protocol_version not in VERSIONS:
            self._turn_away(Refusal.UNSUPPORTED_VERSION)
        elif member.session is None:
            self._turn_away(RejectCode.NO_REAL_TIME_LOGON)
        else:
            self._member = member
            self._conduct.recovery_logons += 1
            self._accept(logon, admin.LogonResponse(password_expiry=member.password_days))

    def _serve(self, request: Record) -> None:
        self._conduct.recovery_requests += 1
        # A request made before the last one is complete is ignored (5.3).
        if isinstance(request, admin.MissedMessageRequest) and self._member and not self._unread_answers:
            self._unread_answers += 1
            self._idle_since = self._clock.now
            self._answer(self._member, request)

    def _answer(self, member: Member, request: admin.MissedMessageRequest) -> None:
        member.recovery_requests += 1
        status = self._status_of(member, request)
        self.send(admin.MissedMessageRequestAck(status=status))
        if status is not RecoveryStatus.OK:
            return
        kept = member.messages[request.partition_id]
        start = bisect_left(kept, request.sequence_number, key=attrgetter("sequence_number"))
        end = start + self._gateway.parameters.recovery_page
        for message in kept[start:end]:
            self.send(message)
        more = end < len(kept)
        self.send(admin.TransmissionComplete(status=RecoveryStatus.LIMIT_REACHED if more else RecoveryStatus.OK))

    def _status_of(self, member: Member, request: admin.MissedMessageRequest) -> RecoveryStatus:
        if member.recovery_requests > self._gateway.parameters.recovery_requests:
            return RecoveryStatus.LIMIT_REACHED
        if request.partition_id not in member.messages:
            return RecoveryStatus.INVALID_PARTITION
        return RecoveryStatus.UNAVAILABLE if self._gateway.recovery_outage else RecoveryStatus.OK

    def _patience(self) -> float:
        parameters = self._gateway.parameters
        if self.logged_on and self._gateway.recovery_outage:
            # A client that waits to be told of the service's return is not idle (5.6).
            self._idle_since = self._clock.now
        return min(
            parameters.recovery_idle - self._clock.since(self._idle_since),
            self._heartbeat * parameters.recovery_missed_heartbeats - self._clock.since(self._last_heard),
        )

    def _release(self) -> None:
        self._gateway.recovering.remove(self)
