"""Changes a password at the exchange. One that has expired is refused at logon, and can still be changed (5.3)."""

from collections.abc import Callable
from datetime import datetime

from protocol.model.link import Address
from protocol.model.secret import Secret
from protocol.nutron import codes
from protocol.nutron.cipher import password_change
from protocol.nutron.fields import Hidden
from protocol.nutron.inputs.session import ChangePassword
from protocol.nutron.outputs import Notice
from protocol.nutron.session import Identity, Session


class PasswordChange:
    def __init__(
        self, address: Address, identity: Identity, old: Secret, new: Secret, wall: Callable[[], datetime], now: float
    ) -> None:
        # Logging out again must not take the dealer's resting orders with it.
        self._identity = identity._replace(cancel_on_disconnect=False)
        self.session = Session(address, self._identity, old, wall, now)
        self._passwords = old, new
        self._asked = False
        self._answer: Notice | None = None

    def step(self, now: float) -> None:
        session, who = self.session, self._identity
        for arrival in session.inbox.turn(float("inf")):
            if self._asked and isinstance(notice := arrival.message, Notice) and _is_an_answer(notice):
                self._answer = self._answer or notice
        session.step(now)
        if self._answer:
            session.leave(now)
        elif session.session_key is not None and (session.reply or session.refusal) and not self._asked:
            old, new = map(Hidden, password_change(session.session_key, who.member, who.dealer, *self._passwords))
            session.say(ChangePassword(old_password=old, new_password=new, user_name=who.user, domain=who.domain), now)
            self._asked = not session.closed

    @property
    def failure(self) -> str | None:
        """Once the session has closed: why the password is not known to have changed."""
        session, answer = self.session, self._answer
        if answer and not answer.is_error:
            return None
        if self._asked and not answer:
            return f"The change got no answer ({session.problem}). Ask the exchange which password now holds."
        if refusal := answer or session.refusal:
            return f"The password is unchanged: {codes.in_words(refusal.number, refusal.text)}."
        return f"The password is unchanged: {session.problem}. Check `address` and the network."


def _is_an_answer(notice: Notice) -> bool:
    if notice.is_error:
        return notice.number != codes.AUCTION_NOTICE
    return notice.number == codes.Information.PASSWORD_CHANGED
