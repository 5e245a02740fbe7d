"""The real-time channel: logon, passwords, heartbeats, the throttle, and what arrives on it."""

from itertools import pairwise

import pytest

from protocol.model.price import price
from protocol.native import admin, basic
from tests.protocol.desk.bench import MORNING
from tests.protocol.native.peer import Peer, execution
from tests.protocol.native.wire import frame, le, number_at, split


def test_the_logon_is_all_that_is_sent_until_it_is_answered():
    peer = Peer()
    peer.bench.rest("buy 100 NPN @ 350000")
    peer.cancel(1)
    peer.live.opened(peer.now)
    peer.wait(8)
    assert peer.live.outbox == frame(b"A", 64, {4: b"ABCN01", 10: b"secret", 60: le(2, 4)})


@pytest.mark.parametrize(
    "answer",
    [
        lambda peer: peer.say(peer.live, admin.LogonResponse(reject_code=1)),
        lambda peer: peer.say(peer.live, admin.LogonResponse(reject_code=4321)),
        lambda peer: peer.say(peer.live, admin.Reject(reject_code=9901)),
        lambda peer: peer.say(peer.live, admin.Logout(reason="Go away")),
        lambda peer: peer.say(peer.live, b"HTTP/1.1 400 Bad Request"),
        lambda peer: peer.live.lost("it closed the connection"),
        lambda peer: None,
    ],
    ids=["wrong", "an unknown code", "a reject", "a logout", "nonsense", "a closed socket", "silence"],
)
def test_a_password_that_has_not_yet_worked_is_not_tried_twice(answer):
    peer = Peer()
    peer.live.opened(peer.now)
    answer(peer)
    peer.wait(120, tick=1)
    assert (len(peer.dialled), peer.gateway.status().state) == (1, "stopped")
    assert "check `" in peer.notices
    assert "secret" not in peer.notices


def test_an_address_that_cannot_be_reached_has_seen_no_password_and_is_tried_again():
    peer = Peer()
    peer.wait(20)
    assert len(peer.dialled) > 2
    assert "check `address`" in peer.gateway.status().problem


def test_a_password_that_has_worked_outlives_a_closed_socket_but_not_a_refusal():
    peer = Peer().ready()
    peer.live.lost("cut")
    peer.redial()
    peer.live.opened(peer.now)
    peer.live.lost("it closed the connection")
    peer.redial()
    peer.let_in(peer.live, reject_code=1)
    dialled = len(peer.dialled)
    peer.wait(120, tick=1)
    assert (len(peer.dialled), peer.gateway.status().state) == (dialled, "stopped")


@pytest.mark.parametrize(("days", "words"), [(11, ""), (-1, ""), (10, "expires in 10 days"), (1, "expires in 1 day,")])
def test_expiry_shows_from_ten_days_before(days, words):
    notices = Peer().ready(password_expiry=days).notices
    assert words in notices
    assert bool(notices) == bool(words)


def test_an_idle_link_sends_a_heartbeat_at_least_every_three_seconds():
    peer, times = Peer().ready(), [0.0]
    while peer.now < 20:
        peer.wait(0.25)
        times += [peer.now for message in peer.heard(peer.live) if message == admin.Heartbeat()]
    assert max(later - earlier for earlier, later in pairwise([*times, peer.now])) <= 3
    assert len(times) < 12


def test_three_missed_heartbeats_end_the_connection():
    peer = Peer().ready()
    peer.beating = False
    peer.wait(8.75)
    assert peer.gateway.ready
    peer.wait(0.5)
    assert not peer.gateway.ready
    assert "silent" in peer.notices


@pytest.mark.parametrize(
    ("message", "words"),
    [(admin.Logout(reason="Failover\x1b"), "logged us out: Failover "), (b"\x07junk", "malformed")],
)
def test_a_logout_or_a_malformed_frame_is_explained_and_puts_what_was_unanswered_in_doubt(message, words):
    peer = Peer().ready()
    peer.ask("buy 100 NPN @ 350000")
    peer.say(peer.live, message)
    assert words in peer.notices
    assert peer.desk.blotter.orders[1].state == "in doubt"
    peer.redial()
    peer.ready()
    assert peer.heard(peer.live) == []


def test_a_report_that_arrives_with_the_connections_last_bytes_is_not_lost():
    peer = Peer().ready()
    request = peer.ask("buy 100 NPN @ 350000")
    peer.say(peer.live, execution(1, request.client_id), admin.Logout())
    assert peer.desk.blotter.orders[1].state == "working"


@pytest.mark.parametrize("tail", [{}, {"type_of_trade": 0}, {"type_of_trade": 0, "self_trade_prevention_key": "K"}])
def test_every_version_of_a_report_is_read_a_byte_at_a_time_past_unknown_messages(tail):
    peer = Peer().ready()
    request = peer.ask("buy 100 NPN @ 350000")
    fill = execution(1, request.client_id, "F", 1, executed_quantity=40, executed_price=price(349_999), **tail)
    for byte in frame(b"~", 30, {}) + fill.encode():
        peer.say(peer.live, bytes([byte]))
    order = peer.desk.blotter.orders[1]
    assert (order.filled, order.average, order.public_id) == (40, price(349_999), 61512470073704470)


@pytest.mark.parametrize("nonsense", [{"kind": "?"}, {"status": 77}, {"side": 3}, {"leaves_quantity": -1}])
def test_a_report_that_makes_no_sense_changes_no_order_and_is_not_passed_over_in_silence(nonsense):
    peer = Peer().ready()
    peer.say(peer.live, execution(1, peer.ask("buy 100 NPN @ 350000").client_id, **nonsense))
    assert peer.desk.blotter.orders[1].state == "sent"
    assert "check the blotter with the exchange" in peer.notices


def sequenced(layout, **fields):
    return layout(partition_id=1, sequence_number=9, transact_time=MORNING, **fields)


REFUSALS = {
    "Reject": lambda id, code: admin.Reject(reject_code=code, client_order_id=id),
    "Business Reject": lambda id, code: sequenced(admin.BusinessReject, reject_code=code, client_order_id=id),
    "Execution Report": lambda id, code: execution(9, id, "8", 8, reject_code=code, leaves_quantity=0),
    "Cancel Reject": lambda id, code: sequenced(
        basic.OrderCancelReject, reject_code=code, client_order_id=id, order_id="O04Xj7Wu76ta"
    ),
}


@pytest.mark.parametrize("kind", ["Reject", "Business Reject", "Execution Report"])
@pytest.mark.parametrize(
    ("code", "words"), [(9998, "partition is suspended"), (777, "the member's words"), (4321, "code 4321")]
)
def test_a_refused_order_is_rejected_in_words_or_failing_that_by_number(kind, code, words):
    peer = Peer().ready()
    peer.say(peer.live, REFUSALS[kind](peer.ask("buy 100 NPN @ 350000").client_id, code))
    order = peer.desk.blotter.orders[1]
    assert order.state == "rejected"
    assert words in order.reason
    assert words in peer.notices


@pytest.mark.parametrize("kind", REFUSALS)
@pytest.mark.parametrize("change", ["amend", "cancel"])
def test_each_kind_of_refusal_of_a_change_leaves_the_order_as_it_was(kind, change):
    peer = Peer().ready()
    peer.say(peer.live, execution(1, peer.ask("buy 100 NPN @ 350000").client_id))
    request = peer.ask("amend 1 50") if change == "amend" else peer.cancel(1)
    peer.say(peer.live, REFUSALS[kind](request.client_id, 9990))
    order = peer.desk.blotter.orders[1]
    assert (order.state, order.terms.quantity, order.leaves, order.pending) == ("working", 100, 100, None)
    assert f"The {change} of order 1, buy 100 NPN @ 350000 was refused: too many messages" in peer.notices


def test_a_reject_that_names_no_order_is_told_and_rejects_nothing():
    peer = Peer().ready()
    peer.ask("buy 100 NPN @ 350000")
    peer.say(peer.live, admin.Reject(reject_code=9901, reject_reason="Client\x1b[0mID"))
    assert "Client [0mID" in peer.notices
    peer.wait(6)
    assert peer.desk.blotter.orders[1].state == "in doubt"


def flood(peer, count):
    return [peer.ask(f"buy {quantity} NPN @ 350000") for quantity in range(1, count + 1)]


def answer_all(peer, seconds):
    """Reject each request as it comes. Gives every frame that was written, with its time."""
    written = []
    for _ in range(round(seconds / 0.05)):
        frames = split(peer.live.outbox)
        peer.live.outbox.clear()
        written += [(peer.now, each) for each in frames]
        peer.say(peer.live, *(frame(b"3", 59, {4: le(9901, 4), 39: each[4:24]}) for each in frames if len(each) > 24))
        peer.wait(0.05, tick=0.05)
    return written


def test_no_second_holds_more_than_100_messages_and_cancels_go_first_and_all_go():
    peer = Peer().ready()
    resting = [peer.bench.rest("sell 1 NPN @ 360000") for _ in range(300)]
    flood(peer, 150)
    gone = len(split(peer.live.outbox))
    for order in resting:
        peer.cancel(order.number)
    written = answer_all(peer, 8)
    times = [time for time, _ in written]
    assert all(later - earlier > 1 for earlier, later in zip(times, times[100:], strict=False))
    assert [each[3:4] for _, each in written[gone : gone + 300]] == [b"F"] * 300


def test_an_order_that_has_waited_two_seconds_is_dropped_and_the_rest_go_in_their_order():
    peer = Peer().ready()
    flood(peer, 400)
    orders = [(time, number_at(each, 75)) for time, each in answer_all(peer, 6) if each[3:4] == b"D"]
    assert [quantity for _, quantity in orders] == list(range(1, len(orders) + 1))
    assert 100 < len(orders) < 400
    assert orders[-1][0] <= 2
    assert "not sent" in peer.desk.blotter.orders[len(orders) + 1].reason
    assert peer.desk.blotter.live == {}


def test_queued_orders_die_with_the_connection_and_queued_cancels_wait_for_the_next():
    peer = Peer().ready()
    flood(peer, 150)
    cancel = peer.cancel(1)
    peer.live.lost("cut")
    peer.redial()
    peer.ready().wait(2)
    assert [message.client_order_id for message in peer.heard(peer.live)] == [cancel.client_id]
    assert "not sent" in peer.desk.blotter.orders[150].reason


@pytest.mark.parametrize("confirms", [True, False])
def test_leaving_logs_out_and_does_not_wait_long_for_the_answer(confirms):
    peer = Peer().ready()
    peer.gateway.leave(peer.now)
    peer.step()
    assert (peer.heard(peer.live), peer.gateway.has_left) == ([admin.Logout()], False)
    if confirms:
        peer.say(peer.live, admin.Logout())
    else:
        peer.wait(2.5)
    assert peer.gateway.has_left
    peer.wait(30)
    assert (len(peer.dialled), peer.notices) == (2, "")


def test_leaving_does_not_wait_for_orders_that_are_queued_or_unanswered():
    peer = Peer().ready()
    flood(peer, 150)
    peer.gateway.leave(peer.now)
    peer.wait(3)
    assert peer.gateway.has_left
