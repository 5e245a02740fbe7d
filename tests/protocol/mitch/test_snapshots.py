"""A snapshot replaces a book, and the live feed goes on from each book's own number."""

import pytest

from protocol.mitch import admin, snapshots
from protocol.mitch import messages as m
from protocol.mitch.admin import SnapshotType
from protocol.model.price import price
from protocol.model.terms import Side
from tests.protocol.mitch.script import NPN, SOL, Rig, add, delete, execute, levels, listing, started, status, top

FILLER = m.Time(seconds=36_000)


def joined_at(number, listed_at=None):
    """A late start that has been given NPN and SOL, and has asked for their books."""
    rig = Rig()
    rig.send(number)
    rig.let_in()
    rig.serve_list(listed_at or number - 1, listing(), listing(SOL, "SOL"))
    rig.accept()
    return rig


def recovered_trade(trade_id, time, **more):
    return m.RecoveryTrade(
        executed_quantity=10, instrument_id=NPN, price=price(trade_id), trade_id=trade_id, trade_time=time, **more
    )


def test_a_late_start_asks_for_the_list_and_then_the_regular_book_of_each_segment():
    rig = Rig()
    rig.send(100)
    rig.let_in()
    rig.serve_list(99, listing(), listing(SOL, "SOL", segment="ZA02"))
    for segment in ("ZA01", "ZA02"):
        asked = rig.asked()
        assert (asked.snapshot_type, asked.segment, asked.sub_book) == (0, segment, 1)
        assert asked.encode()[13:17] == b"    "
        assert rig.npn.stale
        rig.accept()
        rig.answer(admin.SnapshotComplete(segment=segment))
    assert not rig.npn.stale


def test_each_book_takes_only_what_is_newer_than_its_own_snapshot():
    rig = joined_at(100)
    rig.send(100, add(1, 10), add(2, 20, instrument=SOL), execute(1, 1), execute(2, 2))
    rig.send(104, add(3, 30, instrument=SOL), delete(3), execute(2, 4), add(4, 40))
    rig.serve_book(NPN, 100, add(1, 10))
    rig.serve_book(SOL, 104, add(2, 18, instrument=SOL), add(3, 30, instrument=SOL))
    rig.end_segment()
    assert (levels(rig.npn), levels(rig.books[SOL])) == ([(50, 49)], [(50, 14)])
    assert not rig.npn.stale


def test_a_snapshot_ahead_of_the_live_feed_is_stale_until_the_feed_has_caught_up():
    rig = joined_at(100)
    rig.serve_book(NPN, 99, add(1))
    rig.serve_book(SOL, 101, add(2, 15, instrument=SOL))
    rig.end_segment()
    assert rig.npn.stale
    rig.send(100, execute(2, 5), execute(1, 5))
    assert (levels(rig.npn), levels(rig.books[SOL]), rig.npn.stale) == ([(50, 95)], [(50, 15)], False)


def test_a_snapshot_replaces_a_book_and_never_merges_with_it():
    rig = started(services=["recovery"])
    rig.send(9, execute(1, 5))
    rig.serve_npn(8, add(2, 7, at=49))
    assert (levels(rig.npn), rig.npn.place_of(1), rig.npn.stale) == ([(49, 7)], None, False)


def test_an_instrument_that_gets_no_snapshot_is_empty_and_its_status_is_asked_for():
    rig = started(services=["recovery"])
    rig.send(9)
    rig.let_in()
    rig.serve_list(8, listing(), listing(SOL, "SOL"))
    rig.accept()
    rig.end_segment()
    assert (levels(rig.npn), rig.asked().snapshot_type) == ([], SnapshotType.INSTRUMENT_STATUS)
    rig.accept()
    rig.serve_book(NPN, 8, status("c"))
    assert rig.npn.phase == "closed"


def test_an_instrument_that_opens_while_the_others_are_being_sent_keeps_its_first_orders():
    rig = joined_at(100)
    # NPN is still closed when its turn comes, so it is passed over.
    rig.send(100, status("T"), add(1), FILLER)
    rig.serve_book(SOL, 102)
    rig.end_segment()
    assert rig.npn.stale or levels(rig.npn) == [(50, 100)]


def test_an_auction_that_ended_before_a_books_snapshot_leaves_no_indicative_price():
    rig = joined_at(100)
    indication = m.AuctionInfo(paired_quantity=5, instrument_id=NPN, price=price(52), auction_type="O")
    rig.send(100, status("e"), indication, status("T"), FILLER)
    rig.serve_book(SOL, 99)
    rig.serve_book(NPN, 103)
    rig.end_segment()
    assert (rig.npn.phase, rig.npn.indicative) == ("trading", None)


def test_a_suspension_announced_while_books_are_loading_is_not_lost():
    rig = joined_at(100)
    rig.send(100, listing(symbol_status="S"), FILLER)
    rig.serve_book(NPN, 101)
    rig.serve_book(SOL, 101)
    rig.end_segment()
    assert rig.npn.phase == "suspended"


def test_an_old_directory_entry_in_the_buffer_does_not_undo_the_newer_list():
    rig = Rig()
    rig.send(100, listing(symbol_status="S"))
    # Number 101, which lifts the suspension, is lost.
    rig.send(102, FILLER)
    rig.serve_npn(102)
    assert (rig.npn.phase, rig.npn.stale) == ("trading", False)


def test_a_snapshot_numbered_far_beyond_the_live_lines_does_not_freeze_the_book():
    rig = Rig()
    rig.send(100)
    # A site that has not yet failed over still counts in the old sequence.
    rig.serve_npn(90_000, add(1))
    rig.send(100, delete(1))
    rig.wait(10)
    assert rig.npn.stale or levels(rig.npn) == []


@pytest.mark.parametrize(
    "spoil",
    [
        lambda rig: rig.visits[-1].lost("it closed the connection"),
        lambda rig: rig.serve_book(SOL, 99, add(2, side="?", instrument=SOL)),
        lambda rig: rig.visits[-1].received(b"\x01\x00garbage", rig.now),
        lambda rig: rig.wait(11),
    ],
    ids=["cut off", "a bad order", "a bad unit", "silence"],
)
def test_half_a_snapshot_is_never_shown_as_right_and_is_taken_again(spoil):
    rig = joined_at(100)
    rig.serve_book(NPN, 99, add(7, 7))
    spoil(rig)
    rig.step()
    assert rig.books[SOL].stale
    rig.serve_npn(99, add(1))
    assert (levels(rig.npn), rig.npn.stale) == ([(50, 100)], False)


def test_a_snapshot_without_end_is_abandoned(monkeypatch):
    monkeypatch.setattr(snapshots, "MOST_IN_A_PART", 10)
    rig = joined_at(100)
    rig.answer(*map(add, range(1, 12)))
    assert (rig.visits[0].closed, rig.npn.stale) == (True, True)


def test_a_restart_during_a_snapshot_discards_the_rest_of_it():
    rig = joined_at(5000)
    rig.wait(3)
    rig.beating.clear()
    rig.send(1, FILLER, m.OrderBookClear(instrument_id=NPN), add(8, 8))
    rig.serve_book(NPN, 4999, add(1))
    rig.wait(1)
    assert (levels(rig.npn), rig.npn.stale) == ([(50, 8)], False)


def test_a_top_of_book_feed_takes_top_of_book_snapshots():
    rig = Rig()
    rig.send(100, top("B", 48, 1), top("S", 53, 30))
    rig.let_in()
    rig.serve_list(99)
    rig.refuse("d")
    assert rig.asked().snapshot_type == SnapshotType.TOP_OF_BOOK
    rig.accept()
    rig.serve_book(NPN, 100, top("B", 50, 100), top("S", 52, 20))
    rig.end_segment()
    assert (levels(rig.npn), levels(rig.npn, Side.SELL), rig.npn.stale) == ([(50, 100)], [(53, 30)], False)


def test_missed_trades_statistics_and_news_are_fetched_once_the_books_are_live():
    rig = started(services=["recovery"])
    rig.send(5, m.SystemEvent(event_code="O"), execute(1, 10, trade_id=50))
    rig.send(20)
    rig.let_in()
    rig.serve_list(19)
    rig.accept()
    rig.serve_book(NPN, 19, add(1, 70))
    rig.end_segment()
    assert not rig.npn.stale

    assert (rig.asked().snapshot_type, rig.asked().recover_from_time) == (SnapshotType.TRADES, "10:00:00")
    rig.accept()
    trades = [recovered_trade(50, "10:00:00"), recovered_trade(51, "10:00:01"), recovered_trade(52, "10:00:02")]
    rig.serve_book(NPN, 19, *trades, recovered_trade(52, "10:00:03", action_type="C"))
    rig.end_segment()
    assert ([trade.trade_id for trade in rig.npn.tape], rig.npn.last.price) == ([50, 51], price(51))

    assert rig.asked().snapshot_type == SnapshotType.STATISTICS
    rig.accept()
    rig.serve_book(NPN, 19, m.Statistics(instrument_id=NPN, statistic_type="O", price=5, open_close_indicator="A"))
    rig.end_segment()
    assert rig.npn.statistics.open == 5

    assert rig.asked().snapshot_type == SnapshotType.NEWS
    rig.accept()
    rig.answer(m.News(time="10:00:01", headline="Results"), admin.SnapshotComplete())
    assert "Results" in rig.notes[-1].text
    assert rig.feed.status().state == "ready"


def test_a_recovered_trade_that_the_live_feed_has_yet_to_show_prints_once():
    rig = joined_at(100)
    rig.serve_book(NPN, 99, add(1))
    rig.serve_book(SOL, 99)
    rig.end_segment()
    rig.accept()
    rig.serve_book(NPN, 100, recovered_trade(50, "10:00:00"))
    rig.send(100, execute(1, 10, trade_id=50))
    assert [trade.trade_id for trade in rig.npn.tape] == [50]
