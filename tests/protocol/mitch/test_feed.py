"""When a feed waits, replays or gives up, and how it treats the exchange's servers."""

from itertools import pairwise

import pytest

from protocol.mitch import admin
from protocol.mitch import messages as m
from tests.protocol.mitch.script import NPN, PORTS, A, B, Rig, add, levels, listing, started, status, unit

CLEAR = m.OrderBookClear(instrument_id=NPN)


def replay_response(answer):
    return admin.ReplayResponse(market_data_group="1", first_message=0, count=0, status=answer)


def restart(rig, *orders, lines=(A, B), seconds=40_000):
    """The sequence begins again, and NPN is sent anew."""
    for line in lines:
        rig.beating.pop(line, None)
    rig.send(1, m.Time(seconds=seconds), CLEAR, *orders, lines=lines)


def test_loss_on_one_line_costs_no_request_though_the_other_is_slower():
    rig = started()
    rig.send(7, add(4), lines=[A])
    rig.wait(0.5)
    assert rig.npn.stale
    rig.send(5, add(2), add(3), add(4), lines=[B])
    rig.wait(10)
    assert (levels(rig.npn), rig.npn.stale, rig.visits) == ([(50, 400)], False, [])


def test_loss_on_both_lines_is_replayed_from_the_main_site_and_the_book_is_stale_until_the_last_of_it():
    rig = started()
    rig.send(7, add(4))
    visit = rig.let_in()
    assert (visit.address, rig.asked()) == (
        ("A", PORTS["replay"]),
        admin.ReplayRequest(market_data_group="1", first_message=5, count=2),
    )
    rig.answer(replay_response("A"))
    rig.answer(add(2), first=5)
    assert rig.npn.stale
    rig.answer(add(3), first=6)
    assert (levels(rig.npn), rig.npn.stale, rig.npn.place_of(4).ahead) == ([(50, 400)], False, 300)
    assert (rig.asked(), visit.closed) == (admin.LogoutRequest(), True)
    assert (rig.feed.spent("replay logins"), rig.feed.spent("replay requests")) == (1, 1)


def test_a_heartbeat_reveals_a_loss_at_the_end_of_a_burst():
    rig = started()
    rig.send(6)
    assert rig.npn.stale
    rig.let_in()
    assert (rig.asked().first_message, rig.asked().count) == (5, 1)


def test_a_replay_asks_for_no_more_than_its_count_can_hold():
    rig = started()
    rig.send(100_000)
    rig.let_in()
    assert (rig.asked().first_message, rig.asked().count) == (5, 65_535)


def test_a_loss_beyond_the_replay_cache_goes_straight_to_snapshots():
    rig = started()
    rig.send(250_006)
    assert rig.next_visit().address == ("A", PORTS["recovery"])


@pytest.mark.parametrize("why", ["O", "U", "D"])
def test_a_refused_replay_is_followed_by_snapshots(why):
    rig = started()
    rig.send(7, add(4, 4))
    rig.let_in()
    rig.answer(replay_response(why))
    rig.serve_npn(6, add(2, 2))
    assert (levels(rig.npn), rig.npn.stale) == ([(50, 6)], False)


def test_with_nobody_to_ask_a_gap_leaves_a_book_stale_until_the_feed_sends_it_anew():
    rig = started(services=())
    rig.send(7, add(4))
    rig.wait(10)
    assert rig.npn.stale
    assert "recovery" in rig.feed.status().problem
    rig.send(8, CLEAR, add(5, 5))
    assert (levels(rig.npn), rig.npn.stale) == ([(50, 5)], False)


def test_books_go_stale_only_when_every_line_is_silent_and_mend_when_one_speaks():
    rig = started()
    del rig.beating[A]
    rig.wait(10)
    assert (rig.npn.stale, rig.feed.status().summary) == (False, "B")
    rig.beating.clear()
    rig.wait(4)
    assert not rig.npn.stale
    rig.wait(2)
    assert rig.npn.stale
    assert [note.urgent for note in rig.notes] == [False, True]
    rig.send(5, lines=[A])
    assert (rig.npn.stale, rig.visits) == (False, [])


def test_packets_for_another_group_are_not_applied_and_the_setting_is_named():
    rig = Rig()
    packet = bytearray(unit(1, add(1)))
    packet[3] = ord("9")
    rig.feed.receive(A, bytes(packet))
    rig.step()
    assert levels(rig.npn) == []
    assert "`group`" in rig.feed.status().problem


def test_a_restart_is_no_run_of_duplicates_and_the_slower_lines_is_no_second_restart():
    rig = started()
    rig.send(5, add(2), add(3), lines=[A])
    restart(rig, add(8, 8), lines=[A])
    assert rig.npn.stale
    rig.send(5, add(2), add(3), lines=[B])
    rig.send(4, add(9, 9), lines=[A])
    restart(rig, add(8, 8), add(9, 9), lines=[B])
    rig.wait(2)
    assert (levels(rig.npn), rig.npn.stale, rig.feed.stream.restarts, rig.visits) == ([(50, 17)], False, 1, [])


def test_a_book_that_is_not_sent_again_after_a_restart_stays_stale_until_its_snapshot():
    rig = started()
    rig.beating.clear()
    rig.send(1, m.Time(seconds=40_000))
    rig.wait(2)
    assert rig.npn.stale
    rig.serve_npn(1, add(8, 8))
    assert (levels(rig.npn), rig.npn.stale) == ([(50, 8)], False)


def test_a_restart_whose_first_packets_were_lost_is_still_noticed():
    rig = started()
    rig.wait(3)
    rig.beating = {A: 3, B: 3}
    rig.wait(1)
    assert rig.npn.stale


def test_a_restart_hidden_by_silence_is_never_spliced_on_by_a_replay():
    rig = started()
    rig.beating.clear()
    rig.wait(20)
    rig.send(9, add(8))
    assert rig.next_visit().address.port == PORTS["recovery"]


def test_a_restart_hidden_by_silence_is_not_spliced_on_even_where_replay_is_all_there_is():
    rig = started(services=["replay"])
    rig.beating.clear()
    rig.wait(20)
    # The new sequence has cleared NPN in its first four messages, which a replay from 5 leaves out.
    rig.send(6, add(8, 8))
    rig.wait(2)
    if rig.visits and rig.let_in() and rig.asked().first_message == 5:
        rig.answer(add(7, 7), first=5)
    assert rig.npn.stale


def test_a_restart_on_a_line_that_slept_through_the_one_before_is_noticed():
    rig = started()
    rig.send(5, *[m.Time(seconds=36_001)] * 250)
    for first in range(255, 2000, 250):
        rig.send(first, *[m.Time(seconds=36_001)] * 250)
    rig.wait(3)
    del rig.beating[B]
    restart(rig, add(2, 2), add(3, 3), add(4, 4), lines=[A])
    rig.wait(20)
    assert (levels(rig.npn), rig.npn.stale) == ([(50, 9)], False)

    del rig.beating[A]
    restart(rig, add(7, 77), lines=[B], seconds=41_000)
    rig.wait(8)
    assert rig.npn.stale or levels(rig.npn) == [(50, 77)]


def test_an_old_packet_that_comes_again_much_later_is_no_restart():
    rig = started()
    rig.send(5, add(2))
    rig.wait(30)
    rig.send(1, m.Time(seconds=36_000), listing(), status("T"), add(1))
    assert (levels(rig.npn), rig.npn.stale) == ([(50, 200)], False)


def test_one_packet_with_a_wild_number_does_not_leave_the_books_stale_for_the_day():
    rig = started()
    rig.feed.receive(A, unit(4_000_000_000))
    for _ in range(3):
        rig.wait(4)
        if not rig.visits[-1].closed:
            rig.serve_npn(4, add(1))
    assert (levels(rig.npn), rig.npn.stale) == ([(50, 100)], False)


def test_each_site_is_tried_three_times_with_longer_waits_and_then_the_dealer_is_told():
    rig = Rig()
    rig.send(500)
    tries = []
    for _ in range(9):
        visit = rig.next_visit()
        tries.append((visit.address.host, rig.now))
        visit.lost("connection refused")
        rig.step()
    waits = [later - earlier for (_, earlier), (_, later) in pairwise(tries)]
    assert "".join(host for host, _ in tries) == "AAABBBAAA"
    assert waits == sorted(waits)
    assert waits[0] < 1 < 8 < waits[-1] < 11
    assert ["call the exchange" in note.text for note in rig.notes if note.urgent] == [True]


def test_a_server_that_does_not_pick_up_is_given_three_seconds():
    rig = Rig()
    rig.send(500)
    visit = rig.next_visit()
    rig.wait(2.75)
    assert not visit.closed
    rig.wait(0.5)
    assert visit.closed


@pytest.mark.parametrize("locked", [False, True], ids=["a closed socket", "a locked CompID"])
def test_a_password_that_has_not_worked_is_not_tried_twice_unless_the_dealer_says(locked):
    rig = Rig()
    rig.send(500)
    if locked:
        rig.let_in("a")
    else:
        rig.next_visit().opened(rig.now)
        rig.visits[-1].lost("it closed the connection")
    rig.wait(120, tick=1)
    assert (len(rig.visits), rig.feed.status().state, rig.npn.stale) == (1, "stopped", True)
    rig.feed.reconnect(rig.now)
    rig.serve_npn(499, add(1))
    assert not rig.npn.stale


def test_feeds_that_share_a_comp_id_take_turns():
    first = Rig()
    second = Rig(login=first.login, name="indices")
    for rig in (first, second):
        rig.send(500)
    second.wait(2)
    assert (len(first.visits), len(second.visits)) == (1, 0)
    first.serve_npn(499, add(1))
    second.serve_npn(499, add(1))
    assert not second.npn.stale


def test_a_spent_replay_quota_means_snapshots_and_with_both_spent_nobody_is_dialled():
    rig = started()
    rig.ledger.spent["equities feed", "replay requests"] = 1000
    rig.send(7, add(4))
    rig.serve_npn(7, add(1))
    rig.ledger.spent["equities feed", "snapshot logins"] = 500
    rig.send(10, add(5))
    rig.wait(120, tick=1)
    assert (len(rig.visits), rig.npn.stale, rig.feed.status().state) == (1, True, "stopped")


def test_an_hour_of_refusals_does_not_spend_the_days_snapshots():
    rig = Rig()
    rig.send(500)
    while rig.now < 3600:
        rig.wait(10, tick=2)
        if not rig.visits[-1].closed:
            rig.let_in()
            rig.refuse()
    assert 100 < rig.feed.spent("snapshot requests") < 400


def test_urgent_news_is_a_notice_that_stays_and_other_news_is_not():
    rig = started()
    rig.send(5, *(m.News(time="10:00:00", urgency=urgency, headline=f"News\x1b{urgency}") for urgency in (0, 1)))
    assert [(note.urgent, note.text.isprintable()) for note in rig.notes] == [(False, True), (True, True)]
