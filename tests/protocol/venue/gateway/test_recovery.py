"""The gateway's recovery channel (5)."""

from protocol.native import admin
from protocol.native.codes import RecoveryStatus, RejectCode
from protocol.venue.exchange import Service
from tests.protocol.venue.floor import Dealer, Floor, kinds

ACCEPTED = admin.MissedMessageRequestAck(status=RecoveryStatus.OK)
COMPLETE = admin.TransmissionComplete(status=RecoveryStatus.OK)


def test_recovery_needs_a_real_time_logon(floor):
    assert Dealer(floor, Service.GATEWAY_RECOVERY).log_on()[0].reject_code == RejectCode.NO_REAL_TIME_LOGON


def test_what_happened_while_away_comes_by_recovery_alone(floor, dealer):
    [order] = dealer.buy(cancel_on_disconnect=1)
    dealer.connection.disconnect(floor.now)
    assert floor.dealer().reports() == []
    ack, *missed, complete = floor.recovery().missed(order.sequence_number + 1)
    assert (ack, kinds(missed), complete) == (ACCEPTED, "C", COMPLETE)


def test_a_long_answer_comes_in_pages():
    floor = Floor(recovery_page=2)
    dealer, recovery = floor.dealer(), floor.recovery()
    sent = [dealer.buy()[0] for _ in range(4)]
    assert recovery.missed() == [ACCEPTED, *sent[:2], admin.TransmissionComplete(status=1)]
    assert recovery.missed(sent[1].sequence_number + 1) == [ACCEPTED, *sent[2:], COMPLETE]


def test_partition_two_is_empty_and_there_is_no_third(floor, dealer):
    dealer.buy()
    recovery = floor.recovery()
    assert recovery.missed(partition=2) == [ACCEPTED, COMPLETE]
    assert recovery.missed(partition=3)[0].status == RecoveryStatus.INVALID_PARTITION
    assert recovery.missed(since=0)[0].reject_code == RejectCode.BAD_VALUE


def test_the_days_quota_outlasts_a_connection():
    floor = Floor(recovery_requests=1)
    floor.dealer()
    floor.recovery().missed()
    assert floor.recovery().missed() == [admin.MissedMessageRequestAck(status=RecoveryStatus.LIMIT_REACHED)]


def test_a_request_is_ignored_until_the_last_is_complete(floor, dealer):
    request = admin.MissedMessageRequest(partition_id=1, sequence_number=1)
    assert floor.recovery().send(request, request) == [ACCEPTED, COMPLETE]


def test_the_channel_closes_fifteen_seconds_after_its_last_answer(floor, dealer):
    recovery = floor.recovery()
    floor.wait(5, dealer, recovery)
    recovery.missed()
    floor.wait(14.75, dealer, recovery)
    assert not recovery.connection.closed
    floor.wait(0.25, dealer, recovery)
    assert recovery.connection.closed
