"""Logging on, staying on and being put off the real-time channel."""

import pytest

from protocol.model.secret import Secret
from protocol.native import admin
from protocol.native.codes import RejectCode
from protocol.venue.parameters import DEALER
from protocol.venue.refusals import Refusal
from tests.protocol.venue.floor import Dealer, Floor, kinds

WRONG = Secret("wrong")


def refusal(floor, **logon):
    dealer = Dealer(floor)
    answers = dealer.log_on(**logon)
    assert dealer.connection.closed
    return [answer.reject_code for answer in answers]


def test_a_logon_is_told_when_its_password_expires(floor):
    assert Dealer(floor).log_on() == [admin.LogonResponse(reject_code=0, password_expiry=30)]


@pytest.mark.parametrize(("version", "size"), [(1, 167), (2, 168), (0, 168)])
def test_the_logon_chooses_the_execution_reports_length(floor, version, size):
    dealer = floor.dealer(protocol_version=version)
    dealer.connection.receive(dealer.order().encode(), floor.now)
    assert len(dealer.connection.take_output()) == size


def test_a_bad_logon_is_refused_and_counted(floor):
    assert refusal(floor, comp_id="NOBODY") == []
    assert refusal(floor, password=WRONG) == [RejectCode.BAD_CREDENTIALS]
    assert refusal(floor, protocol_version=3) == [Refusal.UNSUPPORTED_VERSION]
    assert (floor.truth.conduct.failed_logons, floor.truth.conduct.logons) == (3, 0)


def test_five_wrong_passwords_lock_the_comp_id(floor):
    for _ in range(5):
        refusal(floor, password=WRONG)
    assert refusal(floor) == [Refusal.COMP_ID_LOCKED]


def test_a_second_logon_is_refused_and_the_first_carries_on(floor, dealer):
    assert refusal(floor) == [RejectCode.TOO_MANY_LOGONS]
    assert kinds(dealer.buy()) == "0"


def test_a_new_password_serves_from_the_next_logon(floor):
    floor.dealer(new_password=Secret("Another22")).send(admin.Logout())
    assert refusal(floor) == [RejectCode.BAD_CREDENTIALS]
    floor.dealer(password=Secret("Another22"))


@pytest.mark.parametrize("password", [Secret("short1"), Secret("onlyletters"), DEALER.password])
def test_a_weak_new_password_is_refused_but_the_logon_stands(floor, password):
    dealer = Dealer(floor)
    assert dealer.log_on(new_password=password)[0].reject_code == RejectCode.NEW_PASSWORD_REFUSED
    assert kinds(dealer.buy()) == "0"


def test_nothing_is_taken_before_the_logon_has_been_answered(floor):
    dealer = Dealer(floor)
    assert dealer.buy()[0].reject_code == RejectCode.NOT_LOGGED_ON
    logon = admin.Logon(comp_id=DEALER.comp_id, password=DEALER.password, new_password=Secret())
    assert dealer.send(logon, dealer.order())[1].reject_code == RejectCode.LOGON_IN_PROGRESS
    assert floor.truth.orders() == []


def test_a_connection_has_fifteen_seconds_to_log_on(floor):
    dealer = Dealer(floor)
    floor.wait(14.75)
    assert not dealer.connection.closed
    floor.wait(0.25)
    assert (dealer.connection.closed, dealer.read()) == (True, [])


def test_heartbeats_come_every_three_seconds_and_silence_lasts_three_of_them(floor, dealer):
    floor.wait(8.75)
    assert (dealer.read(), dealer.connection.closed) == ([admin.Heartbeat()] * 2, False)
    floor.wait(0.25)
    assert dealer.connection.closed


def test_a_logout_is_answered_and_ends_the_connection(dealer):
    assert dealer.send(admin.Logout()) == [admin.Logout(reason="User logout received")]
    assert dealer.connection.closed


def test_the_hundred_and_first_message_in_a_second_is_rejected(floor, dealer):
    [reject] = dealer.send(*[admin.Heartbeat()] * 100, dealer.order(client_order_id="LATE"))
    assert (reject.reject_code, reject.client_order_id) == (RejectCode.THROTTLED, "LATE")
    floor.wait(1)
    assert kinds(dealer.buy()) == "0"


def test_the_sixth_breach_of_the_throttle_ends_the_connection(floor, dealer):
    dealer.send(*[admin.Heartbeat()] * 105)
    assert not dealer.connection.closed
    assert isinstance(dealer.send(admin.Heartbeat())[-1], admin.Logout)
    assert (dealer.connection.closed, floor.truth.conduct.throttle_breaches) == (True, 6)


def test_a_client_that_stops_reading_is_dropped():
    floor = Floor(waiting_messages=2)
    dealer = floor.dealer()
    for _ in range(3):
        dealer.connection.receive(dealer.order().encode(), floor.now)
    floor.wait(6, dealer)
    assert dealer.connection.closed


@pytest.mark.parametrize("logs_out", [True, False])
def test_leaving_expires_only_the_orders_that_asked_for_it(floor, dealer, logs_out):
    dealer.buy(cancel_on_disconnect=1)
    dealer.buy()
    dealer.send(admin.Logout()) if logs_out else dealer.connection.disconnect(floor.now)
    assert [order.state for order in floor.truth.orders()] == ["expired", "working"]
