"""One CompID: its password, its throttle, its session and the day's messages for it."""

from collections import deque
from datetime import datetime, timedelta

from protocol.model.day import day_of
from protocol.model.secret import Secret
from protocol.native.admin import Sequenced
from protocol.native.codes import RejectCode
from protocol.venue.clock import Clock
from protocol.venue.gateway.session import Session
from protocol.venue.parameters import PARTITIONS, Credentials, Parameters
from protocol.venue.refusals import Refusal

_SHORTEST_PASSWORD = 8


class Throttle:
    """4.7. Any second counts, not only those of the clock, and each refused message is one breach."""

    def __init__(self, clock: Clock, parameters: Parameters) -> None:
        self._clock = clock
        self._parameters = parameters
        self._admitted: deque[datetime] = deque(maxlen=parameters.messages_a_second)
        self._breaches: deque[datetime] = deque(maxlen=parameters.breaches_allowed + 1)

    def admit(self) -> bool:
        admitted = len(self._admitted) < self._parameters.messages_a_second or (
            self._clock.since(self._admitted[0]) >= 1
        )
        (self._admitted if admitted else self._breaches).append(self._clock.now)
        return admitted

    @property
    def abused(self) -> bool:
        return (
            len(self._breaches) > self._parameters.breaches_allowed
            and self._clock.since(self._breaches[0]) <= self._parameters.breach_period
        )


class Member:
    def __init__(self, credentials: Credentials, clock: Clock, parameters: Parameters) -> None:
        self.comp_id = credentials.comp_id
        self.session: Session | None = None
        """On the real-time channel."""
        self.throttle = Throttle(clock, parameters)
        self.messages: dict[int, list[Sequenced]] = {partition: [] for partition in PARTITIONS}
        self.recovery_requests = 0
        self._clock = clock
        self._parameters = parameters
        self._password = credentials.password
        self._failures = 0
        self._expires = day_of(clock.now) + timedelta(days=parameters.password_days)

    @property
    def password_days(self) -> int:
        return (self._expires - day_of(self._clock.now)).days

    def set_password_days(self, days: int) -> None:
        """As the exchange does on request. It also lifts a lock."""
        self._expires = day_of(self._clock.now) + timedelta(days=days)
        self._failures = 0

    def objection_to(self, password: Secret) -> int | None:
        """The code with which a logon is refused, if it is."""
        if self._failures >= self._parameters.failures_before_lock:
            return Refusal.COMP_ID_LOCKED
        if password != self._password:
            self._failures += 1
            return RejectCode.BAD_CREDENTIALS
        self._failures = 0
        return Refusal.PASSWORD_EXPIRED if self.password_days <= 0 else None

    def change_password(self, password: Secret) -> bool:
        """It must be new, and have eight characters with a letter and a digit among them."""
        text = password.reveal()
        mixed = any(map(str.isalpha, text)) and any(map(str.isdigit, text))
        if password == self._password or len(text) < _SHORTEST_PASSWORD or not mixed:
            return False
        self._password = password
        self.set_password_days(self._parameters.password_days)
        return True

    def start_day(self) -> None:
        self.recovery_requests = 0
        for messages in self.messages.values():
            messages.clear()
