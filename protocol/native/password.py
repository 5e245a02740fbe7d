"""Changes a password at the exchange, which takes one logon that carries both (4.2)."""

from protocol.model.link import Address
from protocol.model.secret import Secret
from protocol.native import admin, codes
from protocol.native.session import REAL_TIME, Session


class PasswordChange:
    def __init__(self, address: Address, comp_id: str, old: Secret, new: Secret, now: float) -> None:
        self.session = Session(address, admin.Logon(comp_id=comp_id, password=old, new_password=new), REAL_TIME, now)

    def step(self, now: float) -> None:
        self.session.step(now)
        if self.session.logged_on:
            self.session.leave(now)

    @property
    def failure(self) -> str | None:
        """Once the session has closed: why the password is not known to have changed."""
        session = self.session
        if not session.is_open:
            return f"The password is unchanged: {session.problem}. Check `address` and the network."
        if session.response is None and session.garbled:
            return f"The password is unchanged: {session.problem}. It may not be a Native gateway: check `address`."
        if session.response is None:
            return (
                f"The logon got no answer ({session.problem}). A wrong current password does that, and then nothing "
                "has changed. Check it before trying again: repeated failures lock the CompID."
            )
        if session.response.reject_code:
            return f"The password is unchanged: {codes.in_words(session.response.reject_code)}."
        return None
