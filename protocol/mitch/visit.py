"""One visit to a replay or recovery channel: log in, run an errand, log out (7.1.1.1, 7.1.2.1)."""

from collections.abc import Callable
from typing import Protocol

from protocol.channel import Channel
from protocol.layout import Record
from protocol.mitch import admin
from protocol.mitch.framing import UNIT_HEADER, Units, messages_in, pack_unit
from protocol.model.link import Address
from protocol.model.secret import Secret

_SILENCE = 10.0
_LOGIN_REFUSALS = {
    "a": "the CompID is inactive or locked; ask the exchange to unlock it",
    "b": "today's logins are spent; ask the exchange to reset the count",
    "c": "the service is unavailable",
    "d": "it has too many logins",
}


class Login:
    """A CompID. It may be logged in to one channel at a time (6.2), so feeds that share it take turns."""

    def __init__(self, comp_id: str, password: Secret) -> None:
        self.comp_id = comp_id
        self.password = password
        self.proven = False
        self.refusal = ""
        """Why it must not be tried again."""
        self.visit: Visit | None = None


class RefusedError(Exception):
    """The server will not do what an errand asks."""


class Errand(Protocol):
    quota: str

    def next_request(self) -> Record | None: ...

    def take(self, sequence: int, unit: bytes) -> bool:
        """Take a unit of the answer, and say whether that was the last. May raise RefusedError."""
        ...


class Visit(Channel):
    def __init__(
        self,
        address: Address,
        group: str,
        login: Login,
        errand: Errand,
        spend: Callable[[str], None],
        now: float,
    ) -> None:
        super().__init__(address, now)
        self.errand = errand
        self.logged_in = False
        self.answered = False
        self.refused = False
        self.done = False
        self._group = group
        self._login = login
        self._spend = spend
        self._units = Units()

    def step(self, now: float) -> None:
        self.expect_within(_SILENCE, now)

    def leave(self, problem: str = "") -> None:
        if self.logged_in and not self.closed:
            self._send(admin.LogoutRequest())
        self.close(problem)

    def _greet(self, now: float) -> None:
        self._spend(f"{self.errand.quota} logins")
        self._send(admin.LoginRequest(username=self._login.comp_id, password=self._login.password))

    def _send(self, message: Record) -> None:
        self.outbox += pack_unit([message.encode()], self._group)

    def _read(self, data: bytes, now: float) -> None:
        for unit in self._units.feed(data):
            if self.closed:
                return
            if not unit[2]:
                continue
            if not self.logged_in:
                self._answer_to_login(next(messages_in(unit)))
                continue
            try:
                if self.errand.take(UNIT_HEADER.unpack_from(unit)[3], unit):
                    self._ask()
            except RefusedError as refusal:
                self.refused = True
                self.leave(f"{self.address} refused {refusal}")

    def _answer_to_login(self, raw: bytes) -> None:
        if raw[2] != admin.LoginResponse.kind:
            return
        status = admin.LoginResponse.decode(raw).status
        self.answered = status in (admin.ACCEPTED, "c", "d")
        if status == admin.ACCEPTED:
            self.logged_in = self._login.proven = True
            self._ask()
            return
        self.close(f"{self.address} refused the login: {_LOGIN_REFUSALS.get(status, 'it gave no reason')}")
        if status == "a":
            self._login.refusal = self.problem

    def _ask(self) -> None:
        request = self.errand.next_request()
        if request is None:
            self.done = True
            self.leave()
        else:
            self._spend(f"{self.errand.quota} requests")
            self._send(request)
