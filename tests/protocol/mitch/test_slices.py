"""However much there is to take in, a feed does a bounded amount in one step, and says STALE until it is done."""

import pytest

from protocol.mitch import admin, visit
from protocol.mitch import messages as m
from protocol.mitch.admin import SnapshotType
from protocol.mitch.recording import Recording
from protocol.model import tape
from protocol.model.price import price
from tests.effort import calls_in
from tests.protocol.mitch import wide
from tests.protocol.mitch.script import NPN, A, Rig, add, delete, levels, listing, started, unit
from tests.protocol.mitch.wide import FIRST_ID, JOINED_AT, WideMarket


def turns(rig):
    """What the station does while the feed is busy. It yields before each step."""
    while rig.feed.busy:
        yield
        turn(rig)


def turn(rig):
    rig.feed.catch_up()
    rig.step()


def settle(rig):
    return sum(1 for _ in turns(rig))


def joining(market, held=0):
    """Logged in, with the list asked for and this many live units held."""
    rig = Rig()
    rig.send(JOINED_AT, lines=[A])
    for run, messages in enumerate(market.traffic(held)):
        rig.feed.receive(A, unit(JOINED_AT + 8 * run, *messages))
    rig.let_in()
    return rig


def answer(rig, market):
    rig.visits[-1].received(market.answer(rig.asked()), rig.now)
    rig.step()


def join(rig, market):
    """Yields the calls made in each step."""
    while rig.feed.busy or not rig.visits[-1].closed:
        yield calls_in(turn, rig) if rig.feed.busy else calls_in(answer, rig, market)


def sizes(book):
    return sum(level[2] for half in book.halves for level in half.best(100, highest_first=True))


@pytest.mark.parametrize("listings", [wide.shares, wide.contracts])
def test_no_step_of_a_late_join_grows_with_the_market_and_a_book_is_right_or_stale_after_each(listings):
    longest = []
    for count in (200, 800):
        market = WideMarket(listings(count), 4 * count, count // 4)
        rig, steps = joining(market, held=count), []
        first = rig.books[FIRST_ID]
        for calls in join(rig, market):
            steps.append(calls)
            assert first.stale or rig.feed.stream.next == JOINED_AT + 8 * count
            assert rig.feed.status().state != "ready" or len(rig.feed.listed) == count
        longest.append(max(steps))
        assert (rig.feed.status().state, len(rig.visits), rig.feed.spent("snapshot requests")) == ("ready", 1, 14)
        for id in market.ids:
            book = rig.books[id]
            assert (sizes(book), len(book.tape)) == (len(market.orders[id]), len(market.trades[id]))
            assert (book.stale, book.phase, book.statistics.volume) == (False, "trading", 30)
    assert longest[1] < 1.5 * longest[0]


@pytest.mark.parametrize("trading", ["T", "y"])
def test_start_of_trading_is_not_ruled_out_on_half_a_market(trading):
    market = WideMarket(wide.contracts(200), 0, 0, trading)
    rig = joining(market, held=20)
    for _ in join(rig, market):
        assert not rig.feed.rules_out_start_of_trading or (trading, len(rig.feed.listed)) == ("T", 200)
    assert rig.feed.rules_out_start_of_trading == (trading == "T")


def test_no_contract_is_named_until_the_whole_list_is_in():
    listings = list(wide.contracts(200))
    market = WideMarket([*listings, listings[0] | {"symbol": "MAXI"}], 0, 0)
    rig = joining(market)
    answer(rig, market)
    for _ in turns(rig):
        assert rig.feed.is_listing
    assert [each.symbol for each, _ in rig.feed.listed if each.id == FIRST_ID] == [listings[0]["symbol"]]


def test_a_server_that_tires_of_waiting_costs_a_login_and_nothing_is_asked_for_twice():
    market = WideMarket(wide.shares(100), 100, 0)
    rig = joining(market, held=20)
    answer(rig, market)
    rig.visits[-1].lost("it closed the connection")
    settle(rig)
    rig.let_in()
    assert rig.asked().snapshot_type == SnapshotType.ORDER_BOOK
    list(join(rig, market))
    assert (rig.feed.status().state, rig.feed.spent("snapshot requests"), rig.notes) == ("ready", 14, [])


def test_a_visit_reads_only_so_far_ahead_and_is_not_silent_while_it_works(monkeypatch):
    monkeypatch.setattr(visit, "INBOX_BYTES", 1000)
    market = WideMarket(wide.shares(200), 0, 0)
    rig = joining(market)
    answer(rig, market)
    rig.visits[-1].received(unit(0) * 125, rig.now)
    rig.wait(11)
    assert (rig.visits[0].is_full, rig.visits[0].closed) == (True, False)
    settle(rig)
    assert not rig.visits[0].is_full


def test_a_restart_between_two_slices_drops_the_rest_of_the_list():
    market = WideMarket(wide.shares(200), 0, 0)
    rig = joining(market)
    answer(rig, market)
    taken = len(rig.feed.picture.instruments)
    rig.feed.stream.restart()
    settle(rig)
    assert len(rig.feed.picture.instruments) == taken < 200


def behind_a_gap(units):
    """Number 5 is lacking. Each later unit adds an order and deletes the one before."""
    rig = started()
    for n in range(units):
        rig.feed.receive(A, unit(6 + 2 * n, add(n + 2, n + 2), delete(n + 1)))
    return rig


def test_what_waited_behind_a_gap_is_applied_in_slices_with_no_request_for_it():
    rig = behind_a_gap(3000)
    rig.send(5, m.Time(seconds=1))
    rig.wait(2)
    assert (rig.feed.stream.next < 1000, rig.npn.stale, rig.visits) == (True, True, [])
    settle(rig)
    assert (levels(rig.npn), rig.npn.stale) == ([(50, 3001)], False)


def test_a_feed_that_leaves_no_time_for_steps_still_catches_up():
    rig = behind_a_gap(1000)
    rig.feed.receive(A, unit(5, m.Time(seconds=1)))
    for n in range(1000, 2000):
        rig.feed.receive(A, unit(6 + 2 * n, add(n + 2, n + 2), delete(n + 1)))
    assert (levels(rig.npn), rig.npn.stale) == ([(50, 2001)], False)


def test_a_replay_with_much_held_asks_for_both_gaps_and_waits_for_what_lies_between():
    rig = behind_a_gap(3000)
    rig.send(6007, add(9000, 1))
    rig.let_in()
    assert (rig.asked().first_message, rig.asked().count) == (5, 6002)
    rig.answer(m.Time(seconds=1), first=5)
    rig.answer(m.Time(seconds=1), first=6006)
    settle(rig)
    assert (levels(rig.npn), rig.npn.stale, rig.notes) == ([(50, 3002)], False, [])


def trade(instrument, trade_id):
    return m.Trade(executed_quantity=1, instrument_id=instrument, price=price(50), trade_id=trade_id)


def test_a_new_day_clears_the_books_in_slices_and_keeps_its_own_first_trades():
    rig = started()
    for id in range(1, 400):
        rig.books.apply(unit(0, trade(id, id)), 0)
    rig.send(5, m.SystemEvent(event_code="O"), trade(1, 1000), wide.figures(2, 30))
    assert (len(rig.books[3].tape), rig.books[3].stale) == (1, True)
    settle(rig)
    assert [each.trade_id for book in rig.books.values() for each in book.tape] == [1000]
    assert (rig.books[2].statistics.volume, rig.books[3].stale) == (30, False)


def test_a_capture_is_read_to_its_end_whatever_was_put_aside():
    recording = Recording()
    for number in (1, *range(3, 1000), 2):
        recording.receive(unit(number, trade(number, number)))
    recording.receive(unit(1000, m.SystemEvent(event_code="O")))
    books = recording.finish().books.values()
    assert (len(books), any(book.stale or book.last for book in books), recording.remarks) == (999, False, [])


def test_more_recovered_trades_than_the_tape_holds_all_count_in_the_volume():
    market = WideMarket(wide.shares(1), 0, 2700)
    rig = joining(market, held=1)
    while not rig.visits[-1].closed:
        answer(rig, market)
        settle(rig)
    traded = rig.books[FIRST_ID].tape
    assert (len(traded), traded.last.trade_id, sum(traded.traded.values())) == (tape.LENGTH, 2700, 27_000)


def test_a_join_at_number_one_of_a_restart_fetches_the_trades_from_before_it():
    rig = Rig()
    rig.send(1, m.Time(seconds=40_000), listing(), m.OrderBookClear(instrument_id=NPN), add(1))
    rig.let_in()
    rig.serve_list(4)
    rig.refuse()
    assert (rig.asked().snapshot_type, rig.asked().recover_from_time) == (SnapshotType.TRADES, "00:00:00")
    rig.accept()
    earlier = m.RecoveryTrade(executed_quantity=1, instrument_id=NPN, price=7, trade_id=1, trade_time="09:00:00")
    rig.serve_book(NPN, 4, earlier)
    rig.answer(admin.SnapshotComplete(segment="ZA01"))
    rig.refuse_the_rest()
    rig.wait(10)
    assert (rig.npn.last.price, levels(rig.npn), len(rig.visits)) == (7, [(50, 100)], 1)


def test_a_book_that_is_sent_anew_on_a_day_heard_from_its_start_costs_no_request():
    rig = Rig()
    rig.send(1, m.Time(seconds=20_000), m.SystemEvent(event_code="O"), listing(), m.OrderBookClear(instrument_id=NPN))
    rig.wait(10)
    assert rig.visits == []
