"""A short morning at the practice exchange, as a capture with its journal beside it, and a seat at its replay."""

from contextlib import asynccontextmanager
from typing import NamedTuple

import dpkt

from protocol.desk.book_row import book_row
from protocol.venue.feed.lines import Line
from protocol.venue.listings import SHARES
from tests.screens.seat import HOME, Seat, keys_of
from tests.world import FakeClock, World
from widgets.keys import Key
from workstation.replay.finding import open_day
from workstation.replay.player import Player
from workstation.replay.showing import screens_on
from workstation.store.journal import FILE_NAME, Journal

DEALINGS = {5: "buy 70 NPN @ 351150", 12: "buy 30 NPN @ 351400 !", 20: "sell 9 SOL @ 11900", 26: "cancel 3"}
"""By the second."""


class Tapped(World):
    def start(self):
        self.heard, take = [], self.exchange.take_datagrams

        def tap():
            datagrams = take()
            self.heard += [(self.clock.now().timestamp(), unit) for line, unit in datagrams if line is Line.A]
            return datagrams

        self.exchange.take_datagrams = tap
        super().start()


class Morning(NamedTuple):
    path: object
    heard: list
    seen: dict
    """What the dealer's desk held, by the time."""


def on_the_desk(desk):
    return (
        {key: book_row(book, None, 100) for key, book in desk.market.books.items()},
        [(each.number, each.state, each.filled, desk.place_of(each)) for each in desk.blotter.orders.values()],
        {key: each.quantity for key, each in desk.blotter.positions.items()},
    )


def write_pcap(path, heard):
    with path.open("wb") as file:
        writer = dpkt.pcap.Writer(file, snaplen=65535, linktype=101)
        for at, unit in heard:
            udp = dpkt.udp.UDP(sport=9000, dport=9001, ulen=8 + len(unit), data=unit)
            writer.writepkt(bytes(dpkt.ip.IP(src=bytes([127, 0, 0, 1]), dst=bytes([239, 1, 1, 1]), p=17, data=udp)), at)
    return path


def live_through_a_morning(records):
    journal = Journal(records / FILE_NAME)
    world, seen = Tapped(quiet=False, listings=SHARES[:3], journal=journal).ready(), {}
    world.step(1 - world.clock.elapsed % 1)
    for second in range(round(world.clock.elapsed), 30):
        if second in DEALINGS:
            world.do(DEALINGS[second])
        seen[world.clock.now()] = on_the_desk(world.desk)
        world.run(1, tick=0.25)
    journal.close()
    (records / "captures").mkdir()
    return Morning(write_pcap(records / "captures" / "line.pcap", world.heard), world.heard, seen)


def settled(player):
    while player.busy:
        player.step()
    return player


class ReplaySeat(Seat):
    def __init__(self, path):
        self.clock, self.ended = FakeClock(), []
        self.player = settled(Player(open_day(path, None), self.clock.monotonic))
        self.app = screens_on(self.player, self.clock.monotonic, bool, lambda failure=None: self.ended.append(failure))
        self.workspace = self.app.workspace
        self.stage, self.trade = self.workspace.stage, self.workspace.pages.trade

    @property
    def desk(self):
        return self.player.head.desk

    def type(self, text, *, wait=True):
        for name in keys_of(text):
            self.workspace.press(Key(name, self.clock.monotonic()))
            if wait:
                settled(self.player)

    def watch(self, seconds):
        for _ in range(seconds * 4):
            self.clock.elapsed += 0.25
            self.player.step()
            settled(self.player)


@asynccontextmanager
async def replaying(path, size=HOME):
    seat = ReplaySeat(path)
    async with seat.app.run_test(size=size) as seat.pilot:
        await seat.drawn()
        yield seat
    for crash in filter(None, seat.ended):
        raise crash
