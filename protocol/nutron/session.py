"""One NUTRON connection: its challenge, logon, heartbeats and logout (5, 7.1)."""

from collections.abc import Callable
from datetime import datetime, time
from typing import NamedTuple

from msgspec.structs import replace

from protocol.channel import Channel
from protocol.layout import DoesNotFitError, MalformedError
from protocol.model.day import SAST
from protocol.model.link import Address
from protocol.model.secret import Secret
from protocol.nutron import catalogue
from protocol.nutron.body import Body
from protocol.nutron.cipher import logon_proof
from protocol.nutron.fields import Hidden
from protocol.nutron.framing import Frames, Header, frame, raw_frame, split
from protocol.nutron.inputs.session import ClientHeartbeat, Login, Logout
from protocol.nutron.outputs import Challenge, LoginReply, Notice, ServerHeartbeat
from protocol.nutron.unpacking import Arrival, Unpacking

HEARTBEAT = 45.0
LOGON_WAIT = 10.0

_OUR_HEARTBEAT = 15.0
"""Well inside the usual interval, as the exchange may have set a shorter one."""
_LOGOUT_WAIT = 1.0


class Identity(NamedTuple):
    market: int
    member: str
    dealer: str
    company_code: str
    version: str
    user: str
    domain: str
    view_all: bool = False
    cancel_on_disconnect: bool = False

    def framed(self, body: Body, user_number: int = 0) -> bytes:
        """The sequence number and the time are left for the session to stamp."""
        header = Header(
            user_code=self.member,
            user_dealer=self.dealer,
            user_number=user_number,
            market_number=self.market,
            member_code=self.member,
            dealer_code=self.dealer,
        )
        return frame(header, body)


class Session(Channel):
    def __init__(
        self, address: Address, identity: Identity, password: Secret, wall: Callable[[], datetime], now: float
    ) -> None:
        super().__init__(address, now)
        self.inbox = Unpacking()
        self.session_key: bytes | None = None
        self.reply: LoginReply | None = None
        self.refusal: Notice | None = None
        self.accepted_at: float | None = None
        self.round_trip: float | None = None
        self.their_time: time | None = None
        """By the exchange's clock, when it took the logon."""
        self.unknown_types: set[int] = set()
        self.skips = 0
        """How often the exchange's own count of what it has sent has jumped."""
        self.identity = identity
        self._password = password
        self._wall = wall
        self._frames = Frames()
        self._sent = 0
        self._heard = self._steadiness = 0
        self._sent_at = now
        self._leaving_since: float | None = None

    @property
    def logged_on(self) -> bool:
        return self.accepted_at is not None and not self.closed and self._leaving_since is None

    def say(self, body: Body, now: float, user_number: int = 0) -> None:
        self.send(self.identity.framed(body, user_number), now)

    def send(self, frames: bytes, now: float) -> None:
        at = self._wall().astimezone(SAST).time().replace(microsecond=0)
        for header, body in map(split, Frames().feed(frames)):
            self._sent += 1
            self.outbox += raw_frame(replace(header, sequence_number=self._sent, time=at), body)
        self._sent_at = now

    def step(self, now: float, patience: float = LOGON_WAIT) -> None:
        self.expect_within(patience, now)
        if self._leaving_since is not None and now - self._leaving_since > _LOGOUT_WAIT:
            self.close()
        elif self.logged_on and now - self._sent_at >= _OUR_HEARTBEAT:
            self.say(ClientHeartbeat(), now)

    def leave(self, now: float) -> None:
        if self.logged_on:
            self.say(Logout(), now)
            self._leaving_since = now
        elif self._leaving_since is None:
            self.close()

    def _greet(self, now: float) -> None:
        """The exchange speaks first."""

    def _read(self, data: bytes, now: float) -> None:
        for whole in self._frames.feed(data):
            header, body = split(whole)
            self._count(header.sequence_number)
            layout = catalogue.OUTPUTS.get(header.message_type)
            if layout is None:
                self.unknown_types.add(header.message_type)
            else:
                self._hear(Arrival(header, layout.decode(body), whole), now)

    def _count(self, number: int) -> None:
        """The document promises little of this number, so a jump counts only where it has mostly gone by ones."""
        step, self._heard = number - self._heard, number
        if step > 1 and self._steadiness > 0:
            self.skips += 1
            self.inbox.skipped()
        self._steadiness += 1 if step == 1 else -1

    def _hear(self, arrival: Arrival, now: float) -> None:
        match message := arrival.message:
            case Challenge() if self.session_key is None:
                self._log_on(bytes(message.session_key), now)
            case LoginReply() if self.reply is None and self.session_key is not None:
                self.reply, self.accepted_at, self.round_trip = message, now, now - self._sent_at
                self.their_time = arrival.header.time
            case Notice(is_error=True) if self.reply is None and self.refusal is None:
                self.refusal = message
            case Challenge() | LoginReply() | ServerHeartbeat():
                pass
            case _:
                self.inbox.add(arrival, now)

    def _log_on(self, session_key: bytes, now: float) -> None:
        who = self.identity
        try:
            proof = logon_proof(session_key, who.member, who.dealer, self._password)
        except DoesNotFitError as error:
            raise MalformedError(f"its session key cannot be used, as {error}") from None
        self.session_key = session_key
        login = Login(
            company_code=who.company_code,
            version=who.version,
            view_all_dealer_data=who.view_all,
            delete_orders_on_lost_connection=who.cancel_on_disconnect,
            encrypted_password=Hidden(proof),
            user_name=who.user,
            domain=who.domain,
        )
        self.say(login, now)
