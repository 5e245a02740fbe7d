"""A replay holds what the desk held, however it got there, and says what a capture cannot prove."""

import os
import shutil
from datetime import time, timedelta
from random import Random

import pytest

from protocol.desk.wishes import InputError
from protocol.model.events import Noted
from screens.replay.times import read_seek
from tests.screens.replay.captured import on_the_desk, settled, write_pcap
from tests.world import MORNING, FakeClock
from workstation.errors import CommandError
from workstation.practice.keepsake import keep_records
from workstation.replay.finding import open_day
from workstation.replay.onlooker import Onlooker
from workstation.replay.player import Player
from workstation.store.journal import FILE_NAME, Journal


def player_of(path, clock=None):
    return settled(Player(open_day(path, None), (clock or FakeClock()).monotonic))


def at(player, second):
    player.seek(time(10, 42, second))
    return settled(player).head.desk


def market_and_dealings(held):
    """Books that the dealer never dealt in are keyed by a made-up gateway, where there are no settings."""
    books, *dealings = held
    return {key.partition(":")[2]: book for key, book in books.items()}, dealings


def test_playing_straight_through_shows_what_the_dealer_saw(morning):
    player = player_of(morning.path, clock := FakeClock())
    for moment, held in morning.seen.items():
        while player.head.moment < moment:
            clock.elapsed += 0.25
            player.step()
            settled(player)
        assert market_and_dealings(on_the_desk(player.head.desk)) == market_and_dealings(held), moment
    _, orders, positions = held
    assert any(place for *_, place in orders)
    assert any(positions.values())


def test_any_seek_gives_the_same_books_orders_and_queue_places(morning):
    player = player_of(morning.path)
    for moment in Random(1).sample(list(morning.seen), 12):
        player.seek(moment.time())
        held = on_the_desk(settled(player).head.desk)
        assert market_and_dealings(held) == market_and_dealings(morning.seen[moment]), moment


def test_the_audit_trail_stops_at_the_moment_in_view(morning):
    player = player_of(morning.path)
    at(player, 25)
    later = Onlooker(player).entries(0, 1000)
    at(player, 8)
    earlier = Onlooker(player).entries(0, 1000)
    assert earlier == [entry for entry in later if entry.at <= MORNING + timedelta(seconds=8)] != later
    assert Onlooker(player).entries(earlier[1].number, 2) == earlier[2:4]


def test_a_seek_back_that_is_stopped_leaves_the_screen_where_it_was(morning):
    player = player_of(morning.path)
    desk = at(player, 28)
    player.skip(-1)
    assert (player.standing.seeking, player.head.desk) == ("10:42:27", desk)
    player.skip(-1)
    assert player.standing.seeking == "10:42:26"
    player.interrupt()
    assert (player.busy, player.head.desk, player.standing.at.second) == (False, desk, 28)


def test_speed_scales_the_clock_up_to_flat_out(morning):
    player = player_of(morning.path, clock := FakeClock())
    player.change_speed(3)
    clock.elapsed += 0.25
    player.step()
    assert settled(player).head.moment == MORNING + timedelta(seconds=2.5)
    player.change_speed(99)
    player.step()
    assert (settled(player).standing.ending, player.standing.playing) == ("END", False)


def test_bare_frames_go_by_the_feeds_time_messages(morning, tmp_path):
    shutil.copy(morning.path.parent.parent / FILE_NAME, tmp_path)
    (path := tmp_path / "feed-2027-01-12.bin").write_bytes(b"".join(unit for _, unit in morning.heard))
    player = player_of(path)
    desk = at(player, 13)
    newest = max(book.last.seconds for book in desk.market.books.values() if book.last)
    assert (newest % 60 in (12, 13), len(desk.blotter.orders)) == (True, 2)


@pytest.mark.parametrize("lost", [slice(0, 60), slice(60, 63)], ids=["late start", "gap"])
def test_books_that_a_capture_cannot_prove_are_shown_stale(morning, tmp_path, lost):
    heard = list(morning.heard)
    del heard[lost]
    player = player_of(write_pcap(tmp_path / "holed.pcap", heard))
    books = at(player, 28).market.books.values()
    assert any(book.prices() for book in books)
    assert all(book.stale for book in books)
    assert "lacks messages" in Onlooker(player).links()[0].problem


def test_books_are_stale_while_the_lines_are_silent(morning, tmp_path):
    pause = MORNING.timestamp() + 10
    heard = [(stamp + 9 * (stamp > pause), unit) for stamp, unit in morning.heard]
    player = player_of(write_pcap(tmp_path / "silent.pcap", heard))
    stale = [{book.stale for book in at(player, second).market.books.values()} for second in (12, 17, 22)]
    assert stale == [{False}, {True}, {False}]


def test_a_cut_off_capture_plays_what_it_holds_and_says_so(morning, tmp_path):
    (path := tmp_path / "cut.pcap").write_bytes(morning.path.read_bytes()[:-5])
    player = player_of(path)
    player.seek_end()
    assert (settled(player).standing.ending, player.standing.packets) == ("CUT OFF", len(morning.heard) - 1)
    assert "cut off" in player.take_remark()


@pytest.mark.parametrize("content", [b"", b"symbol,price\nNPN,351200\n"])
def test_a_file_that_is_no_capture_is_refused_by_name(tmp_path, content):
    (path := tmp_path / "prices.csv").write_bytes(content)
    with pytest.raises(CommandError, match=r"prices\.csv.*capture"):
        open_day(path, None)


def test_the_journal_is_read_while_a_workstation_writes_it_and_is_not_held(morning, tmp_path):
    shutil.copy(morning.path.parent.parent / FILE_NAME, tmp_path)
    journal = Journal(tmp_path / FILE_NAME)
    journal.add(note := Noted("test", "Only in the log."), MORNING + timedelta(seconds=40))
    journal.commit()
    day = open_day(write_pcap(tmp_path / "a.pcap", morning.heard[:3]), None)
    assert day.entries[-1].event == note
    assert journal._db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0] == 0
    journal.close()


def test_a_practice_runs_records_are_kept_for_as_long_as_its_capture(morning, tmp_path):
    (tmp_path / "records-20270111-090000").mkdir()
    path = write_pcap(tmp_path / "equities-20270112-104200-001.pcap", morning.heard[:3])
    keep_records(morning.path.parent.parent, [path])
    assert [each.name for each in tmp_path.glob("records-*")] == ["records-20270112-104200"]
    day = open_day(path, None)
    assert (bool(day.entries), day.gateway) == (True, "equities")


def test_a_damaged_journal_is_named_and_left_alone(morning, tmp_path):
    (tmp_path / FILE_NAME).write_bytes(b"not a journal" * 20)
    day = open_day(write_pcap(tmp_path / "a.pcap", morning.heard[:3]), None)
    assert (day.entries, f"{FILE_NAME} is damaged" in day.remark) == ([], True)
    assert sorted(os.listdir(tmp_path)) == ["a.pcap", FILE_NAME]  # noqa: PTH208


def test_seek_reads_times_and_spans():
    texts = ("10:42:07", "9h05", "10:42:07.25", "+30", "-5m", "+ 1.5 H")
    assert list(map(read_seek, texts)) == [time(10, 42, 7), time(9, 5), time(10, 42, 7, 250_000), 30, -300, 5400]
    for text in ("", "24:00", "10:60", "10", "soon"):
        with pytest.raises(InputError, match="seek 10:42:07"):
            read_seek(text)
