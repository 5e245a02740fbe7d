"""The replay and recovery channels (7.1)."""

import pytest

from protocol.mitch import admin, messages
from protocol.mitch.admin import SnapshotType
from protocol.model.price import price
from protocol.model.secret import Secret
from protocol.venue.exchange import Service
from tests.protocol.venue.floor import EMPTY, PLAIN, STOCKED, Floor, Visitor, decoded, sequence_of
from tests.protocol.venue.reader import Reader


@pytest.fixture
def snapshots(floor):
    return floor.visitor(Service.SNAPSHOTS)


def test_a_wrong_password_gets_no_answer(floor):
    visitor = Visitor(floor, Service.REPLAY)
    assert (visitor.log_in(Secret("wrong")), visitor.connection.closed) == ([], True)


def test_a_comp_id_is_on_one_channel_at_a_time(floor, snapshots):
    second = Visitor(floor, Service.REPLAY)
    assert (second.log_in(), second.connection.closed, snapshots.connection.closed) == ([], True, False)
    assert Visitor(floor, Service.REPLAY).log_in() == []
    snapshots.send(admin.LogoutRequest())
    floor.visitor(Service.REPLAY)


def test_a_channel_closes_after_five_idle_seconds(floor, snapshots):
    floor.wait(4)
    snapshots.snapshot(SnapshotType.INSTRUMENT)
    floor.wait(4.75)
    assert not snapshots.connection.closed
    floor.wait(0.25)
    assert snapshots.connection.closed


def test_a_replay_repeats_what_was_published_under_its_numbers():
    floor = Floor()
    published = [message for packet in floor.packets() for message in decoded(packet)]
    visitor = floor.visitor(Service.REPLAY)
    response, *replayed = visitor.replay(3, 60)
    assert (response.status, response.first_message, response.count) == ("A", 3, 60)
    assert (replayed, [sequence_of(unit) for unit in visitor.units[:2]]) == (published[2:62], [0, 3])


def test_a_replay_is_refused_whole_if_one_message_is_not_in_the_cache():
    floor = Floor(replay_cache=10)
    visitor, end = floor.visitor(Service.REPLAY), floor.truth.next_sequence
    asked = [(end - 10, 10), (end - 11, 2), (end - 1, 2), (end - 1, 1, "2")]
    assert [visitor.replay(*each)[0].status for each in asked] == ["A", "O", "O", "I"]


def test_logins_and_requests_have_daily_quotas():
    floor = Floor(replay_logins=1, replay_requests=1, snapshot_requests=0)
    visitor = floor.visitor(Service.REPLAY)
    assert [visitor.replay(1, 1)[0].status for _ in range(2)] == ["A", "D"]
    visitor.send(admin.LogoutRequest())
    assert Visitor(floor, Service.REPLAY).log_in() == [admin.LoginResponse(status="b")]
    assert floor.visitor(Service.SNAPSHOTS).snapshot(SnapshotType.INSTRUMENT)[0].status == "b"


def test_ten_requests_may_wait_at_once(snapshots):
    answers = snapshots.send(*[admin.SnapshotRequest(snapshot_type=SnapshotType.NEWS)] * 11)
    assert [each.status for each in answers if isinstance(each, admin.SnapshotResponse)] == ["A"] * 10 + ["c"]


def test_the_instrument_list_is_whole_or_for_a_segment(snapshots):
    assert [each.symbol for each in snapshots.snapshot(SnapshotType.INSTRUMENT)[1:-1]] == ["AAA", "BBB", "CCC"]
    assert [each.symbol for each in snapshots.snapshot(SnapshotType.INSTRUMENT, segment="ZA01")[1:-1]] == ["AAA"]


def test_a_books_snapshot_is_the_book_as_of_the_last_message(floor, snapshots):
    response, *orders, complete = snapshots.snapshot(SnapshotType.ORDER_BOOK, instrument_id=STOCKED.id, request_id=7)
    reader = Reader()
    for order in orders:
        reader.apply(order)
    assert reader.agrees_with(floor.truth.book("AAA"))
    assert response.order_count == len(reader.orders)
    assert response.sequence_number == complete.sequence_number == floor.truth.next_sequence - 1
    assert (complete.trading_status, complete.request_id) == ("T", 7)


def test_a_segments_snapshot_completes_each_book_and_then_the_segment(snapshots):
    answers = snapshots.snapshot(SnapshotType.ORDER_BOOK, segment="ZA02")
    *books, last = [each for each in answers if isinstance(each, admin.SnapshotComplete)]
    assert [(each.instrument_id, each.segment) for each in books] == [(EMPTY.id, ""), (PLAIN.id, "")]
    assert (last.segment, last.sequence_number) == ("ZA02", 0)


@pytest.mark.parametrize(
    ("kind", "fields", "status"),
    [
        (SnapshotType.ORDER_BOOK, {}, "a"),
        (SnapshotType.ORDER_BOOK, {"segment": "ZA99"}, "a"),
        (SnapshotType.ORDER_BOOK, {"instrument_id": 1, "sub_book": 3}, "a"),
        (SnapshotType.ORDER_BOOK, {"instrument_id": 1, "sequence_number": 10**6}, "O"),
        (SnapshotType.TRADES, {"instrument_id": 1}, "e"),
        (7, {"instrument_id": 1}, "d"),
    ],
)
def test_a_bad_snapshot_request_is_refused(snapshots, kind, fields, status):
    assert [each.status for each in snapshots.snapshot(kind, **fields)] == [status]


def test_status_statistics_and_top_of_book_have_snapshots(snapshots):
    def contents(kind, listing=STOCKED):
        return snapshots.snapshot(kind, instrument_id=listing.id)[1:-1]

    [status] = contents(SnapshotType.INSTRUMENT_STATUS)
    assert (status.trading_status, status.session_change_reason) == ("T", 9)
    assert list(map(type, contents(SnapshotType.STATISTICS))) == [messages.Statistics, messages.ExtendedStatistics]
    assert contents(SnapshotType.STATISTICS, EMPTY) == []
    assert [each.price for each in contents(SnapshotType.TOP_OF_BOOK)] == [price(1000), price(1001)]
    assert [each.action for each in contents(SnapshotType.TOP_OF_BOOK, EMPTY)] == [2, 2]


def test_trades_are_recovered_from_a_time_with_their_cancellations(floor, dealer, snapshots):
    dealer.buy(300)
    dealer.sell(100)
    floor.wait(2)
    dealer.sell(200)
    floor.faults.bust_last_fill()
    trades = snapshots.snapshot(SnapshotType.TRADES, instrument_id=EMPTY.id, recover_from_time="10:00:01")[1:-1]
    assert [(each.executed_quantity, each.action_type) for each in trades] == [(200, "N"), (200, "C")]


def test_news_goes_to_the_gateway_and_the_feed_and_can_be_recovered():
    floor = Floor(quiet=False, listings=[EMPTY])
    floor.wait(300, step=5)
    live = [each.headline for each in floor.published() if isinstance(each, messages.News)]
    recovered = floor.visitor(Service.SNAPSHOTS).snapshot(SnapshotType.NEWS, recover_from_time="00:00:00")
    floor.dealer()
    assert live
    for answers in (recovered, floor.recovery().missed()):
        assert [each.headline for each in answers[1:-1]] == live
