"""Logging on and staying on, changing a password, and what becomes of messages that make no sense."""

from random import Random

import pytest
from Crypto.Cipher import Blowfish
from msgspec.structs import replace

from protocol.desk import audit
from protocol.model.price import price
from protocol.model.secret import Secret
from protocol.nutron import outputs
from protocol.nutron.chunks import cut
from protocol.nutron.compression import LARGEST, compress
from protocol.nutron.datasets.trading import ActiveOrder, Deal
from protocol.nutron.framing import frame, split
from protocol.venue.nutron.garbage import Garbage
from tests.protocol.nutron.grain import (
    PASSWORD,
    Grain,
    carrying,
    gateway_text,
    is_download,
    is_update,
    message_in,
    plain_in,
    text,
)
from workstation import wiring

BUY = "buy 10 WMAZ MAY27 @ 3590"
NEW = "Changed42"


@pytest.fixture
def world():
    return Grain().ready()


def change_password(world, old, new):
    change = wiring.password_change(world.settings.gateways["commodities"], Secret(old), Secret(new), world.clock)
    world.wires.dial(change.session)
    while not change.session.closed:
        assert world.clock.elapsed < 30
        world.clock.elapsed += 0.1
        world.wires.carry()
        change.step(world.clock.monotonic())
        world.wires.flush()
    return change.failure


def log_on_with(world, password):
    world.settings = world.settings._replace(
        gateways={"commodities": replace(world.settings.gateways["commodities"], password=Secret(password))}
    )
    world.start()
    return world.settle().status.state


def test_the_logon_is_laid_out_and_encrypted_as_7_1_2_says():
    world = Grain(more="view_all = true\ncancel_on_disconnect = true").ready()
    key = world.heard[0][39 : 39 + world.heard[0][38]]
    cipher = Blowfish.new(key + b"PRACJAN" + PASSWORD.encode(), Blowfish.MODE_ECB)
    proof = cipher.encrypt((b"PRACJAN" + key).ljust(16, b"\0")) + bytes(8)
    approved = bytes(255) + text("HIGHVELD", 20) + text("1.0.0.1", 10)
    assert world.said[0][27] == 0
    assert world.said[0][38:] == approved + b"\x01\x01" + proof + text("PRACJAN", 255) + text("PRACTICE", 255)


def test_each_download_is_asked_for_with_256_added_and_a_packed_date(world):
    today, yesterday = ((47 << 9 | 1 << 5 | day).to_bytes(2, "little") for day in (12, 11))
    asked = {whole[38] | whole[39] << 8: whole[40:] for whole in world.sent(36)}
    assert {256 + each for each in (1, 2, 3, 4, 5, 7, 8, 9, 16)} <= asked.keys()
    assert (asked[256 + 5], asked[256 + 16]) == (bytes(10) + today, bytes(10) + yesterday)


def test_frames_that_come_a_byte_at_a_time_are_read_alike():
    world = Grain()

    def in_bytes(whole):
        for at in range(len(whole)):
            next(iter(world.wires.open)).received(whole[at : at + 1], world.clock.monotonic())

    world.tamper = in_bytes
    assert world.ready().do(BUY).state == "working"
    world.settle().assert_agrees()


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [(PASSWORD, "Mistake99", "password"), ("1.0.0.1", "9.9", "`version`"), ("HIGHVELD", "OTHER", "`company_code`")],
)
def test_a_refused_logon_is_not_tried_again_until_the_dealer_says(right, wrong, words):
    world = Grain(toml=gateway_text().replace(right, wrong))
    world.run(120, tick=1)
    assert (world.status.state, len(world.sent(0))) == ("stopped", 1)
    assert words in world.status.problem
    assert "not tried again" in world.notices
    world.grain.reconnect(world.clock.monotonic())
    world.run(120, tick=1)
    assert len(world.sent(0)) == 2


@pytest.mark.parametrize("closes", [False, True])
def test_a_first_logon_that_gets_no_answer_is_not_tried_again(closes):
    world = Grain()
    world.holds = lambda whole: whole[27] != 16
    world.step()
    if closes:
        world.cut()
    world.run(60, tick=1)
    assert (world.status.state, len(world.sent(0))) == ("stopped", 1)


def test_an_exchange_that_cannot_be_reached_is_tried_until_it_can():
    world = Grain()
    world.faults.take_down(5)
    world.ready()
    assert (world.clock.elapsed > 5, len(world.sent(0))) == (True, 1)


def test_a_password_that_expires_while_running_is_tried_once(world):
    world.faults.expire_password()
    world.cut()
    world.run(120, tick=1)
    assert (world.status.state, world.truth.conduct.failed_logons) == ("stopped", 1)
    assert "expired" in world.notices


@pytest.mark.parametrize(("days", "warned"), [(10, True), (11, False)])
def test_expiry_shows_from_ten_days_before(days, warned):
    world = Grain(password_days=days).ready()
    assert ("highveld password commodities --change" in world.notices) == warned


@pytest.mark.parametrize("days", [30, 0])
def test_a_password_is_changed_even_after_it_has_expired(days):
    world = Grain()
    world.faults.expire_password(days)
    assert change_password(world, PASSWORD, NEW) is None
    assert log_on_with(world, NEW) == "ready"
    assert not any(secret.encode() in whole for whole in world.said for secret in (PASSWORD, NEW))


@pytest.mark.parametrize(("old", "new", "words"), [("Mistake99", NEW, "is wrong"), (PASSWORD, "weak", "8 char")])
def test_a_refused_change_says_why_and_leaves_the_old_password(old, new, words):
    world = Grain()
    failure = change_password(world, old, new)
    assert failure.startswith("The password is unchanged")
    assert words in failure
    assert log_on_with(world, PASSWORD) == "ready"


def test_a_change_that_gets_no_answer_does_not_claim_either_password():
    world = Grain()
    world.holds = lambda whole: whole[27] == 125
    assert "Ask the exchange which password now holds" in change_password(world, PASSWORD, NEW)


def test_changing_the_password_does_not_fire_cancel_on_disconnect():
    world = Grain(more="cancel_on_disconnect = true")
    change_password(world, PASSWORD, NEW)
    assert not world.messages(0)[0].delete_orders_on_lost_connection


def test_no_password_or_proof_of_it_is_in_the_journal_or_any_message(world):
    world.do(BUY)
    world.faults.expire_password()
    world.cut()
    world.settle(2)
    words = [audit.in_words(entry.event, world.desk.market) for entry in world.station.entries(0, 1000)]
    said = "".join((*words, world.notices, repr(world.status), repr(world.settings), repr(world.messages(0))))
    stored = "".join(world.journal._db.iterdump())
    assert "Logged on" in stored
    for secret in (PASSWORD.encode(), *(whole[325:341] for whole in world.sent(0))):
        assert not any(form in said + stored for form in (repr(secret)[2:-1], secret.hex(), secret.hex().upper()))


def test_heartbeats_keep_a_connection_with_nothing_to_say_alive():
    world = Grain().ready()
    world.faults.fail_shard(1)
    world.faults.fail_shard(2)
    world.run(300, tick=1)
    assert (world.truth.conduct.logons, world.status.state) == (1, "ready")
    assert len(world.sent(84)) >= 300 // 45
    assert {len(whole) for whole in world.sent(84)} == {4 + 34}


def test_a_half_open_connection_is_stale_in_five_seconds_and_replaced(world):
    world.faults.silence()
    order = world.do(BUY)
    world.settle(5.5)
    assert (len(world.stale), order.state) == (3, "in doubt")
    world.settle(8).assert_agrees()
    assert (world.truth.conduct.logons, order.reason, len(world.sent(56))) == (2, "never arrived", 1)


def test_after_the_machine_has_slept_books_are_stale_and_it_logs_on_afresh(world):
    world.clock.slept += 60
    world.station.step()
    assert len(world.stale) == 3
    world.ready().settle().assert_agrees()
    assert world.truth.conduct.logons == 2


def test_leaving_logs_out_and_does_not_come_back(world):
    world.station.leave()
    world.settle(3)
    assert (world.said[-1][27], len(world.said[-1]), world.station.has_left) == (4, 38, True)
    assert world.truth.conduct.logons == 1


@pytest.mark.parametrize(
    ("garbage", "words"),
    [
        (Garbage.CHECK_BYTE, "check byte is 0x"),
        (Garbage.RAGGED_DOWNLOAD, "does not divide into records"),
        (Garbage.BROKEN_STREAM, "LZH"),
        (Garbage.OVERSIZED_STREAM, "the limit is 67,108,864"),
        (Garbage.UNKNOWN_TYPE, "type 222 is not in the specification"),
        (Garbage.UNKNOWN_ERROR, "does not list (7777: An error that no list has)"),
    ],
)
def test_garbage_gets_a_clear_message_and_loses_no_order(world, garbage, words):
    resting = world.do(BUY)
    world.faults.send_garbage(garbage)
    in_flight = world.do("buy 1 WEAT MAR27 @ 4090")
    world.colleague("sell", 4, "WMAZ MAY27", "3590")
    world.settle(3).assert_agrees()
    assert words in world.notices
    assert (resting.leaves, in_flight.state, len(world.sent())) == (6, "working", 2)


SPOILERS = pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda plain: compress(plain[:-1]), " bytes, wh"),
        (lambda plain: compress(plain)[:20], "LZH"),
        (lambda plain: (LARGEST + 1).to_bytes(4, "little") + compress(plain)[4:], "the limit is"),
    ],
    ids=["ragged", "broken", "oversized"],
)


@SPOILERS
@pytest.mark.parametrize("data_set", [2, 5, 7])
def test_a_spoilt_download_that_was_asked_for_is_fetched_again_before_trading(world, spoil, words, data_set):
    order = world.do(BUY)
    world.colleague("sell", 4, "WMAZ MAY27", "3590")
    world.settle().cut()
    world.tamper_once(lambda whole: is_download(whole, data_set), lambda whole: carrying(whole, spoil(plain_in(whole))))
    world.until(lambda: "cannot be used" in world.notices)
    assert (world.status.state, order.state, order.filled) == ("recovering", "working", 4)
    assert words in world.notices
    world.ready().settle().assert_agrees()


@SPOILERS
def test_a_spoilt_update_loses_no_fill(world, spoil, words):
    order = world.do(BUY)
    world.tamper_once(lambda whole: is_update(whole, 7), lambda whole: carrying(whole, spoil(plain_in(whole))))
    world.colleague("sell", 10, "WMAZ MAY27", "3590")
    world.settle(3).assert_agrees()
    assert (order.state, words in world.notices) == ("filled", True)


@pytest.mark.parametrize(("side", "action", "words"), [("X", 3, "the side 'X'"), ("B", 9, "the action 9")])
def test_an_update_with_an_unknown_code_is_named_and_changes_no_order(world, side, action, words):
    order = world.do(BUY)
    world.tell_row(replace(world.last_row(ActiveOrder), buy_or_sell=side, quantity=1), action)
    world.settle(2).assert_agrees()
    assert (order.leaves, words in world.notices) == (10, True)


def test_an_order_in_an_unknown_state_is_named_and_stays_live(world):
    order = world.do(BUY)
    world.tell_row(replace(world.last_row(ActiveOrder), state="Q"), action=3)
    assert (world.settle().desk.blotter.live, order.leaves) == ({1: order}, 10)
    assert "'Q'" in world.notices


def test_an_unknown_error_for_an_order_rejects_it_in_the_exchanges_words(world):
    world.faults.swallow_next_order_message()
    order = world.do(BUY)
    notice = outputs.Notice(number=4242, is_error=True, text="No \x1b[31mmaize today")
    world.tell(notice, user_number=split(world.sent()[-1])[0].user_number)
    assert order.state == "rejected"
    assert ("4242" in order.reason, "maize today" in order.reason, "\x1b" in order.reason) == (True, True, False)


def test_a_payload_may_start_with_the_signature():
    world = Grain()
    world.tamper = lambda whole: carrying(whole, b"!HZL" + message_in(whole).data) if whole[27] in (36, 59) else whole
    world.ready().settle().assert_agrees()
    assert world.notices == ""


def test_a_large_download_is_read_in_slices_while_heartbeats_and_a_cancel_go(world):
    world.do(BUY)
    world.cut()
    world.holds = lambda whole: is_download(whole, 8)
    world.until(lambda: world.wires.downstream)
    channel, empty = world.wires.downstream.popleft()
    random, header = Random(1), split(empty)[0]
    deal = Deal(member="PRAC", dealer="ANN", buy_or_sell="B", contract="FHR23 WMAZ", quantity=1)
    rows = (replace(deal, sequence_number=n, dealt_price=price(random.randrange(9999))) for n in range(600))
    for piece in cut(message_in(empty), compress(b"".join(row.encode() for row in rows))):
        channel.received(frame(header, piece), world.clock.monotonic())

    assert world.submit("cancel 1").done
    assert world.said[-1][27] == 162
    turns = 0
    while world.station.busy:
        turns += 1
        world.clock.elapsed += 0.4
        world.wires.carry()
        if not turns % 10:
            channel.received(frame(header, outputs.ServerHeartbeat()), world.clock.monotonic())
        world.holds = lambda whole: True
        world.station.step()
    assert turns >= 600 * 266 // 8192
    assert world.sent(84)
    world.let_go()
    world.ready().settle(3).assert_agrees()
    assert (world.rows("orders", "state"), world.truth.conduct.logons) == ([("cancelled",)], 2)


def test_a_download_that_never_comes_ends_the_connection_and_not_the_orders(world):
    order = world.do(BUY)
    world.cut()
    world.tamper_once(lambda whole: is_download(whole, 9), lambda whole: b"")
    world.run(35, tick=0.5)
    world.ready().settle().assert_agrees()
    assert ("a download got no answer" in world.notices, order.state) == (True, "working")
