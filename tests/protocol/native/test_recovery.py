"""The recovery channel: every partition, page by page, before anything is traded."""

import pytest

from protocol.native import admin, gateway
from tests.protocol.native.peer import SITE, Peer, execution

QUOTA = ("equities gateway", "recovery requests")


def asked(peer):
    requests = [each for each in peer.heard(peer.recovery) if isinstance(each, admin.MissedMessageRequest)]
    return [(each.partition_id, each.sequence_number) for each in requests]


def log_on_again(peer):
    peer.live.lost("cut")
    peer.redial()
    peer.log_on()


def test_each_partition_is_asked_in_turn_and_page_by_page_before_trading_opens():
    peer = Peer(partitions=(1, 2))
    assert [channel.address for channel in peer.dialled] == [SITE.real_time]
    assert asked(peer.log_on()) == [(1, 1)]
    peer.page(execution(4), execution(19), status=1)
    assert asked(peer) == [(1, 20)]
    peer.page()
    assert (asked(peer), peer.gateway.ready) == ([(2, 1)], False)
    peer.page()
    assert (peer.heard(peer.recovery), peer.gateway.ready) == ([admin.Logout()], True)


def test_a_jump_in_the_numbers_is_no_loss_and_the_next_logon_asks_from_the_last_one_held():
    peer = Peer().ready()
    peer.say(peer.live, execution(3), execution(70, order_id="O2"))
    peer.wait(10)
    assert len(peer.dialled) == 2
    log_on_again(peer)
    assert asked(peer) == [(1, 71)]


def test_live_reports_wait_behind_the_older_ones_that_recovery_brings():
    peer = Peer().log_on()
    peer.say(peer.live, execution(9, kind="4", status=4, leaves_quantity=0))
    assert peer.reports == []
    peer.page(execution(5))
    assert [report.sequence for report in peer.reports] == [5, 9]
    assert peer.desk.blotter.orders[1].state == "cancelled"


def test_a_live_report_does_not_move_the_mark_of_a_recovery_that_is_cut_short():
    peer = Peer().log_on()
    peer.say(peer.live, execution(9))
    peer.page(execution(5), status=1)
    log_on_again(peer)
    assert asked(peer) == [(1, 6)]


def test_a_fill_that_comes_on_both_channels_counts_once():
    peer = Peer().log_on()
    fill = execution(9, kind="F", status=1, executed_quantity=40, executed_price=1)
    peer.say(peer.live, fill)
    peer.page(fill)
    assert [each.quantity for each in peer.desk.blotter.fills] == [40]


def test_too_many_live_reports_behind_a_recovery_start_the_link_again(monkeypatch):
    monkeypatch.setattr(gateway, "MOST_HELD", 3)
    peer = Peer().log_on()
    peer.say(peer.live, *map(execution, range(5, 9)))
    assert (peer.live.closed, peer.reports) == (True, [])
    peer.redial()
    assert asked(peer.log_on()) == [(1, 1)]


def test_a_recovery_connection_that_is_cut_goes_on_from_where_it_had_got_to():
    peer = Peer().log_on()
    peer.say(peer.recovery, admin.MissedMessageRequestAck(status=0), execution(5))
    peer.recovery.lost("cut")
    peer.wait(1)
    peer.let_in(peer.recovery)
    assert (asked(peer), peer.gateway.ready) == ([(1, 6)], False)


@pytest.mark.parametrize("answer", [admin.MissedMessageRequestAck(status=3), admin.TransmissionComplete(status=3)])
def test_an_unavailable_partition_is_asked_again_when_it_resumes(answer):
    peer = Peer().log_on()
    asked(peer)
    peer.say(peer.recovery, answer)
    peer.wait(4)
    assert (asked(peer), peer.gateway.ready) == ([], False)
    peer.say(peer.recovery, admin.SystemStatus(partition_id=1, status=1))
    assert asked(peer) == [(1, 1)]


def test_a_full_page_with_nothing_new_does_not_spin_the_quota_away():
    peer = Peer().log_on()
    for _ in range(40):
        if asked(peer):
            peer.page(status=1)
        peer.wait(0.5)
    assert peer.desk.ledger.spent[QUOTA] <= 3


def test_a_partition_that_does_not_exist_does_not_keep_trading_shut():
    peer = Peer(partitions=(7, 1)).log_on()
    peer.say(peer.recovery, admin.MissedMessageRequestAck(status=2))
    peer.page()
    assert peer.gateway.ready


def test_a_partition_that_is_not_in_the_settings_is_recovered_once_it_has_been_heard_from():
    peer = Peer().ready()
    peer.say(peer.live, execution(8, partition_id=3))
    log_on_again(peer)
    peer.page()
    assert asked(peer) == [(1, 1), (3, 9)]


def test_a_quota_that_the_exchange_says_is_spent_stops_the_asking_and_trading_stays_shut():
    peer = Peer().log_on()
    peer.say(peer.recovery, admin.MissedMessageRequestAck(status=1))
    peer.wait(60, tick=1)
    assert (len(peer.dialled), peer.gateway.status().state, peer.gateway.logged_on) == (2, "stopped", True)
    assert "requests are spent" in peer.notices


def test_the_request_after_the_thousandth_is_made_only_on_the_dealers_word():
    peer = Peer()
    peer.desk.ledger.spent[QUOTA] = 1000
    assert (asked(peer.log_on()), peer.gateway.status().state) == ([], "stopped")
    peer.gateway.reconnect(peer.now)
    peer.redial()
    assert asked(peer.log_on()) == [(1, 1)]


def test_a_password_that_the_recovery_channel_refuses_is_not_tried_again():
    peer = Peer()
    peer.let_in(peer.live)
    peer.let_in(peer.recovery, reject_code=1)
    peer.wait(60, tick=1)
    assert (len(peer.dialled), peer.gateway.status().state) == (2, "stopped")


def test_a_request_that_gets_only_heartbeats_is_made_again_on_a_new_connection():
    peer = Peer().log_on()
    first = peer.recovery
    peer.wait(12)
    assert admin.Heartbeat() in peer.heard(first)
    assert (first.closed, peer.recovery is first) == (True, False)


def test_an_order_sent_during_a_search_is_not_settled_by_that_search():
    peer = Peer().ready()
    peer.ask("buy 1 NPN @ 350000")
    peer.wait(5.5)
    peer.let_in(peer.recovery)
    peer.ask("buy 2 NPN @ 350000")
    peer.wait(5.5)
    peer.page()
    assert not peer.desk.blotter.orders[2].untraced
    peer.step()
    peer.let_in(peer.recovery)
    peer.page()
    assert peer.desk.blotter.orders[2].untraced
