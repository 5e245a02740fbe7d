"""Who is let in, and how a password is changed (5.3, 7.1)."""

from datetime import timedelta

from protocol.model.secret import Secret
from protocol.nutron.cipher import new_password, proves_logon
from protocol.nutron.framing import Header
from protocol.nutron.inputs import session as inputs
from protocol.venue.clock import Clock
from protocol.venue.nutron.parameters import (
    CLEARER,
    COMPANY_CODE,
    DOMAIN,
    EQUITY_MARKET,
    GRAIN_MARKET,
    VERSION,
    Login,
    NutronParameters,
)
from protocol.venue.nutron.refusals import Refusal, RefusedError

_SHORTEST_PASSWORD = 8
_KINDS_OF_CHARACTER = 3


class User:
    def __init__(self, login: Login, clock: Clock, days: int) -> None:
        self.login = login
        self.password = login.password
        self._clock = clock
        self.expire_in(days)

    @property
    def days_left(self) -> int:
        return (self._expires - self._clock.now.date()).days

    def expire_in(self, days: int) -> None:
        self._expires = self._clock.now.date() + timedelta(days=days)


class Users:
    def __init__(self, clock: Clock, parameters: NutronParameters) -> None:
        logins = (CLEARER, *parameters.logins)
        self.by_dealer = {login.dealer: User(login, clock, parameters.password_days) for login in logins}
        self._parameters = parameters

    def admit(self, header: Header, logon: inputs.Login, session_key: bytes) -> User:
        if logon.version != VERSION:
            raise RefusedError(Refusal.VERSION, f"Only version {VERSION} may log on")
        if logon.company_code != COMPANY_CODE:
            raise RefusedError(Refusal.COMPANY, "That company's software has not been approved")
        if header.market_number not in (EQUITY_MARKET, GRAIN_MARKET):
            raise RefusedError(Refusal.OTHER, f"A logon is to market {EQUITY_MARKET} or {GRAIN_MARKET}")
        user = self._named(header, logon)
        proof = logon.encrypted_password
        if not (user and proves_logon(session_key, user.login.member, user.login.dealer, user.password, proof)):
            raise RefusedError(Refusal.PASSWORD, "The user or the password is wrong")
        if user.days_left <= 0:
            raise RefusedError(Refusal.PASSWORD, "The password has expired")
        if logon.view_all_dealer_data and not user.login.master:
            raise RefusedError(Refusal.NOT_MASTER, "Only a master dealer may view all")
        return user

    def change_password(self, header: Header, change: inputs.ChangePassword, session_key: bytes) -> None:
        user, password = self._named(header, change), None
        if user:
            fields = change.old_password, change.new_password
            password = new_password(session_key, user.login.member, user.login.dealer, user.password, *fields)
        if user is None or password is None:
            raise RefusedError(Refusal.OLD_PASSWORD, "The user or the old password is wrong")
        if not _is_strong(password):
            raise RefusedError(Refusal.OTHER, "A password needs 8 characters, of three kinds or more")
        user.password = password
        user.expire_in(self._parameters.password_days)

    def _named(self, header: Header, message: inputs.Login | inputs.ChangePassword) -> User | None:
        user = self.by_dealer.get(header.user_dealer)
        named = header.user_code, message.user_name, message.domain
        return user if user and named == (user.login.member, user.login.user, DOMAIN) else None


def _is_strong(password: Secret) -> bool:
    """5.3.1"""
    text = password.reveal()
    kinds = {(character.isupper(), character.islower(), character.isdigit()) for character in text}
    return len(text) >= _SHORTEST_PASSWORD and len(kinds) >= _KINDS_OF_CHARACTER
