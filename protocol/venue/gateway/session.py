"""What both channels do alike: framing, Rejects, heartbeats and logging out (4.5, 4.6, 5.1, 5.2)."""

from abc import abstractmethod

from msgspec.structs import replace

from protocol.layout import MalformedError, Record
from protocol.native import admin, basic
from protocol.native.codes import RejectCode
from protocol.native.framing import Frames, Message, kind_of
from protocol.venue.clock import Clock
from protocol.venue.conduct import Conduct
from protocol.venue.connection import Connection
from protocol.venue.gateway import validation
from protocol.venue.gateway.validation import InvalidError, is_text

VERSIONS = (0, 1, 2)


class Session(Connection):
    takes: tuple[type[Record], ...]
    """What a client may send on this channel."""

    def __init__(self, clock: Clock, conduct: Conduct, heartbeat: float) -> None:
        super().__init__(clock)
        self.logged_on = False
        self._conduct = conduct
        self._heartbeat = heartbeat
        self._frames = Frames()
        self._version = 2
        self._logon_unread = False
        self._opened = self._last_heard = self._last_sent = clock.now
        clock.after(heartbeat, self._watch)

    def take_output(self) -> bytes:
        self._logon_unread = False
        return super().take_output()

    def send(self, message: Message) -> None:
        if self._version == 1 and isinstance(message, basic.ExecutionReport):
            message = replace(message, type_of_trade=None)
        if not self.closed:
            self._output.append(message.encode())
            self._last_sent = self._clock.now

    def log_out(self, reason: str) -> None:
        if self.logged_on:
            self.send(admin.Logout(reason=reason))
        self.hang_up()

    @abstractmethod
    def _log_on(self, logon: admin.Logon) -> None: ...

    @abstractmethod
    def _serve(self, request: Record) -> None: ...

    @abstractmethod
    def _patience(self) -> float:
        """Seconds until the server gives up on the client."""

    def _admit(self) -> None:
        """Raises InvalidError for a message that is not to be looked at."""

    def _check(self, message: Record) -> None:
        validation.check(message)

    def _accept(self, logon: admin.Logon, response: admin.LogonResponse) -> None:
        self.logged_on = self._logon_unread = True
        self._version = logon.protocol_version
        self.send(response)

    def _turn_away(self, code: int | None) -> None:
        """With no code, the client gets no answer."""
        self._conduct.failed_logons += 1
        if code is not None:
            self.send(admin.LogonResponse(reject_code=code))
        self.hang_up()

    def _read(self, data: bytes) -> None:
        try:
            for frame in self._frames.feed(data):
                self._last_heard = self._clock.now
                self._handle(frame)
                if self.closed:
                    return
        except MalformedError:
            # There is no telling where the next frame starts.
            self._conduct.malformed_messages += 1
            self.send(admin.Reject(reject_code=RejectCode.BAD_VALUE, reject_reason="Message Header"))
            self.hang_up()

    def _handle(self, frame: bytes) -> None:
        message = None
        try:
            message = validation.decode(frame, self.takes)
            self._check_turn(message)
            self._admit()
            self._check(message)
        except InvalidError as error:
            self._reject(error, chr(kind_of(frame)), getattr(message, "client_order_id", ""))
            return
        if isinstance(message, admin.Logon):
            self._log_on(message)
        elif isinstance(message, admin.Logout):
            self.log_out("User logout received")
        elif not isinstance(message, admin.Heartbeat):
            self._serve(message)

    def _check_turn(self, message: Record) -> None:
        if self._logon_unread:
            raise InvalidError(RejectCode.LOGON_IN_PROGRESS, "Logon is being processed")
        if isinstance(message, admin.Logon):
            if self.logged_on:
                raise InvalidError(RejectCode.BAD_VALUE, "Already logged on")
        elif not self.logged_on:
            raise InvalidError(RejectCode.NOT_LOGGED_ON, "Not logged on")

    def _reject(self, error: InvalidError, kind: str, client_order_id: str) -> None:
        if error.code is not RejectCode.THROTTLED:
            self._conduct.malformed_messages += 1
        self.send(
            admin.Reject(
                reject_code=error.code,
                reject_reason=error.field,
                message_type=kind if is_text(kind) else "",
                client_order_id=client_order_id if is_text(client_order_id) else "",
            )
        )

    def _watch(self) -> None:
        if self.closed:
            return
        patience = self._patience()
        if patience <= 0:
            self._time_out()
            return
        if self.logged_on and self._clock.since(self._last_sent) >= self._heartbeat:
            self.send(admin.Heartbeat())
        until_heartbeat = self._heartbeat - self._clock.since(self._last_sent)
        self._clock.after(min(patience, until_heartbeat if until_heartbeat > 0 else self._heartbeat), self._watch)

    def _time_out(self) -> None:
        self.hang_up()
