"""What the workstation records gives the books that it had, and a bad disk harms only the recording."""

import shutil
from datetime import timedelta
from types import SimpleNamespace

import dpkt
import pytest

from protocol.desk.book_row import book_row
from protocol.mitch.playback import Playback
from protocol.model.link import Address
from protocol.venue.feed.lines import Line
from tests.world import MORNING, Wires, World
from workstation.capturing import Capturing
from workstation.config import Captures
from workstation.links.udp import tapped
from workstation.store.capture import recording, timed_units
from workstation.store.capture.shelf import NoRoomError, Shelf

ENDS = SimpleNamespace(getpeername=lambda: ("127.0.0.1", 9012), getsockname=lambda: ("127.0.0.1", 50000))


class TappedWires(Wires):
    def dial(self, channel):
        super().dial(channel)
        if copy := self.world.capturing.overhear(channel, ENDS):
            received = channel.received
            channel.received = lambda data, now: (copy(data), received(data, now))


class Recorded(World):
    def __init__(self, folder, port=60001, **options):
        super().__init__(quiet=False, **options)
        # Messages go by before the workstation starts, so that it joins late.
        self.clock.elapsed += 1
        self.exchange.tick(self.clock.now())
        self.start()
        self.capturing = Capturing(Captures(folder, 10), self.station)
        self.reel = self.capturing.reel
        lines = [self.reel.line("equities", Address("233.252.0.1", port + line)) for line in (0, 1)]
        taps = [tapped(self.feed.receive, copy) for copy in lines]
        self.feed.receive = lambda line, datagram: taps[line](line, datagram)

    def new_wires(self):
        return TappedWires(self)

    def save(self):
        self.reel.start()
        self.reel.close()
        self.capturing.report()
        return self.reel.shelf.written


def rows(picture):
    return [
        (book_row(book, picture.instruments[key].symbol, 100), list(book.tape))
        for key, book in sorted(picture.books.items())
    ]


def played(units):
    playback = Playback()
    for at, unit, source, live, _ in units:
        playback.receive(unit, source, live, at)
    playback.finish()
    return playback


@pytest.mark.parametrize(
    "mishap",
    [
        lambda world: world.faults.lose_packets(3, [Line.A]),
        lambda world: world.faults.lose_packets(3),
        lambda world: world.faults.gap_beyond_replay(),
        lambda world: world.faults.restart_feed(),
        lambda world: world.feed.reconnect(world.clock.monotonic()),
    ],
    ids=["one line loses", "replay", "snapshots", "restart", "reconnect"],
)
def test_a_late_join_and_its_mishaps_play_back_to_the_same_books(tmp_path, mishap):
    world = Recorded(tmp_path).ready()
    mishap(world)
    world.run(4, tick=0.2)
    (path,) = world.ready().save()
    playback = played(timed_units(path))
    assert (playback.remarks, playback.malformed) == ([], 0)
    assert list(map(rows, playback.pictures)) == [rows(world.feed.picture)]
    assert all(row["bids"] and not row["stale"] for row, _ in rows(world.feed.picture))


def test_books_whose_snapshots_are_missing_are_stale(tmp_path):
    world = Recorded(tmp_path).ready()
    units = list(timed_units(*world.save()))
    completes = [at for at, each in enumerate(units) if not each.live and b"\x83" in each.unit[10:11]]
    playback = played(each for at, each in enumerate(units) if each.live or at <= completes[1])
    assert sorted(row["stale"] for row, _ in rows(*playback.pictures)) == [False, True, True, True]


def test_snapshots_for_a_line_that_was_not_heard_are_used_with_a_warning(tmp_path):
    world = Recorded(tmp_path).ready()
    playback = played(each for each in timed_units(*world.save()) if not each.source.endswith(":60001"))
    assert rows(*playback.pictures) == rows(world.feed.picture)
    assert "may be another feed's" in playback.remarks[0]


def test_two_feeds_in_one_file_are_never_mixed(tmp_path):
    heard = []
    for seed in (1, 2):
        world = Recorded(tmp_path / str(seed), port=seed * 1000, seed=seed).ready()
        world.run(1, tick=0.2)
        heard.append([each for each in timed_units(*world.save()) if each.live])
    together = played(each._replace(at=0.0) for each in heard[0] + heard[1])
    assert [picture.books.queues.order_slots for picture in together.pictures] == [
        played(units).pictures[0].books.queues.order_slots for units in heard
    ]


def test_another_reader_agrees_with_the_headers_and_finds_no_password(tmp_path):
    world = Recorded(tmp_path).ready()
    (path,) = world.save()
    with path.open("rb") as file:
        packets = [frame for _, frame in dpkt.pcap.Reader(file)]
    assert {type(dpkt.ethernet.Ethernet(each).data.data) for each in packets} == {dpkt.udp.UDP, dpkt.tcp.TCP}
    assert not any(dpkt.in_cksum(each[14:34]) for each in packets)
    segments = [each[26:34] + b"\0\6" + len(each[34:]).to_bytes(2) + each[34:] for each in packets if each[23] == 6]
    assert not any(map(dpkt.in_cksum, segments))
    assert not any(sent in path.read_bytes() for _, sent in world.wires.sent)


def test_parts_joined_end_to_end_are_the_whole_recording(tmp_path, monkeypatch):
    monkeypatch.setattr(recording, "_BATCH", 5)
    monkeypatch.setattr("workstation.store.capture.shelf._LARGEST_PART", 1000)
    world = Recorded(tmp_path).ready()
    parts = world.save()
    (whole := tmp_path / "whole").write_bytes(b"".join(part.read_bytes() for part in parts))
    assert len(parts) > 1
    assert rows(*played(timed_units(whole)).pictures) == rows(world.feed.picture)


def test_the_oldest_captures_go_first_and_no_other_file_does(tmp_path):
    for name in ("z-20270110-090000-001.pcap", "a-20270111-090000-001.pcap", "evidence.pcap"):
        (tmp_path / name).write_bytes(bytes(4000))
    shelf = Shelf(tmp_path, 10_000, MORNING)
    shelf.survey()
    shelf.write("equities", bytes(2000))
    assert {path.name[:10] for path in tmp_path.iterdir()} == {"a-20270111", "evidence.p", "equities-2"}
    for _ in range(10):
        shelf.write("equities", bytes(2000))
    shelf.close()
    assert shelf.lost_a_part
    assert sum(path.stat().st_size for path in tmp_path.glob("*-*")) <= 10_000
    with pytest.raises(NoRoomError):
        Shelf(tmp_path, 10_000, MORNING + timedelta(days=1)).write("equities", bytes(20_000))


def test_a_full_disk_stops_the_recording_and_not_the_trading(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**6))
    world = Recorded(tmp_path).ready()
    assert world.save() == []
    assert ("capture", "STOPPED: the disk has less than 200 MB free") in world.feed.status().facts
    assert any("Trading is not affected" in str(event) for _, _, event in world.journal.replay())
    world.run(1, tick=0.2)
    assert world.feed.current


def test_a_slow_disk_costs_packets_and_not_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(recording, "MOST_WAITING", 500)
    world = Recorded(tmp_path).ready()
    world.capturing.report()
    assert dict(world.feed.status().facts)["capture"].endswith("dropped")
    assert world.save()[0].stat().st_size < 5000
