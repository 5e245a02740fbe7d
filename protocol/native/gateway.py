"""A Native gateway: stays logged on, recovers before it trades, and never sends a request twice."""

from collections.abc import Mapping
from typing import NamedTuple

from msgspec.structs import replace

from protocol.layout import MalformedError, Record
from protocol.model.events import Announcement, OrderReport, Recovered, Report, Request
from protocol.model.instrument import Instrument
from protocol.model.ledger import Ledger
from protocol.model.link import Address, LinkState, LinkStatus
from protocol.model.secret import Secret
from protocol.model.text import plural
from protocol.native import admin, codes, recovery
from protocol.native.codes import PartitionStatus, RejectCode
from protocol.native.dialects import BASIC, Dialect
from protocol.native.recovery import Recovery
from protocol.native.reports import to_report
from protocol.native.session import REAL_TIME, Session
from protocol.native.translate import Sender
from protocol.trading import OrderLink

REQUESTS_A_SECOND = 90
"""The exchange allows 100 messages (4.7). The rest is room for heartbeats, the logon and the logout."""

MOST_HELD = 100_000
"""Live reports that may wait for a recovery. Past this the link starts again, and recovers them instead."""

EXPIRY_WARNING_DAYS = 10
_PASSING_REFUSALS = (
    RejectCode.LOGON_IN_PROGRESS,
    RejectCode.TOO_MANY_LOGONS,
    RejectCode.PARTITION_SUSPENDED,
    RejectCode.SYSTEM_SUSPENDED,
)


class Site(NamedTuple):
    real_time: Address
    recovery: Address


class GatewayProfile(NamedTuple):
    primary: Site
    secondary: Site | None
    comp_id: str
    partitions: tuple[int, ...]
    sender: Sender
    reject_codes: Mapping[int, str]
    dialect: Dialect = BASIC


class Gateway(OrderLink):
    has_wide_cancels = True

    def __init__(self, name: str, profile: GatewayProfile, password: Secret, ledger: Ledger) -> None:
        super().__init__(name, ledger, REQUESTS_A_SECOND)
        self.profile = profile
        self._encoded: tuple[Request, bytes] | None = None
        self._dialect = profile.dialect
        self._site = profile.primary
        self._password = password
        self._password_proven = False
        self._password_days: int | None = None
        self._session: Session | None = None
        self._greeted = False
        self._recovery: Recovery | None = None
        self._recovered = False
        self._held: list[tuple[Report, bytes]] = []
        self._searching = Recovered(name)
        self._overdraw = False

    @property
    def logged_on(self) -> bool:
        return self._session is not None and self._session.logged_on

    @property
    def ready(self) -> bool:
        return self.logged_on and self._recovered and not self._leaving

    @property
    def has_left(self) -> bool:
        return self._leaving and self._session is None

    @property
    def cancels_on_disconnect(self) -> bool:
        return self.profile.sender.cancel_on_disconnect

    @property
    def has_secondary(self) -> bool:
        return self.profile.secondary is not None

    def offer(self, instrument: Instrument) -> Instrument:
        dialect = self._dialect
        return replace(
            instrument,
            order_types=dialect.order_types,
            times_in_force=dialect.times_in_force,
            takes_quotes=dialect.takes_quotes,
        )

    def check_account(self, account: str) -> None:
        self._dialect.check_account(account)

    def encode(self, request: Request) -> bytes:
        """An order is encoded when it is staged, to see that it fits, and Enter need not wait for that again."""
        if self._encoded is None or self._encoded[0] != request:
            self._encoded = (request, self._dialect.to_message(request, self.profile.sender).encode())
        return self._encoded[1]

    def step(self, now: float) -> None:
        session = self._session
        if session is None:
            if now >= self._retry.until and not self._stopped and not self._leaving:
                self._session = Session(self._site.real_time, self._logon(), REAL_TIME, now, self._dialect.catalogue)
                self.dials.append(self._session)
            return
        if session.response and session.accepted_at is not None and not self._greeted:
            self._welcome(session, session.response, now)
        while session.inbox:
            self._read_live(*session.inbox.popleft(), now)
        session.step(now)
        if session.closed:
            self._lose(session, now)
            return
        self._doubt_the_silent(now)
        self._recover(now)
        self._flush(now)
        if self._leaving and not len(self._outbox):
            session.leave(now)

    def reconnect(self, now: float, *, secondary: bool = False) -> None:
        self._site = self.profile.secondary if secondary and self.profile.secondary else self.profile.primary
        if self._session:
            self._session.close("the dealer asked to reconnect")
            self.step(now)
        self._stopped, self._overdraw = False, True
        self._retry.reset()

    def distrust(self, reason: str) -> None:
        if self._session and self._session.accepted_at is not None:
            self._session.close(reason)

    def leave(self, now: float) -> None:
        super().leave(now)
        if self._session and not self._session.logged_on:
            self._session.leave(now)

    def _logon(self) -> admin.Logon:
        return admin.Logon(comp_id=self.profile.comp_id, password=self._password, new_password=Secret())

    def _welcome(self, session: Session, response: admin.LogonResponse, now: float) -> None:
        self._begin_session(now)
        self._greeted = self._password_proven = True
        self._round_trip = session.round_trip
        self.note(f"Logged on to {session.address} as {self.profile.comp_id}.")
        days = response.password_expiry if response.password_expiry >= 0 else None
        if days is not None and days <= EXPIRY_WARNING_DAYS and days != self._password_days:
            self.note(
                f"The password expires in {plural(days, 'day')}, and then only the exchange can reset it. "
                f"Run: highveld password {self.name} --change",
                urgent=True,
            )
        self._password_days = days

    def _marks(self) -> dict[int, int]:
        return dict.fromkeys(self.profile.partitions, 0) | self.ledger.marks(self.name)

    def _translate(self, message: Record, frame: bytes, now: float) -> Report | None:
        try:
            report = to_report(message, self.name, self.profile.reject_codes)
        except MalformedError as error:
            self.note(f"Cannot read a report, so check the blotter with the exchange: {error}.", urgent=True)
            self.events[-1] = (self.events[-1][0], frame)
            return None
        is_partial = isinstance(report, OrderReport) and not self._outbox.completes_an_answer(report)
        if report and not isinstance(report, Announcement) and not is_partial:
            self.answered(report.client_id, now)
        return report

    def _read_live(self, message: Record, frame: bytes, now: float) -> None:
        if isinstance(message, admin.SystemStatus):
            self._partition_status(message)
        elif report := self._translate(message, frame, now):
            if self._recovered or not report.partition:
                self.events.append((report, frame))
            elif len(self._held) < MOST_HELD:
                self._held.append((report, frame))
            else:
                self.distrust("too many reports are waiting for the recovery")

    def _partition_status(self, message: admin.SystemStatus) -> None:
        partition = message.partition_id
        if message.status == PartitionStatus.SUSPENDED:
            self.suspended.add(partition)
            self.note(f"Partition {partition} is suspended. Orders resting there may still be live.", urgent=True)
        elif message.status == PartitionStatus.RESUMED and partition in self.suspended:
            self.suspended.discard(partition)
            self.search_wanted = True
            self.note(f"Partition {partition} has resumed.", urgent=True)

    def _read_recovered(self, message: Record, frame: bytes, now: float) -> None:
        if report := self._translate(message, frame, now):
            self.events.append((report, frame))

    def _recover(self, now: float) -> None:
        if self._recovery is None:
            suspicions = self.ledger.suspicions[self.name]
            # Half the day's requests are kept for logons, without which nothing can be traded.
            can_spare = not self._recovered or self.spent(recovery.QUOTA) < recovery.REQUESTS_A_DAY // 2
            if not (self.search_wanted or self.ledger.is_suspect(self.name)) or not can_spare:
                return
            if not self.logged_on or self._leaving:
                return
            self.search_wanted, self._searching = False, Recovered(self.name, suspicions)
            marks = dict.fromkeys(self.profile.partitions, 0) | self.ledger.whole_until(self.name)
            self._recovery = Recovery(
                self,
                self._site.recovery,
                self._logon(),
                marks,
                self._read_recovered,
                catalogue=self._dialect.catalogue,
                overdraw=self._overdraw,
            )
        self._recovery.step(now)
        if self._recovery.done:
            self._recovery, self._overdraw = None, False
            self.events += self._held
            self._held, self._recovered = [], True
            if not self.search_wanted:
                self.events.append((self._searching, b""))

    def _write(self, frame: bytes, now: float) -> None:
        assert self._session is not None
        self._session.send(frame, now)

    def _lose(self, session: Session, now: float) -> None:
        if self._recovery:
            self._recovery.abandon(now)
        self._end_session(session, session.accepted_at, now)
        self._session = self._recovery = None
        self._greeted = self._recovered = False
        # The next recovery brings these again, in their order.
        self._held.clear()

    def _explain_failed_logon(self) -> tuple[str, bool]:
        session = self._session
        assert session is not None
        advice = "so it is not tried again: check `comp_id` and the password"
        if session.response is None:
            if self._password_proven:
                return f"the logon got no answer: {session.problem}", False
            if session.garbled:
                return f"{session.problem}. It may not be a Native gateway: check `address`", True
            return f"the logon got no answer ({session.problem}). A wrong password does that, {advice}", True
        code = session.response.reject_code
        refusal = f"the logon was refused: {codes.in_words(code, self.profile.reject_codes)}"
        if self._password_proven and code in _PASSING_REFUSALS:
            return refusal, False
        return f"{refusal}, {advice}. Only the exchange can reset one that has expired", True

    def status(self) -> LinkStatus:
        problem = self._recovery.problem if self._recovery else self._problem
        if self._stopped or (self._recovery and self._recovery.stopped and not self._recovered):
            state, summary = LinkState.STOPPED, "stopped"
        elif not self.ready:
            state = LinkState.RECOVERING if self.logged_on else LinkState.CONNECTING
            summary = state.value
        else:
            state, summary = LinkState.READY, "suspended" if self.suspended else self._round_trip_in_ms
            if self.suspended:
                problem = f"partition {min(self.suspended)} is suspended"
        site = "primary" if self._site is self.profile.primary else "secondary"
        marks = ", ".join(f"{partition} at {mark}" for partition, mark in sorted(self._marks().items()))
        facts = (
            ("address", f"{self._site.real_time} ({site}), as {self.profile.comp_id}"),
            ("round trip", self._round_trip_in_ms),
            ("partitions", marks),
            ("queued", str(len(self._outbox))),
            ("recovery quota", f"{self.spent(recovery.QUOTA)} requests of {recovery.REQUESTS_A_DAY}"),
            ("password", "" if self._password_days is None else f"{plural(self._password_days, 'day')} left"),
        )
        return LinkStatus(self.name, False, state, summary, problem, facts)
