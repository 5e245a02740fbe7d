"""A password is changed by one logon that carries the old and the new (4.2)."""

import pytest

from protocol.model.link import Address
from protocol.model.secret import Secret
from protocol.native import admin
from protocol.native.password import PasswordChange
from tests.protocol.native.wire import frame, le, split


@pytest.fixture
def change():
    return PasswordChange(Address("gateway", 1), "ABCN01", Secret("old"), Secret("new"), 0)


@pytest.mark.parametrize(
    ("code", "failure", "logs_out"),
    [
        (0, None, True),
        (3, "The password is unchanged: the new password does not meet the exchange's policy (code 3).", True),
        (1, "The password is unchanged: the CompID or the password is wrong (code 1).", False),
    ],
)
def test_only_code_zero_changes_it_but_code_three_is_a_logon_too_and_needs_a_logout(change, code, failure, logs_out):
    change.session.opened(0)
    change.session.received(admin.LogonResponse(reject_code=code).encode(), 0)
    for now in (0, 2):
        change.step(now)
    logon = frame(b"A", 64, {4: b"ABCN01", 10: b"old", 35: b"new", 60: le(2, 4)})
    assert split(change.session.outbox) == [logon] + [frame(b"5", 24, {})] * logs_out
    assert (change.session.closed, change.failure) == (True, failure)


@pytest.mark.parametrize(("reached", "words"), [(True, "repeated failures lock"), (False, "Check `address`")])
def test_no_answer_is_never_taken_for_success(change, reached, words):
    if reached:
        change.session.opened(0)
    change.step(10)
    assert change.session.closed
    assert words in change.failure
