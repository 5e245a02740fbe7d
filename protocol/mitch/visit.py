"""One visit to a replay or recovery channel: log in, run an errand, log out (7.1.1.1, 7.1.2.1)."""

from collections import deque
from collections.abc import Callable
from typing import Protocol

from protocol.channel import Channel
from protocol.layout import MalformedError, Record
from protocol.mitch import admin
from protocol.mitch.framing import UNIT_HEADER, Units, messages_in, pack_unit
from protocol.mitch.slices import Work, advance
from protocol.model.link import Address
from protocol.model.secret import Secret

INBOX_BYTES = 4 << 20
"""The most that is read ahead of the work. The server hangs up on a client that reads too slowly (7.1.1.5), but also
on one that says nothing for 5 s after an answer has been sent (7.1.2), so this must take less than that to work off."""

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
    answered: bool
    """The last unit of the answer to its request has been taken."""

    def next_request(self) -> Record | None: ...

    def take(self, sequence: int, unit: bytes) -> Work:
        """Take a unit of the answer. May raise RefusedError."""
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
        self.outstayed = False
        """The server hung up while we worked on an answer that had come whole, so the errand can go on from there."""
        self._group = group
        self._login = login
        self._spend = spend
        self._units = Units()
        self._inbox: deque[bytes] = deque()
        self._inbox_bytes = 0
        self._work: Work | None = None
        self._hung_up = ""

    @property
    def busy(self) -> bool:
        return self._work is not None and not self.closed

    @property
    def is_full(self) -> bool:
        return self._inbox_bytes >= INBOX_BYTES

    def step(self, now: float) -> None:
        if self.busy:
            self.heard_at = now
        self.expect_within(_SILENCE, now)

    def catch_up(self) -> None:
        """Do a slice of the work on what has been received."""
        work, self._work = self._work, None
        if work is None or self.closed:
            return
        try:
            if advance(work):
                self._work = work
            elif self._hung_up:
                self.close(self._hung_up)
        except MalformedError as error:
            self._close_as_garbled(error)
        except RefusedError as refusal:
            self.refused = True
            self.leave(f"{self.address} refused {refusal}")

    def lost(self, problem: str) -> None:
        """What came before that still counts."""
        if self.busy:
            self._hung_up = problem
        else:
            self.close(problem)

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
        self._inbox.append(data)
        self._inbox_bytes += len(data)
        if self._work is None:
            self._work = self._empty_inbox()
            self.catch_up()

    def _empty_inbox(self) -> Work:
        while self._inbox:
            self._inbox_bytes -= len(data := self._inbox.popleft())
            for unit in self._units.feed(data):
                if self.closed:
                    return
                if unit[2] and self.logged_in:
                    yield from self.errand.take(UNIT_HEADER.unpack_from(unit)[3], unit)
                    if self.errand.answered:
                        self._ask()
                elif unit[2]:
                    self._answer_to_login(next(messages_in(unit)))
                yield 1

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
        elif self._hung_up:
            self.outstayed = True
            self.close(self._hung_up)
        else:
            self._spend(f"{self.errand.quota} requests")
            self._send(request)
