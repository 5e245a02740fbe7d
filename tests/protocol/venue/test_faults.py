"""Each fault does what it says, typed as a dealer would type it."""

import pytest

from protocol.mitch import messages
from protocol.mitch.admin import SnapshotType
from protocol.model.price import price
from protocol.native import admin
from protocol.native.codes import OrderStatus, PartitionStatus, RecoveryStatus, RejectCode
from protocol.venue.exchange import Service
from protocol.venue.fault_line import obey
from protocol.venue.fault_table import FAULTS
from protocol.venue.feed.lines import Line
from protocol.venue.refusals import Refusal
from tests.protocol.venue.floor import STOCKED, Dealer, Visitor, decoded, kinds, sequence_of
from tests.protocol.venue.reader import Reader


@pytest.fixture
def fault(floor):
    def fault(line):
        answer = obey(floor.faults, line)
        assert answer.startswith("ok: "), answer

    return fault


@pytest.fixture
def filled(floor, dealer):
    """The report of a fill of 10, against the made-up traders, which completed its order."""
    report = dealer.buy(10, 1001, security_id=STOCKED.id)[-1]
    floor.published()
    return report


@pytest.mark.parametrize(
    ("line", "on_a", "on_b"),
    [
        ("lose a 2", [2], [0, 1, 2]),
        ("lose", [1, 2], [1, 2]),
        ("duplicate b", [0, 1, 2], [0, 0, 1, 2]),
        ("reorder a", [1, 0, 2], [0, 1, 2]),
        ("silence b 5", [0, 1, 2], []),
    ],
)
def test_packets_go_astray_on_the_line_that_is_named(floor, dealer, fault, line, on_a, on_b):
    first, seen = floor.truth.next_sequence, {Line.A: [], Line.B: []}
    fault(line)
    for _ in range(3):
        dealer.buy()
        for each, packet in floor.exchange.take_datagrams():
            seen[each].append(sequence_of(packet) - first)
    assert seen == {Line.A: on_a, Line.B: on_b}


def test_a_silent_line_has_no_heartbeats_until_it_returns(floor, fault):
    fault("silence both 5")
    floor.wait(4.75)
    assert floor.exchange.take_datagrams() == []
    floor.wait(2)
    assert floor.packets()


def test_a_gap_cannot_be_replayed_even_in_a_quiet_market(floor, fault):
    missing = floor.truth.next_sequence
    fault("gap")
    floor.wait(3)
    assert sequence_of(floor.packets()[0]) > missing
    assert floor.visitor(Service.REPLAY).replay(missing, 1)[0].status == "O"


def test_replays_and_snapshots_are_refused_for_a_while(floor, fault):
    for line, service, ask in (
        ("refuse-replays 2", Service.REPLAY, lambda visitor: visitor.replay(1, 1)),
        ("refuse-snapshots 2", Service.SNAPSHOTS, lambda visitor: visitor.snapshot(SnapshotType.INSTRUMENT)),
    ):
        fault(line)
        visitor = floor.visitor(service)
        assert ask(visitor)[0].status == "U"
        floor.wait(2)
        assert ask(visitor)[0].status == "A"
        visitor.connection.disconnect(floor.now)


def test_a_restarted_feed_is_down_for_six_seconds_and_then_sends_every_book_from_one(floor, dealer, fault):
    visitor = floor.visitor(Service.REPLAY)
    fault("restart-feed")
    dealer.buy()
    floor.wait(5.75, dealer)
    assert floor.exchange.take_datagrams() == []
    assert visitor.connection.closed
    assert Visitor(floor, Service.SNAPSHOTS).connection.closed

    floor.wait(0.25)
    packets, reader = floor.packets(), Reader()
    reader.read(packets)
    published = [message for packet in packets for message in decoded(packet)]
    assert all(reader.agrees_with(book) for book in floor.truth.books())
    assert sum(isinstance(each, messages.OrderBookClear) for each in published) == 3
    assert floor.visitor(Service.REPLAY).replay(1, len(published))[1:] == published


def test_a_cut_connection_can_be_made_again_at_once(floor, dealer, fault):
    fault("cut")
    assert (dealer.connection.closed, dealer.read()) == (True, [])
    floor.dealer()


def test_a_half_open_connection_never_closes_but_the_server_gives_it_up(floor, dealer, fault):
    dealer.buy(cancel_on_disconnect=1)
    fault("half-open")
    assert dealer.buy() == []
    floor.wait(9, dealer)
    assert (dealer.read(), dealer.connection.closed) == ([], False)
    assert [order.state for order in floor.truth.orders()] == ["expired"]
    fresh = floor.dealer()
    dealer.connection.disconnect(floor.now)
    assert kinds(fresh.buy()) == "0"


def test_a_gateway_that_is_down_takes_no_connection(floor, fault):
    fault("down 3")
    assert Dealer(floor).connection.closed
    floor.wait(3)
    floor.dealer()


def test_a_swallowed_request_leaves_no_trace(floor, dealer, fault):
    fault("swallow")
    assert (dealer.buy(), floor.truth.orders(), kinds(dealer.buy())) == ([], [], "0")


def test_a_lost_answer_is_on_the_recovery_channel(floor, dealer, fault):
    fault("lose-answer")
    assert dealer.buy() == []
    assert kinds(floor.recovery().missed()[1:-1]) == "0"
    assert kinds(dealer.buy()) == "0"


def test_a_repeated_fill_is_the_same_message(dealer, filled, fault):
    fault("repeat-fill")
    assert dealer.reports() == [filled]


def test_a_fill_can_come_before_its_acknowledgement(dealer, fault):
    fault("fill-first")
    assert kinds(dealer.buy()) == "0"
    fill, acknowledgement = dealer.buy(10, 1001, security_id=STOCKED.id)
    assert (kinds([fill, acknowledgement]), acknowledgement.leaves_quantity) == ("F0", 10)
    assert fill.sequence_number < acknowledgement.sequence_number


def test_one_change_is_refused(dealer, fault):
    [order] = dealer.buy()
    fault("refuse-change")
    assert (dealer.cancel(order)[0].reject_code, kinds(dealer.cancel(order))) == (Refusal.ON_DEMAND, "4")


def test_a_suspended_partition_refuses_everything_and_keeps_its_orders(dealer, fault):
    [order] = dealer.buy()
    fault("suspend")
    assert dealer.reports() == [admin.SystemStatus(partition_id=1, status=PartitionStatus.SUSPENDED)]
    for answer in (dealer.buy()[0], dealer.cancel(order)[0], dealer.mass_cancel()[0]):
        assert (type(answer), answer.reject_code) == (admin.BusinessReject, RejectCode.PARTITION_SUSPENDED)
    fault("resume")
    assert dealer.reports() == [admin.SystemStatus(partition_id=1, status=PartitionStatus.RESUMED)]
    assert kinds(dealer.amend(order, 50)) == "5"


def test_recovery_says_when_it_is_back(floor, dealer, fault):
    fault("no-recovery 20")
    recovery = floor.recovery()
    assert recovery.missed() == [admin.MissedMessageRequestAck(status=RecoveryStatus.UNAVAILABLE)]
    floor.wait(20, dealer, recovery)
    assert [each.status for each in recovery.reports()] == [PartitionStatus.RESUMED] * 2
    assert recovery.missed()[0].status == RecoveryStatus.OK


def test_an_expired_password_is_refused_until_it_is_reset(floor, fault):
    fault("expire-password")
    assert Dealer(floor).log_on()[0].reject_code == Refusal.PASSWORD_EXPIRED
    fault("expire-password 5")
    assert Dealer(floor).log_on() == [admin.LogonResponse(password_expiry=5)]


def test_a_bust_names_the_fill_then_cancels_the_order_and_breaks_the_trade(floor, dealer, filled, fault):
    volume = floor.truth.book("AAA").volume
    fault("bust")
    busted, second = dealer.reports()
    assert (kinds([busted, second]), second.order_status) == ("H4", OrderStatus.CANCELLED)
    assert (busted.execution_id, busted.executed_quantity) == (filled.execution_id, 0)
    assert [type(each) for each in floor.published()] == [messages.TradeBreak]
    assert (floor.truth.fills()[0].status, floor.truth.book("AAA").volume) == ("cancelled", volume - 10)


def test_a_bust_puts_nothing_back_on_a_working_order(floor, dealer, fault):
    dealer.buy(100)
    dealer.sell(40)
    fault("bust")
    reports = dealer.reports()
    assert (kinds(reports), reports[1].leaves_quantity) == ("HDH4", 60)
    assert (floor.truth.orders()[0].quantity, floor.truth.orders()[0].filled) == (60, 0)


def test_a_correction_gives_the_fills_new_terms(floor, dealer, filled, fault):
    fault("correct-price 999")
    fault("correct-quantity 4")
    reports = dealer.reports()
    assert (kinds(reports), reports[1].execution_id) == ("GGD", filled.execution_id)
    assert (reports[1].executed_price, reports[1].executed_quantity) == (price(999), 4)
    assert obey(floor.faults, "correct-quantity 5").startswith("error: a correction can only lower")


def test_market_operations_places_restates_and_cancels(floor, dealer, fault):
    for line in ("place buy 100 bbb @ 990", "restate 991", "cancel"):
        fault(line)
    reports = dealer.reports()
    assert (kinds(reports), {each.is_market_ops_request for each in reports}) == ("0D4", {1})
    assert floor.truth.orders()[0].price == price(991)


@pytest.mark.parametrize(("word", "status"), [("halt", "H"), ("auction", "u"), ("start", "y"), ("paused", "l")])
def test_a_share_is_put_in_a_phase(floor, fault, word, status):
    fault(f"phase aaa {word}")
    assert floor.published()[0].trading_status == status


def test_help_names_every_fault_on_one_line(floor):
    answer = obey(floor.faults, "help")
    assert all(fault.usage in answer for fault in FAULTS)
    assert "\n" not in answer


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("swalow", "no fault is called swalow; did you mean swallow?"),
        ("lose c", "write it as: lose [a|b|both] [PACKETS]"),
        ("cut now", "write it as: cut"),
        ("down 99999999999999", "write it as: down [SECONDS]"),
        ("place buy 100", "write it as: place buy|sell QUANTITY SYMBOL PRICE"),
        ("place buy 99999999 AAA 1000", "the exchange refuses it: above maximum size"),
        ("phase XYZ halt", "no share is called XYZ"),
        ("suspend 3", "there is no partition 3; use 1 or 2"),
        ("bust", "no fill stands today; trade first"),
        ("restate 5", "no order is live; place one first"),
    ],
)
def test_a_fault_that_cannot_happen_says_why_and_does_nothing(floor, dealer, line, answer):
    assert obey(floor.faults, line) == f"error: {answer}"
    assert (dealer.reports(), dealer.connection.closed, floor.published()) == ([], False, [])
