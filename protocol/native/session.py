"""One logon on a real-time or recovery channel: its handshake, heartbeats and logout (4.5, 4.6, 5.1, 5.2)."""

from collections import deque
from typing import NamedTuple

from protocol.channel import Channel
from protocol.layout import Catalogue, Record
from protocol.model.link import Address
from protocol.model.text import printable
from protocol.native import admin, basic, enhanced
from protocol.native.codes import RejectCode
from protocol.native.framing import Frames, kind_of


class Pulse(NamedTuple):
    interval: float
    dead_after: int


REAL_TIME = Pulse(3.0, 3)
RECOVERY = Pulse(5.0, 5)

_LOGOUT_WAIT = 1.0


class Session(Channel):
    def __init__(
        self, address: Address, logon: admin.Logon, pulse: Pulse, now: float, catalogue: Catalogue = basic.CATALOGUE
    ) -> None:
        super().__init__(address, now)
        self._catalogue = catalogue
        self.inbox: deque[tuple[Record, bytes]] = deque()
        """What has arrived for the owner, each with its frame."""
        self.response: admin.LogonResponse | None = None
        self.accepted_at: float | None = None
        self.round_trip: float | None = None
        self._logon = logon
        self._pulse = pulse
        self._frames = Frames()
        self._sent_at = now
        self._leaving_since: float | None = None

    @property
    def logged_on(self) -> bool:
        return self.accepted_at is not None and not self.closed and self._leaving_since is None

    def send(self, frame: bytes, now: float) -> None:
        self.outbox += frame
        self._sent_at = now

    def step(self, now: float) -> None:
        self.expect_within(self._pulse.interval * self._pulse.dead_after, now)
        if self._leaving_since is not None and now - self._leaving_since > _LOGOUT_WAIT:
            self.close()
        elif self.logged_on and now - self._sent_at >= self._pulse.interval - 0.5:
            self.send(admin.Heartbeat().encode(), now)

    def leave(self, now: float) -> None:
        if self.logged_on:
            self.send(admin.Logout().encode(), now)
            self._leaving_since = now
        elif self._leaving_since is None:
            self.close()

    def _greet(self, now: float) -> None:
        self.send(self._logon.encode(), now)

    def _read(self, data: bytes, now: float) -> None:
        for frame in self._frames.feed(data):
            match message := self._catalogue.decode(kind_of(frame), frame):
                case admin.LogonResponse() if self.response is None:
                    self.response = message
                    # Code 3 refuses only the new password (4.2).
                    if message.reject_code not in (0, RejectCode.NEW_PASSWORD_REFUSED):
                        self.close("the logon was refused")
                        return
                    self.accepted_at, self.round_trip = now, now - self._sent_at
                case admin.Reject() if self.response is None:
                    self.response = admin.LogonResponse(reject_code=message.reject_code or RejectCode.BAD_VALUE)
                    self.close("the logon was refused")
                    return
                case admin.Logout():
                    asked = self._leaving_since is not None
                    self.close("" if asked else f"the exchange logged us out: {printable(message.reason)}")
                    return
                case admin.Sequenced() | admin.Reject() | admin.SystemStatus() | enhanced.SecurityDefinitionResponse():
                    self.inbox.append((message, frame))
                case admin.MissedMessageRequestAck() | admin.TransmissionComplete():
                    self.inbox.append((message, frame))
