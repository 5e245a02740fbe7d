"""Logs on to a gateway once, and out again. It asks for no recovery or download, so it spends no quota."""

import socket
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from protocol.model.secret import Secret
from protocol.model.text import plural
from protocol.native import codes as native_codes
from protocol.native import session as native
from protocol.native.gateway import EXPIRY_WARNING_DAYS
from protocol.nutron import codes as nutron_codes
from protocol.nutron import session as nutron
from protocol.nutron.outputs import Notice
from workstation import wiring
from workstation.clock import Clock
from workstation.config import GatewaySection, NativeSection
from workstation.doctor import reach
from workstation.doctor.clocks import Timekeeper
from workstation.doctor.verdict import Verdict, failure, ok, warning

ANSWER_WAIT = 3.0
_POLL = 0.05
_BEWARE = "Mend that before you try again: repeated failures lock the logon."


class Attempt(NamedTuple):
    name: str
    section: GatewaySection
    password: Secret

    @property
    def subject(self) -> str:
        return f"gateways.{self.name}"


def log_on_in_turn(attempts: list[Attempt], timekeeper: Timekeeper) -> list[Verdict]:
    """These are one dealer's, so a password that fails on one market is not tried on the next."""
    verdicts, failed = [], list[str]()
    for attempt in attempts:
        subject, address = attempt.subject, attempt.section.address
        if attempt.password.reveal() in failed:
            verdicts += reach.knock(subject, address, "No logon was tried, as this password has just failed.")
            continue
        try:
            with reach.connect(address) as connection:
                session = wiring.bare_session(attempt.section, attempt.password, timekeeper.clock)
                _converse(session, connection, attempt, timekeeper)
        except reach.UnreachableError as error:
            verdicts.append(failure(subject, str(error)))
            continue
        if session.accepted_at is None:
            failed.append(attempt.password.reveal())
            verdicts.append(failure(subject, f"{address} takes a connection, but {_why_not(session, attempt)}"))
        else:
            took = f"{(session.round_trip or 0) * 1000:.1f} ms"
            verdicts.append(ok(subject, f"Logged on to {address} as {attempt.section.logon} in {took}, and out again."))
            advice = f"Run: highveld password {attempt.name} --change"
            verdicts += [warning(f"{subject} password", f"{text}. {advice}") for text in _expiry(session)]
    return verdicts


def _converse(
    session: native.Session | nutron.Session, connection: socket.socket, attempt: Attempt, timekeeper: Timekeeper
) -> None:
    clock = timekeeper.clock
    deadline = clock.monotonic() + ANSWER_WAIT
    connection.settimeout(_POLL)
    session.opened(clock.monotonic())
    while not session.closed:
        _carry(session, connection, clock)
        now = clock.monotonic()
        if session.logged_on:
            if isinstance(session, nutron.Session) and session.their_time:
                timekeeper.hear(attempt.subject, session.their_time)
            session.leave(now)
        elif isinstance(session, nutron.Session) and session.refusal:
            session.close("the logon was refused")
        elif session.accepted_at is None and now > deadline:
            session.close(f"nothing came in {ANSWER_WAIT:.0f} s")
        session.step(now)


def _carry(session: native.Session | nutron.Session, connection: socket.socket, clock: Clock) -> None:
    try:
        if session.outbox:
            del session.outbox[: connection.send(session.outbox)]
        data = connection.recv(1 << 16)
    except TimeoutError:
        return
    except OSError:
        data = b""
    if data:
        session.received(data, clock.monotonic())
    else:
        session.lost("it closed the connection")


def _why_not(session: native.Session | nutron.Session, attempt: Attempt) -> str:
    section = attempt.section
    check = f"Check [{attempt.subject}] and the password, and that nobody else is logged on as {section.logon}."
    if isinstance(session, native.Session) and session.response:
        words = native_codes.in_words(session.response.reject_code, _glossary(section))
        return f"the logon was refused: {words}. {check} {_BEWARE}"
    if isinstance(session, nutron.Session) and session.refusal:
        words = nutron_codes.in_words(session.refusal.number, session.refusal.text)
        return f"the logon was refused: {words}. {check} {_BEWARE}"
    if session.garbled or (isinstance(session, nutron.Session) and session.session_key is None):
        return f"it may not be a {section.protocol} gateway: {session.problem}. Check `address` and `protocol`."
    return f"the logon got no answer ({session.problem}). A wrong password does that. {check} {_BEWARE}"


def _glossary(section: GatewaySection) -> Mapping[int, str]:
    codes = section.reject_codes if isinstance(section, NativeSection) else None
    return {int(code): words for code, words in (codes or {}).items()}


def _expiry(session: native.Session | nutron.Session) -> Iterator[str]:
    if isinstance(session, native.Session):
        if session.response and 0 <= (days := session.response.password_expiry) <= EXPIRY_WARNING_DAYS:
            yield f"It expires in {plural(days, 'day')}, and then only the exchange can reset it"
        return
    for arrival in session.inbox.turn(float("inf")):
        match arrival.message:
            case Notice(is_error=False, number=nutron_codes.Information.PASSWORD_EXPIRING, text=text):
                yield text.rstrip(". ")
